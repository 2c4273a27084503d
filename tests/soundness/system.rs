//! Rewrite systems, and their text in the input formats.

use crate::term::{Symbol, Term, Type};
use finis::Problem;
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    FirstOrder,
    /// With type variables.
    SecondOrder,
    Curried,
    Plain,
    /// Terms are η-long, and each step is followed by all β-steps.
    Hrs,
}

#[derive(Clone)]
pub struct Rule {
    pub lhs: Term,
    pub rhs: Term,
}

/// The rules have ground types. If a symbol is declared with type variables, then the problem has
/// more instances of the rules than these, so it loops if they do.
#[derive(Clone)]
pub struct System {
    pub family: Family,
    /// Each symbol's name and its type as `.rules` writes it.
    pub declarations: Vec<(&'static str, &'static str)>,
    pub symbols: Vec<Rc<Symbol>>,
    pub rules: Vec<Rule>,
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}

fn ari_type(ty: &Type) -> String {
    match ty {
        Type::Sort(name) => name.to_string(),
        Type::Arrow(from, to) => format!("(-> {} {})", ari_type(from), ari_type(to)),
    }
}

fn hrs_type(ty: &Type) -> String {
    match ty {
        Type::Sort(name) => name.to_string(),
        Type::Arrow(from, to) => format!("({} -> {})", hrs_type(from), hrs_type(to)),
    }
}

/// An hrs declares its bound variables, so a name holds its type.
fn hrs_variable(level: usize, ty: &Type) -> String {
    format!("x{level}{}", hrs_type(ty).replace('(', "f").replace([')', ' ', '-', '>'], ""))
}

fn xtc_type(ty: &Type) -> String {
    match ty {
        Type::Sort(name) => format!("<type><basic>{name}</basic></type>"),
        Type::Arrow(a, b) => format!("<type><arrow>{}{}</arrow></type>", xtc_type(a), xtc_type(b)),
    }
}

