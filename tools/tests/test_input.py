"""The input system stays as it is, and bad input is refused."""

import unittest

from to_cpf2.certificate import convert
from to_cpf2.tree import Unconvertible

from .notation import (
    FROZEN,
    NO_RULES,
    ORDER,
    certificate,
    converted,
    listed,
    rule,
    rules,
    tag,
    term,
    trs_step,
)

SYSTEM = rules("trs", "f(x) -> x")


def term_entry(index: str, value: str) -> str:
    return tag("indexToTerm", tag("index", index), value)


def system_of(*written_rules: str) -> str:
    return tag("trs", tag("rules", *written_rules))


def with_names(left: str, right: str) -> str:
    sides = (tag("funapp", tag("name", name)) for name in (left, right))
    return certificate(system_of(tag("rule", *sides)))


class Kept(unittest.TestCase):
    def test_a_rule_is_the_same_by_index_and_in_full(self) -> None:
        outer = "<funapp><name>f</name><termIndex>a</termIndex></funapp>"
        terms = tag("termIndexTable", term_entry("a", term("g(x)")), term_entry("b", outer))
        entry = "<index>1</index><rule><termIndex>b</termIndex><termIndex>a</termIndex></rule>"
        tables = terms + tag("ruleTable", tag("indexToRule", entry))
        system = system_of("<ruleIndex> 1 </ruleIndex>", rule("a -> b"))
        proof = trs_step("ruleRemoval", ORDER, rules("trs", "f(g(x)) -> g(x)"), NO_RULES)
        result = converted(certificate(system, proof, tables))
        self.assertEqual(listed(result, "trs"), [["f(g(x)) -> g(x)", "a -> b"], ["a -> b"]])

    def test_names_survive_in_ascii_without_spaces(self) -> None:
        source = with_names(" é&lt;&amp; ", "a")
        self.assertIn("<name>&#32;&#233;&lt;&amp;&#32;</name>", convert(source.encode()))
        self.assertEqual(listed(converted(source), "trs"), [[" é<&  -> a"]])

    def test_a_labelled_symbol_is_no_argument(self) -> None:
        symbol = "<labeledSymbol><name>f</name><numberLabel><number>1</number></numberLabel>"
        left = tag("funapp", symbol, "</labeledSymbol>", term("x"))
        result = converted(certificate(system_of(tag("rule", left, term("x")))))
        self.assertEqual(listed(result, "trs"), [["f1(x) -> x"]])

    def test_a_deep_term(self) -> None:
        depth = 20_000
        deep = "s(" * depth + "x" + ")" * depth + " -> x"
        removal = trs_step("ruleRemoval", ORDER, rules("trs", deep), NO_RULES)
        proof = trs_step("stringReversal", rules("trs", deep), removal)
        result = convert(certificate(rules("trs", deep), proof).encode())
        self.assertEqual(result.count("<arg>"), 2 * depth)
        self.assertIn("</orderingConstraintProof><trs><rules/></trs>", result)

    def test_a_long_proof(self) -> None:
        length = 5_000
        start, end = trs_step("ruleRemoval", ORDER, rules("trs"), "|").split("|")
        result = convert(certificate(SYSTEM, start * length + NO_RULES + end * length).encode())
        self.assertEqual(result.count("<rule>"), 1 + length)


class Refused(unittest.TestCase):
    def assert_refused(self, source: str, reason: str) -> None:
        with self.assertRaisesRegex(Unconvertible, reason):
            convert(source.encode())

    def test_what_is_no_cpf_3(self) -> None:
        good = certificate(SYSTEM)
        self.assert_refused("", "not XML")
        self.assert_refused('{"certificationProblem": []}', "not XML")
        self.assert_refused(good[:-9], "not XML")
        self.assert_refused('<?xml version="1.0" encoding="none"?>' + good, "not XML")
        self.assert_refused("<!DOCTYPE a>" + good, "DOCTYPE")
        self.assert_refused("<problem/>", "the root is <problem>")
        self.assert_refused(convert(good.encode()), "cpfVersion is 2.1")

    def test_a_higher_order_certificate(self) -> None:
        source = (FROZEN / "1/sieve.ari.pairs.xml").read_text(encoding="utf-8")
        self.assert_refused(source, "higher-order.*finis lift")

    def test_a_certificate_without_input(self) -> None:
        source = certificate("").replace("<input><trsInput></trsInput></input>", "")
        self.assert_refused(source, "no <input>")

    def test_no_part_of_the_input_is_dropped(self) -> None:
        for system, reason in [
            (SYSTEM + "<strategy><innermost/></strategy>", "<strategy>"),
            (SYSTEM + rules("relativeRules", "a -> a"), "<relativeRules>"),
            (SYSTEM + SYSTEM, "<trs> at its place"),
            (SYSTEM.replace("</rule>", "<conditions/></rule>"), "<conditions>"),
            (SYSTEM.replace("</rule>", "<var>y</var></rule>"), "<var> at its place"),
            (SYSTEM.replace("<rule>", '<rule cost="0">'), "attribute cost"),
            (SYSTEM.replace("</rules>", "a -> a</rules>"), "both text and elements"),
            (system_of("a -> a"), "text in place of rules"),
        ]:
            with self.subTest(reason):
                self.assert_refused(certificate(system), reason)

    def test_another_property_or_answer(self) -> None:
        self.assert_refused(certificate(SYSTEM).replace("<termination/>", "<cr/>"), "<cr>")
        self.assert_refused(certificate(SYSTEM, answer="<answer><no/></answer>"), "<answer>")

    def test_names_that_ceta_cannot_tell_apart(self) -> None:
        self.assert_refused(with_names("é", "&amp;#233;"), "for one name")
        self.assert_refused(with_names("", "a"), "<name> without text")

    def test_bad_indices(self) -> None:
        self.assert_refused(certificate(system_of("<ruleIndex>1</ruleIndex>")), "1 is not defined")
        twice = tag("termIndexTable", term_entry("1", term("a")), term_entry("1", term("b")))
        self.assert_refused(certificate(SYSTEM, tables=twice), "defined twice")
        circle = tag("termIndexTable", term_entry("1", "<termIndex>1</termIndex>"))
        self.assert_refused(certificate(SYSTEM, tables=circle), "before its use")

    def test_tables_that_describe_a_huge_term(self) -> None:
        entries = [term_entry("0", term("a"))]
        for index in range(60):
            double = tag("funapp", "<name>f</name>", 2 * tag("termIndex", str(index)))
            entries.append(term_entry(str(index + 1), double))
        system = system_of(tag("rule", "<termIndex>60</termIndex>", term("a")))
        self.assert_refused(certificate(system, tables=tag("termIndexTable", *entries)), "1 GiB")

    def test_steps_that_are_unknown_or_misshapen(self) -> None:
        for proof, reason in [
            (trs_step("terminationAssumption"), "the step <terminationAssumption>"),
            (trs_step("pIsEmpty"), "the step <pIsEmpty> of a <trsTerminationProof>"),
            ("<trsTerminationProof/>", "one step"),
            (trs_step("ruleRemoval", ORDER, rules("trs")), "lacks <trsTerminationProof>"),
            (trs_step("ruleRemoval", "<scnp/>", rules("trs"), NO_RULES), "has <scnp> in place"),
            (trs_step("rIsEmpty", NO_RULES), "at its place in <rIsEmpty>"),
            (trs_step("switchInnermost", "<wcrProof><joinSequences/></wcrProof>"), "joinSequences"),
        ]:
            with self.subTest(reason):
                self.assert_refused(certificate(SYSTEM, proof), reason)
