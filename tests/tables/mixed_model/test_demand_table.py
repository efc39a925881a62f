import contextlib
import random

import numpy as np
import pytest
from mixed_model_truth import instance_of

from shopbound import InputError, MixedModel
from shopbound.tables import TableReader
from shopbound.tables.mixed_model.instance import read_demand
from shopbound.tables.mixed_model.solutions import read_solution


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text, "utf-8")
        return tmp_path / "table.csv"

    return save


def demand_in(path, notes, **options):
    return read_demand(path, TableReader(note=notes.append), **options).demand


@pytest.mark.parametrize(
    ("text", "options", "noted"),
    [
        ("Week 12\n\n Product ;Qty (pcs)\nA;6,0\nB; 3\n", {}, "skipped row 1"),
        ("model,demand\nA,4\nB,3\na,2\n", {}, "added up the demand for 'A'"),
        ("model,demand\nA,6\nB,3\nTotal,9\n", {}, "totals"),
        ("Menge,Typ\n6,A\n3,B\n", {}, "taken as the demand"),
        ("0,1\nA,6\nB,3\n", {}, "taken as the model"),
        ("A,6\nB,3\n", {}, "no header"),
        ("model,demand\n,-\nA,6\nB,3\n", {}, "units"),
        ("6,A\n3,B\n", {}, "no header"),
        ("Week 12\n\nA,6\nB,3\n", {}, "no header"),
        ("A\n" * 6 + "B\n" * 3, {"count_rows": True}, "no header"),
        ("A,B\n6,3\n", {}, "header as the models"),
        ("A,B,Total\n6,3,9\n", {}, "Not used: 'Total'"),
        ("model,demand\nA,6\nSubtotal,6\nB,3\nSubtotal,3\nTotal,9\n", {}, "total"),
        ("Line,Model No.,Order quantity,Price\nL1,A,6,9\nL1,B,3,8\n", {}, "'Order quantity'): taken"),
        ("model,demand,units\nA,6,1\nB,3,1\n", {}, "and not 'units'"),
        ("line,trim,may,june\n1,A,1,6\n1,B,1,3\n", {"model": "trim", "quantity": "june"}, ""),
        ("id,model\n" + "".join(f"{k},{m}\n" for k, m in enumerate("AABAABAAB")), {"count_rows": True}, ""),
    ],
)
def test_tables_as_people_lay_them_out(saved, text, options, noted):
    notes = []
    assert demand_in(saved(text), notes, **options) == {"A": 6, "B": 3}
    assert noted in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model,demand\nA,6\nB,-3\n", "'B'.*row 3.*negative"),
        ("model,demand\nA,6.5\n", "'A'.*row 2.*whole"),
        ("model,demand\nA,\nB,1\n", "'A'.*row 2.*empty"),
        ("model,may,june\nA,1,2\nB,3,4\n", "'may', 'june'.*--quantity"),
        ("order,model\n1001,A\n1002,B\n", "--quantity"),
        ("colour,trim,demand\nred,A,1\nblue,B,2\n", "--model"),
        ("day,ident,paint\nMon,1001,4\nMon,1002,7\n", "--model"),
        ("model,min qty,max qty\nA,1,2\nB,3,4\n", "--quantity"),
        ("101,6\n102,3\n", "could be a header or a demand"),
        ("Typ,2025\nA,6\nB,3\n", "could be a header or a demand"),
        ("position,run,model,demand\n1,1,A,2\n2,1,A,2\n", "is a plan.*--count-rows"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        demand_in(saved(text), [])


def test_a_first_row_without_a_header_counts_though_its_model_is_a_number(saved):
    assert demand_in(saved("101,6\n102,3\nB,2\n"), []) == {"101": 6, "102": 3, "B": 2}


def test_a_model_may_be_called_total(saved):
    notes = []
    assert demand_in(saved("model,demand\nA,6\nTotal,3\n"), notes) == {"A": 6, "Total": 3}
    assert "'Total' as a model" in " ".join(notes)


def test_instances_build_from_rows_and_arrays():
    expected = instance_of([6, 3], 2, 1)
    for rows in (
        [{"model": "A", "demand": 6}, {"model": "B", "demand": 3}],
        [("A", 6), ("B", 3)],
        {"A": 6, "B": 3},
        {"product": ["A", "B"], "quantity": np.array([6, 3])},
        np.array([("A", 6), ("B", 3)], dtype=[("model", "U1"), ("demand", int)]),
    ):
        assert MixedModel.from_rows(rows, setup_weight=2) == expected


def test_instances_build_from_pandas():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"trim": ["A", "B", "A"], "may": [4, 3, 2], "june": [0, 0, 0]})
    expected = instance_of([6, 3], 0, 1)
    assert MixedModel.from_rows(frame, model="trim", quantity="may") == expected
    assert MixedModel.from_rows(frame.groupby("trim")["may"].sum()) == expected


def test_pairs_of_numbers_are_never_taken_for_a_header():
    assert MixedModel.from_rows([(101, 6), (102, 3)]).demand == {"101": 6, "102": 3}


@pytest.mark.parametrize(
    "text",
    [
        "A\nA\nB\nA\n",
        "A,A,B,A\n",
        "A×2 B A\n",
        "Sequence\na\nA\nb\nA\n",
        "position,model\n-,\n1,A\n2,A\n3,B\n4,A\n",
        "model,units\nA,2\nB,1\nA,1\n",
        "position,model,quantity\n3,B,1\n1,A,3\n2,A,3\n4,A,3\n",
    ],
)
def test_sequences_made_elsewhere(saved, text):
    assert read_solution(instance_of([3, 1]), saved(text), TableReader()).sequence == tuple("AABA")


@pytest.mark.parametrize(
    ("text", "message"),
    [("position,model\n1,A\n1,B\n", "repeats the position"), ("A×999999999\n", "far more than")],
)
def test_bad_sequences_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_solution(instance_of([3, 1]), saved(text), TableReader())


def test_fuzzed_tables_give_whole_answers_or_input_errors(saved):
    rng, read = random.Random(1), 0
    cells = 'model,demand,position,A,B,A×2,,3,0,-1,2.5,1e30,",#N/A, '.split(",")  # noqa: SIM905
    for _ in range(400):
        width = rng.randint(1, 3)
        path = saved("\n".join(",".join(rng.choices(cells, k=width)) for _ in range(rng.randint(1, 4))))
        with contextlib.suppress(InputError):
            assert all(read_solution(instance_of([3, 1]), path, TableReader()).sequence)
        with contextlib.suppress(InputError):
            assert min(demand_in(path, [], count_rows=rng.random() < 0.2).values()) >= 0
            read += 1
    assert read > 20


def test_the_list_that_gave_the_demand_can_be_measured(cli, tmp_path):
    (tmp_path / "cars.csv").write_text("vin,paint,roof\n11,1,1\n12,1,1\n13,2,1\n14,2,1\n")
    cli("level", "cars.csv", "--model", "paint", "--count-rows", "--save-instance", "cars.json")
    ran = cli("gap", "cars.json", "cars.csv", "--json")
    assert ran.json["solution"]["sequence"] == ["1", "1", "2", "2"]
