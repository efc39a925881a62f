"""One small plant, as different planners would lay it out."""

import pytest
from table_files import text_file

from shopbound import FlowShop, InputError

ONE = "period,demand,production cost,capacity,holding cost / 1,4,2,9,1 / 2,6,3,9,1"
LINES = {
    "demand": "product,Jan,Feb / A,4,6 / B,2,0",
    "machines": "machine,workshop,capacity (min) / L1,Fill,120 / L2,Fill,60",
    "operations": "product,machine,time (min) / A,L1,3 / A,L2,6 / B,L2,2",
    "products": "product,holding cost,safety stock,lost sale cost / A,1,2,50 / B,1,0,",
}


@pytest.fixture
def read(tmp_path_factory):
    def read(hints=None, **tables):
        folder = tmp_path_factory.mktemp("plant")
        for name, lines in tables.items():
            if lines:
                text_file(folder / f"{name}.csv", lines)
        return FlowShop.from_tables(folder, **hints or {}).replace(name=None, period_names=None)

    return read


def test_one_table_is_one_product_on_one_machine(read):
    plant = read(data=ONE)
    (product,), (machine,) = plant.products, plant.workshops[0].machines
    assert (product.demand, product.holding_cost, machine.capacity) == ((4, 6), 1, 9)
    assert machine.operations["Product"].to_dict() == {
        "time": 1,
        "cost": [2, 3],
        "setup_time": 0,
        "setup_cost": 0,
    }


@pytest.mark.parametrize(
    "tables",
    [
        {"data": "Month,Jan,Feb / Demand,4,6 / Unit cost,2,3 / Capacity,9,9 / Holding cost,1,1"},
        {"data": ",1,2 / Forecast,4,6 / Production cost ($),2,3 /  / Capacity,9 / Inventory cost,1"},
        {"data": "Holding cost,1 / Max production,9 /  / Week,Demand,Unit cost / 1,4,2 / 2,6,3"},
        {"data": "t,demand_units,UnitCost,capacity,carrying cost / 1,4,$2,9,1 / 2,6,$3,, / Total,10,,,"},
        {
            "data": "week,demand,cost,,parameter,value / 1,4,2,,capacity,9 "
            "/ 2,6,3,,holding cost,1 / ,,,,author,Jo"
        },
        {
            "forecast": "month,qty,unit cost / Feb,6,3 / Jan,4,2",
            "inputs": "Name,Value / capacity,9 / holding cost,1",
        },
        {
            "sales": "Jan,Feb / 4,6",
            "costs": "month,production cost / Jan,2 / Feb,3",
            "other": "capacity,holding cost / 9,1",
        },
        {"data": "year,month,demand,cost,capacity,holding / 2027,1,6,3,9,1 / 2026,12,4,2,9,1"},
    ],
)
def test_one_product_in_other_layouts(read, tables):
    assert read(**tables) == read(data=ONE)


@pytest.mark.parametrize(
    "changed",
    [
        {"demand": "month,A,B,Total / Jan,4,2,6 / Feb,6,0,6"},
        {"demand": "SKU,Pack,Q1,Jan,Feb / A,12,10,4,6 / B,6,2,2, / All products,,12,6,6"},
        {
            "demand": None,
            "orders": "order no,item,due date,qty / 7,A,2027-03-02,6 / 8,B,2027-03-01,2 / 9,A,2027-03-01,4",
        },
        {"machines": None, "resources": "line,hours / L1,2 / L2,1"},
        {"machines": "machine,workshop,Jan,Feb / L1,Fill,2:00,2:00 / L2,Fill,1 h,60 min"},
        {"operations": None, "rates": "units/h,L1,L2 / A,20,10 / B,-,30"},
        {"operations": "Minutes per unit / machine,A,B / L1,3, / L2,6,2"},
        {"operations": "product,line,speed (pcs/min) / A,L1,0.333333333333333333 / A,L2,10 pcs/h / B,L2,0.5"},
        {"operations": "product,machine,time (min per 100) / A,L1,300 / A,L2,600 / B,L2,200"},
        {
            "products": None,
            "stock": "item,min. stock,shortage penalty / A,2,50 / B,0,",
            "settings": "holding cost,1",
        },
    ],
)
def test_several_lines_in_other_layouts(read, changed):
    found, clean = read(**LINES | changed), read(**LINES)
    assert (found.products, found.workshops[0].machines) == (clean.products, clean.workshops[0].machines)
    assert (clean.products[0].min_stock, clean.products[0].shortage_cost) == (2, 50)


def test_shares_and_weights_are_converted(read):
    tables = {
        "data": "month,demand (t),cost (EUR/kg),holding cost (% per "
        "year),initial stock (kg) / Jan,4,2,12,500 / Feb,6,2,12,"
    }
    plant = read(**tables)
    assert (plant.products[0].holding_cost, plant.products[0].initial_stock) == (20, 0.5)
    assert plant.workshops[0].machines[0].operations["Product"].cost == 2000


def test_due_dates_can_be_grouped(read):
    orders = (
        "order,product,due,qty,holding cost / 1,A,2027-01-05,4,1 / 2,A,2027-01-08,1,1 / 3,A,2027-01-19,6,1"
    )
    assert read({"bucket": "week"}, orders=orders).products[0].demand == (5, 0, 6)
    assert read({"bucket": "workday"}, orders=orders).periods == 11


def test_a_flag_names_what_is_unclear(read, caplog):
    odd = ONE.replace("holding cost", "Zins")
    assert read(data=odd).products[0].holding_cost == 0
    assert '--column "ROLE=Zins"' in caplog.text
    assert read({"columns": {"zins": "holding cost"}}, data=odd) == read(data=ONE)
    unplaced = LINES | {
        "machines": "machine,capacity / saw,9 / press,9",
        "operations": "product,machine,time / A,saw,1 / A,press,2",
    }
    with pytest.raises(InputError, match="--machines parallel"):
        read(**unplaced)
    assert len(read({"machines": "series"}, **unplaced).workshops) == 2
    with pytest.raises(InputError, match='--column "rate=operations"'):
        read(**LINES | {"operations": "product,L1,L2 / A,20,10 / B,,30"})
