"""The steps of a proof that a system terminates."""

from functools import partial

from .step import DP_PROOF, TRS_PROOF, Conversion, Step
from .transformations import constant_to_unary, dependency_pairs, string_reversal, uncurry


def _is_empty(_step: Step) -> None:
    pass


def _rule_removal(step: Step) -> None:
    step.order()
    step.remove_rules()
    step.subproof(TRS_PROOF)


def _switch_innermost(step: Step) -> None:
    step.joins()
    step.subproof(TRS_PROOF)


def _flat_contexts(step: Step) -> None:
    step.copy("flatContexts")
    step.new_rules()
    step.subproof(TRS_PROOF)


def _labelling(step: Step) -> None:
    step.copy("model")
    step.new_rules()
    step.copy_optional("innermostLhss")
    step.subproof(TRS_PROOF)


def _split(step: Step) -> None:
    # Here both versions list the rules that go.
    removed = step.copy_rules("trs")
    step.subproof(TRS_PROOF)
    step.problem = step.problem.without_rules(removed)
    step.subproof(TRS_PROOF)


def _bounds(step: Step) -> None:
    for tag in ("type", "bound", "finalStates", "treeAutomaton"):
        step.copy(tag)
    step.copy_optional("criterion")


STEPS: dict[str, Conversion] = {
    "rIsEmpty": _is_empty,
    "ruleRemoval": _rule_removal,
    "dpTrans": partial(dependency_pairs, kind=DP_PROOF),
    "switchInnermost": _switch_innermost,
    "uncurry": partial(uncurry, kind=TRS_PROOF),
    "stringReversal": partial(string_reversal, kind=TRS_PROOF),
    "constantToUnary": partial(constant_to_unary, kind=TRS_PROOF),
    "flatContextClosure": _flat_contexts,
    "semlab": _labelling,
    "split": _split,
    "bounds": _bounds,
}
