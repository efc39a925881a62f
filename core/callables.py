"""Pickles a function with what it uses, even from a script or a notebook that nobody can import."""

import functools
import io
import site
import sys
import sysconfig
from types import ModuleType
from typing import Any

import cloudpickle

from shopbound.core.errors import InputError

CachedFunction = type(functools.cache(len))

_INSTALLED = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())


def is_users_own(module_name: str | None) -> bool:
    """Whether a module is the user's Python source, rather than an installed library."""
    if module_name not in sys.modules or module_name == "__main__":
        return True
    file = getattr(sys.modules[module_name], "__dict__", {}).get("__file__") or ""
    ours = module_name.partition(".")[0] == "shopbound"
    is_library = file.startswith(_INSTALLED) or "site-packages" in file or "dist-packages" in file
    return file.endswith(".py") and not is_library and not ours


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # A function under @cache would go by its name, which means nothing in another process.
        if isinstance(value, CachedFunction) and value.__module__ == "__main__":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def pickled(function: object) -> bytes:
    """The user's modules go by value where they can, as a cluster's workers do not have them."""
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and module.__name__ == name not in registered and is_users_own(name)
    ]
    try:
        return _dumps(function, modules)
    except Exception:
        try:
            return _dumps(function, [])
        except Exception as error:
            raise InputError(
                f"cannot be sent to another process ({error}). "
                "Open files, locks and connections inside the function, or give it as file.py:function."
            ) from error


def _dumps(function: object, by_value: list[ModuleType]) -> bytes:
    for module in by_value:
        cloudpickle.register_pickle_by_value(module)
    try:
        stream = io.BytesIO()
        _Pickler(stream).dump(function)
        return stream.getvalue()
    finally:
        for module in by_value:
            cloudpickle.unregister_pickle_by_value(module)
