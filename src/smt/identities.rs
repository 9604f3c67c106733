//! Settles polynomial equations by algebra, where a solver's search would not end.
//!
//! A formula is split into cases until its equations stand free of choices. In each case, an
//! equation that is a combination of those that hold there is true. That works modulo 2^n too.

use std::collections::{BTreeMap, BTreeSet};

use super::{Budget, Effort, Simplified};
use crate::algebra::{Ideal, Integer, Polynomial};
use crate::logic::{Kind, Sort, Term};

/// Past these limits the formula is better left whole.
const MOST_SPLITS: usize = 160;
const MOST_OPEN_CASES: usize = 16;
/// What one split typically costs.
const SPLIT: Effort = Effort::nominal_ms(1);

/// The cases of a formula that algebra could not refute, or `None` if they would be too many.
pub(super) fn open_cases(whole: &Simplified, budget: Budget) -> Option<Vec<Simplified>> {
    let mut open = Vec::new();
    let mut pending = vec![whole.clone()];
    for _ in 0..MOST_SPLITS {
        let Some(case) = pending.pop() else { return Some(open) };
        SPLIT.spend();
        let reduced = apply_equations(case.formula);
        let parts = if reduced == case.formula { split(reduced) } else { vec![reduced] };
        let narrower = parts.iter().map(|&part| case.clone().continue_with(part));
        pending.extend(narrower.filter(|part| !part.formula.is_false()));
        if parts.is_empty() {
            open.push(case);
        }
        if open.len() > MOST_OPEN_CASES || budget.left().is_none() {
            break;
        }
    }
    None
}

fn is_polynomial_equation(formula: Term) -> bool {
    matches!(formula.kind(), Kind::Zero(_)) && formula.is_nonlinear()
}

/// Cases whose disjunction is the formula, each a step closer to free-standing equations.
fn split(formula: Term) -> Vec<Term> {
    let conjuncts = formula.conjuncts();
    let mut disjunctions = conjuncts.iter().map(|&conjunct| (conjunct, conjunct.disjuncts()));
    let has_equation = |part: Term| comparisons(part).into_iter().any(is_polynomial_equation);
    if let Some((whole, parts)) =
        disjunctions.find(|(whole, parts)| parts.len() > 1 && has_equation(*whole))
    {
        let rest = Term::all(conjuncts.iter().copied().filter(|&other| other != whole));
        return parts.into_iter().map(|part| rest & part).collect();
    }
    let equations =
        conjuncts.iter().map(|&c| c.negated().unwrap_or(c)).filter(|&c| is_polynomial_equation(c));
    let condition = |term: Term| {
        if let Kind::Choice(condition, ..) = term.kind() { Some(*condition) } else { None }
    };
    let oldest = equations.flat_map(Term::subterms).filter_map(condition).min();
    let case = |condition: Term, truth| formula.substitute([(condition, Term::truth(truth))]);
    oldest.map_or(Vec::new(), |c| vec![c & case(c, true), !c & case(c, false)])
}

/// The comparisons that the formula's connectives join.
fn comparisons(formula: Term) -> Vec<Term> {
    let mut seen = BTreeSet::new();
    let mut pending = vec![formula];
    while let Some(part) = pending.pop() {
        if seen.insert(part) && matches!(part.kind(), Kind::And(_) | Kind::Or(_) | Kind::Not(_)) {
            pending.extend(part.children());
        }
    }
    seen.into_iter()
        .filter(|part| matches!(part.kind(), Kind::Zero(_) | Kind::NonNegative(_)))
        .collect()
}

/// The formula with those equations replaced by `true` that follow from its top-level ones.
fn apply_equations(formula: Term) -> Term {
    let (given, rest): (Vec<Term>, Vec<Term>) =
        formula.conjuncts().into_iter().partition(|c| c.as_zero().is_some());
    let rest = Term::all(rest);
    let goals: Vec<Term> = comparisons(rest).iter().filter_map(|c| c.as_zero()).collect();
    let mut zeros: Vec<Term> = given.iter().filter_map(|c| c.as_zero()).collect();
    zeros.extend(division_laws(zeros.iter().chain(&goals)));
    let mut ideals = BTreeMap::new();
    let mut vanishes = |number: Term, modulus: Option<Integer>| {
        let ideal = ideals.entry(modulus.clone()).or_insert_with(|| {
            let generators: Vec<_> =
                zeros.iter().filter_map(|&zero| in_ring(zero, modulus.as_ref())).collect();
            let degree = generators.iter().map(Polynomial::degree).max().unwrap_or(0) + 1;
            Ideal::new(generators, modulus.clone(), degree)
        });
        in_ring(number, modulus.as_ref())
            .is_some_and(|polynomial| ideal.reduce(&polynomial).is_zero())
    };
    let follows = |&goal: &Term| {
        vanishes(goal, None) || deciding_modulus(goal).is_some_and(|m| vanishes(goal, Some(m)))
    };
    let proved: Vec<_> =
        goals.into_iter().filter(follows).map(|goal| (goal.equals(0), Term::truth(true))).collect();
    if proved.is_empty() { formula } else { Term::all(given) & rest.substitute(proved) }
}

/// For each division among the numbers, `dividend - divisor * quotient - remainder`, which is zero.
fn division_laws<'a>(numbers: impl Iterator<Item = &'a Term>) -> Vec<Term> {
    let law = |term: Term| match *term.kind() {
        Kind::Modulo(_, divisor) if divisor.as_constant().is_some() => None,
        Kind::Quotient(a, b) | Kind::Modulo(a, b) => Some(a - b * a.quotient(b) - a.modulo(b)),
        _ => None,
    };
    Term::all(numbers.map(|number| number.equals(0))).subterms().filter_map(law).collect()
}

/// The modulus of one of the number's remainders, if the number is too small to be any multiple of
/// it but zero.
fn deciding_modulus(number: Term) -> Option<Integer> {
    let magnitude = number.range().magnitude()?;
    let modulus =
        |atom: Term| if let Kind::Modulo(_, by) = atom.kind() { by.as_integer() } else { None };
    number.polynomial().variables().into_iter().filter_map(modulus).filter(|m| *m > magnitude).min()
}

/// The number as a polynomial, or as one with whole atoms and coefficients that is congruent to it.
fn in_ring(number: Term, modulus: Option<&Integer>) -> Option<Polynomial<Term>> {
    let Some(modulus) = modulus else { return Some(number.polynomial()) };
    let residue = (number.sort() == Sort::Integer).then(|| number.residue(modulus))?;
    residue.denominator().is_one().then_some(residue)
}
