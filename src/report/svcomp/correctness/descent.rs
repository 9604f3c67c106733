//! Finds a lexicographic rank for one loop, over the variables in scope there.
//!
//! Take `for (i = n; i > 0; i--) for (j = i; j > 0; j--);` and its inner loop. No step on a cycle
//! through it raises `i`, so `i` is the first component. The only cycle that keeps `i` the same is the
//! inner turn, which lowers `j`. So a later visit has a lower `i`, or the same `i` and a lower `j`.

use std::collections::BTreeSet;

use itertools::Itertools;
use petgraph::graphmap::DiGraphMap;

use super::Facts;
use super::scope::{Scope, earlier};
use crate::analysis::effort::{Budget, Effort};
use crate::analysis::prover::Prover;
use crate::certificate::Certificate;
use crate::logic::{Kind, Location, Sort, State, Stepper, Term};
use crate::program::LoopId;
use crate::report::elimination::Elimination;
use crate::report::proof;

const QUERY_EFFORT: Effort = Effort::nominal_ms(100);
/// For all the loops of a program.
const TOTAL_EFFORT: Effort = Effort::nominal_ms(1000);
const MOST_COMPONENTS: usize = 6;
const MOST_CANDIDATES: usize = 48;

pub struct Search<'a> {
    stepper: &'a Stepper<'a>,
    certificate: &'a Certificate,
    facts: &'a Facts,
    prover: Prover,
    budget: Budget,
}

pub struct Descent {
    /// Between the [`earlier`] and the present values. No state is related to itself.
    pub relation: Term,
    /// Whether each component falls only while it is not negative, and not merely to its type's end.
    pub is_bounded: bool,
}

/// A step between loop heads.
#[derive(Clone)]
struct Edge<'a> {
    from: LoopId,
    to: LoopId,
    guard: Term,
    state: &'a State,
}

impl<'a> Search<'a> {
    pub fn new(stepper: &'a Stepper<'a>, certificate: &'a Certificate, facts: &'a Facts) -> Self {
        let (prover, budget) = (Prover::default(), Budget::of(TOTAL_EFFORT));
        Search { stepper, certificate, facts, prover, budget }
    }

    pub fn descent(&mut self, scope: &Scope) -> Option<Descent> {
        let mut edges = on_cycles_through(scope.head, self.edges());
        edges.retain(|edge| !self.refutes(edge.guard));
        let mut candidates = self.candidates(scope, &edges);
        let (mut cases, mut unchanged, mut is_bounded) = (Vec::new(), Term::truth(true), true);
        for _ in 0..=MOST_COMPONENTS {
            edges = on_cycles_through(scope.head, edges);
            if edges.is_empty() {
                return Some(Descent { relation: Term::any(cases), is_bounded });
            }
            let (number, has_bound) = self.component(&candidates, &edges)?;
            candidates.retain(|&other| other != number);
            let bound = if has_bound { earlier(number).at_least(0) } else { Term::truth(true) };
            cases.push(unchanged & bound & number.less_than(earlier(number)));
            unchanged = unchanged & number.equals(earlier(number));
            is_bounded &= has_bound;
            edges.retain_mut(|edge| {
                edge.guard = edge.guard & self.after(edge, number).equals(number);
                !self.refutes(edge.guard)
            });
        }
        None
    }

    /// Whether no state at the loop is related to itself.
    pub fn is_irreflexive(&mut self, relation: Term, scope: &Scope) -> bool {
        let variables = self.stepper.variables(Location::Head(scope.head));
        self.refutes(relation.substitute(variables.into_iter().map(|now| (earlier(now), now))))
    }

