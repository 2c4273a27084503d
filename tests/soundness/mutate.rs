//! Changes to a certificate, as a tree of elements.

use crate::dice::Dice;
use crate::system::{Rule, System};
use crate::term::Term;
use finis_verify::internal::base::tree::{Body, Node, xml};
use std::collections::{BTreeMap, BTreeSet};

pub type Tree = Node<'static>;

/// Elements of which one may stand for another.
const ALTERNATIVES: [&[&str]; 11] = [
    &["yes", "no"],
    &["stableSubterm", "structural"],
    &["point", "any"],
    &["lex", "mul"],
    &["closedCalls", "openCalls"],
    &["sum", "product", "max"],
    &[
        "metavariables",
        "generalisation",
        "applicationSymbols",
        "transparentSymbols",
        "etaExpansion",
    ],
    &["pathOrder", "pathOrderWithInstances"],
    &["pointCriterion", "reductCriterion", "typeCriterion"],
    &["naturals", "integers"],
    &["redPairProc", "monoRedPairProc"],
];

fn element(tag: &str, children: Vec<Tree>) -> Tree {
    Node { tag: tag.to_owned().into(), body: Body::Children(children), at: 0 }
}

fn text(tag: &str, text: String) -> Tree {
    Node { tag: tag.to_owned().into(), body: Body::Text(text.into()), at: 0 }
}

pub fn parse(certificate: &str) -> Tree {
    fn owned(node: &Node) -> Tree {
        match node.text() {
            "" => element(&node.tag, node.children().iter().map(owned).collect()),
            content => text(&node.tag, content.to_owned()),
        }
    }
    let Ok(document) = xml::parse(certificate) else { panic!("no XML: {certificate}") };
    owned(&document.root)
}

fn children(node: &mut Tree) -> &mut Vec<Tree> {
    match &mut node.body {
        Body::Children(children) => children,
        Body::Text(_) => panic!("<{}> holds text", node.tag),
    }
}

fn child<'a>(node: &'a mut Tree, tag: &str) -> &'a mut Tree {
    children(node).iter_mut().find(|it| it.tag == tag).expect("the element is there")
}

/// All elements below `node`, each with its path.
pub fn descendants(node: &Tree) -> Vec<(Vec<usize>, &Tree)> {
    let mut all = vec![(Vec::new(), node)];
    for next in 0.. {
        let Some((path, node)) = all.get(next).cloned() else { break };
        let below = node.children().iter().enumerate();
        all.extend(below.map(|(index, child)| ([&path[..], &[index]].concat(), child)));
    }
    all.split_off(1)
}

/// Parts of proofs by their tags, to be grafted onto others.
#[derive(Default)]
pub struct Stock(BTreeMap<String, Vec<Tree>>);

impl Stock {
    pub fn add(&mut self, certificate: &Tree) {
        let proof = certificate.children().iter().filter(|it| it.tag == "proof");
        for (_, node) in proof.flat_map(descendants) {
            let parts = self.0.entry(node.tag.to_string()).or_default();
            if parts.len() < 200 && !parts.contains(node) {
                parts.push(node.clone());
            }
        }
    }

    pub fn tags(&self) -> BTreeSet<&str> {
        self.0.keys().map(String::as_str).collect()
    }
}

