//! Equations for cells at constant indices, beside other reads, against trying every value.

use fastrand::Rng;

use super::{Case, LIMIT, combine, seeds};
use crate::algebra::Interval;
use crate::logic::{Domain, Term};
use crate::smt::{Answer, decide};

/// The array has so many cells, and each unknown so many values.
const SIZE: usize = 3;
/// The cells, and then two variables. A point's number has their values as its digits.
const UNKNOWNS: usize = SIZE + 2;
const POINTS: usize = SIZE.pow(UNKNOWNS as u32);

fn digit(point: usize, unknown: usize) -> i128 {
    (point / SIZE.pow(unknown as u32) % SIZE) as i128
}

fn constant(value: usize) -> Case {
    Case(Term::number(value), vec![value as i128; POINTS])
}

fn small() -> Domain {
    Domain::integers(Interval::between(0, SIZE - 1))
}

fn unknown(array: Term, which: usize) -> Case {
    let term = match which.checked_sub(SIZE) {
        Some(variable) => Term::symbol(["x", "y"][variable], small()),
        None => array.cell(Term::number(which)),
    };
    Case(term, (0..POINTS).map(|point| digit(point, which)).collect())
}

fn read(array: Term, index: &Case) -> Case {
    let values = index.1.iter().enumerate().map(|(point, &at)| digit(point, at as usize));
    Case(array.cell(index.0), values.collect())
}

fn number(random: &mut Rng, array: Term) -> Case {
    let [a, b] = [0, 1].map(|_| unknown(array, random.usize(..UNKNOWNS)));
    match random.u8(..8) {
        0 | 1 => constant(random.usize(..SIZE)),
        2 | 3 => read(array, &a),
        4 => combine(a.0 * 2 - b.0, &a, &b, |a, b| a * 2 - b),
        5 => combine(a.0 * b.0, &a, &b, |a, b| a * b),
        _ => a,
    }
}

fn compare(how: u8, a: &Case, b: &Case) -> Case {
    match how {
        0 => combine(a.0.equals(b.0), a, b, |a, b| (a == b).into()),
        1 => combine(a.0.at_least(b.0) & a.0.at_most(b.0), a, b, |a, b| (a == b).into()),
        2 => combine(!a.0.equals(b.0), a, b, |a, b| (a != b).into()),
        _ => combine(a.0.at_most(b.0), a, b, |a, b| (a <= b).into()),
    }
}

fn both(a: Case, b: Case) -> Case {
    combine(a.0 & b.0, &a, &b, |a, b| a & b)
}

/// That every cell is at most this number.
fn bounds_all(array: Term, most: &Case) -> Case {
    let k = Term::bound("k");
    let each = (0..SIZE).map(|index| compare(3, &unknown(array, index), most));
    let formula = Term::for_all(k, k.is_in(&small()).implies(array.cell(k).at_most(most.0)));
    Case(formula, each.reduce(both).unwrap().1)
}

#[test]
fn equations_for_cells_keep_a_formula_as_satisfiable() {
    for seed in seeds(100) {
        let random = &mut Rng::with_seed(seed);
        // Z3 is not told the range of a cell under a quantifier, so there the formula states it.
        let is_quantified = seed % 4 == 0;
        let domain = if is_quantified { Domain::INTEGER } else { small() };
        let array = Term::symbol("a", Domain { is_array: true, ..domain });
        let unknowns: [Term; UNKNOWNS] = std::array::from_fn(|which| unknown(array, which).0);
        let mut parts = Vec::new();
        for _ in 0..2 {
            let cell = unknown(array, random.usize(..SIZE));
            parts.push(compare(random.u8(..2), &cell, &number(random, array)));
            parts.push(compare(random.u8(..4), &number(random, array), &number(random, array)));
        }
        parts.extend(is_quantified.then(|| bounds_all(array, &number(random, array))));
        let Case(formula, truths) = parts.into_iter().reduce(both).unwrap();
        match decide(formula & Term::all(unknowns.map(|term| term.is_in(&small()))), LIMIT) {
            Answer::Unsatisfiable => assert!(!truths.contains(&1), "refuted {formula}"),
            Answer::Satisfiable(model) => {
                let digits = unknowns.map(|term| usize::try_from(model.integer(term)).unwrap());
                let point = digits.iter().rev().fold(0, |point, digit| point * SIZE + digit);
                assert_eq!(truths[point], 1, "satisfied {formula}");
            }
            Answer::Unknown => assert!(is_quantified, "{formula} was not decided"),
        }
    }
}
