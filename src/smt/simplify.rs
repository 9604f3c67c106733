//! Simplifies a formula with what its own conjuncts say, and keeps it just as satisfiable.
//!
//! An equation replaces a symbol, and a bound narrows one. The constructors of terms then do the
//! real work: polynomial identities cancel, and a remainder that cannot wrap disappears.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::algebra::{Interval, Rational};
use crate::logic::{Domain, Kind, Model, Sort, Substitution, Term};

const MOST_ROUNDS: usize = 40;
/// Bounds can creep toward each other for ever.
const MOST_NARROWINGS: usize = 5;

#[derive(Clone)]
pub struct Simplified {
    pub formula: Term,
    /// Each symbol that is gone, with its value in the symbols that were left at the time.
    definitions: Vec<(Term, Term)>,
}

impl Simplified {
    pub fn of(formula: Term) -> Simplified {
        Simplified { formula, definitions: Vec::new() }.continue_with(formula)
    }

    /// Goes on with a formula that implies the present one.
    pub(super) fn continue_with(mut self, formula: Term) -> Simplified {
        self.formula = formula;
        let mut narrowings = 0..MOST_NARROWINGS;
        for _ in 0..MOST_ROUNDS {
            let conjuncts = self.formula.conjuncts();
            let mut definitions = solve_equations(&conjuncts, true);
            if definitions.is_empty() && !narrowings.is_empty() {
                definitions = narrow(&conjuncts);
                if !definitions.is_empty() {
                    narrowings.next();
                }
            }
            if definitions.is_empty() {
                let propagated = propagate(&replace_cells(&conjuncts).conjuncts());
                if propagated != self.formula {
                    self.formula = propagated;
                    continue;
                }
                definitions = solve_equations(&conjuncts, false);
            }
            if definitions.is_empty() {
                break;
            }
            let in_range = definitions.iter().map(|(symbol, value)| value.is_in(symbol.domain()));
            let rest = self.formula.substitute(definitions.iter().copied());
            self.formula = Term::all(in_range) & rest;
            self.definitions.extend(definitions);
        }
        self
    }

    /// What stands for a symbol of the original formula in the simplified one.
    pub fn value_of(&self, symbol: Term) -> Term {
        self.definitions.iter().fold(symbol, |value, &definition| value.substitute([definition]))
    }

    /// Extends a model of the simplified formula to one of the original.
    pub fn restore(&self, mut model: Model) -> Model {
        for &(symbol, value) in self.definitions.iter().rev() {
            model.set(symbol, model.evaluate(value));
        }
        model
    }
}

/// Values for symbols, in which none of those symbols occurs. Linear ones go first, since the
/// bounds that a symbol carries are lost to the terms around it once a polynomial stands for it.
fn solve_equations(conjuncts: &[Term], only_simple: bool) -> Vec<(Term, Term)> {
    let mut definitions = Vec::new();
    let (mut defined, mut used) = (FxHashSet::default(), FxHashSet::default());
    for number in zeros(conjuncts) {
        let polynomial = number.polynomial();
        let atoms = polynomial.variables();
        if only_simple && (polynomial.degree() > 1 || atoms.len() > 1) {
            continue;
        }
        let solve = |&symbol: &Term| {
            let (coefficient, rest) = polynomial.isolate(symbol)?;
            let value = Term::from(rest.scale(&(-Rational::ONE / coefficient)));
            let needs = value.symbols();
            let is_sound = (symbol.sort() == Sort::Real || value.sort() == Sort::Integer)
                && needs.iter().all(|other| *other != symbol && !defined.contains(other));
            is_sound.then_some((symbol, value, needs))
        };
        let free =
            atoms.iter().filter(|s| s.is_symbol() && !defined.contains(*s) && !used.contains(*s));
        // The symbol with the widest range has the least to lose.
        let size =
            |symbol: Term| symbol.range().magnitude().map_or((true, None), |m| (false, Some(m)));
        if let Some((symbol, value, needs)) = free.filter_map(solve).max_by_key(|s| size(s.0)) {
            defined.insert(symbol);
            used.extend(needs);
            definitions.push((symbol, value));
        }
    }
    definitions
}

