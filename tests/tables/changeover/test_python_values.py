from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

from shopbound import Changeover, InputError

COSTS = ((0, 5, 6), (7, 0, 8), (9, 4, 0))
NAMES = ["a", "b", "c"]
FRAME = pd.DataFrame(COSTS, index=NAMES, columns=NAMES)
ORDERS = pd.DataFrame({"order": ["0011", 12, "A7"], "color": [9010.0, 5002.0, 9010.0], "shape": ["door"] * 3})


@pytest.mark.parametrize(
    "matrix",
    [
        FRAME,
        FRAME[["c", "a", "b"]],
        FRAME.reset_index(),
        FRAME.reset_index(drop=True),
        FRAME.stack(),
        FRAME.stack().reset_index(),
        FRAME.stack().rename_axis(["from", "to"]).to_frame("minutes"),
        FRAME.to_dict("index"),
        FRAME.stack().to_dict(),
        [(*pair, cost) for pair, cost in FRAME.stack().items()],
    ],
)
def test_a_labelled_value_brings_its_levels(matrix):
    (stage,) = Changeover.from_matrix(matrix).stages
    assert (stage.levels, stage.setup) == (tuple(NAMES), COSTS)


@pytest.mark.parametrize("matrix", [COSTS, np.array(COSTS), np.array(COSTS, dtype="float32")])
def test_a_plain_square_is_numbered_or_named(matrix):
    for levels, names in ((None, "123"), (NAMES, "abc"), (np.arange(3), "012")):
        (stage,) = Changeover.from_matrix(matrix, levels).stages
        assert (stage.levels, stage.setup) == (tuple(names), COSTS)


def test_an_array_is_never_taken_for_labels():
    distances = abs(np.arange(4)[:, None] - np.arange(4))
    instance = Changeover.from_rows({"width": [1, 2, 3]}, by="width", changeovers={"width": distances})
    assert instance.stages[0].setup == ((0, 1, 2), (1, 0, 1), (2, 1, 0))


def test_none_and_infinity_forbid_and_nan_is_a_gap():
    matrix = [[np.nan, None, np.inf], [1, 0, np.nan], [2, 3, None]]
    assert Changeover.from_matrix(matrix, missing=9).stages[0].setup == (
        (0, None, None),
        (1, 0, 9),
        (2, 3, 0),
    )


@pytest.mark.parametrize(
    ("matrix", "levels", "message"),
    [
        (np.arange(12).reshape(4, 3), None, "not square"),
        (COSTS, ["a", "b"], "2 are named"),
        (COSTS, ["a", None, "c"], "one is blank"),
        (COSTS, ["a", "A", "c"], "already has"),
        ([[0, -1], [1, 0]], None, "negative"),
        (np.broadcast_to(1, (50_000, 50_000)), None, "the limit is"),
        (5, None, "should be rows"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, levels, message):
    with pytest.raises(InputError, match=message):
        Changeover.from_matrix(matrix, levels)


@pytest.mark.parametrize(
    "rows",
    [
        ORDERS,
        ORDERS.set_index("order"),
        ORDERS.set_axis([7, 3, 5]),
        ORDERS.to_dict("records"),
        ORDERS.to_dict("list"),
        ORDERS.to_records(index=False),
        [list(ORDERS.columns), *ORDERS.to_numpy().tolist()],
        [namedtuple("Order", ORDERS.columns)(*row) for row in ORDERS.to_numpy()],
    ],
)
def test_rows_in_any_form_make_the_same_batches(rows):
    instance = Changeover.from_rows(rows, by=["shape", "color"], id="order", weights={"shape": 6})
    assert [(batch.levels, batch.orders) for batch in instance.batches] == [
        (("door", "9010"), ("0011", "A7")),
        (("door", "5002"), ("12",)),
    ]
    assert [stage.weight for stage in instance.stages] == [6, 1]
