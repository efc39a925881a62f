"""Published best-known values: those that come with the package, and those that the user adds."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from shopbound.comparison.instances import NamedInstance, Published, find_instance
from shopbound.core.errors import InputError, located
from shopbound.core.records import Name, Number, Record
from shopbound.core.wording import listed
from shopbound.tables import TableReader

BUNDLED = Path(__file__).with_name("best_known.csv")

BestKnown = Path | Mapping[str, float] | None


class _Row(Record):
    instance: Name
    value: Number
    source: str


def with_published(
    instances: list[NamedInstance], own: BestKnown, reader: TableReader
) -> list[NamedInstance]:
    """Bundled values go by an instance's content, since a file may be renamed or edited. The user's win."""
    with BUNDLED.open(encoding="utf-8", newline="") as file:
        bundled = {
            row["fingerprint"]: Published(float(row["value"]), row["source"]) for row in csv.DictReader(file)
        }
    values = {} if own is None else _users_values(own, instances, reader)
    return [
        replace(it, published=values.get(it.name) or bundled.get(it.instance._fingerprint() or ""))
        for it in instances
    ]


def _users_values(
    own: Path | Mapping[str, float], instances: list[NamedInstance], reader: TableReader
) -> dict[str, Published]:
    values: dict[str, Published] = {}
    unused, origin = [], own if isinstance(own, Path) else "best_known"
    for place, cells in _rows(own, reader):
        with located(place):
            row = _Row.from_dict(cells)
            if (named := find_instance(row.instance, instances)) is None:
                unused.append(row.instance)
            elif values.setdefault(named.name, Published(row.value, row.source)).value != row.value:
                raise InputError(f"gives {named.name!r} a second value. Keep one.")
    if not values:
        names = listed([it.name for it in instances])
        raise InputError(f"{origin}: has a value for none of the instances, which are {names}. Name one.")
    if unused:  # a published list often covers more instances than a campaign
        reader.note(f"{origin}: no instance of this campaign is called {listed(unused)}.")
    return values


def _rows(own: Path | Mapping[str, float], reader: TableReader) -> Iterator[tuple[str, object]]:
    if not isinstance(own, Path):
        for name, value in own.items():
            yield f"best_known[{name!r}]", {"instance": name, "value": value, "source": "best_known"}
        return
    table = reader.table(own, ["instance", "value"])
    instance, figure, source = table.column("instance"), table.column("value"), table.find("source")
    for row in table.rows:
        cited = None if source is None else table.text(row, source)
        cells = {"instance": table.label(row, instance), "value": table.optional_number(row, figure)}
        if cells["value"] is None:
            raise InputError(f"{table.place(row)}: has no value. Fill it in, or remove the row.")
        yield table.place(row), cells | {"source": cited or own.name}


def lead_of(published: float, figure: float | None, sign: int) -> float:
    """How much better a published value is than a figure. 0 where rounding for print may explain it."""
    lead = 0.0 if figure is None else sign * (figure - published)
    last_digit = 10.0 ** min(0, int(Decimal(repr(float(published))).normalize().as_tuple().exponent))
    return lead if abs(lead) > last_digit / 2 else 0.0
