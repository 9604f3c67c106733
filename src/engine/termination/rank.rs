//! Finds lexicographic ranks for a graph of pieces, by Farkas' lemma.
//!
//! In each strongly connected part it looks for a linear function that never rises and that rules
//! out some edge: there it falls and is not negative. The function becomes a component of the
//! ranks, and the search goes on with what is left of the edges. Where one function does not do,
//! it looks for several phases, each of which falls once the one before it is negative (the nested
//! template of Leike and Heizmann).
//!
//! `while (x > 0) { x += y; y--; }` has the phases `y + 1` and `x`.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::edge::Edge;
use crate::algebra::{self, Integer, Polynomial, Rational};
use crate::analysis::prover::Prover;
use crate::logic::{Domain, Model, Term};
use crate::smt::{Effort, Encoding, Solver};
use crate::system::{Constraint, Template, farkas};

/// A system that is harder than this has too many edges for the later attempts to wait for.
const EFFORT: Effort = Effort::nominal_ms(1000);

/// Something for each piece of a strongly connected part.
type ByPiece<T> = BTreeMap<usize, T>;
/// One place in the ranks of those pieces.
pub type Component = ByPiece<Polynomial<Term>>;

/// A rank for each piece, over that piece's measures, which falls along every edge.
pub fn ranks(
    measures: &[&[Term]],
    edges: Vec<Edge>,
    most_phases: usize,
    prover: &mut Prover,
) -> Option<Vec<Vec<Term>>> {
    let mut ranking =
        Ranking { measures, most_phases, ranks: vec![Vec::new(); measures.len()], prover };
    ranking.rank(&(0..measures.len()).collect_vec(), edges)?;
    Some(ranking.ranks)
}

struct Ranking<'a> {
    measures: &'a [&'a [Term]],
    most_phases: usize,
    ranks: Vec<Vec<Term>>,
    prover: &'a mut Prover,
}

impl Ranking<'_> {
    /// Extends the pieces' ranks, none of whose components so far rises along the edges.
    fn rank(&mut self, pieces: &[usize], edges: Vec<Edge>) -> Option<()> {
        let mut graph: DiGraphMap<usize, ()> = edges.iter().map(|e| (e.from, e.to)).collect();
        graph.extend(pieces.iter().map(|&piece| (piece, piece)));
        let parts = tarjan_scc(&graph);
        let is_inside =
            |edge: &Edge, part: &[usize]| part.contains(&edge.from) && part.contains(&edge.to);
        let has_order = edges.iter().any(|edge| !parts.iter().any(|part| is_inside(edge, part)));
        // Each part comes after those that it leads to.
        for (position, part) in parts.iter().enumerate() {
            if has_order {
                part.iter().for_each(|&piece| self.ranks[piece].push(Term::number(position)));
            }
            let inner = edges.iter().filter(|edge| is_inside(edge, part)).cloned().collect_vec();
            if !inner.is_empty() {
                self.rank_connected(part, inner)?;
            }
        }
        Some(())
    }

    fn rank_connected(&mut self, pieces: &[usize], edges: Vec<Edge>) -> Option<()> {
        let (phases, mut left) =
            (1..=self.most_phases).find_map(|count| self.find_phases(pieces, &edges, count))?;
        for phase in phases {
            left = left.into_iter().filter_map(|edge| edge.beyond(&phase, self.prover)).collect();
            for (piece, function) in phase {
                self.ranks[piece].push(function.into());
            }
        }
        self.rank(pieces, left)
    }

    /// Functions that rule out at least one edge, and the edges that they may not.
    fn find_phases(
        &self,
        pieces: &[usize],
        edges: &[Edge],
        count: usize,
    ) -> Option<(Vec<Component>, Vec<Edge>)> {
        let unknown = |&piece: &usize| (piece, Template::unknown("rank", self.measures[piece], 1));
        let phases = (0..count).map(|_| pieces.iter().map(unknown).collect()).collect_vec();
        let mut solver = Solver::new(Encoding::Integers);
        let ruled_out =
            edges.iter().map(|edge| constrain(&mut solver, edge, &phases)).collect_vec();
        let mut model = solver.check(&[Term::any(ruled_out.clone())], EFFORT).model()?;
        // One component for all the edges makes a shorter rank.
        if !ruled_out.iter().all(|&flag| model.satisfies(flag)) {
            model = solver.check(&ruled_out, EFFORT / 10).model().unwrap_or(model);
        }
        let left = edges.iter().zip(ruled_out).filter(|&(_, flag)| !model.satisfies(flag));
        let left = left.map(|(edge, _)| edge.clone()).collect();
        Some((phases.iter().map(|phase| whole_multiple(phase, &model)).collect(), left))
    }
}

/// Asserts that the phases keep their order along the edge, and gives a flag that is set only if
/// they rule it out.
fn constrain(solver: &mut Solver, edge: &Edge, phases: &[ByPiece<Template>]) -> Term {
    let premises: Vec<Constraint<Template>> = edge.premises.iter().map(Into::into).collect();
    let [advances, is_ruled_out] =
        ["advances", "out"].map(|name| Term::fresh(name, Domain::BOOLEAN));
    let least_fall = Term::fresh("fall", Domain::REAL);
    solver.assert(least_fall.at_least(0) & advances.implies(least_fall.at_least(1)));
    let mut earlier: Option<&Template> = None;
    for phase in phases {
        let before = &phase[&edge.from];
        let slack =
            &(before - &phase[&edge.to].after(&edge.update)) - &Template::scalar(least_fall);
        let alone = farkas::entails(&premises, &slack);
        let helped =
            earlier.map(|earlier| advances & farkas::entails(&premises, &(&slack + earlier)));
        solver.assert(helped.map_or(alone, |helped| helped | alone));
        earlier = Some(before);
    }
    let is_bounded = Term::all(earlier.map(|last| farkas::entails(&premises, last)));
    solver.assert(is_ruled_out.implies(advances & is_bounded));
    is_ruled_out
}

/// The solved functions, scaled up alike to whole coefficients.
fn whole_multiple(phase: &ByPiece<Template>, model: &Model) -> Component {
    let solved =
        phase.iter().map(|(&piece, template)| (piece, template.solved(model))).collect_vec();
    let denominators = solved.iter().map(|(_, function)| function.denominator());
    let factor = Rational::from(denominators.fold(Integer::ONE, |all, d| algebra::lcm(&all, &d)));
    solved.into_iter().map(|(piece, function)| (piece, function.scale(&factor))).collect()
}
