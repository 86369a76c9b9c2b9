"""Asks a SAT solver about one circuit many times. It is given only the gates that matter."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from varelim.circuits.circuit import FALSE, TRUE, Circuit, Literal, Simulation
from varelim.solvers import sat

Model = Callable[[Literal], bool]
"""The value of any literal, in one setting of the inputs."""


class CircuitSolver:
    def __init__(self, circuit: Circuit, session: sat.Session) -> None:
        self._circuit, self._session = circuit, session
        self._loaded: set[Literal] = set()
        # The solver's own numbers have no gaps, or it would spend time on unused ones.
        self._numbers: dict[Literal, int] = {}
        self._inputs: list[Literal] = []
        self.require(TRUE)

    def require(self, literal: Literal) -> None:
        """From now on."""
        self._session.add([self._numbered([literal])])

    def model(self, *assumed: Literal, conflicts: int | None = None) -> Model | None:
        """None only if there is none. After so many `conflicts`, it raises OutOfTimeError."""
        if FALSE in assumed:
            return None
        if (found := self._session.solve(self._numbered(assumed), conflicts)) is None:
            return None
        true = (
            p for p in self._inputs if (n := self._numbers[p]) <= len(found) and found[n - 1] > 0
        )
        simulation = Simulation(self._circuit, [true])
        return lambda literal: bool(simulation[literal])

    def is_possible(self, *assumed: Literal, conflicts: int) -> bool:
        """Like `model`, but quicker where there is one."""
        return self._session.is_satisfiable(self._numbered(assumed), conflicts)

    def fewest(
        self,
        model: Model,
        counts: Sequence[Literal],
        *assumed: Literal,
        conflicts: int | None = None,
    ) -> Iterator[Model]:
        """Models with an ever lower count, which is given in unary. The last is a least."""
        while (now := sum(map(model, counts)) - 1) > 0:
            if (lower := self.model(*assumed, -counts[now], conflicts=conflicts)) is None:
                return
            yield (model := lower)

    def _numbered(self, literals: Sequence[Literal]) -> list[int]:
        numbers, new = self._numbers, self._circuit.relied_on(literals, self._loaded)
        for node in map(abs, new):
            if node not in numbers:
                numbers[node] = len(numbers) // 2 + 1
                numbers[-node] = -numbers[node]
                if not self._circuit.gates[node]:
                    self._inputs.append(node)
        self._session.add([numbers[p] for p in clause] for clause in self._circuit.clauses(new))
        return [numbers[literal] for literal in literals]


@contextmanager
def solver_for(circuit: Circuit) -> Iterator[CircuitSolver]:
    with sat.session() as session:
        yield CircuitSolver(circuit, session)
