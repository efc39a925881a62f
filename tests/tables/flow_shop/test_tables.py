import contextlib
import random

import pytest

import shopbound
from shopbound import FlowShop
from shopbound.tables import TableReader
from shopbound.tables.flow_shop.instance import read_plant
from shopbound.tables.flow_shop.roles import Hints
from shopbound.views.flow_shop.template import SHEETS
from shopbound.views.presentation import Sheet
from shopbound.views.workbooks import write_workbook

TABLES = {
    "demand": "product,1,2\nA,4,6\nB,0,1.5",
    "products": "product,holding cost,outside cost\nA,2,\nB,1,9",
    "machines": "machine,workshop,capacity\nsaw,Cut,100",
    "operations": "product,machine,time,cost\nA,saw,2,5",
}


@pytest.fixture
def read(tmp_path):
    def read(encoding="utf-8", **changed):
        read.notes = []
        for name, text in (TABLES | changed).items():
            (tmp_path / f"{name}.csv").write_text(text, encoding)
        return read_plant(FlowShop, tmp_path, TableReader(note=read.notes.append), Hints())

    return read


def test_the_tables_become_the_json_form(read):
    instance = read()
    products = [
        {"name": "A", "demand": [4, 6], "holding_cost": 2},
        {"name": "B", "demand": [0, 1.5], "holding_cost": 1, "outside_cost": 9},
    ]
    saw = {"name": "saw", "capacity": 100, "operations": {"A": {"time": 2, "cost": 5}}}
    workshops = [{"name": "Cut", "machines": [saw]}]
    assert instance == FlowShop(name=instance.name, periods=2, products=products, workshops=workshops)
    assert {note.kind for note in read.notes} == {"Read"}


@pytest.mark.parametrize(
    "changed",
    [
        {"demand": "Plan for May\n\n;Item ;1;2;Total\n;a;4;6;10\n; B;-;1,5;1,5\n;Total;4;7,5;11,5"},
        {"demand": ",1,2,Notes\nA,4,6,\nB,0,1.5,"},
        {"demand": "SKU,description,2,1,Total 2026\nA,oak,6,4,10\nB,ash,1.5,0,1.5"},
        {"demand": "qty,week,product\n6,2,A\n1,1,A\n3,1,A\n1.5,2,B"},
        {"operations": "set-up cost,cost,time,machine,product\n0,5,2,saw,A"},
        {"machines": "Machine\tStage\t1\t2\nsaw\tCut\t100\t100"},
        {"operations": "Unit cost,Machine,Workshop,Time (min),Product\n5,SAW,cut,2,a", "encoding": "utf-16"},
    ],
)
def test_other_layouts_give_the_same_plant(read, changed):
    assert read() == read(**changed)


@pytest.mark.parametrize(
    "machines",
    [
        "machine,workshop,period,capacity\nsaw,Cut,,100\nsaw,,2,40",
        "machine,workshop,period,capacity\nsaw,Cut,2,40\nsaw,Cut,1,100",
        "machine,workshop,capacity,2\nsaw,Cut,100,40",
    ],
)
def test_a_figure_may_change_by_period(read, machines):
    assert read(machines=machines).workshops[0].machines[0].capacity == (100, 40)


@pytest.mark.parametrize("as_rows", [False, True])
@pytest.mark.parametrize(
    ("given", "order"),
    [
        ("W10 W11 W8 W9", "W8 W9 W10 W11"),
        ("W51 W52 W1 W2", "W51 W52 W1 W2"),
        ("W1 W2 W51 W52", "W51 W52 W1 W2"),
        ("Dec Feb Jan Nov", "Nov Dec Jan Feb"),
        ("Mär Apr Mai", "Mär Apr Mai"),
        ("2027-01-04 2026-12-28", "2026-12-28 2027-01-04"),
        ("202701 202612", "202612 202701"),
        ("spring summer autumn", "spring summer autumn"),
    ],
)
def test_periods_come_in_their_order(read, as_rows, given, order):
    names = given.split()
    columns = f"product,{','.join(names)}\nA," + ",".join(map(str, range(len(names))))
    rows = "product,period,demand\n" + "\n".join(f"A,{name},{k}" for k, name in enumerate(names))
    instance = read(demand=rows if as_rows else columns)
    assert list(instance.period_names) == order.split()
    assert list(instance.products[0].demand) == [names.index(name) for name in order.split()]
    assert given == order or any("in that order" in note for note in read.notes)


