//! Narrowing against the evaluation of random terms: whatever is true of a point leaves that point in.

use fastrand::Rng;
use itertools::Itertools;

use super::graph::{Graph, relate_cells};
use super::range::place_of_value;
use super::{Range, RangeSolver, Region, place_of_number};
use crate::agreement::seeds::seeds;
use crate::logic::{self, BitOperator, Domain, FloatOperator, Model, Sort, Term};
use crate::program::{BinaryOperator, IntegerType, Type, UnaryOperator, Value, operator};
use crate::smt::tests::floats::operand;
use crate::smt::{Answer, Budget, Effort};

const LONG: Type = Type::Machine(IntegerType { bits: 64, signed: true });
const BYTE: Type = Type::Machine(IntegerType { bits: 8, signed: false });
const TYPES: [Type; 5] = [Type::Float, Type::Double, Type::INT, LONG, BYTE];

/// Terms with their types, and values for their symbols. A formula has the type `BOOL`.
struct Sample {
    random: Rng,
    terms: Vec<(Term, Type)>,
    model: Model,
    /// Whether values are near the limits of their types, and not of everyday sizes.
    is_extreme: bool,
}

impl Sample {
    fn new(seed: u64) -> Sample {
        let (random, model) = (Rng::with_seed(seed), Model::default());
        let mut sample =
            Sample { random, terms: Vec::new(), model, is_extreme: seed.is_multiple_of(3) };
        for (index, ty) in TYPES.into_iter().chain([Type::Float, Type::Double]).enumerate() {
            let symbol = Term::symbol(&format!("x{index}"), Domain::of_type(ty));
            let value = sample.constant(ty);
            sample.model.set(symbol, value);
            sample.terms.push((symbol, ty));
        }
        for index in 0..3 {
            let value = sample.constant(Type::Float);
            sample.model.set(table().cell(Term::number(index)), value);
            sample.terms.push((table().cell(Term::number(index)), Type::Float));
        }
        for _ in 0..40 {
            let ty = [Type::Float, Type::Double][sample.random.usize(..2)];
            let term = match sample.random.u8(..8) {
                0..4 => (sample.float(ty), ty),
                4 | 5 => (sample.formula(ty), Type::BOOL),
                _ => sample.integer(ty),
            };
            sample.terms.push(term);
        }
        sample
    }

    fn constant(&mut self, ty: Type) -> Term {
        let random = &mut self.random;
        let value = match ty.representation().unwrap() {
            _ if self.is_extreme && random.bool() => operand(random, ty),
            _ if ty.is_float() && random.bool() => {
                operator::from_float(ty, random.i8(-4..9).into())
            }
            _ if ty.is_float() => operator::from_float(ty, random.f64() * 8.0 - 3.0),
            integer => integer.wrap(random.i128(-20..300)),
        };
        Term::number(ty.number(value))
    }

    /// Mostly a recent term of the type.
    fn pick(&mut self, ty: Type) -> Term {
        let known = self.terms.iter().rev().filter(|it| it.1 == ty).map(|it| it.0).collect_vec();
        let reach = self.random.usize(1..9);
        match known.get(self.random.usize(..reach)) {
            _ if known.is_empty() && ty == Type::BOOL => Term::truth(true),
            None if ty == Type::BOOL => known[0],
            Some(&term) if ty == Type::BOOL || self.random.u8(..5) > 0 => term,
            _ => self.constant(ty),
        }
    }

    fn any_type(&mut self) -> Type {
        TYPES[self.random.usize(..TYPES.len())]
    }

