//! Chooses the linear forms to watch at a loop head, and the phases to tell apart.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;

use super::outline::{Outline, split_constant};
use super::points::Point;
use super::region::Template;
use super::spread::Direction;
use crate::algebra::{self, Integer, Rational};
use crate::certificate::Property;
use crate::engine::Search;
use crate::engine::equalities::equalities;
use crate::logic::{Kind, Term};
use crate::program::{Expression, Type};

const MOST_DIRECTIONS: usize = 90;
const MOST_PHASES: usize = 48;
const MOST_MODULI: usize = 24;
/// A variable with a wider range of increments has no rate to speak of.
const FASTEST_RATE: u32 = 1 << 20;

/// Single variables, the forms that the program compares, and those that may stay congruent under
/// one of the guards when they wrap around.
pub fn plain_forms(outline: &Outline, points: &[Point], guards: &[Term]) -> Vec<Term> {
    let compared = outline.comparisons.iter().map(|&comparison| form_of(comparison).0);
    let mut forms = outline.variables.iter().copied().chain(compared).collect_vec();
    let is_small = |point: &&Point| point.values.iter().all(|v| i32::try_from(v * 64).is_ok());
    for &guard in guards.iter().filter(|_| outline.variables.iter().any(|&v| can_wrap(v))) {
        let inside = points.iter().filter(is_small).filter(|p| p.model(outline).satisfies(guard));
        let inside = inside.map(|point| point.values.clone()).collect_vec();
        if inside.len() > outline.variables.len() {
            let sums = equalities(&outline.variables, &inside, 1).into_iter();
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
pub fn relational_forms(outline: &Outline, plain: Vec<Term>) -> Vec<Term> {
    let bases = distinct(plain.into_iter().chain(balanced_forms(outline)));
    let pairs =
        bases.iter().enumerate().flat_map(|(n, &a)| bases[..n].iter().map(move |&b| (a, b)));
    distinct(bases.iter().copied().chain(pairs.flat_map(|(a, b)| [a - b, a + b])))
}

/// For each counter and other variable, the forms in which their extreme increments cancel.
fn balanced_forms(outline: &Outline) -> Vec<Term> {
    let rates = |&variable: &Term| {
        let increments = outline.increments(variable);
        let range =
            increments.iter().map(|&term| outline.range_of(term)).reduce(|a, b| a.hull(&b))?;
        let is_moderate = (Integer::ONE..=FASTEST_RATE.into()).contains(&range.magnitude()?);
        is_moderate.then_some((variable, [range.low?, range.high?].map(Term::number)))
    };
    let moving = outline.variables.iter().filter_map(rates).collect_vec();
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
pub fn template(outline: &Outline, forms: Vec<Term>, constants: &Constants) -> Rc<Template> {
    let atoms = forms.iter().flat_map(|form| form.polynomial().variables()).unique();
    let atoms = atoms.filter(|atom| !atom.is_symbol()).collect_vec();
    let features = outline.variables.iter().chain(&atoms).copied().collect_vec();
    let direction = |form: Term| {
        let polynomial = form.polynomial();
        let weights = polynomial.terms().iter().filter_map(|(monomial, weight)| {
            Some((features.iter().position(|f| monomial.factors() == [*f])?, weight.floor()))
        });
        let is_simple = polynomial.terms().len() == 1;
        let marks =
            if is_simple || constants.are_relational { &constants.all } else { &constants.small };
        Direction {
            form,
            weights: weights.collect(),
            thresholds: thresholds(outline, form, constants),
            constants: marks.clone(),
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
fn thresholds(outline: &Outline, form: Term, constants: &Constants) -> Vec<Integer> {
    let compared = outline.comparisons.iter().map(|&comparison| form_of(comparison));
    let compared = compared.filter(|(other, _)| *other == form).map(|(_, at)| at).collect_vec();
    let mut shifts = vec![Integer::ZERO];
    if !compared.is_empty() {
        shifts.extend(outline.increments(form).iter().filter_map(|step| step.as_integer()).take(4));
    }
    let shifted = compared.iter().take(6).cartesian_product(&shifts).map(|(at, shift)| at + shift);
    let near = shifted.flat_map(|at| [&at - 1, at]);
    near.chain([Integer::ZERO]).chain(constants.limits.iter().cloned()).sorted().dedup().collect()
}

/// The numbers of a program at which a bound may stop.
pub struct Constants {
    all: Rc<[Integer]>,
    small: Rc<[Integer]>,
    /// Where overflow is the question, the ends of the signed types.
    limits: Vec<Integer>,
    moduli: Integer,
    /// Whether there are few enough to try them on sums too.
    are_relational: bool,
}

impl Constants {
    pub fn of(search: &Search) -> Constants {
        let program = search.program;
        let (mut written, mut limits) = (vec![Integer::ZERO], Vec::new());
        for expression in program.graph.edge_weights().flat_map(|edge| edge.action.expressions()) {
            expression.visit(&mut |part| match (part, part.ty()) {
                (Expression::Constant(_, value), ty) if !ty.is_float() => {
                    written.push(ty.number(*value));
                }
                (_, Type::Machine(integer)) if integer.signed && integer.bits >= 32 => {
                    limits.push(integer.max());
                }
                _ => {}
            });
        }
        limits.retain(|_| search.question.property == Property::NoOverflow);
        let limits = limits.into_iter().unique().flat_map(|max| [-&max - 1, -&max, &max - 1, max]);
        let written = written.into_iter().flat_map(|value| [-&value, value]).sorted().dedup();
        let all: Rc<[Integer]> = written.collect();
        let factors = all.iter().filter(|value| **value > Integer::ZERO).take(MOST_MODULI);
        Constants {
            small: Rc::new([Integer::ZERO]),
            limits: limits.collect(),
            moduli: factors.fold(algebra::power_of_two(64), |all, one| algebra::lcm(&all, one)),
            are_relational: all.len() <= MOST_MODULI,
            all,
        }
    }
}

/// Guards that split the states of a loop into phases, in several ways that each cover them all.
pub fn phases(outline: &Outline) -> Vec<Term> {
    let mut cuts: BTreeMap<Term, Vec<Integer>> = BTreeMap::new();
    let mut guards = Vec::new();
    for &comparison in &outline.comparisons {
        let (form, at) = form_of(comparison);
        match comparison.kind() {
            Kind::Zero(_) => guards.extend([comparison, !comparison]),
            _ => cuts.entry(form).or_default().push(at),
        }
    }
    for (&id, &variable) in outline.ids.iter().zip(&outline.variables) {
        // The first turn is often unlike the others.
        let starts = outline.values(id).into_iter().filter_map(Term::as_integer).collect_vec();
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
