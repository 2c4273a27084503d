//! The seed and the size of a run, and random choices.

use proptest::prelude::{Just, Rng as _, Strategy};
use proptest::test_runner::{Config, RngSeed, TestRng, TestRunner};
use std::cell::RefCell;

fn setting(name: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is no number"));
    std::env::var(name).map_or(default, parse)
}

#[derive(Debug)]
pub struct Dice(TestRng);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items = Vec::from_iter(items);
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }
}

/// Runs `case` `count` times `FINIS_SOUNDNESS_SCALE` times, with dice that `FINIS_SEED` and the
/// `stream` determine.
pub fn cases(stream: u64, count: u64, case: impl FnMut(&mut Dice)) {
    let config = Config {
        cases: (count * setting("FINIS_SOUNDNESS_SCALE", 1)).try_into().expect("too many cases"),
        rng_seed: RngSeed::Fixed(setting("FINIS_SEED", 1).wrapping_mul(1000).wrapping_add(stream)),
        failure_persistence: None,
        ..Config::default()
    };
    let (dice, case) = (Just(()).prop_perturb(|(), rng| Dice(rng)).no_shrink(), RefCell::new(case));
    let outcome = TestRunner::new(config).run(&dice, |mut dice| {
        case.borrow_mut()(&mut dice);
        Ok(())
    });
    assert!(outcome.is_ok(), "the case that is shown above fails");
}
