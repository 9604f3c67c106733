//! Proves loops over floats correct, with a range for each variable at each loop head.
//!
//! ```c
//! for (x = 0; input();) x = x * 0.5 + 1;  // 0.0 <= x <= 2.0
//! ```
//!
//! Where plain ranges are too weak, it tries separate ranges for the values of small integers, bounds
//! that move with a counter, and ranges that hold by k-induction. `docs/floats.md` has an example of each.

mod convergence;
mod drift;
mod fixpoint;
mod quantity;
mod selectors;
mod template;
mod transition;
mod widening;

use std::time::Duration;

use itertools::Itertools;

use super::Search;
use crate::certificate::check::Rejection;
use crate::certificate::{Certificate, Invariants};
use crate::logic::{FloatOperator, Kind, Term, Unrolling};
use crate::program::BinaryOperator;
use crate::smt::ranges::RangeSolver;
use crate::smt::{self, Answer, Budget, Effort};
use drift::Drift;
use fixpoint::Fixpoint;
use template::Template;
use widening::Widening;

/// For each template in the first round. Each later round has four times as much.
const FIRST_EFFORT: Effort = Effort::nominal_ms(500);
/// Of that, this share is for showing that the invariants exclude the errors.
const SHARE_OF_THE_ERRORS: u32 = 16;
/// The CPU time for a check in the first round.
const FIRST_CHECK: Duration = Duration::from_secs(3);
/// The rounding errors in one turn of a loop that the margins of [`Drift`] allow for.
const ROUNDINGS: [f64; 3] = [1.0, 2.5, 16.0];
/// A stable filter forgets its state, so from some k on, k steps keep it within its ranges.
const STEPS: [usize; 6] = [2, 6, 16, 40, 100, 250];
/// For a program that multiplies variables: [`Template::halves`], and the slices of a parameter.
const HALVES: usize = 12;
const SLICES: [usize; 2] = [8, 40];

enum Attempt {
    Template(Template),
    /// A template's invariants, of which it is open whether they prove the program correct.
    Invariants(Invariants),
    Unwinding,
}

pub fn search(search: &Search) {
    let (stepper, widening) = (search.stepper, Widening::of(search.stepper));
    let plain = Template::plain(stepper);
    let Some(first) = Fixpoint::find(stepper, &plain, &widening, Budget::unlimited()) else {
        return;
    };
    let invariants = first.invariants();
    let again = try_proof(search, &invariants, 1).then_some(Attempt::Invariants(invariants));
    let mut attempts = further_attempts(search, &first).into_iter().chain(again).collect_vec();
    for scale in (0..).map(|round| 4_u32.pow(round)) {
        // Once a number of steps is too costly for this round, so are the greater ones.
        let mut most_steps = usize::MAX;
        attempts.retain_mut(|attempt| {
            if let Attempt::Template(template) = attempt
                && template.k <= most_steps
            {
                let budget = Budget::of(FIRST_EFFORT * scale);
                let found = Fixpoint::find(stepper, template, &widening, budget);
                tracing::info!("{template}: effort {}", budget.spent());
                match found.map(|fixpoint| fixpoint.invariants()) {
                    Some(invariants) => *attempt = Attempt::Invariants(invariants),
                    None if budget.left().is_some() => return false,
                    None if template.k > 1 => most_steps = template.k,
                    None => {}
                }
            }
            match attempt {
                Attempt::Template(_) => true,
                Attempt::Invariants(invariants) => try_proof(search, invariants, scale),
                Attempt::Unwinding => convergence::try_proof(search, FIRST_CHECK * scale),
            }
        });
        if attempts.is_empty() || Budget::unlimited().left().is_none() {
            return;
        }
    }
}

/// What to try after the plain template, given its ranges.
fn further_attempts(search: &Search, first: &Fixpoint) -> Vec<Attempt> {
    let (plain, mut attempts) = (first.template, Vec::new());
    let if_richer = |template: Template, than: &Template| {
        (template.size() > than.size()).then_some(Attempt::Template(template))
    };
    let mut selected = plain.clone();
    selectors::add_small_integers(&mut selected, first);
    attempts.extend(if_richer(selected.clone(), plain));
    if first.transitions.iter().flat_map(|it| &it.values).any(|value| is_nonlinear(value.0)) {
        let halving = Template { halves: HALVES, ..selected };
        attempts.extend([Attempt::Template(halving.clone()), Attempt::Unwinding]);
        for count in SLICES {
            let mut sliced = halving.clone();
            selectors::add_parameters(&mut sliced, first, count);
            attempts.extend(if_richer(sliced, &halving));
        }
    }
    let drifts = search.program.loop_ids().filter_map(|head| Drift::of(first, head)).collect_vec();
    // More steps help where floats pass their values on to each other.
    let is_coupled =
        first.transitions.iter().any(|transition| transition.changed_floats(plain) > 1);
    for (k, roundings) in (1..=1 + usize::from(is_coupled)).cartesian_product(ROUNDINGS) {
        let mut drifting = Template { k, ..plain.clone() };
        drifts.iter().for_each(|drift| drift.extend(&mut drifting, roundings));
        attempts.extend(if_richer(drifting, plain));
    }
    if is_coupled {
        attempts.extend(STEPS.map(|k| Attempt::Template(Template { k, ..plain.clone() })));
    }
    attempts
}

/// Whether it has a product of floats that are not constant, or a quotient by one.
fn is_nonlinear(value: Term) -> bool {
    value.subterms().any(|term| match *term.kind() {
        Kind::Float(FloatOperator::Binary(operator, _), ref operands) => {
            let varies = |index: usize| operands[index].as_constant().is_none();
            varies(1)
                && (operator == BinaryOperator::Divide
                    || operator == BinaryOperator::Multiply && varies(0))
        }
        _ => false,
    })
}

/// Proposes the invariants if they seem to exclude the errors. It says whether more effort might help.
fn try_proof(search: &Search, invariants: &Invariants, scale: u32) -> bool {
    tracing::debug!("{:?}", invariants.at);
    for from in search.stepper.locations() {
        let mut runs = Unrolling::from(search.stepper, from);
        (0..invariants.history).for_each(|_| drop(runs.advance()));
        let endings = runs.advance().into_iter().filter(|it| search.question.forbids(&it.end));
        let harmful = invariants.of(from) & Term::any(endings.map(|ending| ending.guard()));
        let effort = FIRST_EFFORT * scale / SHARE_OF_THE_ERRORS;
        // The other solvers take long to start on a formula of many steps.
        let answer = match invariants.history {
            0 => smt::decide(harmful, effort),
            _ => {
                let ground = smt::instantiate::weakenings(harmful).last().unwrap_or(harmful);
                RangeSolver::new(ground).check(effort.into())
            }
        };
        if !answer.is_unsatisfiable() {
            return matches!(answer, Answer::Unknown);
        }
    }
    let certificate = Certificate::Invariants(invariants.clone());
    matches!(search.portfolio.propose(&certificate, FIRST_CHECK * scale), Rejection::Undecided(_))
}
