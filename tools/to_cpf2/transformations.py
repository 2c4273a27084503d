"""Transformations that proofs and disproofs share. A proof of some `kind` follows."""

from .step import Step


def dependency_pairs(step: Step, kind: str) -> None:
    step.new_pairs()
    step.flag("markedSymbols", True)
    step.subproof(kind)


def string_reversal(step: Step, kind: str) -> None:
    # CeTA reverses the rules itself, and goes on with those and not with the listed ones.
    step.copy("trs")
    step.problem = step.problem.reversed()
    step.subproof(kind)


def constant_to_unary(step: Step, kind: str) -> None:
    step.copy("var")
    step.copy("renaming")
    step.new_rules()
    step.subproof(kind)


def uncurry(step: Step, kind: str) -> None:
    step.copy("uncurryInformation")
    step.new_rules()
    step.subproof(kind)
