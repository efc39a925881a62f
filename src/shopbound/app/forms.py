"""What the page asks for each command, in a planner's words."""

from collections.abc import Callable, Sequence
from functools import partial

from shopbound.app import suggestions
from shopbound.app.fields import Field, Form
from shopbound.app.uploads import written
from shopbound.data.examples import FOLDER
from shopbound.tables.flow_shop.roles import FIGURES, IGNORE, KEYS, spoken
from shopbound.views.flow_shop import template as plant_template
from shopbound.views.outputs import write_template
from shopbound.views.presentation import Sheet
from shopbound.views.scheduling import template as week_template

_more = partial(Field, place="more")
_if_set = partial(Field, kind="text", place="if set", blank="")  # only a settings file brings these

_ORDERS = Field("orders", "Orders", "table")
_PRODUCTS = _more("products", "Products", "table", "Its columns serve as the orders’.")
_ID = Field("id", "Order id", "column", blank="row numbers")
_WEIGHT_HINT = "A plain number, such as minutes. It multiplies a table."
_CHANGEOVERS = (
    Field("by", "Columns that need a changeover", "columns"),
    Field("changeovers", "Changeover table for {}", "table", each="stage"),
    Field("weight", "Each change of {} takes", "number", _WEIGHT_HINT, "1", each="stage"),
    _more("missing", "A change that its table lacks", "text", "A figure, or forbid.", "is refused"),
    _more("cost-column", "Column of changeover times", "text", blank="found by its heading"),
    _more("combine", "Changes at the same time", "choice", blank="add up", choices={"max": "overlap"}),
)
_DATES = _more(
    "dates",
    "Order of dates",
    "choice",
    blank="as they show",
    choices={"dmy": "day first", "mdy": "month first"},
)
_MARKS = {"point": "point: 1.5", "comma": "comma: 1,5"}
_LIMITS = {"5": "5 seconds", "30": "30 seconds", "60": "1 minute", "300": "5 minutes", "1800": "30 minutes"}
_SHARED = {
    "Reading and solving": (
        _more("decimal", "Decimal mark", "choice", blank="as the figures show", choices=_MARKS),
        _more("encoding", "Encoding of text files", "text", "Such as cp1250.", "guessed"),
        Field("time-limit", "Time limit", "choice", blank="10 seconds", choices=_LIMITS, place="solve"),
        *(_if_set(key, key.capitalize()) for key in ("sheet", "gap", "iterations", "seed", "threads")),
    )
}
_PRICES = {
    "changeover": "changeover time",
    "tardiness": "time late",
    "late": "each late order",
    "makespan": "time until all is done",
}


def _template(name: str, sheets: Sequence[Sheet]) -> tuple[str, Callable[[], bytes]]:
    return name, lambda: written(name, lambda path: write_template(path, sheets))


def _bundled(name: str) -> tuple[str, Callable[[], bytes]]:
    return name, (FOLDER / name).read_bytes


