"""What the parameters of the three searches share."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from shopbound.core.method import Parameters
from shopbound.core.user_code import load_function, names_a_file


def loaded(value: Any) -> Any:
    """A command line names a function as file.py:function."""
    return load_function(value) if names_a_file(value) else value


Operator = Annotated[Callable[..., Any] | None, BeforeValidator(loaded)]


class SearchParameters(Parameters):
    stall: int | None = Field(
        default=None, ge=1, description="Iterations without progress that end the search."
    )
