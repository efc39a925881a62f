"""The order that the names of periods imply: by date, by month or by number."""

import itertools
import re

from shopbound.tables import fold

_NUMBERED = re.compile(r"(\D*)(\d{1,4})")
_SORTS_AS_TEXT = re.compile(r"\d{4}([-/]?\d\d([-/]?\d\d)?|[- ]?(w\d\d|q\d))")
_MONTHS = (  # in English, German, French, Spanish and Italian
    "january januar janvier enero gennaio",
    "february februar février fevrier febrero febbraio",
    "march märz maerz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre decembre diciembre dicembre",
)
_MONTH_NAMED = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_LAST_OF_YEAR = (12, 13, 52, 53)


def implied_order(names: list[str]) -> list[str] | None:
    if all(_SORTS_AS_TEXT.fullmatch(fold(name)) for name in names):
        return sorted(names, key=fold)
    return _by_number(names)


def looks_dated(name: str) -> bool:
    return any(map(str.isdigit, name)) or _month(name) is not None


def _month(name: str) -> int | None:
    return _MONTH_NAMED.get(fold(name).removesuffix("."))


def _numbers(names: list[str]) -> list[int] | None:
    """Of months, or of names that differ in a number alone."""
    if all(months := [_month(name) or 0 for name in names]):
        return months
    parts = [found for name in names if (found := _NUMBERED.fullmatch(fold(name)))]
    is_series = len(parts) == len(names) and len({found[1].strip() for found in parts}) == 1
    return [int(found[2]) for found in parts] if is_series else None


def gaps(names: list[str]) -> list[tuple[str, str]]:
    """The neighbours whose numbers neither follow each other nor turn the year."""
    steps = zip(itertools.pairwise(names), itertools.pairwise(_numbers(names) or []), strict=False)
    return [pair for pair, (a, b) in steps if b != a + 1 and not (b == 1 and a in _LAST_OF_YEAR)]


def _by_number(names: list[str]) -> list[str] | None:
    if (numbers := _numbers(names)) is None:
        return None
    if not gaps(names) and len(set(numbers)) == len(numbers):
        return names
    order = [name for _, name in sorted(zip(numbers, names, strict=True))]
    for _, first in gaps(order)[:1]:
        start = order.index(first)
        if not gaps(turned := order[start:] + order[:start]):
            return turned
    return order
