//! Weights: the argument of Hamana, LMCS 18(2:18), 2022, section 5, made a proof rule of our own.
//!
//! **Theorem.** Let the rules of A be accessible and second-order, and call no symbol that is
//! defined outside A. Let positive coefficients stand only at accessible arguments. If for each
//! rule `l → r` of A, `lower(l) ≥ upper(r)`, and `lower-call(l) > upper-call(u)` for each A-headed
//! subterm `u` of `r`, then the A-symbols are computable.

use super::context::{Context, Part};
use super::erase::has_second_order_head;
use super::{symbol_named, table};
use crate::base::limits::spend;
use crate::base::number::Number;
use crate::certificate::higher_order::model::{LowerForm, Mode, SingleAtom, Weight};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::normal::abstracted;
use crate::terms::higher_order::{Head, Rule, Symbol, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// For each argument of a metavariable or each binder in scope, whether it is `∗` and not `•`.
pub type Stars = Vec<bool>;

/// A constant plus a linear combination of atoms, which are grouped by metavariable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub constant: Number,
    pub atoms: BTreeMap<usize, BTreeMap<Stars, Number>>,
}

impl Form {
    fn add_atom(&mut self, meta: usize, stars: Stars, factor: Number) {
        let sum = self.atoms.entry(meta).or_default().entry(stars).or_default();
        *sum += factor;
    }

    /// Whether, for each metavariable, the atoms that cover all of `upper`'s outweigh them.
    fn outweighs(&self, upper: &Self) -> bool {
        upper.atoms.iter().all(|(meta, needed)| {
            let covers = |stars: &Stars| {
                spend(needed.len() * stars.len());
                needed.keys().all(|other| stars.iter().zip(other).all(|(a, b)| a >= b))
            };
            let own = self.atoms.get(meta).into_iter().flatten().filter(|(stars, _)| covers(stars));
            own.fold(Number::ZERO, |sum, (_, k)| sum + k.clone())
                >= needed.values().fold(Number::ZERO, |sum, k| sum + k.clone())
        })
    }
}

/// The weights of a layer.
pub struct Weights<'a>(FxHashMap<Symbol, &'a Weight>);

/// An argument with a positive coefficient.
struct Weighed<'t> {
    position: usize,
    body: &'t Term,
    binders: usize,
    coefficient: Number,
    is_any: bool,
}

fn number(value: usize) -> Number {
    Number::from(value as i128)
}

/// `rule` with each metavariable given all its arguments at once, if that makes it second-order.
/// This serves only to compute forms; as a transformation it would lose β-steps.
pub fn second_order_reading(rule: &Rule) -> Option<Rule> {
    fn read(term: &Term) -> Term {
        match term.head() {
            Head::Meta(..) if !term.ty().is_sort() => {
                read(&abstracted(term, term.ty().arity(), |x| x))
            }
            Head::Meta(index, name, _) => {
                let args = term.children().map(|(arg, _)| read(arg)).collect();
                Term::new(Head::Meta(*index, name.clone(), args), term.ty().clone(), Vec::new())
            }
            _ => term.map_children(|child, _| read(child)),
        }
    }
    let fits = |(term, _): (&Term, usize)| match term.head() {
        Head::Meta(_, _, args) => args.iter().all(|arg| arg.ty().is_sort()),
        _ => has_second_order_head(term),
    };
    let rule = rule.with_sides(read(&rule.lhs), read(&rule.rhs));
    let is_second_order = rule.sides().into_iter().flat_map(Term::subterms).all(fits);
    is_second_order.then_some(rule)
}

/// The stars of the atom for `M[args]`. Only a variable that `scope` marks `•` gives `•`.
pub fn stars(args: &[Term], scope: &[bool]) -> Stars {
    let is_star =
        |arg: &Term| arg.as_bound().and_then(|index| scope.iter().rev().nth(index)) != Some(&false);
    args.iter().map(is_star).collect()
}

