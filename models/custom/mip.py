"""`mip`: the Pyomo model that comes with a problem of the user's own. It may be a relaxation."""

import numpy as np

from shopbound.core.errors import InputError, ObjectiveError
from shopbound.core.method import Formulation, Model, Parameters, is_model
from shopbound.core.user_code import call
from shopbound.data.custom import Custom, Values
from shopbound.data.custom.spaces import whole_numbers
from shopbound.models.solvers.compiling import sign_of


def formulate(instance: Custom, _: Parameters) -> Model:
    assert instance.model is not None
    model = call("model function", instance.model)
    if not is_model(model) or not model.is_constructed():
        raise InputError(f"The model function returned {type(model).__name__}. Return a Pyomo ConcreteModel.")
    if sign_of(model) != instance._sign:
        raise InputError(
            f"The problem's sense is {instance.sense!r}, and its model has the other. Make them agree."
        )
    return model


def encode(model: Model, instance: Custom, solution: Values) -> None:
    if instance.encode is not None:
        call("encode function", instance.encode, model, np.array(solution.values))


def decode(model: Model, instance: Custom) -> Values | None:
    """None where a relaxation's answer is no solution, and cannot be repaired."""
    if instance.decode is None or (given := call("decode function", instance.decode, model)) is None:
        return None
    values = whole_numbers(given)
    if values is None or values.shape != (len(instance.space),):
        wanted = f"{len(instance.space):,} whole numbers"
        raise ObjectiveError(f"The decode function must return {wanted}. Round the variables' values.")
    if instance.space._faults(values):
        return None
    if instance.repair is not None and instance._value_of(values) is None:
        values = instance._repaired(values, np.random.default_rng(0))
    return None if instance._value_of(values) is None else instance._from_indices(values.tolist())


METHOD = Formulation(
    summary="Your own Pyomo model.",
    parameters=Parameters,
    why_not_applicable=lambda instance: None if instance.model else "the problem has no model",
    formulate=formulate,
    encode=encode,
    decode=decode,
)
