"""A batch sequence as people see it."""

from shopbound.data.changeover import scoring
from shopbound.data.changeover.instance import BatchSequence, Changeover
from shopbound.data.presentation import Presentation, Sheet


def present(instance: Changeover, solution: BatchSequence) -> Presentation:
    names = [stage.name for stage in instance.stages]
    rows = [[k, batch, *instance._levels_of[batch]] for k, batch in enumerate(solution.sequence, 1)]
    sequence = Sheet("Sequence", ["position", "batch", *names], rows)
    totals = scoring.stage_totals(instance, solution.sequence)

    def draw(figure):
        figure.subplots().bar(names, totals)

    return Presentation(
        title="Sequence",
        facts=list(zip(names, totals, strict=True)),
        sheets=[sequence],
        record=sequence,
        draw=draw,
    )
