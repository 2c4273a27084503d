"""Immutable XML elements, and ways to take them apart and rebuild them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache


class Unconvertible(Exception):
    """The input is no CPF 3 certificate, or has no counterpart in CPF 2."""


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """An element with either text or children.

    Make one with `element` or `leaf` only. They give the same object for equal elements, so that
    comparing and hashing take constant time.
    """

    tag: str
    text: str
    children: tuple[Node, ...]
    size: int
    """Roughly its length in bytes when it is written out."""


@cache
def _shared(tag: str, text: str, children: tuple[Node, ...]) -> Node:
    size = 2 * len(tag) + len("<></>") + len(text) + sum(child.size for child in children)
    return Node(tag, text, children, size)


def element(tag: str, *children: Node) -> Node:
    return _shared(tag, "", children)


def leaf(tag: str, text: str) -> Node:
    return _shared(tag, text, ())


def bottom_up(root: Node) -> Iterator[Node]:
    """Each distinct element once, after its children."""
    seen = set()
    pending = [(root, False)]
    while pending:
        node, is_expanded = pending.pop()
        if is_expanded:
            yield node
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending.extend((child, False) for child in reversed(node.children))


def rewrite(root: Node, change: Callable[[Node], Node]) -> Node:
    """Applies `change` to each element, once its children have been changed."""
    images: dict[Node, Node] = {}
    for node in bottom_up(root):
        children = tuple(images[child] for child in node.children)
        images[node] = change(_shared(node.tag, node.text, children))
    return images[root]


def spelled(tags: Iterable[str]) -> str:
    return " or ".join(f"<{tag}>" for tag in tags)


class Children:
    """Reads the children of an element in order, and refuses those that are out of place."""

    def __init__(self, parent: Node) -> None:
        self._parent = parent
        self._unread = list(reversed(parent.children))

    def optional(self, *tags: str) -> Node | None:
        if self._unread and self._unread[-1].tag in tags:
            return self._unread.pop()
        return None

    def take(self, *tags: str) -> Node:
        child = self.optional(*tags)
        if child is not None:
            return child
        if self._unread:
            found = self._unread[-1].tag
            raise Unconvertible(f"<{self._parent.tag}> has <{found}> in place of {spelled(tags)}")
        raise Unconvertible(f"<{self._parent.tag}> lacks {spelled(tags)}")

    def many(self, *tags: str) -> list[Node]:
        children = []
        while (child := self.optional(*tags)) is not None:
            children.append(child)
        return children

    def end(self) -> None:
        if self._unread:
            found = self._unread[-1].tag
            raise Unconvertible(f"cannot convert <{found}> at its place in <{self._parent.tag}>")


def all_children(parent: Node, *tags: str) -> list[Node]:
    """The children of `parent`, each of which must have one of the `tags`."""
    children = Children(parent)
    found = children.many(*tags)
    children.end()
    return found


def only_child(parent: Node, *tags: str) -> Node:
    """The one child of `parent`, which must have one of the `tags`."""
    children = Children(parent)
    found = children.optional(*tags)
    children.end()
    return found or children.take(*tags)
