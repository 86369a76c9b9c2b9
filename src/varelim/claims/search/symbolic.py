"""Has clingo search a whole scope, one number of variables after another."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from varelim.asp import failures
from varelim.claims.claim import Claim
from varelim.claims.confirm import confirmed, disagreement
from varelim.claims.limits import ShortSearch
from varelim.claims.oracle import Oracle
from varelim.claims.result import Result
from varelim.claims.scope import Scope
from varelim.errors import OutOfTimeError
from varelim.files import shipped
from varelim.jobs import checkpoint, progress
from varelim.solvers import answer_sets, backtracking

# Variables times values. Up to this, a witness is shrunk sooner than a second program is grounded.
_SMALL = 12

# Bounds on an instance's number of values and of forbidden pairs.
_EXACTLY = ":- not {{ present(X,A) }} = {0}. :- not {{ forbidden(X,A,Y,B) }} = {1}.\n"
_ABOVE = (
    ":- {{ present(X,A) }} < {0}. :- {{ present(X,A) }} <= {0}, {{ forbidden(X,A,Y,B) }} <= {1}.\n"
)


def decide(claim: Claim, scope: Scope, blank: Result) -> Result:
    """`blank` is the claim's result with the verdict `unknown`."""
    space = Space(claim, scope)
    blank = replace(blank, method="clingo, plain" if claim.plain else "clingo")
    if not space.symmetric:
        why = "a rule compares names by order" if claim.assumes_symmetry else "order may matter"
        note = f"{why}, so every target and every order was searched"
        blank = replace(blank, notes=(note,))
    checkpoint(blank)
    for size in scope.sizes:
        progress(f"searching {size} variables, to see whether {claim.statement}")
        witness = None
        for found in space.violations(size):
            claim.check_derived("violated", True, found.instance, found.target)
            witness = confirmed(claim, scope, found.instance, found.target)
            checkpoint(replace(blank, verdict="refuted", witness=witness))
        if witness:
            return replace(blank, verdict="refuted", witness=replace(witness, smallest=True))
        space.check_program(size)
        checkpoint(replace(blank, finished=replace(scope, variables=size)))
    return replace(blank, verdict="holds" if space.meets_premise() else "vacuous")


def any_violation(claim: Claim, search: ShortSearch, assume: str) -> answer_sets.Found | None:
    """An unconfirmed witness, if the short search finds one."""
    for variables, *values in search.layers:
        space = Space(claim, Scope(variables, variables, values[-1], assume))
        if found := space.any_violation(search.conflicts, values[0]):
            return found
    return None


class Space:
    """A claim's program, plugged into the instances of a scope."""

    def __init__(self, claim: Claim, scope: Scope) -> None:
        program = claim.program()
        assert program is not None
        self.claim, self.scope = claim, scope
        self.program = _shipped("space") + program
        # A list, because asking for its sorts is what refuses a rule that depends on names.
        orders = [encoding.sorts.ordered for encoding in claim.encodings if encoding]
        self.symmetric = claim.assumes_symmetry and not any(orders)

    def violations(self, size: int) -> Iterator[answer_sets.Found]:
        """Ever smaller witnesses with this many variables; the last is a smallest."""
        smallest, constants = _shipped("smallest"), self.constants(size)
        found = self._violations(smallest, constants)
        renames = self.symmetric and self.claim.skips_copies and not self.claim.plain
        # Cases cover the space only while all of them are under the same cuts.
        if not renames or self.claim.case or size * self.scope.values <= _SMALL:
            yield from found
        elif first := next(found, None):
            # The claim's own cuts are quicker to show that there is no witness, and
            # representatives.lp that none is smaller. Together they could lose one.
            found.close()
            yield first
            others = self._violations(smallest, constants, cuts=_shipped("representatives"))
            yield from (other for other in others if other.instance.size() < first.instance.size())

    def any_violation(self, conflicts: int, others: int) -> answer_sets.Found | None:
        """Any witness with the most variables, if one turns up soon. None shows nothing.

        All but the target have exactly `others` values, as a copy of one seldom spoils a witness.
        """
        full = ":- variable(X), not target(X), not present(X,fewer_values).\n"
        unsatisfiable = _shipped("unsatisfiable") * self.claim.needs_unsatisfiable
        program = f"{self.program}:- not violated.\n{full}{unsatisfiable}"
        constants = {**self.constants(self.scope.variables), "fewer_values": others}
        with suppress(OutOfTimeError):
            return next(answer_sets.instances(program, constants, conflicts=conflicts), None)
        return None

    def every_violation(self, smallest: tuple[int, int, int]) -> Iterator[answer_sets.Found]:
        """From that size upwards, at least one copy of each witness, up to isomorphism."""
        # A claim's own use of symmetry would clash with that of representatives.lp.
        cut = _shipped("representatives") if self.symmetric else ""
        first, *level = smallest
        for size in range(first, self.scope.variables + 1):
            constants = {**self.constants(size), "symmetric": "no"}
            while True:
                if level:
                    exactly = _EXACTLY.format(*level)
                    yield from self._violations(cut + exactly, constants, every=True)
                above = _ABOVE.format(*level) if level else ""
                following = list(self._violations(cut + above + _shipped("smallest"), constants))
                level = list(following[-1].instance.size()[1:]) if following else []
                if not level:
                    break

    def _violations(
        self, extra: str, constants: dict[str, int | str], every: bool = False, cuts: str = ""
    ) -> Generator[answer_sets.Found, None, None]:
        plain, unsatisfiable = self.claim.plain, self.claim.needs_unsatisfiable
        solver = backtracking.solve if unsatisfiable and not plain else None
        extra += (cuts or self._cuts) if not plain else _shipped("unsatisfiable") * unsatisfiable
        program = self.program + ":- not violated.\n" + self.claim.case + extra
        yield from answer_sets.instances(program, constants, solver, every=every)

    @cached_property
    def _cuts(self) -> str:
        """Constraints that keep a witness of each size, if there is one."""
        file = shipped("encodings", "cuts", f"{self.claim.kind}.lp")
        text = file.read_text("utf-8") if file.is_file() else ""
        for i, encoding in enumerate(self.claim.encodings, 1):
            if self.symmetric and encoding and f"late_failure(r{i})" in text:
                text += failures.cut(encoding, f"r{i}")
        if self.symmetric and self.claim.skips_copies and not text:
            return _shipped("representatives")
        return text

    def meets_premise(self) -> bool:
        for size in self.scope.sizes:
            for found in answer_sets.instances(
                self.program + ":- not premise.", self.constants(size)
            ):
                self.claim.check_derived("premise", True, found.instance, found.target)
                if found.instance not in self.scope or not self.claim.premise(
                    found.instance, found.target, Oracle()
                ):
                    what = f"clingo and Python differ on the premise of “{self.claim.statement}”"
                    raise disagreement(f"{what} at {found.target}", found.instance)
                return True
        return False

    def check_program(self, size: int) -> None:
        layer = replace(self.scope, min_variables=size, variables=size)
        self.claim.check_program(self.program, self.constants(size), layer)

    def constants(self, size: int) -> dict[str, int | str]:
        plain = self.claim.plain
        return {
            "variables": size,
            "values": self.scope.values,
            "operands": len(self.claim.operation.operands),
            "symmetric": "no" if not self.symmetric else "target" if plain else "yes",
            "assume": self.scope.assume.replace("-", "_"),
        }


def _shipped(name: str) -> str:
    return shipped("encodings", f"{name}.lp").read_text("utf-8")
