//! Finds a lexicographic rank for one loop, over the variables in scope there.
//!
//! Take `for (i = n; i > 0; i--) for (j = i; j > 0; j--);` and its inner loop. No step on a cycle
//! through it raises `i`, so `i` is the first component. The only cycle that keeps `i` the same is the
//! inner turn, which lowers `j`. So a later visit has a lower `i`, or the same `i` and a lower `j`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Facts;
use super::scope::{Scope, earlier};
use crate::algebra::Polynomial;
use crate::analysis::prover::Prover;
use crate::certificate::{Certificate, PieceId};
use crate::logic::{Kind, Location, Sort, State, Stepper, Term};
use crate::program::LoopId;
use crate::report::c::joined;
use crate::report::elimination::Elimination;
use crate::report::proof;
use crate::smt::{Budget, Effort};

const QUERY_EFFORT: Effort = Effort::nominal_ms(100);
/// For all the loops of a program.
const TOTAL_EFFORT: Effort = Effort::nominal_ms(1000);
const MOST_COMPONENTS: usize = 6;
const MOST_CANDIDATES: usize = 48;
const MOST_EDGES: usize = 200;

pub struct Search<'a> {
    stepper: &'a Stepper<'a>,
    certificate: &'a Certificate,
    facts: &'a Facts,
    prover: Prover,
    budget: Budget,
}

/// One number of a lexicographic rank.
pub struct Component {
    number: Term,
    /// Whether it falls only while it is not negative, and not merely to its type's end.
    pub is_bounded: bool,
}

/// A loop head, or one of the proof's pieces there.
type Node = (LoopId, Option<PieceId>);

/// A step between loop heads.
#[derive(Clone)]
struct Edge<'a> {
    from: Node,
    to: Node,
    guard: Term,
    state: &'a State,
}

impl<'a> Search<'a> {
    pub fn new(stepper: &'a Stepper<'a>, certificate: &'a Certificate, facts: &'a Facts) -> Self {
        let (prover, budget) = (Prover::default(), Budget::of(TOTAL_EFFORT));
        Search { stepper, certificate, facts, prover, budget }
    }

    /// Telling the pieces apart costs more, but shows for one that an inner loop turns at least once.
    pub fn rank(&mut self, scope: &Scope) -> Option<Vec<Component>> {
        self.rank_on(self.edges(), scope).or_else(|| self.rank_on(self.edges_of_pieces()?, scope))
    }

    fn rank_on(&mut self, edges: Vec<Edge>, scope: &Scope) -> Option<Vec<Component>> {
        let mut edges = between_visits(scope.head, edges);
        edges.retain(|edge| !self.refutes(edge.guard));
        let (mut candidates, mut rank) = (self.candidates(scope, &edges), Vec::new());
        for _ in 0..=MOST_COMPONENTS {
            edges = between_visits(scope.head, edges);
            if edges.is_empty() {
                return Some(rank);
            }
            let component = self.component(&candidates, &edges)?;
            let number = component.number;
            rank.push(component);
            candidates.retain(|&other| other != number);
            edges.retain_mut(|edge| {
                edge.guard = edge.guard & self.after(edge, number).equals(number);
                !self.refutes(edge.guard)
            });
        }
        None
    }

