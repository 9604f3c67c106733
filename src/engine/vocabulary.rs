//! The numbers and comparisons that decide how long a program runs.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::logic::{Kind, Location, Stepper, Substitution, Term};
use crate::program::LoopId;
use crate::system;

pub struct Vocabulary<'a> {
    pub stepper: &'a Stepper<'a>,
    words: BTreeMap<LoopId, Words>,
}

struct Words {
    variables: Vec<Term>,
    measures: Vec<Term>,
    tests: Vec<Term>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(stepper: &'a Stepper<'a>) -> Self {
        let relevant = system::relevant_variables(stepper);
        let decisive = |from: Location| {
            let arrivals = stepper.step(from).arrivals.iter();
            let terms = arrivals.flat_map(|arrival| {
                let mut after = stepper.substitution(&arrival.state);
                let values =
                    relevant[&Location::Head(arrival.at)].iter().map(move |&v| after.apply(v));
                std::iter::once(arrival.condition).chain(values)
            });
            terms.flat_map(Term::subterms).sorted().dedup().collect_vec()
        };
        let parts: BTreeMap<Location, Vec<Term>> =
            stepper.locations().map(|location| (location, decisive(location))).collect();
        let cells = parts.values().flatten().copied().filter(is_cell).unique().collect_vec();
        let words = |head: LoopId| {
            let location = Location::Head(head);
            let variables = stepper.variables(location);
            let is_local = |term: &Term| is_over(*term, &variables);
            let cells = cells.iter().copied().filter(is_local);
            let measures = relevant[&location].iter().copied().chain(cells).collect();
            let tests =
                parts[&location].iter().copied().filter(is_comparison).filter(is_local).collect();
            (head, Words { variables, measures, tests })
        };
        Vocabulary { stepper, words: stepper.program.loop_ids().map(words).collect() }
    }

    /// The scalar variables and the array cells on which the way onward depends.
    pub fn measures(&self, head: LoopId) -> &[Term] {
        &self.words[&head].measures
    }

    /// The comparisons of the state that the step from the head makes, the earliest first.
    pub fn tests(&self, head: LoopId) -> &[Term] {
        &self.words[&head].tests
    }

    /// The tests of this head, and those of others that have a meaning here.
    pub fn all_tests(&self, head: LoopId) -> Vec<Term> {
        let others = self.words.values().flat_map(|words| &words.tests);
        let others = others.filter(|&&test| self.is_about(head, test));
        self.tests(head).iter().chain(others).copied().unique().collect()
    }

    /// The comparisons of the state that decide the tests of the step after the next.
    pub fn later_tests(&self, head: LoopId) -> Vec<Term> {
        self.about_next_tests(head, |test, after| {
            branches(after.apply(test)).into_iter().flat_map(Term::subterms).collect()
        })
    }

    /// The comparisons that tell whether a step raises, keeps or lowers the numbers that are tested.
    pub fn drifts(&self, head: LoopId) -> Vec<Term> {
        self.about_next_tests(head, |test, after| {
            let drifts = compared(test)
                .into_iter()
                .flat_map(|number| branches(after.apply(number) - number));
            drifts.map(|drift| drift.equals(0)).collect()
        })
    }

    fn about_next_tests(
        &self,
        head: LoopId,
        derive: impl Fn(Term, &mut Substitution) -> Vec<Term>,
    ) -> Vec<Term> {
        let mut found = Vec::new();
        for arrival in &self.stepper.step(Location::Head(head)).arrivals {
            let mut after = self.stepper.substitution(&arrival.state);
            found.extend(self.tests(arrival.at).iter().flat_map(|&test| derive(test, &mut after)));
        }
        found
            .into_iter()
            .filter(|test| is_comparison(test) && self.is_about(head, *test))
            .unique()
            .collect()
    }

    /// Whether the term speaks only of the state at the head.
    pub fn is_about(&self, head: LoopId, term: Term) -> bool {
        is_over(term, &self.words[&head].variables)
    }
}

/// What the term comes to for some of the ways in which its choices can go.
fn branches(term: Term) -> Vec<Term> {
    const MOST_BRANCHES: usize = 8;
    let condition = |part: Term| {
        if let Kind::Choice(condition, ..) = part.kind() { Some(*condition) } else { None }
    };
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while found.len() < MOST_BRANCHES
        && let Some(term) = pending.pop()
    {
        match term.subterms().find_map(condition) {
            Some(condition) => pending.extend(
                [true, false].map(|truth| term.substitute([(condition, Term::truth(truth))])),
            ),
            None => found.push(term),
        }
    }
    found
}

pub fn is_over(term: Term, symbols: &[Term]) -> bool {
    term.symbols().iter().all(|symbol| symbols.contains(symbol))
}

pub fn is_cell(term: &Term) -> bool {
    matches!(term.kind(), Kind::Cell(..))
}

fn is_comparison(term: &Term) -> bool {
    compared(*term).is_some()
}

/// The number that a comparison holds against zero.
pub fn compared(test: Term) -> Option<Term> {
    if let Kind::NonNegative(number) | Kind::Zero(number) = test.kind() {
        Some(*number)
    } else {
        None
    }
}

/// The convex cases into which a comparison splits the states.
pub fn outcomes(test: Term) -> Vec<Term> {
    match *test.kind() {
        Kind::Zero(number) => vec![test, number.greater_than(0), number.less_than(0)],
        _ => vec![test, !test],
    }
}
