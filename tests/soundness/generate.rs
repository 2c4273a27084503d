//! Random well-typed systems: small, and rich in recursion, binders and near-loops.

use crate::dice::Dice;
use crate::system::{Family, Rule, System};
use crate::term::{Symbol, Term, Type};
use std::rc::Rc;

/// Symbols with their types. Every system has those before `;;`, so each sort has a constant.
fn catalogue(family: Family) -> &'static str {
    match family {
        Family::FirstOrder => {
            "z: A; s: A -> A; f: A -> A;; o: A; g: A -> A; c: A, A -> A; h: A, A -> A; \
             k: A, A, A -> A"
        }
        Family::SecondOrder => {
            "z: A; e: B; any: a; f: A -> A;; s: A -> A; h: A, A -> A; c: (A -> A) -> A; \
             d: (B -> A) -> A; in: A -> B; out: B -> A; sub: (a -> b), a -> b; id: a -> a; \
             m: (B, B -> A) -> A; g: (A -> A), A -> A; hide: a -> A; box: a -> Box(a); \
             lam: (a -> b) -> Arr(a,b); app: Arr(a,b), a -> b; at: A, B -> A"
        }
        Family::Curried | Family::Plain | Family::Hrs => {
            "z: A; e: B; f: A -> A;; s: A -> A; h: A, A -> A; c: (A -> A) -> A; d: (B -> A) -> A; \
             in: A -> B; out: B -> A; g: (A -> A), A -> A; sub: (B -> A), B -> A; \
             lam: (A -> A) -> B; app: B, A -> A; t: ((A -> A) -> A) -> A; m: (B, B -> A) -> A"
        }
    }
}

/// Reads the type at the start of `text`, with the `sorts` for the variables `a` and `b`.
fn read_type(text: &mut &str, sorts: [&str; 2]) -> Type {
    let mut inputs = Vec::new();
    loop {
        let ty = if let Some(inner) = text.strip_prefix('(') {
            *text = inner;
            let ty = read_type(text, sorts);
            *text = &text[1..];
            ty
        } else {
            let end = match text.split_once('(') {
                Some((name @ ("Arr" | "Box"), rest)) => name.len() + rest.find(')').unwrap() + 2,
                _ => 1,
            };
            let name = text[..end].replace('a', sorts[0]).replace('b', sorts[1]);
            *text = &text[end..];
            Type::Sort(name.into())
        };
        match text.strip_prefix(", ").or(text.strip_prefix(" -> ")) {
            Some(rest) => (*text, ()) = (rest, inputs.push(ty)),
            None => return inputs.into_iter().rfold(ty, |to, from| Type::arrow(from, to)),
        }
    }
}

fn signature(family: Family, dice: &mut Dice) -> System {
    let entries =
        |text: &'static str| text.split(';').map(|it| it.trim().split_once(": ").unwrap());
    let (always, optional) = catalogue(family).split_once(";;").unwrap();
    let share = 400 / entries(optional).count().max(8);
    let declarations: Vec<_> =
        entries(always).chain(entries(optional).filter(|_| dice.percent(share))).collect();
    let mut symbols: Vec<Rc<Symbol>> = Vec::new();
    let mut declare = |name, ty: Type, dice: &mut Dice| {
        let arity = match (family, ty.uncurried().0.len()) {
            (Family::Curried, _) => 0,
            (Family::Plain, all) => dice.below(all + 2).min(all),
            (_, all) => all,
        };
        if symbols.iter().all(|it| (it.name, &it.ty) != (name, &ty)) {
            symbols.push(Symbol { name, ty, arity }.into());
        }
    };
    for &(name, text) in &declarations {
        for sorts in [["A", "A"], ["B", "A"]] {
            let ty = read_type(&mut { text }, sorts);
            if family == Family::SecondOrder {
                let parts = ty.uncurried().0.into_iter().chain([ty.clone()]);
                let sorts = parts.map(|part| part.uncurried().1);
                for sort in sorts.filter(|it| matches!(it, Type::Sort(name) if name.len() > 1)) {
                    declare("any", sort, dice);
                }
            }
            declare(name, ty, dice);
        }
    }
    symbols.retain(|it| it.name != "any" || !matches!(&it.ty, Type::Sort(name) if name.len() == 1));
    System { family, declarations, symbols, rules: Vec::new() }
}

