//! Facts about numbers whose closed form says too little, or that have none.
//!
//! After `if (a[i] > m) m = a[i];` the number `m` is at least each cell so far. And either it has not
//! changed, or it is the cell of the turn that changed it last.

use itertools::Itertools;

use super::execution::has_syntax;
use super::ghosts::Ghost;
use super::quantifiers::{in_past_turns, is_between, is_plain, parameter};
use super::recurrence::increment;
use super::simplifier::{branches, with};
use super::turn::Turn;
use crate::algebra::Integer;
use crate::analysis::predicates::{cells, compared};
use crate::logic::{BitOperator, Kind, Term};
use crate::program::VariableId;

impl Turn<'_, '_> {
    fn next(&mut self, copy: Term, id: VariableId) -> Term {
        self.resolve(Term::truth(true), self.after.values[&id], Some(copy))
    }

    /// How fast the variable can grow and shrink. `value` is what it is at the loop head.
    pub fn bounds(&mut self, copy: Term, id: VariableId, value: Term) -> Vec<Term> {
        if value != copy && !cells(value).iter().any(|(_, index)| index.contains(self.turns)) {
            return Vec::new();
        }
        let (next, mut wrap) = (self.next(copy, id), None);
        let change = increment(next, copy, &mut wrap).unwrap_or(next - copy);
        if change
            .subterms()
            .any(|part| matches!(part.kind(), Kind::Bitwise(..)) && part.contains(copy))
        {
            return Vec::new();
        }
        let everything = self.after.facts.iter().chain([&change]).flat_map(|term| term.subterms());
        let numbers = everything.filter(|part| matches!(part.kind(), Kind::Sum(_)));
        let constants = numbers.map(|number| number.polynomial().constant_term().floor());
        let limits = constants.chain([0.into()]).flat_map(|c| [&c - 1, &c + 1, c]);
        let limits = limits.flat_map(|limit| [-&limit, limit]).sorted().dedup().collect_vec();
        let bound = |sign: i64| {
            let exceeds = |limit: &Integer| {
                let is_within = (change * sign).at_most(Term::number(limit.clone()));
                !self.execution.simplifier.implies(&self.after.facts, is_within)
            };
            let limit = Term::number(limits.get(limits.partition_point(exceeds))?.clone());
            Some(((value - self.entry.values[&id]) * sign).at_most(limit * self.turns))
        };
        let mut found = [1, -1].into_iter().filter_map(bound).collect_vec();
        // A bound on all cells, such as their maximum, may be a variable too.
        let limits =
            self.entry.facts.iter().filter(|fact| !is_plain(fact)).flat_map(|f| f.symbols());
        let limits = limits.unique().filter(|limit| !limit.is_array() && !cells(change).is_empty());
        for (limit, sign) in limits.cartesian_product([1, -1]) {
            if self
                .execution
                .simplifier
                .implies(&self.after.facts, ((change - limit) * sign).at_most(0))
            {
                found.push(
                    ((value - self.entry.values[&id] - limit * self.turns) * sign).at_most(0),
                );
            }
        }
        found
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
        let changes = branches(next).into_iter().filter(|&(_, value)| value != copy).collect_vec();
        let mut facts = Vec::new();
        for &(condition, value) in &changes {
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
        if changes.iter().all(|(_, value)| !value.contains(copy)) {
            facts.push(self.latest_change(copy, id, next, learned));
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
            is_plain(&fact) && has_syntax(fact) && fact.symbols().into_iter().all(is_kept)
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
