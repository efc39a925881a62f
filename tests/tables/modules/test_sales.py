import contextlib
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shopbound import InputError, Modules
from shopbound.data.modules.notation import assembly_text, parse_assembly
from shopbound.tables import TableReader
from shopbound.tables.modules.columns import SalesColumns
from shopbound.tables.modules.instance import read_sales

SOLD = {("roof", "tow bar"): 3, ("roof",): 1}


def demand_of(products):
    return {tuple(sorted(product.components)): product.demand for product in products}


@pytest.fixture
def read(tmp_path):
    def read(text, notes=None, **named):
        path, columns = tmp_path / "sales.csv", SalesColumns(**named)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        reader = TableReader(note=([] if notes is None else notes).append)
        return demand_of(read_sales(reader.table(path, columns.expected), columns).products)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "order,roof,tow bar\n11,1,1\n12,1,1\n13,1,0\n14,1,1\n",
        "roof,tow bar,Qty\nYes,yes,3\nYES,no,1\n",
        "Sales in May\n\nroof;tow bar;Units sold;\nx;x;2,5;\nx;;1;\nx;X;0,5;\n",
        "roof\ttow bar\tQuantity (pcs)\r\nTRUE\tTRUE\t3\r\nTRUE\tFALSE\t1\r\nFALSE\tFALSE\t9\r\n",
        "model,roof,tow bar,demand\nA,1.0,1.0,3\nB,1.0,0.0,1\nTotal,,,4\n",
        "Sales,May,2024\nroof,tow bar,quantity\n1,1,3\n1,0,1\n",
        'options,demand\n"roof, tow bar",3\nroof,1\nnone,7\n',
        "options,demand\nroof;tow bar,2\nTOW  BAR | Roof,1\nroof;,1\n",
        'options,demand\n"roof, tow bar",3\nroof,1\nN/A,7\nNULL,2\n',
        "roof;tow bar;Order Qty\nJ;J;3\nJ;N;1\n",
        "roof,tow bar,qty_ordered\n☑,●,3\n☑,☐,1\n",
        "options,demand\nroof + tow bar,3\nroof,1\n",
        'options,demand\n"roof\ntow bar",3\nroof,1\n',
        "product,component,qty,sold\nA,roof,1,3\nB,roof,1,1\nA,tow bar,2,3\n",
        "Parent,Part,demand\nA,roof,3\n,tow bar,\nB,Roof,1\n",
        "order,options\n1,roof\n1,tow bar\n2,roof\n3,roof\n3,tow bar\n4,tow bar\n4,roof\n",
        "options;demand\n['roof', 'tow bar'];3\n['roof'];1\n[];2\n",
        "options;demand\n{'roof', 'tow bar'};3\n{'roof'};1\n",
        "options;demand\n('roof', 'tow bar');3\n('roof',);1\n",
    ],
)
def test_the_same_sales_however_they_were_saved(read, text):
    assert read(text) == SOLD


def test_named_columns_and_wildcards_choose_the_components(read):
    flags = "paid,roof,tow bar,Menge\n1,1,1,3\n0,1,0,1\n"
    assert read(flags, components=["ROOF", "tow*"], quantity="menge") == SOLD
    lists = "extras,qty\nroof;tow bar;radio,3\nroof,1\nradio,5\n"
    assert read(lists, components=["roof", "t*"], list_column="extras") == SOLD
    assert read(lists.replace("extras", "options"), components=["roof", "t*"]) == SOLD


