"""Python that looks like a formula and is not one, beside the nearest that is."""

import pickle
from random import Random
from textwrap import dedent, indent

import pytest
from faithful import answers_if_faithful, shuffled_instances

from varelim import rules
from varelim.errors import InternalError
from varelim.logic import printing
from varelim.logic.python import context, primitives, statements
from varelim.logic.terms import UntranslatableError
from varelim.rules.user import PythonRule

INSTANCES = list(shuffled_instances(Random(0), 40))
START = """\
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations
def odd(I, y): return len(I.domain(y)) != 2
"""


def rule_of(text):
    """What stands before `---` is at the top level, and the rest is the body of `holds(I, x)`."""
    top, _, body = dedent(text).rpartition("---")
    return PythonRule("r.py", f"{START}{top}\ndef holds(I, x):\n{indent(body, '    ')}\n")


PAIRS = "for y in I.variables for a in I.domain(x) for b in I.domain(y)"
# Each marks the line that is to be named with "#!".
NEAR = "d = {y: odd(I, y) for y in I.neighbours(x)}\n"
SIZES = "len(I.domain(y)) for y in I.neighbours(x)"
REFUSED = {
    "missing key": (f"{NEAR}return any(d[y] for y in I.others(x)) #!", "lack this key"),
    "key twice": (f"d = {{y: b {PAIRS}}} #!\nreturn bool(d)", "one key twice"),
    "key from two lists": (
        "d = {y: k for k in (0, 1) for y in I.variables} #!\nreturn d[x] == 0",
        "several lists",
    ),
    "key in the other order": (
        "d = {p: True for p in combinations(I.variables, 2)} #!\n"
        "return all(d[x, y] for y in I.others(x))",
        "combinations",
    ),
    "another variable's value as a key": (
        f"d = {{a: True for a in I.domain(x)}}\nreturn all(d[b] {PAIRS}) #!",
        "different variables",
    ),
    "dict changed": (f"{NEAR}d[x] = True #!\nreturn any(d.values())", "assigning"),
    "dict's list changed": (
        "d = {y: [] for y in I.variables}\ns = d[x]\ns.append(x) #!\nreturn bool(d[x])",
        "refer to",
    ),
    "max of nothing": (f"return max({SIZES}) > 2 #!", "give a `default`"),
    "max of names": ("return max(I.variables, default=x) == x #!", "computes with the name"),
    "max in a sum": (f"return max(({SIZES}), default=0) + 1 > 2 #!", "a maximum"),
    "max of one round": (
        "m = 0\nfor y in I.variables:\n    m = max(1, len(I.domain(y)))\nreturn m > 2 #!",
        "order",
    ),
    "one variable twice": (f"return all(I.compatible(x, a, y, b) {PAIRS}) #!", "twice"),
    "guard comes too late": (
        f"return any(I.compatible(x, a, y, b) and y != x {PAIRS}) #!",
        "twice",
    ),
    "foreign value": (
        f"return any(y != x and I.compatible(x, b, y, a) {PAIRS}) #!",
        "another variable's value",
    ),
    "names of values": (f"return any(a == b {PAIRS}) #!", "different variables"),
    "set of values": (f"return len({{b {PAIRS}}}) > 1 #!", "different variables"),
    "truth of a value": ("return any(I.domain(x)) #!", "truth of the name"),
    "a name": ("return x == 'x1' #!", "compares the name"),
    "a number as a name": ("return 0 in I.domain(x) #!", "compares a number"),
    "order of names": ("return all(x <= y for y in I.variables) #!", "by order"),
    "position": ("return x == I.variables[0] #!", "order"),
    "first that fits": (
        "return odd(I, next((y for y in I.variables if y != x), x))\n",
        "depends on an order",
    ),
    "next of nothing": ("return next(y for y in I.others(x)) is None #!", "nothing"),
    "lopsided combination": (
        "return any(odd(I, y) and not odd(I, z) for y, z in combinations(I.variables, 2)) #!",
        "order within a combination",
    ),
    "two kinds of exit": (
        "for y in I.others(x): #!\n    return odd(I, y)\nreturn False",
        "how the loop ends",
    ),
    "last one wins": (
        "f = False\nfor y in I.others(x):\n    f = odd(I, y)\nreturn f #!",
        "order",
    ),
    "count cut short": (
        """
        n = 0
        for y in I.variables:
            n += 1
            if odd(I, y): break
        return n > 1 #!""",
        "order",
    ),
    "flag read too early": (
        """
        f = False
        for y in I.variables: #!
            if f and y == x: return True
            if odd(I, y): f = True
        return False""",
        "earlier round",
    ),
    "loop variable afterwards": ("for y in I.others(x): pass\nreturn y != x #!", "no value"),
    "unbound": ("if odd(I, x): f = True\nreturn f #!", "no value"),
    "no bool": ("return I.others(x) and odd(I, x)", "a list, not a bool"),
    "no return": ("if odd(I, x): return True", "`None`, not a bool"),
    "raises": ("if odd(I, x): raise ValueError #!\nreturn True", "raise"),
    "asserts": ("assert odd(I, x) #!\nreturn True", "assertion"),
    "generator twice": (
        "g = (odd(I, y) for y in I.variables)\nreturn any(g) and all(g) #!",
        "used up",
    ),
    "generator in a loop": (
        "g = (y for y in I.others(x))\nreturn all(z in g for z in I.neighbours(x)) #!",
        "used up",
    ),
    "cached generator": (
        "@cache\ndef f(I): yield True\n---\nreturn any(f(I)) #!",
        "generator",
    ),
    "stale cache": (
        "k = 1\nf = cache(lambda: k)\nf1 = f()\nk = 2\nreturn f() == 1 #!",
        "has changed",
    ),
    "unhashable": ("@cache\ndef f(s): return True\n---\nreturn f(I.others(x)) #!", "hashes"),
    "alias": ("a = []\nb = a\na.append(x) #!\nreturn bool(b)", "refer to"),
    "alias by +=": ("a = I.others(x)\nb = a\nb += [x] #!\nreturn x in a", "refer to"),
    "argument changed": (
        "def f(s): s.append(1) #!\n---\na = []\nb = f(a)\nreturn bool(a)",
        "refer to",
    ),
    "grows while it is read": (
        "a = []\na.extend(y for y in [x, x] if y not in a) #!\nreturn len(a) == 1",
        "while an iterator reads it",
    ),
    "rebound under a generator": (
        """
        k = 1
        for y in (y for y in I.variables if len(I.domain(y)) > k): #!
            k = 2
            if y == x: return True
        return False""",
        "while an iterator reads it",
    ),
    "closures in a list": (
        "fs = [lambda: odd(I, y) for y in I.variables] #!\nreturn any(f() for f in fs)",
        "kept in a collection",
    ),
    "mutable global": ("SEEN = []\n---\nreturn x in SEEN #!", "outlives"),
    "mutable default": ("def f(seen=[]): return bool(seen)\n---\nreturn f() #!", "outlives"),
    "global": ("N = 0\n---\nglobal N #!\nN += 1\nreturn N > 1", "global"),
    "chance": ("import random\n---\nreturn random.random() < 2 #!", "random"),
    "chance on loading": (
        "import random\nK = random.randint(1, 1) #!\n---\nreturn K > 0",
        "loaded",
    ),
    "shadowed too late": ("f = any([True]) #!\nany = all\nreturn f", "no value"),
    "class with a will": (
        """
        @dataclass(frozen=True)
        class C:
            def __bool__(self): return False
        ---
        return bool(C()) #!""",
        "calling `C`",
    ),
    "endless": ("while odd(I, x): pass #!\nreturn True", "while"),
    "endless recursion": ("return holds(I, x) #!", "recurse"),
    "doubling formula": (
        "f = odd(I, x)\n" + "f = f != any(odd(I, y) for y in I.others(x))\n" * 40 + "return f",
        "too large",
    ),
    "doubling list": ("s = (x,)\n" + "s = s + s\n" * 40 + "return x in s", "too long"),
    "large count": ("return len(I.variables) > 11 #!", "beyond 6"),
}

