"""A proof step while it is converted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .orders import ORDERS, convert_order
from .problem import Problem
from .terms import rule_list, rules_in
from .tree import Children, Node, Unconvertible, element, leaf, only_child

TRS_PROOF = "trsTerminationProof"
DP_PROOF = "dpProof"
TRS_DISPROOF = "trsNonterminationProof"
DP_DISPROOF = "dpNonterminationProof"


@dataclass(frozen=True, eq=False)
class Subproof:
    """A proof that is still in CPF 3, and the problem that it starts from."""

    proof: Node
    problem: Problem


class Step:
    """Reads the parts of a CPF 3 step in order, and collects those of the CPF 2 step."""

    def __init__(self, source: Node, problem: Problem) -> None:
        self.tag = source.tag
        self.source = Children(source)
        self.problem = problem
        """The problem after the parts that have been read."""
        self.parts: list[Node | Step | Subproof] = []

    def add(self, part: Node | Step | Subproof) -> None:
        self.parts.append(part)

    def copy(self, *tags: str) -> Node:
        part = self.source.take(*tags)
        self.add(part)
        return part

    def copy_optional(self, tag: str) -> None:
        if part := self.source.optional(tag):
            self.add(part)

    def copy_many(self, tag: str) -> None:
        self.parts.extend(self.source.many(tag))

    def copy_rules(self, tag: str) -> list[Node]:
        return rules_in(self.copy(tag))

    def new_pairs(self) -> None:
        self.problem = self.problem.with_pairs(self.copy_rules("dps"))

    def new_rules(self) -> None:
        self.problem = self.problem.with_rules(self.copy_rules("trs"))

    def remove_pairs(self) -> None:
        """Reads the pairs that go, and lists those that remain."""
        self.problem = self.problem.without_pairs(rules_in(self.source.take("dps")))
        self.add(rule_list("dps", self.problem.pairs))

    def remove_rules(self) -> None:
        """Reads the rules that go, and lists those that remain."""
        self.problem = self.problem.without_rules(rules_in(self.source.take("trs")))
        self.add(rule_list("trs", self.problem.rules))

    def order(self) -> None:
        self.add(convert_order(self.source.take(*ORDERS)))

    def flag(self, tag: str, value: bool) -> None:
        self.add(leaf(tag, "true" if value else "false"))

    def joins(self) -> None:
        """Converts the way in which critical pairs are joined."""
        way = only_child(self.source.take("wcrProof"), "joinAutoBfs", "joinAutoNF", "joinSequences")
        if way.tag == "joinSequences":
            raise Unconvertible("<joinSequences> lacks the rules and positions that CPF 2 needs")
        if way.tag == "joinAutoBfs":
            self.add(element("wcrProof", leaf("joinableCriticalPairsBFS", way.text)))
        else:
            self.add(element("wcrProof", element("joinableCriticalPairsAuto")))

    def subproof(self, tag: str) -> None:
        self.add(Subproof(self.source.take(tag), self.problem))


Conversion = Callable[[Step], None]