    fn edges(&self) -> Vec<Edge<'a>> {
        let (stepper, mut edges) = (self.stepper, Vec::new());
        for from in stepper.program.loop_ids() {
            for arrival in &stepper.step(Location::Head(from)).arrivals {
                let guard = self.facts[from.index()] & arrival.guard();
                edges.push(Edge { from, to: arrival.at, guard, state: &arrival.state });
            }
        }
        edges
    }

    /// What the steps compare, what the proof's ranks say of the variables, and the variables.
    fn candidates(&self, scope: &Scope, edges: &[Edge]) -> Vec<Term> {
        let heads: BTreeSet<LoopId> = edges.iter().map(|edge| edge.from).collect();
        let steps =
            heads.iter().flat_map(|&head| &self.stepper.step(Location::Head(head)).arrivals);
        let tests = steps.flat_map(|arrival| arrival.condition.subterms()).flat_map(|test| {
            match *test.kind() {
                Kind::NonNegative(number) => vec![number, -number],
                Kind::Zero(number) => {
                    vec![number, -number, number.at_least(0).choose(number, -number)]
                }
                _ => Vec::new(),
            }
        });
        let pieces = heads.iter().flat_map(|&head| proof::pieces_at(self.certificate, head));
        let ranks = pieces.flat_map(|piece| {
            let elimination = Elimination::of(piece.region, &|it| !scope.has(it), &|_| true);
            piece
                .rank
                .iter()
                .map(move |&component| visible_part(elimination.apply(component), scope))
        });
        let variables = self.stepper.variables(Location::Head(scope.head));
        let variables = variables.into_iter().filter(|&it| scope.has(it)).flat_map(|it| [it, -it]);
        let is_usable = |number: &Term| {
            let symbols = number.symbols();
            number.sort() == Sort::Integer
                && !symbols.is_empty()
                && symbols.iter().all(|&it| scope.has(it))
        };
        let guesses = tests.chain(ranks).filter(is_usable).unique().take(MOST_CANDIDATES);
        guesses.chain(variables.take(MOST_CANDIDATES)).unique().collect()
    }

    /// A number that no edge raises and some edge may lower, and whether it stays above zero meanwhile.
    fn component(&mut self, candidates: &[Term], edges: &[Edge]) -> Option<(Term, bool)> {
        let mut unbounded = None;
        let live = |edge: &Edge| self.stepper.variables(Location::Head(edge.from));
        let live = edges.iter().unique_by(|edge| edge.from).map(live).collect_vec();
        for &number in candidates {
            if !live.iter().all(|live| number.symbols().iter().all(|it| live.contains(it))) {
                continue;
            }
            let somewhere = |change: fn(Term, Term) -> Term| {
                Term::any(
                    edges.iter().map(|edge| edge.guard & change(self.after(edge, number), number)),
                )
            };
            let (rises, falls) = (somewhere(Term::greater_than), somewhere(Term::less_than));
            if falls.is_false() || !self.refutes(rises) || self.refutes(falls) {
                continue;
            }
            if self.refutes(falls & number.less_than(0)) {
                return Some((number, true));
            }
            unbounded.get_or_insert((number, false));
        }
        unbounded
    }

    fn after(&self, edge: &Edge, number: Term) -> Term {
        self.stepper.substitution(edge.state).apply(number)
    }

    fn refutes(&mut self, formula: Term) -> bool {
        self.budget.left().is_some()
            && self.prover.decide_within(formula, QUERY_EFFORT).is_unsatisfiable()
    }
}

/// The edges of the head's strongly connected component.
fn on_cycles_through(head: LoopId, mut edges: Vec<Edge>) -> Vec<Edge> {
    let graph: DiGraphMap<LoopId, ()> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let components = petgraph::algo::tarjan_scc(&graph);
    let own = components.into_iter().find(|heads| heads.contains(&head)).unwrap_or_default();
    edges.retain(|edge| own.contains(&edge.from) && own.contains(&edge.to));
    edges
}

/// The summands that are over the variables in scope.
fn visible_part(number: Term, scope: &Scope) -> Term {
    let is_visible = |atom: &Term| atom.symbols().into_iter().all(|symbol| scope.has(symbol));
    let polynomial = number.polynomial();
    let summands = polynomial.terms().iter().filter(|(it, _)| it.factors().iter().all(is_visible));
    Term::from(summands.cloned().collect::<crate::algebra::Polynomial<Term>>())
}
