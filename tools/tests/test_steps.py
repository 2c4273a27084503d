"""The lists of what remains, and the other changes to steps. The proofs need not be right."""

import unittest
from xml.etree.ElementTree import Element

from .notation import (
    FROZEN,
    NO_PAIRS,
    NO_RULES,
    ORDER,
    certificate,
    child_tags,
    converted,
    dp_step,
    find,
    listed,
    rule,
    rules,
    tag,
    term,
    trs_step,
)

A, B, C = "a(x) -> x", "b(x) -> x", "c(x) -> x"
P, Q, R, S = "P(x) -> Q(x)", "Q(x) -> R(x)", "R(x) -> P(x)", "S(x) -> S(x)"

# Steps that remove nothing, so that their lists show the problem at their place.
SHOW_RULES = trs_step("ruleRemoval", ORDER, rules("trs"), NO_RULES)
SHOW_PROBLEM = dp_step("monoRedPairProc", ORDER, rules("dps"), rules("trs"), NO_PAIRS)


def on_rules(proof: str) -> Element:
    return converted(certificate(rules("trs", A, B, C), proof))


def on_pairs(proof: str) -> Element:
    return on_rules(trs_step("dpTrans", rules("dps", P, Q, R), proof))


class Systems(unittest.TestCase):
    def test_each_removal_lists_what_all_so_far_have_left(self) -> None:
        second = trs_step("ruleRemoval", ORDER, rules("trs", C), NO_RULES)
        result = on_rules(trs_step("ruleRemoval", ORDER, rules("trs", B), second))
        self.assertEqual(listed(result, "ruleRemoval/trs"), [[A, C], [A]])
        self.assertEqual(listed(result, "trsInput/trs"), [[A, B, C]])

    def test_a_rule_under_other_names_is_another_rule(self) -> None:
        result = on_rules(trs_step("ruleRemoval", ORDER, rules("trs", "a(y) -> y"), NO_RULES))
        self.assertEqual(listed(result, "ruleRemoval/trs"), [[A, B, C]])

    def test_a_split_lists_what_goes_and_only_its_second_proof_lacks_that(self) -> None:
        result = on_rules(trs_step("split", rules("trs", A), SHOW_RULES, SHOW_RULES))
        self.assertEqual(listed(result, "split/trs"), [[A]])
        self.assertEqual(listed(result, "ruleRemoval/trs"), [[A, B, C], [B, C]])

    def test_reversal_keeps_the_variables_of_the_old_rules(self) -> None:
        proof = trs_step("stringReversal", rules("trs", "c(b(a(y))) -> d(y)"), SHOW_RULES)
        result = converted(certificate(rules("trs", "a(b(c(x))) -> d(x)"), proof))
        self.assertEqual(listed(result, "ruleRemoval/trs"), [["c(b(a(x))) -> d(x)"]])

    def test_a_transformation_goes_on_with_its_listed_rules(self) -> None:
        for name, parts in {
            "uncurry": "<uncurryInformation/>",
            "semlab": "<model/>",
            "flatContextClosure": "<flatContexts/>",
            "constantToUnary": "<var>x</var><renaming/>",
        }.items():
            with self.subTest(name):
                result = on_rules(trs_step(name, parts, rules("trs", S), SHOW_RULES))
                self.assertEqual(listed(result, "ruleRemoval/trs"), [[S]])

    def test_joins_get_their_old_names(self) -> None:
        def joins(way: str) -> Element:
            proof = trs_step("switchInnermost", tag("wcrProof", way), NO_RULES)
            return find(on_rules(proof), "wcrProof/*")

        search = joins("<joinAutoBfs>7</joinAutoBfs>")
        self.assertEqual((search.tag, search.text), ("joinableCriticalPairsBFS", "7"))
        self.assertEqual(joins("<joinAutoNF/>").tag, "joinableCriticalPairsAuto")


