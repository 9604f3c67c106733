//! From the states at the loop heads to a certificate.
//!
//! Where a variable tells the value of a ghost, it stands in for the ghost. So `i == turns` and
//! `turns <= n` become `i <= n`, and most proofs are left with few ghosts or none.

use itertools::Itertools;

use super::execution::{Execution, Path, has_no_float};
use super::ghosts::Ghost;
use super::simplifier::branches;
use crate::analysis::clauses::Facts;
use crate::analysis::houdini::{Houdini, Solvers, goal};
use crate::analysis::valuation::root;
use crate::certificate::{Certificate, Fold, Move, Piece, Question, Witness};
use crate::logic::{Arrival, Location, State, Substitution, Term};
use crate::program::LoopId;
use crate::smt::Effort;
use crate::smt::horn::{Atom, Horn, Predicate};

pub struct Proof<'a> {
    execution: Execution<'a>,
    /// The ghosts that the states mention.
    ghosts: Vec<Term>,
    /// By the index of the loop: ghosts, each with a term over variables that is equal to it there.
    stand_ins: Vec<Vec<(Term, Term)>>,
    candidates: Facts,
    horn: Horn,
}

impl<'a> Proof<'a> {
    pub fn new(execution: Execution<'a>, question: Question) -> Self {
        let terms =
            execution.heads.values().flat_map(|path| path.values.values().chain(&path.facts));
        let symbols = terms.flat_map(|term| term.symbols()).sorted().dedup().collect_vec();
        let ghosts = execution.ghosts.closure(&symbols);
        let (stand_ins, candidates, horn) = Default::default();
        let mut proof = Proof { execution, ghosts, stand_ins, candidates, horn };
        for head in proof.execution.stepper.program.loop_ids() {
            let (stand_ins, candidates) = match proof.execution.heads.remove(&head) {
                Some(path) => proof.describe(&path),
                None => (Vec::new(), vec![Term::truth(false)]),
            };
            for candidate in &candidates {
                tracing::debug!("{}: {candidate}", proof.execution.stepper.program[head].name);
            }
            proof.stand_ins.push(stand_ins);
            proof.candidates.push(candidates);
        }
        proof.horn = proof.clauses(question);
        proof
    }

    /// The stand-ins at a loop head, and the facts that make up its states.
    fn describe(&mut self, path: &Path) -> (Vec<(Term, Term)>, Vec<Term>) {
        let Execution { stepper, ghosts, simplifier, shapes, .. } = &mut self.execution;
        let (mut stand_ins, mut facts) = (Vec::<(Term, Term)>::new(), path.facts.clone());
        for (&id, &value) in path.values.iter().sorted_by_key(|(_, value)| !value.is_symbol()) {
            let variable = stepper.variable(id);
            let is_free = |symbol: &Term| stand_ins.iter().all(|(ghost, _)| ghost != symbol);
            if variable.is_array() {
                if value.is_symbol() && value.domain() == variable.domain() && is_free(&value) {
                    stand_ins.push((value, variable));
                } else {
                    let shape = shapes.get(&id).cloned().unwrap_or_default();
                    facts.extend(shape.equate(variable, value, &path.facts, simplifier));
                }
                continue;
            }
            let solve = |ghost: Term| {
                let (term, factor) = root((value - variable).substitute(stand_ins.clone()), ghost)?;
                let is_simple = value == ghost || matches!(ghosts.meaning(ghost)?, Ghost::Turns(_));
                (is_simple && (&factor * &factor).is_one() && !term.contains(ghost))
                    .then_some((ghost, term))
            };
            if let Some((ghost, term)) =
                value.symbols().into_iter().rev().filter(is_free).find_map(solve)
            {
                stand_ins.iter_mut().for_each(|(_, old)| *old = old.substitute([(ghost, term)]));
                stand_ins.push((ghost, term));
                facts.push(term.is_in(ghost.domain()));
            } else {
                let cases = branches(value).into_iter();
                facts.extend(cases.map(|(case, value)| case.implies(variable.equals(value))));
            }
        }
        facts.extend(self.ghosts.iter().flat_map(|&ghost| ghosts.definition(ghost)));
        let mut plain = Substitution::from_iter(stand_ins.clone());
        let facts = facts.into_iter().flat_map(|fact| plain.apply(fact).conjuncts());
        (stand_ins, facts.filter(|&fact| has_no_float(fact)).unique().collect())
    }

    fn updates(&self, from: Location, arrival: &Arrival) -> Move {
        let stand_ins = match from {
            Location::Start => Vec::new(),
            Location::Head(head) => self.stand_ins[head.index()].clone(),
        };
        let mut before = Substitution::from_iter(stand_ins);
        let mut step = self.execution.ghosts.updates(&self.ghosts, (from, arrival), &mut before);
        step.counters.retain(|_, value| has_no_float(*value));
        step
    }

