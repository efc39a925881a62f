"""A scheduling instance and its solution."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    NaiveDatetime,
    PlainSerializer,
    PlainValidator,
    Tag,
    field_validator,
    model_validator,
)

from shopbound.core.checks import check_unique
from shopbound.core.instance import Instance
from shopbound.core.records import LARGEST_FIGURE, Amount, Name, Number, Record, _refuse_flag, did_you_mean
from shopbound.core.wording import counted, listed, show_number
from shopbound.data.changeover.stage import Matrix, Stage, _as_lists, _as_matrix, respelled, respellings
from shopbound.data.scheduling import scoring, ticks
from shopbound.data.scheduling.clock_times import TimeUnit, WallClock
from shopbound.data.scheduling.shop import Shop

MOST_JOBS = 10_000
MOST_LINES = 200
MOST_STAGES = 64
MOST_CLOSED_SPANS = 5_000  # of one line: three breaks a day for over four years

SetupMatrix = Annotated[Matrix, PlainValidator(_as_matrix), PlainSerializer(_as_lists)]
CostKind = Literal["changeover", "tardiness", "late", "makespan"]
Duration = Annotated[
    Annotated[Amount, Tag("on any line")] | Annotated[dict[Name, Amount], Tag("on each line")],
    Discriminator(lambda value: "on each line" if isinstance(value, Mapping) else "on any line"),
]


def check_size(jobs: int, lines: int) -> None:
    for count, most, noun in ((jobs, MOST_JOBS, "jobs"), (lines, MOST_LINES, "lines")):
        if count > most:
            raise ValueError(f"has {count:,} {noun}, and the limit is {most:,}. Split the plan.")


class Job(Record):
    """Runs whole, on one line, at one level of each stage."""

    id: Name
    levels: tuple[Name, ...] = ()
    duration: Duration
    """One number, or one for each line that can run the job."""
    release: Amount = 0
    due: (
        Annotated[Number, Field(ge=-LARGEST_FIGURE, le=LARGEST_FIGURE), BeforeValidator(_refuse_flag)] | None
    ) = None
    """Below 0 for a job that is late before the plan begins."""
    deadline: Amount | None = None
    penalty: Amount = 1

    def duration_on(self, line: str) -> float | None:
        """None where that line cannot run the job."""
        return self.duration.get(line) if isinstance(self.duration, dict) else self.duration


class Line(Record):
    """Runs one job or changeover at a time, and pauses while it is closed."""

    name: Name
    start: tuple[Name, ...] | None = None
    end: tuple[Name, ...] | None = None
    available: Amount = 0
    closed: Annotated[tuple[tuple[Amount, Amount], ...], Field(max_length=MOST_CLOSED_SPANS)] | None = None
    setups: dict[Name, SetupMatrix] | None = None
    """By stage, a matrix that replaces the stage's own on this line."""

    @model_validator(mode="after")
    def _spans_run_forwards(self) -> Self:
        for k, (begins, ends) in enumerate(self.closed or ()):
            if ends < begins:
                span = f"ends at {show_number(ends)}, before it begins at {show_number(begins)}"
                raise ValueError(f"closed[{k}] {span}. Write it as [from, to].")
        return self


class Schedule(Record):
    """Each line's jobs, in order. Times follow from it."""

    lines: dict[Name, tuple[Name, ...]]


