//! What the text of a program says about each loop: the raw material of guesses.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::algebra::{self, Integer, Interval, Polynomial};
use crate::engine::Search;
use crate::engine::vocabulary::is_over;
use crate::logic::{Arrival, Kind, Location, Sort, Stepper, Substitution, Term};
use crate::program::{End, LoopId, VariableId};

const MOST_COMPARISONS: usize = 48;
const LARGEST_COMPARISON: usize = 24;
const MOST_CASES: usize = 400;

pub struct Outline<'a> {
    pub stepper: &'a Stepper<'a>,
    pub head: LoopId,
    /// The live variables that hold integers.
    pub ids: Vec<VariableId>,
    /// Their symbols.
    pub variables: Vec<Term>,
    /// The linear `p >= 0` and `p == 0` that the program tests of them, the loop's own first.
    pub comparisons: Vec<Term>,
    /// Those of its own step, which may be about inputs too.
    own_tests: Vec<Term>,
    /// The steps that lead here, with their sources.
    pub entries: Vec<(Location, &'a Arrival)>,
}

/// One for each loop, in their order.
pub fn outlines<'a>(search: &Search<'a>) -> Vec<Outline<'a>> {
    let stepper = search.stepper;
    let tests: Vec<Vec<Term>> = stepper.locations().map(|from| tested(search, from)).collect();
    let all_tests = tests.iter().flatten().copied().unique().collect_vec();
    let outline = |head: LoopId| {
        let ids = integer_variables(stepper, head);
        let variables = ids.iter().map(|&id| stepper.variable(id)).collect_vec();
        let comparisons = tests[head.index() + 1].iter().chain(&all_tests).copied().unique();
        let comparisons = comparisons.filter(|&test| is_over(test, &variables));
        let comparisons = comparisons.take(MOST_COMPARISONS).collect();
        let own_tests = tests[head.index() + 1].clone();
        Outline { stepper, head, ids, variables, comparisons, own_tests, entries: Vec::new() }
    };
    let mut outlines = search.program.loop_ids().map(outline).collect_vec();
    for from in stepper.locations() {
        for arrival in &stepper.step(from).arrivals {
            outlines[arrival.at.index()].entries.push((from, arrival));
        }
    }
    outlines
}

pub fn integer_variables(stepper: &Stepper, head: LoopId) -> Vec<VariableId> {
    let is_integer = |&id: &VariableId| {
        let variable = &stepper.program[id];
        !variable.is_array && !variable.ty.is_float() && stepper.variable(id).sort() != Sort::Real
    };
    stepper.live(Location::Head(head)).iter().copied().filter(is_integer).collect()
}

impl Outline<'_> {
    pub fn location(&self) -> Location {
        Location::Head(self.head)
    }

    /// Whether an invariant here may be this formula.
    pub fn can_state(&self, formula: Term) -> bool {
        let has_no_syntax = |term: Term| matches!(term.kind(), Kind::Float(..));
        is_over(formula, &self.stepper.variables(self.location()))
            && !formula.subterms().any(has_no_syntax)
    }

    /// The amounts by which a turn of the loop can change a number, if nothing wraps around.
    pub fn increments(&self, number: Term) -> Vec<Term> {
        let turns = self.entries.iter().filter(|(from, _)| *from >= self.location());
        let changes = turns.flat_map(|(_, arrival)| {
            cases(self.stepper.substitution(&arrival.state).apply(number) - number)
        });
        changes.unique().collect()
    }

    /// A guess at the range of an increment: a wide one may be held to what the turn compares it with.
    pub fn range_of(&self, increment: Term) -> Interval {
        let bounds = self.own_tests.iter().filter_map(|test| test.as_non_negative());
        let marks = bounds.filter_map(|margin| (increment - margin).as_integer());
        let Some((low, high)) = marks.minmax().into_option() else {
            return increment.range().clone();
        };
        let low = if low < high { Some(low) } else { increment.range().low.clone() };
        Interval { low, high: Some(high - 1) }
    }

    /// The constant that every turn adds to the number.
    pub fn stride(&self, number: Term) -> Option<Integer> {
        self.increments(number).into_iter().exactly_one().ok()?.as_integer()
    }

    /// Whether the step from here multiplies or divides unknowns.
    pub fn multiplies(&self) -> bool {
        let step = self.stepper.step(self.location());
        let values = step.arrivals.iter().flat_map(|arrival| arrival.state.values().copied());
        step.endings.iter().map(|ending| ending.condition).chain(values).any(Term::is_nonlinear)
    }

    /// Whether a turn adds one variable to another.
    pub fn accumulates(&self) -> bool {
        self.variables.iter().any(|&variable| {
            let increments = self.increments(variable).into_iter();
            let mut added = increments.filter(|i| !i.contains(variable)).flat_map(Term::symbols);
            added.any(|other| self.variables.contains(&other))
        })
    }

    /// The values that the variable can have on arrival, in terms of the state before.
    pub fn values(&self, id: VariableId) -> Vec<Term> {
        self.entries.iter().flat_map(|(_, arrival)| cases(arrival.state[&id])).unique().collect()
    }
}

