//! Files that have a rule twice, under other names of variables.

use crate::support::*;
use finis_verify::internal::base::tree::{Node, xml};
use std::collections::{BTreeSet, HashMap};

const DIVISION: &str = "m(x,0) -> x  m(s(x),s(y)) -> m(x,y)  d(s(x),s(y)) -> s(d(m(x,y),s(y)))";
const COUNTDOWN: &str =
    "f(x) -> if(g(x),x)  if(t,x) -> f(p(x))  g(0) -> n  g(s(x)) -> t  p(0) -> 0  p(s(x)) -> x";

/// The steps that put other pairs in place of one. They list each of those once.
const REPLACING: [&str; 4] =
    ["narrowingProc", "instantiationProc", "forwardInstantiationProc", "rewritingProc"];

/// `text` with `u` for the variable `x`, and `v` for `y`. No symbol has these letters.
fn renamed(text: &str) -> String {
    text.replace('x', "u").replace('y', "v")
}

/// The names in a rule or term, in their order.
fn spelling(node: &Node) -> String {
    let inside: Vec<String> = node.children().iter().map(spelling).collect();
    format!("{}({})", node.text(), inside.join(","))
}

/// Each element below `node` with its parent.
fn descendants<'n, 'a>(node: &'n Node<'a>) -> Vec<(&'n Node<'a>, &'n Node<'a>)> {
    let mut found = Vec::new();
    for child in node.children() {
        found.push((node, child));
        found.extend(descendants(child));
    }
    found
}

/// Proves `rules` together with their renamed copies, and requires that each list of the
/// certificate has each rule or pair in both spellings. Returns the certificate.
fn proved_with_copies(rules: &str, methods: &str) -> String {
    let problem = format!("(VAR x y u v) (RULES {rules}  {})", renamed(rules));
    let folder = Folder::with(&[("p.trs", &problem)]);
    let words =
        folder.finis(&format!("prove p.trs --jobs 1 --methods {methods} --cert p.xml")).ok();
    assert_eq!(folder.verdict("p.xml", Some("p.trs")), "CERTIFIED");
    assert_eq!(folder.finis("explain p.xml").ok(), words);

    let certificate = folder.read("p.xml");
    let root = xml::parse(&certificate).unwrap().root;
    let elements = descendants(&root);
    let mut table = HashMap::new();
    for (_, entry) in elements.iter().filter(|(_, node)| node.tag == "indexToRule") {
        table.insert(entry.children()[0].text(), spelling(&entry.children()[1]));
    }
    let replaces = elements.iter().any(|(_, node)| REPLACING.contains(&&*node.tag));
    for (parent, node) in &elements {
        let listed: BTreeSet<&String> = match &*node.tag {
            "trs" | "usableRules" => references(&node.children()[0], &table),
            "dps" if !replaces => references(&node.children()[0], &table),
            "sizeChangeProc" => {
                node.children().iter().flat_map(|graph| references(graph, &table)).collect()
            }
            _ => continue,
        };
        // The search numbers the variables that it makes up.
        for rule in listed.iter().filter(|rule| !rule.contains("x0") && !rule.contains("x1")) {
            let original = rule.replace('u', "x").replace('v', "y");
            let has_both = listed.contains(&original) && listed.contains(&renamed(rule));
            assert!(has_both, "<{}> of <{}> lacks a copy of {rule}", node.tag, parent.tag);
        }
    }
    certificate
}

fn references<'t>(node: &Node, table: &'t HashMap<&str, String>) -> BTreeSet<&'t String> {
    let indices = node.children().iter().filter(|child| child.tag == "ruleIndex");
    indices.map(|index| table.get(index.text()).unwrap()).collect()
}

#[test]
fn each_step_lists_every_copy() {
    let cases = [
        ("<usableRules>", "pairs,polynomial", "g(x) -> x  f(s(x)) -> f(g(x))"),
        ("<subtermProc>", "pairs,subterm,polynomial", DIVISION),
        ("<sizeChangeProc>", "pairs,size-change", "f(s(x),y) -> f(y,x)"),
        ("<stringReversal>", "pairs,reverse,subterm", "b(a(x)) -> a(b(b(x)))  c(x) -> b(x)"),
        ("<uncurry>", "pairs,uncurry,subterm", "a(a(p,a(s,x)),y) -> a(s,a(a(p,x),a(s,y)))"),
        ("<narrowingProc>", "pairs,transform,subterm", COUNTDOWN),
        ("<loop>", "loop", "f(x) -> f(s(x))"),
    ];
    for (element, methods, rules) in cases {
        let certificate = proved_with_copies(rules, methods);
        assert!(certificate.contains(element), "{element}");
        assert!(certificate.contains("<var>u</var>"), "{element}");
    }
}

#[test]
fn a_pair_that_is_replaced_is_listed_once() {
    let certificate = proved_with_copies(COUNTDOWN, "pairs,transform,subterm");
    let pairs = certificate.split_once("<dps>").unwrap().1.split_once("</dps>").unwrap().0;
    // Of the four pairs, the two on the cycle are replaced.
    assert_eq!(pairs.matches("<ruleIndex>").count(), 6);
}

#[test]
fn a_rule_that_is_repeated_letter_for_letter_has_one_entry() {
    let certificate = Folder::new().certificate_of("(VAR x) (RULES g(x) -> x  g(x) -> x)");
    assert_eq!(certificate.matches("<indexToRule>").count(), 1);
}
