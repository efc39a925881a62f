"""Instances from TSPLIB files: ATSP, TSP and SOP."""

import re
from pathlib import Path

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.errors import InputError, located
from shopbound.data.changeover.distances import DISTANCES
from shopbound.data.changeover.instance import Batch, Changeover
from shopbound.data.changeover.stage import MOST_MATRIX_LEVELS, Stage
from shopbound.data.changeover.tsplib_file import TsplibFile, parse_tsplib

_SECTIONS = {"EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"}

# A triangle by columns lists the same numbers as the other triangle by rows.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def read_tsplib(path: Path) -> Changeover:
    file = parse_tsplib(path)
    with located(path):
        kind = file.word("TYPE", path.suffix[1:])
        if kind not in ("ATSP", "TSP", "SOP"):
            raise InputError(f"TYPE: should be ATSP, TSP or SOP, not {kind}.")
        for section in file.sections.keys() - _SECTIONS:
            raise InputError(f"{section} is not supported. Remove it to solve the instance without it.")
        size = _dimension(file)
        explicit = file.word("EDGE_WEIGHT_TYPE") == "EXPLICIT"
        matrix = _explicit(file, size, kind) if explicit else _from_coordinates(file, size)
        return _instance(file.header.get("NAME", "").removesuffix(path.suffix) or path.stem, matrix, kind)


def _dimension(file: TsplibFile) -> int:
    word = file.word("DIMENSION")
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= MOST_MATRIX_LEVELS:
        raise InputError(f"DIMENSION: should be a whole number from 1 to {MOST_MATRIX_LEVELS:,}, not {word}.")
    return int(word)


def _counted(file: TsplibFile, section: str, numbers: Floats, needed: int) -> Floats:
    if len(numbers) == needed:
        return numbers
    place, wanted = f"line {file.sections[section].last_line}", f"DIMENSION {file.word('DIMENSION')} needs"
    if len(numbers) > needed:
        raise InputError(
            f"{place}: {section} has more than the {needed:,} numbers that {wanted}. "
            "Correct DIMENSION, or the layout that the header names."
        )
    raise InputError(
        f"{place}: {section} ends after {len(numbers):,} numbers, and {wanted} {needed:,}. "
        "The file is cut short; copy it again."
    )


def _explicit(file: TsplibFile, size: int, kind: str) -> Floats:
    section, layout = "EDGE_WEIGHT_SECTION", file.word("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    numbers = file.numbers(section, most=size * size + 1)
    if kind == "SOP" and len(numbers) and numbers[0] == size:  # SOP files repeat the dimension
        numbers = numbers[1:]
    if layout == "FULL_MATRIX":
        return _counted(file, section, numbers, size * size).reshape(size, size)
    if layout not in _TRIANGLES:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT: should be FULL_MATRIX or {', '.join(_TRIANGLES)}, not {layout}."
        )
    indices, diagonal = _TRIANGLES[layout]
    rows, columns = indices(size, diagonal)
    matrix = np.zeros((size, size))
    matrix[rows, columns] = matrix[columns, rows] = _counted(file, section, numbers, len(rows))
    return matrix


def _from_coordinates(file: TsplibFile, size: int) -> Floats:
    section, kind = "NODE_COORD_SECTION", file.word("EDGE_WEIGHT_TYPE")
    if kind not in DISTANCES:
        raise InputError(f"EDGE_WEIGHT_TYPE: should be EXPLICIT or {', '.join(DISTANCES)}, not {kind}.")
    width = 4 if kind.endswith("3D") else 3
    rows = _counted(file, section, file.numbers(section, size * width), size * width).reshape(size, width)
    rows = rows[np.argsort(rows[:, 0])]
    if not np.array_equal(rows[:, 0], np.arange(1, size + 1)) or np.abs(rows).max() > 1e11:
        raise InputError(
            f"{section}: needs one line for each node from 1 to {size}, with coordinates under 1e11."
        )
    return DISTANCES[kind](rows[:, 1:])


def _instance(name: str, matrix: Floats, kind: str) -> Changeover:
    ids = tuple(str(node + 1) for node in range(len(matrix)))
    np.fill_diagonal(matrix, 0)
    comes_after = (matrix == -1) & (kind == "SOP")
    for i, j in np.argwhere(((matrix < 0) & ~comes_after) | (matrix > 1e12))[:1]:
        raise InputError(f"row {i + 1}, column {j + 1} holds {matrix[i, j]:g}. A cost is from 0 to 1e12.")
    setup = (matrix.astype(np.int64) if (matrix % 1 == 0).all() else matrix).tolist()
    precedence = []
    for i, j in np.argwhere(comes_after).tolist():
        setup[i][j] = None
        precedence.append((ids[j], ids[i]))
    return Changeover(
        name=name,
        stages=(Stage(name="node", levels=ids, setup=setup),),
        batches=tuple(Batch(id=node, levels=(node,)) for node in ids),
        cyclic=kind != "SOP",
        precedence=tuple(precedence) or None,
    )
