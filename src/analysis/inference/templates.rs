//! Chooses the linear forms to bound at a loop head, and the phases to tell apart.
//!
//! `while (x < 100) { if (x >= 50) y++; x++; }` has the plain forms `x` and `y`, the relational
//! forms `y - x` and `y + x`, and the phases `x < 50`, `50 <= x < 100` and `x >= 100`.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;

use super::interval::Direction;
use super::loop_view::{LoopView, Loops};
use super::region::Template;
use crate::algebra::{self, Integer, Rational};
use crate::analysis::equalities::equalities;
use crate::analysis::predicates::{constants, expressions};
use crate::analysis::sampler::Point;
use crate::logic::{Kind, Term};
use crate::program::{Expression, Type};

/// Each phase has up to three facts for each form, and a query holds them all. These two limits
/// allow the pairs of nine forms, in the phases of some twenty tests.
const MOST_DIRECTIONS: usize = 90;
const MOST_PHASES: usize = 48;
/// Among more constants than this, one fits any bound or stride by accident.
const MOST_CONSTANTS: usize = 24;
/// Each threshold may cost a counterexample. So many of a form's comparisons give one, each also
/// shifted by so many of its increments.
const MOST_COMPARED: usize = 6;
const MOST_SHIFTS: usize = 4;
/// A small multiple of a value up to this has not wrapped around in an `int`.
const FAR_FROM_WRAPPING: i32 = i32::MAX / 64;
/// A variable with a wider range of increments has no rate to speak of.
const FASTEST_RATE: u32 = 1 << 20;

/// Single variables, the forms that the program compares, and those that may stay congruent under
/// one of the guards when they wrap around.
pub fn plain_forms(view: &LoopView, points: &[Point], guards: &[Term]) -> Vec<Term> {
    let compared = view.comparisons.iter().map(|&comparison| form_of(comparison).0);
    let mut forms = view.variables.iter().copied().chain(compared).collect_vec();
    let small = Integer::from(-FAR_FROM_WRAPPING)..=FAR_FROM_WRAPPING.into();
    let is_small = |point: &&Point| point.values.iter().all(|v| small.contains(v));
    for &guard in guards.iter().filter(|_| view.variables.iter().any(|&v| can_wrap(v))) {
        let inside =
            points.iter().filter(is_small).filter(|p| p.model(&view.variables).satisfies(guard));
        let inside = inside.map(|point| point.values.clone()).collect_vec();
        if inside.len() > view.variables.len() {
            let sums = equalities(&view.variables, &inside, 1).into_iter();
            forms
                .extend(sums.map(|sum| split_constant(Term::from(sum)).0).filter(|&s| can_wrap(s)));
        }
    }
    distinct(forms)
}

fn can_wrap(form: Term) -> bool {
    form.symbols().iter().any(|symbol| symbol.range().is_non_negative())
}

/// The plain forms, those that a turn moves one way only, and sums and differences of two.
pub fn relational_forms(view: &LoopView, plain: Vec<Term>) -> Vec<Term> {
    let bases = distinct(plain.into_iter().chain(balanced_forms(view)));
    let pairs =
        bases.iter().enumerate().flat_map(|(n, &a)| bases[..n].iter().map(move |&b| (a, b)));
    distinct(bases.iter().copied().chain(pairs.flat_map(|(a, b)| [a - b, a + b])))
}

/// For each counter and other variable, the forms in which their extreme increments cancel.
fn balanced_forms(view: &LoopView) -> Vec<Term> {
    let rates = |&variable: &Term| {
        let increments = view.increments(variable);
        let range = increments.iter().map(|&term| view.range_of(term)).reduce(|a, b| a.hull(&b))?;
        let is_moderate = (Integer::ONE..=FASTEST_RATE.into()).contains(&range.magnitude()?);
        is_moderate.then_some((variable, [range.low?, range.high?].map(Term::number)))
    };
    let moving = view.variables.iter().filter_map(rates).collect_vec();
    let pairs = moving.iter().cartesian_product(&moving);
    let pairs = pairs.filter(|((_, [least, most]), _)| least == most);
    let cancel =
        |(&(counter, [stride, _]), &(other, rates)): (&(Term, [Term; 2]), &(_, [Term; 2]))| {
            rates.map(|rate| stride * other - rate * counter)
        };
    pairs.flat_map(cancel).collect()
}

/// Each form once, whatever its scale.
fn distinct(forms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let normal = |form: Term| {
        let polynomial = form.polynomial().primitive();
        let is_negative = polynomial.terms().first()?.1 < Rational::ZERO;
        Some(Term::from(if is_negative { -&polynomial } else { polynomial }))
    };
    forms.into_iter().filter_map(normal).unique().take(MOST_DIRECTIONS).collect()
}

/// The form that a comparison is about, and the value that it is compared with.
fn form_of(comparison: Term) -> (Term, Integer) {
    let (form, constant) = split_constant(comparison.children()[0]);
    (form, -constant)
}

