//! Projections and unions agree with counting through all the values of small domains.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::cube::Cube;
use super::projection::Projection;
use crate::algebra::Interval;
use crate::logic::{Domain, Model, Term};

const VALUES: std::ops::RangeInclusive<i64> = -2..=4;

fn symbols() -> [Term; 4] {
    let domain = || Domain::integers(Interval::between(*VALUES.start(), *VALUES.end()));
    ["x", "y", "s", "t"].map(|name| Term::symbol(name, domain()))
}

fn random_number(random: &mut Rng, depth: u32) -> Term {
    if depth == 0 {
        return symbols()[random.usize(..4)] * random.i64(-3..=3) + random.i64(-3..=3);
    }
    let (a, b) = (random_number(random, depth - 1), random_number(random, 0));
    let divisor = Term::number(random.i64(2..6));
    match random.u8(..10) {
        0 => a * b,
        1 => a.modulo(divisor) + b,
        2 => a.quotient(divisor) + b,
        3 => a.at_least(0).choose(a, b),
        _ => a + b,
    }
}

fn random_formula(random: &mut Rng, depth: u32) -> Term {
    if depth == 0 {
        let depth = random.u32(..3);
        let number = random_number(random, depth);
        return [number.equals(0), !number.equals(0), number.at_least(0), number.less_than(0)]
            [random.usize(..4)];
    }
    let [a, b] = [(); 2].map(|()| random_formula(random, depth - 1));
    if random.u8(..4) == 0 { a | b } else { a & b }
}

fn holds(formula: Term, values: [i64; 4]) -> bool {
    Model::from_iter(symbols().into_iter().zip(values.map(Term::number))).satisfies(formula)
}

#[test]
fn a_projection_follows_from_its_formula_and_is_exact_when_it_says_so() {
    let (mut random, mut exact) = (Rng::with_seed(1), 0);
    let visible = &symbols()[..2];
    for turn in 0..80 {
        let formula = random_formula(&mut random, 2);
        let mut projection = Projection::with_work(if turn % 8 == 0 { 8 } else { 3000 });
        let projected = projection.formula(formula, &|symbol| visible.contains(&symbol));
        assert!(projected.symbols().iter().all(|it| visible.contains(it)), "{projected}");
        exact += usize::from(projection.is_exact);
        for (x, y) in iproduct!(VALUES, VALUES) {
            let exists = iproduct!(VALUES, VALUES).any(|(s, t)| holds(formula, [x, y, s, t]));
            let claimed = holds(projected, [x, y, 0, 0]);
            let agrees = claimed == exists || claimed && !projection.is_exact;
            assert!(agrees, "{formula} became {projected}, which is {claimed} at {x}, {y}");
        }
    }
    assert!(exact >= 60, "only {exact} were exact");
}

#[test]
fn implied_bounds_leave_out_no_state() {
    let mut random = Rng::with_seed(2);
    for _ in 0..60 {
        let formula = random_formula(&mut random, 2);
        let bounded = Cube::of(formula).map(|cube| cube.with_implied_bounds().formula());
        for values in (0..100).map(|_| [(); 4].map(|()| random.i64(VALUES))).collect_vec() {
            let kept = bounded.is_some_and(|bounded| holds(bounded, values));
            assert_eq!(kept, holds(formula, values), "{formula} at {values:?}");
        }
    }
}

#[test]
fn a_counter_leaves_a_congruence_and_its_range() {
    let [x, n, turns] = ["x", "n", "turns"].map(|name| Term::symbol(name, Domain::INTEGER));
    let region = (turns * 3).equals(x) & turns.at_least(0) & turns.less_than(n);
    let projected = Projection::with_work(100).formula(region, &|symbol| symbol != turns);
    assert_eq!(projected, x.modulo(3.into()).equals(0) & x.at_least(0) & x.less_than(n * 3));
}
