//! The search for layers. Each component of the call graph is shown computable on its own: by the
//! General Schema if it can be, and else by whichever of the other methods comes first.

use super::call_graph::{Group, components};
use super::modular::{self, Split};
use super::pairs::{Pairs, Setting};
use super::status::{self, BOTH};
use super::{State, Tools, weights};
use crate::search::methods::Method;
use crate::search::open::{Obstacle, Open};
use finis_verify::internal::certificate::higher_order::model::{
    Calls, Class, Descent, FirstOrderProof, Layer, PairProof,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::processors::pairs_of;
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::higher_order::Symbol;
use rustc_hash::FxHashSet;

/// How many rounds dependency pairs stay behind the modular theorem where both apply: they would
/// put much the same question to the first-order prover. That costs more the more rules A has.
fn lag(split: &Split) -> usize {
    if split.a.part.rules.len() > 30 { 4 } else { 2 }
}

/// The layers of a proof by the General Schema alone.
pub fn schema_alone(context: &Context, tools: Tools) -> Option<Vec<Layer>> {
    let class = |group: Group| {
        status::class(&context.access, &group, &pairs_of(&group.part), BOTH, tools.budget).ok()
    };
    Some(vec![Layer::Schema {
        classes: components(context).into_iter().map(class).collect::<Option<_>>()?,
    }])
}

enum Proved {
    Schema(Class),
    Pairs(PairProof),
}

struct Component<'a> {
    group: Group<'a>,
    proved: Option<Proved>,
    /// A call that the schema does not find smaller.
    stubborn: Option<Pair>,
    /// Whether it can be in an A with closed calls.
    is_first_order: bool,
    pairs: Option<Pairs>,
    /// Why there are no weights.
    weights: Option<String>,
}

