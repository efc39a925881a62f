"""Runs a command as far as its reading, with the page's flags and on the uploaded files alone."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from cyclopts import CycloptsError

from shopbound.app.fields import Field, Flags, Form, Suggestion
from shopbound.app.uploads import ALL_FILES, Uploads, not_dropped_in
from shopbound.cli.app import build_app
from shopbound.cli.dry_run import DRY_RUN, DryRun, Task
from shopbound.core.errors import InputError
from shopbound.data.receipt import Extent, Line
from shopbound.tables import Source
from shopbound.tables.scheduling.instance import text_or_table
from shopbound.tables.workbooks import Workbook

commands = cache(build_app)


@dataclass
class Reading:
    suggestion: Suggestion = field(default_factory=Suggestion)
    flags: Flags = field(default_factory=dict)
    words: Sequence[str] = ()
    receipt: Sequence[Line] = ()
    task: Task | None = None
    refusal: InputError | None = None

    @property
    def extents(self) -> list[Extent]:
        return [line.about for line in self.receipt if isinstance(line.about, Extent)]

    def values(self, key: str) -> list[str]:
        """What holds: the flag's values, or else what the command found by itself."""
        return self.flags.get(key) or self.suggestion.found.get(key, [])


def read(form: Form, uploads: Uploads, chosen: Flags) -> Reading:
    reading, used = Reading(), set[str]()

    def open_upload(path: Path) -> bytes | Workbook:
        used.add(str(path))
        return uploads.open(path)

    with suppress(InputError):  # the command meets the same fault, and says more about it
        uploads.decode_as(next(iter(chosen.get("encoding", [])), None))
        if uploads.files:
            form.suggest(uploads, chosen, reading.suggestion)
    reading.flags = {key: own for key, own in (reading.suggestion.likely | chosen).items() if own}
    dry = DryRun(open_upload)
    reset = DRY_RUN.set(dry)
    try:
        reading.words = _words(form, reading.flags, uploads)
        commands()(reading.words)
    except InputError as error:
        reading.refusal = error
    except CycloptsError as error:
        reading.refusal = InputError(str(error))
    finally:
        DRY_RUN.reset(reset)
    for name in uploads.files.keys() - used if dry.task else ():
        dry.receipt.add(
            Line(f"{name}: is not used. Choose it as one of the tables, or remove it.", "Warning")
        )
    reading.task, reading.receipt = dry.task, dry.receipt.lines
    _add_what_was_read(form, reading)
    return reading


def table_in(field: Field, item: str) -> str | None:
    """The table that one of a flag's values names, if it names one."""
    value = field.split(item)[1] if field.each else item
    is_written_out = (field.kind == "lines" and value.isdecimal()) or (
        field.kind == "hours" and not isinstance(text_or_table(value), Source)
    )
    return value if field.names_tables and not is_written_out else None


def _words(form: Form, flags: Flags, uploads: Uploads) -> list[str]:
    """Each value is joined to its flag, and the input follows `--`, so no text can pass for a flag."""
    words = [form.command]
    for key, own in form.fields.items():
        if own.is_required and key not in flags:
            raise InputError(f"Fill in --{key}.")
        for item in flags.get(key, []):
            _check_is_uploaded(own, table_in(own, item), uploads)
            if own is not form.input:
                is_quoted = key == "by" and ("," in item or '"' in item)
                words.append(f"--{key}=" + ('"' + item.replace('"', '""') + '"' if is_quoted else item))
    if form.input.key not in flags and not flags.keys() & {"changeovers", "demand"}:
        raise InputError(f"Choose a table under --{form.input.key}.")
    return [*words, "--", *flags[form.input.key]] if form.input.key in flags else words


def _check_is_uploaded(field: Field, table: str | None, uploads: Uploads) -> None:
    if table is None or table in uploads.files or (field.kind, table) == ("plant", ALL_FILES):
        return
    file, _, sheet = table.partition(":")
    # `plan` is given whole files only, as it would take some names for an instance's, or for code.
    if file not in uploads.files or Source.parse(table) != Source(Path(file), sheet) or field.kind == "plant":
        raise not_dropped_in(table)


def _add_what_was_read(form: Form, reading: Reading) -> None:
    suggestion = reading.suggestion
    for key, own in form.fields.items():
        if own.role and (extents := reading.extents):
            names, roles = extents[0].names, extents[0].roles
            suggestion.columns = list(names.values())
            suggestion.found[key] = [names[k] for k in names if roles.get(k) == own.role and names[k]]
    # What --cost leaves out is free, so a change of one price must start from all of them.
    if "cost" in form.fields and not suggestion.found.get("cost"):
        suggestion.found["cost"] = ["changeover=1", "tardiness=1"]
