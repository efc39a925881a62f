"""A small plant in tables, for a planner to overwrite with their own."""

from shopbound.views.presentation import Sheet

SHEETS = [
    Sheet(
        "Demand",
        ["product", "Week 1", "Week 2", "Week 3", "Week 4"],
        [["Chair", 60, 80, 140, 90], ["Table", 20, 25, 45, 30], ["Shelf", 40, 0, 70, 50]],
    ),
    Sheet(
        "Products",
        [
            "product",
            "initial stock",
            "holding cost",
            "outside cost",
            "max stock",
            "min stock",
            "shortage cost",
        ],
        [
            ["Chair", 15, 2, 70, 80, 0, None],
            ["Table", 5, 5, None, 30, 0, None],
            ["Shelf", 0, 1, 45, 60, 0, None],
        ],
    ),
    Sheet(
        "Machines",
        ["machine", "workshop", "period", "capacity (min)"],
        [
            ["Saw 1", "Cutting", None, 1200],
            ["Saw 2", "Cutting", None, 900],
            ["Bench", "Assembly", None, 2400],
            ["Bench", "Assembly", "Week 3", 1900],
        ],
    ),
    Sheet(
        "Operations",
        ["product", "machine", "time (min)", "cost", "set-up time (min)", "set-up cost"],
        [
            ["Chair", "Saw 1", 8, 12, 30, 60],
            ["Chair", "Saw 2", 10, 14, 20, 40],
            ["Chair", "Bench", 15, 20, 0, 0],
            ["Table", "Saw 1", 20, 35, 45, 90],
            ["Table", "Bench", 30, 40, 0, 0],
            ["Shelf", "Saw 1", 9, 18, 30, 60],
            ["Shelf", "Saw 2", 12, 20, 20, 40],
        ],
    ),
    Sheet("Settings", ["setting", "value"], [["storage", 120], ["whole units", "yes"]]),
]
