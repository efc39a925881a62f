"""Options that several commands share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Group, Parameter

from shopbound.core.errors import InputError, located

if TYPE_CHECKING:
    from shopbound.core.settings import Settings
    from shopbound.tables import TableReader

SOLVING, OUTPUT, TABLES = (Group.create_ordered(name) for name in ("Solving", "Output", "Tables"))
RULES = Group("Rules", sort_key=-1)  # after a problem's own input, whose key is -2

TimeLimit = Annotated[float, Parameter(group=SOLVING, help="Seconds to spend at most (10 by default).")]
Seed = Annotated[int, Parameter(group=SOLVING, help="Seeds every random choice (0 by default).")]
Threads = Annotated[int | None, Parameter(group=SOLVING, help="Cores to use (all by default, up to 8).")]
Params = Annotated[
    tuple[str, ...],
    Parameter(group=SOLVING, help="KEY=VALUE for the method; `shopbound methods` lists them."),
]
Json = Annotated[bool, Parameter(group=OUTPUT, help="Print JSON, and nothing else, on standard output.")]
Plot = Annotated[Path | None, Parameter(group=OUTPUT, help="Draw a picture: .png, .svg or .pdf.")]
Output = Annotated[
    Path | None,
    Parameter(name=["--output", "-o"], group=OUTPUT, help="Write it as .json, rather than print it."),
]


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    method: Annotated[str, Parameter(group=SOLVING)] = "auto"
    """NAME[@SOLVER], or your own as file.py:function (auto by default)."""
    param: Params = ()
    time_limit: TimeLimit = 10
    gap: Annotated[float | None, Parameter(group=SOLVING)] = None
    """Stop once the proved gap is this share or less: 0.01 is 1%."""
    iterations: Annotated[int | None, Parameter(group=SOLVING)] = None
    """Stop after this many iterations of the search."""
    guide: Annotated[Literal["stop", "seed", "none"], Parameter(group=SOLVING)] = "stop"
    """What a heuristic gets from the exact side: bounds (the default), a solution too, or nothing."""
    guide_from: Annotated[str | None, Parameter(group=SOLVING)] = None
    """That exact side: a formulation (path@highs, path@highs:lp), a named bound, auto, or a result file."""
    guide_time: Annotated[float | None, Parameter(group=SOLVING)] = None
    """Seconds for the exact side (a fifth of the time limit by default)."""
    lower_bound: Annotated[float | None, Parameter(group=SOLVING)] = None
    """Stop on reaching this value. It is never reported as a proof."""
    upper_bound: Annotated[float | None, Parameter(group=SOLVING)] = None
    """Keep a stalled search going while it is above this value."""
    seed: Seed = 0
    threads: Threads = None
    warm_start: Annotated[Path | None, Parameter(group=SOLVING)] = None
    """Start from this solution: a result, or a table such as -o writes."""
    output: Annotated[tuple[Path, ...], Parameter(name=["--output", "-o"], group=OUTPUT)] = ()
    """Write the answer: .json, .csv, .xlsx or .html. May be repeated."""
    plot: Plot = None
    save_instance: Annotated[Path | None, Parameter(group=OUTPUT)] = None
    """Write the instance as JSON, for solve, gap, bound, front and compare."""
    json: Json = False

    def settings(self) -> "Settings":
        from shopbound.core.settings import Settings

        return settings_from(**{name: getattr(self, name) for name in Settings.model_fields})


@Parameter(name="*", group=TABLES)
@dataclass(frozen=True, kw_only=True)
class TableOptions:
    sheet: str | None = None
    """The sheet to read from a workbook."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where a figure such as 1,234 leaves it open."""
    encoding: str | None = None
    """A text file's encoding, such as cp1250, where the guess is wrong."""
    save_settings: Path | None = None
    """Store this command as a .toml file, for `shopbound run` to repeat."""

    def reader(self) -> "TableReader":
        from shopbound.cli.terminal import note
        from shopbound.tables import TableReader

        return TableReader(note=note, sheet=self.sheet, decimal=self.decimal, encoding=self.encoding)


def settings_from(**values: Any) -> "Settings":
    """Settings, whose errors name the flag."""
    from shopbound.core.settings import Settings

    with flags_named():
        return Settings(**values)


@contextmanager
def flags_named() -> Iterator[None]:
    """Turns an error about a record's field into one about the flag of the same name."""
    try:
        yield
    except InputError as error:
        name, _, fault = str(error).partition(":")
        if not name.isidentifier():
            raise
        raise InputError(f"--{name.replace('_', '-')}:{fault.removesuffix('.')}.") from None


def check_suffix(flag: str, path: Path | None, suffixes: Sequence[str]) -> None:
    from shopbound.core import files

    if path is not None:
        with located(flag):
            files.check_suffix(path, suffixes)


def check_figure(flag: str, value: float, least: float) -> None:
    from shopbound.core.records import LARGEST_FIGURE

    if not least <= value <= LARGEST_FIGURE:
        raise InputError(f"{flag}: should be from {least} to {LARGEST_FIGURE:g}, not {value}.")


def check_is_table(command: str, path: Path) -> None:
    """A .dat file may be either, so it passes."""
    if path.suffix.lower() in (".json", ".atsp", ".tsp", ".sop"):
        raise InputError(f"{path}: `{command}` reads a table. For an instance, use `shopbound solve {path}`.")
