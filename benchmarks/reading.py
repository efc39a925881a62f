"""What reading a long order list costs, against the libraries that only load its cells."""

import csv
import datetime
import random
import resource
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from processes import SHOPBOUND, measure
from publishing import command_line, markdown_table, publish

ORDERS = 200_000
COLUMNS = ["order", "customer", "shape", "color", "quantity", "width", "due date", "remark"]
PEERS = {
    "Calamine, cells only": "import sys, python_calamine as c; "
    "c.load_workbook(sys.argv[1]).get_sheet_by_index(0).to_python()",
    "openpyxl, cells only": "import sys, openpyxl as o; "
    "list(o.load_workbook(sys.argv[1], read_only=True).active.values)",
}


def write_orders(workbook: Path, text: Path) -> None:
    rng = random.Random(0)
    rows = [
        [
            f"SO-{k:07}",
            f"Customer {rng.randrange(5_000)}",
            f"shape {rng.randrange(12)}",
            f"RAL {9000 + rng.randrange(40)}",
            rng.randint(1, 500),
            round(rng.uniform(200, 1200), 1),
            datetime.date(2027, 1, 4) + datetime.timedelta(rng.randrange(90)),
            rng.choice(["", "", "rush", "call before delivery"]),
        ]
        for k in range(ORDERS)
    ]
    with xlsxwriter.Workbook(workbook, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet("Orders")
        for number, row in enumerate([COLUMNS, *rows]):
            sheet.write_row(number, 0, row)
    with text.open("w", newline="") as file:
        csv.writer(file).writerows([COLUMNS, *rows])


def cost(words: list[object]) -> tuple[float, float]:
    """Processor seconds, with those of its child processes; and the largest process's peak megabytes."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before, ended = used(), measure(words)
    if ended.status:
        raise SystemExit(f"{words} ended with status {ended.status}")
    return used() - before, ended.megabytes


def table() -> str:
    with tempfile.TemporaryDirectory() as folder:
        write_orders(workbook := Path(folder, "orders.xlsx"), text := Path(folder, "orders.csv"))
        flags = ["--id", "order", "--by", "shape,color", "--check"]
        costs = {
            f"`sequence --check`, {it.suffix[1:]}": cost([*SHOPBOUND, "sequence", it, *flags])
            for it in (workbook, text)
        }
        costs |= {name: cost([sys.executable, "-c", program, workbook]) for name, program in PEERS.items()}
    unit = costs[next(iter(PEERS))][0]
    rows = [
        [name, f"{seconds:.1f}", f"{seconds / unit:.1f}", f"{peak:.0f}"]
        for name, (seconds, peak) in costs.items()
    ]
    return markdown_table(["Reader", "Processor time, s", "÷ Calamine", "Peak memory, MB"], rows)


if __name__ == "__main__":
    publish("benchmarks.md", "reading", table(), command_line(__doc__).parse_args().write)
