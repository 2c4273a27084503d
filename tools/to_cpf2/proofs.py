"""Follows a proof from step to step."""

from . import nontermination, pairs, termination
from .problem import Problem
from .step import DP_DISPROOF, DP_PROOF, TRS_DISPROOF, TRS_PROOF, Step, Subproof
from .tree import Node, Unconvertible, element

_STEPS = {
    TRS_PROOF: termination.STEPS,
    DP_PROOF: pairs.STEPS,
    TRS_DISPROOF: nontermination.SYSTEM_STEPS,
    DP_DISPROOF: nontermination.PAIR_STEPS,
}


def convert_proof(proof: Node, problem: Problem) -> Node:
    """Converts the steps from the first to the last, and puts them together in reverse."""
    whole = Subproof(proof, problem)
    outlines: list[tuple[Step | Subproof, str, list[Node | Step | Subproof]]] = []
    pending: list[Step | Subproof] = [whole]
    while pending:
        item = pending.pop()
        if isinstance(item, Subproof):
            step = _first_step(item)
            outlines.append((item, item.proof.tag, [step]))
            pending.append(step)
        else:
            outlines.append((item, item.tag, item.parts))
            pending.extend(part for part in item.parts if not isinstance(part, Node))

    finished: dict[Step | Subproof, Node] = {}
    for item, tag, parts in reversed(outlines):
        children = (part if isinstance(part, Node) else finished[part] for part in parts)
        finished[item] = element(tag, *children)
    return finished[whole]


def _first_step(subproof: Subproof) -> Step:
    proof = subproof.proof
    if len(proof.children) != 1:
        raise Unconvertible(f"a <{proof.tag}> must have one step")
    step = Step(proof.children[0], subproof.problem)
    conversion = _STEPS[proof.tag].get(step.tag)
    if conversion is None:
        raise Unconvertible(f"cannot convert the step <{step.tag}> of a <{proof.tag}>")
    conversion(step)
    step.source.end()
    return step
