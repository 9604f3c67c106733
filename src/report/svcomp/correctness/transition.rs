//! Transition invariants: how the state at a site differs from that at any earlier visit in the run.
//!
//! A proof's rank falls at every step, so it is lower than at any earlier visit. That is a short
//! formula where a loop has one piece with a rank over the variables in scope. Elsewhere the module
//! `descent` looks for such a rank, and failing that there is a case for each pair of pieces.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use petgraph::algo::has_path_connecting;

use super::scope::{Scope, earlier};
use super::site::Site;
use super::{Facts, Proof, descent};
use crate::certificate::check::falls;
use crate::certificate::{Certificate, Piece, PieceId};
use crate::logic::{Arrival, Location, Term};
use crate::program::{LoopId, NodeId};
use crate::report::c::joined;
use crate::report::proof;

/// With more pieces or copies than this at a site, their pairs are too many.
const MOST_PAIRED: usize = 24;

/// Finds a transition invariant for each site. It has none where nothing but `1` can be said.
pub struct Transitions<'a> {
    pub proof: &'a Proof<'a>,
    pub facts: &'a Facts,
}

impl Transitions<'_> {
    /// Those that need no solver.
    pub fn of_the_proof(&self) -> Vec<Option<String>> {
        self.proof.sites.iter().map(|site| self.at(site, &mut |copy| self.plain(copy))).collect()
    }

    pub fn by_search(&self) -> Vec<Option<String>> {
        let Proof { subject, certificate, sites, .. } = self.proof;
        let mut search = descent::Search::new(subject.stepper, certificate, self.facts);
        let mut of_copy =
            |copy: &Scope| self.plain(copy).or_else(|| self.sought(copy, &mut search));
        sites.iter().map(|site| self.at(site, &mut of_copy)).collect()
    }

    /// The earlier visit was to the same copy, or to one that a run can come from.
    fn at(&self, site: &Site, within: &mut dyn FnMut(&Scope) -> Option<String>) -> Option<String> {
        if site.copies.is_empty() {
            return (site.other_visits <= 1).then(|| "0".into());
        }
        let is_followed = site.other_visits == 0
            && site.copies.len() <= MOST_PAIRED
            && site.copies.iter().all(|copy| self.sees_every_visit(copy.head));
        let node = |copy: &Scope| self.proof.subject.program[copy.head].head;
        let case = |(old, new): (&Scope, &Scope)| {
            if old.head == new.head {
                return within(new);
            }
            let [before, now] = [old, new].map(|copy| self.facts[copy.head.index()] & copy.aliases);
            let both = earlier(old.project(before).0) & new.project(now).0;
            new.after(old).write(both).text
        };
        let pairs = iproduct!(&site.copies, &site.copies)
            .filter(|(old, new)| self.leads(node(old), node(new)));
        let cases: Vec<String> = is_followed.then(|| pairs.map(case).collect::<Option<_>>())??;
        joined(cases.into_iter().unique(), "||")
    }

    /// A proof with summaries skips the calls that return, and so cannot compare a visit in one of
    /// them with a later visit.
    fn sees_every_visit(&self, head: LoopId) -> bool {
        let node = self.proof.subject.program[head].head;
        !self.proof.summarised.iter().any(|procedure| {
            self.leads(procedure.entry, node)
                && procedure.calls.iter().any(|call| self.leads(call.after, node))
        })
    }

    fn leads(&self, from: NodeId, to: NodeId) -> bool {
        has_path_connecting(&self.proof.subject.program.graph, from, to, None)
    }

    fn pieces(&self, copy: &Scope) -> Option<Vec<&Piece>> {
        let is_ranked = matches!(self.proof.certificate, Certificate::Termination(_));
        is_ranked.then(|| proof::pieces_at(self.proof.certificate, copy.head).collect())
    }

    /// That the rank of the loop's only piece has fallen.
    fn plain(&self, copy: &Scope) -> Option<String> {
        let fallen = match self.pieces(copy).as_deref() {
            _ if self.facts[copy.head.index()].is_false() => Term::truth(false),
            Some([piece]) => falls(&earlier_rank(piece), &piece.rank),
            _ => return None,
        };
        let scope = copy.after(copy);
        fallen.symbols().into_iter().all(|it| scope.has(it)).then(|| scope.write_exactly(fallen))?
    }

    /// A rank that is found anew is the shorter, but the proof's own is always bounded.
    fn sought(&self, copy: &Scope, search: &mut descent::Search) -> Option<String> {
        let (scope, rank) = (copy.after(copy), search.rank(copy));
        let by_rank = rank.as_ref().and_then(|rank| descent::has_fallen(rank, &scope));
        if by_rank.is_some() && rank.iter().flatten().all(|component| component.is_bounded) {
            return by_rank;
        }
        let by_pieces =
            self.by_pieces(copy).map(|cases| scope.project(cases & search.frame(copy.head)).0);
        let by_pieces = by_pieces.filter(|&relation| search.is_irreflexive(relation, copy));
        by_pieces.and_then(|relation| scope.write(relation).text).or(by_rank)
    }

    /// That the rank has fallen, between some piece and one that a run can come to from there.
    fn by_pieces(&self, copy: &Scope) -> Option<Term> {
        let Certificate::Termination(witness) = self.proof.certificate else { return None };
        let program = self.proof.subject.program;
        let all = || (0..witness.pieces.len()).map(PieceId);
        let own = all().filter(|id| witness.pieces[id.0].head == copy.head).collect_vec();
        let arrivals = &self.proof.subject.stepper.step(Location::Head(copy.head)).arrivals;
        let returns = |way: &&Arrival| self.leads(program[way.at].head, program[copy.head].head);
        let goes_on = Term::any(arrivals.iter().filter(returns).map(|way| way.condition));
        let cases_from = |from: &PieceId| {
            let (old, mut reached, mut pending) =
                (&witness.pieces[from.0], BTreeSet::new(), vec![*from]);
            while let Some(id) = pending.pop() {
                let next = witness.pieces[id.0].next.successors.clone();
                let next = next.unwrap_or_else(|| all().collect());
                pending.extend(next.into_iter().filter(|&next| reached.insert(next)));
            }
            let later =
                own.iter().filter(|id| reached.contains(id)).map(|id| &witness.pieces[id.0]);
            Term::any(later.map(|new| {
                earlier(old.region & goes_on) & new.region & falls(&earlier_rank(old), &new.rank)
            }))
        };
        (own.len() <= MOST_PAIRED).then(|| Term::any(own.iter().map(cases_from)))
    }
}

fn earlier_rank(piece: &Piece) -> Vec<Term> {
    piece.rank.iter().copied().map(earlier).collect()
}
