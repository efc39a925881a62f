"""numba's dispatcher, which puts compiling off while plain Python is quicker, and then compiles less.

As it comes, numba wraps for Python each kernel that another calls, and optimises it alone and again inside
every caller, once for each constant argument. Leaving that out saves a third of the time. Each override
here only skips work, so a numba that ignores one still compiles the same code. With a numba that fails on
one, plain `njit` takes over.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from numba import typeof
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.dispatcher import OmittedArg
from numba.core.registry import CPUDispatcher

from shopbound.core import backlog, clock, interpreting

_OPTIONS = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True, "_nrt": True}


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """The kernel that Python calls is optimised with all that it links in."""

    def _finalize_final_module(self) -> None:
        """The process gets these functions under other names.

        Their callers would otherwise bind to them, and not to their own optimised copies, and would run
        several times slower than when they are loaded from the cache.
        """
        for_linking = self._final_module  # type: ignore[has-type]
        self._final_module = for_linking.clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.name += ".unoptimised"
        super()._finalize_final_module()
        self._in_process, self._final_module = self._final_module, for_linking


class _InnerCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), "inner")
        return super().define_pipelines()


class _Inner(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class Dispatcher(CPUDispatcher):  # type: ignore[misc]
    """Python calls this one, while other kernels see a plainer twin."""

    _failed = False  # for all kernels at once, since a plain one must call plain ones

    def __init__(
        self, function: Callable[..., Any], options: dict[str, bool], plain: Callable[[], Any]
    ) -> None:
        """`plain` makes the same kernel with `njit`."""
        inner_options = {**_OPTIONS, **options, "no_cpython_wrapper": True}
        self._inner = _Inner(function, targetoptions=inner_options, pipeline_class=_InnerCompiler)
        self._plain = cache(plain)
        super().__init__(function, targetoptions={**_OPTIONS, **options})

    @property
    def _numba_type_(self) -> Any:
        return typeof(self._plain() if Dispatcher._failed else self._inner)

    def _compile_for_args(self, *args: Any) -> Any:
        """numba asks this for something to call, whenever it has no machine code for the arguments."""
        with suppress(Exception), clock.starting_up():
            # What a call does to a list could not be undone.
            if interpreting.is_allowed() and not any(isinstance(it, OmittedArg | list) for it in args):
                signature = tuple(map(self.typeof_pyval, args))
                if backlog.holds(self, signature) or not self._is_on_disk(signature):
                    backlog.add(self, signature)
                    return self._interpret
        return super()._compile_for_args(*args)

    def _is_on_disk(self, signature: Any) -> bool:
        return hasattr(self._cache, "holds") and self._cache.holds(signature, self.targetctx.codegen())

    def _interpret(self, *args: Any) -> Any:
        with suppress(interpreting.NeedsCompiling):
            return interpreting.interpret(self.py_func, args)
        return super()._compile_for_args(*args)(*args)

    def compile(self, signature: Any) -> Any:
        if not Dispatcher._failed:
            with suppress(Exception):  # a fault in the kernel itself is raised again below
                return super().compile(signature)
            Dispatcher._failed = True
        entry_point = self._plain().compile(signature)
        with suppress(Exception):  # this only spares later calls the way through here
            self.add_overload(self._plain().overloads[signature])
        return entry_point
