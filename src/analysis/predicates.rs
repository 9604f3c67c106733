//! Predicate mining: the comparisons and numbers that decide which way a run goes.
//!
//! `while (i < n && a[i] != 0) i++;` has the tests `i < n` and `a[i] == 0`, and the measures `i`,
//! `n` and `a[i]`.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{self, unwrapped};
use super::slicing::relevant_variables;
use crate::certificate::Question;
use crate::logic::{Kind, Location, Sort, Stepper, Substitution, Term};
use crate::program::{BinaryOperator, End, Expression, LoopId, Program, Type, Value, VariableId};
use crate::smt::matching;

/// Each branch of a step adds tests, and so splits the states further.
const MOST_BRANCHES: usize = 8;
/// The most subterms of a comparison that is worth bounding. A larger one is a whole computation.
const LARGEST_LINEAR_TEST: usize = 24;

pub struct Predicates<'a> {
    pub stepper: &'a Stepper<'a>,
    /// By the index of the loop.
    heads: Vec<AtHead>,
}

struct AtHead {
    variables: Vec<Term>,
    measures: Vec<Term>,
    tests: Vec<Term>,
}

impl<'a> Predicates<'a> {
    /// Those that decide whether, and where, a run goes on.
    pub fn of(stepper: &'a Stepper<'a>) -> Self {
        let relevant = relevant_variables(stepper);
        let is_relevant = |head, variable| relevant[&Location::Head(head)].contains(&variable);
        let parts = stepper.locations().map(|at| parts(stepper, at, is_relevant, |_| false));
        let parts = parts.collect_vec();
        let cells = parts.iter().flatten().copied().filter(is_cell).unique().collect_vec();
        let at_head = |(head, parts): (LoopId, &Vec<Term>)| {
            let variables = stepper.variables(Location::Head(head));
            let is_local = |term: &Term| is_over(*term, &variables);
            let cells = cells.iter().copied().filter(is_local);
            let measures = relevant[&Location::Head(head)].iter().copied().chain(cells).collect();
            let tests = parts.iter().copied().filter(is_comparison).filter(is_local).collect();
            AtHead { variables, measures, tests }
        };
        let heads = stepper.program.loop_ids().zip(&parts[1..]).map(at_head).collect();
        Predicates { stepper, heads }
    }

    /// The scalar variables and the array cells on which the way onward depends.
    pub fn measures(&self, head: LoopId) -> &[Term] {
        &self.heads[head.index()].measures
    }

    /// The comparisons of the state that the step from the head makes, the earliest first.
    pub fn tests(&self, head: LoopId) -> &[Term] {
        &self.heads[head.index()].tests
    }

    /// The tests of this head, and those of others that have a meaning here.
    pub fn all_tests(&self, head: LoopId) -> Vec<Term> {
        let others = self.heads.iter().flat_map(|other| &other.tests);
        let others = others.filter(|&&test| self.is_about(head, test));
        self.tests(head).iter().chain(others).copied().unique().collect()
    }

    /// The comparisons that tell whether a step raises, keeps or lowers each tested number.
    pub fn drifts(&self, head: LoopId) -> Vec<Term> {
        let mut found = Vec::new();
        for arrival in &self.stepper.step(Location::Head(head)).arrivals {
            let mut after = self.stepper.substitution(&arrival.state);
            let tested = self.tests(arrival.at).iter().filter_map(|&test| compared(test));
            let changes = tested.map(|number| after.apply(number) - number);
            found.extend(changes.flat_map(|change| cases::values(change).take(MOST_BRANCHES)));
        }
        let tests = found.into_iter().map(|drift| drift.equals(0));
        tests.filter(|test| is_comparison(test) && self.is_about(head, *test)).unique().collect()
    }

    /// Whether the term speaks only of the state at the head.
    pub fn is_about(&self, head: LoopId, term: Term) -> bool {
        is_over(term, &self.heads[head.index()].variables)
    }
}

/// The subterms, oldest first, of a step's conditions and of some of its new values and endings.
fn parts(
    stepper: &Stepper,
    from: Location,
    keeps_value: impl Fn(LoopId, Term) -> bool,
    keeps_ending: impl Fn(&End) -> bool,
) -> Vec<Term> {
    let step = stepper.step(from);
    let endings = step.endings.iter().filter(|ending| keeps_ending(&ending.end));
    let mut pending = endings.map(|ending| ending.condition).collect_vec();
    for arrival in &step.arrivals {
        let values =
            arrival.state.iter().filter(|(id, _)| keeps_value(arrival.at, stepper.variable(**id)));
        pending.extend(values.map(|(_, &value)| value).chain([arrival.condition]));
    }
    let mut seen: FxHashSet<Term> = pending.iter().copied().collect();
    while let Some(term) = pending.pop() {
        pending.extend(term.children().into_iter().filter(|&child| seen.insert(child)));
    }
    seen.into_iter().sorted().collect()
}

