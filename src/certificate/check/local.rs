//! Shrinks a large query by refuting most of its cases in small ones.
//!
//! A step of a program with thousands of variables gives `facts && (case || case || ...)`, with a
//! case for each way to break the invariant, and takes a solver quadratic time. But a case mostly
//! fails for a reason close at hand. So a few cases at a time are weakened: their far subterms become
//! fresh symbols, and only the facts about the remaining symbols are kept. Every model of the query
//! in which one of the cases holds gives a model of the weakened formula, so if that has none, the
//! cases can go.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Kind, Substitution, Term};
use crate::smt::{self, Effort};

/// A solver takes a query with fewer cases as it is.
const MANY_CASES: usize = 128;
/// Neighbouring cases share their path conditions, and a solver costs a little to start.
const CASES_AT_A_TIME: usize = 16;
/// A term that can be written with at most this many subterms is small, and is kept whole.
const SMALL: usize = 200;
/// The large subterms of a case are kept only among this many subterms, from the top down.
const NEAREST: usize = 80;
const FACTS_FOR_A_SYMBOL: usize = 16;
/// A weakened formula that takes longer than this is no longer a shortcut.
const PATIENCE: Effort = Effort::nominal_ms(500);
/// The rest of the cases is left alone once so many more attempts have failed than succeeded.
const MOST_FAILURES: isize = 4;

/// A formula with the same models.
pub(super) fn shrink(formula: Term) -> Term {
    let mut facts = formula.conjuncts();
    let widths = facts.iter().map(|fact| fact.disjuncts().len()).enumerate();
    let Some((widest, MANY_CASES..)) = widths.max_by_key(|&(_, width)| width) else {
        return formula;
    };
    let mut cases = facts.swap_remove(widest).disjuncts();
    cases.sort();
    let (mut weakener, mut failures) = (Weakener::new(&facts), 0);
    let open = cases.chunks(CASES_AT_A_TIME).filter(|cases| {
        let is_refuted = failures < MOST_FAILURES
            && smt::decide(weakener.weaken(cases), PATIENCE).is_unsatisfiable();
        failures += if is_refuted { -1 } else { 1 };
        !is_refuted
    });
    Term::any(open.flatten().copied().collect::<Vec<_>>()) & Term::all(facts)
}

#[derive(Default)]
struct Weakener {
    sizes: FxHashMap<Term, usize>,
    /// The small facts in which each symbol occurs.
    facts: FxHashMap<Term, Vec<Term>>,
}

impl Weakener {
    fn new(facts: &[Term]) -> Weakener {
        let mut weakener = Weakener::default();
        for &fact in facts {
            if weakener.size(fact) <= SMALL {
                for symbol in fact.symbols() {
                    weakener.facts.entry(symbol).or_default().push(fact);
                }
            }
        }
        weakener
    }

    /// A small formula that is satisfiable if the facts and one of the cases are.
    fn weaken(&mut self, cases: &[Term]) -> Term {
        let kept: FxHashSet<Term> = cases.iter().flat_map(|&case| self.top_of(case)).collect();
        let below = kept.iter().flat_map(|term| term.children()).chain(cases.iter().copied());
        let mut far: Vec<Term> =
            below.filter(|term| !kept.contains(term) && self.size(*term) > SMALL).collect();
        far.sort();
        let symbol = |term: Term| (term, Term::fresh("far", term.domain().clone()));
        let near =
            Substitution::from_iter(far.into_iter().map(symbol)).apply(Term::any(cases.to_vec()));
        let facts = near.symbols().into_iter().flat_map(|symbol| self.facts.get(&symbol));
        near & Term::all(facts.flat_map(|facts| facts.iter().take(FACTS_FOR_A_SYMBOL)).copied())
    }

    /// The first large subterms in breadth-first order. None is a binder, since no one symbol can
    /// stand for a part of its body.
    fn top_of(&mut self, case: Term) -> Vec<Term> {
        let (mut top, mut pending) = (Vec::new(), VecDeque::from([case]));
        for _ in 0..NEAREST {
            let Some(term) = pending.pop_front() else { break };
            let is_binder = matches!(term.kind(), Kind::ForAll(..) | Kind::Table(_));
            if self.size(term) > SMALL && !is_binder && !top.contains(&term) {
                top.push(term);
                pending.extend(term.children());
            }
        }
        top
    }

    /// The size of the term as a tree.
    fn size(&mut self, term: Term) -> usize {
        if let Some(&known) = self.sizes.get(&term) {
            return known;
        }
        let size = term
            .children()
            .into_iter()
            .map(|child| self.size(child))
            .fold(1, usize::saturating_add);
        self.sizes.insert(term, size);
        size
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::algebra::Interval;
    use crate::logic::{Domain, Model};

    fn digits(count: usize) -> Vec<Term> {
        let digit =
            |index| Term::symbol(&format!("x{index}"), Domain::integers(Interval::between(0, 9)));
        (0..count).map(digit).collect()
    }

    #[test]
    fn only_the_cases_near_a_true_one_are_left() {
        let (x, mut path) = (digits(MANY_CASES + 1), Term::truth(true));
        let facts = Term::all(x.iter().zip(&x[1..]).map(|(&a, &b)| (a + b).at_most(5)));
        let cases = x.iter().enumerate().map(|(index, &digit)| {
            path = path & !digit.equals(4);
            path & digit.at_least(if index == 100 { 5 } else { 6 })
        });
        let cases = cases.collect_vec();
        let left = shrink(facts & Term::any(cases.clone()));
        assert_eq!(cases.iter().filter(|case| left.contains(**case)).count(), CASES_AT_A_TIME);
        assert!(Model::from_iter([(x[100], Term::number(5))]).satisfies(left));
    }

    #[test]
    fn weakening_keeps_random_formulas_satisfiable() {
        let (mut random, x) = (fastrand::Rng::with_seed(1), digits(6));
        for _ in 0..20 {
            let model: Model =
                x.iter().map(|&digit| (digit, Term::number(random.u8(..10)))).collect();
            let (mut numbers, mut formulas) = (x.clone(), vec![x[0].at_most(x[1])]);
            for _ in 0..40 {
                let mut recent =
                    |all: &[Term]| all[all.len() - 1 - random.usize(..all.len().min(4))];
                let (a, b, c) = (recent(&numbers), recent(&numbers), recent(&formulas));
                numbers.push(c.choose(a + 1, b - x[numbers.len() % x.len()]));
                formulas.push(c.choose(a.at_most(b), recent(&formulas)));
            }
            let truths =
                formulas.iter().map(|&f| if model.satisfies(f) { f } else { !f }).collect_vec();
            let (&case, facts) = truths.split_last().unwrap();
            let weakened = Weakener::new(facts).weaken(&[case]);
            assert!(!smt::decide(weakened, PATIENCE).is_unsatisfiable());
        }
    }
}
