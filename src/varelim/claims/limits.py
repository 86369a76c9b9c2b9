"""How far varelim looks when the user names no size: every list of sizes, and every budget."""

from dataclasses import dataclass
from typing import NamedTuple

from varelim.claims.scope import Scope

Layer = tuple[int, int] | tuple[int, int, int]
"""So many variables, with so many values each. A third number is the target's own."""


class ShortSearch(NamedTuple):
    """A search of each layer in turn that gives up after so many of the solver's conflicts.

    It may find a counterexample. If it finds none, that shows nothing.
    """

    layers: tuple[Layer, ...]
    conflicts: int


@dataclass
class Limits:
    """No verdict rests on these numbers. They only decide how much is tried before giving up."""

    # Searches that go on until they have covered their scope.
    before_a_proof: tuple[int, int] = (4, 3)
    """Most false claims fail in this scope within a second, which spares the provers."""
    before_proving_agreement: tuple[int, int] = (3, 3)
    """Two forms of one rule are often proved equal far sooner than they are searched in 4x3."""
    effort: float = 20.0
    """Seconds for searching soundness past the default scope."""
    most_variables: int = 12
    most_values: int = 8
    """That search stops here even if time is left."""
    wider: tuple[tuple[int, int], ...] = ((5, 3), (4, 4))
    """Some shipped rules look equal in the default scope, and differ in one of these."""

    # The attempt at a proof that `reduce` and `solve` make for a user's rule.
    seconds_at_use: float = 10.0
    seconds_between_attempts: float = 24 * 3600
    """So long an attempt that settled nothing is not made again."""

    # Short searches. Large scopes cannot be covered, but a witness in them is often easy to find.
    near: tuple[Layer, ...] = ((3, 3), (4, 3), (3, 5), (5, 3), (4, 4))
    """In place of a covering search, where there are too many claims to give each one."""
    far: tuple[Layer, ...] = ((4, 4, 12), (3, 8), (5, 5), (4, 8), (7, 3), (5, 4, 12))
    """Lopsided on purpose: some rules first fail at a wide target, or on many variables."""
    farthest: tuple[Layer, ...] = ((4, 5, 20), (6, 3, 8), (9, 2), (6, 4), (5, 6))
    """With `far`, the last try before a long attempt at a proof."""
    few_conflicts: int = 2_000
    many_conflicts: int = 20_000
    share_for_short_searches: float = 0.15
    """Of the effort."""

    # Sampling, for code that cannot be searched.
    sampled: tuple[int, int] = (6, 5)
    samples: int = 500
    """So many random instances of up to that size take the place of a deeper search."""
    scope_for_samples: Scope = Scope(variables=6, values=4)  # noqa: RUF009 - it is frozen
    """The default for an implementation. It costs little more, and some slips show only there."""
    seconds_for_code: float = 30.0
    """For each exact search of code that was only asked to be sampled."""

    # Discovery, which makes thousands of claims.
    failing_shapes: tuple[tuple[int, int], ...] = (
        *((3, 2), (3, 3), (4, 2), (4, 3), (3, 4), (4, 4)),
        *((5, 2), (5, 3), (6, 2), (6, 3), (7, 2)),
    )
    """Of the random instances that refute candidates. Each is solved by brute force."""
    sample_shapes: tuple[tuple[int, int, int], ...] = (
        *((3, 2, 192), (3, 3, 512), (3, 4, 512), (3, 6, 256)),
        *((4, 2, 256), (4, 3, 512), (4, 4, 256), (5, 3, 256)),
    )
    """Variables, values and how many, of the random instances that suggest inclusions."""
    candidate_searches: tuple[ShortSearch, ShortSearch] = (
        ShortSearch(((3, 3), (4, 3), (5, 3), (4, 4), (3, 8), (4, 4, 12), (6, 3), (5, 4)), 3_000),
        ShortSearch(((7, 3), (5, 4, 12), (6, 3, 8), (5, 5), (4, 5, 20), (6, 4), (9, 2)), 5_000),
    )
    """The first and last search for a counterexample to a candidate."""
    groups: tuple[tuple[int, int], ...] = ((3, 3), (4, 3), (4, 4))
    """Variables in a group, and values. See `studies/discovery/searching.py`."""
    halves: tuple[tuple[int, int], ...] = ((5, 3),)
    """Variables, and values in half a domain, for another form there."""
    pigeons: tuple[tuple[int, int], ...] = ((5, 4), (5, 8))
    """Variables and values, for the third."""
    inclusion_searches: tuple[ShortSearch, ShortSearch] = (
        ShortSearch(((3, 3), (4, 3), (3, 5), (5, 3), (4, 4)), 1_000),
        ShortSearch(((3, 6), (4, 4, 12), (5, 4), (8, 3), (7, 4), (3, 8)), 3_000),
    )
    """The first and last search for one of those. They are light, as nearly all are true."""
    seconds_a_candidate: float = 120.0
    """For each claim that describes a listed rule. What is listed never depends on it."""

    @property
    def first_search(self) -> ShortSearch:
        return ShortSearch(self.near + self.far, self.few_conflicts)

    @property
    def far_search(self) -> ShortSearch:
        return ShortSearch(self.far, self.few_conflicts)

    @property
    def comparison_searches(self) -> tuple[ShortSearch, ShortSearch]:
        """For a discovered rule against a shipped one. A failed proof costs far more than these."""
        far = ShortSearch(self.far, self.many_conflicts // 2)
        return ShortSearch(self.near, self.few_conflicts), far

    @property
    def last_search(self) -> ShortSearch:
        return ShortSearch(self.far + self.farthest, self.many_conflicts)


LIMITS = Limits()
