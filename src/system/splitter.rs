//! Splits a step into transitions: one for each way through its conditions, choices and
//! wrap-arounds that Z3 cannot rule out.

use itertools::Itertools;

use super::{Constraint, Target, TooLarge, Transition};
use crate::algebra::{self, Integer};
use crate::analysis::cases::{self, Case, assuming};
use crate::analysis::predicates::{is_comparison, outcomes};
use crate::analysis::prover::Prover;
use crate::logic::{Kind, Location, Term};
use crate::smt::Effort;

/// A case that is harder than this to rule out is kept, which costs only a transition.
const PRUNING_EFFORT: Effort = Effort::nominal_ms(50);
/// A remainder by a smaller number is arithmetic that the program means, and no wrap-around.
const SMALLEST_WRAP: u16 = 256;
/// Bounds the work on steps whose cases nearly all prove impossible.
const CASES_FOR_A_TRANSITION: usize = 20;

pub struct Splitter {
    pub transitions: Vec<Transition>,
    prover: Prover,
    cases: usize,
    most_transitions: usize,
}

impl Splitter {
    pub fn new(most_transitions: usize) -> Splitter {
        Splitter { transitions: Vec::new(), prover: Prover::default(), cases: 0, most_transitions }
    }

    /// Adds the transitions of one way to end a step, and says whether there are any.
    pub fn add(
        &mut self,
        from: Location,
        to: Target,
        guard: Term,
        update: Vec<(Term, Term)>,
    ) -> Result<bool, TooLarge> {
        let (variables, values): (Vec<Term>, Vec<Term>) = update.into_iter().unzip();
        let transition = |case: Case| Transition {
            from,
            to: to.clone(),
            guard: case.conditions.into_iter().unique().filter_map(Constraint::of).collect(),
            update: variables
                .iter()
                .zip(&case.terms[1..])
                .map(|(&v, new)| (v, new.polynomial()))
                .collect(),
        };
        let room = self.most_transitions - self.transitions.len();
        let cases = cases::split([vec![guard], values].concat(), |case| self.refine(case));
        let found = cases.take(room + 1).map(transition).collect_vec();
        if self.has_too_many_cases() || found.len() > room {
            return Err(TooLarge(self.most_transitions));
        }
        self.transitions.extend_from_slice(&found);
        Ok(!found.is_empty())
    }

    /// A case's conditions are constraints, and its terms are the rest of the guard and the update.
    fn refine(&mut self, case: &mut Case) -> Option<Vec<Case>> {
        self.cases += 1;
        settle(case);
        if self.has_too_many_cases() || case.terms[0].is_false() || self.rules_out(&case.conditions)
        {
            return Some(Vec::new());
        }
        let pivot = case.terms.iter().copied().find_map(innermost_pivot)?;
        let outcomes = match *pivot.kind() {
            Kind::Modulo(dividend, modulus) => wrap_arounds(dividend, modulus),
            _ => {
                outcomes(pivot).into_iter().map(|side| (side, Term::truth(side == pivot))).collect()
            }
        };
        Some(outcomes.into_iter().map(|(when, value)| case.given(when, [(pivot, value)])).collect())
    }

    fn has_too_many_cases(&self) -> bool {
        self.cases > self.most_transitions * CASES_FOR_A_TRANSITION
    }

    fn rules_out(&mut self, constraints: &[Term]) -> bool {
        Term::all(constraints.iter().copied()).is_false()
            || (constraints.len() > 1
                && self.prover.decide_linear_part(constraints, PRUNING_EFFORT).is_unsatisfiable())
    }
}

/// Moves to the case's conditions those conjuncts of its guard that are constraints already.
fn settle(case: &mut Case) {
    let is_constraint =
        |&part: &Term| Constraint::of(part).is_some() && !part.subterms().any(needs_cases);
    loop {
        let found = case.terms[0].conjuncts().into_iter().filter(is_constraint).collect_vec();
        if found.is_empty() {
            return;
        }
        *case = case.given(Term::all(found.clone()), found.into_iter().map(assuming));
    }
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
        Kind::Modulo(_, modulus) => modulus.as_constant().is_some(),
        _ => is_comparison(part),
    };
    term.subterms().filter(is_pivot).min()
}

/// The cases of a remainder, each with its condition and its value.
fn wrap_arounds(dividend: Term, modulus: Term) -> Vec<(Term, Term)> {
    let general = dividend - modulus * dividend.quotient(modulus);
    let size = modulus.as_integer().filter(|size| *size >= SMALLEST_WRAP.into());
    let Some(size) = size else { return vec![(Term::truth(true), general)] };
    let period = |end: &Option<Integer>| Some(algebra::divide_euclid(end.as_ref()?, &size).0);
    let outside = |end: &Option<Integer>, next: i64| {
        if period(end) == Some(next.into()) { dividend - modulus * next } else { general }
    };
    vec![
        (dividend.at_least(0) & dividend.less_than(modulus), dividend),
        (dividend.less_than(0), outside(&dividend.range().low, -1)),
        (dividend.at_least(modulus), outside(&dividend.range().high, 1)),
    ]
}
