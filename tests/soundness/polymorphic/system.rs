//! Polymorphic systems, and the inference of their types.

use super::term::{Head, Name, Sort, Term};
use std::collections::BTreeMap;
use std::fmt;

/// The sorts of an argument's binders, and that of its body.
pub type Input = (Vec<Sort>, Sort);

#[derive(Clone)]
pub struct Declaration {
    /// The line that declares it.
    pub text: &'static str,
    pub name: Name,
    pub variables: usize,
    pub inputs: Vec<Input>,
    pub result: Sort,
}

/// Its sides have their most general typing.
#[derive(Clone, PartialEq, Eq)]
pub struct Rule {
    pub lhs: Term,
    pub rhs: Term,
}

#[derive(Clone, Default)]
pub struct System {
    pub symbols: Vec<Declaration>,
    pub rules: Vec<Rule>,
    /// Terms from which a loop is known to start, in this system or in one like it.
    pub starts: Vec<Term>,
}

impl System {
    pub fn symbol(&self, name: &str) -> Option<&Declaration> {
        self.symbols.iter().find(|symbol| symbol.name == name)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| matches!(rule.lhs.head, Head::Symbol(own, _) if own == name))
    }

    /// The `terms` under their most general typing in which all have one sort, if there is one.
    pub fn typed<const N: usize>(&self, terms: [&Term; N]) -> Option<[Term; N]> {
        let mut inference = Inference { system: self, values: Vec::new(), metas: BTreeMap::new() };
        let sort = inference.fresh();
        let mut typed = Vec::new();
        for term in terms {
            typed.push(inference.term(term, &[], &sort)?);
        }
        let mut solved = |index| inference.solved(&Sort::Variable(index));
        Some(std::array::from_fn(|place| typed[place].map_sorts(&mut solved)))
    }

    /// The rule with these sides, if it is well formed.
    pub fn rule(&self, lhs: &Term, rhs: &Term) -> Option<Rule> {
        let on_left = lhs.metas();
        let is_new_variable = |args: &[Term], place: usize| {
            matches!(args[place].head, Head::Bound(_)) && !args[..place].contains(&args[place])
        };
        let is_pattern = on_left
            .iter()
            .all(|(_, args)| (0..args.len()).all(|place| is_new_variable(args, place)));
        let has_no_new_metas =
            rhs.metas().iter().all(|(name, _)| on_left.iter().any(|(other, _)| other == name));
        if !(matches!(lhs.head, Head::Symbol(..)) && is_pattern && has_no_new_metas) {
            return None;
        }
        let [lhs, rhs] = self.typed([lhs, rhs])?;
        Some(Rule { lhs, rhs })
    }

    /// The sorts without arguments that its symbols have as results.
    pub fn plain_sorts(&self) -> impl Iterator<Item = &Sort> {
        let results = self.symbols.iter().map(|symbol| &symbol.result);
        results.filter(|sort| matches!(sort, Sort::Named(_, args) if args.is_empty()))
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "signature")?;
        for symbol in &self.symbols {
            writeln!(f, "  {}", symbol.text)?;
        }
        writeln!(f, "rules")?;
        for rule in &self.rules {
            writeln!(f, "  {} => {}", rule.lhs.text(0), rule.rhs.text(0))?;
        }
        Ok(())
    }
}

struct Inference<'a> {
    system: &'a System,
    /// What is known of each type variable.
    values: Vec<Option<Sort>>,
    metas: BTreeMap<Name, Input>,
}

impl Inference<'_> {
    fn fresh(&mut self) -> Sort {
        self.values.push(None);
        Sort::Variable(self.values.len() - 1)
    }

    fn solved(&self, sort: &Sort) -> Sort {
        sort.substituted(&mut |index| match &self.values[index] {
            Some(value) => self.solved(value),
            None => Sort::Variable(index),
        })
    }

    fn unify(&mut self, left: &Sort, right: &Sort) -> Option<()> {
        match (self.solved(left), self.solved(right)) {
            (left, right) if left == right => Some(()),
            (Sort::Variable(index), sort) | (sort, Sort::Variable(index)) => {
                if sort.has(index) {
                    return None;
                }
                self.values[index] = Some(sort);
                Some(())
            }
            (Sort::Named(name, args), Sort::Named(other, parts)) if name == other => {
                args.iter().zip(&parts).try_for_each(|(arg, part)| self.unify(arg, part))
            }
            _ => None,
        }
    }

    /// Gives `term` the `sort`, below binders with the sorts in `scope`, the innermost last.
    fn term(&mut self, term: &Term, scope: &[Sort], sort: &Sort) -> Option<Term> {
        let (head, inputs, result) = match term.head {
            Head::Lambda => return None,
            Head::Bound(index) => {
                (term.head.clone(), Vec::new(), scope.iter().rev().nth(index)?.clone())
            }
            Head::Meta(name) => {
                let parameters = term.children.iter().map(|_| self.fresh()).collect();
                let first = (parameters, sort.clone());
                let (parameters, result) = self.metas.entry(name).or_insert(first).clone();
                let inputs = parameters.into_iter().map(|parameter| (Vec::new(), parameter));
                (term.head.clone(), inputs.collect(), result)
            }
            Head::Symbol(name, _) => {
                let symbol = self.system.symbol(name)?;
                let sorts: Vec<Sort> = (0..symbol.variables).map(|_| self.fresh()).collect();
                let copy = |sort: &Sort| sort.substituted(&mut |index| sorts[index].clone());
                let input = |(binders, body): &Input| -> Input {
                    (binders.iter().map(copy).collect(), copy(body))
                };
                let inputs: Vec<Input> = symbol.inputs.iter().map(input).collect();
                (Head::Symbol(name, sorts.clone()), inputs, copy(&symbol.result))
            }
        };
        if inputs.len() != term.children.len() {
            return None;
        }
        self.unify(&result, sort)?;
        let mut children = Vec::new();
        for (child, (binders, body)) in term.children.iter().zip(&inputs) {
            children.push(self.argument(child, scope, binders, body)?);
        }
        Some(Term::new(head, children))
    }

    fn argument(
        &mut self,
        term: &Term,
        scope: &[Sort],
        binders: &[Sort],
        sort: &Sort,
    ) -> Option<Term> {
        if binders.is_empty() {
            return self.term(term, scope, sort);
        }
        if term.head != Head::Lambda {
            return None;
        }
        let scope = [scope, &binders[..1]].concat();
        let body = self.argument(&term.children[0], &scope, &binders[1..], sort)?;
        Some(Term::new(Head::Lambda, vec![body]))
    }
}
