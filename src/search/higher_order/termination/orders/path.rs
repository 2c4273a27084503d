//! The higher-order path order with an argument filter as constraints, on η-long terms.

use super::{Encoding, multiset_bits};
use crate::search::sat::{Bit, Circuit};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::Comparison;
use finis_verify::internal::certificate::higher_order::model::{Order, PathEntry, Role};
use finis_verify::internal::check::higher_order::marked::Marked;
use finis_verify::internal::check::higher_order::path::{Closure, is_offered, long_sides};
use finis_verify::internal::check::higher_order::purpose::Use;
use finis_verify::internal::terms::higher_order::rewrite::zip_children;
use finis_verify::internal::terms::higher_order::{Head, Symbol, Term, Type};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// The unknown role of a symbol.
struct Unknown {
    precedence: Vec<Bit>,
    is_lexicographic: Bit,
    /// Whether it is one of its arguments, which is then the only one kept.
    is_collapsed: Bit,
    kept: Vec<Bit>,
    /// A lexicographic status compares arguments by rising rank.
    ranks: Vec<Vec<Bit>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Relation {
    Equal,
    Greater,
    /// In the closure that has this many variables of its own.
    InClosure(usize),
}

pub struct Encoder<'c> {
    circuit: &'c mut Circuit,
    purpose: Use,
    reach: Closure,
    precedence_bits: usize,
    unknowns: IndexMap<Marked, Rc<Unknown>, FxBuildHasher>,
    /// A symbol that stands for each marked one within terms, and the way back.
    stand_ins: FxHashMap<Symbol, Marked>,
    known: FxHashMap<(Relation, Closure, Term, Term), Bit>,
}

fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

/// Whether the types are the same once all sorts are.
fn same_shape(left: &Type, right: &Type) -> bool {
    match (left.as_arrow(), right.as_arrow()) {
        (Some((a, b)), Some((c, d))) => same_shape(a, c) && same_shape(b, d),
        (left, right) => left.is_none() && right.is_none(),
    }
}

impl<'c> Encoder<'c> {
    pub fn new(
        circuit: &'c mut Circuit,
        purpose: Use,
        reach: Closure,
        symbols: impl ExactSizeIterator<Item = Marked>,
    ) -> Self {
        let (unknowns, stand_ins, known) = Default::default();
        let mut encoder = Self {
            circuit,
            purpose,
            reach,
            precedence_bits: bits_for(symbols.len()).clamp(1, 6),
            unknowns,
            stand_ins,
            known,
        };
        symbols.for_each(|symbol| encoder.declare(&symbol));
        encoder
    }

    /// A symbol that is not declared has the role of one that a certificate does not list.
    fn unknown(&self, symbol: &Marked) -> Rc<Unknown> {
        self.unknowns.get(symbol).cloned().unwrap_or_else(|| {
            let arity = symbol.symbol.ty.arity();
            let (kept, ranks) = (vec![Bit::TRUE; arity], vec![Vec::new(); arity]);
            let precedence = vec![Bit::FALSE; self.precedence_bits];
            Rc::new(Unknown {
                precedence,
                is_lexicographic: Bit::FALSE,
                is_collapsed: Bit::FALSE,
                kept,
                ranks,
            })
        })
    }

    fn declare(&mut self, symbol: &Marked) {
        let (circuit, inputs) = (&mut *self.circuit, Vec::from_iter(symbol.symbol.ty.inputs()));
        let filters = self.purpose == Use::Pairs;
        let mut fresh = |count: usize| Vec::from_iter((0..count).map(|_| circuit.fresh()));
        let (precedence, ranks) = (
            fresh(self.precedence_bits),
            inputs.iter().map(|_| fresh(bits_for(inputs.len()))).collect(),
        );
        let kept = if filters { fresh(inputs.len()) } else { vec![Bit::TRUE; inputs.len()] };
        let is_collapsed = if filters && !inputs.is_empty() { circuit.fresh() } else { Bit::FALSE };
        let chosen: Vec<Bit> =
            kept.iter().map(|&is_kept| circuit.and(is_collapsed, is_kept)).collect();
        circuit.require_at_most_one(&chosen);
        let of_sort =
            chosen.iter().zip(&inputs).filter(|(_, ty)| ty.is_sort()).map(|(bit, _)| *bit);
        circuit.require_any(of_sort.chain([!is_collapsed]));
        let is_lexicographic = if inputs.len() > 1 { circuit.fresh() } else { Bit::FALSE };
        let unknown = Rc::new(Unknown { precedence, is_lexicographic, is_collapsed, kept, ranks });
        self.unknowns.insert(symbol.clone(), unknown);
    }

