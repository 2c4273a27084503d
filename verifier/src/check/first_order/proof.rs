//! Follows a termination proof from step to step.

use super::goal::Goal;
use super::{bounds, constant_removal, increase, labelling, pairs, removal, system, uncurry_pairs};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::model::{DpProof, PairStep, TrsProof};
use crate::failure::{Checked, Step};
use crate::terms::first_order::trs::common;
use crate::terms::first_order::{Problem, Rule, strings};

/// Checks that `proof` shows the termination of `rules`.
pub fn termination(rules: &[Rule], proof: &TrsProof) -> Checked {
    let problem = system::system(Step(proof.tag()), rules)?;
    follow(Task { problem, goal: Goal::All, proof: Proof::Rules(proof) })
}

/// Checks that `proof` shows `problem` to be finite.
pub fn finite(problem: Problem, proof: &DpProof) -> Checked {
    follow(Task { problem, goal: Goal::All, proof: Proof::Pairs(proof) })
}

/// A problem, what is to be shown of it, and the proof.
struct Task<'a> {
    problem: Problem,
    goal: Goal,
    proof: Proof<'a>,
}

enum Proof<'a> {
    Rules(&'a TrsProof),
    Pairs(&'a DpProof),
}

fn follow(task: Task) -> Checked {
    let mut pending = vec![task];
    while let Some(Task { problem, goal, proof }) = pending.pop() {
        let tasks = match proof {
            Proof::Rules(proof) => on_rules(&problem, goal, proof)?,
            Proof::Pairs(proof) => on_pairs(&problem, goal, proof)?,
        };
        pending.extend(tasks.into_iter().rev());
    }
    Ok(())
}

/// Checks the first step of `proof`, and returns what it leaves to do.
fn on_rules<'a>(old: &Problem, mut goal: Goal, proof: &'a TrsProof) -> Checked<Vec<Task<'a>>> {
    let step = Step(proof.tag());
    let mut tasks = Vec::new();
    let (problem, next) = match proof {
        TrsProof::Empty => return system::empty(step, old, &goal).and(Ok(tasks)),
        TrsProof::Bounds { enrichment, bound, starts, automaton, .. } => {
            return bounds::check(step, &old.trs, enrichment, *bound, starts, automaton)
                .and(Ok(tasks));
        }
        TrsProof::DependencyPairs { pairs, next } => {
            let problem = system::dependency_pairs(step, old, pairs)?;
            return Ok(vec![Task { problem, goal: Goal::All, proof: Proof::Pairs(next) }]);
        }
        TrsProof::RuleRemoval { order, removed, next } => {
            (removal::rules(step, old, order, removed)?, next)
        }
        TrsProof::SwitchInnermost { confluence, next } => {
            // The theorem is about the termination of all rules.
            goal = Goal::All;
            (system::switch_innermost(step, old, confluence)?, next)
        }
        TrsProof::Uncurry { information, result, next } => {
            (system::uncurry(step, old, &mut goal, information, result)?, next)
        }
        TrsProof::StringReversal { result, next } => {
            (system::translate(step, old, &mut goal, strings::reversed, result)?, next)
        }
        TrsProof::ConstantToUnary { variable, renaming, result, next } => {
            let unary = system::renamer(step, variable, renaming)?;
            let convert = |rule: &Rule| strings::without_constants(rule, &unary);
            (system::translate(step, old, &mut goal, convert, result)?, next)
        }
        TrsProof::FlatContexts { result, next, .. } => {
            (system::flat_contexts(step, old, &mut goal, result)?, next)
        }
        TrsProof::Labelling { model, result, strategy, next } => {
            let strategy = strategy.as_deref().unwrap_or_default();
            (labelling::of_rules(step, old, &mut goal, model, result, strategy)?, next)
        }
        // If some rules apply only finitely often, an infinite sequence ends without them.
        TrsProof::Split { removed, first, next } => {
            let goal = Goal::only(removed.iter().cloned());
            tasks.push(Task { problem: old.clone(), goal, proof: Proof::Rules(first) });
            (after_split(old, &[], removed), next)
        }
    };
    tasks.push(Task { problem, goal, proof: Proof::Rules(next) });
    Ok(tasks)
}

