//! Predicate abstraction: splits the states at each loop head into pieces by how some tests come
//! out, and finds which pieces can follow which.

use itertools::Itertools;

use crate::analysis::candidates;
use crate::analysis::clauses::atom;
use crate::analysis::houdini::Houdini;
use crate::analysis::predicates::{Predicates, outcomes};
use crate::analysis::prover::Prover;
use crate::certificate::Invariants;
use crate::logic::{Arrival, Location, Model, State, Substitution, Term};
use crate::program::LoopId;
use crate::smt::Answer;
use crate::smt::horn::Horn;

/// Beyond one for each loop. Each has a rank to solve for, and their links grow as the square.
const MOST_PIECES: usize = 48;

pub struct Partition<'a> {
    /// Those at one head exclude each other.
    pub pieces: Vec<Piece>,
    pub links: Vec<Link<'a>>,
}

pub struct Piece {
    pub head: LoopId,
    /// What sets it apart from the others at its head.
    case: Term,
    /// The case, and what else holds whenever a run is in it.
    pub region: Term,
}

pub struct Link<'a> {
    /// `None` for the start.
    pub from: Option<usize>,
    pub to: usize,
    pub arrival: &'a Arrival,
    /// That the step arrives in the target's case.
    pub guard: Term,
}

/// What the pieces are made from.
pub struct Abstraction<'a> {
    pub predicates: &'a Predicates<'a>,
    pub invariants: &'a Invariants,
    /// By the index of the loop.
    pub tests: Vec<Vec<Term>>,
}

impl<'a> Partition<'a> {
    /// The pieces that runs may come to, unless they are too many.
    pub fn explore(abstraction: &Abstraction<'a>, prover: &mut Prover) -> Option<Self> {
        let mut partition = Partition { pieces: Vec::new(), links: Vec::new() };
        partition.follow(None, abstraction, prover)?;
        let mut followed = 0;
        while followed < partition.pieces.len() {
            partition.follow(Some(followed), abstraction, prover)?;
            followed += 1;
        }
        Some(partition)
    }

    /// Adds the links that leave a piece, and their targets.
    fn follow(
        &mut self,
        from: Option<usize>,
        abstraction: &Abstraction<'a>,
        prover: &mut Prover,
    ) -> Option<()> {
        let source = from.map(|index| &self.pieces[index]);
        let location = source.map_or(Location::Start, |piece| Location::Head(piece.head));
        let region = Term::all(source.map(|piece| piece.region));
        for arrival in &abstraction.predicates.stepper.step(location).arrivals {
            let mut after = abstraction.predicates.stepper.substitution(&arrival.state);
            let is_whole = abstraction.tests[arrival.at.index()].is_empty();
            let mut unexplored = region & arrival.guard();
            while !unexplored.is_false() {
                let case = match prover.decide(unexplored) {
                    Answer::Unsatisfiable => break,
                    Answer::Satisfiable(model) => {
                        abstraction.case(arrival.at, &mut after, &model)?
                    }
                    Answer::Unknown if is_whole => Term::truth(true),
                    Answer::Unknown => return None,
                };
                let (to, arrives) = (self.piece(arrival.at, case, abstraction)?, after.apply(case));
                self.links.push(Link { from, to, arrival, guard: arrival.guard() & arrives });
                unexplored = unexplored & !arrives;
            }
        }
        Some(())
    }

    fn piece(&mut self, head: LoopId, case: Term, abstraction: &Abstraction) -> Option<usize> {
        let known = self.pieces.iter().position(|piece| piece.head == head && piece.case == case);
        let index = known.unwrap_or_else(|| {
            let region = case & abstraction.invariants.of(Location::Head(head));
            self.pieces.push(Piece { head, case, region });
            self.pieces.len() - 1
        });
        (index < MOST_PIECES + abstraction.tests.len()).then_some(index)
    }

    /// Adds to each piece the simple facts that hold in it.
    pub fn strengthen(&mut self, abstraction: &Abstraction, prover: &mut Prover) {
        let (predicates, stepper) = (abstraction.predicates, abstraction.predicates.stepper);
        let heads = self.pieces.iter().map(|piece| Location::Head(piece.head)).collect_vec();
        let at = |piece: usize, state: &State| atom(piece, stepper.live(heads[piece]), state);
        let mut horn = Horn::default();
        horn.predicates.extend(heads.iter().map(|&head| stepper.variables(head)));
        for link in &self.links {
            let body = link.from.map(|from| at(from, &stepper.symbolic_state(heads[from])));
            let region = Term::all(link.from.map(|from| self.pieces[from].region));
            // Simple facts seldom rest on products, and each query about those is slow.
            let mut known = (region & link.guard).conjuncts();
            known.retain(|conjunct| !conjunct.is_nonlinear());
            horn.rule(body.as_slice(), Term::all(known), Some(at(link.to, &link.arrival.state)));
        }
        let candidates = self.pieces.iter().map(|&Piece { head, .. }| {
            let signs = candidates::signs(predicates.measures(head), &predicates.all_tests(head));
            std::iter::once(Term::truth(false)).chain(signs).collect_vec()
        });
        let mut houdini = Houdini::new(horn);
        houdini.keep_inductive(&candidates.collect());
        for (piece, facts) in self.pieces.iter_mut().zip(houdini.facts) {
            let known = piece.region.conjuncts().into_iter().chain(facts);
            let (hard, linear): (Vec<_>, Vec<_>) = known.partition(|fact| fact.is_nonlinear());
            piece.region = Term::all(hard) & Term::all(prover.essential(&linear));
        }
    }
}

impl Abstraction<'_> {
    /// The case of the state that the model arrives in. The states from which a run is sure to end
    /// at once form a single case.
    fn case(&self, head: LoopId, after: &mut Substitution, model: &Model) -> Option<Term> {
        let tests = &self.tests[head.index()];
        if tests.is_empty() {
            return Some(Term::truth(true));
        }
        let needs = |arrival: &Arrival| {
            let conjuncts = arrival.condition.conjuncts().into_iter();
            Term::all(conjuncts.filter(|&conjunct| self.predicates.is_about(head, conjunct)))
        };
        let step = self.predicates.stepper.step(Location::Head(head));
        let goes_on = Term::any(step.arrivals.iter().map(needs));
        let mut holds = |formula: &Term| model.satisfies(after.apply(*formula));
        if !holds(&goes_on) {
            return Some(!goes_on);
        }
        let taken = tests.iter().map(|&test| outcomes(test).into_iter().find(&mut holds));
        Some(Term::all(taken.collect::<Option<Vec<Term>>>()?))
    }
}
