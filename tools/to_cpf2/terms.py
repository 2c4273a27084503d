"""Terms, rules and lists of rules."""

from collections.abc import Iterable

from .tree import Children, Node, Unconvertible, all_children, element, only_child, rewrite

SYMBOLS = ("name", "sharp", "labeledSymbol")
TERMS = ("var", "funapp")


def rules_in(holder: Node) -> list[Node]:
    """The rules of an element like <trs> or <dps>."""
    rules = only_child(holder, "rules")
    if rules.text:
        raise Unconvertible("<rules> has text in place of rules")
    return all_children(rules, "rule")


def rule_list(tag: str, rules: Iterable[Node]) -> Node:
    return element(tag, element("rules", *rules))


def sides(rule: Node) -> tuple[Node, Node]:
    parts = Children(rule)
    left, right = parts.take(*TERMS), parts.take(*TERMS)
    parts.end()
    return left, right


def symbol_and_arguments(application: Node) -> tuple[Node, list[Node]]:
    parts = Children(application)
    symbol, arguments = parts.take(*SYMBOLS), parts.many(*TERMS)
    parts.end()
    return symbol, arguments


def with_wrappers(root: Node) -> Node:
    """Puts each argument into an <arg>, and the sides of each rule into <lhs> and <rhs>."""
    return rewrite(root, _wrap_parts)


def _wrap_parts(node: Node) -> Node:
    if node.tag == "funapp":
        symbol, arguments = symbol_and_arguments(node)
        return element("funapp", symbol, *(element("arg", argument) for argument in arguments))
    if node.tag == "rule":
        left, right = sides(node)
        return element("rule", element("lhs", left), element("rhs", right))
    return node
