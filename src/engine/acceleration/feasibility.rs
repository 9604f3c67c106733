//! Finds models of path conditions. It remembers its answers, since the search often starts afresh.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::prover::Prover;
use crate::logic::{Kind, Model, Term};
use crate::smt::{self, Answer, Effort, Encoding, Relaxation, Simplified};

/// For one query. A trace has few unknowns, so one that needs more is hopeless.
const EFFORT: Effort = Effort::nominal_ms(600);
/// A linear query counts as one more small one for each so many subterms.
const SIZE_OF_SMALL_QUERY: usize = 60;
/// A query for the full solver starts a new Z3, which costs about so many small ones.
const COST_OF_HARD_QUERY: usize = 25;
/// An undecided query uses up the budget of a whole cycle, as the next is likely to be so too.
const COST_OF_UNDECIDED_QUERY: usize = 200;

#[derive(Default)]
pub struct Feasibility {
    prover: Prover,
    models: FxHashMap<Term, Option<Rc<Model>>>,
    simplified: FxHashMap<Term, Rc<Simplified>>,
    /// What it has spent, in small linear queries.
    pub queries: usize,
    /// Whether a formula for which it gave no model may have one.
    pub has_doubts: bool,
}

impl Feasibility {
    /// A model of the formula: the hint, if that is one.
    pub fn model(&mut self, formula: Term, hint: &Rc<Model>) -> Option<Rc<Model>> {
        if formula.is_false() {
            return None;
        }
        if hint.satisfies(formula) {
            return Some(hint.clone());
        }
        if let Some(known) = self.models.get(&formula) {
            return known.clone();
        }
        self.queries += 1;
        let answer = self.decide(formula);
        if matches!(answer, Answer::Unknown) {
            self.has_doubts = true;
            self.queries += COST_OF_UNDECIDED_QUERY;
        }
        let model = answer.model().map(Rc::new);
        self.models.insert(formula, model.clone());
        model
    }

    pub fn simplify(&mut self, formula: Term) -> Rc<Simplified> {
        self.simplified.entry(formula).or_insert_with(|| Rc::new(Simplified::of(formula))).clone()
    }

    fn decide(&mut self, formula: Term) -> Answer {
        if formula.is_nonlinear() {
            let relaxed = Simplified::of(Relaxation::default().apply(formula)).formula;
            if self.decide_linear(relaxed).is_unsatisfiable() {
                return Answer::Unsatisfiable;
            }
        }
        match smt::bisect(formula, &mut |linear| self.decide_linear(linear)) {
            Answer::Unknown => {
                self.queries += COST_OF_HARD_QUERY;
                smt::decide(formula, EFFORT)
            }
            decided => decided,
        }
    }

    fn decide_linear(&mut self, formula: Term) -> Answer {
        self.queries += 1 + formula.subterms().count() / SIZE_OF_SMALL_QUERY;
        let needs_bits = |term: Term| match term.kind() {
            Kind::Bitwise(_, _, mask) => mask.as_constant().is_none(),
            kind => matches!(kind, Kind::Float(..)),
        };
        if formula.subterms().any(needs_bits) {
            return Answer::Unknown;
        }
        self.prover.check(Encoding::Integers, &formula.conjuncts(), EFFORT / 2)
    }
}
