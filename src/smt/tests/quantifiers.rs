//! Random formulas with nested and repeated binders, against an evaluator that tries every value.
//!
//! Each variable lies in `0..VALUES`. A quantifier says so in a guard, so that the evaluator's few
//! cases and the solver's integers come to the same.

use std::time::Duration;

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::seeds;
use crate::logic::{self, Domain, Term};
use crate::smt::{Answer, decide};

const LIMIT: Duration = Duration::from_millis(300);
const VALUES: i64 = 3;
/// Enough for an index that is the sum of two variables.
const CELLS: usize = 5;
/// Variables are numbered: first the free ones, and then those that quantifiers bind.
const FREE: usize = 2;
const BOUND_NAMES: [&str; 2] = ["i", "k"];

enum Number {
    Constant(i64),
    Variable(usize),
    /// At the sum of the two.
    Cell(Box<[Number; 2]>),
    Choice(Box<Formula>, Box<[Number; 2]>),
}

enum Formula {
    Equal([Number; 2]),
    Less([Number; 2]),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    /// The guards of all the prefix stand inside its last quantifier.
    Quantified(Vec<Quantifier>, Box<Formula>),
    /// The formula with a number substituted for a variable.
    Assigned(usize, Number, Box<Formula>),
    /// The formula with a table for the array: the array reversed, and with a value at an index.
    Reversed([Number; 2], Box<Formula>),
}

#[derive(Clone, Copy)]
struct Quantifier {
    variable: usize,
    is_universal: bool,
}

/// Values for the evaluator.
#[derive(Clone, Copy, Debug)]
struct Point {
    variables: [i64; FREE + BOUND_NAMES.len()],
    cells: [i64; CELLS],
}

/// The terms that stand for the variables and the array.
struct Symbols {
    variables: Vec<Term>,
    array: Term,
}

impl Number {
    fn random(random: &mut Rng, depth: u8, scope: &[usize]) -> Number {
        let variable = |random: &mut Rng| {
            // Of two, the one that was bound later.
            Number::Variable(scope[random.usize(..scope.len()).max(random.usize(..scope.len()))])
        };
        match random.u8(..8) {
            0 => Number::Constant(random.i64(0..VALUES)),
            1 => Number::Cell([variable(random), Number::Constant(random.i64(0..VALUES))].into()),
            2..=4 => {
                let innermost = [1, 2].map(|back| Number::Variable(scope[scope.len() - back]));
                Number::Cell(innermost.into())
            }
            5 if depth > 0 => Number::Choice(
                Formula::random(random, depth - 1, scope).into(),
                Number::random_pair(random, 0, scope).into(),
            ),
            _ => variable(random),
        }
    }

    fn random_pair(random: &mut Rng, depth: u8, scope: &[usize]) -> [Number; 2] {
        [depth, 0].map(|depth| Number::random(random, depth, scope))
    }

    fn value(&self, point: Point) -> i64 {
        match self {
            Number::Constant(value) => *value,
            Number::Variable(variable) => point.variables[*variable],
            Number::Cell(at) => point.cells[(at[0].value(point) + at[1].value(point)) as usize],
            Number::Choice(test, branches) => branches[usize::from(test.holds(point))].value(point),
        }
    }

    fn term(&self, symbols: &Symbols) -> Term {
        match self {
            Number::Constant(value) => Term::number(*value),
            Number::Variable(variable) => symbols.variables[*variable],
            Number::Cell(at) => symbols.array.cell(at[0].term(symbols) + at[1].term(symbols)),
            Number::Choice(test, branches) => {
                test.term(symbols).choose(branches[1].term(symbols), branches[0].term(symbols))
            }
        }
    }
}

impl Formula {
    fn random(random: &mut Rng, depth: u8, scope: &[usize]) -> Formula {
        let part = |random: &mut Rng| Formula::random(random, depth - 1, scope);
        match random.u8(..if depth == 0 { 2 } else { 12 }) {
            0 => Formula::Equal(Number::random_pair(random, depth, scope)),
            1 => Formula::Less(Number::random_pair(random, depth, scope)),
            2 => Formula::Not(part(random).into()),
            3 | 4 => Formula::And([part(random), part(random)].into()),
            5 => Formula::Or([part(random), part(random)].into()),
            6 => {
                let variable = scope[random.usize(..scope.len())];
                let value = Number::random(random, depth, scope);
                Formula::Assigned(variable, value, part(random).into())
            }
            7 => Formula::Reversed(Number::random_pair(random, depth, scope), part(random).into()),
            _ => {
                let mut variables = (FREE..FREE + BOUND_NAMES.len()).collect_vec();
                random.shuffle(&mut variables);
                variables.truncate(random.usize(1..=2 * BOUND_NAMES.len()));
                let body = Formula::random(random, depth - 1, &[scope, &variables].concat());
                let quantifier = |variable| Quantifier { variable, is_universal: random.bool() };
                Formula::Quantified(variables.into_iter().map(quantifier).collect(), body.into())
            }
        }
    }

    fn holds(&self, mut point: Point) -> bool {
        match self {
            Formula::Equal([a, b]) => a.value(point) == b.value(point),
            Formula::Less([a, b]) => a.value(point) < b.value(point),
            Formula::Not(inner) => !inner.holds(point),
            Formula::And(parts) => parts.iter().all(|part| part.holds(point)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(point)),
            Formula::Quantified(prefix, body) => body.holds_under(prefix, point),
            Formula::Assigned(variable, value, body) => {
                point.variables[*variable] = value.value(point);
                body.holds(point)
            }
            Formula::Reversed([index, value], body) => {
                let (index, value) = (index.value(point), value.value(point));
                point.cells.reverse();
                point.cells[index as usize] = value;
                body.holds(point)
            }
        }
    }

