//! Postponements, translations and application symbols, after which the whole search starts over on
//! what remains.

mod draft;
mod postpone;
mod spines;
mod steps;
mod wrappers;

use super::{Pause, STEPS, Tools, prepare, run};
use crate::search::methods::{Method, Methods};
use crate::search::open::Obstacle;
use draft::Translation;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::higher_order::model::{Proof, Transformation};
use finis_verify::internal::terms::higher_order::{Relation, Rule, System};
use postpone::Postponement;
use std::ops::ControlFlow;

/// The steps for finding one postponement, or the translations of one kind.
const PLANNING_STEPS: u64 = 50_000_000;
/// The last round that a detour gets while the given rules still have rounds left.
const LAST_EARLY_ROUND: usize = 3;

/// Searches for a proof of the rules as they are, and between its rounds for one by a detour.
pub fn search(system: &System, tools: Tools, pause: Pause) -> Option<Proof> {
    let has_detours = match system.relation {
        Relation::SecondOrder => {
            tools.methods.contains(Method::Postpone) || tools.methods.contains(Method::Translate)
        }
        _ => !system.rules.iter().all(Rule::is_pattern_rule),
    };
    if !has_detours {
        return run(system, tools, pause);
    }
    let mut detours = Detours { system, tools, planned: None, next_round: 0, found: None };
    let mut flow = ControlFlow::Continue(());
    let direct = run(system, tools, &mut |round, mut state| {
        state.open.obstacles.extend(detours.obstacles());
        flow = pause(round, state);
        flow?;
        // Detours stay a round behind, so that rules with a cheap proof of their own keep it.
        if round > detours.next_round && detours.next_round <= LAST_EARLY_ROUND {
            detours.attempt(detours.next_round)?;
        }
        ControlFlow::Continue(())
    });
    if direct.is_some() || flow.is_break() {
        return direct;
    }
    for last_round in [LAST_EARLY_ROUND + 1, usize::MAX] {
        if detours.found.is_none() {
            _ = detours.attempt(last_round);
        }
    }
    detours.found
}

struct Detours<'a> {
    system: &'a System,
    tools: Tools<'a>,
    /// They are planned for the first attempt, which most proofs do not wait for.
    planned: Option<Vec<Detour>>,
    next_round: usize,
    found: Option<Proof>,
}

impl Detours<'_> {
    /// Gives each detour the rounds up to the `last_round`. Breaks if that finds a proof.
    fn attempt(&mut self, last_round: usize) -> ControlFlow<()> {
        let methods = match self.system.relation {
            Relation::SecondOrder => self.tools.methods.after_detour(),
            _ => *self.tools.methods,
        };
        let tools = Tools { methods: &methods, ..self.tools };
        let planned = self.planned.get_or_insert_with(|| plan(self.system, *self.tools.methods));
        self.found = planned.iter().find_map(|detour| {
            // A limit that one detour reaches must not end the search of the given rules.
            metered(STEPS, || detour.prove(tools, last_round)).ok().flatten()
        });
        self.next_round += 1;
        if self.found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn obstacles(&self) -> Vec<Obstacle> {
        let legs = || self.planned.iter().flatten().flat_map(|detour| &detour.legs);
        let mut obstacles = Vec::new();
        if legs().any(|leg| matches!(leg, Leg::Postponement(_))) {
            let reason = "some rules can wait, but no proof was found for the others".into();
            obstacles.push(Obstacle { method: Method::Postpone.name(), reason });
        }
        if legs().any(|leg| matches!(leg, Leg::Translation(_))) {
            let reason = "the rules have a translation, but no proof was found for it".into();
            obstacles.push(Obstacle { method: Method::Translate.name(), reason });
        }
        obstacles
    }
}

#[derive(Clone)]
enum Leg {
    Postponement(Postponement),
    Translation(Translation),
    Transformation(Transformation),
}

/// Steps from the given rules to a `system` that may be easier.
#[derive(Clone)]
struct Detour {
    legs: Vec<Leg>,
    system: System,
}

impl Detour {
    fn postponing(&self, postponement: Postponement) -> Self {
        let mut legs = self.legs.clone();
        let system = postponement.remaining.clone();
        legs.push(Leg::Postponement(postponement));
        Self { legs, system }
    }

    fn translating(&self, translation: Translation) -> Self {
        let mut legs = self.legs.clone();
        let system = translation.translated.target.clone();
        legs.push(Leg::Translation(translation));
        Self { legs, system }
    }

    /// A proof of the given rules, if each system that is left has one by the `last_round`.
    fn prove(&self, tools: Tools, last_round: usize) -> Option<Proof> {
        let proved = |system: &System| {
            if tools.budget.is_spent() {
                return None;
            }
            run(system, tools, &mut |round, _| {
                if round < last_round { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        };
        let mut proof = proved(&self.system)?;
        for leg in self.legs.iter().rev() {
            proof = match leg.clone() {
                Leg::Postponement(Postponement { postponed, overlaps, .. }) => {
                    Proof::Postponement { postponed, overlaps, next: Box::new(proof) }
                }
                Leg::Transformation(kind) => Proof::Transformation { kind, next: Box::new(proof) },
                Leg::Translation(Translation { target, simulations, translated }) => {
                    Proof::Translation {
                        target: Box::new(target),
                        simulations,
                        target_proof: Box::new(proof),
                        kept_proof: Box::new(proved(&translated.kept)?),
                    }
                }
            };
        }
        Some(proof)
    }
}

/// The detours that the rules allow, those with fewer translations first.
fn plan(system: &System, methods: Methods) -> Vec<Detour> {
    if system.relation != Relation::SecondOrder {
        let detour = |prepared: prepare::Prepared| Detour {
            legs: prepared.steps.into_iter().map(Leg::Transformation).collect(),
            system: prepared.system,
        };
        return bounded(|| prepare::with_application_symbols(system))
            .into_iter()
            .map(detour)
            .collect();
    }
    let translates = methods.contains(Method::Translate);
    let given = Detour { legs: Vec::new(), system: system.clone() };
    let mut starts = Vec::new();
    if methods.contains(Method::Postpone) {
        if let Some(postponement) = bounded(|| postpone::find(system)) {
            starts.push(given.postponing(postponement));
        } else if translates
            && let Some((linear, postponement)) = bounded(|| postpone::find_if_linear(system))
        {
            // Linear rules match more, and may loop where the given ones do not.
            starts.push(given.translating(linear).postponing(postponement));
            starts.push(given.clone());
        }
    }
    if starts.is_empty() {
        starts.push(given);
    }
    let mut detours = Vec::new();
    for start in starts {
        let mut reached = vec![start.clone()];
        if translates {
            for erasure in bounded(|| wrappers::erasures(&start.system)) {
                reached.push(start.translating(erasure));
            }
            for detour in reached.clone() {
                let expansion = bounded(|| spines::expansion(&detour.system));
                reached.extend(expansion.map(|expansion| detour.translating(expansion)));
            }
        }
        detours.extend(reached.into_iter().filter(|detour| !detour.legs.is_empty()));
    }
    detours
}

/// What `find` finds within the steps for planning, and otherwise nothing.
fn bounded<T: Default>(find: impl FnOnce() -> T) -> T {
    metered(PLANNING_STEPS, find).unwrap_or_default()
}
