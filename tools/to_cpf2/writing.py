"""From elements to text that CeTA 2.42 reads as it is meant.

CeTA takes ASCII only, and trims each text. So other characters, and spaces, are written as
character references. It does not decode those, but they keep different names apart.
"""

import re
from xml.sax.saxutils import escape

from .reading import NAMES
from .tree import Node, Unconvertible, bottom_up

# Lookup tables can describe terms of exponential size.
MAX_BYTES = 2**30


def _with_references(text: str) -> str:
    return re.sub("[^!-~]", lambda found: f"&#{ord(found[0])};", text)


def _require_distinct_names(root: Node) -> None:
    """Refuses a name that is empty, or that spells out the references of another."""
    originals: dict[tuple[str, str], str] = {}
    for node in bottom_up(root):
        if node.tag not in NAMES:
            continue
        if not node.text:
            raise Unconvertible(f"CeTA 2 cannot read a <{node.tag}> without text")
        other = originals.setdefault((node.tag, _with_references(node.text)), node.text)
        if other != node.text:
            raise Unconvertible(f"CeTA 2 would take {other!r} and {node.text!r} for one name")


def write(root: Node) -> str:
    if root.size > MAX_BYTES:
        raise Unconvertible("without lookup tables the certificate would take more than 1 GiB")
    _require_distinct_names(root)
    pieces = ['<?xml version="1.0"?>\n']
    pending: list[Node | str] = ["\n", root]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item.children:
            pieces.append(f"<{item.tag}>")
            pending.append(f"</{item.tag}>")
            pending.extend(reversed(item.children))
        elif item.text:
            pieces.append(f"<{item.tag}>{_with_references(escape(item.text))}</{item.tag}>")
        else:
            pieces.append(f"<{item.tag}/>")
    return "".join(pieces)
