"""Tables and pages for people: CSV, xlsx and HTML. Each file is written whole or not at all."""

from shopbound.data.writing.csv_files import write_csv
from shopbound.data.writing.pages import write_page
from shopbound.data.writing.workbooks import write_workbook

__all__ = ["write_csv", "write_page", "write_workbook"]