    fn holds_under(&self, prefix: &[Quantifier], mut point: Point) -> bool {
        let Some((first, rest)) = prefix.split_first() else { return self.holds(point) };
        let holds_for = |value| {
            point.variables[first.variable] = value;
            self.holds_under(rest, point)
        };
        if first.is_universal { (0..VALUES).all(holds_for) } else { (0..VALUES).any(holds_for) }
    }

    fn term(&self, symbols: &Symbols) -> Term {
        match self {
            Formula::Equal([a, b]) => a.term(symbols).equals(b.term(symbols)),
            Formula::Less([a, b]) => a.term(symbols).less_than(b.term(symbols)),
            Formula::Not(inner) => !inner.term(symbols),
            Formula::And(parts) => Term::all(parts.iter().map(|part| part.term(symbols))),
            Formula::Or(parts) => Term::any(parts.iter().map(|part| part.term(symbols))),
            Formula::Quantified(prefix, body) => quantify(prefix, body.term(symbols), symbols),
            Formula::Assigned(variable, value, body) => {
                body.term(symbols).substitute([(symbols.variables[*variable], value.term(symbols))])
            }
            Formula::Reversed([index, value], body) => {
                let opposite = symbols.array.cell(Term::number(CELLS - 1) - Term::place());
                let is_set = Term::place().equals(index.term(symbols));
                let table = is_set.choose(value.term(symbols), opposite).table();
                body.term(symbols).substitute([(symbols.array, table)])
            }
        }
    }
}

fn quantify(prefix: &[Quantifier], body: Term, symbols: &Symbols) -> Term {
    let binders = prefix.iter().map(|q| (symbols.variables[q.variable], q.is_universal));
    let guarded = binders.clone().fold(body, |body, (variable, is_universal)| {
        let guard = is_below(variable, VALUES);
        if is_universal { guard.implies(body) } else { guard & body }
    });
    binders.rev().fold(guarded, |body, (variable, is_universal)| {
        if is_universal { Term::for_all(variable, body) } else { !Term::for_all(variable, !body) }
    })
}

fn is_below(number: Term, end: i64) -> Term {
    number.at_least(0) & number.less_than(end)
}

impl Symbols {
    fn new(free: [Term; FREE]) -> Symbols {
        let array = Term::symbol("a", Domain { is_array: true, ..Domain::INTEGER });
        Symbols { variables: free.into_iter().chain(BOUND_NAMES.map(Term::bound)).collect(), array }
    }

    /// The free variables, and then the cells.
    fn unknowns(&self) -> impl Iterator<Item = Term> {
        let cells = (0..CELLS).map(|index| self.array.cell(Term::number(index)));
        self.variables[..FREE].iter().copied().chain(cells)
    }

    /// That the unknowns are those of one of the [`points`].
    fn are_in_range(&self) -> Term {
        let end = |index| if index < FREE { VALUES } else { 2 };
        Term::all(self.unknowns().enumerate().map(|(index, term)| is_below(term, end(index))))
    }

    /// That the unknowns are those of this point.
    fn are_at(&self, point: Point) -> Term {
        let values = point.variables[..FREE].iter().chain(&point.cells);
        Term::all(self.unknowns().zip(values).map(|(unknown, &value)| unknown.equals(value)))
    }

    fn reread(&self, formula: Term) -> Term {
        let free = || self.variables[..FREE].iter().copied().chain([self.array]);
        let lookup = |name: &str| free().find(|symbol| symbol.name() == Some(name));
        logic::parse(&formula.to_string(), &lookup).unwrap()
    }
}

fn points() -> Vec<Point> {
    let point = |(x, y, bits): (i64, i64, i64)| Point {
        variables: [x, y, 0, 0],
        cells: std::array::from_fn(|index| bits >> index & 1),
    };
    iproduct!(0..VALUES, 0..VALUES, 0..1 << CELLS).map(point).collect()
}

#[test]
fn the_solver_agrees_with_trying_every_value() {
    let mut decided = 0;
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let formula = Formula::random(&mut random, [1, 1, 1, 2, 3][seed as usize % 5], &[0, 1]);
        // The free variables are called like the quantified ones, or like each other.
        let is_reread = random.bool();
        let symbols = Symbols::new(if is_reread {
            BOUND_NAMES.map(|name| Term::symbol(name, Domain::INTEGER))
        } else {
            let fresh = Term::fresh("x", Domain::INTEGER);
            [fresh, Term::symbol(&fresh.to_string(), Domain::INTEGER)]
        });
        let term = formula.term(&symbols);
        let term = if is_reread { symbols.reread(term) } else { term };
        let mut points = points();
        random.shuffle(&mut points);
        let examples =
            [true, false].map(|truth| points.iter().find(|&&p| formula.holds(p) == truth));
        for (claim, model) in [term, !term].into_iter().zip(examples) {
            let anywhere = (symbols.are_in_range() & claim, model.is_some());
            let at_model = model.map(|&point| (symbols.are_at(point) & claim, true));
            for (query, has_model) in [anywhere].into_iter().chain(at_model) {
                let answer = decide(query, LIMIT);
                if !matches!(answer, Answer::Unknown) {
                    assert_eq!(!answer.is_unsatisfiable(), has_model, "seed {seed}: {query}");
                    decided += 1;
                }
            }
        }
    }
    assert!(decided > 0);
}
