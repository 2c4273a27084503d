"""Reduction pairs."""

import unittest
from xml.etree.ElementTree import Element, tostring

from to_cpf2.tree import Unconvertible

from .notation import NO_RULES, certificate, child_tags, converted, find, rules, tag, trs_step

SYMBOL = "<name>f</name><arity>1</arity>"
VARIABLE = "<variable>1</variable>"


def order(source: str) -> Element:
    proof = trs_step("ruleRemoval", source, rules("trs"), NO_RULES)
    result = converted(certificate(rules("trs"), proof))
    return find(result, "ruleRemoval/orderingConstraintProof/redPair/*")


def interpretation(value: str) -> str:
    return tag("interpretation", "<type/>", tag("interpret", SYMBOL, value))


def vector(*entries: int) -> str:
    return tag("vector", *(tag("integer", str(entry)) for entry in entries))


def numbers(column: Element) -> list[str | None]:
    return [entry.text for entry in column.findall("coefficient/integer")]


def weighted_path(comparison: str, algebra: str) -> str:
    entry = tag(
        "precedenceStatusEntry", SYMBOL, "<precedence>1</precedence>", comparison, "<status/>"
    )
    return tag("weightedPathOrder", tag("precedenceStatus", entry), algebra)


class Orders(unittest.TestCase):
    def test_a_matrix_is_written_by_columns_and_a_vector_stays(self) -> None:
        product = tag("product", tag("matrix", vector(1, 2), vector(3, 4)), VARIABLE)
        result = order(interpretation(tag("sum", product, vector(5, 6))))
        columns = find(result, "product/polynomial/coefficient/matrix")
        self.assertEqual([numbers(column) for column in columns], [["1", "3"], ["2", "4"]])
        self.assertEqual(numbers(find(result, "sum/polynomial/coefficient/vector")), ["5", "6"])

    def test_a_ragged_matrix_is_refused(self) -> None:
        with self.assertRaisesRegex(Unconvertible, "differ in length"):
            order(interpretation(tag("matrix", vector(1, 2), vector(3))))

    def test_each_part_of_a_polynomial_is_wrapped(self) -> None:
        half = "<rational><numerator>1</numerator><denominator>2</denominator></rational>"
        result = order(interpretation(tag("sum", half, VARIABLE)))
        operands = tag("polynomial", tag("coefficient", half)), tag("polynomial", VARIABLE)
        self.assertEqual(
            tostring(find(result, "interpret"), encoding="unicode"),
            tag("interpret", SYMBOL, tag("polynomial", tag("sum", *operands))),
        )

    def test_a_max_polynomial_gets_no_wrappers(self) -> None:
        value = tag("max", tag("sum", VARIABLE, "<constant>1</constant>"), VARIABLE)
        source = tag("maxPoly", tag("interpret", SYMBOL, value))
        self.assertEqual(tostring(order(source), encoding="unicode"), source)

    def test_an_order_inside_another_is_converted_but_not_wrapped(self) -> None:
        inner = weighted_path("<lex/>", interpretation(VARIABLE))
        result = order(tag("filteredRedPair", "<argumentFilter/>", inner))
        entry = find(result, "precedenceStatusEntry")
        self.assertEqual(child_tags(entry), ["name", "arity", "precedence", "status"])
        path = "weightedPathOrder/interpretation/interpret/polynomial/variable"
        self.assertEqual(find(result, path).text, "1")

    def test_the_recursive_path_order_keeps_its_comparisons(self) -> None:
        entry = tag("statusPrecedenceEntry", SYMBOL, "<precedence>1</precedence><mul/>")
        result = order(tag("recursivePathOrder", tag("statusPrecedence", entry)))
        self.assertEqual(result.tag, "pathOrder")
        self.assertEqual(child_tags(find(result, "statusPrecedenceEntry"))[-1], "mul")

    def test_what_ceta_2_lacks_is_refused(self) -> None:
        with self.assertRaisesRegex(Unconvertible, "<weightedPathOrder> with <mul>"):
            order(weighted_path("<mul/>", interpretation(VARIABLE)))
        with self.assertRaisesRegex(Unconvertible, "<max>"):
            order(interpretation(tag("sum", tag("max", VARIABLE, VARIABLE))))
