"""Units in headings and in cells: durations, rates, shares, weights and money."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from shopbound.core.wording import Cell
from shopbound.data.cells import fold, is_number, readings, text_of, tidy

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0, "days": 1440.0, "weeks": 10_080.0}
MINUTES_IN |= {"months": 43_800.0, "quarters": 131_400.0, "years": 525_600.0}  # of a year of 365 days


class Term(NamedTuple):
    kind: str = ""
    """"time", "count", "mass", "volume", "share", a currency, a pack such as "case"; or "" if not said."""
    size: float = 1
    """In minutes, pieces, kilograms or litres."""


class Unit(NamedTuple):
    """Such as "min per 100 pcs": what is counted, and what it is counted per."""

    top: Term = Term()
    per: tuple[Term, ...] = ()

    @property
    def minutes(self) -> float | None:
        """The length of the unit, if it is one of time."""
        return self.top.size if self.top.kind == "time" else None

    @property
    def per_minutes(self) -> float | None:
        """60 for "cases/h"."""
        return next((term.size for term in self.per if term.kind == "time"), None)

    @property
    def is_cost(self) -> bool:
        """A time, or money."""
        return self.minutes is not None or self.top.kind in CURRENCIES

    @property
    def is_rate(self) -> bool:
        return self.minutes is None and self.per_minutes is not None


NO_UNIT, MINUTES = Unit(), Unit(Term("time", 1.0))


class Measure(NamedTuple):
    """A figure and its unit. A duration such as 0:45 or 1.5 h is in minutes."""

    value: float
    unit: Unit = NO_UNIT
    is_duration: bool = False

    def time_in(self, minutes: float) -> float:
        """As a time, in a unit of this length. A figure without a unit is in it already."""
        own = self.unit.minutes
        return self.value if own in (None, minutes) else tidy(self.value * (own or 1) / minutes)

    def rate_in(self, minutes: float) -> float:
        """As a rate, per unit of this length. A figure without a unit is per that already."""
        own = self.unit.per_minutes
        return self.value if own in (None, minutes) else self.value * minutes / (own or 1)


CURRENCIES = {"eur": "€ euro euros", "usd": "$ dollar dollars", "gbp": "£", "jpy": "¥ yen", "inr": "₹ rs"}
CURRENCIES |= dict.fromkeys(("chf", "sek", "nok", "dkk", "pln", "czk", "cny", "cad", "aud", "brl", "mxn"), "")
_TIMES = {
    "seconds": "s sec secs second seconds sek sekunde sekunden secondes segundos 秒",
    "minutes": "m mn min mins minute minutes minuten minuto minutos minuti minuter minutter мин 分 分钟 분",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur timer ч 小时 時間 시간",
    "days": "d day days daily tag tage jour jours día días",
    "weeks": "wk week weeks weekly woche semaine semana",
    "months": "mo month months monthly monat mois mes",
    "quarters": "quarter quarters",
    "years": "yr year years yearly annual annum jahr",
}
_SPELLINGS = {
    **{Term("time", MINUTES_IN[length]): words for length, words in _TIMES.items()},
    Term("count"): "unit units pc pcs piece pieces item items ea each stk stück",
    Term("mass", 0.001): "g gram grams",
    Term("mass"): "kg kgs kilo kilos kilogram kilograms",
    Term("mass", 1000): "t ton tons tonne tonnes",
    Term("mass", 0.45359237): "lb lbs",
    Term("volume", 0.001): "ml",
    Term("volume"): "l litre litres liter liters",
    Term("volume", 100): "hl",
    Term("share", 0.01): "% percent pct",
    Term("case"): "case cases",
    Term("pallet"): "pallet pallets",
    Term("batch"): "batch batches lot lots",
    Term("shift"): "shift shifts",
    **{Term(code): f"{code} {others}" for code, others in CURRENCIES.items()},
    **{Term(code, 1000): f"k{code}" for code in CURRENCIES},
}
_TERMS = {word: term for term, words in _SPELLINGS.items() for word in words.split()}
_THOUSANDS = frozenset({"k", "000", "000s", "1000", "1000s", "thousand", "thousands", "tsd"})
_PER = re.compile(r"/|\b(?:per|pro|je|par|por)\b")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TOKEN = re.compile(r"\d+s?\b|\d+|[^\W\d_]+|[%$€£¥₹]")
_CLOCK = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?(?:h|hrs?))?"
)
_FIGURE = r"[+-]?[\d.,]+(?:[ ']\d{3}[\d.,]*)*"
_WITH_UNIT = re.compile(rf"([$€£¥₹]|[a-z]{{3}} )? ?({_FIGURE}) ?([^\d\s.,].*)?")
_PART = re.compile(r"(\d{1,5}) ?([^\W\d_]*)\.?,? ?(?:and )?")
_LONGEST = 120  # a longer text is a remark, whatever units it mentions


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(re.sub(r"(?<=\d)[,.' ](?=000)", "", text))


def _term(tokens: list[str], is_divisor: bool) -> Term:
    term = next((_TERMS[token] for token in tokens if token in _TERMS), Term())
    factor = 1000 if _THOUSANDS.intersection(tokens) else 1
    if is_divisor and tokens and tokens[0].isdecimal() and len(tokens[0]) < 8:
        factor = int(tokens[0]) or 1
    return term if factor == 1 else Term(term.kind or "count", term.size * factor)


@lru_cache(maxsize=2**12)
def unit_in(heading: Cell) -> Unit:
    """The unit that a heading mentions: "time (min)", "setup_hours", "cases/h", "cost per 100"."""
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text_of(heading)[:_LONGEST]))
    top, per = Term(), []
    for k, part in enumerate([_BRACKETS.sub(" ", text), *_BRACKETS.findall(text)]):
        head, *tails = map(_tokens, _PER.split(part))
        if k == 0:  # in running text only the end counts, or a plural: not "min stock", nor "second shift"
            head = [word for word in head if word == head[-1] or word in _THOUSANDS or word in MINUTES_IN]
        own = _term(head, is_divisor=False)
        if own.kind == "time" and own.size > MINUTES_IN["days"]:  # "monthly" says what a figure is per
            own, tails = Term(), [head, *tails]
        top = own if own.kind else top
        per += [term for tail in tails if (term := _term(tail, is_divisor=True)).kind]
    return Unit(top, tuple(per))


def is_unit(cell: Cell) -> bool:
    """Whether the cell is a unit and nothing more. What a rate counts may be any word: "jars/h"."""
    if not isinstance(cell, str) or is_figure(cell) or unit_in(cell) == NO_UNIT:
        return False
    words = _tokens(_PER.sub(" ", fold(cell)))
    unknown = [word for word in words if word.isalpha() and word not in (*_TERMS, *_THOUSANDS, "in")]
    return len(unknown) <= bool(_PER.search(fold(cell)))


@lru_cache(maxsize=2**12)
def split_unit(text: str) -> tuple[str, Unit] | None:
    """A cell such as "1,5 h", "$12" or "2%", as its figure and its unit."""
    found = _WITH_UNIT.fullmatch(text_of(text).casefold()) if len(text) < _LONGEST else None
    if not found or bool(found[1]) == bool(found[3]) or not readings(found[2]):
        return None
    word = found[1] or found[3].replace("'", "min")
    if re.search(r"\d", _PER.split(word)[0]) or not is_unit(word):
        return None
    unit = unit_in(word)
    return (found[2], unit) if found[3] or unit.top.kind in CURRENCIES else None


@lru_cache(maxsize=2**12)
def minutes_of(text: str) -> float | None:
    """A duration in several parts: "0:45", "1:30:15", "1 h 30" or "PT1H30M"."""
    text = fold(text[:_LONGEST])
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return tidy(1440 * days + 60 * hours + minutes + seconds / 60)
    bare = text.removeprefix("pt")
    parts = _PART.findall(bare)
    if _PART.sub("", bare) or len(parts) < 1 + (bare == text):
        return None
    sizes = [_TERMS[word].size for _, word in parts if _TERMS.get(word, Term()).kind == "time"]
    if sizes and not parts[-1][1] and sizes[-1] in (60, 1) and int(parts[-1][0]) < 60:
        sizes.append(sizes[-1] / 60)
    if len(sizes) < len(parts) or sizes != sorted(set(sizes), reverse=True):
        return None
    return tidy(sum(int(figure) * size for (figure, _), size in zip(parts, sizes, strict=True)))


def is_figure(cell: Cell) -> bool:
    """A number, with or without a unit, or a duration."""
    if not isinstance(cell, str) or is_number(cell):
        return cell is not None
    return split_unit(cell) is not None or minutes_of(cell) is not None


def common_minutes(measures: Iterable[Measure]) -> float | None:
    """The unit that times come out in: the one that plain figures share, or else the minute."""
    sizes = {None if it.is_duration else it.unit.minutes for it in measures if it.unit.minutes}
    return None if not sizes else (sizes.pop() or 1.0) if len(sizes) == 1 else 1.0


def time_name(minutes: float) -> str:
    return {size: name for name, size in MINUTES_IN.items()}.get(minutes, f"units of {minutes:g} minutes")