/// Makes the terms of one rule.
pub struct Maker<'a> {
    system: &'a System,
    dice: &'a mut Dice,
    /// The types of the variables in scope, the innermost last.
    scope: Vec<Type>,
    /// Occurrences of the metavariables that may be used.
    metas: Vec<Term>,
    /// Closed terms that are worth repeating.
    favourites: Vec<Term>,
    next_meta: usize,
}

impl<'a> Maker<'a> {
    pub fn new(system: &'a System, dice: &'a mut Dice, scope: Vec<Type>) -> Self {
        let next_meta = 100 * system.rules.len();
        Self { system, dice, scope, metas: Vec::new(), favourites: Vec::new(), next_meta }
    }

    /// Lets it use the metavariables and the subterms of `lhs`.
    pub fn reusing(mut self, lhs: &Term) -> Self {
        let parts = || lhs.subterms().into_iter().cloned();
        self.metas = parts().filter(|term| matches!(term, Term::Meta(..))).collect();
        self.favourites = parts().skip(1).filter(|it| it.is_closed() && it.is_whole()).collect();
        self
    }

    fn is_curried(&self) -> bool {
        matches!(self.system.family, Family::Curried | Family::Plain)
    }

    fn variables(&self) -> Vec<Term> {
        self.scope.iter().rev().enumerate().map(|(i, ty)| Term::Bound(i, ty.clone())).collect()
    }

    fn symbols(&self) -> Vec<Term> {
        self.system.symbols.iter().cloned().map(Term::Symbol).collect()
    }

    fn abstraction(&mut self, ty: &Type, body: impl FnOnce(&mut Self) -> Term) -> Term {
        self.scope.push(ty.clone());
        let body = body(self);
        self.scope.pop();
        Term::Lambda(ty.clone(), body.into())
    }

    /// One of the `heads` with the arguments that give it the type `ty`. At `size` 0 it has none.
    fn headed(
        &mut self,
        heads: Vec<Term>,
        ty: &Type,
        size: usize,
        argument: fn(&mut Self, &Type, usize) -> Term,
    ) -> Option<Term> {
        let fitting = heads.into_iter().filter_map(|head| {
            let count = head.ty().steps_to(ty).filter(|count| size > 0 || *count == 0)?;
            (!matches!(&head, Term::Symbol(it) if count < it.arity)).then_some((head, count))
        });
        let (head, count) = self.dice.pick(fitting)?;
        let smaller = size.saturating_sub(1);
        let head = match head {
            Term::Meta(id, inner, ty) => {
                let inner = inner.iter().map(|it| self.substituted(&it.ty(), size));
                Term::Meta(id, inner.collect(), ty)
            }
            head => head,
        };
        let inputs = head.ty().uncurried().0;
        Some(head.applied(inputs[..count].iter().map(|input| argument(self, input, smaller))))
    }

    fn substituted(&mut self, ty: &Type, size: usize) -> Term {
        let variables = self.variables().into_iter().filter(|it| it.ty() == *ty);
        match self.dice.pick(variables) {
            Some(variable) if size == 0 || self.dice.percent(70) => variable,
            _ if size == 0 => self.fallback(ty),
            _ => self.term(ty, size - 1),
        }
    }

    fn fallback(&mut self, ty: &Type) -> Term {
        match ty {
            Type::Arrow(from, to) => self.abstraction(from, |this| this.fallback(to)),
            Type::Sort(_) => self.headed(self.symbols(), ty, 0, Self::term).expect("a constant"),
        }
    }

    fn meta(&mut self, ty: &Type) -> Term {
        let mut parameters = self.variables();
        parameters.retain(|_| self.dice.percent(85));
        if self.dice.percent(85) {
            parameters.reverse();
        }
        let types = |terms: &[Term]| Vec::from_iter(terms.iter().map(Term::ty));
        let is_plain = self.system.family == Family::Plain;
        let (inner, outer) = if is_plain { (Vec::new(), parameters) } else { (parameters, vec![]) };
        let ty = outer.iter().rfold(ty.clone(), |to, from| Type::arrow(from.ty(), to));
        let earlier = self.metas.iter().find_map(|meta| match meta {
            Term::Meta(id, other, own) if *own == ty && types(other) == types(&inner) => Some(*id),
            _ => None,
        });
        self.next_meta += 1;
        let id = earlier.filter(|_| self.dice.percent(12)).unwrap_or(self.next_meta);
        let meta = Term::Meta(id, inner, ty);
        self.metas.push(meta.clone());
        meta.applied(outer)
    }

