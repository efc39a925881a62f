"""What is promised for ever. Add to these lists freely; never change or remove an entry."""

import inspect
import re
from operator import attrgetter

import pytest
from pydantic import BaseModel

import shopbound

FUNCTIONS = {
    "read": "path",
    "read_result": "path",
    "write": "value path * instance",
    "generate": "problem options",
    "solve": "instance method * time_limit gap iterations seed threads parameters guide lower_bound "
    "upper_bound warm_start solver guide_from guide_time progress",
    "bound": "instance method * time_limit threads parameters relaxed solver progress",
    "front": "instance * time_limit seed threads progress",
    "formulate": "instance name * parameters",
    "gap": "instance solution * time_limit seed threads progress",
    "compare": "instances methods * seeds time_limit baseline_time_limit iterations guide threads imports "
    "out jobs cluster retry_failed progress best_known target",
}
CONSTRUCTORS = {
    "Changeover.from_rows": "rows * by changeovers weights start id after split missing cyclic objective "
    "combine name cost_column products",
    "Scheduling.from_rows": "rows * by id duration quantity line due deadline release penalty keep products "
    "lines rates changeovers weights missing cost_column combine begin shifts closed unit dates costs name",
    "Changeover.from_matrix": "matrix levels * stage start missing cyclic name cost_column",
    "MixedModel.from_rows": "rows * model quantity setup_weight variation_weight name",
    "Modules.from_rows": "rows * stock_size components quantity list_column assembly name product",
    "Modules.from_matrix": "matrix components * stock_size demand assembly name",
    "FlowShop.from_rows": "* demand machines operations products storage whole_units name",
    "FlowShop.from_tables": "path * columns bucket dates machines",
}
RESULT = (
    "format problem method seed status objective bound gap bound_source stop_reason seconds solution "
    "explanation iterations parameters warnings trace sense guide fingerprint"
)
INSTANCE = "format problem name score violations"
RECORDS = {
    "Changeover": f"{INSTANCE} stages batches objective combine cyclic start precedence "
    "from_rows from_matrix cost_matrix",
    "Custom": f"{INSTANCE} space objective sense step model decode encode repair",
    "Stage": "name weight levels setup cost",
    "Scheduling": f"{INSTANCE} stages combine lines jobs costs unit begin from_rows",
    "Batch": "id levels orders",
    "MixedModel": f"{INSTANCE} demand setup_weight variation_weight from_rows",
    "Modules": f"{INSTANCE} stock_size assembly products from_rows from_matrix",
    "FlowShop": f"{INSTANCE} periods storage whole_units products workshops period_names "
    "from_rows from_tables",
    "Result": RESULT,
    "Check": f"{RESULT} violations best_known excess best",
    "Front": "format problem objectives complete stop_reason seconds explanation points",
}
OTHER_CLASSES = "Binary Integers Permutation Comparison HeuristicRun InputError InvalidSolution SolverWarning"

SOLVING = (
    "method param time-limit gap iterations guide guide-from guide-time lower-bound upper-bound seed "
    "threads warm-start "
    "output plot save-instance json"
)
TABLES = "sheet decimal encoding save-settings"
FLAGS = {
    "sequence": f"by changeovers weight id missing start after cyclic split objective combine "
    f"cost-column products check {TABLES} {SOLVING}",
    "schedule": "template id by duration quantity line due deadline release penalty keep products lines "
    "rates changeovers weight missing cost-column combine begin shifts closed unit dates cost "
    f"check {TABLES} {SOLVING}",
    "run": "",
    "level": f"demand setup-weight variation-weight model quantity count-rows check {TABLES} {SOLVING}",
    "modules": f"stock-size components quantity list assembly product check {TABLES} {SOLVING}",
    "plan": f"template column machines bucket dates check {TABLES} {SOLVING}",
    "solve": SOLVING,
    "bound": "method relaxed param time-limit threads json",
    "gap": f"time-limit seed threads save-best json {TABLES}",
    "front": "time-limit seed threads pick output plot json",
    "compare": "methods guide import seeds time-limit iterations threads baseline-time-limit jobs cluster "
    f"best-known target out retry-failed json {TABLES}",
    "export": "method output param",
    "methods": "json",
    "examples": "",
    "generate changeover": "family levels batches stages seed output",
    "generate scheduling": "lines jobs nights seed output",
    "generate mixed-model": "family models units setup-weight variation-weight seed output",
    "generate modules": "components products stock-size assembly seed output",
    "generate flow-shop": "products workshops machines periods setups seed output",
}


def public(names):
    return {name for name in names if not name.startswith("_")}


def test_the_exported_names():
    assert set(shopbound.__all__) == {*FUNCTIONS, *RECORDS, *OTHER_CLASSES.split()} == public(dir(shopbound))
    assert all(getattr(shopbound, name).__doc__ for name in shopbound.__all__)


@pytest.mark.parametrize(("name", "promised"), (FUNCTIONS | CONSTRUCTORS).items())
def test_each_function_s_arguments(name, promised):
    parameters = inspect.signature(attrgetter(name)(shopbound)).parameters.values()
    by_name = [it.name for it in parameters if it.kind == it.KEYWORD_ONLY]
    by_place = [it.name for it in parameters if it.kind != it.KEYWORD_ONLY]
    assert by_place + (by_name and ["*", *by_name]) == promised.split()


@pytest.mark.parametrize("name", RECORDS)
def test_each_record_s_fields_and_methods(name):
    kind = getattr(shopbound, name)
    own = public(dir(kind)) - set(dir(BaseModel)) | set(kind.model_fields)
    assert own == {*RECORDS[name].split(), "from_dict", "to_dict", "replace"}


def test_what_a_heuristic_sees_of_its_run():
    promised = "offer should_stop rng bound upper_bound solution objective seconds_left"
    assert public(dir(shopbound.HeuristicRun)) == set(promised.split())


@pytest.mark.parametrize("command", FLAGS)
def test_each_command_s_flags(cli, command):
    shown = cli(*command.split(), "--help").out
    assert set(re.findall(r"^│ [* ]{0,3}--([a-z-]+)", shown, re.M)) == set(FLAGS[command].split())