    fn float(&mut self, ty: Type) -> Term {
        use BinaryOperator::*;
        use UnaryOperator::*;
        let (a, b, from) = (self.pick(ty), self.pick(ty), self.any_type());
        let binary = self.random.choice([Add, Subtract, Multiply, Divide]).unwrap();
        let unary = self.random.choice([Negate, Absolute, SquareRoot]).unwrap();
        match self.random.u8(..14) {
            0 | 1 => Term::float(FloatOperator::Unary(unary, ty), &[a]),
            2 | 3 if from != ty => {
                Term::float(FloatOperator::Convert(from, ty), &[self.pick(from)])
            }
            4 => self.pick(Type::BOOL).choose(a, b),
            5 => (a + self.pick(from)).wrap(ty.representation().unwrap()),
            6 if ty == Type::Float => table().cell(self.pick(BYTE).modulo(4.into())),
            _ => Term::float(FloatOperator::Binary(binary, ty), &[a, b]),
        }
    }

    fn formula(&mut self, float: Type) -> Term {
        use BinaryOperator::*;
        let all = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
        let (comparison, ty) = (self.random.choice(all).unwrap(), self.any_type());
        match self.random.u8(..8) {
            0 => self.pick(ty).at_most(self.pick(ty)),
            1 => self.pick(ty).equals(self.pick(ty)),
            2 => self.pick(Type::BOOL) & !self.pick(Type::BOOL),
            3 if self.random.bool() => self.pick(Type::BOOL) | self.pick(Type::BOOL),
            3 => Term::any((0..30).map(|_| self.pick(ty).equals(self.constant(ty)))),
            _ => self.pick(float).compare_floats(comparison, float, self.pick(float)),
        }
    }

    fn integer(&mut self, float: Type) -> (Term, Type) {
        let (ty, other) = (TYPES[self.random.usize(2..5)], self.any_type());
        let (a, b) = (self.pick(ty), self.pick(other));
        let bitwise = self.random.choice([BitOperator::And, BitOperator::Or, BitOperator::Xor]);
        let exact = match self.random.u8(..11) {
            0 => a - b * 3,
            1 => a * self.pick(BYTE),
            2 => b.quotient(a),
            3 => b.modulo(a),
            4 | 5 => a.bitwise(bitwise.unwrap(), b),
            6 => a.modulo(40.into()).power_of_two(),
            7 => Term::float(FloatOperator::Converts(float, ty), &[self.pick(float)]),
            _ => Term::float(FloatOperator::Convert(float, ty), &[self.pick(float)]),
        };
        (exact.wrap(ty.representation().unwrap()), ty)
    }

    fn place(&self, term: Term, ty: Type) -> i128 {
        match term.sort() {
            Sort::Boolean => self.model.satisfies(term).into(),
            _ => place_of_value(ty, Value::try_from(self.model.integer(term)).unwrap()),
        }
    }

    /// Often the place is at an end, where a bound that is too tight shows.
    fn range_around(&mut self, place: i128, ty: Type) -> Range {
        let bits = ty.representation().unwrap().bits + u8::from(self.is_extreme) * 8;
        let widest = self.random.u8(..bits.saturating_sub(6).max(1));
        let [below, above] = [(); 2].map(|()| self.random.i128(0..=1 << widest));
        let [below, above] = [below, above].map(|it| if self.random.u8(..3) > 0 { it } else { 0 });
        Range { low: place - below, high: place + above }
    }
}

fn table() -> Term {
    Term::symbol("table", Domain { is_array: true, ..Domain::of_type(Type::Float) })
}

#[test]
fn narrowing_keeps_every_model() {
    for seed in seeds(600) {
        let (mut sample, mut graph) = (Sample::new(seed), Graph::default());
        let mut cells = relate_cells(Term::sum(sample.terms[7..10].iter().map(|it| it.0)));
        let terms = sample.terms.clone();
        let nodes = terms
            .iter()
            .map(|&(term, ty)| graph.node(cells.apply(term), ty).unwrap())
            .collect_vec();
        let places = terms.iter().map(|&(term, ty)| sample.place(term, ty)).collect_vec();
        for _ in 0..20 {
            let mut region = Region::all(&graph);
            for (index, &(_, ty)) in terms.iter().enumerate() {
                let range = match sample.random.u8(..8) {
                    0..6 if ty == Type::BOOL => Range::point(places[index]),
                    odds if odds == 0 || index < 10 => sample.range_around(places[index], ty),
                    _ => continue,
                };
                assert!(region.restrict(nodes[index], range).is_some(), "seed {seed}");
            }
            assert!(region.narrow(&graph).is_some(), "seed {seed}");
            for (index, (term, _)) in terms.iter().enumerate() {
                let (place, range) = (places[index], region.ranges[nodes[index]]);
                assert!(
                    Range::point(place).is_within(range),
                    "seed {seed}: {term} is {place}, not in {range:?}"
                );
            }
        }
    }
}

