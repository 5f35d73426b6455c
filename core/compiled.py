"""The ``@kernel`` decorator: numba where it is installed, the same Python code where it is not."""

from __future__ import annotations

import functools
import threading
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_LOCK = threading.RLock()


@functools.cache
def _numba() -> Any:
    warnings.filterwarnings("ignore", category=DeprecationWarning, module="llvmlite")
    try:
        import numba
    except (ImportError, SystemError):  # SystemError: a numba built for another numpy
        return None
    return numba


def numba_available() -> bool:
    """Return whether kernels are compiled. The first call imports numba."""
    return _numba() is not None


class _Kernel:
    """Defers importing numba until a kernel runs, because that takes seconds."""

    def __init__(self, function: Callable[..., Any], twin: Callable[..., Any] | None) -> None:
        functools.update_wrapper(self, function)
        self._function, self._twin = function, twin
        self._ready: Any = None

    def _resolve(self) -> Any:
        with _LOCK:
            if self._ready is None and numba_available():
                self._ready = _compile(self._function, reorder=self._twin is not None)
            elif self._ready is None:
                self._ready = self._twin or self._function
        return self._ready

    def __call__(self, *arguments: Any) -> Any:
        return (self._ready or self._resolve())(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """Tell numba what this is, when one kernel calls another."""
        return self._resolve()._numba_type_


def _compile(function: Callable[..., Any], reorder: bool) -> Any:
    # A cache entry records the module's name and fails under any other, and the plugin takes the
    # name of its folder. numba names cache files after __qualname__, so this keeps them apart.
    function.__qualname__ = f"{function.__module__.partition('.')[0]}.{function.__qualname__}"
    # Never parallel=True: two such algorithms at once can abort QGIS.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if reorder:
        options["fastmath"] = {"reassoc", "contract", "nsz"}
    try:
        return _numba().njit(cache=True, **options)(function)
    except RuntimeError:  # no folder for the cache is writable
        return _numba().njit(**options)(function)


def kernel(function: Function) -> Function:
    """Mark a hot loop. It takes positional arguments only and releases the GIL when compiled.

    numba's cache notices edits to a kernel's own file alone, so a kernel calls only kernels of
    its own file.
    """
    return cast(Function, _Kernel(function, None))


def kernel_or(twin: Callable[..., Any]) -> Callable[[Function], Function]:
    """Mark a kernel for which ``twin``, written with whole arrays, stands in without numba.

    The two agree up to rounding, so the compiler may reorder sums to use vector instructions.
    """

    def mark(function: Function) -> Function:
        return cast(Function, _Kernel(function, twin))

    return mark
