"""One point of a front as an instance of its own."""

from collections.abc import Sequence
from fractions import Fraction

from shopbound.data.changeover import scoring
from shopbound.data.changeover.instance import BatchSequence, Changeover


class Capped(Changeover):
    """Minimise the second stage's total, with the first stage's at most `cap`. Its objective is `max`."""

    cap: float

    @classmethod
    def of(cls, instance: Changeover, cap: float) -> "Capped":
        return cls.model_construct(**{**instance._fields(), "objective": "max", "cap": cap})

    def _violations(self, solution: BatchSequence) -> list[str]:
        broken = super()._violations(solution)
        if not broken and self._totals(solution)[0] > self.cap:
            return [f"{self.stages[0].name} costs more than {self.cap:g}"]
        return broken

    def _objective(self, solution: BatchSequence) -> float:
        return self._totals(solution)[1]

    def _step(self) -> Fraction | None:
        step = self.stages[1]._step
        return Fraction(1) if step == 0 else step

    def _totals(self, solution: BatchSequence) -> Sequence[float]:
        return scoring.stage_totals(self, solution.sequence)