_SCHEDULE = Form(
    command="schedule",
    question="Which line runs which order, and when?",
    needs="A row for each order, with its run time or quantity. Due dates, lines, rates and changeover "
    "times may come too.",
    groups={
        "Tables": (
            _ORDERS,
            Field("lines", "Lines", "lines", blank="one, or as the rates say"),
            Field("rates", "Rates", "table"),
            _PRODUCTS,
        ),
        "The orders’ columns": (
            _ID,
            Field("due", "Due date", "column"),
            Field("duration", "Run time", "column"),
            Field("quantity", "Quantity", "column"),
            _more("line", "Lines allowed", "column"),
            _more("deadline", "Hard deadline", "column"),
            _more("release", "Earliest start", "column"),
            _more("penalty", "Weight of lateness", "column"),
            _more("keep", "Keep in place", "column"),
        ),
        "Changeovers": _CHANGEOVERS,
        "Time": (
            Field("begin", "The plan begins", "text", "As in 2027-03-01 06:00.", "now"),
            Field("shifts", "Shifts", "hours", "As in Mon-Fri 06:00-22:00.", "always open"),
            _more("closed", "Closed", "hours", "As in 2027-12-24 to 2027-12-26.", "never"),
            _more(
                "unit",
                "Unit of time",
                "choice",
                blank="minutes",
                choices={it: it for it in ("hours", "seconds", "days")},
            ),
            _DATES,
        ),
        "Prices": (_more("cost", "Price of {}", "number", blank="0", each=_PRICES),),
    }
    | _SHARED,
    suggest=suggestions.for_schedule,
    example=_template("week.xlsx", week_template.SHEETS),
)
_SEQUENCE = Form(
    command="sequence",
    question="Which order of work needs the least changeover?",
    needs="A row for each order, with a column for each thing that takes time to change, such as its "
    "colour. Tables of changeover times may come too.",
    groups={
        "Tables and columns": (_ORDERS, _ID, _PRODUCTS, _more("after", "Must follow", "column")),
        "Changeovers": _CHANGEOVERS,
        "Rules": (
            _more("start", "The line’s present {}", "text", blank="any", each="stage"),
            _more(
                "objective", "Count", "choice", blank="all changeover", choices={"max": "the busiest stage"}
            ),
            _more("split", "Like orders may run apart", "switch"),
            _more("cyclic", "The sequence repeats", "switch"),
        ),
    }
    | _SHARED,
    suggest=suggestions.for_sequence,
    example=_bundled("kitchen-monday.xlsx"),
    example_flags={"weight": ["Shape=6"]},
)
_LEVEL = Form(
    command="level",
    question="How are the models spread most evenly?",
    needs="A row for each model, with its demand.",
    groups={
        "Table and columns": (
            Field("file", "Demand table", "table"),
            Field("model", "Model", "column", blank="found by its heading", role="the model"),
            Field("quantity", "Demand", "column", blank="found by its heading", role="the demand"),
            Field("count-rows", "Each row is one unit", "switch"),
            _if_set("demand", "Typed demand"),
        ),
        "Prices": (
            Field("setup-weight", "Price of a set-up", "number", "More gives longer runs.", "0"),
            Field("variation-weight", "Price of unevenness", "number", "More gives a finer mix.", "1"),
        ),
    }
    | _SHARED,
    suggest=partial(suggestions.for_one_table, "file"),
    example=_bundled("demand.csv"),
    example_flags={"setup-weight": ["5"]},
)
_MODULES = Form(
    command="modules",
    question="Which modules in stock make assembly quickest?",
    needs="A sales history: a row for each order, with a yes or no for each component, or a list of them.",
    groups={
        "Table and columns": (
            Field("sales", "Sales history", "table"),
            Field("quantity", "Units sold", "column", blank="one a row", role="the quantity sold"),
            Field("components", "Components", "columns", role="a component"),
            _more("list", "List of components", "column", role="the components"),
            _more("product", "Product, in a bill of materials", "column", role="the product"),
        ),
        "Rules": (
            Field("stock-size", "Modules to stock", "number", "How many kinds.", "", is_required=True),
            _more(
                "assembly",
                "A product takes",
                "choice",
                blank="the fewest",
                choices={"greedy": "the largest first"},
            ),
        ),
    }
    | _SHARED,
    suggest=partial(suggestions.for_one_table, "sales"),
    example=_bundled("sales.csv"),
    example_flags={"stock-size": ["12"]},
)
_PLAN = Form(
    command="plan",
    question="What is made, bought and held in each period?",
    needs="The demand for each product in each period, with costs and the machines’ capacities.",
    groups={
        "Tables": (Field("plant", "Plant", "plant"),),
        "What the columns hold": (
            Field(
                "column",
                "{}",
                "choice",
                blank="as the reader finds",
                choices={role: spoken(role) for role in (*KEYS, *FIGURES)} | {IGNORE: "not used"},
                each="heading",
            ),
        ),
        "Rules": (
            _more(
                "machines",
                "A product needs",
                "choice",
                blank="as the workshops say",
                choices={"parallel": "any one machine", "series": "each machine in turn"},
            ),
            _more(
                "bucket",
                "Group dates by",
                "choice",
                blank="as they show",
                choices={it: it for it in ("day", "workday", "week", "month")},
            ),
            _DATES,
        ),
    }
    | _SHARED,
    suggest=suggestions.for_plan,
    example=_template("plant.xlsx", plant_template.SHEETS),
)

FORMS = {form.command: form for form in (_SCHEDULE, _SEQUENCE, _LEVEL, _MODULES, _PLAN)}
