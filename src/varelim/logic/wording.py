"""Parts of a formula in an explanation's words: as the rule wrote them, with names filled in."""

from collections.abc import Sequence

from varelim.logic.evaluation import Binding, Tie
from varelim.logic.formula import (
    And,
    Atom,
    Call,
    Exists,
    Formula,
    Not,
    Or,
    Sort,
    Symbol,
    Term,
    conjuncts,
)

_MOST_LISTED = 6
_LONGEST_PART = 90
# Each atom as it is said when true, and when denied.
_ATOMS = {
    "=": ("{} = {}", "{} != {}"),
    "<": ("{} < {}", "{} >= {}"),
    "value": ("{1} is a value of {0}", "{1} is not a value of {0}"),
    "compatible": ("{}={} suits {}={}", "{}={} does not suit {}={}"),
    "incompatible": ("{}={} clashes with {}={}", "{}={} does not clash with {}={}"),
}


def listed(items: Sequence[str]) -> str:
    more = f" and {len(items) - _MOST_LISTED} more" * (len(items) > _MOST_LISTED)
    return ", ".join(items[:_MOST_LISTED]) + more


def owners(terms: Sequence[Term], ties: Sequence[Tie]) -> dict[Term, Term]:
    """The variable of each value among the terms, where it is known."""
    return {a: y for y, a in reversed(ties) if a.sort is Sort.VALUE and a in terms}


def named(terms: Sequence[Term], ties: Sequence[Tie], binding: Binding) -> list[str]:
    """A value as `y=a`, and a variable by itself only if none of its values is among the terms."""
    owner = owners(terms, ties)
    return [
        f"{binding[owner[t]]}={binding[t]}" if t in owner else str(binding[t])
        for t in terms
        if t not in owner.values()
    ]


def applied(predicate: str, arguments: Sequence[str]) -> str:
    return f"{predicate}({', '.join(arguments)})" if arguments else predicate


def pattern(symbols: Sequence[Symbol], parts: Sequence[Formula], binding: Binding) -> str:
    """Such as `Y such that neighbour(Y) and Y != x2`. The symbols are left open."""
    names = _lettered(symbols, {t: str(name) for t, name in binding.items()})
    # What is too long to spell out is left out, so that the line stays short.
    shown = [text for part in parts if (text := _said(part, names)) and len(text) <= _LONGEST_PART]
    rest = ["the rest of the condition holds"] * (len(shown) < len(parts))
    letters, condition = ", ".join(names[s] for s in symbols), " and ".join([*shown, *rest])
    return f"{letters} such that {condition}" if condition else letters


def _lettered(symbols: Sequence[Symbol], names: dict[Term, str]) -> dict[Term, str]:
    """With a capital letter for each symbol, and primes where that is taken."""
    names = dict(names)
    for symbol in symbols:
        letter = symbol.name.capitalize()
        while letter in names.values():
            letter += "'"
        names[symbol] = letter
    return names


def _said(formula: Formula, names: dict[Term, str]) -> str | None:
    denied = isinstance(formula, Not)
    match formula.part if isinstance(formula, Not) else formula:
        case Atom(predicate, arguments) if predicate in _ATOMS:
            return _ATOMS[predicate][denied].format(*(names[t] for t in arguments))
        case Call(definition, arguments):
            return "not " * denied + applied(definition.name, [names[t] for t in arguments])
        case And(parts) | Or(parts) as joined if parts:
            text = _joined(" and " if isinstance(joined, And) else " or ", parts, names)
            return text and "not " * denied + f"({text})"
        case Exists(symbols, body) as some:
            inner = _lettered(symbols, names)
            text = _joined(" and ", conjuncts(body), inner)
            amounts = ("some", "no") if some.count == 1 else ("at least", "fewer than")
            amount = amounts[denied] + f" {some.count}" * (some.count > 1)
            return text and f"({text} for {amount} {', '.join(inner[s] for s in symbols)})"
    return None


def _joined(word: str, parts: Sequence[Formula], names: dict[Term, str]) -> str | None:
    texts = [text for part in parts if (text := _said(part, names))]
    return word.join(texts) if len(texts) == len(parts) else None
