"""What the solving commands share: check the paths, solve, write the files, and show the answer."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from shopbound._api.presenting import present
from shopbound._api.solving import guide_source
from shopbound.cli import exit_status, terminal
from shopbound.cli.dry_run import DRY_RUN, Task
from shopbound.cli.options import SolveOptions, check_suffix
from shopbound.cli.progress import live_line
from shopbound.core.errors import InputError
from shopbound.core.files import check_outputs
from shopbound.core.instance import Instance
from shopbound.core.key_values import key_values
from shopbound.core.result import Result, verdict
from shopbound.data.json_files import write_json
from shopbound.hybrid import solving
from shopbound.hybrid.choice import choose
from shopbound.tables import TableReader
from shopbound.tables.solutions import read_solution
from shopbound.views.outputs import OUTPUT_SUFFIXES, write_output
from shopbound.views.plots import PLOT_SUFFIXES
from shopbound.views.presentation import Presentation

Present = Callable[[Any, Any], Presentation]

_ENDINGS = {
    "gap": "it reached the gap asked for",
    "time": "it reached the time limit",
    "iterations": "it reached the iteration limit",
    "stall": "it stalled",
    "interrupt": "it was interrupted",
    "bound": "it reached the bound given",
}


def solve_and_answer(
    instance: Instance, options: SolveOptions, inputs: Sequence[Path], own_view: Present | None = None
) -> int:
    """`inputs` are the files or folders read, which no output may replace. Returns the exit status."""
    settings = options.settings()
    if dry := DRY_RUN.get():
        dry.task = Task(instance, settings, own_view or present)
        return 0
    _check_paths(options, inputs)
    with terminal.output_diverted():
        choice = choose(instance, options.method, key_values("--param", options.param))
    guide_name, guiding_result = guide_source(options.guide_from)
    warm_start = None
    if options.warm_start is not None:
        warm_start = read_solution(instance, options.warm_start, TableReader(note=terminal.note))
    if options.save_instance is not None:
        write_json(options.save_instance, instance.to_dict())
    settings = settings.replace(guide_from=guide_name)
    with live_line() as progress:
        result = solving.solve(instance, choice, settings, warm_start, progress, guiding_result)
    presentation = cache(lambda: (own_view or present)(instance, result.solution))
    try:
        _write_files(options, result, presentation)
    finally:  # a file that cannot be written must not cost the answer
        _show(result, presentation, options.json)
    return exit_status(result.stop_reason, result.status == "infeasible", result.solution is not None)


def _check_paths(options: SolveOptions, inputs: Sequence[Path]) -> None:
    for output in options.output:
        check_suffix("-o", output, OUTPUT_SUFFIXES)
    check_suffix("--plot", options.plot, PLOT_SUFFIXES)
    check_suffix("--save-instance", options.save_instance, [".json"])
    guide = Path(options.guide_from) if options.guide_from else None
    outputs = (*options.output, options.plot, options.save_instance)
    check_outputs(filter(None, outputs), filter(None, (*inputs, options.warm_start, guide)))


def _write_files(options: SolveOptions, result: Result, presentation: Callable[[], Presentation]) -> None:
    failures = []
    for path in filter(None, (*options.output, options.plot)):
        try:
            if result.solution is None and path.suffix.lower() != ".json":
                terminal.note(f"{path} was not written, as there is no solution.")
            else:
                write_output(path, result, presentation)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(" ".join(failures))


def _show(result: Result, presentation: Callable[[], Presentation], as_json: bool) -> None:
    if as_json:
        terminal.print_json(result.to_dict())
        if result.solution is None:
            terminal.note(verdict(result))
        return
    if result.solution is not None:
        terminal.print_presentation(presentation())
    terminal.say(verdict(result))
    terminal.say(describe_run(result))


def describe_run(result: Result) -> str:
    text = f"{result.method} took {result.seconds:.2f} s"
    if result.status in ("feasible", "unknown") and result.stop_reason in _ENDINGS:
        text += f", until {_ENDINGS[result.stop_reason]}"
    return text + ("." if result.bound_source is None else f". Bound: {result.bound_source}.")
