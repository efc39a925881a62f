"""numba's dispatcher, with less work done on the kernels that other kernels call.

As it comes, numba wraps each of those for Python and optimises it alone, and again inside every caller,
once for each constant argument. Leaving that out saves a third of a first run's wait. Each override here
only skips work, so a numba that ignores one still compiles the same code.
"""

from collections.abc import Callable
from typing import Any

from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """The kernel that Python calls is optimised with all that it links in."""


class _InnerCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), "inner")
        return super().define_pipelines()


class _Inner(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class Dispatcher(CPUDispatcher):  # type: ignore[misc]
    """Python calls this one, while other kernels see a plainer twin."""

    def __init__(self, function: Callable[..., Any], options: dict[str, bool]) -> None:
        inner_options = {**options, "no_cpython_wrapper": True}
        self._inner = _Inner(function, targetoptions=inner_options, pipeline_class=_InnerCompiler)
        super().__init__(function, targetoptions=options)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self._inner)