/// Makes one change to the answer, the proof or the rules that it refers to.
pub fn mutate(certificate: &mut Tree, stock: &Stock, dice: &mut Dice) {
    let all = descendants(certificate);
    let share = if dice.percent(8) { "lookupTables" } else { "answer" };
    let is_open = |path: &[usize]| {
        path.len() > 1 && ["proof", share].contains(&&*certificate.children()[path[0]].tag)
    };
    let Some((path, node)) = dice.pick(all.iter().filter(|(path, _)| is_open(path))) else {
        return;
    };
    let mut new = vec![(*node).clone()];
    let alternatives = ALTERNATIVES.iter().find(|tags| tags.contains(&&*node.tag));
    let alike = all.iter().map(|(_, other)| *other).filter(|it| it.tag == node.tag && it != node);
    let mut swaps = false;
    match (dice.below(10), node.text().parse::<i64>(), alternatives) {
        (0..7, Ok(number), _) => {
            let numbers = [number + 1, number + 1, number - 1, number - 1, 0, 1, 2, 4_294_967_295];
            new[0] = text(&node.tag, dice.pick(numbers).unwrap().to_string());
        }
        (0..7, _, Some(tags)) => new[0].tag = (*dice.pick(*tags).unwrap()).into(),
        (0..3, ..) => new = dice.pick(alike).map_or(new, |other| vec![other.clone()]),
        (3..6, ..) => {
            let grafts = dice.pick(stock.0.get(&*node.tag).into_iter().flatten());
            new.truncate(usize::from(dice.percent(25)));
            new.extend(grafts.cloned());
        }
        (6 | 7, ..) => new.clear(),
        (8, ..) => new.push((*node).clone()),
        _ => swaps = true,
    }
    let (path, index) = (path[..path.len() - 1].to_vec(), path[path.len() - 1]);
    let siblings = children(path.iter().fold(certificate, |node, at| &mut children(node)[*at]));
    let other = dice.below(siblings.len());
    siblings.splice(index..=index, new);
    if swaps {
        siblings.swap(index, other);
    }
}

/// `term` without its binders. That is its erasure if it is a second-order pattern.
fn erased(term: &Term) -> Tree {
    let (head, args) = term.spine();
    let function = |name: &str| {
        let args = args.iter().map(|arg| erased(arg));
        element("funapp", [text("name", name.into())].into_iter().chain(args).collect())
    };
    match head {
        Term::Symbol(symbol) => function(symbol.name),
        Term::Meta(id, ..) => text("var", format!("X{id}")),
        Term::Lambda(_, body) => erased(body),
        _ => function("#var"),
    }
}

/// `new` in place of `old` in `term`, a right side of a lifted rule or pair. A pair holds a subterm
/// of `old` with another root; it gets the subterm of `new` at the same place.
fn adapted(term: &Tree, old: &Tree, new: &Tree) -> Option<Tree> {
    let ([root, args @ ..], [_, old_args @ ..], [_, new_args @ ..]) =
        (term.children(), old.children(), new.children())
    else {
        return (term == old).then(|| new.clone());
    };
    match args == old_args {
        true if term == old => Some(new.clone()),
        true => Some(element("funapp", [std::slice::from_ref(root), new_args].concat())),
        false => old_args.iter().zip(new_args).find_map(|(old, new)| adapted(term, old, new)),
    }
}

/// The proof of `certificate`, offered for a `system` in which the rule at `index` was `old`.
/// The first-order rules and pairs in it change with that rule.
pub fn moved(certificate: &Tree, old: &Rule, system: &System, index: usize) -> Tree {
    let mut moved = certificate.clone();
    let [lhs, old, new] = [&old.lhs, &old.rhs, &system.rules[index].rhs].map(erased);
    for table in children(child(&mut moved, "lookupTables")) {
        for entry in children(table) {
            let [left, right] = &mut children(child(entry, "rule"))[..] else { continue };
            if left.children().get(1..) == lhs.children().get(1..) {
                *right = adapted(right, &old, &new).unwrap_or(right.clone());
            }
        }
    }
    if let finis_verify::internal::terms::System::HigherOrder(_) = system.problem().system() {
        let empty = finis_verify::internal::certificate::higher_order::model::Proof::Empty;
        *child(&mut moved, "input") =
            child(&mut offered(&system.problem(), empty), "input").clone();
    }
    moved
}

/// The proof of `certificate`, offered for the higher-order rules of `problem`.
pub fn with_rules_of(mut certificate: Tree, problem: &finis::Problem) -> Tree {
    fn rules(certificate: &mut Tree) -> &mut Tree {
        child(child(child(certificate, "input"), "higherOrderInput"), "rules")
    }
    let empty = finis_verify::internal::certificate::higher_order::model::Proof::Empty;
    *rules(&mut certificate) = rules(&mut offered(problem, empty)).clone();
    certificate
}

/// The certificate that offers `proof` for `problem`.
pub fn offered(
    problem: &finis::Problem,
    proof: finis_verify::internal::certificate::higher_order::model::Proof,
) -> Tree {
    use finis_verify::internal::certificate::{Certificate, Proof};
    let certificate = Certificate::new(problem.system(), None, Proof::HigherOrderTerminates(proof));
    parse(&xml::write(&certificate.to_tree()))
}
