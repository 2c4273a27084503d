use super::*;
use std::time::{Duration, Instant};

fn budget() -> Budget {
    Budget::new(Instant::now() + Duration::from_secs(600), 1)
}

fn run(test: impl FnOnce(&mut Circuit)) {
    let finished = attempt(&budget(), u64::MAX, |circuit| {
        test(circuit);
        Some(())
    });
    assert!(finished.is_some());
}

/// Whether the solver can make `bit` true under the `assumptions`.
fn possible(circuit: &mut Circuit, assumptions: &[Bit], bit: Bit) -> bool {
    circuit.solve(&[assumptions, &[bit]].concat(), u32::MAX) == Outcome::Satisfiable
}

fn equals(circuit: &mut Circuit, number: Nat, value: u64) -> Bit {
    let value = circuit.constant(value);
    let bounds = [circuit.at_least(number, value), circuit.at_least(value, number)];
    circuit.all(bounds)
}

#[test]
fn gates_follow_their_truth_tables_however_they_fold() {
    run(|circuit| {
        let inputs = [circuit.fresh(), circuit.fresh(), circuit.fresh()];
        for row in 0..8 {
            let mut known = vec![(Bit::TRUE, true)];
            known.extend((0..3).map(|index| (inputs[index], row >> index & 1 == 1)));
            let fixed: Vec<_> = known.iter().map(|&(bit, value)| bit.negated_if(!value)).collect();
            known.extend(known.clone().into_iter().map(|(bit, value)| (!bit, !value)));
            for index in 0..512 {
                let [(a, x), (b, y), (c, z)] = [0, 3, 6].map(|shift| known[index >> shift & 7]);
                let gates = [
                    (circuit.ite(a, b, c), if x { y } else { z }),
                    (circuit.xor(a, b), x != y),
                    (circuit.any([a, b, c]), x || y || z),
                ];
                for (gate, value) in gates {
                    assert!(!possible(circuit, &fixed, gate.negated_if(value)));
                    assert!(possible(circuit, &fixed, Bit::TRUE));
                    assert_eq!(circuit.value(gate), value);
                }
            }
        }
    });
}

#[test]
fn comparisons_are_exact_unless_the_smaller_side_overflows() {
    for (numerals, largest) in
        [(Numerals::Binary(32), 99), (Numerals::Binary(3), 7), (Numerals::Unary(7), 7)]
    {
        run(|circuit| {
            circuit.use_numerals(numerals);
            let a = circuit.fresh_number(5);
            let b = circuit.fresh_number(3);
            let sum = circuit.add(a, b);
            let product = circuit.multiply(a, b);
            let max = circuit.max(sum, product);
            let nested = circuit.multiply(sum, b);
            let nine = circuit.constant(9);
            let numbers = [a, b, sum, product, max, nested, nine];
            let too_large = equals(circuit, a, 6);
            assert!(!possible(circuit, &[], too_large));
            for (x, y) in (0..=5).flat_map(|x| (0..=3).map(move |y| (x, y))) {
                let fixed = [equals(circuit, a, x), equals(circuit, b, y)];
                assert!(possible(circuit, &fixed, Bit::TRUE));
                assert_eq!((circuit.number(a), circuit.number(b)), (x, y));
                let values = [x, y, x + y, x * y, (x + y).max(x * y), (x + y) * y, 9];
                for (i, j) in (0..7).flat_map(|i| (0..7).map(move |j| (i, j))) {
                    for strict in [false, true] {
                        let bit = circuit.compare(numbers[i], numbers[j], strict);
                        let holds = values[i] >= values[j] + u64::from(strict);
                        let expected = holds && (values[j] <= largest || i == j);
                        assert_eq!(possible(circuit, &fixed, bit), expected, "{x} {y} {i} {j}");
                    }
                }
            }
        });
    }
}

fn pigeons(circuit: &mut Circuit, holes: usize) {
    let rows: Vec<_> = (0..=holes).map(|_| circuit.one_of(holes)).collect();
    for hole in 0..holes {
        circuit.require_at_most_one(&rows.iter().map(|row| row[hole]).collect::<Vec<_>>());
    }
}

#[test]
fn a_search_resumes_after_its_conflicts_run_out() {
    run(|circuit| {
        pigeons(circuit, 6);
        assert_eq!(circuit.solve(&[], 5), Outcome::Unknown);
        assert_eq!(circuit.solve(&[], u32::MAX), Outcome::Unsatisfiable);
    });
}

#[test]
fn a_spent_budget_stops_encoding_and_solving() {
    let endless = |circuit: &mut Circuit| loop {
        circuit.fresh();
    };
    assert_eq!(attempt(&budget(), 10_000, endless), None::<()>);
    let cancelled = budget();
    let outcome = attempt(&cancelled, u64::MAX, |circuit| {
        cancelled.cancel();
        endless(circuit)
    });
    assert_eq!(outcome, None);
    let soon = Budget::new(Instant::now() + Duration::from_millis(50), 1);
    let outcome = attempt(&soon, u64::MAX, |circuit| {
        pigeons(circuit, 30);
        Some(circuit.solve(&[], u32::MAX))
    });
    assert!(matches!(outcome, None | Some(Outcome::Unknown)));
}

#[test]
fn the_guess_steers_the_search_but_its_opposite_is_tried_before() {
    for guess in [false, true] {
        for searches in [false, true] {
            let unguessed = attempt(&budget(), u64::MAX, |circuit| {
                circuit.guess(guess);
                let bits: Vec<Bit> = (0..8).map(|_| circuit.fresh()).collect();
                circuit.require_any(bits.iter().map(|bit| bit.negated_if(guess)));
                let assumptions = if searches { vec![circuit.fresh()] } else { Vec::new() };
                assert_eq!(circuit.solve(&assumptions, 100), Outcome::Satisfiable);
                Some(bits.iter().filter(|&&bit| circuit.value(bit) != guess).count())
            });
            assert_eq!(unguessed, Some(if searches { 1 } else { 8 }));
        }
    }
}
