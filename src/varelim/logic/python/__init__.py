"""Translates Python that reads like the mathematics into a formula.

The function is run once, on an instance of unknown size. A collection is not a list of its
elements but a few *families*, each "one element for every row of symbols that meets a condition".
So `instance.domain(y)` is "b, for every b with value(y,b)", and a loop's body is run once for each
family, on symbols. A loop that returns on a condition then gives "there is a row for which...".

Three invariants make the formula mean what the code does, on every instance:

- A value is exact wherever the conditions under which it was computed hold.
- What could raise is allowed only if those conditions imply that it does not.
- Nothing depends on an order or a name. "The first that fits" is only known to exist, and the
  rows of `combinations` are quantified only once the condition is shown to be symmetric in them.

Anything else is refused. `rules/validation.py` compares the formula with the real function.

| module | job |
| --- | --- |
| `values` | what expressions evaluate to |
| `context` | the conditions in force, what they imply, and quantifying over families |
| `operators`, `primitives` | Python's operators and built-in functions on those values |
| `tables` | dict comprehensions |
| `library` | the further built-ins and methods, written in Python that translates |
| `scopes` | variables, and what a loop does to them |
| `expressions`, `statements`, `translator` | the interpreter |
"""
