"""A whole certificate."""

from .problem import Problem
from .proofs import convert_proof
from .reading import read
from .step import TRS_DISPROOF, TRS_PROOF
from .tables import Tables
from .terms import rules_in, with_wrappers
from .tree import Children, Node, Unconvertible, element, leaf, only_child
from .writing import write

_ROOT = "certificationProblem"
_ANSWERS = {TRS_PROOF: "yes", TRS_DISPROOF: "no"}
_ORIGIN = element(
    "origin",
    element("proofOrigin", element("tool", leaf("name", "cpf2"), leaf("version", "1"))),
)


def convert(source: bytes) -> str:
    """The CPF 2 text of a CPF 3 certificate. Raises `Unconvertible` if there is none."""
    system, proof = _system_and_proof(read(source))
    start = Problem(pairs=[], rules=rules_in(system))
    converted = element(
        _ROOT,
        element("input", element("trsInput", system)),
        leaf("cpfVersion", "2.1"),
        element("proof", convert_proof(proof, start)),
        _ORIGIN,
    )
    return write(with_wrappers(converted))


def _system_and_proof(root: Node) -> tuple[Node, Node]:
    """The <trs> of the input and the proof, with the lookup tables expanded."""
    _require_first_order_cpf3(root)
    parts = Children(root)
    parts.take("cpfVersion")
    tables = Tables(parts.take("lookupTables"))
    system = only_child(only_child(parts.take("input"), "trsInput"), "trs")
    if question := parts.optional("property"):
        only_child(question, "termination")
    answer = parts.optional("answer")
    proof = only_child(parts.take("proof"), *_ANSWERS)
    parts.optional("metaInformation")
    parts.end()
    # CPF 2 states no answer, so CeTA would not notice a false one.
    if answer and only_child(answer, "yes", "no").tag != _ANSWERS[proof.tag]:
        raise Unconvertible(f"the <answer> is not the one that a <{proof.tag}> gives")
    return tables.expand(system), tables.expand(proof)


def _require_first_order_cpf3(root: Node) -> None:
    if root.tag != _ROOT:
        raise Unconvertible(f"not a certificate: the root is <{root.tag}>, not <{_ROOT}>")
    parts = {part.tag: part for part in root.children}
    if "cpfVersion" in parts and parts["cpfVersion"].text.split(".")[0] != "3":
        raise Unconvertible(f"the cpfVersion is {parts['cpfVersion'].text}, not 3")
    if "input" not in parts:
        raise Unconvertible("the certificate has no <input>, which CeTA needs")
    if any(child.tag == "higherOrderInput" for child in parts["input"].children):
        raise Unconvertible(
            "the certificate is higher-order; `finis lift` writes the first-order proofs in it"
        )