    fn head(&self, term: &Term) -> Option<Rc<Unknown>> {
        let symbol = term.symbol()?;
        let marked = self
            .stand_ins
            .get(symbol)
            .cloned()
            .unwrap_or_else(|| Marked { symbol: symbol.clone(), marked: false });
        Some(self.unknown(&marked))
    }

    /// `term` with a stand-in for its root. No name from a file holds a control character.
    fn marked(&mut self, term: &Term) -> Term {
        let Some(symbol) = term.symbol() else { return term.clone() };
        let stand_in = Symbol::new(format!("\0{symbol}").into(), symbol.ty.clone(), symbol.arity);
        self.stand_ins.insert(stand_in.clone(), Marked { symbol: symbol.clone(), marked: true });
        Term::new(Head::Symbol(stand_in), term.head_type().clone(), term.args().to_vec())
    }

    /// `holds` of the argument that `term` collapses to, if it does, and `otherwise` if not.
    fn through(
        &mut self,
        term: &Term,
        holds: impl Fn(&mut Self, &Term) -> Bit,
        otherwise: impl FnOnce(&mut Self) -> Bit,
    ) -> Bit {
        let Some(head) = self.head(term).filter(|head| head.is_collapsed != Bit::FALSE) else {
            return otherwise(self);
        };
        let (collapsed, whole) = (
            self.for_all_kept(&head, term.args(), |this, _, arg| holds(this, arg)),
            otherwise(self),
        );
        self.circuit.ite(head.is_collapsed, collapsed, whole)
    }

    fn for_all_kept(
        &mut self,
        head: &Unknown,
        args: &[Term],
        holds: impl Fn(&mut Self, usize, &Term) -> Bit,
    ) -> Bit {
        let mut all = Bit::TRUE;
        for (index, arg) in args.iter().enumerate() {
            let own = holds(self, index, arg);
            let own = self.circuit.implies(head.kept[index], own);
            all = self.circuit.and(all, own);
        }
        all
    }

    fn holds(&mut self, relation: Relation, large: &Term, small: &Term) -> Bit {
        match relation {
            Relation::Equal | Relation::Greater if large == small => {
                return (relation == Relation::Equal).into();
            }
            Relation::Equal | Relation::Greater if !same_shape(large.ty(), small.ty()) => {
                return Bit::FALSE;
            }
            _ => spend(64),
        }
        let key = (relation, self.reach, large.clone(), small.clone());
        if let Some(known) = self.known.get(&key) {
            return *known;
        }
        let on_the_right = |this: &mut Self| {
            this.through(
                small,
                |this, arg| this.holds(relation, large, arg),
                |this| match relation {
                    Relation::Equal => this.equal(large, small),
                    Relation::Greater => this.greater(large, small),
                    Relation::InClosure(own) => this.in_closure(large, small, own),
                },
            )
        };
        let bit = match relation {
            Relation::InClosure(_) => on_the_right(self),
            _ => self.through(large, |this, arg| this.holds(relation, arg, small), on_the_right),
        };
        self.known.insert(key, bit);
        bit
    }

    fn at_least(&mut self, large: &Term, small: &Term) -> Bit {
        let [equal, greater] =
            [Relation::Equal, Relation::Greater].map(|relation| self.holds(relation, large, small));
        self.circuit.or(equal, greater)
    }

    /// Whether two other symbols are in one class. It then has the multiset status.
    fn same_class(&mut self, f: &Unknown, g: &Unknown) -> Bit {
        let digits: Vec<Bit> =
            f.precedence.iter().zip(&g.precedence).map(|(a, b)| self.circuit.iff(*a, *b)).collect();
        self.circuit.all(digits.into_iter().chain([!f.is_lexicographic, !g.is_lexicographic]))
    }

