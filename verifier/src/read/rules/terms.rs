//! Rules and their terms.

use super::scope::{Operator, Scope};
use super::slips::{self, Warnings};
use super::{is_name_char, label_length, name_lengths};
use crate::base::limits::spend;
use crate::certificate::higher_order::syntax::{Place, RuleSyntax, TermSyntax};
use crate::read::cursor::Cursor;
use crate::read::{self, Fault, Parsed};
use crate::terms::higher_order::operator::{Associativity, RESERVED, is_operator_char};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Reads one rule, and knows what its names stand for.
pub struct RuleReader<'a, 'r> {
    scope: &'a Scope<'a>,
    warnings: &'r mut Warnings,
    /// The operators that rules have used.
    used: &'r mut FxHashSet<Operator<'a>>,
    text: &'a str,
    on_left: bool,
    /// The number of binders in scope for each name that has one.
    bound: FxHashMap<Arc<str>, usize>,
    /// The names in `text`, once a `_` has needed a fresh one.
    taken: Option<FxHashSet<&'a str>>,
    /// The number in the last fresh name.
    fresh: usize,
}

impl<'a, 'r> RuleReader<'a, 'r> {
    pub fn read(
        cursor: &mut Cursor<'a>,
        scope: &'a Scope<'a>,
        warnings: &'r mut Warnings,
        used: &'r mut FxHashSet<Operator<'a>>,
    ) -> Parsed<RuleSyntax> {
        let text = cursor.rest();
        let bound = FxHashMap::default();
        Self { scope, warnings, used, text, on_left: true, bound, taken: None, fresh: 0 }
            .rule(cursor)
    }

    fn rule(&mut self, cursor: &mut Cursor) -> Parsed<RuleSyntax> {
        let place = cursor.here();
        let label = label_length(cursor).map(|length| &cursor.take(length + 2)[1..=length]);
        let label = label.map(|label| read::name(label, place)).transpose()?;
        let lhs = self.term(cursor, None)?;
        if cursor.rest().starts_with("->") || cursor.rest().starts_with('→') {
            let message = "expected `=>`: `->` is for types, and `=>` for rules";
            return Err(Fault::new(cursor.here(), message));
        }
        if !["=>", "⇒", "="].iter().any(|arrow| cursor.eat(arrow)) {
            return Err(cursor.expected("`=>`"));
        }
        self.on_left = false;
        let rhs = self.term(cursor, None)?;
        if cursor.rest().starts_with('|') || cursor.rest().starts_with("if ") {
            return Err(Fault::other_question(cursor.here(), "a condition"));
        }
        Ok(RuleSyntax { label, variables: Vec::new(), lhs, rhs })
    }

    /// A whole term, or the right operand of the `outer` operator.
    fn term(&mut self, cursor: &mut Cursor, outer: Option<&Operator>) -> Parsed<TermSyntax> {
        let mut left = self.operand(cursor)?;
        loop {
            let place = cursor.here();
            let Some(operator) = self.operator(cursor, outer)? else { return Ok(left) };
            let right = cursor.nested(|cursor| self.term(cursor, Some(&operator)))?;
            left = self.symbol(place, operator.symbol.into(), vec![left, right]);
        }
    }

