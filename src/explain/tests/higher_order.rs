use super::{Explained, explained, rules};

const MAP: &str = "
signature
  nil : L ; cons : N, L -> L ; map : (N -> N), L -> L
rules
  (m) map(x.F[x], nil) => nil
  (m) map(x.F[x], cons(H, T)) => cons(F[H], map(x.F[x], T))";

fn computability(order: &str, layers: &str) -> String {
    format!("(higherOrderTerminationProof (computability (typeOrder {order}) {layers}))")
}

/// A class of one symbol with a lexicographic status.
fn class(name: &str, places: &[(usize, &str)]) -> String {
    let descents = String::from_iter(places.iter().map(|(_, descent)| format!("({descent})")));
    let positions = String::from_iter(places.iter().map(|(at, _)| format!("(position {at})")));
    format!("(class (lex {descents}) (projection (name {name}) {positions}))")
}

pub fn effects() -> Explained {
    let level = |(name, shifts): (&str, &[usize])| {
        let parameter = |(at, shift)| format!("(parameter (position {at}) (shift {shift}))");
        let parameters = String::from_iter((1..).zip(shifts).map(parameter));
        format!("(level (name {name}) (constant 0) {parameters})")
    };
    let levels: [(_, &[_]); _] = [
        ("F", &[1]),
        ("Arr", &[1, 0]),
        ("U", &[0]),
        ("Pair", &[0, 0]),
        ("Sum", &[0, 0]),
        ("CPair", &[0, 0]),
    ];
    let weights = "(weights (symbols (name get) (name put) (name sub))
        (weight (name get) (constant 2) (argument (coefficient 2) (any)))
        (weight (name put) (constant 1) (argument (coefficient 0)) (argument (coefficient 1)))
        (weight (name sub) (constant 1) (argument (coefficient 2) (point)) (argument (coefficient 0)))
        (lowerForm (ruleNumber 10) (singleAtom (argument (position 1)) (occurrence (position 1))))
        (lowerForm (ruleNumber 15) (singleAtom (argument (position 1) (position 1)) (occurrence)))
        (lowerForm (ruleNumber 15) (call 2)
          (singleAtom (argument (position 1) (position 1)) (occurrence))))";
    let plain = ["app", "bang", "prj1", "prj2", "caseP", "case", "let"].map(|f| class(f, &[]));
    let classes =
        plain.concat() + &class("handler", &[(4, "structural")]) + &class("runState", &[]);
    let layers = format!("{weights} (generalSchema {classes})");
    explained(include_str!("effects.rules"), &computability(&levels.map(level).concat(), &layers))
}

#[test]
fn the_effect_handler_reads_like_the_paper() {
    effects().says(&[
        "(beta) lam(x.M[x]) @ V => M[V]",
        "A (lu), (ll), (uu), (ul), (sub1), (sub2), (sub3) and (sub4) defines get, put, sub",
        "B (beta) to (f) and (h_r) to (run)",
        "level(Arr(a, b)) = max(level(a) + 1, level(b))",
        "get argument 1, of type N -> F(N), in F(N)",
        "[get](x1) = 2·x1 + 2, x1 in mode any",
        "(ll) 2·X(∗,∗) + 2 ≥ 2·X(∗,∗) + 2",
        "(sub3) 4·M(∗,•) + 5 ≥ 4·M(∗,•) + 4",
        "4·M(∗,•) + 5 > 2·M(∗,•) + 1 for the call sub(x.M[v, x], K)",
        "The precedence is runState > handler >",
        "above the symbols of A and the constructors",
        "handler compares argument 4 structurally",
        "(beta) M and V are accessible.",
        "at argument 4, M[x] is structurally smaller than get(x.M[x]).",
        "(run) T is accessible. handler and app are lower in the precedence.",
    ]);
}

#[test]
fn a_status_says_which_argument_decides() {
    let layer = |class: &str| computability("", &format!("(generalSchema {class})"));
    explained(MAP, &layer(&class("map", &[(1, "stableSubterm"), (2, "stableSubterm")]))).says(&[
        "(1:m) The right side has no metavariable.",
        "(2:m) F, H and T are accessible.",
        "argument 1 is the same, and at argument 2, T is a stable subterm of cons(H, T).",
    ]);
    let multiset = "(class (mul (structural)) (projection (name map) (position 1) (position 2)))";
    explained(MAP, &layer(multiset))
        .says(&["the multiset {x.F[x], T} is below {x.F[x], cons(H, T)}, structurally."]);
}

#[test]
fn the_modular_theorem_shows_the_erased_system() {
    let erased = ["f/1 c/1 x -> x", "#pair/2 x y -> x", "#pair/2 x y -> y"];
    let (system, order) = (rules("trs", &erased), "(recursivePathOrder (statusPrecedence))");
    let layer = format!(
        "(modular (symbols (name f)) (closedCalls) (firstOrderProof (trsInput {system})
         (trsTerminationProof (ruleRemoval {order} {system} (trsTerminationProof (rIsEmpty))))))"
    );
    let rules = "signature\n c : N -> N ; f : N -> N\nrules\n f(c(X)) => X";
    explained(rules, &computability("", &layer)).says(&[
        "Proof by the modular theorem",
        "No call on a right side has a variable that is bound outside it.",
        "(R1) f(c(x)) => x (R2) #pair(x, y) => x",
        "are removed: (R1), (R2) and (R3).",
    ]);
}

fn by_pairs(step: &str) -> Explained {
    let pairs = "(pairs (pair (ruleNumber 2) (call 1)))";
    let step = format!("(pairProof ({step} {pairs} (pairProof (noPairs))))");
    let graph = format!("(pairProof (dependencyGraph (component {pairs} {step})))");
    let layer = format!("(staticDependencyPairs (symbols (name map)) {graph})");
    explained(MAP, &computability("", &layer))
}