    fn pattern(&mut self, ty: &Type, size: usize) -> Term {
        if let Type::Arrow(from, to) = ty
            && (!self.is_curried() || self.dice.percent(45))
        {
            return self.abstraction(from, |this| this.pattern(to, size));
        }
        let heads = match self.dice.below(100) {
            0..5 if self.system.family == Family::Plain && size > 0 => {
                let input = self.system.symbols[self.dice.below(2)].ty.clone();
                vec![self.meta(&Type::arrow(input, ty.clone()))]
            }
            5..12 => self.variables(),
            12..60 if size > 0 && matches!(ty, Type::Sort(_)) || self.dice.percent(15) => {
                self.symbols()
            }
            _ => Vec::new(),
        };
        self.headed(heads, ty, size, Self::pattern).unwrap_or_else(|| self.meta(ty))
    }

    pub fn term(&mut self, ty: &Type, size: usize) -> Term {
        if let Type::Arrow(from, to) = ty
            && (!self.is_curried() || self.dice.percent(40))
        {
            return self.abstraction(from, |this| this.term(to, size));
        }
        for _ in 0..6 {
            let heads = match self.dice.below(100) {
                0..3 if self.is_curried() && size > 0 => {
                    let input = self.system.symbols[self.dice.below(2)].ty.clone();
                    vec![self.abstraction(&input, |this| this.term(ty, size - 1))]
                }
                3..13 => {
                    let fitting = self.favourites.iter().filter(|it| it.ty() == *ty);
                    match self.dice.pick(fitting) {
                        Some(term) => return term.clone(),
                        None => continue,
                    }
                }
                13..25 => self.variables(),
                25..45 if size > 0 => self.defined(),
                25..70 => self.metas.clone(),
                _ if size == 0 && self.dice.percent(60) => self.metas.clone(),
                _ => self.symbols(),
            };
            if let Some(term) = self.headed(heads, ty, size, Self::term) {
                return term;
            }
        }
        self.fallback(ty)
    }

    fn defined(&self) -> Vec<Term> {
        let heads = self.system.rules.iter().map(|rule| rule.lhs.spine().0);
        heads.filter(|head| matches!(head, Term::Symbol(_))).cloned().collect()
    }

    fn left_side(&mut self) -> Term {
        let takes_arguments = |it: &&Rc<Symbol>| matches!(it.ty, Type::Arrow(..));
        let symbols = self.system.symbols.iter();
        let symbols = symbols.clone().chain(symbols.filter(takes_arguments).cycle().take(30));
        let symbol = self.dice.pick(symbols).expect("a symbol").clone();
        let mut inputs = symbol.ty.uncurried().0;
        if inputs.len() > symbol.arity && self.dice.percent(12) {
            inputs.pop();
        }
        let size = 1 + self.dice.below(2);
        Term::Symbol(symbol).applied(inputs.iter().map(|input| self.pattern(input, size)))
    }
}

pub fn system(family: Family, dice: &mut Dice) -> System {
    let mut system = signature(family, dice);
    for _ in 0..1 + dice.below(4) {
        let lhs = Maker::new(&system, dice, Vec::new()).left_side();
        system.rules.push(Rule { rhs: lhs.clone(), lhs });
    }
    for index in 0..system.rules.len() {
        let (lhs, size) = (&system.rules[index].lhs, 1 + dice.below(3));
        let rhs = Maker::new(&system, dice, Vec::new()).reusing(lhs).term(&lhs.ty(), size);
        system.rules[index].rhs = rhs;
    }
    system
}

/// `system` with another subterm in one right side, and the index of that rule.
pub fn neighbour(system: &System, dice: &mut Dice) -> (System, usize) {
    fn change(term: &Term, maker: &mut Maker) -> Term {
        let (head, args) = term.spine();
        match head {
            Term::Lambda(ty, body) if args.is_empty() => {
                maker.abstraction(ty, |maker| change(body, maker))
            }
            _ if args.is_empty() || maker.dice.percent(25) => {
                let size = maker.dice.below(3);
                maker.term(&term.ty(), size)
            }
            _ => {
                let (chosen, mut args) =
                    (maker.dice.below(args.len()), Vec::from_iter(args.into_iter().cloned()));
                args[chosen] = change(&args[chosen], maker);
                head.clone().applied(args)
            }
        }
    }
    let (mut changed, index) = (system.clone(), dice.below(system.rules.len()));
    let Rule { lhs, rhs } = &system.rules[index];
    changed.rules[index].rhs = change(rhs, &mut Maker::new(system, dice, Vec::new()).reusing(lhs));
    (changed, index)
}
