"""From bytes to elements."""

from dataclasses import dataclass, field
from xml.parsers import expat

from .tree import Node, Unconvertible, element, leaf

# White space is part of these. Around any other text it means nothing.
NAMES = ("name", "var", "state")
WHITE_SPACE = " \t\r\n"


@dataclass
class _Open:
    """An element whose end tag is still to come."""

    tag: str
    texts: list[str] = field(default_factory=list)
    children: list[Node] = field(default_factory=list)

    def closed(self) -> Node:
        text = "".join(self.texts)
        trimmed = text.strip(WHITE_SPACE)
        if not self.children:
            return leaf(self.tag, text if self.tag in NAMES else trimmed)
        if trimmed:
            raise Unconvertible(f"<{self.tag}> has both text and elements")
        return element(self.tag, *self.children)


def read(source: bytes) -> Node:
    document = _Open("")
    path = [document]

    def start(tag: str, attributes: dict[str, str]) -> None:
        for name in attributes:
            points_to_schema = path[-1] is document and name.startswith(("xmlns:", "xsi:"))
            if not points_to_schema:
                raise Unconvertible(f"cannot convert the attribute {name} of <{tag}>")
        path.append(_Open(tag))

    def end(_tag: str) -> None:
        node = path.pop().closed()
        path[-1].children.append(node)

    def refuse_doctype(*_: object) -> None:
        raise Unconvertible("a certificate has no DOCTYPE")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: path[-1].texts.append(text)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(source, True)
    # The last two come from an encoding that expat does not know.
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise Unconvertible(f"not XML: {error}") from error
    return document.children[0]
