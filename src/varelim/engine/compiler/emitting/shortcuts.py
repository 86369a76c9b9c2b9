"""What a loop over values does on wide domains, to find witnesses for a whole word in one step.

Take "some value e has P(e) and is compatible with the lane's value". Under an equality each lane
has a witness of its own, so a word costs 64 tests of P, and each of those may be a search. There
are three remedies:

- `cover` is the loop if there is no P. It remembers which lanes the last word of values covered.
- `_Regardless`: once e is a witness, ask whether P(e) would hold whatever the outer loops' values
  were. The e for which it would are remembered, and cover lanes at once from then on.
- `_SameWitnesses`: if P only says that further things exist, try those that were found for e with
  all the other values of the word. That is a test without quantifiers.

Each finds only true witnesses, and the ordinary loop goes on with the lanes that are left. So none
can change an answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from varelim.engine.compiler import hoisting
from varelim.engine.compiler.conditions import (
    FALSE,
    Condition,
    Exists,
    Junction,
    Literal,
    Name,
    X,
    joined,
    parts_of,
    quantifiers,
)
from varelim.engine.compiler.emitting.function import Context, Function


class Shortcut:
    """Code for two places in the loop over the values of a word. This one has none."""

    def before_the_values(self) -> None:
        pass

    def after_a_value(self, inside: Context) -> None:
        pass


def cover(code: Function, e: Name, left: Condition) -> bool:
    """Write the loop over a word's values as one call, if it can be. Whether it was written."""
    link = _link(parts_of(left), e, code.lane)
    if link is None or link != left:
        return False
    code.write(f"if word: rest ^= {_covered(code, e, link, 'word', 'rest')}")
    return True


def chosen(code: Function, node: Exists, left: Condition) -> Shortcut:
    """For a loop that tests `left` on one value at a time."""
    e, lane, parts = node.name, code.lane, parts_of(left)
    # A trial of the dummy must itself meet every variable that it depends on.
    if not code.wide or not code.any_witness_will_do(node) or code.module.dummy in node.free:
        return Shortcut()
    if (flat := _flattened(left)) and flat[0] and (link := _link(flat[1], e, lane)):
        return _SameWitnesses(code, e, link, flat[0], [part for part in flat[1] if part != link])
    if (link := _link(parts, e, lane)) and [part for part in parts if lane in part.free] == [link]:
        stronger = joined(part for part in parts if part != link)
        for name in stronger.free:
            if name.owner and name is not e:
                stronger = hoisting.without(name, stronger, weaker=False)
        key = [code.names[name] for name in stronger.free if name not in (X, e, e.owner)]
        if stronger != FALSE and len(key) <= 2:
            return _Regardless(code, e, link, stronger, [*key, "0", "0"][:2])
    return Shortcut()


@dataclass
class _Regardless(Shortcut):
    code: Function
    e: Name
    link: Literal
    stronger: Condition
    """It implies the conjuncts other than the link, and mentions no value but e."""
    key: Sequence[str]
    """The other variables that it mentions."""

    def before_the_values(self) -> None:
        code, y = self.code, self.code.names[self.e.variable]
        code.write("if not word: continue")
        code.write(f"sure = sure_entry(s, SELF, {y}, j, {', '.join(self.key)})")
        with code.block("if word & sure[HOLDS]:"):
            code.write(f"rest ^= {_covered(code, self.e, self.link, 'word & sure[HOLDS]', 'rest')}")
            code.write("word &= ~sure[HOLDS]")

    def after_a_value(self, inside: Context) -> None:
        code = self.code
        bit = code.let("t", f"only({code.names[self.e]}, j)")
        # A single lane is a value that is tested again after a step, and another step is likely to
        # come before the answer could be used.
        with code.block(f"if found and {bit} & ~sure[KNOWN] and ones(lanes) > 1:"):
            code.narrow(self.stronger, holds := code.let("t", bit), None, "k", inside)
            code.write(f"memoise(sure, {bit}, ~{holds})")


@dataclass
class _SameWitnesses(Shortcut):
    code: Function
    e: Name
    link: Literal
    inner: Sequence[Exists]
    tests: Sequence[Condition]
    """What the inner quantifiers and the loop ask, apart from the link."""

    def after_a_value(self, inside: Context) -> None:
        code, e = self.code, self.e
        if not all(one in code.module.numbers for one in self.inner):  # some are one count
            return
        with code.block("if found and rest and word:"):
            # A residue may be from another call, so it counts only if it is still there.
            present = []
            for one in self.inner:
                name, number = one.name, code.module.numbers[one]
                code.names[name] = code.let("e" if name.owner else "v", f"residue(s, {number})")
                present.append(
                    f"has_value(s, {code.names[name.owner]}, {code.names[name]})"
                    if name.owner
                    else f"has_variable(s, {code.names[name]})"
                )
            with code.block(f"if {' and '.join(present)}:"):
                of_values = Junction(tuple(part for part in self.tests if e in part.free), True)
                of_lanes = Junction(tuple(part for part in self.tests if e not in part.free), True)
                values = code.let("t", f"word & {code.word(of_values, e, 'j')}")
                lanes = code.let("t", f"rest & {code.word(of_lanes, code.lane, 'k')}")
                code.write(f"rest ^= {_covered(code, e, self.link, values, lanes)}")


def _flattened(condition: Condition) -> tuple[list[Exists], list[Condition]] | None:
    """Its quantifiers and the conjuncts within them, if it only says that some things exist."""
    inner: list[Exists] = []
    tests: list[Condition] = []
    for part in parts_of(condition):
        if not quantifiers(part):
            tests.append(part)
        elif isinstance(part, Exists) and part.sign and (within := _flattened(part.body)):
            inner += [part, *within[0]]
            tests += within[1]
        else:
            return None
    # Two quantifiers may bind one name, and each would need a witness of its own.
    return (inner, tests) if len({one.name for one in inner}) == len(inner) else None


def _link(parts: Sequence[Condition], e: Name, lane: Name | None) -> Literal | None:
    """The only part to mention both names, if it just says whether they are compatible."""
    match [part for part in parts if e in part.free and lane in part.free]:
        case [Literal("allowed") as link]:
            return link
    return None


def _covered(code: Function, e: Name, link: Literal, values: str, lanes: str) -> str:
    """An expression for those of the lanes that the link joins to one of the values of word j."""
    y, z = e.variable, link.other(e).variable
    sides = (
        f"{code.names[y]}, {code.matrix((y, z))}, j, {values}",
        f"{code.names[z]}, {code.matrix((z, y))}, k, {lanes}",
    )
    return f"covered(s, SELF, {link.sign - 1}, {', '.join(sides)})"
