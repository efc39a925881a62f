"""Three public benchmark formats. Jobs and lines are numbered from "1", and each job is its own level."""

import re
from collections.abc import Callable, Iterator
from functools import wraps
from pathlib import Path
from typing import Any

from shopbound.core.errors import InputError, located
from shopbound.core.files import marked_encoding, read_bytes
from shopbound.core.records import LARGEST_FIGURE
from shopbound.data.changeover.stage import MOST_MATRIX_LEVELS
from shopbound.data.scheduling.instance import MOST_LINES, Scheduling

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


class _Words:
    """A file's words, one at a time. What follows a # on a line is a remark."""

    def __init__(self, text: str) -> None:
        self.line = 0
        self._words = self._split(text)
        self.next = next(self._words, "")

    def _split(self, text: str) -> Iterator[str]:
        for self.line, content in enumerate(text.partition("\x1a")[0].splitlines(), 1):
            yield from (word[0] for word in re.finditer(r"[^\s\0]+", content.partition("#")[0]))

    def fault(self, what: str) -> InputError:
        if not self.next:
            return InputError(f"ends before {what}. Copy the whole file again.")
        return InputError(f"line {self.line}: has {self.next[:30]!r} where {what} should be. Correct it.")

    def skip(self) -> None:
        self.next = next(self._words, "")

    def number(self, what: str, least: float = 0, most: float = LARGEST_FIGURE) -> float:
        if not _NUMBER.fullmatch(self.next) or not least <= (value := float(self.next)) <= most:
            raise self.fault(f"{what} (a number from {least:g} to {most:g})")
        self.skip()
        return value

    def whole(self, what: str, least: int, most: int) -> int:
        if _NUMBER.fullmatch(self.next) and not float(self.next).is_integer():
            raise self.fault(f"{what} (a whole number)")
        return int(self.number(what, least, most))

    def matrix(self, size: int, what: str) -> list[list[float]]:
        return [[self.number(what) for _ in range(size)] for _ in range(size)]

    def title(self, title: str) -> None:
        for word in title.split():
            if self.next.lower() != word.lower():
                raise self.fault(repr(title))
            self.skip()

    def skip_to(self, word: str) -> None:
        while self.next and self.next.lower() != word.lower():
            self.skip()


def _reader(parse: Callable[[_Words], dict[str, Any]]) -> Callable[[Path], Scheduling]:
    @wraps(parse)
    def read(path: Path) -> Scheduling:
        content = read_bytes(path)
        words = _Words(content.decode(marked_encoding(content) or "latin-1", errors="replace"))
        with located(path):
            described = parse(words)
            if words.next:
                raise words.fault("the end of the file")
            return Scheduling.from_dict({"name": path.stem, **described})

    return read


def _stage(first: int, setup: list[list[Any]]) -> list[dict[str, Any]]:
    return [{"name": "job", "levels": [str(first + k) for k in range(len(setup))], "setup": setup}]


def _job(number: int, **figures: object) -> dict[str, object]:
    return {"id": str(number), "levels": [str(number)], **figures}


@_reader
def read_cicirello(words: _Words) -> dict[str, Any]:
    """Weighted tardiness with set-ups, on one line. Level "0" is the start."""
    words.skip_to("Size:")
    words.title("Size:")
    count = words.whole("the number of jobs", 1, MOST_MATRIX_LEVELS - 1)
    words.skip_to("Process")
    columns = []
    for title in ("Process Times:", "Weights:", "Duedates:"):
        words.title(title)
        columns.append([words.number(f"job {k + 1}'s figure under {title!r}") for k in range(count)])
    words.title("Setup Times:")
    setup: list[list[float | None]] = [[0, *[None] * count] for _ in range(count + 1)]
    while _NUMBER.fullmatch(words.next):
        line = words.line
        before, after = words.whole("a job", -1, count - 1), words.whole("a job", 0, count - 1)
        if setup[before + 1][after + 1] is not None:
            raise InputError(f"line {line}: the set-up from {before} to {after} is given twice. Keep one.")
        setup[before + 1][after + 1] = words.number("a set-up time")
    words.title("End Problem Specification")
    for i, j in (
        (i, j) for i, row in enumerate(setup) for j, time in enumerate(row) if time is None and i != j
    ):
        raise InputError(f"has no set-up time from {i - 1} to {j - 1}. Add it.")
    rows = enumerate(zip(*columns, strict=True), 1)
    return {
        "stages": _stage(0, setup),
        "lines": [{"name": "1", "start": ["0"]}],
        "jobs": [_job(k, duration=time, penalty=weight, due=due) for k, (time, weight, due) in rows],
        "costs": {"tardiness": 1},
    }


@_reader
def read_vallada(words: _Words) -> dict[str, Any]:
    """Makespan on unrelated parallel machines, each with its own set-ups."""
    if not words.next.isdigit():
        raise InputError(
            "is not one of Vallada and Ruiz's files, which begin with the number of jobs. "
            "For a table, use the problem's own command: see `shopbound --help`."
        )
    count = words.whole("the number of jobs", 1, MOST_MATRIX_LEVELS)
    machines = words.whole("the number of machines", 1, MOST_LINES)
    words.whole("the number of stages", 1, 1)
    words.whole("the number of machines again", machines, machines)
    jobs = []
    for job in range(1, count + 1):
        duration = {}
        for machine in range(machines):
            words.whole(f"job {job}'s next machine", machine, machine)
            duration[str(machine + 1)] = words.number(f"job {job}'s time")
        jobs.append(_job(job, duration=duration))
    words.title("SSD")
    setups = []
    for machine in range(machines):
        words.title(f"M{machine}")
        setups.append(words.matrix(count, f"a set-up time of M{machine}"))
    lines = [{"name": str(k), "setups": {"job": own}} for k, own in enumerate(setups, 1)]
    return {"stages": _stage(1, setups[0]), "lines": lines, "jobs": jobs, "costs": {"makespan": 1}}


@_reader
def read_time_windows(words: _Words) -> dict[str, Any]:
    """A tour with time windows, from and to the depot "0". Travel times hold the service times."""
    nodes = words.whole("the number of nodes", 2, MOST_MATRIX_LEVELS)
    travel = words.matrix(nodes, "a travel time")
    depot, *windows = ([words.number(f"node {k}'s window") for _ in range(2)] for k in range(nodes))
    for k, (_, latest) in enumerate(windows, 1):  # a tour that ends at this node must be back in time
        if latest + travel[k][0] > depot[1] and _is_last(k, windows, travel):
            raise InputError(
                f"the depot closes at {depot[1]:g}, before a tour that ends at node {k} may be back. "
                "A line's return has no deadline here, so widen the depot's window."
            )
    return {
        "stages": _stage(0, travel),
        "lines": [{"name": "1", "start": ["0"], "end": ["0"], "available": depot[0]}],
        "jobs": [_job(k, duration=0, release=a, deadline=b) for k, (a, b) in enumerate(windows, 1)],
        "costs": {"changeover": 1},
    }


def _is_last(node: int, windows: list[list[float]], travel: list[list[float]]) -> bool:
    """Whether no other node opens so late that it must follow this one."""
    return all(earliest <= windows[node - 1][1] for earliest, _ in windows)