/// The template over these forms.
pub fn template(view: &LoopView, forms: Vec<Term>, constants: &Constants) -> Rc<Template> {
    let atoms = forms.iter().flat_map(|form| form.polynomial().variables()).unique();
    let atoms = atoms.filter(|atom| !atom.is_symbol()).collect_vec();
    let features = view.variables.iter().chain(&atoms).copied().collect_vec();
    let direction = |form: Term| {
        let polynomial = form.polynomial();
        let weights = polynomial.terms().iter().filter_map(|(monomial, weight)| {
            Some((features.iter().position(|f| monomial.factors() == [*f])?, weight.floor()))
        });
        let is_simple = polynomial.terms().len() == 1;
        let tries_all = is_simple || constants.all.len() <= MOST_CONSTANTS;
        Direction {
            form,
            weights: weights.collect(),
            thresholds: thresholds(view, form, constants),
            constants: if tries_all { constants.all.clone() } else { Rc::new([Integer::ZERO]) },
            moduli: if is_simple { constants.moduli.clone() } else { relational_moduli(form) },
        }
    };
    Rc::new(Template { directions: forms.into_iter().map(direction).collect(), atoms })
}

/// Sums are congruent above all where they wrap around, or are even.
fn relational_moduli(form: Term) -> Integer {
    algebra::power_of_two(if can_wrap(form) { 64 } else { 1 })
}

/// The values that the form is compared with, and those a turn further on.
fn thresholds(view: &LoopView, form: Term, constants: &Constants) -> Vec<Integer> {
    let compared = view.comparisons.iter().map(|&comparison| form_of(comparison));
    let compared = compared.filter(|(other, _)| *other == form).take(MOST_COMPARED);
    let shifted = compared.flat_map(|(_, at)| {
        let strides = view.increments(form).into_iter().filter_map(Term::as_integer);
        strides.take(MOST_SHIFTS).chain([Integer::ZERO]).map(move |shift| &at + shift)
    });
    let near = shifted.flat_map(|at| [&at - 1, at]);
    near.chain([Integer::ZERO]).chain(constants.limits.iter().cloned()).sorted().dedup().collect()
}

/// The numbers of a program at which a bound may stop.
pub struct Constants {
    all: Rc<[Integer]>,
    /// Where overflow is the question, the ends of the signed types.
    limits: Vec<Integer>,
    moduli: Integer,
}

impl Constants {
    pub fn of(loops: &Loops) -> Constants {
        let program = loops.stepper.program;
        let greatest = |part: &Expression| match part.ty() {
            Type::Machine(integer) if integer.signed && integer.bits >= 32 => Some(integer.max()),
            _ => None,
        };
        let mut limits = expressions(program).into_iter().filter_map(greatest).collect_vec();
        limits.retain(|_| loops.question.property.subproperties().cover_overflows());
        let limits = limits.into_iter().unique().flat_map(|max| [-&max - 1, -&max, &max - 1, max]);
        let written = constants(program).map(|(ty, value)| ty.number(value)).chain([Integer::ZERO]);
        let written = written.flat_map(|value| [-&value, value]).sorted().dedup();
        let all: Rc<[Integer]> = written.collect();
        let factors = all.iter().filter(|value| **value > Integer::ZERO).take(MOST_CONSTANTS);
        Constants {
            limits: limits.collect(),
            moduli: factors.fold(algebra::power_of_two(64), |all, one| algebra::lcm(&all, one)),
            all,
        }
    }
}

/// Guards that split the states of a loop into phases, in several ways that each cover them all.
pub fn phases(view: &LoopView) -> Vec<Term> {
    let mut cuts: BTreeMap<Term, Vec<Integer>> = BTreeMap::new();
    let mut guards = Vec::new();
    for &comparison in &view.comparisons {
        let (form, at) = form_of(comparison);
        match comparison.kind() {
            Kind::Zero(_) => guards.extend([comparison, !comparison]),
            _ => cuts.entry(form).or_default().push(at),
        }
    }
    for (&id, &variable) in view.ids.iter().zip(&view.variables) {
        // The first turn is often unlike the others.
        let starts = view.values(id).into_iter().filter_map(Term::as_integer).collect_vec();
        if let [start] = &starts[..] {
            let is_first = variable.equals(Term::number(start.clone()));
            guards.extend([is_first, !is_first]);
        }
    }
    let ranges = cuts.into_iter().flat_map(|(form, cuts)| {
        let reached = cuts.into_iter().sorted().map(|at| form.at_least(Term::number(at)));
        let reached = [Term::truth(true)].into_iter().chain(reached).chain([Term::truth(false)]);
        reached.tuple_windows().map(|(this, next)| this & !next).collect_vec()
    });
    ranges.chain(guards).unique().filter(|g| g.as_truth().is_none()).take(MOST_PHASES).collect()
}

/// The number without its constant term, and that term.
fn split_constant(number: Term) -> (Term, Integer) {
    let constant = number.polynomial().constant_term();
    (number - Term::number(constant.clone()), constant.floor())
}