#[test]
fn static_pairs_show_their_steps() {
    by_pairs("subtermCriterion (structural) (projection (name map) (position 2))").says(&[
        "(P1) map♯(x.F[x], cons(H, T)) => map♯(x.F[x], T), from (2:m)",
        "Component C1",
        "comparing structurally and projecting map♯ to argument 2",
        "(P1) cons(H, T) > T",
    ]);
    let interpretation = "reductionPair (polynomialInterpretation
        (interpret (sharp (name map))
          (sum (argument (position 2)) (argument (position 1) (argument (position 2)))))
        (interpret (name cons) (sum (constant 1) (argument (position 2)))))";
    by_pairs(interpretation).says(&[
        "[map♯](x1, x2) = x1(x2) + x2",
        "(P1) T + F(T + 1) + 1 > T + F(T)",
        "No rule is usable",
    ]);
}

#[test]
fn a_transformation_shows_only_the_rules_that_change() {
    let rules = "(format higher-order) (sort o) (fun a o) (fun b o) (fun f (-> o o))
        (fun g (-> o o)) (rule a b) (rule f g)";
    let entry = |f| format!("(entry (name {f}) (nonCollapsing (precedence 1) (mul)");
    let order = format!("(pathOrder {})) {} (position 1))))", entry("a"), entry("f"));
    let proof = format!(
        "(higherOrderTerminationProof (transformation (etaExpansion) (higherOrderTerminationProof
         (ruleRemoval {order} (removed (ruleNumber 1) (ruleNumber 2))
         (higherOrderTerminationProof (noRules))))))"
    );
    explained(rules, &proof).says(&[
        "these rules read: (2) f(Z) => g(Z) -- Rule removal",
        "recursive path order",
        "are removed: (1) and (2).",
    ]);
}

#[test]
fn a_loop_marks_redexes_of_rules_and_of_beta_without_further_arguments() {
    let rules = "(format higher-order) (sort o) (fun h (-> (-> o o) o o))
        (rule (h F) (lambda ((y o)) (h F (F y))))";
    let h = |arg: &str| format!("(funapp (name h) (var G) {arg})");
    let f = |arg: &str| format!("(application (var G) {arg})");
    let a = "(var Z)";
    let redex =
        format!("(application (abstraction (var y) (sort (name o)) {}) {a})", h(&f("(var y)")));
    let proof = format!(
        "(higherOrderNonterminationProof (loop
         (variable (name G) (arrow (sort (name o)) (sort (name o))))
         (variable (name Z) (sort (name o))) (term {})
         (step (positionInTerm) (ruleNumber 1) (term {}))
         (step (positionInTerm) (beta) (term {})) (positionInTerm)))",
        h(a),
        redex,
        h(&f(a))
    );
    explained(rules, &proof)
        .says(&["«h(G)»(Z) → (1) «(y.h(G, G(y)))(Z)» → β «h(G, G(Z))»", "with Z := G(Z)."]);
}

#[test]
fn a_loop_says_how_a_metavariable_is_instantiated() {
    let rules = "signature\n s : N -> N ; g : (N -> N) -> N\nrules\n g(x.M[x]) => g(x.M[s(x)])";
    let g = |arg: &str| {
        let body = format!("(application (var M) {arg})");
        format!("(term (funapp (name g) (abstraction (var x) (sort (name N)) {body})))")
    };
    let proof = format!(
        "(higherOrderNonterminationProof (loop
         (variable (name M) (arrow (sort (name N)) (sort (name N)))) {}
         (step (positionInTerm) (ruleNumber 1) {}) (positionInTerm)))",
        g("(var x)"),
        g("(funapp (name s) (var x))")
    );
    explained(rules, &proof).says(&["«g(x.M[x])» → (1) «g(x.M[s(x)])»", "M[α1] := M[s(α1)]."]);
}

#[test]
fn the_counter_criterion_shows_its_counters_tests_and_two_cases() {
    let rules = "signature; true, false : B; z : N; s : N -> N; lt : N, N -> B
            for : N, N -> R; step : B, N, N -> R
        rules; for(I, N) => step(lt(I, s(N)), I, N); step(true, I, N) => for(s(I), N)
            lt(M, z) => false; lt(z, s(N)) => true; lt(s(M), s(N)) => lt(M, N)";
    let proof = "(computability typeOrder (schema (class (lex stable) (on name=lt at=1)))
        (static (symbols name=for,step) (pairProof (counterCriterion (successor name=s)
          (counter name=for at=1 (fixed at=2)) (counter name=step at=2 (fixed at=3))
          (test name=lt,true at=1,2) (rising %2.1) (guarded (guard (pair rule=1 call=1) at=1))
          (pairProof (dependencyGraph (component %1.1)))
          (pairProof (dependencyGraph (component %2.1)))))))";
    let told = super::staged::explained(rules, proof);
    told.says(&[
        "Use the counter criterion. The height of a term is the number of s with which it starts.",
        "step♯ counts in argument 2, and keeps argument 3 fixed",
        "This pair is rising: (P2) I < s(I)",
        "lt gives true only if argument 2 bounds argument 1",
        "This pair is guarded:",
        "(P1) lt(I, s(N))",
        "Of (P1) and (P2), leave out (P2). The dependency graph has no cycle",
        "Of (P1) and (P2), leave out (P1). The dependency graph has no cycle",
    ]);
    assert!(told.html.contains("<h3>Without the guarded pair</h3>"));
}
