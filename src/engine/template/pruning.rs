//! Shrinks the constraints of a pair, and drops a pair whose known constraints have no model.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sketch::Sketch;
use crate::algebra::Polynomial;
use crate::analysis::prover::Prover;
use crate::analysis::valuation::root;
use crate::logic::{Sort, Substitution, Term};
use crate::smt::Effort;
use crate::system::{Constraint, Relation};

/// A pair that is harder than this to rule out is kept, which costs only its multipliers.
const EFFORT: Effort = Effort::nominal_ms(100);
/// So many constraints are simplified in a nominal millisecond.
const CONSTRAINTS_PER_MS: u32 = 50;

pub struct Pruner<'a> {
    sketch: &'a Sketch,
    prover: Prover,
    /// Whether each formula that Z3 was asked about is unsatisfiable.
    answers: FxHashMap<Term, bool>,
    pub pruned: usize,
}

impl<'a> Pruner<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        Pruner { sketch, prover: Prover::default(), answers: FxHashMap::default(), pruned: 0 }
    }

    /// Simpler constraints that are satisfiable for the same values of the unknowns, or `None` if
    /// these are for none.
    pub fn reduce(&mut self, constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
        (Effort::nominal_ms(constraints.len() as u64) / CONSTRAINTS_PER_MS).spend();
        let reduced = self.simplify(constraints).filter(|reduced| !self.rules_out(reduced));
        self.pruned += usize::from(reduced.is_none());
        reduced
    }

    /// Eliminates the variables that known equations define, and adds what is known of the rest.
    fn simplify(&self, mut constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
        loop {
            constraints = self.normalise(constraints)?;
            let Some((variable, value)) = self.definition(&constraints) else { break };
            let mut substitution = Substitution::from_iter([(variable, value)]);
            let range = Constraint::facts([&variable.polynomial()]);
            let all = constraints.iter().chain(&range);
            constraints = all.map(|constraint| constraint.substitute(&mut substitution)).collect();
        }
        let facts = Constraint::facts(constraints.iter().map(|constraint| &constraint.polynomial));
        Some(Constraint::tightest(constraints.into_iter().chain(facts)))
    }

    /// Tightens what is known over the integers, and drops what is plainly true. The scale of the
    /// other constraints is left alone, since it decides which multipliers are small.
    fn normalise(&self, constraints: Vec<Constraint>) -> Option<Vec<Constraint>> {
        let mut normal = Vec::new();
        for constraint in constraints {
            if !self.is_known(&constraint) {
                normal.push(constraint);
                continue;
            }
            match constraint.formula() {
                formula if formula.is_false() => return None,
                formula if formula.is_true() => {}
                formula => normal.push(Constraint::of(formula).unwrap_or(constraint)),
            }
        }
        Some(Constraint::tightest(normal))
    }

    /// A variable with the value that an equation, or two opposite inequalities, give it.
    fn definition(&self, constraints: &[Constraint]) -> Option<(Term, Term)> {
        let is_equation = |constraint: &&Constraint| {
            constraint.relation == Relation::Zero
                || constraints.contains(&Constraint::non_negative(-&constraint.polynomial))
        };
        let equations = constraints.iter().filter(|c| self.is_known(c)).filter(is_equation);
        let polynomials = equations.map(|equation| &equation.polynomial);
        polynomials.sorted_by_key(|polynomial| polynomial.degree()).find_map(|polynomial| {
            let atoms = polynomial.variables().into_iter();
            atoms.filter(|atom| atom.is_symbol()).find_map(|symbol| solve(polynomial, symbol))
        })
    }

    fn is_known(&self, constraint: &Constraint) -> bool {
        !constraint.symbols().into_iter().any(|symbol| self.sketch.is_unknown(symbol))
    }

    fn rules_out(&mut self, constraints: &[Constraint]) -> bool {
        let known = constraints.iter().filter(|c| self.is_known(c)).map(Constraint::formula);
        let formula = Term::all(known.filter(|formula| !formula.is_nonlinear()));
        let ask =
            || self.prover.decide_linear_part(&formula.conjuncts(), EFFORT).is_unsatisfiable();
        formula.is_false() || !formula.is_true() && *self.answers.entry(formula).or_insert_with(ask)
    }
}

/// The symbol with the value at which the polynomial is zero, if that is of the symbol's sort.
fn solve(polynomial: &Polynomial<Term>, symbol: Term) -> Option<(Term, Term)> {
    let (value, _) = root(polynomial.clone().into(), symbol)?;
    let fits = symbol.sort() == Sort::Real || value.sort() == Sort::Integer;
    (fits && !value.contains(symbol)).then_some((symbol, value))
}