# A careless translation of each would have another meaning.
TRANSLATED = {
    "dict read by key": f"{NEAR}return any(y in d and d[y] for y in I.variables)",
    "dict's values": f"{NEAR}return sum(d.values()) == 1",
    "dict's items": f"{NEAR}return any(v and len(I.neighbours(y)) > 1 for y, v in d.items())",
    "dict of points": """
        d = {(y, b): I.supports(y, b, x) for y in I.others(x) for b in I.domain(y)}
        return all(d[p] <= d[q] or d[q] <= d[p] for p, q in combinations(d, 2))""",
    "dict of dicts": """
        d = {a: {y: I.supports(x, a, y) for y in I.others(x)} for a in I.domain(x)}
        return any(all(d[a][y] <= s for y, s in d[b].items()) for a, b in permutations(d, 2))""",
    "dict read with its key swapped": """
        d = {(y, z): odd(I, y) and not odd(I, z) for y in I.variables for z in I.variables}
        return any(d[z, y] and y == x for y, z in d)""",
    "max of several": "return max(len(I.domain(x)), len(I.neighbours(x)), 1) == 2",
    "min after a guard": f"return bool(I.neighbours(x)) and bool(min({SIZES}) == 2)",
    "truth of a min": "return not min(len(I.neighbours(y)) for y in I.variables)",
    "max for each": """
        worst = [max((len(I.supports(x, a, y)) for y in I.others(x)), default=0)
                 for a in I.domain(x)]
        return any(one > 2 for one in worst)""",
    **{
        f"{extreme} {test}": f"m = {extreme}(({SIZES}), default=1)\nreturn {test}"
        for extreme in ("min", "max")
        for test in ("m < 2", "m >= 3", "2 < m", "2 >= m", "m != 2")
    },
    "short circuit": f"return all(y == x or I.compatible(x, a, y, b) {PAIRS})",
    "guard in a helper": (
        "def apart(I, y, z): return y != z and any(w == y for w in I.variables) and odd(I, y)\n"
        f"---\nreturn any(apart(I, x, y) and I.compatible(x, a, y, b) {PAIRS})"
    ),
    "same variable, so comparable": f"return sum(y == x and a == b {PAIRS}) == 2",
    "shadowed built-in": "any = all\n---\nreturn any(odd(I, y) for y in I.variables)",
    "own built-in": "def len(s): return 1\n---\nreturn len(I.others(x)) == 1 and bool(I.others(x))",
    "redefined helper": "def odd(I, y): return not I.neighbours(y)\n---\nreturn odd(I, x)",
    "decorator": """
        def negated(f): return lambda *given: not f(*given)
        @negated
        def even(I, y): return odd(I, y)
        ---
        return even(I, x)""",
    "cache": "@cache\ndef f(I, y): return odd(I, y)\n---\nreturn f(I, x)",
    "late binding": "k = 1\nf = lambda: len(I.domain(x)) > k\nk = 2\nreturn f()",
    "early binding": "k = 1\nf = lambda k=k: len(I.domain(x)) > k\nk = 2\nreturn f()",
    "lazy generator": """
        k, s = 1, I.others(x)
        g = (len(I.domain(y)) > k for y in s)
        k, s = 2, []
        return any(g)""",
    "comprehension's own name": "y = x\ns = [y for y in I.variables]\nreturn odd(I, y)",
    "repeats count": "return len([y for y in I.neighbours(x) for b in I.domain(y)]) == 2",
    "but not in a set": "return len({y for y in I.neighbours(x) for b in I.domain(y)}) == 2",
    "joined lists": "return len([*I.neighbours(x), *I.others(x)]) == 2",
    "symmetric combination": (
        "return any(odd(I, y) != odd(I, z) for y, z in combinations(I.variables, 2))"
    ),
    "counted combinations": "return sum(1 for _ in combinations(I.domain(x), 2)) == 1",
    "counted permutations": "return sum(1 for _ in permutations(I.domain(x), 2)) == 2",
    "flag through two loops": """
        ok = True
        for y in I.others(x):
            for b in I.domain(y):
                if not I.supports(y, b, x):
                    ok = False
                    break
            if not ok:
                break
        return ok""",
    "else of a loop": """
        for y in I.others(x):
            if odd(I, y): break
        else:
            return True
        return False""",
    "exits that exclude each other": """
        for y in I.others(x):
            if odd(I, x): return True
            if odd(I, y): return False
        return len(I.variables) > 2""",
    "gathered set": """
        near = set()
        for y in I.others(x):
            for a in I.domain(x):
                if I.supports(x, a, y) != set(I.domain(y)):
                    near.add(y)
        return len(near) <= 1""",
    "witness or None": """
        found = None
        for y in I.others(x):
            if odd(I, y): found = y
        return found is not None""",
}


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.costly
def test_a_trap_is_refused_with_its_place_and_cause(name):
    text, cause = REFUSED[name]
    rule = rule_of(text)
    with pytest.raises(UntranslatableError, match=r"^r\.py, line \d+: ") as error:
        _ = rule.formula
    assert cause in str(error.value) and rule.declarative is None
    if "#!" in text:
        line = rule.text.partition("#!")[0].count("\n") + 1
        assert f"line {line}:" in str(error.value)


