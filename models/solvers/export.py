"""Writes a Pyomo model as an LP or MPS file."""

from pathlib import Path

from shopbound.core.files import writing
from shopbound.core.method import Model


def write_model(model: Model, path: Path) -> None:
    with writing(path) as scratch:
        model.write(str(scratch), io_options={"symbolic_solver_labels": True})
