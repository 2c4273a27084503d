"""The pairs and rules that a proof has reached.

CPF 3 lists what a step removes and CPF 2 what remains, so the conversion follows the problem from
step to step. Like CeTA, it compares rules letter for letter. CeTA follows the problem too, and
demands a reason for each rule that a list leaves out. So a slip here cannot get a wrong proof
accepted.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .terms import sides, symbol_and_arguments
from .tree import Node, element


@dataclass(frozen=True)
class Problem:
    """Relative pairs and rules are among the others."""

    pairs: Sequence[Node]
    rules: Sequence[Node]

    def with_pairs(self, pairs: Sequence[Node]) -> Problem:
        return Problem(pairs, self.rules)

    def with_rules(self, rules: Sequence[Node]) -> Problem:
        return Problem(self.pairs, rules)

    def without_pairs(self, removed: Iterable[Node]) -> Problem:
        return self.with_pairs(_without(self.pairs, removed))

    def without_rules(self, removed: Iterable[Node]) -> Problem:
        return self.with_rules(_without(self.rules, removed))

    def keeping_rules(self, kept: Iterable[Node]) -> Problem:
        return self.without_rules(_without(self.rules, kept))

    def replacing_pair(self, old: Node, new: Iterable[Node]) -> Problem:
        if old not in self.pairs:
            return self
        return self.with_pairs([*_without(self.pairs, [old]), *new])

    def reversed(self) -> Problem:
        return self.with_rules([element("rule", *map(_mirror, sides(rule))) for rule in self.rules])


def _without(rules: Sequence[Node], removed: Iterable[Node]) -> list[Node]:
    gone = set(removed)
    return [rule for rule in rules if rule not in gone]


def _mirror(string: Node) -> Node:
    """The string read backwards. Any other term stays, and CeTA rejects the step."""
    symbols = []
    rest = string
    while rest.tag == "funapp":
        symbol, arguments = symbol_and_arguments(rest)
        if len(arguments) != 1:
            return string
        symbols.append(symbol)
        rest = arguments[0]
    for symbol in symbols:
        rest = element("funapp", symbol, rest)
    return rest
