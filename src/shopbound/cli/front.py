"""`shopbound front`."""

from functools import partial
from pathlib import Path

from shopbound.cli import exit_status, terminal
from shopbound.cli.options import Json, Output, Plot, Seed, Threads, TimeLimit, check_suffix, settings_from
from shopbound.data.presentation import Sheet, counted


def front(
    instance: Path,
    /,
    *,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    threads: Threads = None,
    output: Output = None,
    plot: Plot = None,
    json: Json = False,
) -> int:
    """Trace the trade-off between an instance's two objectives.

    Args:
        instance: An instance file, such as --save-instance writes.
    """
    from shopbound.cli.progress import live_line
    from shopbound.data.files import check_outputs, write_text
    from shopbound.data.json_files import json_text
    from shopbound.data.plots import PLOT_SUFFIXES, draw_front, save_plot
    from shopbound.data.reading import read_instance
    from shopbound.hybrid import fronts

    settings = settings_from(time_limit=time_limit, seed=seed, threads=threads)
    check_suffix("-o", output, [".json"])
    check_suffix("--plot", plot, PLOT_SUFFIXES)
    check_outputs(filter(None, (output, plot)), [instance])
    with live_line() as progress:
        found = fronts.front(read_instance(instance), settings, progress)
    if json:
        terminal.print_json(found.to_dict())
    elif found.explanation:
        terminal.say(f"No solution exists: {found.explanation}")
    elif not found.points:
        terminal.say("No solution was found, though one may exist. Raise --time-limit.")
    else:
        terminal.print_sheet(Sheet("", found.objectives, [point.values for point in found.points]))
        claim = (
            "proved complete" if found.complete else "not proved complete: better or further points may exist"
        )
        terminal.say(f"{counted(len(found.points), 'point')} in {found.seconds:.2f} s, {claim}.")
        terminal.say("Each point's solution is in the JSON: use --json, or -o FILE.json.")
    if output is not None:
        write_text(output, json_text(found.to_dict()))
    if plot is not None and found.points:
        save_plot(partial(draw_front, found), plot)
    elif plot is not None:
        terminal.note(f"{plot} was not written, as there is no solution.")
    return exit_status(found.stop_reason, found.explanation is not None, bool(found.points))
