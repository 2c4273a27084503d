"""CPF 3's lookup tables, which CPF 2 lacks."""

from .terms import TERMS
from .tree import Children, Node, Unconvertible, all_children, leaf, rewrite


class Tables:
    """What each <termIndex> and <ruleIndex> stands for. An entry may use earlier ones."""

    def __init__(self, lookup_tables: Node) -> None:
        self._meanings: dict[Node, Node] = {}
        tables = Children(lookup_tables)
        if terms := tables.optional("termIndexTable"):
            for entry in all_children(terms, "indexToTerm"):
                self._define("termIndex", entry, *TERMS, "termIndex")
        if rules := tables.optional("ruleTable"):
            for entry in all_children(rules, "indexToRule"):
                self._define("ruleIndex", entry, "rule", "ruleIndex")
        tables.end()

    def expand(self, root: Node) -> Node:
        return rewrite(root, self._look_up)

    def _define(self, kind: str, entry: Node, *value_tags: str) -> None:
        parts = Children(entry)
        reference = leaf(kind, parts.take("index").text)
        value = parts.take(*value_tags)
        parts.end()
        if reference in self._meanings:
            raise Unconvertible(f"the {kind} {reference.text} is defined twice")
        self._meanings[reference] = self.expand(value)

    def _look_up(self, node: Node) -> Node:
        if node.tag not in ("termIndex", "ruleIndex"):
            return node
        if node not in self._meanings:
            raise Unconvertible(f"the {node.tag} {node.text} is not defined before its use")
        return self._meanings[node]
