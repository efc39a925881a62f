"""Sequences made elsewhere."""

from pathlib import Path

from shopbound.data.errors import InputError
from shopbound.data.mixed_model.instance import MixedModel, ModelSequence


def read_solution(instance: MixedModel, path: Path, reader: object) -> ModelSequence:
    raise InputError(f"{path}: a sequence is read from JSON only.")
