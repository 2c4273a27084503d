//! The sharing of coefficients between atoms, against Hall's condition.

use finis_verify::Problem;

const RULES: &str = "signature k : N, N, N -> N ; f : (N -> N), N, N, N -> N
    rules f(x.F[x], X, Y, Z) => k(F[X], F[Y], F[Z])";

fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..3).filter(move |index| set >> index & 1 == 1)
}

/// The right side demands `F` at each variable some number of times. The left side supplies `F` at
/// sums of variables, each of which can serve the demands for its variables.
#[test]
fn demands_are_met_exactly_if_each_set_of_them_has_enough_supply() {
    let (problem, mut outcomes) = (Problem::parse("", RULES.as_bytes()).unwrap(), [0, 0]);
    for mut code in (0..7usize.pow(3) * 3usize.pow(6)).step_by(499) {
        let mut digit = |base: usize| {
            let lowest = code % base;
            code /= base;
            1 + lowest
        };
        let supplies = [(); 3].map(|()| (digit(7), digit(3)));
        let demands = [(); 3].map(|()| digit(3));
        let is_met = (1..8).all(|set: usize| {
            let serving = supplies.iter().filter(|(variables, _)| variables & set != 0);
            serving.map(|(_, amount)| amount).sum::<usize>()
                >= members(set).map(|index| demands[index]).sum()
        });
        let left = supplies.iter().zip(1..).map(|(&(variables, amount), offset)| {
            let sum = members(variables).map(|index| format!("(arg at={})", index + 2));
            format!("(product c={amount} (arg at=1 (sum {} c={offset})))", String::from_iter(sum))
        });
        // Rule removal adds each argument once by itself.
        let right =
            (1..).zip(demands).map(|(at, k)| format!("(product c={} (arg at={at}))", k - 1));
        let proof = format!(
            "(ruleRemoval (polynomial (interpret name=f (sum {} c=1)) (interpret name=k (sum {})))
               (removed rule=1) (proof noRules))",
            String::from_iter(left),
            String::from_iter(right),
        );
        let expected = if is_met { "ok" } else { "NotWeak" };
        assert_eq!(crate::in_words(&crate::judged(&problem, &proof)), expected, "{proof}");
        outcomes[usize::from(is_met)] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 50), "{outcomes:?}");
}