@pytest.mark.parametrize("name", TRANSLATED)
def test_a_near_trap_keeps_its_meaning(name):
    assert answers_if_faithful(rule_of(TRANSLATED[name]), INSTANCES) == {True, False}


def test_an_edited_helper_gives_a_new_formula(write):
    path = write("r.py", "from mine import small\n\ndef holds(I, x):\n    return small(I, x)\n")
    for most in (1, 2):
        write("mine.py", f"def small(I, x):\n    return len(I.domain(x)) <= {most}\n")
        assert f"< {most + 1}" in rules.load(path).declarative.text


def test_a_refusal_names_the_helpers_file(write):
    write("mine.py", "def first(I):\n    return I.variables[0]\n")
    path = write("r.py", "import mine\n\ndef holds(I, x):\n    return x == mine.first(I)\n")
    with pytest.raises(UntranslatableError, match=r"mine\.py, line 2: "):
        _ = rules.load(path).formula


def test_the_formula_is_kept_and_not_pickled():
    rule = rule_of(TRANSLATED["short circuit"])
    before = pickle.dumps(rule)
    assert rule.formula is pickle.loads(before).formula
    assert pickle.dumps(rule) == before


def _one_short(self, count, families, real=context.Context.at_least):
    return real(self, count - 1, families)


def _garbled(*given, real=printing.encoding_text):
    return real(*given).replace("not ", "", 1)


FAULTS = {
    "any for all": ("short circuit", primitives.PRIMITIVES, all, primitives.PRIMITIVES[any]),
    "sets keep repeats": ("but not in a set", primitives, "distinct", lambda _, found: found),
    "counts are off": ("repeats count", context.Context, "at_least", _one_short),
    "order is ignored": (
        "lopsided combination",
        context.Context,
        "_require_symmetry",
        lambda *_: None,
    ),
    "nothing raises": ("one variable twice", context.Context, "require", lambda *_: None),
    "first exit wins": ("two kinds of exit", statements, "combinations", lambda *_: ()),
    "negation is lost in print": ("flag through two loops", printing, "encoding_text", _garbled),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught_in_the_run(fault, monkeypatch):
    name, where, what, wrong = FAULTS[fault]
    text = TRANSLATED.get(name) or REFUSED[name][0]
    (monkeypatch.setitem if isinstance(where, dict) else monkeypatch.setattr)(where, what, wrong)
    with pytest.raises(InternalError, match="does not mean what the rule does"):
        _ = rule_of(f"{text}\n# {fault}").declarative
