"""What a heading means: a key that says whose a figure is, or one of the plant's figures."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from shopbound.core.errors import InputError
from shopbound.core.records import did_you_mean
from shopbound.core.wording import Cell, listed
from shopbound.data.cells import fold, fold_name, text_of, words_of
from shopbound.tables.dates import DateOrder
from shopbound.tables.periods import Bucket, period_kind
from shopbound.tables.units import MINUTES_IN, is_unit, unit_in


@dataclass(frozen=True)
class Role:
    names: str
    """Whole headings, between commas. Of two columns, the one that is named earlier here is taken."""
    pattern: str = ""
    """Other headings, by their words."""
    owners: str = "product"
    """The keys that a figure can differ by, besides the period."""

    @property
    def headings(self) -> list[str]:
        return self.names.split(",")


_ID = r"( (name|code|id|no|nr|number))?"
_STOCK, _COST, _SET_UP = (
    "(stock|inventory|inv)",
    "(cost|kosten|price|penalty|eur|usd|gbp)",
    "(set ?up|change ?over|rüst)",
)
KEYS = {
    "product": Role(
        "product,item,sku,article,part,material",
        rf"^(products?|items?|sku|article|part|material|model|artikel|produ[ckit]+o?){_ID}$",
    ),
    "machine": Role(
        "machine,resource,line,work centre,work center",
        rf"^(production )?(machines?|resource|line|work cent(er|re)|maschine|linie|anlage){_ID}$",
    ),
    "workshop": Role("workshop,stage,department,shop"),
    "period": Role(
        "period,week,month,day,due date,due,date,bucket",
        r"^(due|delivery|ship|shipping|required|need|calendar|cal|iso"
        r"|time|planning) (date|day|week|month|period|by)$"
        rf"|^(periods?|weeks?|months?|quarter|wk|cw|kw|woche|monat|periode|datum|liefertermin|mois|mes|semaine|semana|t){_ID}$",
    ),
    "year": Role("year,jahr"),
}
# The first pattern that fits wins, so the narrower stand first.
FIGURES = {
    "whole_units": Role("whole units", owners=""),
    "setup_time": Role(
        "set-up time,changeover time",
        rf"{_SET_UP}.*(time|hours?|\bh\b|min|sec|duration|zeit)",
        "product machine",
    ),
    "setup_cost": Role(
        "set-up cost,changeover cost",
        rf"({_SET_UP}|fixed|order(ing)?) ?{_COST}|{_COST} per {_SET_UP}|{_SET_UP} (eur|usd)",
        "product machine",
    ),
    "storage": Role(
        "storage", r"(storage|warehouse|inventory|holding|lager) ?(capacity|limit|space|kapazität)", ""
    ),
    "holding_cost": Role(
        "holding cost,inventory cost,holding",
        rf"(holding|carrying)($| ({_COST}|rate|charge|per|pct))"
        rf"|lager(haltungs)?kosten|({_STOCK}|storage|warehous\w+) cost",
    ),
    "shortage_cost": Role(
        "shortage cost",
        rf"(lost (sales?|demand)|shortage|stock ?out|unmet demand|fehlmengen) ?{_COST}"
        rf"|{_COST} (of|per|for) (a )?(lost|short|unmet)",
    ),
    "outside_cost": Role(
        "outside cost,purchase cost,purchase price,buying cost",
        rf"(outside|purchas\w+|buy\w*|sub ?contract\w*|outsourc\w+|external|zukauf) ?{_COST}",
    ),
    "min_stock": Role(
        "min stock,safety stock",
        rf"(safety|min|minimum|buffer) {_STOCK}|{_STOCK} min|(sicherheits|mindest)bestand",
    ),
    "max_stock": Role("max stock,maximum stock,stock limit", rf"max(imum)? {_STOCK}|{_STOCK} max"),
    "initial_stock": Role(
        "initial stock,opening stock,initial inventory,on hand,stock,inventory",
        rf"(initial|opening|start|starting|beginning|current) {_STOCK}|on hand|anfangsbestand",
    ),
    "closing_stock": Role("closing stock", rf"(final|closing|ending|end) {_STOCK}|endbestand"),
    "capacity": Role(
        "capacity,available time,availability,calendar",
        r"capacit|kapazität|available (time|hours|min)|(time|hours"
        r"|minutes) available|max(imum)? (production|output)",
        "product machine",
    ),
    "rate": Role("rate", r"(production|run|output|line|machine) rate|speed|throughput", "product machine"),
    "time": Role(
        "time,unit time,time per unit,run time,processing time",
        r"(cycle|process\w*|run|unit|production|machine|operation|standard) (time"
        r"|hours|min)|^time\b|(bearbeitungs|stück)zeit",
        "product machine",
    ),
    "cost": Role(
        "cost,unit cost,cost per unit,production cost",
        r"(production|prod|manufacturing|variable|unit|making|regular|standard) cost"
        r"|^cost (per|eur|usd|gbp)|(stück|produktions|herstell)kosten",
        "product machine",
    ),
    "demand": Role(
        "quantity,demand,qty,units,amount,forecast,sales,orders,volume,menge",
        r"demand|forecast|bedarf|nachfrage|requirement|quantity|\bqty\b",
    ),
}
IGNORE = "ignore"
_ROLES = {fold_name(role): role for role in (*KEYS, *FIGURES, IGNORE)}
BY_PATTERN = 100
"""The rank of a heading that only fits a pattern: after every name."""

# Headings that mean what their sheet's name says, as "quantity" does on a sheet "Inventory".
GENERAL = frozenset({"quantity", "qty", "units", "amount", "volume", "menge", "value", "cost", "time"})
_SOMETHING_ELSE = re.compile(
    r"\b(overtime|ot|total|back ?(order|log)\w*|hiring|firing|labou?r"
    r"|actual|last|previous|cumulative|average|used"
    r"|utili\w+|lead|cover|produced|planned|shipped|delivered|cleaning|idle|down|factor|error|std|deviation)\b"
)


class Match(NamedTuple):
    rank: int
    role: str


@dataclass(frozen=True)
class Hints:
    """What the user says of their tables."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """A role for a heading or a sheet's name."""
    bucket: Bucket | None = None
    dates: DateOrder | None = None
    machines: Literal["parallel", "series"] | None = None
    heeded: set[str] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        known = list(_ROLES.values())
        for role in self.columns.values():
            if fold_name(role) not in _ROLES:
                fault = f"there is no role {role!r}.{did_you_mean(role, known)}"
                raise InputError(f"--column: {fault} The roles are {listed(known, len(known))}.")

    def role_of(self, heading: Cell) -> Match | None:
        for name, role in self.columns.items():
            if fold_name(name) in (fold_name(heading), _bare(heading)):
                self.heeded.add(name)
                return Match(-1, _ROLES[fold_name(role)])
        return role_of(heading)

    def figure_of(self, heading: Cell) -> str | None:
        found = self.role_of(heading)
        return found.role if found and found.role in FIGURES else None


