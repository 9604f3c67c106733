//! Simplification, algebra and the encodings, against plain arithmetic on every small point.

mod cells;
mod divisions;
pub mod floats;
mod lemmas;
mod quantifiers;

use std::time::Duration;

use fastrand::Rng;
use itertools::iproduct;

use super::{Answer, Encoding, Solver, decide, proves};
use crate::agreement::seeds::seeds;
use crate::algebra::Interval;
use crate::logic::{self, BitOperator, Domain, FloatOperator, Term};
use crate::program::{BinaryOperator, IntegerType, Type, operator};

const LIMIT: Duration = Duration::from_secs(20);
const RANGES: [(i64, i64); 3] = [(-4, 3), (0, 7), (-2, 9)];

/// A term, with its value at each point as machine arithmetic gives it.
#[derive(Clone)]
struct Case(Term, Vec<i128>);

fn symbols() -> [Term; 3] {
    [0, 1, 2].map(|i| {
        Term::symbol(
            ["x", "y", "z"][i],
            Domain::integers(Interval::between(RANGES[i].0, RANGES[i].1)),
        )
    })
}

fn points() -> Vec<[i64; 3]> {
    let [x, y, z] = RANGES.map(|(low, high)| low..=high);
    iproduct!(x, y, z).map(Into::into).collect()
}

fn combine(term: Term, a: &Case, b: &Case, value: impl Fn(i128, i128) -> i128) -> Case {
    Case(term, a.1.iter().zip(&b.1).map(|(&a, &b)| value(a, b)).collect())
}

fn constant(value: i64) -> Case {
    Case(value.into(), vec![value.into(); points().len()])
}

fn number(random: &mut Rng, depth: u8) -> Case {
    if depth == 0 {
        let i = random.usize(..4);
        return match symbols().get(i) {
            Some(&symbol) => Case(symbol, points().iter().map(|point| point[i].into()).collect()),
            None => constant(random.i64(-3..9)),
        };
    }
    let (a, depth_of_b) = (number(random, depth - 1), random.u8(..depth));
    let b = number(random, depth_of_b);
    match random.u8(..18) {
        0 | 1 => combine(a.0 + b.0, &a, &b, |a, b| a + b),
        2 => combine(a.0 - b.0, &a, &b, |a, b| a - b),
        3 | 4 => combine(a.0 * b.0, &a, &b, |a, b| a * b),
        5 => combine(a.0.quotient(b.0), &a, &b, |a, b| a.checked_div_euclid(b).unwrap_or(0)),
        6 => combine(a.0.modulo(b.0), &a, &b, |a, b| a.checked_rem_euclid(b).unwrap_or(a)),
        7 | 8 => {
            let modulus = constant([2, 3, 4, 8, 16][random.usize(..5)]);
            combine(a.0.modulo(modulus.0), &a, &modulus, i128::rem_euclid)
        }
        9 => combine(a.0.bitwise(BitOperator::And, b.0), &a, &b, |a, b| a & b),
        10 => combine(a.0.bitwise(BitOperator::Xor, b.0), &a, &b, |a, b| a ^ b),
        11 => {
            combine(a.0 * b.0.modulo(4.into()).power_of_two(), &a, &b, |a, b| a << b.rem_euclid(4))
        }
        12 => combine((a.0 * (a.0 + 1)).over(2.into()), &a, &a, |a, _| a * (a + 1) / 2),
        13 => combine(a.0.bitwise(BitOperator::Or, b.0), &a, &b, |a, b| a | b),
        14 => {
            let divisor = b.0.modulo(4.into()).power_of_two();
            combine(a.0.quotient(divisor), &a, &b, |a, b| a >> b.rem_euclid(4))
        }
        15 => {
            let sixths = a.0.over(2.into()) + b.0.over(3.into());
            combine(sixths.floor(), &a, &b, |a, b| (3 * a + 2 * b).div_euclid(6))
        }
        16 => {
            let ty = IntegerType { bits: random.u8(1..5), signed: random.bool() };
            combine(a.0.wrap(ty), &a, &a, |a, _| ty.wrap(a))
        }
        _ => combine(a.0.less_than(b.0).choose(b.0, a.0), &a, &b, i128::max),
    }
}

fn formula(random: &mut Rng, depth: u8) -> Case {
    let (a, b) = match depth {
        0 => (number(random, 2), number(random, 1)),
        _ => (formula(random, depth - 1), formula(random, depth - 1)),
    };
    match (depth, random.u8(..4)) {
        (0, 0) => combine(a.0.less_than(b.0), &a, &b, |a, b| (a < b).into()),
        (0, 1) => combine(!a.0.equals(b.0), &a, &b, |a, b| (a != b).into()),
        (0, _) => combine(a.0.equals(b.0), &a, &b, |a, b| (a == b).into()),
        (_, 0) => combine(a.0 | b.0, &a, &b, |a, b| a | b),
        _ => combine(a.0 & b.0, &a, &b, |a, b| a & b),
    }
}

fn read(text: &str, symbols: &[Term]) -> Term {
    logic::parse(text, &|name| symbols.iter().copied().find(|s| s.name() == Some(name))).unwrap()
}

