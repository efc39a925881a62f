"""A plan that was written, or a table made elsewhere, reads back as its sequence."""

import random

import pytest
from table_files import csv_file, text_file

from shopbound import Changeover, InputError
from shopbound.data.changeover import BatchSequence
from shopbound.tables import TableReader
from shopbound.tables.changeover.orders import read_orders
from shopbound.tables.solutions import read_solution
from shopbound.views.changeover.presentation import present
from shopbound.views.csv_files import write_csv
from shopbound.views.workbooks import write_workbook

AWKWARD = [
    "=1+1",
    "-",
    "'a",
    "+5",
    "@x",
    "0011",
    "11",
    "1.10",
    "a,b",
    'say "x"',
    "crème",
    "b1",
    "<r>x</r>",
    "x;y",
]
COLUMNS = [
    "color",
    "shape",
    "order",
    "batch",
    "position",
    "changeover",
    "id",
    "step",
    "1",
    "=a",
    "plan batch",
]
ORDERS = {"order": ["A", "B", "C", "D"], "color": ["red", "blue", "red", "white"]}


def read(instance, path, notes=None):
    return list(
        read_solution(instance, path, TableReader(note=[].append if notes is None else notes.append)).sequence
    )


def drawn_orders(rng, folder):
    """Ids, levels and quantities are often the same small numbers, and columns have our own names."""
    count = rng.randint(1, 8)
    *by, id_name, extra = rng.sample(COLUMNS, rng.randint(3, 4))
    pools = [AWKWARD, [str(k) for k in range(1, count + 1)], [str(k) for k in range(2, count + 2)]]
    ids, levels = rng.sample(rng.choice(pools), count), rng.choice(pools)[: rng.randint(2, 15)]
    rows = [[name, *rng.choices(levels, k=len(by)), rng.choice(rng.choice(pools))] for name in ids]
    path = csv_file(folder / "orders.csv", [[id_name, *by, extra], *rows])
    id_name = rng.choice([id_name, None])
    instance = Changeover.from_rows(
        path, by=by, id=id_name, split=rng.random() < 0.3, cyclic=rng.random() < 0.3
    )
    return instance, read_orders(path, by, id_name, None, TableReader())


@pytest.mark.parametrize("seed", range(120))
def test_a_written_plan_reads_back(tmp_path, seed):
    rng = random.Random(seed)
    instance, orders = drawn_orders(rng, tmp_path)
    if seed % 4 == 3:  # as from a JSON instance
        batches = [{"id": batch.id, "levels": batch.levels} for batch in instance.batches]
        instance = instance.replace(batches=batches)
    sequence = rng.sample([batch.id for batch in instance.batches], len(instance.batches))
    shown = present(instance, BatchSequence(sequence=sequence), orders if seed % 4 < 2 else None)
    write_csv(path := tmp_path / "plan.csv", shown.record)
    assert read(instance, path) == sequence
    if seed < 8:
        write_workbook(path := tmp_path / "plan.xlsx", [shown.record, *shown.sheets])
        assert read(instance, path) == sequence


@pytest.mark.parametrize(
    "lines",
    [
        "b3 / b1 / b2",
        "b3,b1,b2",
        "b3 b1 b2",
        "d / a / c / b",
        "job,quantity / D,1 / C,2 / A,3 / B,4",
        "color / White / red / red / blue",
        "color,minutes / white,0 / red,1 / blue,1",
        "TOUR_SECTION / 3 / 1 / 2 / -1",
    ],
)
def test_a_sequence_may_name_batches_orders_or_levels(tmp_path, lines):
    instance = Changeover.from_rows(ORDERS, by="color", id="order")
    assert read(instance, text_file(tmp_path / "t.csv", lines)) == ["b3", "b1", "b2"]


def test_rows_that_split_a_batch_are_not_passed_off_as_whole(tmp_path):
    instance, notes = Changeover.from_rows(ORDERS, by="color", id="order"), []
    assert read(instance, text_file(tmp_path / "t.csv", "A / B / C / D"), notes) == ["b1", "b2", "b1", "b3"]
    assert "As it stands it costs 3." in notes[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("order / A / B / D", "lacks 1 order of the instance: 'C'"),
        ("order / A / C / C / B / D", "more than once: 'C'"),
        ("order,color / A,red / C,blue / B,blue / D,white", "row 3.*order 'C' is 'red' in the instance"),
        ("name,size / p,7 / q,9", "no column with the instance's order or batch ids"),
    ],
)
def test_a_plan_for_other_orders_is_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read(Changeover.from_rows(ORDERS, by="color", id="order"), text_file(tmp_path / "t.csv", lines))