    fn clauses(&self, question: Question) -> Horn {
        let (stepper, mut horn) = (self.execution.stepper, Horn::default());
        for head in stepper.program.loop_ids() {
            horn.predicate([stepper.variables(Location::Head(head)), self.ghosts.clone()].concat());
        }
        let parameters = horn.predicates.clone();
        let atom = |head: LoopId, state: &State, step: &Move| {
            let mut after = step.substitution(state, stepper);
            let arguments = parameters[head.index()].iter().map(|&p| after.apply(p)).collect();
            Atom { predicate: Predicate(head.index()), arguments }
        };
        for from in stepper.locations() {
            let body = match from {
                Location::Start => Vec::new(),
                Location::Head(head) => vec![atom(head, &State::default(), &Move::default())],
            };
            let step = stepper.step(from);
            for arrival in &step.arrivals {
                let updates = self.updates(from, arrival);
                let defined = updates.definitions().conjuncts().into_iter();
                let defined =
                    Term::all(defined.map(|fact| goal(fact, &mut Substitution::default())));
                let head = atom(arrival.at, &arrival.state, &updates);
                horn.rule(&body, arrival.guard() & defined, Some(head));
            }
            horn.rule(&body, step.ends(|end| question.forbids(end)), None);
        }
        horn
    }

    /// Takes in guesses from elsewhere, of which many may be wrong.
    pub fn consider(&mut self, guesses: &Facts) {
        for (known, new) in self.candidates.iter_mut().zip(guesses) {
            *known = known.iter().chain(new).copied().unique().collect();
        }
    }

    /// Proposes the candidates that exclude the errors, and says whether there are such.
    pub fn find(&self, effort: Effort, propose: impl Fn(&Certificate)) -> bool {
        let mut houdini = Houdini::new(self.horn.clone());
        (houdini.solvers, houdini.effort) = (Solvers::for_arrays(), effort);
        // Closed forms mostly hold, so at first only those that the goals need are put to the test.
        let none = std::mem::replace(&mut houdini.facts, self.candidates.clone());
        match houdini.proof() {
            None => {
                tracing::info!("the candidates do not exclude the errors");
                return false;
            }
            Some(needed) if needed != self.candidates => propose(&self.certificate(&needed)),
            Some(_) => {}
        }
        houdini.facts = none;
        houdini.keep_inductive(&self.candidates);
        for (all, kept) in self.candidates.iter().zip(&houdini.facts) {
            let dropped = all.iter().filter(|fact| !kept.contains(fact));
            dropped.for_each(|fact| tracing::debug!("not shown: {fact}"));
        }
        if let Some(needed) = houdini.proof() {
            propose(&self.certificate(&needed));
        }
        true
    }

    fn certificate(&self, facts: &Facts) -> Certificate {
        let stepper = self.execution.stepper;
        let regions = facts.iter().map(|facts| Term::all(facts.iter().copied())).collect_vec();
        let next = |from: Location| {
            let mut next = Move::default();
            for arrival in &stepper.step(from).arrivals {
                let Move { counters, folds, .. } = self.updates(from, arrival);
                let is_needed = |ghost: Term| regions[arrival.at.index()].contains(ghost);
                for (ghost, value) in counters.into_iter().filter(|(ghost, _)| is_needed(*ghost)) {
                    let known = next.counters.entry(ghost).or_insert(ghost);
                    *known = arrival.condition.choose(value, *known);
                }
                for (ghost, fold) in folds.into_iter().filter(|(ghost, _)| is_needed(*ghost)) {
                    let (here, first, rest) = (arrival.condition, fold.first, fold.next);
                    let fold = match next.folds.get(&ghost) {
                        Some(other) => {
                            let first = here.choose(first, other.first);
                            Fold::new(
                                ghost,
                                here | other.when,
                                first,
                                here.choose(rest, other.next),
                            )
                        }
                        None => Fold::new(ghost, here, first, rest),
                    };
                    next.folds.insert(ghost, fold);
                }
            }
            next
        };
        let piece = |(head, &region): (LoopId, &Term)| Piece {
            head,
            region,
            rank: Vec::new(),
            next: next(Location::Head(head)),
        };
        let pieces = stepper.program.loop_ids().zip(&regions).map(piece).collect_vec();
        let start = next(Location::Start);
        let moves = pieces.iter().map(|piece| &piece.next).chain([&start]);
        let values = moves.flat_map(|next| {
            let folds = next.folds.values().flat_map(|fold| [fold.first, fold.next]);
            next.counters.values().copied().chain(folds)
        });
        let terms = values.chain(regions.iter().copied()).collect_vec();
        let ghosts = self.ghosts.iter().copied().filter(|&g| terms.iter().any(|t| t.contains(g)));
        Certificate::Enclosure(Witness {
            ghosts: ghosts.collect(),
            start,
            pieces,
            ..Witness::default()
        })
    }
}
