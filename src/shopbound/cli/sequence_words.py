"""Takes apart the words that `shopbound sequence` and `schedule` are given."""

import csv
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from shopbound.cli.options import check_is_table
from shopbound.core.errors import InputError
from shopbound.core.key_values import key_values
from shopbound.data.cells import readings
from shopbound.tables import Source
from shopbound.tables.changeover.instance import PerStage
from shopbound.tables.changeover.stages import Missing
from shopbound.tables.workbooks import WORKBOOK_SUFFIXES


def names(words: Sequence[str]) -> list[str]:
    """Between commas. A name that holds one goes in double quotes."""
    rows = csv.reader((" ".join(word.splitlines()) for word in words), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]


def per_stage(flag: str, words: Sequence[str]) -> PerStage[str]:
    """[STAGE=]VALUE,..."""
    return [_named(flag, part) for part in _assignments(words)]


def weights(words: Sequence[str]) -> PerStage[float]:
    return [(stage, _number("--weight", it, "STAGE=NUMBER")) for stage, it in per_stage("--weight", words)]


def prices(words: Sequence[str]) -> dict[str, float]:
    given = key_values("--cost", _assignments(words), "KIND=PRICE")
    return {kind.lower(): _number("--cost", text, "KIND=PRICE") for kind, text in given.items()}


def missing(word: str | None) -> Missing:
    if word is not None and word.lower() in ("forbid", "forbidden"):
        return "forbid"
    return None if word is None else _number("--missing", word, "forbid, or a number")


def sources(
    orders: Path | None, changeovers: Sequence[str], sheet: str | None, command: str = "sequence"
) -> tuple[Source | None, PerStage[Source]]:
    """--sheet is the orders' sheet; where they are in no workbook, it is the changeovers'."""
    if orders is not None:
        check_is_table(command, orders)
    listing = None if orders is None else Source.parse(orders)
    setups = [(stage, Source.parse(path)) for word in changeovers for stage, path in stage_files(word)]
    if sheet is None:
        return listing, setups

    def is_open(source: Source) -> bool:
        return source.sheet is None and source.path.suffix.lower() in WORKBOOK_SUFFIXES

    if listing is not None and is_open(listing):
        return replace(listing, sheet=sheet), setups
    if not any(is_open(source) for _, source in setups):
        raise InputError("--sheet: no workbook here is without a sheet. Drop it.")
    return listing, [(stage, replace(it, sheet=sheet) if is_open(it) else it) for stage, it in setups]


def lone_stage(by: Sequence[str], setups: PerStage[Source], order_flags: Mapping[str, object]) -> str:
    """The stage's name, where there is a changeover table and no list of orders."""
    if not setups:
        raise InputError(
            "Give a list of orders with --by, or a table with --changeovers. See `shopbound sequence --help`."
        )
    if len(setups) > 1 or len(by) > 1:
        raise InputError("Several stages need a list of orders, to say which levels go together. Give one.")
    for flag, value in order_flags.items():
        if value:
            raise InputError(f"{flag}: needs a list of orders. Give one, or drop {flag}.")
    named = setups[0][0]
    if by and named and named.casefold() != by[0].casefold():
        raise InputError(f"--changeovers: there is no stage {named!r}. The stage is {by[0]!r}.")
    return named or (by[0] if by else "level")


def stage_files(word: str) -> PerStage[str]:
    """A file's name may hold = or a comma itself."""
    if os.path.exists(Source.parse(word).path):
        return [(None, word)]
    whole = _named("--changeovers", word)
    is_file = os.path.exists(Source.parse(whole[1]).path)
    return [whole] if is_file else per_stage("--changeovers", [word])


def _assignments(words: Sequence[str]) -> list[str]:
    """A comma splits only before another NAME=, so a value may hold one."""
    return [part for word in words for part in re.split(r",(?=[^,=]*=)", word)]


def _named(flag: str, word: str) -> tuple[str | None, str]:
    stage, equals, value = (part.strip() for part in word.partition("="))
    if not stage or (equals and not value):
        raise InputError(f"{flag}: write {word!r} as STAGE=VALUE.")
    return (stage, value) if equals else (None, stage)


def _number(flag: str, text: str, form: str) -> float:
    values = readings(text)
    if not values or ("," in text and len(set(values.values())) > 1):
        raise InputError(f"{flag}: {text!r} is not a plain number. Write {form}.")
    return next(iter(values.values()))
