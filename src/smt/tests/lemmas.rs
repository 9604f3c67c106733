//! The lemmas and the instances that stand in for products, bits and quantifiers lose no model.

use fastrand::Rng;
use itertools::Itertools;

use super::{Case, LIMIT, combine, formula, number, points, seeds, symbols};
use crate::logic::{BitOperator, Domain, Model, Term};
use crate::smt::{decide, instantiate, products, relaxed};

fn model(point: [i64; 3]) -> Model {
    symbols().into_iter().zip(point.map(Term::from)).collect()
}

fn is_at(point: [i64; 3]) -> Term {
    Term::all(symbols().into_iter().zip(point).map(|(symbol, value)| symbol.equals(value)))
}

#[test]
fn lemmas_about_products_hold_at_every_point() {
    let mut stated = 0;
    for seed in seeds(30) {
        let random = &mut Rng::with_seed(seed);
        // Lemmas about divisions are stated only beside a cell. In a model, this one is 0.
        let cell = Term::symbol("a", Domain { is_array: true, ..Domain::INTEGER }).cell(0.into());
        let [a, b, divisor] = [1, 1, 0].map(|depth| number(random, depth).0);
        let divisions = (a + cell).quotient(divisor) + b.quotient(divisor) + b.modulo(divisor);
        let lemmas = products::lemmas(formula(random, 1).0 & divisions.at_least(a * b));
        stated += lemmas.conjuncts().len();
        for point in points().into_iter().skip(seed as usize % 7).step_by(7) {
            assert!(model(point).satisfies(lemmas), "seed {seed}: {lemmas} at {point:?}");
        }
    }
    assert!(stated > 0);
}

#[test]
fn a_relaxation_loses_no_model() {
    for seed in seeds(40) {
        let random = &mut Rng::with_seed(seed);
        let (at, Case(formula, truths), a) =
            (random.usize(..points().len()), formula(random, 1), number(random, 1));
        let (factor, modulus) = ((1_i64 << 31) - 1, 1_i64 << 32);
        let hash = (a.1[at] * i128::from(factor)).rem_euclid(modulus.into());
        let is_hashed = (a.0 * factor).modulo(modulus.into()).equals(Term::number(hash));
        let query = relaxed(is_hashed & if truths[at] == 1 { formula } else { !formula });
        assert!(!decide(query & is_at(points()[at]), LIMIT).is_unsatisfiable(), "seed {seed}");
    }
}

fn bits(random: &mut Rng, depth: u8) -> Case {
    if depth == 0 {
        return number(random, 0);
    }
    let [a, b] = [depth - 1, random.u8(..depth)].map(|depth| bits(random, depth));
    match random.u8(..3) {
        0 => combine(a.0.bitwise(BitOperator::And, b.0), &a, &b, |a, b| a & b),
        1 => combine(a.0.bitwise(BitOperator::Or, b.0), &a, &b, |a, b| a | b),
        _ => combine(a.0.bitwise(BitOperator::Xor, b.0), &a, &b, |a, b| a ^ b),
    }
}

#[test]
fn reasoning_at_one_bit_loses_no_model() {
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let at = random.usize(..points().len());
        let outcome = |_| {
            let [a, b] = [2, 1].map(|depth| bits(random, depth));
            if a.1[at] == b.1[at] { a.0.equals(b.0) } else { !a.0.equals(b.0) }
        };
        let formula = Term::all((0..3).map(outcome).collect_vec());
        let query = relaxed(formula) & is_at(points()[at]);
        assert!(!decide(query, LIMIT).is_unsatisfiable(), "seed {seed}: {formula}");
    }
}

#[test]
fn reasoning_at_one_bit_regroups_wide_operands() {
    let [a, b, c] = ["a", "b", "c"].map(|name| Term::symbol(name, Domain::INTEGER));
    for operator in [BitOperator::And, BitOperator::Or, BitOperator::Xor] {
        let [left, right] =
            [[a, b, c], [b, c, a]].map(|[x, y, z]| x.bitwise(operator, y).bitwise(operator, z));
        assert!(decide(relaxed(!left.equals(right)), LIMIT).is_unsatisfiable());
    }
}

/// A matrix is `row + 2 * column` in its first rows. Whether a read differs from a guess is known
/// by arithmetic, and instances at any strides must not say otherwise.
#[test]
fn instances_in_two_dimensions_lose_no_model() {
    let array = Term::symbol("a", Domain { is_array: true, ..Domain::INTEGER });
    let [row, column] = ["row", "column"].map(Term::bound);
    let ([x, y, z], mut refuted) = (symbols(), 0);
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let (length, point) =
            ([z, 5.into()][random.usize(..2)], points()[random.usize(..points().len())]);
        let inside = row.at_least(0) & column.at_least(0) & column.less_than(length);
        let is_filled = array.cell(row * length + column).equals(row + column * 2);
        let filled = Term::for_all(row, Term::for_all(column, inside.implies(is_filled)));
        let place = [x, y].map(|symbol| symbol * [1, -1][random.usize(..2)] + random.i64(-1..3));
        let index = place[0] * length + place[1];
        let formula = filled & !array.cell(index).equals(place[0] + place[1] * 2);
        let is_determined = (index.at_least(0) & length.at_least(1))
            & (index.quotient(length) + index.modulo(length) * 2).equals(place[0] + place[1] * 2);
        for ground in instantiate::weakenings(formula).take(2) {
            let is_refuted = decide(ground & is_at(point), LIMIT).is_unsatisfiable();
            assert!(!is_refuted || model(point).satisfies(is_determined), "seed {seed}: {ground}");
            refuted += usize::from(is_refuted);
        }
    }
    assert!(refuted > 0);
}
