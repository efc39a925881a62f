"""A filled example of a week on three lines, for a planner to edit."""

from shopbound.core.wording import Cell
from shopbound.data.cells import DateText
from shopbound.views.presentation import Sheet

# Each is a product, its cases, and the day in March 2027 on which it is due.
_ORDERS = (
    ("KET-S", 5400, 1),
    ("MUS-S", 4200, 4),
    ("MAY-S", 3000, 1),
    ("BBQ-L", 3000, 3),
    ("MUS-L", 3900, 1),
    ("KET-L", 4200, 4),
    ("BBQ-S", 4200, 2),
    ("MAY-L", 2400, 2),
    ("KET-S", 6000, 3),
    ("MAY-S", 4800, 3),
    ("KET-L", 3600, 2),
    ("MAY-L", 3600, 4),
    ("MUS-S", 3600, 2),
    ("BBQ-S", 4800, 5),
    ("MAY-S", 2400, 5),
)
_SAUCES = {"KET": "ketchup", "BBQ": "barbecue", "MUS": "mustard", "MAY": "mayonnaise"}
_BOTTLES = {"S": "small", "L": "large"}


def _order(number: int, product: str, cases: int, day: int) -> list[Cell]:
    penalty = 3 if number % 5 == 0 else None
    return [f"A{number}", product, cases, DateText(f"2027-03-{day:02}"), None, None, penalty, None, None]


SHEETS = (
    Sheet(
        "Orders",
        ["order", "product", "quantity", "due", "deadline", "release", "penalty", "lines", "keep"],
        [_order(number, *order) for number, order in enumerate(_ORDERS, 101)],
    ),
    Sheet(
        "Products",
        ["product", "sauce", "bottle"],
        [[f"{a}-{b}", sauce, bottle] for a, sauce in _SAUCES.items() for b, bottle in _BOTTLES.items()],
    ),
    Sheet(
        "Lines",
        ["line", "available", "shifts", "sauce", "bottle"],
        [
            ["Filler 1", None, None, "ketchup", "small"],
            ["Filler 2", DateText("2027-03-01 10:00"), None, "mustard", "large"],
            ["Filler 3", None, "Mon-Fri 06:00-14:00", "mayonnaise", "small"],
        ],
    ),
    Sheet(
        "Rates",
        ["cases/h", "Filler 1", "Filler 2", "Filler 3"],
        [
            ["KET-S", 600, 400, None],
            ["KET-L", 400, 300, None],
            ["BBQ-S", 600, 400, None],
            ["BBQ-L", 400, 300, None],
            ["MUS-S", 500, 400, 300],
            ["MUS-L", None, 300, 200],
            ["MAY-S", None, 400, 400],
            ["MAY-L", None, 300, 300],
        ],
    ),
    Sheet(
        "Changeovers sauce",
        ["from/to (minutes)", "ketchup", "barbecue", "mustard", "mayonnaise"],
        [
            ["ketchup", 0, 20, 60, 75],
            ["barbecue", 45, 0, 75, 90],
            ["mustard", 90, 90, 0, 60],
            ["mayonnaise", 120, 120, 90, 0],
        ],
    ),
    Sheet("Changeovers bottle", ["from", "to", "minutes"], [["small", "large", 30], ["large", "small", 40]]),
    Sheet(
        "Closed",
        ["from", "to", "line", "reason"],
        [[DateText("2027-03-03 06:00"), DateText("2027-03-03 10:00"), "Filler 1", "service"]],
    ),
    Sheet(
        "Settings",
        ["setting", "value", "meaning"],
        [
            ["begin", DateText("2027-03-01 06:00"), "When the plan begins."],
            ["shifts", "Mon-Fri 06:00-22:00", "The open hours of lines that have none of their own."],
            ["by", "sauce, bottle", "The columns whose changes take time."],
            ["changeover cost", 1, "The price of a minute of changeover."],
            ["tardiness cost", 1, "The price of a minute by which an order is late, times its penalty."],
            ["late cost", 0, "The price of each late order, times its penalty."],
            ["makespan cost", 0, "The price of each minute until the last line is done."],
        ],
    ),
)
