"""The lines of one function, the names in its scope, and expressions without quantifiers."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from varelim.engine.compiler.conditions import Condition, Junction, Literal, Name, X

Pair = tuple[Name, Name]


class Code:
    def __init__(self, wide: bool) -> None:
        self.wide = wide
        self.names: dict[Name, str] = {X: "x"}
        """The code for each name that is in scope."""
        self.free: tuple[Name, ...] = ()
        """The names that the caller has chosen."""
        self.needs: dict[Pair, str] = {}
        """The matrices between its free variables, which the caller looks up for all its loops."""
        self.matrices: dict[Pair, str] = {}
        """Those that a loop over arcs has at hand."""
        self._lines: list[str] = []
        self._depth, self._numbers = 1, count()

    def text(self) -> str:
        return "\n".join(self._lines)

    def write(self, *lines: str) -> None:
        self._lines += ["    " * self._depth + line for line in lines]

    @contextmanager
    def block(self, line: str) -> Iterator[None]:
        self.write(line)
        self._depth += 1
        yield
        self._depth -= 1

    def fresh(self, letter: str) -> str:
        return f"{letter}{next(self._numbers)}"

    def let(self, letter: str, expression: str) -> str:
        name = self.fresh(letter)
        self.write(f"{name} = {expression}")
        return name

    def word(self, condition: Condition, lane: Name | None, k: str) -> str:
        """An expression for the lanes at which a condition without quantifiers holds."""
        if isinstance(condition, Junction):
            literals = [self.word(part, lane, k) for part in condition.parts]
            return f"({(' & ' if condition.sign else ' | ').join(literals) or -condition.sign})"
        assert isinstance(condition, Literal)
        return "~" * (not condition.sign) + self._bits(condition, lane, k)

    def matrix(self, pair: Pair) -> str:
        """An expression for the matrix between two variables, looked up as far out as can be."""
        if all(end in self.free for end in pair):
            return self.needs.setdefault(pair, f"q{len(self.needs)}")
        y, z = (self.names[end] for end in pair)
        return self.matrices.get(pair) or f"{'between' if self.wide else 'matrix_of'}(s, {y}, {z})"

    def _bits(self, one: Literal, lane: Name | None, k: str) -> str:
        """As `word`, for a literal and ignoring its sign."""
        if one.relation == "equal":
            return self._equal(one, lane, k)
        if lane is not one.left and lane is not one.right:
            right = self.names[one.right]
            return f"-({self._bits(one, one.right, f'{right} >> 6')} >> ({right} & 63) & 1)"
        other = one.other(lane)
        matrix, y = self.matrix((other.variable, lane.variable)), self.names[lane.variable]
        return f"{'wide_' * self.wide}supports({matrix}, {self.names[other]}, s.width[{y}], {k})"

    def _equal(self, one: Literal, lane: Name | None, k: str) -> str:
        left, right = one.left, one.right
        if lane is left or lane is right:
            bits = f"only({self.names[one.other(lane)]}, {k})"
        else:
            bits = f"-int({self.names[left]} == {self.names[right]})"
        if left.owner is right.owner:
            return bits
        # Equal positions are the same value only within one variable.
        return f"({bits} & -int({self.names[left.variable]} == {self.names[right.variable]}))"
