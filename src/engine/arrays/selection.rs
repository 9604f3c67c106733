//! Facts about numbers whose closed form says too little, or that have none.
//!
//! After `if (a[i] > m) m = a[i];` the number `m` is at least each cell so far. And either it has not
//! changed, or it is the cell of the turn that changed it last.

use itertools::Itertools;

use super::execution::has_no_float;
use super::ghosts::Ghost;
use super::quantifiers::{in_past_turns, is_between, is_plain, parameter};
use super::recurrence::increment;
use super::simplifier::{branches, with};
use super::turn::Turn;
use crate::analysis::predicates::{cells, compared};
use crate::logic::{BitOperator, Kind, Term};
use crate::program::VariableId;

impl Turn<'_, '_> {
    fn next(&mut self, copy: Term, id: VariableId) -> Term {
        self.resolve(Term::truth(true), self.after.values[&id], Some(copy))
    }

    /// How fast the variable can grow and shrink. `value` is what it is at the loop head.
    pub fn bounds(&mut self, copy: Term, id: VariableId, value: Term) -> Vec<Term> {
        let (next, mut wrap) = (self.next(copy, id), None);
        let change =
            increment(next, copy, &mut wrap).filter(|_| wrap.is_none()).unwrap_or(next - copy);
        let is_fold = cells(value).iter().any(|(_, index)| index.contains(self.turns));
        if value != copy && (!is_fold || change.contains(copy)) {
            return Vec::new();
        }
        // A bound on all cells, such as their maximum, may be a variable.
        let about_all = self.entry.facts.iter().filter(|fact| is_fold && !is_plain(fact));
        let variables = about_all.flat_map(|fact| fact.symbols()).filter(|s| !s.is_array());
        let (variables, mut found) = (variables.unique().collect_vec(), Vec::new());
        for sign in [1, -1] {
            let (change, growth) = (change * sign, (value - self.entry.values[&id]) * sign);
            let constant = self.least_limit(change, |limit| change.at_most(limit));
            let (facts, simplifier) = (&self.after.facts, &mut self.execution.simplifier);
            let limits = variables.iter().map(|&variable| variable * sign);
            let limits = limits.filter(|&limit| simplifier.implies(facts, change.at_most(limit)));
            found.extend(limits.chain(constant).map(|limit| growth.at_most(limit * self.turns)));
            // A sum of parts that all have one sign has grown by at least each of them.
            if is_fold && constant.is_some_and(|limit| limit.at_most(0).is_true()) {
                found.push(
                    in_past_turns(copy.at_most(change), self.turns).substitute([(copy, growth)]),
                );
            }
        }
        found
    }

    /// The least constant near one in the turn's facts or in `source`, with which the turn implies a claim.
    /// A greater limit has to make the claim weaker.
    pub fn least_limit(&mut self, source: Term, claim: impl Fn(Term) -> Term) -> Option<Term> {
        let parts = self.after.facts.iter().chain([&source]).flat_map(|term| term.subterms());
        let numbers = parts.filter(|part| matches!(part.kind(), Kind::Sum(_)));
        let constants = numbers.map(|number| number.polynomial().constant_term().floor());
        let limits = constants.chain([0.into()]).flat_map(|c| [&c - 1, &c + 1, c]);
        let limits = limits.flat_map(|limit| [-&limit, limit]).sorted().dedup();
        let limits = limits.map(Term::number).collect_vec();
        let fails =
            |&limit: &Term| !self.execution.simplifier.implies(&self.after.facts, claim(limit));
        limits.get(limits.partition_point(fails)).copied()
    }

    /// That `x |= y` or `x &= y` would change nothing for the `y` of an earlier turn.
    pub fn absorption(&mut self, copy: Term, id: VariableId, value: Term) -> Option<Term> {
        let next = self.next(copy, id);
        let Kind::Bitwise(BitOperator::And | BitOperator::Or, ..) = next.kind() else {
            return None;
        };
        let claim = next.equals(copy);
        let lasts = self.is_closed_but_for(next, &[copy]) && self.lasts(claim, copy, next);
        lasts.then(|| in_past_turns(claim, self.turns).substitute([(copy, value)]))
    }

