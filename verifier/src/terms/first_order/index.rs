//! A discrimination tree: it finds the terms that may unify with a given one, or match it.

use super::{Subst, Symbol, Term};
use crate::base::limits::{NODE_COST, spend};
use rustc_hash::FxHashMap;

/// Terms, numbered in the order of insertion. Each is a path of its symbols from left to right,
/// with `None` for a variable. Node 0 is the root.
#[derive(Default)]
pub struct Index {
    terms: Vec<Term>,
    /// For each term, whether no variable occurs twice in it.
    linear: Vec<bool>,
    nodes: Vec<Node>,
    edges: FxHashMap<(usize, Option<Symbol>), usize>,
}

#[derive(Default)]
struct Node {
    /// Each child, with the arity of the symbol that leads to it.
    children: Vec<(usize, usize)>,
    /// The terms that end here.
    terms: Vec<usize>,
}

impl Index {
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn insert(&mut self, term: &Term) {
        let mut node = 0;
        self.nodes.resize_with(self.nodes.len().max(1), Node::default);
        for subterm in term.subterms() {
            node = *self.edges.entry((node, subterm.root().cloned())).or_insert_with(|| {
                spend(NODE_COST);
                let child = self.nodes.len();
                self.nodes[node].children.push((child, subterm.args().len()));
                self.nodes.push(Node::default());
                child
            });
        }
        self.nodes[node].terms.push(self.terms.len());
        self.terms.push(term.clone());
        self.linear.push(term.is_linear());
    }

    pub fn is_linear(&self, number: usize) -> bool {
        self.linear[number]
    }

    /// The terms that unify with `query` if each occurrence of a variable is a variable of its own.
    pub fn unifiable<'a>(&'a self, query: &'a Term) -> impl Iterator<Item = usize> + 'a {
        self.retrieve(query, true)
    }

    /// The terms that match `query` if each occurrence of a variable in them is one of its own.
    pub fn generalising<'a>(&'a self, query: &'a Term) -> impl Iterator<Item = usize> + 'a {
        self.retrieve(query, false)
    }

    /// Whether some term starts with `symbol`.
    pub fn has_root(&self, symbol: &Symbol) -> bool {
        self.edges.contains_key(&(0, Some(symbol.clone())))
    }

    /// Whether no subterm of `term` is an instance of an indexed term.
    pub fn is_normal(&self, term: &Term) -> bool {
        let is_instance = |subterm: &Term| {
            let mut candidates = self.generalising(subterm);
            candidates.any(|at| Subst::matching(&self.terms[at], subterm).is_some())
        };
        self.terms.is_empty() || !term.subterms().any(is_instance)
    }

    fn retrieve<'a>(&'a self, query: &'a Term, unify: bool) -> impl Iterator<Item = usize> + 'a {
        // What is left of the query is a linked list in `lists`. A state is a node, the number of
        // indexed subterms still to skip for a variable of the query, and such a list.
        let (mut lists, mut states) = (Vec::<(&Term, Option<usize>)>::new(), Vec::new());
        let starts = |root: Option<&Symbol>| self.edges.contains_key(&(0, root.cloned()));
        if !self.terms.is_empty()
            && (query.root().is_none() || starts(query.root()) || starts(None))
        {
            lists.push((query, None));
            states.push((0, 0, Some(0)));
        }
        let next_leaf = move || loop {
            spend(1);
            let (node, skip, list): (usize, usize, _) = states.pop()?;
            if skip > 0 {
                let children = self.nodes[node].children.iter().rev();
                spend(children.len());
                states.extend(children.map(|&(child, arity)| (child, skip - 1 + arity, list)));
                continue;
            }
            let Some((term, mut rest)) = list.map(|at| lists[at]) else {
                return Some(self.nodes[node].terms.iter().copied().inspect(|_| spend(1)));
            };
            if unify && term.root().is_none() {
                states.push((node, 1, rest));
                continue;
            }
            let child = |symbol: Option<&Symbol>| self.edges.get(&(node, symbol.cloned())).copied();
            states.extend(child(None).map(|child| (child, 0, rest)));
            if let Some(child) = term.root().and_then(|symbol| child(Some(symbol))) {
                spend(2 * term.args().len());
                for arg in term.args().iter().rev() {
                    lists.push((arg, rest));
                    rest = Some(lists.len() - 1);
                }
                states.push((child, 0, rest));
            }
        };
        std::iter::from_fn(next_leaf).flatten()
    }
}

impl<'a> FromIterator<&'a Term> for Index {
    fn from_iter<I: IntoIterator<Item = &'a Term>>(terms: I) -> Self {
        let mut index = Self::default();
        terms.into_iter().for_each(|term| index.insert(term));
        index
    }
}