@pytest.mark.parametrize(
    ("table", "text", "said"),
    [
        ("demand", "product,1,2\nA,4,6\nC,1,1", "row 3, column A ('product'): there is no product 'C'"),
        ("demand", "product,1,2\nA,4,-6", "row 2, column C ('2'): '-6' is negative"),
        ("demand", "product,1,2\nA,4", "row 2, column C ('2'): is empty"),
        ("demand", "product,1,2\nA,4,6,8", "row 2"),
        ("demand", "product,1,2\nA,4,six", "row 2, column C ('2'): 'six' is not a number"),
        ("demand", "product,1,1\nA,4,6", "column C ('1'): names a period a second time"),
        ("demand", "product,Jan,Fbe,Mar\nA,4,6,20", "column C ('Fbe'): stands among the periods"),
        ("demand", "product,slot,quantity\nA,1,4\nA,2,6", "in which period each amount is due"),
        ("demand", "product,due,qty\nA,1/2/2027,4\nA,5/3/2027,6", "--dates"),
        ("products", "product,holding cots\nA,2\nB,1", "Did you mean 'holding cost'?"),
        ("products", "product,holding cost\nA,2\nB,1\na,3", "row 4: gives other figures for what row 2"),
        ("machines", "machine,workshop,period,capacity\nsaw,Cut,1,9", "no capacity for the periods '2'"),
        ("machines", "machine,workshop,1\nsaw,Cut,9", "no capacity for the periods '2'"),
        ("machines", "machine,workshop,capacity\nsaw,Cut,9\nsaw,Join,9", "'saw' is already in 'Cut'"),
        ("machines", "machine,workshop,Leistung\nsaw,Cut,9", '--column "capacity=NAME"'),
        ("operations", "product,machine,time\nA,axe,2", "row 2, column B ('machine'): there is no machine"),
        ("operations", "product,machine,time,cost\nA,saw,,1", "row 2, column C ('time'): is empty"),
        ("operations", "product,machine,workshop,time\nA,saw,Join,2", "'saw' is already in 'Cut'"),
        ("operations", "product,machine,time (min per batch)\nA,saw,2", "counts by batch"),
        ("operations", "product,machine,time,cost (per hour)\nA,saw,2,60", "is a rate"),
        ("settings", "setting,value\nstorag,5", "Did you mean 'storage'?"),
    ],
)
def test_a_fault_is_refused_by_its_place(read, table, text, said):
    with pytest.raises(shopbound.InputError) as refusal:
        read(**{table: text})
    assert f"{table}.csv" in str(refusal.value)
    assert said in str(refusal.value)


def test_a_workbook_is_refused_by_sheet_row_and_column(tmp_path):
    demand = Sheet("Demand", SHEETS[0].columns, [["Chair", 1, 2, -3, 4]])
    write_workbook(tmp_path / "plant.xlsx", [demand, *SHEETS[1:]])
    with pytest.raises(shopbound.InputError, match="sheet 'Demand', row 2, column D"):
        FlowShop.from_tables(tmp_path / "plant.xlsx")
    write_workbook(tmp_path / "plant.xlsx", SHEETS[:3])
    with pytest.raises(shopbound.InputError, match="says nothing of what they make"):
        FlowShop.from_tables(tmp_path / "plant.xlsx")


def test_only_input_errors_come_out():
    rng = random.Random(0)
    junk = [
        None,
        "",
        "-",
        -1,
        0,
        1e300,
        "x",
        "Week 2",
        "period",
        "Chair",
        "Bench",
        "1,234",
        "²",
        "Total",
        "\0",
    ]
    junk += ["quantity", "stock", "capacity", "Jan", "2026-01", "9" * 5000, True]
    for _ in range(500):
        tables = {it.title.lower(): [list(row) for row in (it.columns, *it.rows)] for it in SHEETS[:4]}
        for _ in range(rng.randint(1, 3)):
            rows = rng.choice(list(tables.values()))
            row = rng.choice([rows[0], rng.choice(rows)])
            k = rng.randrange(len(row))
            row[k : k + rng.choice([0, 1, 1, 1])] = [rng.choice(junk)]
        with contextlib.suppress(shopbound.InputError):
            assert FlowShop.from_rows(**tables).products