    /// What a variable without a closed form says of the turns so far. `learned` holds in each turn.
    pub fn selections(&mut self, copy: Term, id: VariableId, learned: &[Term]) -> Vec<Term> {
        let next = self.next(copy, id);
        let mut facts = self.comparisons(copy, next);
        if branches(next).iter().all(|&(_, value)| value == copy || !value.contains(copy)) {
            facts.push(self.latest_change(copy, id, next, learned));
        }
        facts
    }

    /// The same for a cell that every turn may write.
    pub fn selections_in(&mut self, cell: Term, next: Term) -> Vec<Term> {
        let last = Term::fresh("last", cell.domain().clone());
        let next = self.resolve(Term::truth(true), next, Some(cell)).substitute([(cell, last)]);
        let facts = self.comparisons(last, next).into_iter();
        facts.map(|fact| fact.substitute([(last, cell)])).collect()
    }

    /// How a number compares with what it was compared with, or set to, in each turn so far.
    fn comparisons(&mut self, copy: Term, next: Term) -> Vec<Term> {
        let mut facts = Vec::new();
        for (condition, value) in branches(next).into_iter().filter(|&(_, value)| value != copy) {
            let (guard, tests): (Vec<_>, Vec<_>) =
                condition.conjuncts().into_iter().partition(|&part| self.is_closed(part));
            let margins = tests.into_iter().filter_map(|t| compared(t.negated().unwrap_or(t)));
            let margins = margins.chain([copy - value]).flat_map(|margin| [margin, -margin]);
            let is_usable = |&m: &Term| m.contains(copy) && self.is_closed_but_for(m, &[copy]);
            for margin in margins.filter(is_usable).collect_vec() {
                let claims = [1, 0, -1]
                    .map(|least| Term::all(guard.clone()).implies(margin.at_least(least)));
                let lasting = claims.into_iter().find(|&claim| self.lasts(claim, copy, next));
                facts.extend(lasting.map(|claim| in_past_turns(claim, self.turns)));
            }
        }
        facts.into_iter().unique().collect()
    }

    /// Whether a claim about the variable and a turn holds after that turn, and after all later ones.
    fn lasts(&mut self, claim: Term, copy: Term, next: Term) -> bool {
        let (facts, simplifier) = (&self.after.facts, &mut self.execution.simplifier);
        let past = parameter();
        let earlier = claim.substitute([(self.turns, past)]);
        let later = with(facts, is_between(past, 0.into(), self.turns) & earlier);
        simplifier.implies(facts, claim.substitute([(copy, next)]))
            && simplifier.implies(&later, earlier.substitute([(copy, next)]))
    }

    /// That the variable is as it was at the entry, or as some turn has left it.
    fn latest_change(&mut self, copy: Term, id: VariableId, next: Term, learned: &[Term]) -> Term {
        let now = Term::fresh("now", copy.domain().clone());
        let changes = branches(next).into_iter().filter(|&(_, value)| value != copy);
        let change = Term::any(changes.map(|(condition, value)| condition & now.equals(value)));
        let is_stated = |&fact: &Term| {
            let is_kept = |symbol: Term| !symbol.is_array() || self.is_closed(symbol);
            is_plain(&fact) && has_no_float(fact) && fact.symbols().into_iter().all(is_kept)
        };
        let facts = learned.iter().copied().filter(|&fact| fact.contains(next) && next.is_symbol());
        let then = Term::all(facts.chain([change, !now.equals(copy)]).filter(is_stated));
        let mut varying = then.symbols();
        varying.retain(|&symbol| !self.is_closed(symbol));
        varying.push(self.turns);
        let mut recorded =
            |symbol| self.execution.ghosts.symbol(Ghost::AtChange(self.head, id, symbol));
        let turn = recorded(self.turns);
        let renaming = varying.into_iter().map(|symbol| (symbol, recorded(symbol))).collect_vec();
        let then = then.substitute(renaming.into_iter().chain([(now, copy)]));
        copy.equals(self.entry.values[&id]) | (is_between(turn, 0.into(), self.turns) & then)
    }
}
