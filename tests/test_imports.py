"""`make lint` checks the layers. This checks that no modules import each other as they load."""

import ast
import graphlib
from pathlib import Path

import shopbound
from shopbound.data.method import Heuristic, Parameters
from shopbound.data.run import Run

PACKAGE = Path(shopbound.__file__).parent


def modules():
    files = [*PACKAGE.glob("*.py"), *(file for folder in PACKAGE.iterdir() for file in folder.rglob("*.py"))]
    names = (".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in files)
    return {name.removesuffix(".__init__"): file for name, file in zip(names, files, strict=True)}


def loaded_by(file, known):
    for statement in ast.parse(file.read_text(encoding="utf-8")).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            inner = (f"{statement.module}.{alias.name}" for alias in statement.names)
            yield from (name if name in known else statement.module for name in inner)


def test_no_imports_go_round_in_a_circle():
    known = modules()
    graph = {name: set(loaded_by(file, known)) & known.keys() for name, file in known.items()}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("shopbound.core.run") < order.index("shopbound.hybrid.solving")


def test_a_method_written_against_the_data_package_still_works():
    def solve(instance, run, _):
        run.offer({"sequence": [batch.id for batch in instance.batches]})

    method = Heuristic(summary="As listed.", parameters=Parameters, solve=solve, misfit=lambda _: "too small")
    instance = shopbound.generate("changeover", levels=3, batches=4)
    run = Run(instance)
    method.solve(instance, run, Parameters())
    assert (len(run.solution.sequence), method.why_not_applicable(instance)) == (4, "too small")