/// The number without its constant term, and that term.
pub fn split_constant(number: Term) -> (Term, Integer) {
    let constant = number.polynomial().constant_term();
    (number - Term::number(constant.clone()), constant.floor())
}

/// The comparisons in a step. One of an input is put in terms of the variable that receives it.
fn tested(search: &Search, from: Location) -> Vec<Term> {
    let step = search.stepper.step(from);
    let matters = |end: &End| !matches!(end, End::Undefined(..)) || search.question.forbids(end);
    let endings = step.endings.iter().filter(|ending| matters(&ending.end));
    let mut parts = step.arrivals.iter().map(|arrival| arrival.condition).collect_vec();
    parts.extend(endings.map(|ending| ending.condition));
    let mut receivers = Vec::new();
    for (&id, &value) in step.arrivals.iter().flat_map(|arrival| &arrival.state) {
        parts.push(value);
        if value.is_symbol() && value != search.stepper.variable(id) {
            receivers.push((value, search.stepper.variable(id)));
        }
    }
    let mut received = Substitution::from_iter(receivers);
    let mut seen: FxHashSet<Term> = parts.iter().copied().collect();
    let mut tests = Vec::new();
    while let Some(term) = parts.pop() {
        parts.extend(term.children().into_iter().filter(|&child| seen.insert(child)));
        if is_simple_comparison(term) {
            let variants = [term, unwrapped(term), received.apply(term)];
            tests.extend(variants.map(|test| test.negated().unwrap_or(test)));
        }
    }
    tests.into_iter().filter(|&test| is_simple_comparison(test)).sorted().dedup().collect()
}

fn is_simple_comparison(term: Term) -> bool {
    matches!(term.kind(), Kind::NonNegative(p) | Kind::Zero(p) if p.sort() == Sort::Integer)
        && term.subterms().nth(LARGEST_COMPARISON).is_none()
        && !term.is_nonlinear()
        && !term.subterms().any(|part| match part.kind() {
            // C's signed division is a choice too.
            Kind::Choice(_, then, _) => {
                !matches!(then.kind(), Kind::Quotient(..) | Kind::Modulo(..))
            }
            kind => matches!(kind, Kind::Float(..) | Kind::Cell(..)),
        })
}

/// The values that a number has in the branches of its choices, if nothing wraps around. Where
/// they are too many, some still hold choices.
pub fn cases(number: Term) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let (mut pending, mut found) = (vec![number], Vec::new());
    while let Some(number) = pending.pop() {
        let number = without_wrapping(number, 8);
        if !seen.insert(number) {
            continue;
        }
        let polynomial = number.polynomial();
        let choice = polynomial.variables().into_iter().rev().find_map(|atom| match *atom.kind() {
            Kind::Choice(_, then, otherwise) => Some((atom, [then, otherwise])),
            _ => None,
        });
        match choice.filter(|_| seen.len() < MOST_CASES) {
            None => found.push(number),
            Some((choice, branches)) => pending.extend(branches.map(|branch| {
                let value = |atom: Term| if atom == choice { branch } else { atom }.polynomial();
                Term::from(polynomial.substitute(value))
            })),
        }
    }
    found
}

/// The term as it would be if no `int` or wider type wrapped around.
pub fn unwrapped(term: Term) -> Term {
    let wraps = term.subterms().filter(|part| part.sort() == Sort::Integer && !part.is_array());
    let plain = wraps.map(|part| (part, without_wrapping(part, 32))).filter(|(a, b)| a != b);
    term.substitute(plain.collect_vec())
}

/// The number without its outermost remainders by powers of two of at least so many bits.
fn without_wrapping(number: Term, bits: usize) -> Term {
    let modulus = |atom: Term| match *atom.kind() {
        Kind::Modulo(_, by) => by.as_integer().filter(|by| algebra::exact_log2(by) >= Some(bits)),
        _ => None,
    };
    let least = Polynomial::variables(&number.polynomial()).into_iter().filter_map(modulus).min();
    least.map_or(number, |modulus| Term::from(number.residue(&modulus)))
}
