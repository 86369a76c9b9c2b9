"""The one declaration of the data that Python hands to the kernels.

The kernels' memory starts with a header that has one word for each field of `State`: a number, or
the address of an array. `layout` writes the header by these names, and `native` teaches numba to
compile `s.degree` to a read of that word. Neither side spells out a position. To add a field,
declare it here and give it a value or a size in `layout`.

The header never changes while a kernel runs. Only the arrays do.
"""

from typing import Protocol, get_type_hints


class Words(Protocol):
    """A pointer to signed 64-bit words."""

    def __getitem__(self, index: int) -> int: ...

    def __setitem__(self, index: int, word: int) -> None: ...


class State(Protocol):
    """An instance while it is reduced. Kernels call it `s`."""

    # The input.
    n: int  # variables, including those that are gone
    pairs: int  # constraints
    whole: int  # 0 if `size` and `domains` are filled in already, to describe a sub-instance
    declared: Words  # for each variable, how many values it was declared with
    scopes: Words  # for each constraint, its two variables and the number of its relation
    rules: Words  # `RULE_WORDS` for each rule, and then -1
    substitution: int  # whether to apply neighbourhood substitution
    reach: int  # how many constraints away a step can make a rule apply; -1 if any number

    # The output.
    counters: Words
    log: Words  # `ENTRY_WORDS` for each step

    # For each variable. Number n is the dummy variable, which has one value and no constraint.
    size: Words  # values left, or -1 once the variable is gone
    width: Words  # words in its domain
    start: Words  # where its domain starts in `domains` and in `lost`
    first_arc: Words
    degree: Words  # its arcs are so many, from `first_arc` on
    domains: Words
    lost: Words  # the values removed since the variable was last propagated

    # For each arc, which is a constraint seen from one of its variables.
    head: Words  # the other variable
    mate: Words  # the arc in the opposite direction
    matrix: Words  # a row of the head's values for each value of this variable; see `state.row`

    # Where the matrices are.
    transposes: int  # the address of the room for the relations' transposes
    places: Words  # for each relation, its matrix, and its transpose or 0 if yet to be made
    copies: int  # the address of the room for matrices that merges change
    table: Words  # a hash table from two variables to their matrix
    table_mask: int

    # Work space of the hand-written kernels.
    stride: int  # words in the largest domain
    queues: Words  # four queues of variables
    scratch: Words
    seen: Words  # for each variable, the last test that tried it as a justifying variable
    covers: Words  # for each neighbour, the target's values that are compatible with all of it
    wide_covers: Words  # the same for the variable whose values are compared, if it is wide
    apex_memo: Words  # a hash table from a point to the apexes of its broken triangles
    apex_memo_mask: int

    # Work space of compiled rules.
    memo: Words  # a hash table of quantifiers' answers, with `MEMO_WORDS` an entry
    memo_mask: int
    lists: Words  # for each loop over variables, those that it must visit
    visited: Words  # for each variable, the last list that took it
    unconstrained: int  # for narrow programs, the address of a matrix of ones
    word_memo: Words  # for wide programs, a second table like `memo`
    own_memo: Words  # for wide programs, two entries for each loop and each word of `domains`


FIELDS: dict[str, type] = get_type_hints(State)
"""The header's words, in order."""
