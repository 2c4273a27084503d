//! The symbols and infix operators that one file can use.

use super::{is_name_char, symbol_name};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::higher_order::syntax::{Declaration, Place, TypeSyntax};
use crate::read::cursor::Cursor;
use crate::read::{Fault, Parsed};
use crate::terms::higher_order::operator::{Associativity, Infix, RESERVED, is_operator_char};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The operators that need no declaration, with their levels and symbols.
const BUILT_IN: [(&str, u8, &str); 5] =
    [(">>=", 1, "bind"), ("?", 3, "qu"), ("+", 6, "plus"), ("*", 7, "times"), ("@", 9, "app")];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operator<'a> {
    pub sign: &'a str,
    /// A higher level binds tighter.
    pub level: u8,
    pub associativity: Associativity,
    pub symbol: &'a str,
}

#[derive(Default)]
pub struct Scope<'a> {
    /// For each symbol, the number of variables that each of its arguments binds.
    pub symbols: FxHashMap<Arc<str>, Arc<[usize]>>,
    /// The length of the longest symbol.
    pub longest: usize,
    /// Each declared operator, and where it is declared.
    operators: FxHashMap<&'a str, (Operator<'a>, Place)>,
}

impl<'a> Scope<'a> {
    pub fn import(&mut self, other: &Self) -> Parsed<()> {
        for (name, binders) in &other.symbols {
            spend(4 * NODE_COST + name.len());
            self.symbols.insert(name.clone(), binders.clone());
        }
        self.longest = self.longest.max(other.longest);
        for &(operator, place) in other.operators.values() {
            self.add_operator(operator, place)?;
        }
        Ok(())
    }

    pub fn declare(&mut self, declaration: &Declaration) {
        let binders = inputs(&declaration.ty).iter().map(|input| inputs(input).len());
        self.symbols.insert(declaration.name.clone(), binders.collect());
        self.longest = self.longest.max(declaration.name.len());
    }

    /// Reads an item such as `infixr 5 :: cons`.
    pub fn read_operator(&mut self, cursor: &mut Cursor<'a>) -> Parsed<()> {
        let start = cursor.at;
        let associativity = Associativity::of_keyword(cursor.take(cursor.run(is_name_char)))
            .expect("the item starts with such a keyword");
        let place = cursor.here();
        let &[digit @ b'0'..=b'9'] = cursor.take(cursor.run(is_name_char)).as_bytes() else {
            return Err(Fault::new(place, "expected a level from 0 to 9"));
        };
        let place = cursor.here();
        let sign = cursor.take(cursor.run(is_operator_char));
        if sign.is_empty() {
            return Err(cursor.expected("an operator, as in `infixr 5 :: cons`"));
        }
        if RESERVED.contains(&sign) {
            return Err(Fault::new(place, format!("`{sign}` cannot be an operator")));
        }
        let place = cursor.here();
        let symbol = symbol_name(cursor)?;
        if self.symbols.get(symbol).is_none_or(|binders| binders.len() != 2) {
            let message = format!("{symbol} is not declared as a symbol with two arguments");
            return Err(Fault::new(place, message));
        }
        let operator = Operator { sign, level: digit - b'0', associativity, symbol };
        self.add_operator(operator, cursor.since(start))
    }

    fn add_operator(&mut self, operator: Operator<'a>, place: Place) -> Parsed<()> {
        spend(8 * NODE_COST + operator.sign.len() + operator.symbol.len());
        let (earlier, _) = self.operators.entry(operator.sign).or_insert((operator, place));
        if *earlier != operator {
            let message = format!("`{}` is declared twice, in different ways", operator.sign);
            return Err(Fault::new(place, message));
        }
        Ok(())
    }

    pub fn operator(&self, sign: &str) -> Option<Operator<'a>> {
        if let Some(&(operator, _)) = self.operators.get(sign) {
            return Some(operator);
        }
        let &(sign, level, symbol) = BUILT_IN.iter().find(|(known, ..)| *known == sign)?;
        Some(Operator { sign, level, associativity: Associativity::Left, symbol })
    }

    /// The operators that are the author's own: those that are declared, in the order of the text,
    /// and then the built-in ones that are `used`.
    pub fn notation(&self, used: &FxHashSet<Operator<'a>>) -> Vec<(Infix, &'a str)> {
        let mut declared = Vec::from_iter(self.operators.values());
        declared.sort_by_key(|(_, place)| place.start);
        let mut operators = Vec::from_iter(declared.into_iter().map(|(operator, _)| *operator));
        let built_in = BUILT_IN.iter().filter_map(|(sign, ..)| self.operator(sign));
        operators.extend(built_in.filter(|operator| used.contains(operator)));
        let mut notation = Vec::new();
        for Operator { sign, level, associativity, symbol } in operators {
            notation.push((Infix { sign: sign.into(), level, associativity }, symbol));
        }
        notation
    }
}

pub fn inputs(ty: &TypeSyntax) -> &[TypeSyntax] {
    match ty {
        TypeSyntax::Arrow { parts } => &parts[..parts.len() - 1],
        _ => &[],
    }
}
