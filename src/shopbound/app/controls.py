"""A form's fields as the controls of the page, filled with what holds."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from shopbound.app.fields import Field, Form
from shopbound.app.reading import Reading
from shopbound.app.uploads import ALL_FILES, Uploads
from shopbound.core.wording import counted
from shopbound.tables import fold
from shopbound.tables.table import columns_named

_MOST_LIKE_LINES = 12  # a plant with more has a table of them
_MOST_PARTS = 60  # a sheet with more headings has its products or periods along the top


class Control(NamedTuple):
    id: str
    field: Field
    part: str | None
    label: str
    values: list[str]
    options: dict[str, str]
    """Each value's text. The value "" leaves the flag out."""
    place: str


def controls(form: Form, reading: Reading, uploads: Uploads) -> dict[str, list[Control]]:
    """By group. Those that are asked for each stage stand together, stage by stage."""
    groups = {}
    for title, fields in form.groups.items():
        own = [(k, it) for field in fields for k, it in enumerate(_controls(field, reading, uploads))]
        first = next((n for n, (_, it) in enumerate(own) if it.field.each == "stage"), 0)
        staged = sorted((it for it in own if it[1].field.each == "stage"), key=lambda it: it[0])
        own[first : first + len(staged)] = staged
        groups[title] = [it for _, it in own]
    return groups


def table_label(name: str, uploads: Uploads) -> str:
    file, _, sheet = name.partition(":")
    if file not in uploads.files:
        return "all the files" if name == ALL_FILES else f"{name} (not dropped in)"
    return name if not sheet else sheet if len(uploads.files) == 1 else f"{sheet} ({file})"


def _controls(field: Field, reading: Reading, uploads: Uploads) -> Iterator[Control]:
    given, found = reading.flags.get(field.key, []), reading.suggestion.found.get(field.key, [])
    # What was filled in for the planner must be in plain sight.
    is_guessed = bool(reading.suggestion.likely.get(field.key))
    place = "main" if is_guessed else "more" if field.place == "if set" else field.place
    if field.place == "if set" and not given:
        return
    for k, part in enumerate(_parts(field, reading)):
        own, usual = (
            [value for name, value in map(field.split, items) if fold(name) == fold(part)]
            if field.each
            else items
            for items in (given, found)
        )
        if given and field.each not in (None, "heading"):
            usual = []
        options = _options(field, reading, uploads)
        own, usual = ([_spelt(it, field, options) for it in items] for items in (own, usual))
        if field.kind in ("columns", "text", "number", "hours", "switch"):
            own = own or usual
            options |= {it: it for it in own if field.kind == "columns"}
        else:
            texts = {
                it: table_label(it, uploads) if field.names_tables else it for it in (*own, *usual)
            } | options
            blank = texts[usual[0]] if usual else field.blank
            options = {"": blank} | {it: texts[it] for it in (*options, *own) if it in own or it not in usual}
        yield Control(f"{field.key}-{k}", field, part, field.label_for(part or ""), own, options, place)


def _parts(field: Field, reading: Reading) -> list[str | None]:
    if field.each is None:
        return [None]
    if isinstance(field.each, Mapping):
        return list(field.each)
    usual = reading.values("by") if field.each == "stage" else reading.suggestion.columns[:_MOST_PARTS]
    given = [field.split(it)[0] for it in reading.flags.get(field.key, [])]
    spellings: dict[str, str | None] = {}
    for part in filter(None, (*usual, *given)):
        spellings.setdefault(fold(part), part)
    return list(spellings.values())


def _options(field: Field, reading: Reading, uploads: Uploads) -> dict[str, str]:
    if field.kind in ("column", "columns"):
        return {name: name for name in reading.suggestion.columns if name}
    if not field.names_tables:
        return dict(field.choices)
    names = [*uploads.files, ALL_FILES] if field.kind == "plant" else list(uploads.tables)
    counts = range(1, _MOST_LIKE_LINES + 1) if field.kind == "lines" else ()
    return {name: table_label(name, uploads) for name in names} | {
        str(count): counted(count, "line", "like lines") for count in counts
    }


def _spelt(value: str, field: Field, options: Mapping[str, str]) -> str:
    """A flag's `order` is the column "Order"."""
    names = list(options) if field.kind in ("column", "columns") else []
    return next((names[k] for k in columns_named(names, value)), value)