    /// Reads the operator ahead, if it binds tighter than `outer`.
    #[inline(never)]
    fn operator(
        &mut self,
        cursor: &mut Cursor,
        outer: Option<&Operator>,
    ) -> Parsed<Option<Operator<'a>>> {
        // No term starts with such a character, so the whole run is one sign.
        let sign = &cursor.rest()[..cursor.run(is_operator_char)];
        spend(sign.len());
        let fault = |message: String| Err(Fault::new(cursor.here(), message));
        let Some(operator) = self.scope.operator(sign) else {
            if sign.is_empty() || RESERVED.contains(&sign) {
                return Ok(None);
            }
            return fault(format!("the operator `{sign}` has no infix declaration"));
        };
        spend(operator.symbol.len());
        if !self.scope.symbols.contains_key(operator.symbol) {
            return fault(format!(
                "`{sign}` stands for {}, which is not declared",
                operator.symbol
            ));
        }
        match outer {
            Some(outer) if operator.level < outer.level => return Ok(None),
            Some(outer) if operator.level == outer.level => {
                match (outer.associativity, operator.associativity) {
                    (Associativity::Left, Associativity::Left) => return Ok(None),
                    (Associativity::Right, Associativity::Right) => {}
                    _ => {
                        return fault(format!(
                            "`{}` and `{sign}` have one level and do not associate: add parentheses",
                            outer.sign
                        ));
                    }
                }
            }
            _ => {}
        }
        cursor.take(sign.len());
        self.used.insert(operator);
        Ok(Some(operator))
    }

    fn operand(&mut self, cursor: &mut Cursor) -> Parsed<TermSyntax> {
        let start = cursor.at;
        if cursor.eat("(") {
            let inner = cursor.nested(|cursor| self.term(cursor, None))?;
            return cursor.expect(")").map(|()| inner);
        }
        let name = self.name(cursor)?;
        let place = cursor.since(start);
        if cursor.eat(".") {
            *self.bound.entry(name.clone()).or_default() += 1;
            let body = cursor.nested(|cursor| self.term(cursor, None))?;
            self.unbind(&name);
            return Ok(TermSyntax::abstraction(place, name, None, body));
        }
        let is_bound = self.bound.contains_key(&name);
        let is_symbol = !is_bound && self.scope.symbols.contains_key(&name);
        let name =
            if is_bound || is_symbol { name } else { self.metavariable(cursor, name, place)? };
        check_bracket(cursor, &name, place, is_bound, is_symbol)?;
        let (open, close) = if is_symbol { ("(", ")") } else { ("[", "]") };
        let args = match cursor.eat(open) {
            true => cursor.list(close, |cursor| self.term(cursor, None))?,
            false => Vec::new(),
        };
        Ok(match is_symbol {
            true => self.symbol(cursor.since(start), name, args),
            false => TermSyntax::variable(place, name).applied(cursor.since(start), args),
        })
    }

    /// Reads the longest declared name ahead, or else the plain one.
    #[inline(never)]
    fn name(&self, cursor: &mut Cursor) -> Parsed<Arc<str>> {
        let rest = cursor.rest();
        let symbols = &self.scope.symbols;
        let mut lengths = name_lengths(rest);
        let plain = lengths.next().ok_or_else(|| cursor.expected("a term"))?;
        let longer = lengths.take_while(|&length| length <= self.scope.longest);
        let length = longer.filter(|&length| symbols.contains_key(&rest[..length])).last();
        let name = cursor.take(length.unwrap_or(plain));
        Ok(symbols.get_key_value(name).map_or_else(|| name.into(), |(shared, _)| shared.clone()))
    }

    fn unbind(&mut self, name: &str) {
        match self.bound.get_mut(name) {
            Some(count) if *count > 1 => *count -= 1,
            _ => _ = self.bound.remove(name),
        }
    }

    /// The name of the metavariable that is written `name`.
    #[inline(never)]
    fn metavariable(&mut self, cursor: &Cursor, name: Arc<str>, place: Place) -> Parsed<Arc<str>> {
        if &*name != "_" {
            self.check_capital(cursor, &name, place)?;
            if self.on_left && !cursor.rest().starts_with('[') {
                self.warnings.check_metavariable(&name, place, self.scope);
            }
            return Ok(name);
        }
        if !self.on_left {
            return Err(Fault::new(place, "`_` may stand only on the left side"));
        }
        if !self.bound.is_empty() && !cursor.rest().starts_with('[') {
            let message = "this `_` matches only terms without the variables that are bound \
                           around it; list those that may occur, as in _[x]";
            self.warnings.add(place, message);
        }
        let text = self.text;
        let taken = self.taken.get_or_insert_with(|| {
            text.split(|c| !is_name_char(c)).filter(|word| word.starts_with("Any")).collect()
        });
        loop {
            spend(8);
            self.fresh += 1;
            let name = format!("Any{}", self.fresh);
            if !taken.contains(&*name) && !self.scope.symbols.contains_key(&*name) {
                return Ok(name.into());
            }
        }
    }

    /// Refuses a `name`, neither bound nor declared, that is no metavariable either.
    fn check_capital(&self, cursor: &Cursor, name: &str, place: Place) -> Parsed<()> {
        if name.starts_with(char::is_uppercase) {
            return Ok(());
        }
        // `λx` is a name, so the slip shows only where `x` is used.
        if name == "λ" || self.bound.contains_key(&*format!("λ{name}")) {
            return Err(Fault::new(place, slips::BINDER));
        }
        let may_be_metavariable = self.on_left && !cursor.rest().starts_with('(');
        Err(slips::unknown_name(name, place, self.scope, may_be_metavariable))
    }

    /// A symbol with its arguments. Where one binds variables, a bare `F` is `x.F[x]`.
    #[inline(never)]
    fn symbol(&self, place: Place, name: Arc<str>, mut args: Vec<TermSyntax>) -> TermSyntax {
        for (arg, &binders) in args.iter_mut().zip(self.scope.symbols[&name].iter()) {
            if binders > 0
                && let TermSyntax::Variable { place, name } = arg
                && !self.bound.contains_key(name)
            {
                *arg = eta_expanded(*place, name.clone(), binders);
            }
        }
        TermSyntax::symbol(place, name, args)
    }
}

/// Refuses the bracket ahead if the `name` before it takes another kind, or none.
#[inline(never)]
fn check_bracket(
    cursor: &Cursor,
    name: &str,
    place: Place,
    is_bound: bool,
    is_symbol: bool,
) -> Parsed<()> {
    let message = match cursor.rest().chars().next() {
        Some('(' | '[') if is_bound => format!("the bound variable {name} takes no arguments"),
        Some('[') if is_symbol => format!("{name} is a symbol: its arguments go in (…)"),
        Some('(') if !is_symbol => {
            format!("{name} is not declared, so it is a metavariable: its arguments go in […]")
        }
        _ => return Ok(()),
    };
    Err(Fault::new(place, message))
}

/// `x.y.F[x,y]`, with this many `binders`. None can capture `F`, which starts with a capital.
fn eta_expanded(place: Place, metavariable: Arc<str>, binders: usize) -> TermSyntax {
    let name = |index: usize| match ["x", "y", "z"].get(index) {
        Some(&letter) => Arc::<str>::from(letter),
        None => format!("x{index}").into(),
    };
    let args = (0..binders).map(|index| TermSyntax::variable(place, name(index))).collect();
    let mut term = TermSyntax::variable(place, metavariable).applied(place, args);
    for index in (0..binders).rev() {
        term = TermSyntax::abstraction(place, name(index), None, term);
    }
    term
}
