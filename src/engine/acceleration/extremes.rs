//! Strategies for the choices within a turn: its inputs, and the counts of its optional cycles.
//!
//! A turn `d = input(); assume(1 <= d && d <= 9); x += d;` has the extremes `d = 1` and `d = 9`.
//! Each strategy takes the choices to an extreme. Any mix is then some turns of one extreme, some
//! of another, and one free turn, which keeps the equation for the target linear.

use itertools::Itertools;

use super::guard::as_disequality;
use super::turn::Turn;
use crate::algebra::Rational;
use crate::analysis::closed_form::Lineariser;
use crate::analysis::valuation::{Sample, Valuation, root};
use crate::logic::{Domain, Kind, Sort, Term};

/// The choices for which the highest value is tried. Each gives another optional cycle.
const MOST_RAISED: usize = 4;

/// Values for the choices, over the state before the turn: all as low as the guard allows, and then
/// each in its turn as high.
pub fn extremes(turn: &Turn, choices: &[Term], sample: &Sample) -> Vec<Valuation> {
    let mut wraps = Lineariser::new(sample);
    let guard = wraps.unwrap(turn.guard) & Term::all(wraps.conditions);
    let effective = choices.iter().copied().filter(|&choice| turn.update.mentions(choice));
    let raised = [None].into_iter().chain(effective.take(MOST_RAISED).map(Some));
    raised.map(|raised| extreme(guard, choices, raised, sample)).unique().collect()
}

/// Eliminates one choice after another, as model-based projection does.
fn extreme(mut guard: Term, choices: &[Term], raised: Option<Term>, sample: &Sample) -> Valuation {
    let mut strategy = Valuation::identity(choices.iter().copied());
    let mut sample = sample.with([]);
    let lowered = choices.iter().rev().copied().filter(|&choice| Some(choice) != raised);
    for choice in lowered.chain(raised) {
        let moved = |value: Term| sample.with([(choice, sample.value(value))]);
        let bound = tightest_bound(guard, choice, Some(choice) == raised, &sample);
        let value = bound.filter(|&bound| moved(bound).holds(guard));
        let value = value.unwrap_or_else(|| sample.value(choice));
        let in_range = value.is_in(choice.domain());
        guard = guard.substitute([(choice, value)]) & in_range;
        strategy = strategy.map(|term| term.substitute([(choice, value)]));
        sample = moved(value);
    }
    strategy
}

/// The upper or lower bound on the choice that is nearest in the sample.
fn tightest_bound(guard: Term, choice: Term, is_upper: bool, sample: &Sample) -> Option<Term> {
    if !guard.contains(choice) && choice.range().ends().is_none() {
        return None;
    }
    let Domain { range, sort, .. } = choice.domain();
    let bound = |margin: Term| {
        let (exact, coefficient) = root(margin, choice)?;
        let fits = (coefficient < Rational::ZERO) == is_upper && !exact.contains(choice);
        fits.then(|| match (sort, is_upper) {
            (Sort::Integer, true) => (exact.floor(), exact.sort() != Sort::Integer),
            (Sort::Integer, false) => (-(-exact).floor(), exact.sort() != Sort::Integer),
            _ => (exact, false),
        })
    };
    let of_type = if is_upper { &range.high } else { &range.low };
    let of_type = of_type.clone().map(|end| (Term::number(end), false));
    let bounds = margins(guard, choice, sample).into_iter().filter_map(bound).chain(of_type);
    let nearest = bounds.min_by_key(|&(bound, is_rounded)| {
        let distance = sample.number(if is_upper { bound - choice } else { choice - bound });
        (distance, is_rounded, bound.as_constant().is_some())
    });
    nearest.map(|(bound, _)| bound)
}

/// Numbers with the choice in them that are not negative in the sample's case of the formula.
fn margins(formula: Term, choice: Term, sample: &Sample) -> Vec<Term> {
    let of_conjunct = |conjunct: Term| match (conjunct.kind(), as_disequality(conjunct)) {
        (&Kind::Zero(number), _) => vec![number, -number],
        (_, Some(number)) if sample.holds(number.at_least(0)) => vec![number - 1],
        (_, Some(number)) => vec![-number - 1],
        _ => match conjunct.disjuncts()[..] {
            [only] => only.as_non_negative().into_iter().collect(),
            ref disjuncts => {
                let holding = disjuncts.iter().find(|&&disjunct| sample.holds(disjunct));
                holding.map_or(Vec::new(), |&disjunct| margins(disjunct, choice, sample))
            }
        },
    };
    let conjuncts = formula.conjuncts().into_iter().filter(|conjunct| conjunct.contains(choice));
    conjuncts.flat_map(of_conjunct).collect()
}
