"""Reading and writing whole files, with errors that name the file."""

import codecs
import os
import re
import secrets
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from shopbound.core.errors import InputError, located
from shopbound.core.wording import joined

LARGEST_FILE = 200_000_000  # bytes; parsed, such a file already takes gigabytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = b"" if os.fstat(file.fileno()).st_size > LARGEST_FILE else file.read(LARGEST_FILE + 1)
            if max(len(content), os.fstat(file.fileno()).st_size) > LARGEST_FILE:
                raise InputError(f"{path}: larger than the {LARGEST_FILE // 10**6} MB that can be read.")
            return content
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """The file and the sheet that `week.xlsx:Orders` names. Any other path has no sheet."""
    match = re.fullmatch(r"(.+\.(?:xls[xmb]?|ods)):(.+)", str(path), re.IGNORECASE)
    return (Path(match[1]), match[2]) if match and not os.path.exists(path) else (path, None)


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", content[1:400:2]), ("utf-16-be", content[0:400:2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return encoding
    return None


def check_suffix(path: Path, suffixes: Sequence[str]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name should end in {joined(suffixes, 'or')}.")


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuses, before any work is done, paths that cannot be written or would destroy an input."""
    sources = [path for path, _ in map(split_sheet, inputs) if os.path.exists(path)]
    sources += [file for folder in sources if folder.is_dir() for file in folder.iterdir() if file.is_file()]
    taken: set[Path] = set()
    for path in outputs:
        target = Path(os.path.realpath(path))
        try:
            with located(path):
                _check_output(target, sources, taken)
        except OSError as error:
            raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another name.") from None
        taken.add(target)


def _check_output(target: Path, sources: list[Path], taken: set[Path]) -> None:
    folder = target.parent
    if not folder.is_dir():
        raise InputError(f"the folder {folder} does not exist. Create it, or choose another.")
    if not os.access(folder, os.W_OK):
        raise InputError("cannot be written. Choose another place.")
    if target in taken:
        raise InputError("is named for two outputs. Give each its own name.")
    with suppress(FileNotFoundError):
        if stat.S_ISDIR(target.stat().st_mode):
            raise InputError("is a folder. Name a file in it.")
        if any(target.samefile(source) for source in sources):
            raise InputError("is an input, and would be overwritten. Choose another name.")
        if not os.access(target, os.W_OK):
            raise InputError("is read-only. Choose another name.")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be made a folder ({error.strerror}). Choose another name."
        ) from None


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Yields a scratch path that replaces `path` once it is whole, so no half-written file is seen."""
    target = path.resolve()
    scratch = target.with_name(f".shopbound-{secrets.token_hex(4)}{path.suffix.lower()}")
    try:
        yield scratch
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except OSError as error:
        mend = "Close it in other programs, or choose another place."
        raise InputError(f"{path}: cannot be written ({error.strerror}). {mend}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with writing(path) as scratch:
        scratch.write_bytes(text.encode())
