"""Which verdicts are kept for later runs, under what key and in what form."""

import dataclasses
import hashlib
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from varelim.claims.claim import Claim
from varelim.claims.result import Result, Witness
from varelim.claims.scope import Given, Scope
from varelim.errors import InputError
from varelim.formats import json_instance
from varelim.jobs.store import Store
from varelim.model.instance import Instance
from varelim.model.reason import Reason
from varelim.proofs.proof import Closing, Obligation, Proof, Unbounded
from varelim.rules.user.fingerprint import Inputs

_RECORDS = {
    kind.__name__: kind
    for kind in (Result, Witness, Reason, Scope, Given, Unbounded, Proof, Obligation, Closing)
}
# Sampling without `samples` goes by the clock, but cuts no stage short before this.
_SECONDS_UNHURRIED = 2.0


def inputs(claim: Claim, scope: Scope | Given, manner: object = None) -> Inputs:
    """All that deciding the claim reads. `manner` tells a proof or a short search from the rest."""
    rule, suite = claim.reference, None
    sampled = isinstance(scope, Scope) and rule is not None and not claim.searchable(scope)
    if rule and sampled and not rule.built_in:
        try:
            content = Path(rule.name).with_suffix(".suite.json").read_bytes()
            suite = hashlib.sha256(content).hexdigest()
        except (OSError, ValueError) as error:
            if not isinstance(error, FileNotFoundError):
                return Inputs(object())
    found = Inputs(claim, manner, scope, suite)
    found.portable &= suite is None
    return found


def fetched(store: Store, key: str) -> Result | None:
    try:
        result = _decoded(store.get(key))
    except (InputError, KeyError, TypeError, ValueError):
        return None
    return replace(result, reused=True) if isinstance(result, Result) else None


def keep(store: Store, key: str, result: Result) -> None:
    """Store the result of a job that ran to its end, unless more time could have changed it."""
    if _is_final(result):
        with suppress(TypeError):  # it holds something that has no stored form
            store.put(key, _encoded(result))


def note(store: Store, key: str, result: Result) -> None:
    """Store a result that more time might change, with the time, for `recalled`."""
    with suppress(TypeError):
        store.put(key, [time.time(), _encoded(result)])


def recalled(store: Store, key: str, seconds: float) -> Result | None:
    """What was noted within the last so many seconds."""
    with suppress(InputError, KeyError, TypeError, ValueError):
        when, data = store.get(key)
        if 0 <= time.time() - when < seconds and isinstance(result := _decoded(data), Result):
            return replace(result, reused=True)
    return None


def _is_final(result: Result) -> bool:
    if result.verdict == "unknown" or not isinstance(result.scope, Scope):
        return result.verdict != "unknown"
    if result.witness:
        return result.witness.smallest
    timed = "sampling" in result.method and result.scope.samples is None
    return not timed or result.seconds < _SECONDS_UNHURRIED


def _encoded(thing: Any) -> object:
    if thing is None or isinstance(thing, str | int | float):
        return thing
    if type(thing) is tuple:
        return list(map(_encoded, thing))
    if type(thing) is dict:
        return {"dict": _encoded(tuple(thing.items()))}
    if isinstance(thing, Instance):
        return {"Instance": json_instance.to_json(thing)}
    if type(thing) in _RECORDS.values():
        fields = {f.name: _encoded(getattr(thing, f.name)) for f in dataclasses.fields(thing)}
        return {type(thing).__name__: fields}
    raise TypeError(type(thing))


def _decoded(data: Any) -> Any:
    if isinstance(data, list):
        return tuple(map(_decoded, data))
    if not isinstance(data, dict):
        return data
    [(kind, content)] = data.items()
    if kind == "dict":
        return dict(_decoded(content))
    if kind == "Instance":
        return json_instance.from_json(content, None)
    return _RECORDS[kind](**{name: _decoded(value) for name, value in content.items()})
