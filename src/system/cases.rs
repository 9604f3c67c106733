//! Splits a step into transitions: one for each way through its conditions, choices and
//! wrap-arounds that Z3 cannot rule out.

use std::time::Duration;

use itertools::Itertools;

use super::{Constraint, MOST_TRANSITIONS, Target, TooLarge, Transition};
use crate::algebra::{self, Integer};
use crate::logic::{Kind, Location, Substitution, Term};
use crate::smt::{Encoding, Solver};

/// A case that Z3 does not rule out this soon is kept.
const PRUNING_LIMIT: Duration = Duration::from_millis(50);
/// A remainder by a smaller number is arithmetic that the program means, and no wrap-around.
const SMALLEST_WRAP: u16 = 256;
/// Bounds the work on steps whose cases nearly all prove impossible.
const MOST_CASES: usize = 20 * MOST_TRANSITIONS;

pub struct Splitter {
    pub transitions: Vec<Transition>,
    solver: Solver,
    cases: usize,
}

/// Some of a step's paths.
struct Case {
    /// Comparisons of polynomials.
    settled: Vec<Term>,
    /// The rest of the guard.
    open: Term,
    update: Vec<(Term, Term)>,
}

impl Splitter {
    pub fn new() -> Self {
        Splitter { transitions: Vec::new(), solver: Solver::new(Encoding::Integers), cases: 0 }
    }

    /// Adds the transitions of one way to end a step, and says whether there are any.
    pub fn add(
        &mut self,
        from: Location,
        to: Target,
        guard: Term,
        update: Vec<(Term, Term)>,
    ) -> Result<bool, TooLarge> {
        let before = self.transitions.len();
        let mut pending = vec![Case { settled: Vec::new(), open: guard, update }];
        while let Some(mut case) = pending.pop() {
            self.cases += 1;
            if self.cases > MOST_CASES || self.transitions.len() >= MOST_TRANSITIONS {
                return Err(TooLarge);
            }
            case.settle();
            if case.open.is_false() || self.rules_out(&case.settled) {
                continue;
            }
            match case.split() {
                Some(cases) => pending.extend(cases.into_iter().rev()),
                None => self.transitions.push(case.into_transition(from, to.clone())),
            }
        }
        Ok(self.transitions.len() > before)
    }

    /// Asks only about the linear constraints, since Z3 may ignore its time limit on the others.
    fn rules_out(&mut self, constraints: &[Term]) -> bool {
        let linear = constraints.iter().copied().filter(|c| !c.is_nonlinear()).collect_vec();
        Term::all(constraints.iter().copied()).is_false()
            || (linear.len() > 1 && self.solver.check(&linear, PRUNING_LIMIT).is_unsatisfiable())
    }
}

impl Case {
    /// Settles the conjuncts that are constraints already.
    fn settle(&mut self) {
        loop {
            let is_constraint = |&formula: &Term| {
                Constraint::of(formula).is_some() && !formula.subterms().any(needs_cases)
            };
            let found = self.open.conjuncts().into_iter().filter(is_constraint).collect_vec();
            if found.is_empty() {
                return;
            }
            *self = self.replaced(found.iter().map(|&formula| literal(formula)));
            self.settled.extend(found);
        }
    }

    /// Cases that exclude each other and cover this one, unless it is a transition already.
    fn split(&self) -> Option<Vec<Case>> {
        let terms = std::iter::once(self.open).chain(self.update.iter().map(|(_, value)| *value));
        let pivot = terms.into_iter().find_map(innermost_pivot)?;
        let (yes, no) = (Term::truth(true), Term::truth(false));
        let outcomes = match *pivot.kind() {
            Kind::Modulo(dividend, modulus) => laps(dividend, modulus),
            Kind::Zero(number) => {
                vec![(pivot, yes), (number.greater_than(0), no), (number.less_than(0), no)]
            }
            _ => vec![(pivot, yes), (!pivot, no)],
        };
        let case = |(condition, value): (Term, Term)| {
            let mut case = self.replaced([(pivot, value)]);
            case.settled.extend(condition.conjuncts());
            case
        };
        Some(outcomes.into_iter().map(case).collect())
    }

    fn replaced(&self, pairs: impl IntoIterator<Item = (Term, Term)>) -> Case {
        let mut substitution = Substitution::from_iter(pairs);
        Case {
            settled: self.settled.clone(),
            open: substitution.apply(self.open),
            update: self.update.iter().map(|&(v, value)| (v, substitution.apply(value))).collect(),
        }
    }

    fn into_transition(self, from: Location, to: Target) -> Transition {
        let guard = self.settled.into_iter().unique().filter_map(Constraint::of).collect();
        let update = self.update.into_iter().map(|(v, value)| (v, value.polynomial())).collect();
        Transition { from, to, guard, update }
    }
}

/// The replacement that takes a comparison, or its negation, as true.
fn literal(formula: Term) -> (Term, Term) {
    formula.negated().map_or((formula, Term::truth(true)), |inner| (inner, Term::truth(false)))
}

fn needs_cases(term: Term) -> bool {
    match term.kind() {
        Kind::Choice(..) => true,
        Kind::Modulo(_, modulus) => modulus.as_constant().is_some(),
        _ => false,
    }
}

/// A comparison or a remainder by a constant that contains no other. The oldest comes first, which
/// follows the order of the program.
fn innermost_pivot(term: Term) -> Option<Term> {
    let is_pivot = |part: &Term| match part.kind() {
        Kind::NonNegative(_) | Kind::Zero(_) => true,
        Kind::Modulo(_, modulus) => modulus.as_constant().is_some(),
        _ => false,
    };
    term.subterms().filter(is_pivot).min()
}

/// The cases of a remainder, each with its condition and its value.
fn laps(dividend: Term, modulus: Term) -> Vec<(Term, Term)> {
    let general = dividend - modulus * dividend.quotient(modulus);
    let size = modulus.as_integer().filter(|size| *size >= SMALLEST_WRAP.into());
    let Some(size) = size else { return vec![(Term::truth(true), general)] };
    let lap = |end: &Option<Integer>| Some(algebra::divide_euclid(end.as_ref()?, &size).0);
    let outside = |end: &Option<Integer>, next: i64| {
        if lap(end) == Some(next.into()) { dividend - modulus * next } else { general }
    };
    vec![
        (dividend.at_least(0) & dividend.less_than(modulus), dividend),
        (dividend.less_than(0), outside(&dividend.range().low, -1)),
        (dividend.at_least(modulus), outside(&dividend.range().high, 1)),
    ]
}