pub struct Layers<'c, 'a> {
    context: &'c Context<'a>,
    tools: Tools<'c>,
    components: Vec<Component<'a>>,
    /// The layers that need no others, and their symbols.
    bottom: (Vec<Layer>, FxHashSet<&'a Symbol>),
    /// The split with closed calls, and how many open components it is for.
    closed: Option<(Split<'a>, usize)>,
    /// The split with open calls, and the stable schema for all else.
    open: Option<(Split<'a>, Vec<Class>)>,
    /// Why the modular theorem does not apply.
    no_split: Option<String>,
}

impl<'c, 'a> Layers<'c, 'a> {
    pub fn new(context: &'c Context<'a>, tools: Tools<'c>) -> Self {
        let excluded = tools.methods.contains(Method::Modular).then(|| modular::excluded(context));
        let component = |group: Group<'a>| {
            let pairs = pairs_of(&group.part);
            let class = tools
                .methods
                .contains(Method::Schema)
                .then(|| status::class(&context.access, &group, &pairs, BOTH, tools.budget));
            let stubborn = class
                .as_ref()
                .and_then(|class| class.as_ref().err())
                .map(|index| pairs[*index].clone());
            let is_first_order = excluded.as_ref().is_some_and(|it| !it.contains(group.symbols[0]));
            let proved = class.and_then(Result::ok).map(Proved::Schema);
            Component { group, proved, stubborn, is_first_order, pairs: None, weights: None }
        };
        let components = components(context).into_iter().map(component).collect();
        let mut layers = Self {
            context,
            tools,
            components,
            bottom: Default::default(),
            closed: None,
            open: None,
            no_split: None,
        };
        layers.take_hints();
        layers
    }

    /// Settles the components for which a library's stored proof still holds.
    fn take_hints(&mut self) {
        for index in 0..self.components.len() {
            if !self.is_open(&self.components[index]) || self.tools.budget.is_spent() {
                continue;
            }
            let component = &mut self.components[index];
            match self.tools.hints.bottom_layer(self.context, &component.group) {
                Some((layer, symbols)) => {
                    self.bottom.0.push(layer);
                    self.bottom.1.extend(symbols);
                }
                None => {
                    let proof = self.tools.hints.pair_proof(self.context, &component.group);
                    component.proved = proof.map(Proved::Pairs);
                }
            }
        }
    }

    fn is_open(&self, component: &Component) -> bool {
        component.proved.is_none() && !self.bottom.1.contains(component.group.symbols[0])
    }

    fn open_components(&self) -> impl Iterator<Item = &Component<'a>> {
        self.components.iter().filter(|component| self.is_open(component))
    }

    /// Whether more than a first-order question is open.
    pub fn is_higher_order(&self) -> bool {
        self.closed.is_none() || self.open_components().any(|component| !component.is_first_order)
    }

    pub fn advance(&mut self, round: usize) -> Option<Vec<Layer>> {
        if round == 0
            && let Some(layers) = self.by_hinted_open_split()
        {
            return Some(layers);
        }
        self.update_closed_split();
        let proof = self.closed.as_mut().and_then(|(split, _)| split.proof.advance(self.tools));
        self.close(proof);
        for index in 0..self.components.len() {
            self.advance_component(index, round);
        }
        if round == 1
            && self.context.staging.is_none()
            && self.tools.methods.contains(Method::Modular)
            && self.open_components().any(|it| !it.is_first_order)
        {
            self.start_open_split();
        }
        self.finished().or_else(|| {
            let proof = self.open.as_mut()?.0.proof.advance(self.tools)?;
            self.by_open_split(proof)
        })
    }

    /// Waits for an outside prover, when all else is exhausted.
    pub fn wait(&mut self) -> Option<Vec<Layer>> {
        let proof = self.closed.as_mut().and_then(|(split, _)| split.proof.wait(self.tools));
        self.close(proof);
        self.finished().or_else(|| {
            let proof = self.open.as_mut()?.0.proof.wait(self.tools)?;
            self.by_open_split(proof)
        })
    }

    pub fn is_exhausted(&self) -> bool {
        let splits = [self.closed.as_ref().map(|it| &it.0), self.open.as_ref().map(|it| &it.0)];
        splits.into_iter().flatten().all(|split| split.proof.is_exhausted())
            && self
                .open_components()
                .filter_map(|component| component.pairs.as_ref())
                .all(Pairs::is_exhausted)
    }

    /// Makes the split with closed calls the one for the first-order components that are open.
    fn update_closed_split(&mut self) {
        let open: Vec<&Component> = self.open_components().filter(|it| it.is_first_order).collect();
        if open.len() == self.closed.as_ref().map_or(0, |(_, count)| *count) {
            return;
        }
        let (count, roots) =
            (open.len(), open.iter().flat_map(|it| &it.group.symbols).copied().collect());
        self.closed = None;
        match (count > 0).then(|| Split::new(self.context, roots, Calls::Closed, self.tools)) {
            Some(Ok(split)) => self.closed = Some((split, count)),
            Some(Err(reason)) => {
                self.no_split = Some(reason);
                self.components.iter_mut().for_each(|component| component.is_first_order = false);
            }
            None => {}
        }
    }

    fn close(&mut self, proof: Option<FirstOrderProof>) {
        if let Some((proof, (split, _))) =
            proof.and_then(|proof| Some((proof, self.closed.take()?)))
        {
            self.bottom.0.push(split.layer(proof));
            self.bottom.1.extend(split.a.symbols);
        }
    }

    fn advance_component(&mut self, index: usize, round: usize) {
        if !self.is_open(&self.components[index]) || self.tools.budget.is_spent() {
            return;
        }
        let (context, tools, component) = (self.context, self.tools, &mut self.components[index]);
        let split = self.closed.as_ref().map(|(split, _)| split);
        let asked = split.filter(|split| component.is_first_order && !split.proof.is_exhausted());
        let Some(round) = round.checked_sub(asked.map_or(0, lag)) else { return };
        if tools.methods.contains(Method::Weights) && context.access.eliminators.is_empty() {
            match weights::search(context, &component.group, round, tools.budget) {
                Some(Ok((layer, symbols))) => {
                    self.bottom.0.push(layer);
                    return self.bottom.1.extend(symbols);
                }
                Some(Err(reason)) => component.weights = Some(reason),
                None => {}
            }
        }
        if tools.methods.contains(Method::Pairs) {
            let setting = Setting::new(context, context.descents(), tools);
            let pairs = component
                .pairs
                .get_or_insert_with(|| Pairs::new(pairs_of(&component.group.part), setting));
            component.proved = pairs.advance(round, setting).map(Proved::Pairs);
        }
    }

    /// Starts on the A of all components that fail the schema with stable subterms.
    fn start_open_split(&mut self) {
        let class = |component: &Component| {
            let (group, budget) = (&component.group, self.tools.budget);
            let allowed = self.tools.methods.contains(Method::Schema);
            allowed.then(|| {
                status::class(
                    &self.context.access,
                    group,
                    &pairs_of(&group.part),
                    &[Descent::Stable],
                    budget,
                )
                .ok()
            })?
        };
        let classes: Vec<(&Component, Option<Class>)> =
            self.components.iter().map(|it| (it, class(it))).collect();
        let roots = classes
            .iter()
            .filter(|(_, class)| class.is_none())
            .flat_map(|(it, _)| &it.group.symbols);
        match Split::new(self.context, roots.copied().collect(), Calls::Open, self.tools) {
            Ok(split) => {
                let others = classes
                    .into_iter()
                    .filter(|(it, _)| !split.a.part.symbols.contains(it.group.symbols[0]));
                let classes = others.filter_map(|(_, class)| class).collect();
                self.open = Some((split, classes));
            }
            Err(reason) => self.no_split = Some(reason),
        }
    }

    /// The proof with open calls, if a library's first-order proof still serves it.
    fn by_hinted_open_split(&mut self) -> Option<Vec<Layer>> {
        if !self.tools.hints.has_open_calls()
            || self.context.staging.is_some()
            || self.open_components().next().is_none()
        {
            return None;
        }
        self.start_open_split();
        let a = self.open.as_ref().map(|(split, _)| &split.a);
        match a.and_then(|a| self.tools.hints.open_split(self.context, a)) {
            Some(proof) => return self.by_open_split(proof),
            None => (self.open, self.no_split) = (None, None),
        }
        None
    }

    fn by_open_split(&mut self, proof: FirstOrderProof) -> Option<Vec<Layer>> {
        let (split, classes) = self.open.take()?;
        let schema = (!classes.is_empty()).then_some(Layer::Schema { classes });
        Some([split.layer(proof)].into_iter().chain(schema).collect())
    }

    fn finished(&mut self) -> Option<Vec<Layer>> {
        if self.open_components().next().is_some() {
            return None;
        }
        let mut layers = std::mem::take(&mut self.bottom.0);
        for component in
            self.components.drain(..).filter(|it| !self.bottom.1.contains(it.group.symbols[0]))
        {
            match (component.proved?, layers.last_mut()) {
                (Proved::Schema(class), Some(Layer::Schema { classes })) => classes.push(class),
                (Proved::Schema(class), _) => layers.push(Layer::Schema { classes: vec![class] }),
                (Proved::Pairs(proof), _) => {
                    layers.push(Layer::StaticPairs { symbols: component.group.names(), proof })
                }
            }
        }
        Some(layers)
    }

    pub fn state(&self) -> State {
        let open_rules = |component: &Component| match &component.pairs {
            Some(pairs) => pairs
                .open_parts()
                .iter()
                .map(|part| part.iter().map(|pair| pair.id.rule).collect())
                .collect(),
            None => {
                vec![component.group.part.rules.iter().map(|rule| rule.number).collect::<Vec<_>>()]
            }
        };
        let parts: Vec<_> = self
            .open_components()
            .flat_map(|it| open_rules(it).into_iter().map(move |rules| (it, rules)))
            .collect();
        let mut suspects: Vec<usize> = parts.iter().flat_map(|(_, rules)| rules).copied().collect();
        suspects.sort_unstable();
        suspects.dedup();
        let smallest = parts.into_iter().min_by_key(|(_, rules)| rules.len());
        let open = smallest.map(|(component, mut rules)| {
            rules.dedup();
            Open { rules, obstacles: self.obstacles(component), exhausted: false }
        });
        State { suspects, open: open.unwrap_or_default() }
    }

    fn obstacles(&self, component: &Component) -> Vec<Obstacle> {
        let schema = component.stubborn.as_ref().map(|pair| {
            format!(
                "no status makes the call {} smaller than {} together with the other calls",
                pair.rhs, pair.lhs
            )
        });
        let closed = self.closed.as_ref().filter(|_| component.is_first_order).map(|it| &it.0);
        let split = closed.or(self.open.as_ref().map(|it| &it.0));
        let modular = split.map(|split| split.proof.obstacle()).or(self.no_split.clone());
        let pairs = component.pairs.as_ref().and_then(Pairs::obstacle);
        let reasons = [
            ("schema", schema),
            ("modular", modular),
            ("weights", component.weights.clone()),
            ("pairs", pairs),
        ];
        let obstacle = |(method, reason): (_, Option<String>)| {
            Some(Obstacle { method, reason: abridged(&reason?) })
        };
        reasons.into_iter().filter_map(obstacle).collect()
    }
}
