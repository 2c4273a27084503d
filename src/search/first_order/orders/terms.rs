//! The terms of one constraint problem, with equal subterms shared and symbols numbered.

use super::Quotient;
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::terms::first_order::{Rule, Symbol, Term};
use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

/// The number of a [`Node`].
pub type Id = usize;

#[derive(PartialEq, Eq, Hash)]
pub enum Node {
    Var(u32),
    App(usize, Vec<Id>),
}

#[derive(Default)]
pub struct Terms {
    pub quotient: Quotient,
    /// Each symbol that has occurred, with the number of the one that stands for it.
    members: IndexMap<Symbol, usize, FxBuildHasher>,
    symbols: IndexSet<Symbol, FxBuildHasher>,
    /// Each after its arguments.
    nodes: IndexSet<Node, FxBuildHasher>,
    /// Each symbol applied to distinct variables.
    generic: Vec<Id>,
    /// The roots of the two sides of each rule.
    root_steps: Vec<[usize; 2]>,
}

impl Terms {
    pub fn new(quotient: Quotient) -> Self {
        Self { quotient, ..Self::default() }
    }

    pub fn insert(&mut self, term: &Term) -> Id {
        spend(4);
        let node = match term {
            Term::Var(var) => Node::Var(*var),
            Term::App(app) if self.quotient.marks.contains(&app.symbol) => {
                return self.insert(&app.args[0]);
            }
            Term::App(app) => {
                let alias = self.quotient.aliases.get(&app.symbol).unwrap_or(&app.symbol);
                let (symbol, is_new) = self.symbols.insert_full(alias.clone());
                self.members.insert(app.symbol.clone(), symbol);
                if is_new {
                    let vars = (0..app.args.len()).map(|var| self.insert(&Term::Var(var as u32)));
                    let generic = Node::App(symbol, vars.collect());
                    self.generic.push(self.nodes.insert_full(generic).0);
                }
                Node::App(symbol, app.args.iter().map(|arg| self.insert(arg)).collect())
            }
        };
        self.nodes.insert_full(node).0
    }

    pub fn insert_rule(&mut self, rule: &Rule) -> [Id; 2] {
        let sides = rule.sides().map(|side| self.insert(side));
        if let [&Node::App(from, _), &Node::App(to, _)] = sides.map(|side| self.node(side)) {
            self.root_steps.push([from, to]);
        }
        sides
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id]
    }

    pub fn args(&self, id: Id) -> &[Id] {
        match self.node(id) {
            Node::Var(_) => &[],
            Node::App(_, args) => args,
        }
    }

    /// One symbol for each number.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = &Symbol> {
        self.symbols.iter()
    }

    /// All symbols but the marks of the quotient, each with its number.
    pub fn members(&self) -> impl Iterator<Item = (&Symbol, usize)> {
        self.members.iter().map(|(symbol, &number)| (symbol, number))
    }

    pub fn number_of(&self, symbol: &Symbol) -> Option<usize> {
        self.members.get(symbol).copied()
    }

    /// The symbol applied to distinct variables.
    pub fn generic(&self, symbol: usize) -> Id {
        self.generic[symbol]
    }

    /// For each symbol a number, the same for those that may be variants of one another: a symbol
    /// and its marked form, and two of one arity of which a rule turns one into the other.
    pub fn families(&self) -> Vec<usize> {
        let mut families = UnionFind::new(self.symbols.len());
        for (symbol, number) in self.members() {
            families.union(number, self.number_of(&symbol.sharp()).unwrap_or(number));
        }
        for &[from, to] in &self.root_steps {
            if self.symbols[from].arity() == self.symbols[to].arity() {
                families.union(from, to);
            }
        }
        families.into_labeling()
    }

    /// For each symbol, whether it somewhere has a variable in two of its arguments.
    pub fn duplicating(&self) -> Vec<bool> {
        let mut duplicating = vec![false; self.symbols.len()];
        let mut variables: Vec<u64> = Vec::new();
        for node in &self.nodes {
            variables.push(match node {
                Node::Var(var) => 1 << (var % 64),
                Node::App(symbol, args) => args.iter().fold(0, |seen, &arg| {
                    duplicating[*symbol] |= seen & variables[arg] != 0;
                    seen | variables[arg]
                }),
            });
        }
        duplicating
    }
}