    /// Neither term collapses, here or in the three functions below.
    fn equal(&mut self, left: &Term, right: &Term) -> Bit {
        let (Some(f), Some(g)) = (self.head(left), self.head(right)) else {
            let Some(pairs) = zip_children(left, right) else { return Bit::FALSE };
            let parts: Vec<Bit> =
                pairs.map(|(a, b, _)| self.holds(Relation::Equal, a, b)).collect();
            return self.circuit.all(parts);
        };
        let (mut parts, count) = (Vec::new(), left.args().len().min(right.args().len()));
        if left.symbol() != right.symbol() {
            parts.push(self.same_class(&f, &g));
            parts.extend(f.kept.iter().zip(&g.kept).map(|(a, b)| self.circuit.iff(*a, *b)));
            parts.extend(f.kept[count..].iter().chain(&g.kept[count..]).map(|is_kept| !*is_kept));
        }
        parts.push(self.for_all_kept(&f, &left.args()[..count], |this, index, arg| {
            this.holds(Relation::Equal, arg, &right.args()[index])
        }));
        self.circuit.all(parts)
    }

    fn greater(&mut self, large: &Term, small: &Term) -> Bit {
        let pairs = match large.head() {
            Head::Symbol(_) => return self.in_closure(large, small, 0),
            Head::Meta(..) => return Bit::FALSE,
            Head::Bound(..) | Head::Lambda(..) => {
                Vec::from_iter(zip_children(large, small).into_iter().flatten())
            }
        };
        let strict: Vec<Bit> =
            pairs.iter().map(|(a, b, _)| self.holds(Relation::Greater, a, b)).collect();
        let mut parts: Vec<Bit> = pairs.iter().map(|(a, b, _)| self.at_least(a, b)).collect();
        parts.push(self.circuit.any(strict));
        self.circuit.all(parts)
    }

    fn in_closure(&mut self, call: &Term, term: &Term, own: usize) -> Bit {
        let Some(f) = self.head(call) else { return Bit::FALSE };
        let inside = Relation::InClosure(own);
        let built = match (term.head(), term.args()) {
            (Head::Symbol(_), args) => {
                let Some(g) = self.head(term) else { return Bit::FALSE };
                let args =
                    self.for_all_kept(&g, args, |this, _, arg| this.holds(inside, call, arg));
                let smaller = if args == Bit::FALSE {
                    args
                } else {
                    self.is_smaller_call([call, term], &f, &g)
                };
                vec![args, smaller]
            }
            (_, [rest @ .., last]) => vec![
                self.holds(inside, call, &term.prefix(rest.len())),
                self.holds(inside, call, last),
            ],
            (Head::Bound(index, _), []) => vec![(*index < own).into()],
            (Head::Lambda(_, body), []) => {
                vec![self.holds(Relation::InClosure(own + 1), &call.shifted(1), body)]
            }
            (Head::Meta(index, _, inner), []) => {
                let offered =
                    !self.for_all_kept(&f, call.args(), |this, _, arg| !this.offers(arg, *index));
                inner.iter().map(|arg| self.holds(inside, call, arg)).chain([offered]).collect()
            }
        };
        let below_argument =
            !self.for_all_kept(&f, call.args(), |this, _, arg| !this.at_least(arg, term));
        let built = self.circuit.all(built);
        let below_instance = self.is_below_instance(call, term, own);
        self.circuit.any([built, below_argument, below_instance])
    }

    /// Instances are sought only where the filter keeps all arguments.
    fn is_below_instance(&mut self, call: &Term, term: &Term, own: usize) -> Bit {
        if self.reach == Closure::Plain || term.symbol().is_none() {
            return Bit::FALSE;
        }
        let mut ways = Vec::new();
        for (_, binder, body) in call.args().iter().filter_map(Term::as_lambda) {
            for value in term.args().iter().filter(|value| value.ty().is_sort() && binder.is_sort())
            {
                let instance = body.opened(std::slice::from_ref(value), 0);
                if instance.is_pattern() {
                    let is_inside = self.holds(Relation::InClosure(own), call, value);
                    self.reach = Closure::Plain;
                    let is_above = self.at_least(&instance, term);
                    self.reach = Closure::WithInstances;
                    ways.push(self.circuit.and(is_inside, is_above));
                }
            }
        }
        self.circuit.any(ways)
    }