/// The numbers that the conjuncts say are zero, by an equation or by two opposite bounds.
fn zeros(conjuncts: &[Term]) -> Vec<Term> {
    let bounds: BTreeSet<Term> = conjuncts.iter().filter_map(|c| c.as_non_negative()).collect();
    let pinched =
        bounds.iter().copied().filter(|&number| number < -number && bounds.contains(&-number));
    conjuncts.iter().filter_map(|conjunct| conjunct.as_zero()).chain(pinched).collect()
}

/// For each integer symbol that the conjuncts bound more tightly, a symbol with that range.
fn narrow(conjuncts: &[Term]) -> Vec<(Term, Term)> {
    let mut ranges: BTreeMap<Term, Interval> = BTreeMap::new();
    for &conjunct in conjuncts {
        for number in non_negative_numbers(conjunct) {
            let polynomial = number.polynomial();
            let symbols = polynomial.variables().into_iter().filter(|atom| atom.is_symbol());
            for symbol in symbols.filter(|symbol| symbol.sort() == Sort::Integer).take(8) {
                let Some((coefficient, rest)) = polynomial.isolate(symbol) else { continue };
                let Some(most) = Term::from(rest).range().high.clone() else { continue };
                let limit = Rational::from(-most) / &coefficient;
                let bound = match coefficient > Rational::ZERO {
                    true => Interval { low: Some(limit.ceil()), high: None },
                    false => Interval { low: None, high: Some(limit.floor()) },
                };
                let range = ranges.entry(symbol).or_insert_with(|| symbol.range().clone());
                *range = range.intersection(&bound);
            }
        }
    }
    let narrowed = ranges.into_iter().filter(|(symbol, range)| range != symbol.range());
    let replace = |(symbol, range): (Term, Interval)| match range.ends() {
        // An empty range makes the formula false at any value.
        Some((low, high)) if low >= high => (symbol, Term::number(low.clone())),
        _ => (symbol, Term::fresh("narrowed", Domain::integers(range))),
    };
    narrowed.map(replace).collect()
}

/// Numbers that the formula says are not negative.
fn non_negative_numbers(formula: Term) -> Vec<Term> {
    match (formula.kind(), formula.negated().map(Term::kind)) {
        (&Kind::Zero(number), _) => vec![number, -number],
        (_, Some(&Kind::Zero(number))) if number.sort() == Sort::Integer => {
            let signed = [number, -number].into_iter();
            signed.filter(|side| side.range().is_non_negative()).map(|side| side - 1).collect()
        }
        _ => formula.as_non_negative().into_iter().collect(),
    }
}

/// Puts its value in the place of a cell at a constant index. The equation stays, since a read at another
/// index may mean the same cell.
fn replace_cells(conjuncts: &[Term]) -> Term {
    let is_cell = |term: &Term| matches!(term.kind(), Kind::Cell(..));
    let solve = |number: Term| {
        let polynomial = number.polynomial();
        let cell = polynomial.variables().into_iter().find(is_cell)?;
        let (coefficient, rest) = polynomial.isolate(cell)?;
        let value = Term::from(rest.scale(&(-Rational::ONE / coefficient)));
        let is_fixed = matches!(cell.kind(), Kind::Cell(_, index) if index.as_integer().is_some());
        let is_simpler = is_fixed && !value.subterms().any(|part| is_cell(&part));
        (is_simpler && value.sort() == cell.sort()).then_some((cell, value))
    };
    let values: BTreeMap<Term, Term> = zeros(conjuncts).into_iter().filter_map(solve).collect();
    let equations = Term::all(values.iter().map(|(cell, &value)| cell.equals(value)));
    equations & Term::all(conjuncts.iter().copied()).substitute(values)
}

/// Takes each conjunct as true inside the others.
fn propagate(conjuncts: &[Term]) -> Term {
    let literal = |&conjunct: &Term| match conjunct.negated() {
        Some(inner) => (inner, Term::truth(false)),
        None => (conjunct, Term::truth(true)),
    };
    let mut known: Substitution = conjuncts.iter().map(literal).collect();
    Term::all(conjuncts.iter().map(literal).map(|(formula, truth)| {
        let reduced = formula.map_children(&mut |part| known.apply(part));
        if truth.is_true() { reduced } else { !reduced }
    }))
}
