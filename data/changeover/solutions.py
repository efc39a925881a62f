"""Sequences made elsewhere."""

from pathlib import Path

from shopbound.data.changeover.instance import BatchSequence, Changeover
from shopbound.data.errors import InputError


def read_solution(instance: Changeover, path: Path, reader: object) -> BatchSequence:
    raise InputError(f"{path}: a sequence is read from JSON only.")
