"""`shopbound solve`."""

from pathlib import Path

from shopbound.cli.options import SolveOptions


def solve(instance: Path, /, *, options: SolveOptions = SolveOptions()) -> int:
    """Solve an instance file of any problem.

    Args:
        instance: JSON, TSPLIB (.atsp, .tsp, .sop), Trigeiro (.dat), or your own problem as file.py:name.
    """
    from shopbound.cli.answering import solve_and_answer
    from shopbound.data.reading import read_instance

    return solve_and_answer(read_instance(instance), options, [instance])