#[test]
fn a_formula_with_a_model_is_not_refuted() {
    let mut found = 0;
    for seed in seeds(100) {
        let sample = Sample::new(seed);
        let formulas = sample.terms.iter().filter(|it| it.1 == Type::BOOL).map(|it| it.0);
        let formula =
            Term::all(formulas.map(|it| if sample.model.satisfies(it) { it } else { !it }));
        let answer = RangeSolver::new(formula).check(Budget::of(Effort::nominal_ms(3)));
        assert!(!answer.is_unsatisfiable(), "seed {seed}");
        found += usize::from(answer.model().is_some());
    }
    assert!(found > 0);
}

#[test]
fn floats_are_read_as_they_are_written() {
    for seed in seeds(100) {
        let sample = Sample::new(seed);
        let symbols = sample.terms[..7].iter().map(|it| it.0).chain([table()]).collect_vec();
        let lookup = |name: &str| symbols.iter().copied().find(|it| it.name() == Some(name));
        for &(term, ty) in sample.terms.iter().filter(|it| it.0.subterms().count() < 16) {
            // A conversion to an integer has no syntax.
            let text = term.to_string();
            if !text.contains("Convert") {
                let read =
                    logic::parse(&text, &lookup).unwrap_or_else(|error| panic!("{text}: {error}"));
                assert_eq!(sample.place(read, ty), sample.place(term, ty), "seed {seed}: {text}");
            }
        }
    }
}

/// Decides a formula over the doubles `x`, `y` and `z`.
fn decide(text: &str) -> Answer {
    let lookup = |name: &str| Some(Term::symbol(name, Domain::of_type(Type::Double)));
    let formula = logic::parse(&format!("double({text})"), &lookup).unwrap();
    RangeSolver::new(formula).check(Budget::of(Effort::nominal_ms(5000)))
}

#[test]
fn a_claim_is_proved_and_one_a_little_stronger_is_refuted() {
    for (given, holds, fails) in [
        ("x >= 0 && x <= 1", "x * (1 - x) <= 0.2501", "x * (1 - x) <= 0.2499"),
        ("x >= 0 && x <= 2", "x * 0.5 + 1 <= 2", "x * 0.5 + 1 < 2"),
        ("x >= 1e-150", "x * x > 0", "x * x * x > 0"),
        ("fabs(x) < 1e300", "x - x == 0", "x / x == 1"),
        ("x >= 1 && x <= 1e6", "fabs(sqrt(x) * sqrt(x) / x - 1) < 0.01", "sqrt(x) < x"),
        (
            "fabs(x) <= 1e9 && fabs(y) <= 1e9 && fabs(z) <= 1e9 && x - y <= 1 && y - z <= 1",
            "x - z <= 2.001",
            "x - z <= 1.999",
        ),
    ] {
        assert!(decide(&format!("{given} && !({holds})")).is_unsatisfiable(), "{holds}");
        assert!(decide(&format!("{given} && !({fails})")).model().is_some(), "{fails}");
    }
}

#[test]
fn places_are_in_the_order_of_the_numbers() {
    let numbers = [f64::NEG_INFINITY, -1.0, -1e-40, -0.0, 0.0, 1e-40, 1.0, f64::INFINITY, f64::NAN];
    for ty in [Type::Float, Type::Double] {
        assert!(numbers.map(|number| place_of_number(ty, number)).is_sorted_by(|a, b| a < b));
    }
}