class Scheduling(Instance):
    """Share the jobs over the lines and order them, for the least cost of changeover and lateness."""

    _solution_type: ClassVar[type[Record]] = Schedule

    problem: Literal["scheduling"] = "scheduling"
    """Names the problem in the JSON form."""
    stages: Annotated[tuple[Stage, ...], Field(max_length=MOST_STAGES)] = ()
    """As for `Changeover`. A changeover's cost is also its time."""
    combine: Literal["sum", "max"] = "sum"
    """Whether stages that change at once take their sum or the longest of them."""
    lines: Annotated[tuple[Line, ...], Field(min_length=1)]
    """Each has a name, and perhaps `start` and `end` levels, `available`, `closed` and its own `setups`."""
    jobs: Annotated[tuple[Job, ...], Field(min_length=1)]
    """Each has an id, `levels` and a `duration`, and perhaps `release`, `due`, `deadline` and `penalty`."""
    costs: dict[CostKind, Amount] = Field(default={"changeover": 1.0, "tardiness": 1.0})
    """The price of each kind of cost. What is left out is free."""
    unit: TimeUnit | None = None
    """What its times count, for showing them."""
    begin: NaiveDatetime | None = None
    """Time 0 on the wall clock, for showing times. The unit is then the minute, unless it is given."""

    @classmethod
    def from_rows(
        cls,
        rows: object,
        *,
        by: str | Sequence[str] = (),
        id: str | None = None,
        duration: str | None = None,
        quantity: str | None = None,
        line: str | None = None,
        due: str | None = None,
        deadline: str | None = None,
        release: str | None = None,
        penalty: str | None = None,
        keep: str | None = None,
        products: object = None,
        lines: object = None,
        rates: object = None,
        changeovers: Mapping[str, object] | None = None,
        weights: Mapping[str, float] | None = None,
        missing: Literal["forbid"] | float | None = None,
        cost_column: str | None = None,
        combine: Literal["sum", "max"] | None = None,
        begin: object = None,
        shifts: object = None,
        closed: object = None,
        unit: TimeUnit | None = None,
        dates: Literal["dmy", "mdy"] | None = None,
        costs: Mapping[str, float] | None = None,
        name: str | None = None,
    ) -> "Scheduling":
        """Reads orders as `shopbound schedule` does. Each table may be a file, dicts or a DataFrame.

        The keywords are named after its flags. The receipt goes to the "shopbound" logger.
        """
        given = {key: value for key, value in locals().items() if key != "cls"}
        from shopbound.tables.scheduling.instance import from_rows

        return from_rows(**given)

    @field_validator("jobs", "lines", mode="before")
    @classmethod
    def _not_too_many(cls, value: Any, info: Any) -> Any:
        """Before each is checked, so that the refusal is quick."""
        count = len(value) if isinstance(value, list | tuple) else 0
        check_size(*((count, 0) if info.field_name == "jobs" else (0, count)))
        return value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_unique("name", ((f"stages[{k}]", stage.name) for k, stage in enumerate(self.stages)))
        check_unique("name", ((f"lines[{k}]", line.name) for k, line in enumerate(self.lines)))
        check_unique("id", ((f"jobs[{k}]", job.id) for k, job in enumerate(self.jobs)))
        for k, line in enumerate(self.lines):
            self._check_setups(f"lines[{k}] ({line.name!r}).setups", line)
        with_matrix = {name for line in self.lines for name in line.setups or ()}
        with_matrix |= {stage.name for stage in self.stages if stage.setup is not None}
        for k, line in enumerate(self.lines):
            for key, levels in (("start", line.start), ("end", line.end)):
                if levels:
                    self._check_levels(f"lines[{k}] ({line.name!r}).{key}", levels, with_matrix)
        for k, job in enumerate(self.jobs):
            self._check_levels(f"jobs[{k}] ({job.id!r})", job.levels, with_matrix)
            self._check_lines(f"jobs[{k}] ({job.id!r}).duration", job)
        states = [
            *(job.levels for job in self.jobs),
            *(it for own in self.lines for it in (own.start, own.end)),
        ]
        if changed := respellings(states, [stage.name in with_matrix for stage in self.stages]):
            vars(self)["jobs"] = tuple(respelled(it, changed, "levels") for it in self.jobs)
            vars(self)["lines"] = tuple(respelled(it, changed, "start", "end") for it in self.lines)
        ticks.check_changeover_count(self)
        _ = self._clock  # refuses times that it cannot count
        return self

    def _check_setups(self, place: str, line: Line) -> None:
        stages = {stage.name: stage for stage in self.stages}
        for name, matrix in (line.setups or {}).items():
            if name not in stages:
                raise ValueError(
                    f"{place}: there is no stage {name!r}. Correct it.{did_you_mean(name, stages)}"
                )
            if len(matrix) != (named := len(stages[name].levels or ())):
                raise ValueError(
                    f"{place}: the matrix of {name!r} has {counted(len(matrix), 'row')}, and that stage's "
                    f'"levels" names {named}. Name one level for each row.'
                )

    def _check_levels(self, place: str, levels: tuple[str, ...], with_matrix: set[str]) -> None:
        if len(levels) != len(self.stages):
            counts = f"{counted(len(levels), 'level')} for {counted(len(self.stages), 'stage')}"
            raise ValueError(f"{place}: has {counts}. Give one for each stage.")
        for stage, level in zip(self.stages, levels, strict=True):
            if stage.name in with_matrix and level not in stage._index:
                known = f"use one of {listed(stage.levels or ())}"
                raise ValueError(f"{place}: {stage.name!r} has no level {level!r}. Add it, or {known}.")

    def _check_lines(self, place: str, job: Job) -> None:
        if job.duration == {}:
            raise ValueError(f"{place}: names no line, so none can run the job. Give it a time on one.")
        for name in job.duration if isinstance(job.duration, dict) else ():
            if name not in self._line_number:
                raise ValueError(
                    f"{place}: there is no line {name!r}. Use {listed(list(self._line_number))}."
                )

    @cached_property
    def _line_number(self) -> dict[str, int]:
        return {line.name: k for k, line in enumerate(self.lines)}

    @cached_property
    def _job_number(self) -> dict[str, int]:
        return {job.id: k for k, job in enumerate(self.jobs)}

    @cached_property
    def _clock(self) -> ticks.Clock:
        return ticks.clock_of(self)

    @property
    def _wall_clock(self) -> WallClock:
        return WallClock(self.unit or "minutes", self.begin)

    @cached_property
    def _shop(self) -> Shop:
        return ticks.shop_of(self)

    def _schedule(self, orders: list[list[int]]) -> Schedule:
        """The solution in which each line runs these jobs, given by number."""
        named = zip(self.lines, orders, strict=True)
        return Schedule(lines={line.name: tuple(self.jobs[j].id for j in order) for line, order in named})

    def _orders(self, solution: Schedule) -> list[list[int]]:
        return [[self._job_number[job] for job in solution.lines.get(line.name, ())] for line in self.lines]

    def _violations(self, solution: Schedule) -> list[str]:
        return scoring.violations(self, solution)

    def _objective(self, solution: Schedule) -> float:
        return scoring.objective(self, solution)

    def _step(self) -> Fraction | None:
        return self._common_step

    @cached_property
    def _common_step(self) -> Fraction | None:
        return ticks.cost_step(self)
