"""The base of everything that is validated and stored as JSON."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, ValidationError
from pydantic._internal._model_construction import ModelMetaclass
from pydantic_core import ErrorDetails

from shopbound.core.errors import InputError

LARGEST_FIGURE = 1e12  # a float still holds such a figure to the cent


def plain_number(value: float) -> int | float:
    """Whole numbers are written without a decimal point."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def _refuse_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


Number = Annotated[float, Field(allow_inf_nan=False), PlainSerializer(plain_number)]
Amount = Annotated[
    float,
    Field(ge=0, le=LARGEST_FIGURE, allow_inf_nan=False),
    BeforeValidator(_refuse_flag),
    PlainSerializer(plain_number),
]
"""A cost, time or weight."""
Count = Annotated[int, Field(ge=0, le=int(LARGEST_FIGURE)), BeforeValidator(_refuse_flag)]
Name = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


def _without_numpy(value: Any) -> Any:
    """Python's own numbers for NumPy's, which pydantic does not take as names."""
    if isinstance(value, dict):
        return {_without_numpy(key): _without_numpy(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_numpy(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


class _Checked(ModelMetaclass):
    """Makes a constructor raise InputError. Nested records skip this, so places stay whole."""

    def __call__(cls, /, **values: object) -> object:
        try:
            try:
                return super().__call__(**values)
            except ValidationError as error:
                if not any(isinstance(fault["input"], np.generic) for fault in error.errors()):
                    raise
            return super().__call__(**_without_numpy(values))
        except ValidationError as error:
            raise InputError(_explain(error, values, vars(cls)["__pydantic_fields__"])) from None
        except OverflowError:
            raise InputError(
                f"holds a number far above the limit of {LARGEST_FIGURE:g}. Correct it."
            ) from None


class Record(BaseModel, metaclass=_Checked):
    """Immutable data that refuses unknown keys. A validator raises ValueError with the mend."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def from_dict(cls, values: object) -> Self:
        """From the JSON form. Raises InputError, which names the key at fault."""
        if not isinstance(values, Mapping):
            keys = ", ".join(cls.model_fields)
            raise InputError(f"expected an object with the keys {keys}, not {reprlib.repr(values)}")
        return cls(**{str(key): value for key, value in values.items()})

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return self.model_dump(mode="json", exclude_none=True)

    def replace(self, /, **changes: object) -> Self:
        """A validated copy with some fields changed."""
        return self.from_dict(self._fields() | changes)

    def _fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in type(self).model_fields}

    def __eq__(self, other: object) -> bool:
        # Cached properties share __dict__ with the fields, and must not take part.
        return isinstance(other, type(self)) and self._fields() == other._fields()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.model_dump_json())

    def __copy__(self) -> Self:
        # pydantic's model_copy changes fields of the copy, which would leave cached properties stale.
        copied = super().__copy__()
        for name in copied.__dict__.keys() - type(self).model_fields.keys():
            del copied.__dict__[name]
        return copied

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return BaseModel.__deepcopy__(self.__copy__(), memo)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"__dict__": self._fields()}


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to an error, or nothing."""
    close = difflib.get_close_matches(word, list(choices), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def _explain(error: ValidationError, values: object, keys: Iterable[str]) -> str:
    # An unknown key is often a misspelt one, which also explains the key that is missing.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    place = _place(fault, values)
    said = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if fault["type"] == "extra_forbidden":
        hint = did_you_mean(str(fault["loc"][-1]), keys) if len(fault["loc"]) == 1 else ""
        said = f"unknown key. Remove it, or check its spelling.{hint}"
    elif fault["type"] == "missing":
        said = "is missing. Add it."
    elif fault["type"] != "value_error":
        said = said.replace("valid tuple", "list").replace("Tuple", "the list")
        said += f", not {reprlib.repr(fault['input'])}"
    return f"{place}: {said}" if place else said


def _place(fault: ErrorDetails, values: Any) -> str:
    """Such as `products[2] ('P3').demand`: the path, with the names met along it."""
    place = ""
    for key in fault["loc"]:
        try:
            values = values[key]
        except (LookupError, TypeError):
            if fault["type"] != "missing":
                continue  # pydantic's label for one branch of a union
        place += f"[{key}]" if isinstance(key, int) else f".{key}"
        if isinstance(key, int) and isinstance(values, Mapping):
            name = values.get("name", values.get("id"))
            place += "" if name is None else f" ({reprlib.repr(name)})"
    return place.removeprefix(".")