/// The same for a proof about pairs.
fn on_pairs<'a>(old: &Problem, mut goal: Goal, proof: &'a DpProof) -> Checked<Vec<Task<'a>>> {
    let step = Step(proof.tag());
    let mut tasks = Vec::new();
    let (problem, next) = match proof {
        DpProof::Empty => return pairs::empty(step, old, &goal).and(Ok(tasks)),
        DpProof::SizeChange { measure, graphs } => {
            return removal::size_change(step, old, measure, graphs).and(Ok(tasks));
        }
        DpProof::Graph { components } => {
            for (problem, proof) in pairs::graph(step, old, components)? {
                tasks.push(Task { problem, goal: goal.clone(), proof: Proof::Pairs(proof) });
            }
            return Ok(tasks);
        }
        // A chain is a sequence of the pairs and rules together, under any strategy.
        DpProof::ToRules { next } => {
            let problem = Problem::new(old.pairs.iter().chain(old.rules()).cloned());
            if let Goal::All = goal {
                goal = Goal::only(old.pairs.iter().cloned());
            }
            return Ok(vec![Task { problem, goal, proof: Proof::Rules(next) }]);
        }
        DpProof::ReductionPair { order, removed, next } => {
            (removal::pairs(step, old, order, removed, None)?, next)
        }
        DpProof::ReductionPairUsable { order, removed, usable, next } => {
            (removal::pairs(step, old, order, removed, Some(usable))?, next)
        }
        DpProof::Monotone { order, removed, removed_rules, next } => {
            (removal::monotone(step, old, order, removed, removed_rules, None)?, next)
        }
        DpProof::MonotoneUsable { order, removed, removed_rules, usable, next } => {
            goal.forget_rules(old);
            (removal::monotone(step, old, order, removed, removed_rules, Some(usable))?, next)
        }
        DpProof::Subterm { projection, removed, next } => {
            (removal::subterms(step, old, projection, removed)?, next)
        }
        DpProof::UsableRules { usable, next } => (pairs::usable_rules(step, old, usable)?, next),
        DpProof::InnermostLhssRemoval { kept, next } => (pairs::reduce_q(step, old, kept)?, next),
        DpProof::SwitchInnermost { confluence, next } => {
            goal.forget_rules(old);
            (pairs::switch_innermost(step, old, confluence)?, next)
        }
        DpProof::Rewriting { step: given @ PairStep { pair, .. }, result, usable, next } => {
            replace_in_goal(&mut goal, old, pair, std::slice::from_ref(result));
            (pairs::rewriting(step, old, given, result, usable)?, next)
        }
        DpProof::Instantiation { pair, instances, next } => {
            replace_in_goal(&mut goal, old, pair, instances);
            (pairs::instantiation(step, old, pair, instances)?, next)
        }
        DpProof::ForwardInstantiation { pair, instances, usable, next } => {
            replace_in_goal(&mut goal, old, pair, instances);
            (pairs::forward_instantiation(step, old, pair, instances, usable.as_deref())?, next)
        }
        DpProof::Narrowing { pair, position, narrowings, next } => {
            replace_in_goal(&mut goal, old, pair, narrowings);
            (pairs::narrowing(step, old, pair, position, narrowings)?, next)
        }
        // A chain ends without the strict pairs, or without the bound ones.
        DpProof::BoundedIncrease { order, strict, bound, conditions, next, second } => {
            increase::check(step, old, order, strict, bound, conditions)?;
            if let Some(second) = second {
                let problem = old.without(strict, &[]);
                tasks.push(Task { problem, goal: goal.clone(), proof: Proof::Pairs(next) });
                (old.without(bound, &[]), second)
            } else {
                (old.without(&common(strict, bound), &[]), next)
            }
        }
        DpProof::Labelling { model, new_pairs, new_rules, strategy, next } => {
            let strategy = strategy.as_deref().unwrap_or_default();
            let listed = labelling::Listed { pairs: new_pairs, rules: new_rules, strategy };
            (labelling::of_pairs(step, old, &mut goal, model, &listed)?, next)
        }
        DpProof::Uncurry { top, information, new_pairs, new_rules, next } => {
            let listed = [&new_pairs[..], new_rules];
            (uncurry_pairs::check(step, old, &mut goal, *top, information, listed)?, next)
        }
        DpProof::ConstantRemoval { constant, entries, next } => {
            (constant_removal::check(step, old, &mut goal, constant, entries)?, next)
        }
        // If some pairs and rules apply only finitely often, a chain ends without them.
        DpProof::Split { removed, removed_rules, first, next } => {
            let goal = Goal::only(removed.iter().chain(removed_rules).cloned());
            tasks.push(Task { problem: old.clone(), goal, proof: Proof::Pairs(first) });
            (after_split(old, removed, removed_rules), next)
        }
    };
    tasks.push(Task { problem, goal, proof: Proof::Pairs(next) });
    Ok(tasks)
}

/// What a split leaves of `old`. This copy is held while the first proof is checked, which may split
/// again, so its memory is charged: a pair is in a list, and a rule in a set and an index too.
fn after_split(old: &Problem, pairs: &[Rule], rules: &[Rule]) -> Problem {
    spend(NODE_COST * (old.pairs.len() + 3 * old.rules().len()));
    old.without(pairs, rules)
}

/// The `new` pairs count if the `pair` does whose place they take in a chain.
fn replace_in_goal(goal: &mut Goal, old: &Problem, pair: &Rule, new: &[Rule]) {
    goal.forget_rules(old);
    goal.carry(&old.pairs, |own| if own == pair { new.to_vec() } else { vec![own.clone()] });
}
