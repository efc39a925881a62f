"""Sequences made elsewhere: a TSPLIB tour, a list of ids, or a table in the order to run."""

from pathlib import Path

from shopbound.core.errors import InputError, located
from shopbound.core.files import read_bytes
from shopbound.data.changeover.instance import BatchSequence, Changeover
from shopbound.data.changeover.tsplib_file import parse_tsplib
from shopbound.tables import TableReader
from shopbound.tables.changeover.plans import sequence_in
from shopbound.tables.changeover.sources import Source


def read_solution(instance: Changeover, path: Path, reader: TableReader) -> BatchSequence:
    source = Source.parse(path)
    if path.suffix.lower() == ".tour" or b"TOUR_SECTION" in read_bytes(source.path)[:10_000].upper():
        return BatchSequence(sequence=tuple(_tour(instance, path)))
    return BatchSequence(sequence=tuple(sequence_in(instance, source, reader)))


def _tour(instance: Changeover, path: Path) -> list[str]:
    """Node k is the batch called k, or else the k-th batch."""
    file = parse_tsplib(path)
    with located(path):
        nodes = file.numbers("TOUR_SECTION").tolist()
        nodes = nodes[: nodes.index(-1)] if -1 in nodes else nodes
        if not nodes or not all(node.is_integer() and 1 <= node < 1e9 for node in nodes):
            raise InputError("TOUR_SECTION: should list whole node numbers from 1, and end with -1.")
    names = [str(int(node)) for node in nodes]
    if instance.cyclic and len(names) == len(instance.batches) + 1 and names[0] == names[-1]:
        names.pop()
    numbered = {str(k): batch.id for k, batch in enumerate(instance.batches, 1)}
    if numbered.keys() == set(numbered.values()):
        return names
    if any(name.isdigit() for name in numbered.values()):
        raise InputError(
            f"{path}: its numbers could be the batches' ids or their places. List the ids in a CSV file."
        )
    return [numbered.get(name, name) for name in names]
