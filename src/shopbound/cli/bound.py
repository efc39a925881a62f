"""`shopbound bound`."""

from pathlib import Path

from shopbound.cli import terminal
from shopbound.cli.options import Json, Params, Threads, TimeLimit, key_values, settings_from

_KEYS = ("format", "problem", "method", "bound", "bound_source", "explanation", "stop_reason", "seconds")


def bound(
    instance: Path,
    /,
    *,
    method: str = "auto",
    relaxed: bool = False,
    param: Params = (),
    time_limit: TimeLimit = 10,
    threads: Threads = None,
    json: Json = False,
) -> int:
    """Prove a lower bound on every solution of an instance.

    Args:
        instance: An instance file.
        method: auto, a formulation, or one of the named bounds that `shopbound methods` lists.
        relaxed: Solve only the formulation's linear relaxation.
    """
    from shopbound.cli.answering import describe_run, exit_status
    from shopbound.cli.progress import live_line
    from shopbound.data.presentation import show_number
    from shopbound.data.reading import read_instance
    from shopbound.data.verdict import verdict
    from shopbound.hybrid import solving

    settings, parameters = settings_from(time_limit=time_limit, threads=threads), key_values("--param", param)
    with live_line() as progress:
        result = solving.bound(read_instance(instance), method, {**parameters}, settings, relaxed, progress)
    if json:
        values = result.to_dict()
        terminal.print_json({key: values[key] for key in _KEYS} | {"tight": result.status == "optimal"})
    elif result.bound is None:
        terminal.say(verdict(result) if result.explanation else "No bound was proved within the limit.")
    else:
        tight = " One costs just that, so it is the optimum." if result.status == "optimal" else ""
        terminal.say(f"No solution costs less than {show_number(result.bound)}.{tight}")
        terminal.say(describe_run(result))
    if result.status != "infeasible":
        result = result.model_copy(update={"status": "unknown" if result.bound is None else "feasible"})
    return exit_status(result)
