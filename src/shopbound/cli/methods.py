"""`shopbound methods`."""

import json as jsonlib
from typing import Any

from shopbound.cli import terminal
from shopbound.cli.options import Json
from shopbound.core.registry import PROBLEMS


def methods(problem: str | None = None, /, *, json: Json = False) -> int:
    """List each problem's methods, with their parameters.

    Args:
        problem: List just this problem's: changeover, for example, or custom for a problem of your own.
    """
    from shopbound.hybrid.method_table import method_table_of

    table = {name: _describe_methods(name) for name in ([problem] if problem else PROBLEMS)}
    if json:
        terminal.print_json(table)
        return 0
    for name, described in table.items():
        terminal.say(name)
        for method in described:
            solvers = f"[@{'|'.join(method['solvers'])}]" if method["solvers"] else ""
            terminal.say(f"  {method['name']}{solvers}: {method['summary']}", indent=4)
            for key, parameter in method["parameters"].items():
                default = jsonlib.dumps(parameter["default"]).strip('"')
                terminal.say(f"      {key}={default}: {parameter['description']}", indent=8)
        if bounds := method_table_of(name).bounds:
            terminal.say(f"  Named bounds, for `bound --method`: {', '.join(bounds)}", indent=4)
        terminal.say()
    return 0


def _describe_methods(problem: str) -> list[dict[str, Any]]:
    from shopbound.core.method import SOLVERS, Formulation, Heuristic
    from shopbound.hybrid.choice import methods_of

    kinds = {Formulation: "formulation", Heuristic: "heuristic"}
    return [
        {
            "name": name,
            "kind": next((name for kind, name in kinds.items() if isinstance(method, kind)), "hybrid"),
            "summary": method.summary,
            "solvers": list(SOLVERS) if isinstance(method, Formulation) else [],
            "parameters": {
                key: {"default": field.default, "description": field.description}
                for key, field in method.parameters.model_fields.items()
            },
        }
        for name, method in methods_of(problem).items()
    ]
