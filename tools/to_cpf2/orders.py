"""Reduction pairs."""

from .terms import SYMBOLS
from .tree import Children, Node, Unconvertible, all_children, element, rewrite

ORDERS = (
    "interpretation",
    "recursivePathOrder",
    "knuthBendixOrder",
    "weightedPathOrder",
    "maxPoly",
    "filteredRedPair",
)
_SCALARS = ("integer", "rational", "minusInfinity")
_COEFFICIENTS = (*_SCALARS, "vector", "matrix")
_POLYNOMIALS = (*_COEFFICIENTS, "variable", "sum", "product")


def convert_order(order: Node) -> Node:
    return element("orderingConstraintProof", element("redPair", rewrite(order, _convert_part)))


def _convert_part(node: Node) -> Node:
    match node.tag:
        case "recursivePathOrder":
            return element("pathOrder", *node.children)
        case "precedenceStatusEntry":
            return _weighted_path_entry(node)
        case "interpretation":
            parts = Children(node)
            kind, entries = parts.take("type"), parts.many("interpret")
            parts.end()
            return element("interpretation", kind, *map(_interpret, entries))
        case _:
            return node


def _weighted_path_entry(entry: Node) -> Node:
    """CPF 2 has no element for the comparison, which is always lexicographic."""
    if element("mul") in entry.children:
        raise Unconvertible("CPF 2 has no <weightedPathOrder> with <mul>")
    return element(entry.tag, *(child for child in entry.children if child is not element("lex")))


def _interpret(entry: Node) -> Node:
    parts = Children(entry)
    symbol, arity = parts.take(*SYMBOLS), parts.take("arity")
    value = parts.take(*_POLYNOMIALS, "max")
    parts.end()
    return element("interpret", symbol, arity, _polynomial(rewrite(value, _wrap_operands)))


def _wrap_operands(node: Node) -> Node:
    match node.tag:
        case "sum" | "product":
            return element(node.tag, *map(_polynomial, all_children(node, *_POLYNOMIALS)))
        case "vector":
            entries = all_children(node, *_SCALARS)
            return element("vector", *(element("coefficient", entry) for entry in entries))
        case "matrix":
            return _by_columns(node)
        case "max":
            raise Unconvertible("CeTA 2 reads <max> in a <maxPoly>, but not in an <interpretation>")
        case _:
            return node


def _polynomial(node: Node) -> Node:
    is_constant = node.tag in _COEFFICIENTS
    return element("polynomial", element("coefficient", node) if is_constant else node)


def _by_columns(matrix: Node) -> Node:
    rows = [row.children for row in all_children(matrix, "vector")]
    if len({len(row) for row in rows}) > 1:
        raise Unconvertible("the rows of a <matrix> differ in length")
    return element("matrix", *(element("vector", *column) for column in zip(*rows, strict=True)))
