"""The lot-sizing files of Trigeiro, Thomas and McClain (1989)."""

import re
from collections.abc import Iterator
from pathlib import Path

from shopbound.core.errors import InputError, located
from shopbound.core.files import marked_encoding, read_bytes
from shopbound.core.records import LARGEST_FIGURE
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Machine, Operation, Product, Workshop, check_size

_BLOCK = 15  # demand is printed for this many items at a time
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def read_trigeiro(path: Path) -> FlowShop:
    content = read_bytes(path)
    text = content.decode(marked_encoding(content) or "latin-1", errors="replace")
    with located(path):
        return _parse(_words(text), path.stem)


def _words(text: str) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(text.partition("\x1a")[0].splitlines(), 1):
        for word in re.finditer(r"[^\s\0]+", content):
            yield line, word[0]


def _parse(words: Iterator[tuple[int, str]], name: str) -> FlowShop:
    def take(what: str) -> float:
        line, word = next(words, (0, ""))
        if not word:
            raise InputError(f"ends before {what}. Copy the whole file again.")
        if not _NUMBER.fullmatch(word) or not 0 <= float(word) <= LARGEST_FIGURE:
            raise InputError(f"line {line}: {what} should be a number from 0 to 1e12, not {word[:30]!r}.")
        return float(word)

    sizes = take("the number of items"), take("the number of periods")
    if not all(size >= 1 and size.is_integer() for size in sizes):
        raise InputError("should start with the numbers of items and of periods, each a whole number from 1.")
    count, periods = map(int, sizes)
    check_size(2 * count + 1, periods)
    take("the unused figure before the capacity")
    capacity = take("the capacity")
    kinds = ("time", "holding cost", "set-up time", "set-up cost")
    items = {str(i + 1): [take(f"item {i + 1}'s {kind}") for kind in kinds] for i in range(count)}
    demand: dict[str, list[float]] = {item: [] for item in items}
    for first in range(0, count, _BLOCK):
        for period in range(1, periods + 1):
            for item in range(first + 1, min(first + _BLOCK, count) + 1):
                demand[str(item)].append(take(f"item {item}'s demand in period {period}"))
    line, word = next(words, (0, ""))
    if _NUMBER.fullmatch(word):
        raise InputError(
            f"line {line}: more figures than {count} items and {periods} periods take. Check both."
        )
    operations = {
        item: Operation(time=time, setup_time=setup_time, setup_cost=setup_cost)
        for item, (time, _, setup_time, setup_cost) in items.items()
    }
    machine = Machine(name="machine", capacity=capacity, operations=operations)
    return FlowShop(
        name=name,
        periods=periods,
        whole_units=False,
        products=tuple(Product(name=i, demand=tuple(demand[i]), holding_cost=items[i][1]) for i in items),
        workshops=(Workshop(name="workshop", machines=(machine,)),),
    )
