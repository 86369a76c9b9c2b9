"""The functions behind `varelim sound`, `subsumes` and `agrees`."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from typing import TypedDict, Unpack

from varelim.claims import kinds
from varelim.claims.decide import decide
from varelim.claims.dispatch import Task
from varelim.claims.limits import LIMITS
from varelim.claims.result import Result
from varelim.claims.scope import Scope
from varelim.errors import InputError
from varelim.files import StrPath, check_folder, check_output
from varelim.jobs import Deadline
from varelim.proofs.proof import PROVABLE
from varelim.rules import RuleLike


class ScopeOptions(TypedDict, total=False):
    """The scope, and a time limit in seconds. None stands for the default."""

    min_variables: int | None
    variables: int | None
    values: int | None
    assume: str | None
    samples: int | None
    timeout: float | None


class DepthOptions(ScopeOptions, total=False):
    """`prove` tries for a proof for all sizes. `exact` decides Python code for the whole scope.

    If no size is given, soundness is searched past the default scope for `effort` seconds.
    """

    prove: bool
    exact: bool
    effort: float | None


class Options(DepthOptions, total=False):
    """`witnesses=N` lists up to N witnesses, no two isomorphic. `plain` makes no cuts.

    `obligations` proves, and names a folder for the proof's SMT-LIB files. `lean` proves, and
    names a file for the theorem, or for its refutation, in Lean.
    """

    witnesses: int | None
    plain: bool
    obligations: StrPath | None
    lean: StrPath | None


def sound(rule: RuleLike, **options: Unpack[Options]) -> Result:
    """Whether a step that the `rule` justifies never changes satisfiability.

    Keyword Args:
        min_variables, variables, values, assume, samples: The :doc:`scope <claims>`.
        prove: Try for a :doc:`proof <proofs>` for all sizes.
        obligations: Prove, and write the proof's SMT-LIB files to this folder.
        lean: Prove, and write the theorem or its refutation to this Lean file.
        exact: Decide Python code for the whole scope, instead of sampling it.
        effort: The seconds to spend past the default scope, if no size is given.
        witnesses: List up to this many witnesses, no two isomorphic.
        plain: Search without the cuts.
        timeout: When it runs out, the verdict is `unknown`.

    Returns:
        A result that is true only if it is `proved`, `holds` or `tested`, so you can assert it.

        - `verdict`, `scope`: the verdict, and the instances that it is about.
        - `witness`: None, or the counterexample. It has an `instance`, a `variable`, `values` and
          `reasons`, and says whether it is `smallest`.
        - `witnesses`: all that were found, smallest first.
        - `proof`: None, or its `strategy`, `provers` and `obligations`.
        - `lean`: None, or the Lean `file` and whether it was `checked`.
        - `reused`: whether it came from the cache.
        - `to_json()`, `save(path)`: its JSON form.

    >>> result = varelim.sound("exists-snake", assume="none")
    >>> result.verdict, result.witness.instance.size()
    ('refuted', (3, 4, 2))
    >>> varelim.sound("triangle", prove=True).proof.provers
    ('z3', 'cvc5')
    """
    return check("sound", [rule], **options)


def subsumes(strong: RuleLike, weak: RuleLike, **options: Unpack[Options]) -> Result:
    """Whether `strong` applies wherever `weak` does. In a witness, only `weak` applies.

    The keywords and the result are those of :func:`sound`, without `effort`.

    >>> varelim.subsumes("ae-btp", "btp").verdict, varelim.subsumes("btp", "ae-btp").verdict
    ('holds', 'refuted')
    """
    return check("subsumes", [strong, weak], **options)


def agrees(rule: RuleLike, other: RuleLike, **options: Unpack[Options]) -> Result:
    """Whether `rule` and `other` give the same answer everywhere.

    `other` may be a :doc:`program <implementations>`, given as `"command:CMD"`. The keywords and
    the result are those of :func:`sound`, without `effort`.

    >>> mine = "examples/rules/one_neighbour"
    >>> varelim.agrees(f"{mine}.lp", f"{mine}.py", variables=3, values=2, samples=20).verdict
    'tested'
    """
    return check("agrees", [rule, other], **options)


def check(kind: str, subjects: Sequence[RuleLike], **options: Unpack[Options]) -> Result:
    refuse_unknown(kind, options, Options)
    deadline, most = Deadline(options.get("timeout")), options.get("witnesses")
    if most is not None and (type(most) is not int or most < 1):
        raise InputError(f"the number of witnesses must be a positive whole number, not {most!r}")
    folder, lean = options.get("obligations"), options.get("lean")
    prove = options.get("prove", False) or folder is not None or lean is not None
    if prove and not kinds.named(kind).theorem():
        raise InputError(f"only these can be proved: {', '.join(PROVABLE)}")
    if kind != "sound" and options.get("effort") is not None:
        raise InputError("only soundness is searched past the scope, so there is no effort to set")
    check_folder(folder, "obligations")
    claim = kinds.named(kind).about(subjects)
    if lean is not None:
        check_output(lean, inputs=[rule.name for rule in claim.rules])
    sampled = copy(claim)
    claim.plain, claim.exact = (
        options.get("plain", False),
        claim.exact or options.get("exact", False),
    )
    effort = effort_of(options) if kind == "sound" else 0
    scope = scope_of(options, (claim.exactly() if prove else claim).default_scope)
    # An exact search has a smaller default scope, and must not pass what sampling soon refutes.
    wider, beyond = scope_of(options, sampled.default_scope), None
    if wider != scope and not gives_a_size(options) and most is None:
        beyond = Task(sampled, wider.changed(samples=wider.samples or LIMITS.samples))
    result = decide(
        claim, scope, deadline, prove=prove, effort=effort, witnesses=most, beyond=beyond
    )
    if folder is not None and result.proof:
        result.proof.write(folder)
    if lean is not None:
        from varelim.claims.exporting import exported

        [result] = exported([(claim, result, lean)], deadline)
    return result


def refuse_unknown(function: str, options: Mapping[str, object], known: type) -> None:
    for name in options.keys() - known.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def scope_of(options: Mapping[str, object], default: Scope | None = None) -> Scope:
    return (default or Scope()).changed(**{key: options.get(key) for key in vars(Scope())})


def gives_a_size(options: Mapping[str, object]) -> bool:
    return any(options.get(key) is not None for key in ("min_variables", "variables", "values"))


def effort_of(options: DepthOptions) -> float:
    effort = options.get("effort")
    if effort is None:
        return 0 if gives_a_size(options) else LIMITS.effort
    if type(effort) not in (int, float) or not 0 <= effort < math.inf:
        raise InputError(f"the effort must be a number of seconds from 0 up, not {effort!r}")
    if effort and gives_a_size(options):
        raise InputError("give a size or an effort, not both: a size is searched just as it is")
    return effort