#[test]
fn every_way_to_decide_agrees_with_arithmetic() {
    for seed in seeds(80) {
        let Case(formula, truths) = formula(&mut Rng::with_seed(seed), 2);
        let by = |encoding| {
            let mut solver = Solver::new(encoding);
            solver.assert(formula);
            solver.check(&[], Duration::from_secs(1))
        };
        let reread = read(&formula.to_string(), &symbols());
        let answers = [
            decide(formula, LIMIT),
            decide(reread, LIMIT),
            by(Encoding::BitVectors),
            by(Encoding::Integers),
        ];
        for (way, answer) in answers.into_iter().enumerate() {
            match answer {
                Answer::Unsatisfiable => {
                    assert!(!truths.contains(&1), "way {way} refuted {formula}")
                }
                Answer::Satisfiable(model) => {
                    let point =
                        symbols().map(|symbol| i64::try_from(model.integer(symbol)).unwrap());
                    let index = points().iter().position(|other| *other == point);
                    assert_eq!(
                        index.map(|index| truths[index]),
                        Some(1),
                        "way {way} satisfied {formula}"
                    );
                }
                Answer::Unknown => assert!(way >= 2, "{formula} was not decided"),
            }
        }
    }
}

/// Terms over one or two of the symbols become tables, and the others become words.
#[test]
fn a_circuit_has_the_value_of_its_formula_at_each_point() {
    let points = points();
    for seed in seeds(60) {
        let (mut random, mut solver) = (Rng::with_seed(seed), Solver::new(Encoding::BitVectors));
        for _ in 0..4 {
            let (a, b) = (number(&mut random, 2), number(&mut random, 1));
            for _ in 0..8 {
                let index = random.usize(..points.len());
                let at = Term::all(symbols().iter().zip(points[index]).map(|(x, v)| x.equals(v)));
                let (x, y) = (a.1[index], b.1[index]);
                let claims = [
                    (a.0.equals(b.0), x == y),
                    (a.0.less_than(b.0), x < y),
                    (a.0.equals(b.0 + Term::number(x - y)), true),
                ];
                for (claim, truth) in claims {
                    let [right, wrong] = if truth { [claim, !claim] } else { [!claim, claim] };
                    let context = || format!("seed {seed}: {claim} where {at}");
                    assert!(solver.check(&[at, right], LIMIT).model().is_some(), "{}", context());
                    assert!(solver.check(&[at, wrong], LIMIT).is_unsatisfiable(), "{}", context());
                }
            }
        }
    }
}

#[test]
fn algebra_proves_identities_that_wrap() {
    let unsigned = Domain::integers(Interval::between(0, u64::MAX));
    let symbols = ["x", "y", "z"].map(|name| Term::symbol(name, unsigned.clone()));
    let claim = |update: &str| {
        let holds =
            |x: &str, y: &str| format!("mod({x} * z - {x} - {y} + 1, 18446744073709551616) == 0");
        let x = format!("mod({update}, 18446744073709551616)");
        read(
            &format!("!({}) || {}", holds("x", "y"), holds(&x, "mod(y * z, 18446744073709551616)")),
            &symbols,
        )
    };
    assert!(proves(claim("x * z + 1"), LIMIT));
    assert!(!proves(claim("x * z + 2"), Duration::from_secs(1)));
}

#[test]
fn a_congruence_cannot_be_divided_by_a_factor_of_its_modulus() {
    let claim = read("mod(2 * y * z, 8) != 0 || mod(y * z, 8) == 0", &symbols());
    assert!(decide(!claim, LIMIT).model().is_some());
}

#[test]
fn floats_round_as_in_ieee_754() {
    let x = Term::symbol("x", Domain::of_type(Type::Float));
    let binary =
        |operator, a, b| Term::float(FloatOperator::Binary(operator, Type::Float), &[a, b]);
    let bits = |value| Term::number(operator::from_float(Type::Float, value));
    let absorbs_one =
        binary(BinaryOperator::Equal, binary(BinaryOperator::Add, x, bits(1.0)), x).equals(1);
    let is_below =
        |limit| binary(BinaryOperator::Less, x, bits(limit)).equals(1) & x.less_than(1 << 31);
    assert!(decide(absorbs_one & is_below(16_777_216.0), LIMIT).is_unsatisfiable());
    assert!(decide(absorbs_one & is_below(16_777_218.0), LIMIT).model().is_some());
}

#[test]
fn exact_division_agrees_with_arithmetic() {
    let [x, y, _] = symbols();
    for (a, b) in iproduct!([-3_i64, 0, 2], [0_i64, 1, 2, 7]) {
        let expected = a.checked_div_euclid(b).unwrap_or(0);
        let mut solver = Solver::new(Encoding::Integers);
        solver.assert(x.equals(a) & y.equals(b) & !x.over(y).floor().equals(expected));
        assert!(solver.check(&[], LIMIT).is_unsatisfiable(), "{a} / {b}");
    }
}

#[test]
fn what_the_interpreter_cannot_compute_is_not_taken_for_undefined() {
    let one = Term::number(operator::from_float(Type::Double, 1.0));
    let converts = Term::float(FloatOperator::Converts(Type::Double, Type::Integer), &[one]);
    assert!(!proves(converts.equals(0), LIMIT));
}

#[test]
fn underscores_do_not_shift_the_decimal_point() {
    assert!(read("1_000.2_5 == 4001 / 4", &[]).is_true());
}
