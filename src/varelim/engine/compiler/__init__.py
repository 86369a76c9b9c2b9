"""Turns a rule's formula into a kernel. `varelim rules RULE --kernel` prints the result.

The quantifiers become nested loops over bit sets, in these stages:

1. `nesting` turns the formula into a condition, the form that `conditions` defines, and in doing so
   chooses the order of the loops.
2. `locality` works out which variables each loop must visit, and how far from a step the rule must
   be tested again.
3. `emitting` writes Python, with one function for each quantifier. It asks `counting` whether
   nested ones are a count, and `hoisting` whether a test can rule out a whole loop. Instances with
   wide domains get a program of their own.
4. `loading` has numba compile that, or finds it in the cache.

The only input is the tree of `logic/formula.py`. A formula that a stage cannot express raises
`UncompilableError` with the reason; nothing is approximated.
"""
