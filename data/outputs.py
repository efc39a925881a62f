"""Writes a result in the format that a file's suffix asks for."""

from collections.abc import Callable
from pathlib import Path

from shopbound.data.files import write_text
from shopbound.data.json_files import json_text
from shopbound.data.presentation import Presentation
from shopbound.data.result import Result

OUTPUT_SUFFIXES = (".json",)


def write_output(path: Path, result: Result, presentation: Callable[[], Presentation]) -> None:
    """Only JSON is written for a result without a solution. The presentation is made on demand."""
    write_text(path, json_text(result.to_dict()))
