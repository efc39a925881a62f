"""`shopbound gap`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from shopbound.cli import INTERRUPTED, terminal
from shopbound.cli.options import (
    OUTPUT,
    Json,
    Seed,
    TableOptions,
    Threads,
    TimeLimit,
    check_suffix,
    settings_from,
)
from shopbound.core.wording import counted

if TYPE_CHECKING:
    from shopbound.comparison.check import Check

BREAKS_A_RULE = 1
_MOST_VIOLATIONS = 50  # a screenful


def gap(
    instance: Path,
    solution: Path,
    /,
    *,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    threads: Threads = None,
    save_best: Annotated[Path | None, Parameter(group=OUTPUT)] = None,
    json: Json = False,
    tables: TableOptions = TableOptions(),
) -> int:
    """Check a solution made elsewhere, and prove how far from the optimum it can be.

    Args:
        instance: An instance file, such as --save-instance writes.
        solution: JSON, a table such as -o writes, your own rows in their order, or a TSPLIB tour.
        save_best: Write the best solution found: .json, .csv, .xlsx or .html.
    """
    from shopbound._api.presenting import present
    from shopbound.cli.progress import live_line
    from shopbound.comparison.check import check, read_checked, rejected
    from shopbound.core.errors import InvalidSolution
    from shopbound.core.files import check_outputs
    from shopbound.data.reading import read_instance
    from shopbound.views.outputs import OUTPUT_SUFFIXES, write_output

    settings = settings_from(time_limit=time_limit, seed=seed, threads=threads)
    check_suffix("--save-best", save_best, OUTPUT_SUFFIXES)
    check_outputs(filter(None, [save_best]), [instance, solution])
    subject = read_instance(instance)
    try:
        subject, given = read_checked(subject, solution, tables.reader())
    except InvalidSolution as error:
        found = rejected(subject, settings, error)
    else:
        with live_line() as progress:
            found = check(subject, given, settings, progress)
    if json:
        terminal.print_json(found.to_dict())
    elif found.violations:
        _show_violations(found.violations)
    else:
        _show_gap(found, saved=save_best is not None)
    if (best := found.best) is None:
        if save_best is not None:
            terminal.note(f"{save_best} was not written, as the solution breaks a rule.")
        return BREAKS_A_RULE
    if save_best is not None:
        write_output(save_best, best, lambda: present(subject, best.solution))
    return INTERRUPTED if found.stop_reason == "interrupt" else 0


def _show_violations(violations: list[str]) -> None:
    terminal.say(f"This solution breaks {counted(len(violations), 'rule')}:")
    for violation in violations[:_MOST_VIOLATIONS]:
        terminal.say(f"- {violation}")
    if len(violations) > _MOST_VIOLATIONS:
        terminal.say(f"… and {len(violations) - _MOST_VIOLATIONS:,} more, which --json lists.")


def _show_gap(found: "Check", saved: bool) -> None:
    from shopbound.cli.answering import describe_run

    assert found.best is not None
    terminal.say("This solution breaks no rule.")
    hint = "" if saved or found.best_known == found.objective else " Write it with --save-best FILE."
    for line in f"{found}{hint}".splitlines():
        terminal.say(line)
    terminal.say(describe_run(found.best))
