//! Reasons about `and`, `or` and `xor` at one bit position, which Z3 does far faster than at all.
//!
//! If `xor(a, b) != c`, the two differ at some position. A fresh array maps each integer to its bit
//! there, so `bit[xor(a, b)] != bit[c]` and `bit[xor(a, b)] == (bit[a] != bit[b] ? 1 : 0)`.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::algebra::Interval;
use crate::logic::{BitOperator, Domain, Kind, Sort, Term};

/// Each equation has an array, and a lemma for each operation.
const MOST_EQUATIONS: usize = 24;

/// For a formula without quantifiers: one that holds in each model, for some values of fresh arrays.
pub fn lemmas(formula: Term) -> Term {
    let operations = operations(formula);
    if operations.is_empty() {
        return Term::truth(true);
    }
    let at_one_position = |(left, right): (Term, Term)| {
        let bits = Domain { is_array: true, ..Domain::integers(Interval::between(0, 1)) };
        let bits = Term::fresh("bit", bits);
        let is_set = |number: Term| bits.cell(number).at_least(1);
        let differ = |a: Term, b: Term| is_set(a).choose(!is_set(b), is_set(b));
        let meaning = |&operation: &Term| {
            let Kind::Bitwise(operator, a, b) = *operation.kind() else { return Term::truth(true) };
            let result = match operator {
                BitOperator::And => is_set(a) & is_set(b),
                BitOperator::Or => is_set(a) | is_set(b),
                BitOperator::Xor => differ(a, b),
            };
            result.choose(is_set(operation), !is_set(operation))
        };
        let constants = !is_set(0.into()) & is_set((-1).into());
        Term::all(operations.iter().map(meaning))
            & constants
            & (left.equals(right) | differ(left, right))
    };
    Term::all(equations(formula, &operations).into_iter().map(at_one_position))
}

fn operations(formula: Term) -> Vec<Term> {
    let is_bitwise = |part: &Term| matches!(part.kind(), Kind::Bitwise(..));
    formula.subterms().filter(is_bitwise).collect()
}

/// The sides of the equations that may be false, and that other equations link to the operations.
fn equations(formula: Term, operations: &[Term]) -> Vec<(Term, Term)> {
    let all = formula.subterms().filter_map(|part| Some((part, sides(part)?))).collect_vec();
    let mut linked: FxHashSet<Term> =
        operations.iter().flat_map(|&it| it.children().into_iter().chain([it])).collect();
    let is_linked = |linked: &FxHashSet<Term>, side: Term| {
        side.as_constant().is_none() && side.subterms().any(|part| linked.contains(&part))
    };
    for &(_, (left, right)) in all.iter().chain(&all) {
        if is_linked(&linked, left) || is_linked(&linked, right) {
            linked.extend([left, right].into_iter().filter(|side| side.as_constant().is_none()));
        }
    }
    let denied = denied(formula);
    let is_wanted = |&(equation, (left, right)): &(Term, _)| {
        denied.contains(&equation) && (is_linked(&linked, left) || is_linked(&linked, right))
    };
    all.into_iter().filter(is_wanted).map(|(_, sides)| sides).take(MOST_EQUATIONS).collect()
}

/// An atom of an equation between integers, and what the equation says that it is.
fn sides(equation: Term) -> Option<(Term, Term)> {
    let number = equation.as_zero().filter(|number| number.sort() == Sort::Integer)?;
    let polynomial = number.polynomial();
    let solve = |atom: Term| {
        let (factor, _) =
            polynomial.isolate(atom).filter(|(factor, _)| (factor * factor).is_one())?;
        Some((atom, atom - number.scale(&factor)))
    };
    // A remainder comes with an offset, where it stands for the conversion to a signed type.
    let is_remainder = |atom: &Term| matches!(atom.kind(), Kind::Modulo(..));
    let atoms = polynomial.variables().into_iter().filter(|atom| atom.sort() == Sort::Integer);
    atoms.sorted_by_key(is_remainder).find_map(solve)
}

/// The parts that stand under connectives alone, and under an odd number of negations.
fn denied(formula: Term) -> FxHashSet<Term> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![(formula, false)]);
    while let Some((part, is_denied)) = pending.pop() {
        match *part.kind() {
            _ if !seen.insert((part, is_denied)) => {}
            Kind::Not(inner) => pending.push((inner, !is_denied)),
            Kind::And(ref parts) | Kind::Or(ref parts) => {
                pending.extend(parts.iter().map(|&inner| (inner, is_denied)));
            }
            _ => {}
        }
    }
    seen.into_iter().filter_map(|(part, is_denied)| is_denied.then_some(part)).collect()
}
