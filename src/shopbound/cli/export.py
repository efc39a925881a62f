"""`shopbound export`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from shopbound.cli import terminal
from shopbound.cli.options import OUTPUT, SOLVING, Params, check_suffix
from shopbound.core.key_values import key_values


def export(
    instance: Path,
    /,
    *,
    method: Annotated[str, Parameter(group=SOLVING)],
    output: Annotated[Path, Parameter(name=["--output", "-o"], group=OUTPUT)],
    param: Params = (),
) -> int:
    """Write a formulation as an LP or MPS file, for any solver.

    Args:
        instance: An instance file, such as --save-instance writes.
        method: A formulation, such as path or mip; `shopbound methods` lists them.
        output: The file to write: .lp or .mps.
    """
    from shopbound._api.solving import formulate
    from shopbound.core.files import check_outputs, writing

    check_suffix("-o", output, [".lp", ".mps"])
    check_outputs([output], [instance])
    model = formulate(instance, method, parameters=key_values("--param", param))
    with writing(output) as scratch:
        model.write(str(scratch), io_options={"symbolic_solver_labels": True})
    terminal.say(f"Wrote {output}: {model.nvariables():,} variables, {model.nconstraints():,} constraints.")
    return 0