impl System {
    pub fn problem(&self) -> Problem {
        let text = self.to_string();
        Problem::parse("random", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
    }

    /// Whether the calls have a cycle, or a right side substitutes into a value that lies inside an
    /// argument of its left side.
    pub fn may_recur(&self) -> bool {
        let name = |term: &Term| match term.spine().0 {
            Term::Symbol(symbol) => Some(symbol.name),
            _ => None,
        };
        let mut rules = Vec::from_iter(&self.rules);
        for _ in 0..self.rules.len() {
            let defined = Vec::from_iter(rules.iter().filter_map(|rule| name(&rule.lhs)));
            let is_call = |term: &Term| name(term).is_some_and(|it| defined.contains(&it));
            rules.retain(|rule| rule.rhs.subterms().into_iter().any(is_call));
        }
        let substitutes = |term: &Term| match term.spine() {
            (Term::Meta(_, inner, _), args) => {
                inner.iter().chain(args).any(|arg| !matches!(arg, Term::Bound(..)))
            }
            _ => false,
        };
        let unpacks = |Rule { lhs, rhs }: &Rule| {
            lhs.spine().1.into_iter().any(|arg| name(arg).is_some() && arg.subterms().len() > 1)
                && rhs.subterms().into_iter().any(substitutes)
        };
        !rules.is_empty() || self.rules.iter().any(unpacks)
    }

    fn text(&self, term: &Term, depth: usize) -> String {
        let (head, args) = term.spine();
        let mut args: Vec<String> = args.iter().map(|arg| self.text(arg, depth)).collect();
        let variable = |name: String| match self.family {
            Family::Plain => format!("<var>{name}</var>"),
            _ => name,
        };
        let text = match (head, self.family) {
            (Term::Symbol(symbol), Family::Plain) => {
                let own = args.drain(..symbol.arity).map(|arg| format!("<arg>{arg}</arg>"));
                format!("<funapp><name>{}</name>{}</funapp>", symbol.name, joined(own, ""))
            }
            (Term::Symbol(symbol), _) => symbol.name.to_owned(),
            (Term::Bound(index, ty), Family::Hrs) => hrs_variable(depth - index, ty),
            (Term::Bound(index, _), _) => variable(format!("x{}", depth - index)),
            (Term::Meta(id, inner, _), _) => {
                args.splice(..0, inner.iter().map(|arg| self.text(arg, depth)));
                variable(format!("X{id}"))
            }
            (Term::Lambda(ty, body), family) => {
                let (x, body) = (variable(format!("x{}", depth + 1)), self.text(body, depth + 1));
                match family {
                    Family::Plain => format!("<lambda>{x}{}{body}</lambda>", xtc_type(ty)),
                    Family::Curried => format!("(lambda (({x} {})) {body})", ari_type(ty)),
                    Family::Hrs => format!("(\\{}. {body})", hrs_variable(depth + 1, ty)),
                    _ => format!("{x}.{body}"),
                }
            }
            (Term::Apply(..), _) => unreachable!("a head is no application"),
        };
        match (self.family, head) {
            _ if args.is_empty() => text,
            (Family::Plain, _) => args
                .iter()
                .fold(text, |head, arg| format!("<application>{head}{arg}</application>")),
            (Family::SecondOrder, Term::Meta(..)) => format!("{text}[{}]", args.join(", ")),
            (Family::SecondOrder, _) => format!("{text}({})", args.join(", ")),
            _ => format!("({text} {})", args.join(" ")),
        }
    }

    fn hrs_variables(&self) -> String {
        let mut variables = BTreeMap::new();
        for side in self.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]) {
            side.visit(0, &mut |term, depth| match term {
                Term::Lambda(ty, _) => {
                    _ = variables.insert(hrs_variable(depth + 1, ty), ty.clone())
                }
                Term::Meta(id, inner, ty) => {
                    let ty = inner.iter().rfold(ty.clone(), |to, it| Type::arrow(it.ty(), to));
                    variables.insert(format!("X{id}"), ty);
                }
                _ => {}
            });
        }
        joined(variables.iter().map(|(name, ty)| format!("{name} : {}", hrs_type(ty))), "\n")
    }

    fn xtc_signature(&self) -> String {
        let mut variables = BTreeMap::new();
        for term in self.rules.iter().flat_map(|rule| rule.lhs.subterms()) {
            if let Term::Meta(id, _, ty) = term {
                variables.insert(id, xtc_type(ty));
            }
        }
        let variables = variables
            .iter()
            .map(|(id, ty)| format!("<varDeclaration><var>X{id}</var>{ty}</varDeclaration>"));
        let symbols = self.symbols.iter().map(|symbol| {
            let (mut inputs, sort) = symbol.ty.uncurried();
            let rest = inputs.drain(symbol.arity..).rfold(sort, |to, from| Type::arrow(from, to));
            let types = joined(inputs.iter().chain([&rest]).map(xtc_type), "");
            let declaration = format!("<typeDeclaration>{types}</typeDeclaration>");
            format!("<funcDeclaration><name>{}</name>{declaration}</funcDeclaration>", symbol.name)
        });
        format!(
            "<variableTypeInfo>{}</variableTypeInfo>\n\
             <functionSymbolTypeInfo>{}</functionSymbolTypeInfo>",
            joined(variables, "\n"),
            joined(symbols, "\n")
        )
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rules = self.rules.iter().map(|rule| {
            let (lhs, rhs) = (self.text(&rule.lhs, 0), self.text(&rule.rhs, 0));
            match self.family {
                Family::SecondOrder => format!("  {lhs} => {rhs}"),
                Family::Plain => format!("<rule><lhs>{lhs}</lhs><rhs>{rhs}</rhs></rule>"),
                Family::Hrs => format!("{lhs} -> {rhs}"),
                _ => format!("(rule {lhs} {rhs})"),
            }
        });
        let rules = joined(rules, if self.family == Family::Hrs { ",\n" } else { "\n" });
        let functions = |ty: fn(&Symbol) -> String| {
            joined(self.symbols.iter().map(|it| format!("(fun {} {})", it.name, ty(it))), " ")
        };
        match self.family {
            Family::FirstOrder => {
                writeln!(f, "(format TRS)\n{}\n{rules}", functions(|it| it.arity.to_string()))
            }
            Family::SecondOrder => {
                let symbols = self.declarations.iter().map(|(name, ty)| format!("{name} : {ty}"));
                writeln!(f, "signature\n  {}\nrules\n{rules}", joined(symbols, " ; "))
            }
            Family::Curried => {
                let functions = functions(|it| ari_type(&it.ty));
                writeln!(f, "(format higher-order) (sort A) (sort B)\n{functions}\n{rules}")
            }
            Family::Hrs => {
                let symbols =
                    self.symbols.iter().map(|it| format!("{} : {}", it.name, hrs_type(&it.ty)));
                let (symbols, variables) = (joined(symbols, "\n"), self.hrs_variables());
                writeln!(f, "(FUN\n{symbols})\n(VAR\n{variables})\n(RULES\n{rules})")
            }
            Family::Plain => writeln!(
                f,
                "<problem><trs><rules>\n{rules}\n</rules><higherOrderSignature>\n{}\n\
                 </higherOrderSignature></trs></problem>",
                self.xtc_signature()
            ),
        }
    }
}
