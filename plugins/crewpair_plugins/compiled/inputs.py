"""Digests of what numba would compile now: the code and values in memory, types and settings.

Source files would not tell it all. A constant may come from another package or be set at run time,
a named tuple may reach a kernel only as an argument, and a file may be edited once it is loaded.
"""

import hashlib
import sys
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, types
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

# The settings of numba, each NUMBA_<name> in the environment, that change the machine code.
SETTINGS = (
    *("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX"),
    *("DEBUGINFO_DEFAULT", "DEBUG_JIT", "DEBUG_NRT", "EXTEND_VARIABLE_LIFETIMES"),
)


def input_digests(dispatcher: Dispatcher, signature: object) -> list[str] | None:
    """One of the kernel's code and all that it names, and one of everything that goes into it.

    None if an input is known only by its address, so that no other process could match it.
    """
    tools = (
        (sys.version, numba.__version__, llvmlite.__version__, np.__version__),
        dispatcher.targetctx.codegen().magic_tuple(),
        [getattr(config, name, None) for name in SETTINGS],
    )
    function: Any = dispatcher.py_func
    named = _reads(function)[len(function.__closure__ or ()) :]
    inputs = (function.__code__, named), (tools, signature, dispatcher)
    texts = ["\n".join(_describe(each, set())).encode() for each in inputs]
    return None if b" at 0x" in texts[1] else [hashlib.sha256(each).hexdigest() for each in texts]


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    """Words that differ whenever the value compiles differently, and agree between processes."""
    yield type(value).__name__
    if isinstance(value, Dispatcher):
        yield from _describe((sorted(value.targetoptions.items()), value.py_func), seen)
    elif isinstance(value, _Intrinsic):
        yield from _describe(value._defn, seen)
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        # Versions stand for the libraries' own functions.
        if value not in seen and str(value.__module__).partition(".")[0] not in ("numba", "numpy"):
            seen.add(value)
            yield from _describe((value.__code__, value.__defaults__, _reads(value)), seen)
    elif isinstance(value, CodeType):
        yield from _describe((value.co_code, value.co_names, value.co_consts), seen)
    elif isinstance(value, types.Type):
        # The name of a named tuple's type omits its fields; the key holds the class itself.
        yield from _describe((value.name, value.key), seen)
    elif isinstance(value, EnumMeta):
        yield repr(value.__members__)
    elif isinstance(value, type):
        fields = getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
        yield f"{value.__module__}.{value.__qualname__} {fields}"
    elif isinstance(value, tuple | list):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, np.ndarray | np.generic):
        yield f"{value.dtype!r} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, ModuleType):
        yield value.__name__
    else:
        yield repr(value)


def _reads(function: FunctionType) -> list[object]:
    """What a function may read from outside itself, which numba freezes into its code. The
    values that it closes over come first."""
    names = sorted(_names(function.__code__))
    values = [cell.cell_contents for cell in function.__closure__ or ()]
    values += [function.__globals__[name] for name in names if name in function.__globals__]
    # For `module.name`. The list grows as it is read, which follows `package.module.name` too.
    opened = {np, numba}
    for value in values:
        if isinstance(value, ModuleType) and value not in opened:
            opened.add(value)
            values += [vars(value)[name] for name in names if name in vars(value)]
    return values


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