    /// That the variables which no cycle through the loop changes have their [`earlier`] values.
    pub fn frame(&self, head: LoopId) -> Term {
        let (edges, state) =
            (between_visits(head, self.edges()), self.stepper.symbolic_state(Location::Head(head)));
        let kept = state.into_iter().sorted().filter(|(id, own)| {
            !own.is_array() && edges.iter().all(|edge| edge.state.get(id) == Some(own))
        });
        Term::all(kept.map(|(_, own)| own.equals(earlier(own))))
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
                edges.push(Edge {
                    from: (from, None),
                    to: (arrival.at, None),
                    guard,
                    state: &arrival.state,
                });
            }
        }
        edges
    }

    fn edges_of_pieces(&self) -> Option<Vec<Edge<'a>>> {
        let Certificate::Termination(witness) = self.certificate else { return None };
        let (stepper, mut edges) = (self.stepper, Vec::new());
        for (index, piece) in witness.pieces.iter().enumerate() {
            let from = (piece.head, Some(PieceId(index)));
            for arrival in &stepper.step(Location::Head(piece.head)).arrivals {
                let mut after = piece.next.substitution(&arrival.state, stepper);
                for (id, next) in witness.successors(&piece.next, arrival.at) {
                    let guard = piece.region & arrival.guard() & after.apply(next.region);
                    edges.push(Edge {
                        from,
                        to: (arrival.at, Some(id)),
                        guard,
                        state: &arrival.state,
                    });
                }
            }
        }
        (edges.len() <= MOST_EDGES).then_some(edges)
    }

    /// What the steps compare, what the proof's ranks say of the variables, the variables and their sums.
    fn candidates(&self, scope: &Scope, edges: &[Edge]) -> Vec<Term> {
        let heads: BTreeSet<LoopId> = edges.iter().map(|edge| edge.from.0).collect();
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
        let variables = variables.into_iter().filter(|&it| scope.has(it)).collect_vec();
        let sums = variables.iter().array_combinations().flat_map(|[&a, &b]| [a + b, a - b]);
        let cursors = scope.cursors.iter().map(|&(offset, _)| offset);
        let plain = variables.iter().copied().chain(cursors).chain(sums).flat_map(|it| [it, -it]);
        let is_usable = |number: &Term| {
            let symbols = number.symbols();
            number.sort() == Sort::Integer
                && !symbols.is_empty()
                && symbols.iter().all(|&it| scope.has(it))
        };
        let guesses = tests.chain(ranks).filter(is_usable).unique().take(MOST_CANDIDATES);
        guesses.chain(plain.take(MOST_CANDIDATES)).unique().collect()
    }

    /// A number that no edge raises and some edge may lower, if possible a bounded one.
    fn component(&mut self, candidates: &[Term], edges: &[Edge]) -> Option<Component> {
        let mut unbounded = None;
        let live = |edge: &Edge| self.stepper.variables(Location::Head(edge.from.0));
        let live = edges.iter().unique_by(|edge| edge.from.0).map(live).collect_vec();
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
                return Some(Component { number, is_bounded: true });
            }
            unbounded.get_or_insert(Component { number, is_bounded: false });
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

impl Component {
    /// C for that it has fallen since an earlier visit, and for that it is the same.
    fn comparisons(&self, scope: &Scope) -> Option<[String; 2]> {
        let (now, before) = (self.number, earlier(self.number));
        if let Some((offset, name)) = scope.cursors.iter().find(|(offset, _)| now.contains(*offset))
        {
            let falls = if now == *offset { "<" } else { ">" };
            return Some([falls, "=="].map(|sign| format!("{name} {sign} \\at({name}, AnyPrev)")));
        }
        let bound = Term::all(self.is_bounded.then(|| before.at_least(0)));
        let falls = scope.write_exactly(bound & now.less_than(before))?;
        Some([falls, scope.write_exactly(now.equals(before))?])
    }
}

/// C for that the rank is lower than at an earlier visit. The scope has the [`earlier`] values too.
pub fn has_fallen(rank: &[Component], scope: &Scope) -> Option<String> {
    let (mut cases, mut unchanged) = (Vec::new(), Vec::new());
    for component in rank {
        let [falls, stays] = component.comparisons(scope)?;
        cases.extend(joined(unchanged.iter().cloned().chain([falls]), "&&"));
        unchanged.push(stays);
    }
    joined(cases, "||").or(Some("0".into()))
}

/// The edges that lie on a path from the loop head back to it.
fn between_visits(head: LoopId, mut edges: Vec<Edge>) -> Vec<Edge> {
    let reached = |ends: fn(&Edge) -> (Node, Node)| {
        let next = edges.iter().map(ends).into_group_map();
        let mut reached: BTreeSet<Node> = next.keys().copied().filter(|it| it.0 == head).collect();
        let mut pending = reached.iter().copied().collect_vec();
        while let Some(node) = pending.pop() {
            pending.extend(next.get(&node).into_iter().flatten().filter(|&&it| reached.insert(it)));
        }
        reached
    };
    let (after, before) =
        (reached(|edge| (edge.from, edge.to)), reached(|edge| (edge.to, edge.from)));
    edges.retain(|edge| after.contains(&edge.from) && before.contains(&edge.to));
    edges
}

/// The summands that are over the variables in scope.
fn visible_part(number: Term, scope: &Scope) -> Term {
    let is_visible = |atom: &Term| atom.symbols().into_iter().all(|symbol| scope.has(symbol));
    let polynomial = number.polynomial();
    let summands = polynomial.terms().iter().filter(|(it, _)| it.factors().iter().all(is_visible));
    Term::from(summands.cloned().collect::<Polynomial<Term>>())
}