class Pairs(unittest.TestCase):
    def assert_problems(self, proof: str, *expected: tuple[list[str], list[str]]) -> None:
        """The pairs and rules at each SHOW_PROBLEM in `proof`."""
        result = on_pairs(proof)
        pairs, system = listed(result, "monoRedPairProc/dps"), listed(result, "monoRedPairProc/trs")
        self.assertEqual(tuple(zip(pairs, system, strict=True)), expected)

    def test_a_frozen_proof(self) -> None:
        result = converted((FROZEN / "1/division.trs.pairs.xml").read_text(encoding="utf-8"))
        self.assertEqual(child_tags(result), ["input", "cpfVersion", "proof", "origin"])
        self.assertEqual(child_tags(find(result, "dpTrans")), ["dps", "markedSymbols", "dpProof"])
        self.assertEqual([flag.text for flag in result.iter("realScc")], ["true", "false", "true"])
        self.assertEqual(listed(result, "component/dps")[2], ["minus#(s(x),s(y)) -> minus#(x,y)"])
        self.assertEqual(listed(result, "redPairUrProc/dps"), [[]])
        self.assertEqual(listed(result, "subtermProc/dps"), [[]])
        self.assertEqual(
            listed(result, "usableRules"), [["minus(x,0) -> x", "minus(s(x),s(y)) -> minus(x,y)"]]
        )

    def test_each_component_has_its_own_pairs_and_all_rules(self) -> None:
        narrowed = dp_step("usableRulesProc", rules("usableRules", B, S), SHOW_PROBLEM)
        first = tag("component", rules("dps", P, Q), narrowed)
        second = tag("component", rules("dps", R), SHOW_PROBLEM)
        proof = dp_step("depGraphProc", first, second)
        self.assert_problems(proof, ([P, Q], [B]), ([R], [A, B, C]))

    def test_steps_that_remove_pairs_keep_all_rules(self) -> None:
        for name, parts in {
            "redPairProc": ORDER + rules("dps", Q),
            "redPairUrProc": ORDER + rules("dps", Q) + rules("usableRules", A),
            "subtermProc": "<argumentFilter/>" + rules("dps", Q),
        }.items():
            with self.subTest(name):
                proof = dp_step(name, parts, SHOW_PROBLEM)
                self.assertEqual(listed(on_pairs(proof), f"{name}/dps"), [[P, R]])
                self.assert_problems(proof, ([P, R], [A, B, C]))

    def test_a_monotone_order_with_usable_rules_drops_the_others(self) -> None:
        lists = rules("dps", P), rules("trs", A), rules("usableRules", A, B)
        proof = dp_step("monoRedPairUrProc", ORDER, *lists, SHOW_PROBLEM)
        self.assertEqual(listed(on_pairs(proof), "monoRedPairUrProc/trs"), [[B]])
        self.assertEqual(listed(on_pairs(proof), "usableRules"), [[A, B]])
        self.assert_problems(proof, ([Q, R], [B]))

    def test_a_refined_pair_is_replaced(self) -> None:
        for name, parts in {
            "narrowingProc": "<positionInTerm/>" + rules("narrowings", S),
            "instantiationProc": rules("instantiations", S),
            "forwardInstantiationProc": rules("instantiations", S) + rules("usableRules"),
            "rewritingProc": "<rewriteStep/>" + rule(S) + rules("usableRules"),
        }.items():
            with self.subTest(name):
                proof = dp_step(name, rule(Q), parts, SHOW_PROBLEM)
                self.assert_problems(proof, ([P, R, S], [A, B, C]))

    def test_bounded_increase_with_one_subproof_and_with_two(self) -> None:
        parts = ORDER + rules("strict", P, Q) + rules("bound", Q, R) + "<condRedPairProof/>"
        one = dp_step("generalRedPairProc", parts, SHOW_PROBLEM)
        self.assert_problems(one, ([P, R], [A, B, C]))
        two = dp_step("generalRedPairProc", parts, SHOW_PROBLEM, SHOW_PROBLEM)
        self.assert_problems(two, ([R], [A, B, C]), ([P], [A, B, C]))

    def test_constant_removal_goes_on_with_the_images_of_its_pairs(self) -> None:
        image = "P(x,y) -> Q(x,y)"
        entries = tag("ruleMapEntry", rule(P), rule(image)), tag("ruleMapEntry", rule(S), rule(S))
        parts = term("k"), tag("ruleMap", *entries), SHOW_PROBLEM
        self.assert_problems(dp_step("complexConstantRemovalProc", *parts), ([image], [A, B, C]))

    def test_a_transformation_goes_on_with_its_listed_problem(self) -> None:
        for name, parts in {
            "semlabProc": "<model/>",
            "uncurryProc": "<applicativeTop>2</applicativeTop><uncurryInformation/>",
        }.items():
            with self.subTest(name):
                proof = dp_step(name, parts, rules("dps", S), rules("trs", C), SHOW_PROBLEM)
                self.assert_problems(proof, ([S], [C]))

    def test_only_the_second_proof_of_a_split_lacks_what_it_lists(self) -> None:
        proof = dp_step("splitProc", rules("dps", P), rules("trs", A), SHOW_PROBLEM, SHOW_PROBLEM)
        self.assert_problems(proof, ([P, Q, R], [A, B, C]), ([Q, R], [B, C]))

    def test_pairs_become_rules(self) -> None:
        result = on_pairs(dp_step("switchToTRS", SHOW_RULES))
        self.assertEqual(listed(result, "ruleRemoval/trs"), [[P, Q, R, A, B, C]])

    def test_the_order_of_a_size_change_proof_is_wrapped(self) -> None:
        measure = tag("reductionPair", ORDER, rules("usableRules", A))
        result = on_pairs(dp_step("sizeChangeProc", measure, tag("sizeChangeGraph", rule(P))))
        parts = child_tags(find(result, "sizeChangeProc/reductionPair"))
        self.assertEqual(parts, ["orderingConstraintProof", "usableRules"])
        self.assertEqual(child_tags(find(result, "sizeChangeGraph/rule")), ["lhs", "rhs"])


class Nontermination(unittest.TestCase):
    def test_a_frozen_loop(self) -> None:
        result = converted((FROZEN / "1/growing.trs.loop.xml").read_text(encoding="utf-8"))
        self.assertEqual(find(result, "startTerm/funapp/arg/var").text, "x0")
        self.assertEqual(len(result.findall(".//rewriteStep/rule/lhs")), 2)
        self.assertEqual(
            child_tags(find(result, "loop")), ["rewriteSequence", "substitution", "funContext"]
        )

    def test_removals_list_what_remains(self) -> None:
        end = tag("nonLoop", "<patternRule/>", "<positionInTerm/>")
        proof = tag("dpNonterminationProof", end)
        proof = tag("dpRuleRemoval", rules("dps", P), rules("trs", B), proof)
        proof = tag("dpTrans", rules("dps", P, Q), tag("dpNonterminationProof", proof))
        proof = tag("ruleRemoval", rules("trs", A), tag("trsNonterminationProof", proof))
        result = on_rules(tag("trsNonterminationProof", proof))
        self.assertEqual(listed(result, "ruleRemoval/trs"), [[B, C]])
        self.assertEqual(listed(result, "dpRuleRemoval/dps"), [[Q]])
        self.assertEqual(listed(result, "dpRuleRemoval/trs"), [[C]])
        self.assertEqual(find(result, "markedSymbols").text, "true")
