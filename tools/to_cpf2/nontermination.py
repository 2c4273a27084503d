"""The steps of a proof that a system does not terminate, or that a problem of pairs is infinite."""

from functools import partial

from .pairs import narrow_pair, rewrite_pair
from .step import DP_DISPROOF, TRS_DISPROOF, Conversion, Step
from .transformations import constant_to_unary, dependency_pairs, string_reversal, uncurry


def _variable_condition(_step: Step) -> None:
    pass


def _loop(step: Step) -> None:
    step.copy("rewriteSequence")
    step.copy("substitution")
    step.copy("box", "funContext")


def _non_loop(step: Step) -> None:
    step.copy("patternRule")
    step.copy_many("substitution")
    step.copy_many("natural")
    step.copy("positionInTerm")


def _word_patterns(step: Step) -> None:
    step.copy("derivationPatterns")
    step.copy("selfEmbeddingOC", "selfEmbeddingDP")


def _rule_removal(step: Step) -> None:
    step.remove_rules()
    step.subproof(TRS_DISPROOF)


def _add_left_sides(step: Step) -> None:
    step.copy("innermostLhss")
    step.subproof(TRS_DISPROOF)


def _switch_full(step: Step) -> None:
    step.joins()
    step.subproof(TRS_DISPROOF)


SYSTEM_STEPS: dict[str, Conversion] = {
    "variableConditionViolated": _variable_condition,
    "loop": _loop,
    "nonLoop": _non_loop,
    "nonterminatingSRS": _word_patterns,
    "ruleRemoval": _rule_removal,
    "dpTrans": partial(dependency_pairs, kind=DP_DISPROOF),
    "stringReversal": partial(string_reversal, kind=TRS_DISPROOF),
    "constantToUnary": partial(constant_to_unary, kind=TRS_DISPROOF),
    "uncurry": partial(uncurry, kind=TRS_DISPROOF),
    "innermostLhssIncrease": _add_left_sides,
    "switchFullStrategy": _switch_full,
}


def _pair_and_rule_removal(step: Step) -> None:
    step.remove_pairs()
    step.remove_rules()
    step.subproof(DP_DISPROOF)


def _instantiation(step: Step) -> None:
    step.new_pairs()
    step.subproof(DP_DISPROOF)


def _narrowing(step: Step) -> None:
    narrow_pair(step)
    step.subproof(DP_DISPROOF)


def _rewriting(step: Step) -> None:
    rewrite_pair(step)
    step.subproof(DP_DISPROOF)


def _change_left_sides(step: Step) -> None:
    step.copy("innermostLhss")
    step.subproof(DP_DISPROOF)


def _switch_full_for_pairs(step: Step) -> None:
    step.joins()
    step.subproof(DP_DISPROOF)


PAIR_STEPS: dict[str, Conversion] = {
    "loop": _loop,
    "nonLoop": _non_loop,
    "dpRuleRemoval": _pair_and_rule_removal,
    "instantiationProc": _instantiation,
    "narrowingProc": _narrowing,
    "rewritingProc": _rewriting,
    "innermostLhssIncreaseProc": _change_left_sides,
    "innermostLhssRemovalProc": _change_left_sides,
    "switchFullStrategyProc": _switch_full_for_pairs,
}
