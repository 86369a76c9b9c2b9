"""The real objects that code can reach through its globals, and the attributes of values."""

from __future__ import annotations

import dataclasses
import itertools
import sys
from functools import cache
from types import BuiltinFunctionType, FunctionType, ModuleType

from varelim.logic.python import library, primitives
from varelim.logic.python.values import (
    INSTANCE,
    NO,
    YES,
    Collection,
    Constant,
    Method,
    Number,
    Record,
    RefusedError,
    Table,
    Value,
    described,
    packed,
)
from varelim.model.instance import Instance
from varelim.pycode import PURE_MODULES

CACHED = type(cache(len))

STAND_INS: dict[object, object] = {
    Instance.others: library.others,
    Instance.supports: library.supports,
    Instance.neighbours: library.neighbours,
    Instance.consistent: library.consistent,
    filter: library.filtered,
    map: library.mapped,
    itertools.chain: library.chained,
}
_SET_METHODS = {
    "__contains__": library.contains,
    "issubset": library.issubset,
    "issuperset": library.issuperset,
    "isdisjoint": library.isdisjoint,
    "intersection": library.intersection,
    "union": library.union,
    "difference": library.difference,
    "symmetric_difference": library.symmetric_difference,
}
_OWN_BEHAVIOUR = {"__post_init__", "__new__", "__bool__", "__len__", "__getattribute__", "__del__"}


def lifted(real: object, name: str) -> Value:
    """A global, a default or a captured variable. It must be something that cannot change."""
    if isinstance(real, bool):
        return YES if real else NO
    if type(real) is int:
        return Number(real)
    if type(real) is tuple:
        return packed(lifted(part, name) for part in real)
    kinds = (str, type, FunctionType, BuiltinFunctionType, ModuleType, CACHED)
    if real is None or type(real) in kinds:
        return Constant(real)
    raise RefusedError(f"`{name}` is a {type(real).__name__} that outlives the call")


def attribute(value: Value, name: str) -> Value:
    match value:
        case _ if value is INSTANCE:
            if name == "variables":
                return primitives.variables()
            method = vars(Instance).get(name)
            if callable(method) and (method in STAND_INS or method in primitives.PRIMITIVES):
                return Method(Constant(method), value)
        case Constant(ModuleType() as module) if name in vars(module):
            top = module.__name__.partition(".")[0]
            if top not in sys.stdlib_module_names or PURE_MODULES.fullmatch(top):
                return lifted(vars(module)[name], name)
        case Constant(itertools.chain) if name == "from_iterable":
            return Constant(library.flattened)
        case Constant(str()) if name == "join":
            return Method(Constant(str.join), value)
        case Collection() if value.is_set and name in _SET_METHODS:
            return Method(Constant(_SET_METHODS[name]), value)
        case Collection(kind) if kind is dict and name == "items":
            return Method(Constant(dict.items), value)
        case Table() if name == "values":
            return Method(Constant(dict.values), value)
        case Record(kind, fields) if not name.startswith("__"):
            if name in dict(fields):
                return dict(fields)[name]
            if isinstance(method := vars(kind).get(name), FunctionType):
                return Method(Constant(method), value)
    raise RefusedError(f"`{name}` of {described(value)} is not translated")


def constructor(kind: type) -> FunctionType | None:
    """The `__init__` of a frozen dataclass that does nothing but keep its fields."""
    own = vars(kind)
    options, initialiser = own.get("__dataclass_params__"), own.get("__init__")
    if options is None or not options.frozen or not isinstance(initialiser, FunctionType):
        return None
    code = initialiser.__code__
    fields = dataclasses.fields(kind)
    is_plain = (
        kind.__bases__ == (object,)
        and all(_is_generated(own[name]) for name in ("__init__", "__eq__") if name in own)
        and "__ne__" not in own
        and _OWN_BEHAVIOUR.isdisjoint(own)
        and [field.name for field in fields] == list(code.co_varnames[1:])
        and not any(hasattr(type(own.get(field.name)), "__get__") for field in fields)
    )
    return initialiser if is_plain else None


def _is_generated(method: object) -> bool:
    return isinstance(method, FunctionType) and method.__code__.co_filename == "<string>"