def test_what_was_guessed_or_left_out_is_said(read):
    notes = []
    read("order,roof,tow bar\n11,1,1\n12,0,0\n", notes)
    for said in ("as one order", "'roof', 'tow bar' as a component. Not used: 'order'", "(row 3)"):
        assert said in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("a,b\n1,0\n1,1\n0,1\n1,2\n", r"row 5, column B \('b'\): '2' is neither yes nor no"),
        ("a,b\nx,x\nx,x\n,xx\nx,\n", r"row 4, column B \('b'\): 'xx' is neither yes nor no"),
        ("a,b,qty\n1,0,-2\n", "row 2.*negative"),
        ("a,b,qty\n1,0,\n1,1,2\n", "row 2.*empty"),
        ("a,b,qty,demand\n1,0,2,3\n", "--quantity"),
        ("a,a\n1,0\n", "both called 'a'"),
        ("a,b\n0,0\n", "no row has a component"),
        ("1,0\n1,1\n0,1\n", "row 1.*header"),
        ("name,price\nvan,20\n", "--components.*--list"),
        ("1,0,1\n1,1,0\n0,1,1\n", "header"),
        ("options,qty\na;b;A,1\n", "row 2.*'a' twice"),
        ("options\n" + "\n".join(f"c{k}" for k in range(64)), "64 components, and the most is 63"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(read, text, named):
    with pytest.raises(InputError, match=named):
        read(text)


def test_instances_build_from_rows_and_matrices():
    rows = [{"options": ["roof", "tow bar"], "sold": 3}, {"options": ["roof"], "sold": 1}]
    assert demand_of(Modules.from_rows(rows, stock_size=2).products) == SOLD
    matrix, names = np.array([[True, True], [True, False]]), ["roof", "tow bar"]
    assert demand_of(Modules.from_matrix(matrix, names, stock_size=2, demand=[3, 1]).products) == SOLD
    assert demand_of(Modules.from_matrix(matrix[[0, 0, 1, 0]], names, stock_size=2).products) == SOLD
    with pytest.raises(InputError, match="rows of 1 value"):
        Modules.from_matrix(matrix, ["roof"], stock_size=2)


@settings(max_examples=100)
@given(st.lists(st.lists(st.text("ab ,;+[]\"'\\\n=é", min_size=1), min_size=1), min_size=1))
def test_any_names_survive_the_bracket_notation(modules):
    assert parse_assembly(assembly_text(modules)) == modules


def test_damaged_tables_raise_only_input_errors(read):
    rng, read_well = random.Random(0), 0
    samples = [b"id,a,b,qty\n1,yes,0,2\n2,no,1,3.5\n3,1,1,1\n", b'options,qty\n"[a, ""b""] + [c]",2\na;b,1\n']
    scraps = [*(bytes([byte]) for byte in b"\n\r,;|\"'[]{}+\\\0\xff 01-*"), b"1e999", b"\\ud800", b"nan", b""]
    for _ in range(600):
        text = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 5)):
            place = rng.randrange(len(text))
            text[place : place + rng.randint(0, 3)] = rng.choice(scraps)
        with contextlib.suppress(InputError):
            read_well += bool(read(bytes(text)))
    assert read_well > 50


@pytest.mark.parametrize("name", ["rack (rear, steel)", "rack [a; b]", '"rack, black"', '17" rack'])
def test_a_separator_in_brackets_or_quotes_is_part_of_a_name(name):
    rows = [{"options": f"{name}, bell", "sold": 2}, {"options": name, "sold": 1}]
    bare = name.strip('"')
    assert demand_of(Modules.from_rows(rows, stock_size=2).products) == {
        tuple(sorted(("bell", bare))): 2,
        (bare,): 1,
    }


def test_a_product_with_two_demands_is_refused(read):
    with pytest.raises(InputError, match=r"row 3.*the quantities '3', '4'"):
        read("product,component,sold\nA,roof,3\nA,radio,4\n")


def test_nearly_all_of_the_demand_is_not_shown_as_all(cli, tmp_path):
    (tmp_path / "sales.csv").write_text("a,b,qty\n1,0,50000\n0,1,50000\n1,1,1\n")
    assert "straight from stock: 99.9%" in cli("modules", "sales.csv", "--stock-size", 2).out
    assert "straight from stock: 100%" in cli("modules", "sales.csv", "--stock-size", 3).out