/// The small linear comparisons of integers in a step, its assertions included. Each comes also as
/// if nothing wrapped around, and with the variable that receives an input in place of the input.
pub fn linear_tests(stepper: &Stepper, question: Question, from: Location) -> Vec<Term> {
    let matters = |end: &End| !matches!(end, End::Undefined(..)) || question.forbids(end);
    let values = stepper.step(from).arrivals.iter().flat_map(|arrival| &arrival.state);
    let copies = values.map(|(&id, &value)| (value, stepper.variable(id)));
    let mut received: Substitution =
        copies.filter(|(from, to)| from.is_symbol() && from != to).collect();
    let tests = parts(stepper, from, |_, _| true, matters).into_iter().filter(is_linear_test);
    let variants = tests.flat_map(|test| [test, unwrapped(test), received.apply(test)]);
    let positive = variants.map(|test| test.negated().unwrap_or(test));
    positive.filter(is_linear_test).sorted().dedup().collect()
}

fn is_linear_test(&test: &Term) -> bool {
    compared(test).is_some_and(|number| number.sort() == Sort::Integer)
        && test.subterms().nth(LARGEST_LINEAR_TEST).is_none()
        && !test.is_nonlinear()
        && !test.subterms().any(|part| match part.kind() {
            // C's signed division is a choice too.
            Kind::Choice(_, then, _) => {
                !matches!(then.kind(), Kind::Quotient(..) | Kind::Modulo(..))
            }
            kind => matches!(kind, Kind::Float(..) | Kind::Cell(..)),
        })
}

/// All expressions of the program, with all their parts.
pub fn expressions(program: &Program) -> Vec<&Expression> {
    let mut parts = Vec::new();
    for whole in program.graph.edge_weights().flat_map(|edge| edge.action.expressions()) {
        whole.visit(&mut |part| parts.push(part));
    }
    parts
}

/// The integers that are written in the program, each with its type.
pub fn constants(program: &Program) -> impl Iterator<Item = (Type, Value)> {
    expressions(program).into_iter().filter_map(|part| match *part {
        Expression::Constant(ty, value) if !ty.is_float() => Some((ty, value)),
        _ => None,
    })
}

pub type Thresholds = FxHashMap<VariableId, BTreeSet<Value>>;

/// For each variable, the constants that stand beside it in one of the chosen operators.
pub fn thresholds(program: &Program, is_chosen: fn(BinaryOperator) -> bool) -> Thresholds {
    let mut thresholds = Thresholds::default();
    for part in expressions(program) {
        if let Expression::Binary(operator, left, right) = part
            && is_chosen(*operator)
            && let (Expression::Variable(_, variable), Expression::Constant(_, value))
            | (Expression::Constant(_, value), Expression::Variable(_, variable)) =
                (unconverted(left), unconverted(right))
        {
            thresholds.entry(*variable).or_default().insert(*value);
        }
    }
    thresholds
}

/// The operand, if the expression is a conversion.
pub fn unconverted(expression: &Expression) -> &Expression {
    if let Expression::Convert(_, inner) = expression { inner } else { expression }
}

pub fn is_over(term: Term, symbols: &[Term]) -> bool {
    term.symbols().iter().all(|symbol| symbols.contains(symbol))
}

pub fn is_cell(term: &Term) -> bool {
    matches!(term.kind(), Kind::Cell(..))
}

pub fn is_comparison(term: &Term) -> bool {
    compared(*term).is_some()
}

/// The number that a comparison holds against zero.
pub fn compared(test: Term) -> Option<Term> {
    let (Kind::NonNegative(number) | Kind::Zero(number)) = *test.kind() else { return None };
    Some(number)
}

/// The arrays that a term reads, each with the index.
pub fn cells(term: Term) -> Vec<(Term, Term)> {
    matching::reads(term).collect()
}

/// The convex cases into which a comparison splits the states.
pub fn outcomes(test: Term) -> Vec<Term> {
    match *test.kind() {
        Kind::Zero(number) => vec![test, number.greater_than(0), number.less_than(0)],
        _ => vec![test, !test],
    }
}
