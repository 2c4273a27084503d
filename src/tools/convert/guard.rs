//! The check that a converted problem, read back, is the one that was meant.

use super::names::Names;
use finis_verify::internal::terms::higher_order::{Head, Symbol, System, Term, Type};

/// Whether `copy` has the symbols and rules of `system` under `names`, whatever the names of
/// variables. Of an unsorted system only the rules count.
pub fn is_copy(system: &System, names: &Names, copy: &System, sorted: bool) -> bool {
    let check = Check { names, sorted };
    let symbols = system.signature.symbols();
    let declared =
        |symbol: &Symbol| copy.signature.get(&names.symbols[symbol]).map(|copied| &copied.ty);
    let same_signature = symbols.len() == copy.signature.symbols().len()
        && symbols
            .iter()
            .all(|symbol| declared(symbol).is_some_and(|ty| check.types(&symbol.ty, ty)));
    let sides =
        system.rules.iter().zip(&copy.rules).map(|(rule, copy)| (rule.sides(), copy.sides()));
    (!sorted || same_signature)
        && system.rules.len() == copy.rules.len()
        && sides.flat_map(|(own, other)| own.into_iter().zip(other)).all(|(a, b)| check.terms(a, b))
}

struct Check<'a> {
    names: &'a Names,
    sorted: bool,
}

impl Check<'_> {
    fn types(&self, own: &Type, copy: &Type) -> bool {
        match (own.as_arrow(), copy.as_arrow()) {
            (Some(own), Some(copy)) => self.types(own.0, copy.0) && self.types(own.1, copy.1),
            (None, None) => {
                own.is_ground() == copy.is_ground() && *self.names.sorts[own] == copy.to_string()
            }
            _ => false,
        }
    }

    /// How many arguments a free variable substitutes at once is the relation's matter.
    fn terms(&self, own: &Term, copy: &Term) -> bool {
        let same_head = match (own.head(), copy.head()) {
            (Head::Symbol(own), Head::Symbol(copy)) => self.names.symbols[own] == copy.name,
            (Head::Bound(own, _), Head::Bound(copy, _)) => own == copy,
            (Head::Meta(own, ..), Head::Meta(copy, ..)) => own == copy,
            (Head::Lambda(..), Head::Lambda(..)) => true,
            _ => false,
        };
        same_head
            && (!self.sorted || self.types(own.ty(), copy.ty()))
            && own.children().count() == copy.children().count()
            && own.children().zip(copy.children()).all(|((a, _), (b, _))| self.terms(a, b))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Format, Origin, typed};
    use super::*;
    use finis_verify::Problem;

    #[test]
    fn any_change_but_of_variable_names_is_noticed() {
        let text = "signature\n a : A; b : A; c : B; f : (A, A -> A), A, A -> A\n\
                    rules\n f(x.y.x, X, Y) => f(x.y.a, X, X)";
        let read = |text: &str| {
            let problem = Problem::parse("f.rules", text.as_bytes()).unwrap();
            typed(problem.system(), &Origin::default())
        };
        let system = read(text);
        let names = Names::new(&system, Format::Rules, &Origin::default());
        let passes = |old, new| is_copy(&system, &names, &read(&text.replace(old, new)), true);
        assert!(passes("X", "Z") && passes("x", "z"));
        for (old, new) in [
            ("y.x", "y.y"),
            ("y.a", "y.b"),
            ("X, X", "X, Y"),
            ("c : B", "c : A"),
            ("c : B", "c : B; d : B"),
            ("rules", "rules\n a => b"),
        ] {
            assert!(!passes(old, new), "{new}");
        }
    }
}
