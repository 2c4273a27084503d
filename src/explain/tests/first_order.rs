use super::{Explained, explained, name, rule, rules, term};

const COUNT: &str = "(VAR x) (RULES f(s(x)) -> f(x))";
const RULE: &str = "f/1 s/1 x -> f/1 x";
const PAIR: &str = "f♯/1 s/1 x -> f♯/1 x";
const DONE: &str = "(trsTerminationProof (rIsEmpty))";
const NO_PAIRS: &str = "(dpProof (pIsEmpty))";

fn removal(order: &str) -> String {
    format!("(trsTerminationProof (ruleRemoval {order} {} {DONE}))", rules("trs", &[RULE]))
}

fn by_pairs(step: &str) -> Explained {
    let pairs = rules("dps", &[PAIR]);
    explained(COUNT, &format!("(trsTerminationProof (dpTrans {pairs} (dpProof {step})))"))
}

fn interpretation(algebra: &str, entries: [(&str, &str); 2]) -> String {
    let entry = |(f, value)| format!("(interpret {} (arity 1) {value})", name(f));
    format!("(interpretation (type {algebra}) {})", entries.map(entry).concat())
}

#[test]
fn a_polynomial_interpretation_shows_the_values_of_both_sides() {
    let square = "(product (variable 1) (variable 1))";
    let successor = "(sum (product (integer 1) (variable 1)) (integer 2) (integer 0))";
    let algebra = "(polynomial (domain (naturals)) (degree 2))";
    explained(COUNT, &removal(&interpretation(algebra, [("f", square), ("s", successor)]))).says(
        &[
            "(1) f(s(x)) => f(x)",
            "strictly monotone polynomial interpretation over ℕ",
            "[f](x1) = x1² [s](x1) = x1 + 2",
            "(1) x² + 4·x + 4 > x²",
            "No rule is left.",
        ],
    );
}

#[test]
fn matrix_and_arctic_values_are_shown_entry_by_entry() {
    let vector = |a, b| format!("(vector (integer {a}) (integer {b}))");
    let step = |algebra: &str, f: &str, s: &str| {
        let (order, pairs) =
            (interpretation(algebra, [("f♯", f), ("s", s)]), rules("dps", &[PAIR]));
        by_pairs(&format!(
            "(redPairUrProc {order} {pairs} {} {NO_PAIRS})",
            rules("usableRules", &[])
        ))
    };
    let algebra = |domain: &str, dimension: usize| {
        format!(
            "(matrixInterpretation (domain {domain}) (dimension {dimension}) (strictDimension 1))"
        )
    };
    let f = format!("(product (matrix {} {}) (variable 1))", vector(1, 1), vector(1, 1));
    step(&algebra("(naturals)", 2), &f, &format!("(sum (variable 1) {})", vector(0, 3))).says(&[
        "[f♯](x1) = [1 1; 1 1]·x1 [s](x1) = x1 + (0, 3)",
        "(P1) (x₁ + x₂ + 3, x₁ + x₂ + 3) > (x₁ + x₂, x₁ + x₂)",
        "No rule is usable.",
    ]);
    let s = "(sum (product (matrix (vector (integer 2))) (variable 1)) (vector (integer 5)))";
    step(&algebra("(arctic (domain (naturals)))", 1), "(variable 1)", s).says(&[
        "arctic",
        "[s](x1) = 2 ⊗ x1 ⊕ 5",
        "(P1) max(5, x + 2) > x",
    ]);
}

#[test]
fn path_orders_show_their_parameters_and_defaults() {
    let entry = |tag: &str, f: &str, rank: usize, rest: &str| {
        format!("({tag}Entry (name {f}) (arity 1) (precedence {rank}) {rest})")
    };
    let both = |tag: &str, rest: &str| {
        format!("({tag} {} {})", entry(tag, "f", 1, rest), entry(tag, "s", 2, rest))
    };
    let recursive = format!("(recursivePathOrder {})", both("statusPrecedence", "(lex)"));
    explained(COUNT, &removal(&recursive)).says(&[
        "recursive path order",
        "precedence is s > f",
        "is removed: (1).",
    ]);
    let weights = format!("(knuthBendixOrder (w0 1) {})", both("precedenceWeight", "(weight 3)"));
    explained(COUNT, &removal(&weights)).says(&["Knuth–Bendix", "variable weighs 1", "s weighs 3"]);
    let statuses = both("precedenceStatus", "(status (position 1))");
    explained(COUNT, &removal(&format!("(weightedPathOrder {statuses} (maxPoly))"))).says(&[
        "weighted path order",
        "f compares argument 1",
        "maxima of polynomials",
        "Any other symbol stands for the maximum of its arguments.",
    ]);
}

#[test]
fn a_filter_is_applied_to_the_sides() {
    let filter = "(argumentFilter (argumentFilterEntry (sharp (name f)) (arity 1) (collapsing 1)))";
    let order = format!("(filteredRedPair {filter} (recursivePathOrder (statusPrecedence)))");
    let pairs = rules("dps", &[PAIR]);
    by_pairs(&format!("(redPairProc {order} {pairs} {NO_PAIRS})")).says(&[
        "f♯ stands for its argument 1",
        "(P1) s(x) > x",
        "The rule decreases weakly: (1) f(s(x)) ≥ f(x)",
    ]);
    let subterms = format!("(dpProof (subtermProc {filter} {pairs} {NO_PAIRS}))");
    let told = by_pairs(&format!("(depGraphProc (component {pairs} {subterms}))"));
    told.says(&["C1 (P1)", "Component C1", "projecting f♯ to argument 1", "(P1) s(x) ⊳ x"]);
    assert!(told.html.contains("(P1) C1</text>"), "{}", told.html);
}

#[test]
fn size_change_graphs_are_listed() {
    let edge = "(edge (position 1) (strict true) (position 1))";
    by_pairs(&format!(
        "(sizeChangeProc (subtermCriterion) (sizeChangeGraph {} {edge}))",
        rule(PAIR)
    ))
    .says(&["size-change", "(P1) 1 > 1"]);
}

#[test]
fn a_loop_marks_each_redex_and_the_return_of_its_start() {
    let step = |position: &str, by: &str, result: &str| {
        format!("(rewriteStep (positionInTerm {position}) {} {})", rule(by), term(result))
    };
    let steps = step("", "f/1 v -> g/2 a/0 h/1 v", "g/2 a/0 h/1 v")
        + &step("(position 2)", "h/1 v -> f/1 x/1 v", "g/2 a/0 f/1 x/1 v");
    let proof = format!(
        "(trsNonterminationProof (loop (rewriteSequence (startTerm {}) {steps})
         (substitution (substEntry (var v) {})) (funContext (name g) (before {}) (box) (after))))",
        term("f/1 v"),
        term("x/1 v"),
        term("a/0")
    );
    let told = explained("(VAR v) (RULES f(v) -> g(a, h(v)) h(v) -> f(x(v)))", &proof);
    told.says(&["«f(y)» → (1) g(a, «h(y)») → (2) g(a, «f(x(y))»)", "first term with y := x(y)."]);
    assert!(told.html.contains("<code>g(a, </code><mark>h(y)</mark><code>)</code>"));
}

#[test]
fn the_rule_that_breaks_the_variable_condition_is_named() {
    let proof = "(trsNonterminationProof (variableConditionViolated))";
    explained("(VAR x y) (RULES a -> b f(x) -> g(x, y))", proof)
        .says(&["The left side of (2) lacks the variable y"]);
    explained("(VAR x) (RULES x -> a)", proof).says(&["The left side of (1) is a variable"]);
}
