"""`shopbound bound`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from shopbound.cli import exit_status, terminal
from shopbound.cli.options import SOLVING, Json, Params, Threads, TimeLimit, settings_from
from shopbound.core.key_values import key_values

_KEYS = ("format", "problem", "method", "bound", "bound_source", "explanation", "stop_reason", "seconds")


def bound(
    instance: Path,
    /,
    *,
    method: Annotated[str, Parameter(group=SOLVING)] = "auto",
    relaxed: Annotated[bool, Parameter(group=SOLVING)] = False,
    param: Params = (),
    time_limit: TimeLimit = 10,
    threads: Threads = None,
    json: Json = False,
) -> int:
    """Prove a bound on every solution of an instance.

    Args:
        instance: An instance file, such as --save-instance writes.
        method: auto (the default), a formulation, or one of the named bounds that `shopbound methods` lists.
        relaxed: Solve only the formulation's linear relaxation.
    """
    from shopbound.cli.answering import describe_run
    from shopbound.cli.progress import live_line
    from shopbound.core.result import verdict
    from shopbound.core.wording import show_bound, show_number
    from shopbound.data.reading import read_instance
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
        optimum = f"The optimum is {show_number(result.bound)}: a solution meets the bound."
        beats, sign = ("costs less", 1) if result.sense == "min" else ("scores more", -1)
        at_least = f"No solution {beats} than {show_bound(result.bound, sign)}."
        terminal.say(optimum if result.status == "optimal" else at_least)
        terminal.say(describe_run(result))
    return exit_status(result.stop_reason, result.status == "infeasible", result.bound is not None)
