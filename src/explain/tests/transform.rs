use super::{Explained, elements, explained_with};
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::higher_order::model;
use finis_verify::internal::certificate::{Certificate, Proof};

const NO_RULES: &str = "(higherOrderTerminationProof (noRules))";
const SCHEMA: &str = "(higherOrderTerminationProof (computability (typeOrder)
    (generalSchema (class (lex) (projection (name f))))))";

/// Explains the proof whose first `step` is written for [`elements`].
fn explained(rules: &str, step: &str) -> Explained {
    explained_with(rules, |problem| {
        let blank = Proof::HigherOrderTerminates(model::Proof::Empty);
        xml::write(&Certificate::new(problem.system(), None, blank).to_tree())
            .replace("<extensionVersion>1", "<extensionVersion>2")
            .replace("<noRules/>", &elements(step))
    })
}

#[test]
fn each_overlap_is_shown_with_its_steps() {
    let told = explained(
        "signature; 0 : N; w : N -> N; f : N -> N\nrules; (unit) w(M) => M; f(0) => 0; f(X) => 0",
        &format!(
            "(postponement (postponed (ruleNumber 1))
             (overlap (ruleNumber 2) (positionInTerm (position 1)) (postponedRule 1)
               (rewriteStep (positionInTerm) (ruleNumber 3))) {SCHEMA})"
        ),
    );
    told.says(&["(unit) is postponed.", "(unit) in (2) f(w(0)) → (3) 0", "General Schema"]);
}

#[test]
fn a_postponement_without_overlaps_or_rules_says_so() {
    let rules = "signature; f : N -> N\nrules; f(M) => M";
    explained(rules, &format!("(postponement (postponed (ruleNumber 1)) {NO_RULES})")).says(&[
        "(1) is postponed.",
        "No such step makes a redex",
        "No rule is left",
    ]);
    explained(rules, &format!("(postponement (postponed) {SCHEMA})"))
        .says(&["No rule is postponed.", "General Schema"]);
}

#[test]
fn the_names_of_a_translation_stay_text() {
    let sort = "(sort (name &lt;b&gt;))";
    let told = explained(
        "signature; f : N -> N\nrules; f(M) => M",
        &format!(
            "(translation (target (sortImage (name N) (parameters) {sort})
               (signature (symbol (name f) (arity 1) (arrow {sort} {sort}))
                 (symbol (name &lt;i&gt;) (arity 0) {sort}))
               (rules) (definitions (rule (funapp (name f) (var X)) (var X))))
             (targetProof {NO_RULES}) (keptProof {SCHEMA}))"
        ),
    );
    told.says(&[
        "N ↦ <b> f(X) ↦ X",
        "These symbols are new: <i> : <b>",
        "The target has no rules.",
        "Both sides of (1) have the same image",
        "The kept rules",
        "(1) M is accessible.",
    ]);
    assert!(told.html.contains("&lt;i&gt; : &lt;b&gt;") && !told.html.contains("<i> :"));
}
