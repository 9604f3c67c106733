//! Divisions of large numbers that are close to each other, against machine arithmetic.

use fastrand::Rng;

use super::{Case, LIMIT, combine, seeds};
use crate::algebra::Interval;
use crate::logic::{Domain, Model, Term};
use crate::smt::integers::Expansions;
use crate::smt::{Encoding, Solver};

const POINTS: usize = 6;

fn constant(value: i64) -> Case {
    Case(value.into(), vec![value.into(); POINTS])
}

/// An unbounded symbol, a wide one and a narrow one, with random values.
fn symbols(random: &mut Rng) -> [Case; 3] {
    let mut symbol = |name, range, most: i128| {
        let values = (0..POINTS).map(|_| random.i128(-most..=most)).collect();
        Case(Term::symbol(name, Domain::integers(range)), values)
    };
    [
        symbol("x", Interval::ALL, 1 << 70),
        symbol("y", Interval::between(i32::MIN, i32::MAX), 1000),
        symbol("z", Interval::between(-1, 1), 1),
    ]
}

/// Divides two close numbers, and makes the next two from their quotients. Gives every result.
fn divisions(random: &mut Rng, [x, y, z]: &[Case; 3]) -> Vec<Case> {
    let add = |a: &Case, factor: i64, b: &Case| {
        combine(a.0 + b.0 * factor, a, b, |a, b| a + b * i128::from(factor))
    };
    let start = if random.bool() { x } else { y };
    let mut pair = [start.clone(), start.clone()];
    let mut results = Vec::new();
    for _ in 0..3 {
        let by = constant([2, 3, 5, 9, -4][random.usize(..5)]);
        let (factor, kept) = ([1, 1, -1, 2][random.usize(..4)], random.i64(-1..=1));
        pair = pair.map(|number| {
            let offset = match random.u8(..4) {
                0 => z.clone(),
                1 => combine((z.0 * (z.0 + 1)).over(2.into()), z, z, |z, _| z * (z + 1) / 2),
                _ => constant(random.i64(-12..=12)),
            };
            let dividend = add(&number, 1, &offset);
            let quotient = combine(dividend.0.quotient(by.0), &dividend, &by, i128::div_euclid);
            let remainder = combine(dividend.0.modulo(by.0), &dividend, &by, i128::rem_euclid);
            let next = add(&add(&constant(0), factor, &quotient), kept, y);
            results.extend([quotient, remainder]);
            next
        });
    }
    random.shuffle(&mut results);
    results
}

fn are_at(cases: &[Case], point: usize) -> Term {
    Term::all(cases.iter().map(|Case(term, values)| term.equals(Term::number(values[point]))))
}

#[test]
fn close_dividends_agree_with_arithmetic() {
    for seed in seeds(15) {
        let mut random = Rng::with_seed(seed);
        let symbols = symbols(&mut random);
        let results = divisions(&mut random, &symbols);
        let (x, k) = (symbols[0].0, Term::bound("k"));
        // One solver for all points, so that later queries meet the dividends of earlier ones.
        let mut solver = Solver::new(Encoding::Integers);
        for point in 0..POINTS {
            let (place, mut claim) = (are_at(&symbols, point), are_at(&results, point));
            if point == seed as usize % POINTS {
                claim = Term::for_all(k, k.equals(x).implies(claim.substitute([(x, k)])));
            }
            assert!(!solver.check(&[place, claim], LIMIT).is_unsatisfiable(), "seed {seed}");
            assert!(solver.check(&[place, !claim], LIMIT).is_unsatisfiable(), "seed {seed}");
        }
    }
}

#[test]
fn expanding_quotients_keeps_the_value() {
    for seed in seeds(15) {
        let mut random = Rng::with_seed(seed);
        let (symbols, mut expansions) = (symbols(&mut random), Expansions::default());
        let model: Model = symbols.iter().map(|case| (case.0, Term::number(case.1[0]))).collect();
        for Case(term, values) in divisions(&mut random, &symbols) {
            let expanded = expansions.without_quotients(term);
            assert!(model.satisfies(expanded.equals(Term::number(values[0]))), "{term}");
        }
    }
}

#[test]
fn quotients_that_share_their_parts_are_encoded() {
    let x = Term::symbol("x", Domain::INTEGER);
    let (mut term, mut value) = (x, 1_000_000_000_i64);
    let start = x.equals(value);
    for _ in 0..50 {
        term = term.quotient(2.into()) + term.quotient(3.into());
        value = value / 2 + value / 3;
    }
    let mut solver = Solver::new(Encoding::Integers);
    solver.assert(start & !term.equals(value));
    assert!(solver.check(&[], LIMIT).is_unsatisfiable());
}
