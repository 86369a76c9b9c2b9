"""The kernels: a third implementation of the rules, on bit sets, which numba compiles.

A domain is a row of 64-bit words with one bit a value, and a constraint is a bit matrix with one
such row a value. "Which values of y support x = a?" is then an AND of two rows. Variables and
values are known by their positions, never by their names.

`declaration` lists the data, `layout` allocates it, `entry` is the one function that Python calls,
`native` compiles it, and `cache` keeps the machine code between runs. On a small instance the same
code runs `uncompiled`. The kernels allocate nothing and use raw addresses, because
numba counts references and checks signs on each use of an array.

This module has the constants that both sides need, and does not import numba.
"""

# The rules with a hand-written kernel, in the order of the numbers by which the kernels know them.
RULES = ("exists-snake", "de-snake", "triangle", "btp", "ae-btp", "bt-degree")
EXISTS_SNAKE, DE_SNAKE, TRIANGLE, BTP, AE_BTP, BT_DEGREE = range(6)

# A log entry is (kind, variable, value, reason). The kind of a rule's step is the rule's number,
# and compiled rules are numbered from COMPILED on.
UNSUPPORTED, SUBSTITUTED, SINGLETON, COMPILED = range(6, 10)
ENTRY_WORDS = 4

# A rule is given as its number, how many values it is about, the address of its compiled test, and
# whether it says the same of two values in either order.
RULE_WORDS = 4

# Positions in `State.counters`. TESTS, EPOCH and VISIT are timestamps: a stored answer is valid
# only while it carries the current one, so no table ever has to be cleared.
COUNTERS = 8
STOP = 0  # set by another thread when time is up
LOGGED = 1  # entries in the log
LEFT = 2  # variables left
TESTS = 3  # grows each time that a rule is tried at a variable
EPOCH = 4  # grows whenever the answers that compiled rules have memoised may be out of date
VISIT = 5  # grows with each list of variables that a compiled rule builds
JUSTIFICATION = 6  # the variable or value that the last compiled test found to exist
COPIED = 7  # words of `State.copies` in use

# `State.scratch` has so many domains, and then a word for each size that a domain can have.
SCRATCH_ROWS = 7
MEMO_WORDS, LIST_HEADER = 5, 3
# A domain of more words is wide. Compiled rules have a second program for instances with one.
NARROW_WORDS = 4
# The number of the list of those variables that a test has compared with the dummy variable.
COMPARED = 0
