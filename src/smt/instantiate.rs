//! Removes quantifiers over array indices, and keeps a satisfiable formula satisfiable.
//!
//! A quantifier that is denied gets a fresh symbol for its counterexample. One that is asserted is
//! replaced by its instances at the indices that the rest of the formula reads. That weakens the
//! formula, so only the answer "unsatisfiable" carries over to the original.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::matching::{self, Read};
use crate::logic::{Domain, Kind, Term};

const MOST_INSTANCES: usize = 64;

thread_local! {
    /// By the formula and the values. A search asks for the same instances again and again.
    static INSTANCES: RefCell<FxHashMap<(Term, Vec<Term>), Term>> = RefCell::default();
}

/// Formulas whose disjunction this is: a case for each quantifier that one of its conjuncts may deny,
/// and one for the rest of that conjunct. Each case needs fewer instances than the whole.
pub fn cases(formula: Term) -> Vec<Term> {
    let is_denied = |part: &Term| matches!(part.negated().map(Term::kind), Some(Kind::ForAll(..)));
    let mut conjuncts = formula.conjuncts();
    let Some(at) = conjuncts.iter().position(|part| part.disjuncts().iter().any(is_denied)) else {
        return vec![formula];
    };
    let (denied, rest): (Vec<_>, Vec<_>) =
        conjuncts.swap_remove(at).disjuncts().into_iter().partition(is_denied);
    let others = Term::all(conjuncts);
    [Term::any(rest)].into_iter().chain(denied).map(|case| others & case).collect()
}

/// Formulas that each have a model if this one has, with ever more instances: where the reads of one
/// array meet, where they meet the reads of those instances too, and where any two reads meet.
pub fn weakenings(formula: Term) -> impl Iterator<Item = Term> {
    let formula = name_counterexamples(formula);
    let weakened = move |attempt| match attempt {
        0 => at_reads(formula, &ground_reads(formula)),
        1 => at_reads(formula, &further_reads(formula)),
        _ => {
            let indices = ground_indices(formula);
            replace_quantifiers(formula, true, &mut |quantified| instances(quantified, &indices))
        }
    };
    (0..3).map(weakened).unique()
}

fn at_reads(formula: Term, reads: &[Read]) -> Term {
    replace_quantifiers(formula, true, &mut |quantified| matched_instances(quantified, reads))
}

fn ground_reads(formula: Term) -> Vec<Read> {
    matching::reads(formula).filter(|&(_, index)| is_ground(index)).sorted().collect()
}

/// The formula's reads that are free of bound symbols, and those of the instances that meet them.
pub fn further_reads(formula: Term) -> Vec<Read> {
    let reads = ground_reads(formula);
    reads.iter().copied().chain(ground_reads(at_reads(formula, &reads))).unique().collect()
}

/// What a quantified formula says where it reads one of these cells.
pub fn matched_instances(formula: Term, reads: &[Read]) -> Term {
    let instance = |values: Vec<Term>| {
        let make = |(_, values): &(Term, Vec<Term>)| {
            values.iter().fold(formula, |body, v| body.instance(v.floor()))
        };
        INSTANCES.with_borrow_mut(|known| *known.entry((formula, values)).or_insert_with_key(make))
    };
    let matches = matching::matches(formula, reads).into_iter();
    let ground = matches.filter(|values| values.iter().all(|&value| is_ground(value)));
    Term::all(ground.take(MOST_INSTANCES).map(instance))
}

pub fn is_quantified(formula: Term) -> bool {
    formula.subterms().any(|term| matches!(term.kind(), Kind::ForAll(..)))
}

/// The indices, free of bound symbols, at which the formula reads arrays.
pub fn ground_indices(formula: Term) -> Vec<Term> {
    indices(formula).filter(|&index| is_ground(index)).collect()
}

/// What a quantified formula says where one of its reads meets one of the indices. Any other
/// formula stays as it is.
pub fn instances(formula: Term, ground: &[Term]) -> Term {
    let Kind::ForAll(bound, body) = *formula.kind() else { return formula };
    let patterns = indices(body).filter_map(|index| index.polynomial().isolate(bound));
    let patterns = patterns.map(|(stride, offset)| (Term::number(stride), Term::from(offset)));
    let values = (patterns.filter(|&(_, offset)| is_ground(offset)).cartesian_product(ground))
        .map(|((stride, offset), &index)| (index - offset).over(stride).floor());
    let values = values.unique().take(MOST_INSTANCES);
    Term::all(values.map(|value| instances(formula.instance(value), ground)))
}

/// Whether it has no bound variable, and so no quantifier either that an instance could bring back.
fn is_ground(term: Term) -> bool {
    !term.subterms().any(Term::is_bound)
}

fn indices(formula: Term) -> impl Iterator<Item = Term> {
    let index = |term: Term| if let Kind::Cell(_, at) = term.kind() { Some(*at) } else { None };
    formula.subterms().filter_map(index).unique()
}

/// Gives each denied quantifier a symbol of its own.
fn name_counterexamples(formula: Term) -> Term {
    replace_quantifiers(formula, false, &mut |mut denied| {
        while let Kind::ForAll(..) = denied.kind() {
            denied = denied.instance(Term::fresh("index", Domain::INTEGER));
        }
        denied
    })
}

/// Replaces the outermost quantifiers that stand under connectives alone, and under an even number
/// of negations if `asserted`, or else an odd one.
fn replace_quantifiers(formula: Term, asserted: bool, image: &mut dyn FnMut(Term) -> Term) -> Term {
    fn walk(
        formula: Term,
        is_wanted: bool,
        image: &mut dyn FnMut(Term) -> Term,
        known: &mut FxHashMap<(Term, bool), Term>,
    ) -> Term {
        if let Some(&result) = known.get(&(formula, is_wanted)) {
            return result;
        }
        let result = match *formula.kind() {
            Kind::ForAll(..) if is_wanted => image(formula),
            Kind::Not(inner) => !walk(inner, !is_wanted, image, known),
            Kind::And(_) | Kind::Or(_) => {
                formula.map_children(&mut |part| walk(part, is_wanted, image, known))
            }
            _ => formula,
        };
        known.insert((formula, is_wanted), result);
        result
    }
    walk(formula, asserted, image, &mut FxHashMap::default())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::smt::decide;

    #[test]
    fn a_filled_range_grows_only_by_the_right_value() {
        let array = Term::symbol("a", Domain { is_array: true, ..Domain::INTEGER });
        let (i, k) = (Term::symbol("i", Domain::INTEGER), Term::bound("k"));
        let filled = |array: Term, end: Term| {
            Term::for_all(k, k.less_than(end).implies(array.cell(k * 2).equals(7)))
        };
        let is_refuted = |value: i64| {
            let breaks = filled(array, i) & !filled(array.store(i * 2, value.into()), i + 1);
            weakenings(breaks).all(|ground| {
                assert!(!is_quantified(ground));
                decide(ground, Duration::from_secs(60)).is_unsatisfiable()
            })
        };
        assert!(is_refuted(7));
        assert!(!is_refuted(8));
    }
}
