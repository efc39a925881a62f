"""Tables on disk, written without the package's own writers."""

import csv
import zipfile

import openpyxl


def text_file(path, lines):
    """`lines` are divided by " / ", so that a small table fits on a line of a test."""
    path.write_text(lines.replace(" / ", "\n") + "\n", encoding="utf-8")
    return path


def csv_file(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def rewritten(source, target, change):
    """A copy of a zipped workbook, each part's bytes passed through `change`."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return target


def csv_rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))
