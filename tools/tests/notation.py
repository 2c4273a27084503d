"""Small CPF 3 certificates from a short notation, and CPF 2 back into it.

A rule is written like `f(x,a) -> x`. The variables are `x`, `y` and `z`.
"""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from to_cpf2.certificate import convert

FROZEN = Path(__file__).resolve().parents[2] / "tests" / "frozen"
ORDER = "<recursivePathOrder><statusPrecedence/></recursivePathOrder>"
NO_RULES = "<trsTerminationProof><rIsEmpty/></trsTerminationProof>"
NO_PAIRS = "<dpProof><pIsEmpty/></dpProof>"


def tag(name: str, *content: str) -> str:
    return f"<{name}>{''.join(content)}</{name}>"


def term(text: str) -> str:
    def spell(token: re.Match[str]) -> str:
        name, opens = token[1], token[2]
        if name is None:
            return "</funapp>" if token[0] == ")" else ""
        if name in ("x", "y", "z"):
            return tag("var", name)
        return f"<funapp><name>{name}</name>" + ("" if opens else "</funapp>")

    return re.sub(r"(\w+)(\()?|[),]", spell, text)


def rule(text: str) -> str:
    return tag("rule", *map(term, text.split(" -> ")))


def rules(holder: str, *texts: str) -> str:
    return tag(holder, tag("rules", *map(rule, texts)))


def trs_step(name: str, *parts: str) -> str:
    return tag("trsTerminationProof", tag(name, *parts))


def dp_step(name: str, *parts: str) -> str:
    return tag("dpProof", tag(name, *parts))


def certificate(system: str, proof: str = NO_RULES, tables: str = "", answer: str = "") -> str:
    return tag(
        "certificationProblem",
        tag("cpfVersion", "3.0"),
        tag("lookupTables", tables),
        tag("input", tag("trsInput", system)),
        "<property><termination/></property>",
        answer,
        tag("proof", proof),
    )


def converted(source: str) -> Element:
    return fromstring(convert(source.encode()))


def find(root: Element, path: str) -> Element:
    """The one element at `path`, anywhere below `root`."""
    (found,) = root.findall(f".//{path}")
    return found


def child_tags(parent: Element) -> list[str]:
    return [child.tag for child in parent]


def _shown_term(wrapper: Element) -> str:
    (root,) = wrapper
    if root.tag == "var":
        return root.text or ""
    symbol, *arguments = root
    assert all(argument.tag == "arg" for argument in arguments)
    name = "".join(symbol.itertext()) + ("#" if symbol.tag == "sharp" else "")
    return f"{name}({','.join(map(_shown_term, arguments))})" if arguments else name


def listed(root: Element, path: str) -> list[list[str]]:
    """The rules in each CPF 2 list at `path`."""
    return [
        [
            f"{_shown_term(find(item, 'lhs'))} -> {_shown_term(find(item, 'rhs'))}"
            for item in holder.findall("rules/rule")
        ]
        for holder in root.findall(f".//{path}")
    ]
