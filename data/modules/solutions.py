"""Module stocks made elsewhere."""

from pathlib import Path

from shopbound.data.errors import InputError
from shopbound.data.modules.instance import Modules, ModuleStock


def read_solution(instance: Modules, path: Path, reader: object) -> ModuleStock:
    raise InputError(f"{path}: a module stock is read from JSON only.")
