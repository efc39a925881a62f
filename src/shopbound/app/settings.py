"""The settings file, as `--save-settings` writes it and `shopbound run` takes it."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from shopbound.app.fields import Field, Flags, Form
from shopbound.app.forms import FORMS
from shopbound.app.reading import commands, table_in
from shopbound.app.uploads import ALL_FILES, Uploads, plain_name
from shopbound.cli import sequence_words
from shopbound.cli.settings_files import read_settings, saver
from shopbound.core.errors import InputError
from shopbound.core.wording import listed
from shopbound.tables import TABLE_SUFFIXES, Source

# These say how a command solves and where it writes, and may name code or any path. None changes the problem.
_PASSED_OVER = frozenset(
    {"method", "param", "guide", "guide-from", "guide-time", "lower-bound", "upper-bound", "warm-start"}
    | {"output", "plot", "save-instance", "save-settings", "json", "check"}
)


class Stored(NamedTuple):
    form: Form
    flags: Flags
    remarks: list[str]


def settings_file(words: Sequence[str], folder: Path) -> bytes:
    """Written beside the uploads, so that it names them without a folder."""
    path = folder / "settings.toml"
    saver(commands(), [words[0], f"--save-settings={path}", *words[1:]])()
    try:
        return path.read_bytes()
    finally:
        path.unlink()


def stored_in(name: str, content: bytes) -> Stored:
    """Only the form's own flags are taken, and of each path only the file's name."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "settings.toml")).write_bytes(content)
        try:
            values = read_settings(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None
    if (form := FORMS.get(str(command := values.pop("command", None)))) is None:
        raise InputError(f"{name}: 'command' should be one of {listed(list(FORMS))}, not {command!r}.")
    if unknown := [key for key in values if key not in form.fields and key not in _PASSED_OVER]:
        raise InputError(
            f"{name}: the page has no setting {listed(unknown)}. Delete it, or use `shopbound run`."
        )
    flags: Flags = {}
    for key, field in form.fields.items():
        items = values.get(key, [])
        items = items if isinstance(items, list) else [items]
        if any(isinstance(it, dict | list) for it in items):
            raise InputError(f"{name}: {key!r} should be text, a number, true, false or a list of them.")
        flags[key] = _items(field, [_text(it) for it in items if it is not False], flags.get("by", []))
    remarks = []
    if passed := [key for key in values if key in _PASSED_OVER]:
        remarks.append(f"{name}: {listed(passed, 20)} not taken. The page has its own method and downloads.")
    if any(it[:1].isdigit() for it in flags.get("begin", [])):
        remarks.append(f"{name}: was saved for a plan that begins at {flags['begin'][0]}. Check --begin.")
    return Stored(form, flags, remarks)


def stand_in(form: Form, flags: Flags, uploads: Uploads) -> tuple[Flags, str | None]:
    """Next week's orders often have another name. If one file is lacking and one is spare, that is it."""
    uploaded = uploads.files
    tables = {(key, it): table_in(form.fields[key], it) for key, own in flags.items() for it in own}
    named = {it.partition(":")[0] for it in tables.values() if it}
    lacking, spare = named - {*uploaded, ALL_FILES}, {*uploaded} - named
    if len(lacking) != 1 or len(spare) != 1 or form.input.key not in flags:
        return flags, None
    (old,), (name,) = lacking, spare
    if Path(old).suffix != Path(name).suffix or old != "".join(flags[form.input.key]).partition(":")[0]:
        return flags, None

    # The orders' sheet is often renamed with the week too.
    moved = {it: name + it.removeprefix(old) for it in tables.values() if it and it.partition(":")[0] == old}
    orders, others = "".join(flags[form.input.key]), set(moved.values())
    spare_sheets = [it for it in uploads.tables if it.partition(":")[0] == name and it not in others]
    remark = f"{name} is read in place of {old}, which is not among your files."
    if ":" in orders and moved[orders] not in uploads.tables and len(spare_sheets) == 1:
        moved[orders] = spare_sheets[0]
        remark += f" The orders are taken from {spare_sheets[0]}."

    def renamed(key: str, item: str) -> str:
        table = tables[key, item]
        return item.removesuffix(table) + moved[table] if table in moved else item

    return {key: [renamed(key, it) for it in own] for key, own in flags.items()}, remark


def _text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else "true" if value is True else str(value)


def _items(field: Field, words: list[str], stages: Sequence[str]) -> list[str]:
    """One value each, where a flag may hold several or leave out the only stage."""
    if field.kind == "columns":
        return sequence_words.names(words)
    if field.each is None or field.each == "heading":
        return [_without_folders(field, word) for word in words]
    only = stages[0] if stages else "level"
    pairs = sequence_words.per_stage(f"--{field.key}", words)
    items = (field.join(part or only, value) for part, value in pairs)
    return [_without_folders(field, item) for item in items]


def _without_folders(field: Field, item: str) -> str:
    if (table := table_in(field, item)) is None:
        return item
    source = Source.parse(table)
    name = plain_name(str(source.path))
    if field.kind == "plant" and Path(name).suffix.lower() not in TABLE_SUFFIXES:
        return ALL_FILES  # it was a folder
    return item.removesuffix(table) + name + (f":{source.sheet}" if source.sheet else "")
