"""`shopbound front`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from shopbound.cli import exit_status, terminal
from shopbound.cli.options import OUTPUT, Json, Plot, Seed, Threads, TimeLimit, check_suffix, settings_from
from shopbound.core.errors import InputError
from shopbound.core.wording import counted, show_number
from shopbound.views.presentation import Sheet

if TYPE_CHECKING:
    from shopbound.core.front import Front
    from shopbound.core.instance import Instance


def front(
    instance: Path,
    /,
    *,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    threads: Threads = None,
    pick: Annotated[float | None, Parameter(group=OUTPUT)] = None,
    output: Annotated[tuple[Path, ...], Parameter(name=["--output", "-o"], group=OUTPUT)] = (),
    plot: Plot = None,
    json: Json = False,
) -> int:
    """Trace the trade-off between an instance's two objectives.

    Args:
        instance: An instance file, such as --save-instance writes.
        pick: Answer with one point's plan: the best whose first objective is this or less.
        output: Write the answer as .json; with --pick also as .csv, .xlsx or .html. May be repeated.
    """
    from shopbound.cli.progress import live_line
    from shopbound.core.files import check_outputs
    from shopbound.data.reading import read_instance
    from shopbound.hybrid import fronts
    from shopbound.views.outputs import OUTPUT_SUFFIXES
    from shopbound.views.plots import PLOT_SUFFIXES

    settings = settings_from(time_limit=time_limit, seed=seed, threads=threads)
    for path in output:
        check_suffix("-o", path, OUTPUT_SUFFIXES)
        if pick is None and path.suffix.lower() != ".json":
            raise InputError(f"-o: {path}: a whole front is written as .json. Choose one plan with --pick.")
    check_suffix("--plot", plot, PLOT_SUFFIXES)
    files = [*output, *filter(None, [plot])]
    check_outputs(files, [instance])
    subject = read_instance(instance)
    with live_line() as progress:
        found = fronts.front(subject, settings, progress)
    if pick is not None and found.points:
        _answer_with_point(subject, found, pick, files, json)
    else:
        _answer_with_front(found, files, json)
    return exit_status(found.stop_reason, found.explanation is not None, bool(found.points))


def _answer_with_front(found: "Front", files: Sequence[Path], as_json: bool) -> None:
    from shopbound.data.json_files import write_json
    from shopbound.views.plots import draw_front, save_plot

    if as_json:
        terminal.print_json(found.to_dict())
    elif found.explanation:
        terminal.say(f"No solution exists: {found.explanation}")
    elif not found.points:
        terminal.say("No solution was found, though one may exist. Raise --time-limit.")
    else:
        terminal.print_sheet(Sheet("", found.objectives, [point.values for point in found.points]))
        doubt = "not proved complete: better or further points may exist"
        claim = "proved complete" if found.complete else doubt
        terminal.say(f"{counted(len(found.points), 'point')} in {found.seconds:.2f} s, {claim}.")
        terminal.say("For one point's plan, add --pick with its figure in the first column.")
    for path in files:
        if path.suffix.lower() == ".json":
            write_json(path, found.to_dict())
        elif found.points:
            save_plot(partial(draw_front, found), path)
        else:
            terminal.note(f"{path} was not written, as there is no solution.")


def _answer_with_point(
    instance: "Instance", found: "Front", most: float, files: Sequence[Path], as_json: bool
) -> None:
    from shopbound._api.presenting import present
    from shopbound.data.json_files import write_json
    from shopbound.views.outputs import write_presentation

    # A figure that was copied from the table is rounded, and must still name its own point.
    within = [
        it for it in found.points if it.values[0] <= most or show_number(it.values[0]) == show_number(most)
    ]
    if not within:
        least = show_number(found.points[0].values[0])
        raise InputError(f"--pick: the front starts at {least} for {found.objectives[0]}. Give that or more.")
    point, shown = within[-1], present(instance, within[-1].solution)
    figures = list(zip(found.objectives, point.values, strict=True))
    proof = "proved efficient" if found.complete else "not proved efficient"
    claim = f"At {' and '.join(f'{name} {show_number(value)}' for name, value in figures)}: {proof}."
    if as_json:
        terminal.print_json(point.to_dict())
    else:
        terminal.print_presentation(shown)
        terminal.say(claim)
    for path in files:
        if path.suffix.lower() == ".json":
            write_json(path, point.to_dict())
        else:
            write_presentation(path, shown, claim, [], "Made by shopbound, as one point of a front.")
