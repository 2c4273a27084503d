//! A short notation for proofs.
//!
//! `(tag …)` is an element, `tag` an empty one, and `tag=a,b` is `<tag>a</tag><tag>b</tag>`.
//! `{RULES}` is a first-order proof by size for rules in the variables `x`, `y` and `z`. The
//! words of [`SHORT`] stand for longer ones, and `name=f♯` for a marked symbol.
//!
//! `[ TEXT ]` is the signature and the rules of a rule file, as a translation's target has them. The
//! rules with the label `def` are its definitions. `#N@1.2` is a step by rule N at that position.
//!
//! `%1.2,3.1` lists pairs by their rules and calls, and `done` is the proof for no pairs. Schemes and
//! typings stand in backticks, in the notation of [`staged`].

// The path makes the file the same wherever this one is included.
#[path = "staged_notation.rs"]
mod staged;

use finis_verify::Problem;
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::codec::{Reader, Tree, Writer};
use finis_verify::internal::certificate::higher_order::model;
use finis_verify::internal::certificate::higher_order::transform::Target;
use finis_verify::internal::certificate::tables::Tables;
use finis_verify::internal::certificate::{Certificate, Input, Proof};
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::first_order::Term;

const SHORT: [(&str, &str); 18] = [
    ("proof", "higherOrderTerminationProof"),
    ("schema", "generalSchema"),
    ("stable", "stableSubterm"),
    ("on", "projection"),
    ("at", "position"),
    ("rule", "ruleNumber"),
    ("equation", "rule"),
    ("k", "coefficient"),
    ("c", "constant"),
    ("arg", "argument"),
    ("static", "staticDependencyPairs"),
    ("polynomial", "polynomialInterpretation"),
    ("kept", "nonCollapsing"),
    ("ranked", "typeConstructor"),
    ("co", "covariant"),
    ("contra", "contravariant"),
    ("inv", "invariant"),
    ("of", "stageProjection"),
];

fn long(word: &str) -> &str {
    SHORT.iter().find(|(short, _)| *short == word).map_or(word, |(_, long)| long)
}

fn term(term: &Term) -> String {
    match term {
        Term::Var(index) => format!("<var>x{index}</var>"),
        Term::App(app) => format!(
            "<funapp><name>{}</name>{}</funapp>",
            app.symbol,
            String::from_iter(app.args.iter().map(self::term))
        ),
    }
}

fn by_size(rules: &str) -> String {
    let problem = Problem::parse("", format!("(VAR x y z) (RULES {rules})").as_bytes()).unwrap();
    let System::FirstOrder(rules) = problem.system() else { unreachable!() };
    let rules = String::from_iter(
        rules.iter().map(|rule| format!("<rule>{}{}</rule>", term(rule.lhs()), term(rule.rhs()))),
    );
    format!(
        "<firstOrderProof><trsInput><trs><rules>{rules}</rules></trs></trsInput>
         <trsTerminationProof><ruleRemoval><interpretation><type><polynomial>
         <domain><naturals/></domain><degree>1</degree></polynomial></type></interpretation>
         <trs><rules>{rules}</rules></trs><trsTerminationProof><rIsEmpty/></trsTerminationProof>
         </ruleRemoval></trsTerminationProof></firstOrderProof>"
    )
}

fn target(text: &str) -> String {
    let problem = Problem::parse("target.rules", text.as_bytes()).unwrap();
    let empty = Proof::HigherOrderTerminates(model::Proof::Empty);
    let Some(Input::HigherOrder(input)) = Certificate::new(problem.system(), None, empty).input
    else {
        unreachable!()
    };
    let (definitions, rules) =
        input.rules.into_iter().partition(|rule| rule.label.as_deref() == Some("def"));
    let mut writer = Writer::default();
    Target { sorts: Vec::new(), signature: input.signature, rules, definitions }.write(&mut writer);
    let written = xml::write(&writer.take()[0]);
    let (_, content) = written.split_once("<target>").unwrap();
    content.trim_end().strip_suffix("</target>").unwrap().to_owned()
}

fn rewrite_step(text: &str) -> String {
    let (rule, position) = text.split_once('@').unwrap_or((text, ""));
    let indices = position.split_terminator('.').map(|index| format!(" at={index}"));
    to_xml(&format!("(rewriteStep (positionInTerm{}) rule={rule})", String::from_iter(indices)))
}

fn pairs(text: &str) -> String {
    let ids = text.split_terminator(',').map(|id| id.split_once('.').unwrap());
    let pairs = ids.map(|(rule, call)| format!(" (pair rule={rule} call={call})"));
    to_xml(&format!("(pairs{})", String::from_iter(pairs)))
}

fn to_xml(mut text: &str) -> String {
    let (mut out, mut open) = (String::new(), Vec::new());
    while let Some(first) = text.chars().next() {
        let length = text[1..].find(|c: char| c.is_whitespace() || "(){".contains(c));
        let mut length = length.map_or(text.len(), |length| length + 1);
        match (first, &text[..length]) {
            ('(', word) => {
                open.push(long(&word[1..]));
                out += &format!("<{}>", long(&word[1..]));
            }
            (')', _) => (out, length) = (format!("{out}</{}>", open.pop().unwrap()), 1),
            ('{', _) => {
                length = text.find('}').unwrap() + 1;
                out += &by_size(&text[1..length - 1]);
            }
            ('[', _) => {
                // No space stands before the bracket that closes a metavariable's arguments.
                length = text.find(" ]").unwrap() + 2;
                out += &target(&text[1..length - 1]);
            }
            ('#', word) => out += &rewrite_step(&word[1..]),
            ('%', word) => out += &pairs(&word[1..]),
            ('`', _) => {
                length = text[1..].find('`').unwrap() + 2;
                out += &staged::scheme_or_typing(&text[1..length - 1]);
            }
            (_, "done") => out += "<pairProof><noPairs/></pairProof>",
            (' ' | '\n', _) => length = 1,
            (_, word) => match word.split_once('=') {
                Some(("name", name)) if name.ends_with('♯') => {
                    out += &format!("<sharp><name>{}</name></sharp>", name.trim_end_matches('♯'));
                }
                Some((tag, texts)) => {
                    out.extend(texts.split(',').map(|text| format!("<{0}>{text}</{0}>", long(tag))))
                }
                None => out += &format!("<{}/>", long(word)),
            },
        }
        text = &text[length..];
    }
    assert!(open.is_empty(), "{open:?} are not closed in {out}");
    out
}

/// The termination proof whose first step is `text`.
pub fn proof(text: &str) -> Proof {
    let source = to_xml(&format!("(proof {text})"));
    let root = xml::parse(&source).unwrap().root;
    Proof::read(&mut Reader::of(&root, &mut Tables::default()))
        .unwrap_or_else(|error| panic!("{error} in {text}"))
}