impl<'a> Weights<'a> {
    pub fn new(step: Step, context: &Context, part: &Part, weights: &'a [Weight]) -> Checked<Self> {
        let entry = |weight: &'a Weight| {
            let symbol = symbol_named(step, &context.system.signature, &weight.name)?;
            step.require(!context.is_foreign(symbol, part), symbol, Condition::ForeignWeight)?;
            let binders = symbol.ty.inputs().map(|input| !input.is_sort());
            let fits = binders.eq(weight.args.iter().map(|arg| arg.mode.is_some()));
            step.require(fits, symbol, Condition::WeightShape).map(|()| (symbol.clone(), weight))
        };
        table(step, weights.iter().map(entry)).map(Self)
    }

    /// The constant of the head of `term`, and its weighed arguments.
    fn parts<'t>(&self, term: &'t Term) -> (Number, Vec<Weighed<'t>>) {
        spend(1 + term.args().len());
        let Some(weight) = term.symbol().and_then(|symbol| self.0.get(symbol)) else {
            return Default::default();
        };
        let args = (1..)
            .zip(weight.args.iter().zip(term.args()))
            .filter(|(_, (it, _))| it.coefficient > 0);
        let weighed = args.map(|(position, (it, arg))| {
            let ((body, binders), is_any) = (arg.body(), it.mode == Some(Mode::Any));
            Weighed { position, body, binders, coefficient: number(it.coefficient), is_any }
        });
        (number(weight.constant), weighed.collect())
    }

    /// The upper form of `term`, or its call form. Variables bound outside it are `∗`.
    pub fn upper(&self, term: &Term, call: bool) -> Option<Form> {
        let mut form = Form::default();
        self.add_upper(term, call, Number::ONE, &mut Stars::new(), &mut form).then_some(form)
    }

    fn add_upper(
        &self,
        term: &Term,
        call: bool,
        factor: Number,
        scope: &mut Stars,
        form: &mut Form,
    ) -> bool {
        match term.head() {
            Head::Bound(..) => return !stars(std::slice::from_ref(term), scope)[0],
            Head::Meta(index, _, args) => form.add_atom(*index, stars(args, scope), factor.clone()),
            Head::Symbol(_) | Head::Lambda(..) => {}
        }
        let (constant, args) = self.parts(term);
        form.constant += factor.clone() * constant;
        args.iter().all(|arg| {
            scope.resize(scope.len() + arg.binders, arg.is_any && !call);
            let bounded = self.add_upper(
                arg.body,
                false,
                factor.clone() * arg.coefficient.clone(),
                scope,
                form,
            );
            scope.truncate(scope.len() - arg.binders);
            bounded
        })
    }

    /// The lower form of `pattern`, or its call form, that takes exactly these single `atoms`.
    pub fn lower(&self, pattern: &Term, call: bool, atoms: &[SingleAtom]) -> Option<Form> {
        let atoms: Vec<_> =
            atoms.iter().map(|atom| (&atom.argument[..], &atom.occurrence[..])).collect();
        let mut form = Form::default();
        self.add_lower(pattern, call, Number::ONE, &atoms, &mut form).map(|()| form)
    }

    fn add_lower(
        &self,
        term: &Term,
        call: bool,
        factor: Number,
        atoms: &[(&[usize], &[usize])],
        form: &mut Form,
    ) -> Option<()> {
        if let Head::Meta(index, _, args) = term.head() {
            form.add_atom(*index, vec![false; args.len()], factor.clone());
        }
        let ((constant, args), mut used) = (self.parts(term), 0);
        form.constant += factor.clone() * constant;
        for arg in args {
            spend(atoms.len());
            let inside = atoms
                .iter()
                .filter_map(|(path, rest)| Some((path.strip_prefix(&[arg.position])?, *rest)));
            let (inside, factor): (Vec<_>, _) =
                (inside.collect(), factor.clone() * arg.coefficient.clone());
            used += inside.len();
            match inside[..] {
                [([], occurrence)] if arg.is_any && !call => {
                    self.add_single_atom(&arg, occurrence, factor, form)?
                }
                _ => self.add_lower(arg.body, false, factor, &inside, form)?,
            }
        }
        (used == atoms.len()).then_some(())
    }

    fn add_single_atom(
        &self,
        arg: &Weighed,
        occurrence: &[usize],
        factor: Number,
        form: &mut Form,
    ) -> Option<()> {
        let (mut term, mut scope) = (arg.body, vec![true; arg.binders]);
        for &position in occurrence {
            let next = self.parts(term).1.into_iter().find(|arg| arg.position == position)?;
            scope.resize(scope.len() + next.binders, next.is_any);
            term = next.body;
        }
        let Head::Meta(index, _, args) = term.head() else { return None };
        // A variable that is bound outside the argument is `•` here.
        let is_star = |arg: &Term| {
            arg.as_bound().and_then(|index| scope.iter().rev().nth(index)) == Some(&true)
        };
        form.add_atom(*index, args.iter().map(is_star).collect(), factor);
        Some(())
    }
}

/// The terms that the left side of `rule` is compared with: the right side, then its calls.
pub fn compared<'t>(rule: &'t Rule, part: &Part) -> Vec<(Option<usize>, &'t Term)> {
    let subterms = rule.rhs.subterms().map(|(term, _)| term);
    let calls =
        subterms.filter(|term| term.symbol().is_some_and(|symbol| part.symbols.contains(symbol)));
    [(None, &rule.rhs)].into_iter().chain((1..).map(Some).zip(calls)).collect()
}

pub fn check(
    step: Step,
    context: &Context,
    part: &Part,
    weights: &[Weight],
    forms: &[LowerForm],
) -> Checked {
    let (weights, mut choices) = (Weights::new(step, context, part, weights)?, BTreeMap::new());
    for form in forms {
        let is_new = choices.insert((form.rule, form.call), &form.atoms[..]).is_none();
        step.require(is_new, form.rule, Condition::ListedTwice)?;
    }
    for &given in &part.rules {
        if let Some(symbol) = given.rhs.symbols().find(|symbol| context.is_foreign(symbol, part)) {
            return Err(step.reject(given, Condition::ForeignSymbol(brief(symbol))));
        }
        let rule = second_order_reading(given)
            .ok_or_else(|| step.reject(given, Condition::NotSecondOrder))?;
        for (term, _) in rule.sides().into_iter().flat_map(Term::subterms) {
            if !weights
                .parts(term)
                .1
                .iter()
                .all(|arg| context.access.is_accessible(term, arg.position - 1))
            {
                return Err(step.reject(given, Condition::CoefficientNotAccessible(brief(term))));
            }
        }
        for (call, term) in compared(&rule, part) {
            let atoms = choices.remove(&(rule.number, call)).unwrap_or_default();
            let lower = weights.lower(&rule.lhs, call.is_some(), atoms);
            let lower = lower.ok_or_else(|| step.reject(given, Condition::WrongSingleAtom))?;
            let upper = weights.upper(term, call.is_some());
            let upper =
                upper.ok_or_else(|| step.reject(given, Condition::NoUpperForm(brief(term))))?;
            if call.is_none() {
                step.require(
                    lower.constant >= upper.constant && lower.outweighs(&upper),
                    given,
                    Condition::WeightGrows,
                )?;
            } else if lower.constant <= upper.constant || !lower.outweighs(&upper) {
                return Err(step.reject(given, Condition::CallNotLighter(brief(term))));
            }
        }
    }
    let unused = choices.into_keys().next();
    unused.map_or(Ok(()), |(rule, _)| Err(step.reject(rule, Condition::NoSuchInequality)))
}
