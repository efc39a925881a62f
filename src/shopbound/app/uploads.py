"""The files that were dropped in. They are all that a command can open."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from shopbound.core.errors import InputError
from shopbound.core.files import check_suffix, writing
from shopbound.tables import TABLE_SUFFIXES, Grid, TableReader
from shopbound.tables.reader import opened
from shopbound.tables.workbooks import Workbook

ALL_FILES = "."
"""The folder, as `plan` takes it."""

_MOST_FILES = 40  # several times what a plant needs; each is held in memory


class Upload(NamedTuple):
    content: bytes | Workbook
    grids: list[Grid]


def plain_name(path: str) -> str:
    """A file's own name, without its folders or anything that could be taken for a path or a sheet."""
    return re.sub(r'[\x00-\x1f\x7f:*?"<>|]', "_", re.split(r"[/\\]", path)[-1]).lstrip(".~ ")


def written(name: str, write: Callable[[Path], object]) -> bytes:
    """The content of a file that a writer makes."""
    with TemporaryDirectory() as folder:
        write(path := Path(folder, name))
        return path.read_bytes()


class Uploads:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.files: dict[str, Upload] = {}
        """The newest first."""
        self.reader = TableReader(note=lambda _: None, open=self.open)
        """For a look at the tables, which is not put on the receipt."""

    def check(self, name: str, content: bytes) -> Upload:
        """Refuses a file that cannot be read, before it takes another's place."""
        check_suffix(Path(name), (*TABLE_SUFFIXES, ".toml"))
        if len(self.files) >= _MOST_FILES and name not in self.files:
            raise InputError(f"{name}: the page takes {_MOST_FILES} files at most. Remove some first.")
        own = opened(Path(name), content)
        grids = _filled(replace(self.reader, open=lambda _: own), name)
        if not grids:
            raise InputError(f"{name}: is empty. Fill it in, and drop it in again.")
        return Upload(own, grids)

    def add(self, name: str, content: bytes, upload: Upload) -> None:
        # Commands look for a file, and list a folder, before they open anything.
        with writing(self.folder / name) as scratch:
            scratch.write_bytes(content)
        self.files = {name: upload} | {own: it for own, it in self.files.items() if own != name}
        self.reader = replace(self.reader)  # or it would keep the workbook that had this name

    def remove(self, name: str) -> None:
        if self.files.pop(name, None):
            (self.folder / name).unlink()

    def open(self, path: Path) -> bytes | Workbook:
        if str(path) not in self.files:
            raise not_dropped_in(str(path))
        return self.files[str(path)].content

    def decode_as(self, encoding: str | None) -> None:
        """Shows text files as the command will read them."""
        if encoding != self.reader.encoding:
            reader = replace(self.reader, encoding=encoding)
            self.files = {name: it._replace(grids=_filled(reader, name)) for name, it in self.files.items()}
            self.reader = reader

    @property
    def tables(self) -> dict[str, Grid]:
        """By their names as a flag takes them."""
        return {
            name if len(it.grids) == 1 else f"{name}:{grid.name}": grid
            for name, it in self.files.items()
            for grid in it.grids
        }


def _filled(reader: TableReader, name: str) -> list[Grid]:
    return [grid for grid in reader.grids(Path(name)) if grid.rows]


def not_dropped_in(name: str) -> InputError:
    return InputError(f"{name}: is not among your files. Drop it in, or choose another table.")
