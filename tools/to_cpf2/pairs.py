"""The steps of a proof that a dependency pair problem is finite."""

from .problem import Problem
from .step import DP_PROOF, TRS_PROOF, Conversion, Step, Subproof
from .terms import TERMS, rule_list, rules_in
from .tree import Children, all_children


def _is_empty(_step: Step) -> None:
    pass


def _graph(step: Step) -> None:
    for source in step.source.many("component"):
        component = Step(source, step.problem)
        component.new_pairs()
        proof = component.source.optional(DP_PROOF)
        component.source.end()
        component.flag("realScc", proof is not None)
        if proof is not None:
            component.add(Subproof(proof, component.problem))
        step.add(component)


def _reduction_pair(step: Step) -> None:
    step.order()
    step.remove_pairs()
    step.subproof(DP_PROOF)


def _reduction_pair_usable(step: Step) -> None:
    step.order()
    step.remove_pairs()
    step.copy("usableRules")
    step.subproof(DP_PROOF)


def _monotone(step: Step) -> None:
    step.order()
    step.remove_pairs()
    step.remove_rules()
    step.subproof(DP_PROOF)


def _monotone_usable(step: Step) -> None:
    """The rules that are not usable go too, whether or not they are listed as removed."""
    step.order()
    step.remove_pairs()
    removed = rules_in(step.source.take("trs"))
    usable = step.source.take("usableRules")
    step.problem = step.problem.without_rules(removed).keeping_rules(rules_in(usable))
    step.add(rule_list("trs", step.problem.rules))
    step.add(usable)
    step.subproof(DP_PROOF)


def _subterm(step: Step) -> None:
    step.copy("argumentFilter")
    step.remove_pairs()
    step.subproof(DP_PROOF)


def _size_change(step: Step) -> None:
    measure = Step(step.source.take("subtermCriterion", "reductionPair"), step.problem)
    if measure.tag == "reductionPair":
        measure.order()
        measure.copy_optional("usableRules")
    measure.source.end()
    step.add(measure)
    step.copy_many("sizeChangeGraph")


def _usable_rules(step: Step) -> None:
    step.problem = step.problem.keeping_rules(step.copy_rules("usableRules"))
    step.subproof(DP_PROOF)


def _remove_left_sides(step: Step) -> None:
    step.copy("innermostLhss")
    step.subproof(DP_PROOF)


def _switch_innermost(step: Step) -> None:
    step.joins()
    step.subproof(DP_PROOF)


def rewrite_pair(step: Step) -> None:
    """The parts of a <rewritingProc> before its subproof."""
    old = step.copy("rule")
    step.copy("rewriteStep")
    step.problem = step.problem.replacing_pair(old, [step.copy("rule")])
    step.copy_optional("usableRules")


def narrow_pair(step: Step) -> None:
    """The parts of a <narrowingProc> before its subproof."""
    old = step.copy("rule")
    step.copy("positionInTerm")
    step.problem = step.problem.replacing_pair(old, step.copy_rules("narrowings"))


def _rewriting(step: Step) -> None:
    rewrite_pair(step)
    step.subproof(DP_PROOF)


def _narrowing(step: Step) -> None:
    narrow_pair(step)
    step.subproof(DP_PROOF)


def _instantiation(step: Step) -> None:
    old = step.copy("rule")
    step.problem = step.problem.replacing_pair(old, step.copy_rules("instantiations"))
    if step.tag == "forwardInstantiationProc":
        step.copy_optional("usableRules")
    step.subproof(DP_PROOF)


def _bounded_increase(step: Step) -> None:
    """Two subproofs lack the strict and the bound pairs. A single one lacks those that are both."""
    step.order()
    strict = step.copy_rules("strict")
    bound = step.copy_rules("bound")
    step.copy("condRedPairProof")
    first, second = step.source.take(DP_PROOF), step.source.optional(DP_PROOF)
    if second is None:
        step.add(Subproof(first, step.problem.without_pairs(set(strict) & set(bound))))
    else:
        step.add(Subproof(first, step.problem.without_pairs(strict)))
        step.add(Subproof(second, step.problem.without_pairs(bound)))


def _constant_removal(step: Step) -> None:
    step.copy(*TERMS)
    images = []
    for entry in all_children(step.copy("ruleMap"), "ruleMapEntry"):
        parts = Children(entry)
        old, new = parts.take("rule"), parts.take("rule")
        parts.end()
        if old in step.problem.pairs:
            images.append(new)
    step.problem = step.problem.with_pairs(images)
    step.subproof(DP_PROOF)


def _labelling(step: Step) -> None:
    step.copy("model")
    step.new_pairs()
    step.new_rules()
    step.copy_optional("innermostLhss")
    step.subproof(DP_PROOF)


def _uncurry(step: Step) -> None:
    step.copy_optional("applicativeTop")
    step.copy("uncurryInformation")
    step.new_pairs()
    step.new_rules()
    step.subproof(DP_PROOF)


def _split(step: Step) -> None:
    # Here both versions list the pairs and rules that go.
    pairs, rules = step.copy_rules("dps"), step.copy_rules("trs")
    step.subproof(DP_PROOF)
    step.problem = step.problem.without_pairs(pairs).without_rules(rules)
    step.subproof(DP_PROOF)


def _pairs_as_rules(step: Step) -> None:
    step.problem = Problem(pairs=[], rules=[*step.problem.pairs, *step.problem.rules])
    step.subproof(TRS_PROOF)


STEPS: dict[str, Conversion] = {
    "pIsEmpty": _is_empty,
    "depGraphProc": _graph,
    "redPairProc": _reduction_pair,
    "redPairUrProc": _reduction_pair_usable,
    "monoRedPairProc": _monotone,
    "monoRedPairUrProc": _monotone_usable,
    "subtermProc": _subterm,
    "sizeChangeProc": _size_change,
    "usableRulesProc": _usable_rules,
    "innermostLhssRemovalProc": _remove_left_sides,
    "switchInnermostProc": _switch_innermost,
    "rewritingProc": _rewriting,
    "narrowingProc": _narrowing,
    "instantiationProc": _instantiation,
    "forwardInstantiationProc": _instantiation,
    "generalRedPairProc": _bounded_increase,
    "complexConstantRemovalProc": _constant_removal,
    "semlabProc": _labelling,
    "uncurryProc": _uncurry,
    "splitProc": _split,
    "switchToTRS": _pairs_as_rules,
}