    fn is_smaller_call(&mut self, [large, small]: [&Term; 2], f: &Unknown, g: &Unknown) -> Bit {
        let mut row = |a| {
            Vec::from_iter(
                small
                    .args()
                    .iter()
                    .map(|b| [Relation::Equal, Relation::Greater].map(|it| self.holds(it, a, b))),
            )
        };
        let table: Vec<Vec<[Bit; 2]>> = large.args().iter().map(&mut row).collect();
        let [_, multiset] = multiset_bits(self.circuit, &f.kept, &g.kept, &table);
        if large.symbol() != small.symbol() {
            let (above, same) = (
                self.circuit.binary_compare(&f.precedence, &g.precedence, true),
                self.same_class(f, g),
            );
            let by_status = self.circuit.and(same, multiset);
            return self.circuit.or(above, by_status);
        }
        let mut places = Vec::new();
        for first in 0..table.len() {
            let mut parts = vec![f.kept[first], table[first][first][1]];
            for other in (0..table.len()).filter(|other| *other != first) {
                let is_later = self.circuit.binary_compare(&f.ranks[other], &f.ranks[first], true);
                parts.push(self.circuit.any([is_later, !f.kept[other], table[other][other][0]]));
            }
            places.push(self.circuit.all(parts));
        }
        let lexicographic = self.circuit.any(places);
        self.circuit.ite(f.is_lexicographic, lexicographic, multiset)
    }

    /// Whether the filter keeps an occurrence of `meta` in `arg` that puts it in the closure.
    fn offers(&mut self, arg: &Term, meta: usize) -> Bit {
        let (body, binders) = arg.body();
        let (mut pending, mut ways) = (vec![(body, 0, Bit::TRUE)], Vec::new());
        while let Some((term, depth, is_kept)) = pending.pop() {
            spend(4);
            if is_offered(term, meta, depth..depth + binders)
                && (term == body || term.ty().is_sort())
            {
                ways.push(is_kept);
            }
            let head = self.head(term);
            for (index, (child, below)) in
                term.children().enumerate().filter(|(_, (child, _))| child.meta_bound() > meta)
            {
                let own = head.as_ref().map_or(Bit::TRUE, |head| head.kept[index]);
                pending.push((child, depth + below, self.circuit.and(is_kept, own)));
            }
        }
        self.circuit.any(ways)
    }
}

impl Encoding for Encoder<'_> {
    fn circuit(&mut self) -> &mut Circuit {
        self.circuit
    }

    fn regards(&mut self, symbol: &Marked, index: usize) -> Bit {
        self.unknown(symbol).kept[index]
    }

    fn compare(&mut self, sides: [&Term; 2], marked: bool) -> [Bit; 2] {
        let [large, small] =
            long_sides(sides).map(|side| if marked { self.marked(&side) } else { side });
        [self.at_least(&large, &small), self.holds(Relation::Greater, &large, &small)]
    }

    fn decode(&self) -> Order {
        let number = |bits: &[Bit]| {
            bits.iter().rfold(0, |value, bit| 2 * value + usize::from(self.circuit.value(*bit)))
        };
        let entry = |(symbol, unknown): (&Marked, &Rc<Unknown>)| {
            let mut kept: Vec<usize> = (1..=unknown.kept.len())
                .filter(|position| self.circuit.value(unknown.kept[position - 1]))
                .collect();
            let role = if self.circuit.value(unknown.is_collapsed) {
                Role::Collapsed { position: kept[0] }
            } else if self.circuit.value(unknown.is_lexicographic) {
                kept.sort_by_key(|position| number(&unknown.ranks[position - 1]));
                Role::Kept {
                    precedence: number(&unknown.precedence),
                    comparison: Comparison::Lexicographic,
                    kept,
                }
            } else {
                Role::Kept {
                    precedence: number(&unknown.precedence),
                    comparison: Comparison::Multiset,
                    kept,
                }
            };
            PathEntry { name: symbol.name(), role }
        };
        let entries = self.unknowns.iter().map(entry).collect();
        match self.reach {
            Closure::Plain => Order::Path { entries },
            Closure::WithInstances => Order::PathWithInstances { entries },
        }
    }
}