def spoken(role: str) -> str:
    return role.replace("setup", "set-up").replace("_", " ")


def is_general(heading: str) -> bool:
    return _bare(heading) in GENERAL


def _bare(heading: Cell) -> str:
    return fold_name(re.sub(r"\s*[(\[][^()\[\]]*[)\]]|:$", "", fold(heading)))


@lru_cache(maxsize=2**12)
def role_of(heading: Cell) -> Match | None:
    if not isinstance(heading, str) or not 0 < len(heading) <= 80:  # a longer text is a remark
        return None
    unit, bare, phrase = unit_in(heading), _bare(heading), " ".join(words_of(heading))
    # Units an hour are a speed, but units a day or a week may be a capacity.
    is_speed = unit.is_rate and (unit.per_minutes or 0) < MINUTES_IN["days"]
    for role, it in (KEYS | FIGURES).items():
        for rank, name in enumerate(map(fold_name, it.headings)):
            if bare in (name, f"{name}s" * (role in FIGURES)):
                return Match(rank, "rate" if role == "capacity" and is_speed else role)
    _, *later = text_of(heading).replace("_", " ").split() or [""]
    if _SOMETHING_ELSE.search(phrase) or (later and period_kind(later[-1])):
        return None
    for role, it in (KEYS | FIGURES).items():
        is_numbered_key = role in KEYS and any(map(str.isdigit, heading))
        if it.pattern and re.search(it.pattern, phrase) and not is_numbered_key:
            if role.endswith("stock") and (unit.minutes or 0) >= MINUTES_IN["days"]:
                return None  # days of cover
            return Match(BY_PATTERN, "rate" if role == "capacity" and is_speed else role)
    if is_unit(heading) and is_speed and unit.top.kind in ("", "count", "mass", "volume", "case", "pallet"):
        return None if "cost" in phrase else Match(BY_PATTERN, "rate")
    if is_unit(heading) and unit.minutes and unit.minutes < MINUTES_IN["days"] and len(heading) > 1:
        return Match(BY_PATTERN, "capacity" if unit.per_minutes else "time")
    return None
