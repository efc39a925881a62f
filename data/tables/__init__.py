"""Tables as people save them: one reader for every problem."""

from shopbound.data.tables.reader import TableReader

__all__ = ["TableReader"]
