"""The steps of a proof that a system terminates."""

from .step import DP_PROOF, TRS_PROOF, Conversion, Step


def _is_empty(_step: Step) -> None:
    pass


def _rule_removal(step: Step) -> None:
    step.order()
    step.remove_rules()
    step.subproof(TRS_PROOF)


def _dependency_pairs(step: Step) -> None:
    step.new_pairs()
    step.flag("markedSymbols", True)
    step.subproof(DP_PROOF)


def _switch_innermost(step: Step) -> None:
    step.joins()
    step.subproof(TRS_PROOF)


def _uncurry(step: Step) -> None:
    step.copy("uncurryInformation")
    step.new_rules()
    step.subproof(TRS_PROOF)


def _string_reversal(step: Step) -> None:
    # CeTA reverses the rules itself, and goes on with those and not with the listed ones.
    step.copy("trs")
    step.problem = step.problem.reversed()
    step.subproof(TRS_PROOF)


def _constant_to_unary(step: Step) -> None:
    step.copy("var")
    step.copy("renaming")
    step.new_rules()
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
    "dpTrans": _dependency_pairs,
    "switchInnermost": _switch_innermost,
    "uncurry": _uncurry,
    "stringReversal": _string_reversal,
    "constantToUnary": _constant_to_unary,
    "flatContextClosure": _flat_contexts,
    "semlab": _labelling,
    "split": _split,
    "bounds": _bounds,
}
