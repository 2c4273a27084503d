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
        self.child(0, Some(symbol)).is_some()
    }

    fn child(&self, node: usize, symbol: Option<&Symbol>) -> Option<usize> {
        self.edges.get(&(node, symbol.cloned())).copied()
    }

    /// Whether no subterm of `term` is an instance of an indexed term.
    pub fn is_normal(&self, term: &Term) -> bool {
        let is_instance = |subterm: &Term| {
            let mut candidates = self.generalising(subterm);
            candidates.any(|number| Subst::matching(&self.terms[number], subterm).is_some())
        };
        self.terms.is_empty() || !term.subterms().any(is_instance)
    }

    fn retrieve<'a>(&'a self, query: &'a Term, unify: bool) -> impl Iterator<Item = usize> + 'a {
        let mut walk = Walk { index: self, unify, cells: Vec::new(), states: Vec::new() };
        // Most queries fail at the root, and need no memory then.
        if !self.terms.is_empty() && self.may_start_like(query) {
            walk.cells.push(Cell { term: query, rest: None });
            walk.states.push(State { node: 0, skip: 0, rest: Some(0) });
        }
        let leaves = std::iter::from_fn(move || walk.next_leaf());
        leaves.flat_map(|leaf| &leaf.terms).copied().inspect(|_| spend(1))
    }

    fn may_start_like(&self, query: &Term) -> bool {
        query.root().is_none_or(|root| self.has_root(root) || self.child(0, None).is_some())
    }
}

/// A search of the tree for the paths that fit a query.
struct Walk<'a> {
    index: &'a Index,
    /// Whether a variable of the query stands for any term.
    unify: bool,
    /// The cells of linked lists of subterms of the query. The lists share their ends.
    cells: Vec<Cell<'a>>,
    states: Vec<State>,
}

#[derive(Clone, Copy)]
struct Cell<'a> {
    term: &'a Term,
    rest: Option<usize>,
}

/// A path that fits so far.
struct State {
    node: usize,
    /// The number of indexed subterms still to skip, for a variable of the query.
    skip: usize,
    /// The first cell of what is then left of the query.
    rest: Option<usize>,
}

impl<'a> Walk<'a> {
    fn next_leaf(&mut self) -> Option<&'a Node> {
        loop {
            spend(1);
            let state = self.states.pop()?;
            if state.skip > 0 {
                self.skip_symbol(state);
            } else if let Some(cell) = state.rest {
                self.read_symbol(state.node, self.cells[cell]);
            } else {
                return Some(&self.index.nodes[state.node]);
            }
        }
    }

    /// Goes on to every child. The arguments of its symbol are then to be skipped too.
    fn skip_symbol(&mut self, State { node, skip, rest }: State) {
        let children = &self.index.nodes[node].children;
        spend(children.len());
        for &(child, arity) in children.iter().rev() {
            self.states.push(State { node: child, skip: skip - 1 + arity, rest });
        }
    }

    /// Goes on to the children that fit the root of the query's next subterm.
    fn read_symbol(&mut self, node: usize, Cell { term, mut rest }: Cell<'a>) {
        if self.unify && term.root().is_none() {
            self.states.push(State { node, skip: 1, rest });
            return;
        }
        // An indexed variable takes the whole subterm.
        if let Some(child) = self.index.child(node, None) {
            self.states.push(State { node: child, skip: 0, rest });
        }
        if let Some(symbol) = term.root()
            && let Some(child) = self.index.child(node, Some(symbol))
        {
            spend(2 * term.args().len());
            for arg in term.args().iter().rev() {
                self.cells.push(Cell { term: arg, rest });
                rest = Some(self.cells.len() - 1);
            }
            self.states.push(State { node: child, skip: 0, rest });
        }
    }
}

impl<'a> FromIterator<&'a Term> for Index {
    fn from_iter<I: IntoIterator<Item = &'a Term>>(terms: I) -> Self {
        let mut index = Self::default();
        for term in terms {
            index.insert(term);
        }
        index
    }
}
