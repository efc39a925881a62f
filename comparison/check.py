"""Holds one solution, made elsewhere, against the best that we can prove and find."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from shopbound.comparison.gaps import excess_over
from shopbound.core.errors import InputError, InvalidSolution
from shopbound.core.instance import Instance, as_solution
from shopbound.core.records import Number
from shopbound.core.result import Result, conclude, verdict
from shopbound.core.run import Run
from shopbound.core.settings import Settings
from shopbound.core.wording import counted, show_number
from shopbound.data.problems import problem_named
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.hybrid.supervisor import Progress
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution

_METHOD = "given"


class Check(Result):
    """The result for a given solution. Its status, objective and gap are that solution's."""

    status: Literal["optimal", "feasible", "invalid"]  # type: ignore[assignment]
    """"invalid" if the solution breaks a rule, and "optimal" if a bound proves it."""
    violations: list[str]
    """Each rule that it breaks, in words."""
    best_known: Number | None = None
    """The objective of the best solution found, which is never worse than the given one."""
    excess: float | None = None
    """(objective − best known) / best known."""
    best: Result | None = None
    """The search for a better solution and a bound."""

    def __str__(self) -> str:
        if self.best is None or self.objective is None or self.best_known is None:
            return f"This solution breaks {counted(len(self.violations), 'rule')}."
        if self.best_known == self.objective:
            return verdict(self) + ("" if self.status == "optimal" else "\nNo better solution was found.")
        gain = abs(self.objective - self.best_known)
        proof = ", which is proved optimal" if self.best.status == "optimal" else ""
        verb, better = ("costs", "less") if self.sense == "min" else ("scores", "more")
        share = f" ({100 * gain / abs(self.objective):.3g}%)" if self.objective else ""
        return (
            f"{verdict(self)}\nThe best found {verb} {show_number(self.best_known)}{proof}: "
            f"{show_number(gain)} {better}{share}."
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, which `read_result` reads back."""
        return super().to_dict() | {"best": None if self.best is None else self.best.to_dict()}


def check(
    instance: Instance, candidate: object, settings: Settings, progress: Progress | None = None
) -> Check:
    solution, run = as_solution(instance, candidate), Run(instance, settings)
    try:
        run.offer(solution)
    except InvalidSolution as error:
        return rejected(instance, settings, error, solution)
    best = solving.solve(instance, choose(instance, "auto"), settings, solution, progress)
    if best.bound is not None and best.bound_source is not None:
        run.prove(instance._sign * best.bound, best.bound_source)
    search = {name: getattr(best, name) for name in ("stop_reason", "seconds", "iterations", "warnings")}
    if best.stop_reason == "bound" and not run.ledger.proved:  # it was another solution that met it
        search["stop_reason"] = "finished"
    excess = excess_over(run.ledger.reported(best.objective), run.objective)
    against = {"best": best, "best_known": best.objective, "excess": excess}
    return Check.from_dict(dict(conclude(run, _METHOD)) | search | against | {"violations": [], "trace": ()})


def rejected(
    instance: Instance, settings: Settings, error: InvalidSolution, solution: object = None
) -> Check:
    """A solution that breaks a rule has no objective, so nothing is solved."""
    empty = conclude(Run(instance, settings), _METHOD)
    faults = {"status": "invalid", "violations": error.violations, "solution": solution}
    return Check.from_dict(dict(empty) | faults)


def read_checked(instance: Instance, path: Path, reader: TableReader) -> tuple[Instance, Any]:
    """A planner's rows need not keep the batches that we made of them.

    Such rows are held against the instance without batches, since only its bound is a bound on them.
    """
    notes: list[str] = []
    try:
        solution = read_solution(instance, path, replace(reader, note=notes.append))
        broken = 0 if path.suffix.lower() == ".json" else len(instance.violations(solution))
        if broken and (unbatched := problem_named(instance.problem).unbatched(instance)):
            its_notes = [f"{path}: splits a batch, so it is measured as with `sequence --split`."]
            with suppress(InputError):
                listed = read_solution(unbatched, path, replace(reader, note=its_notes.append))
                if len(unbatched.violations(listed)) < broken:
                    instance, solution, notes = unbatched, listed, its_notes
        return instance, solution
    finally:
        for note in notes:
            reader.note(note)
