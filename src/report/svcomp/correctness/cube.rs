//! Conjunctions in which each number has one range, and which are simplified within those ranges.
//!
//! `x >= 0 && x < 9 && x < 5 && mod(x, 256) == y` becomes `0 <= x <= 4 && x == y`.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Integer, Interval, Rational};
use crate::logic::{Domain, Kind, Sort, Substitution, Term};

/// Each round of simplification can bring out new ranges. Few conjunctions need a third.
const ROUNDS: usize = 4;
/// Among more cubes than this, looking for one that contains another costs too much.
const MOST_COMPARED: usize = 100;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Cube {
    /// For integer polynomials without a constant part.
    ranges: BTreeMap<Term, Interval>,
    others: BTreeSet<Term>,
}

impl Cube {
    /// `None` if the formula is seen to have no model.
    pub fn of(formula: Term) -> Option<Cube> {
        let mut cube = Cube::collect(formula)?;
        for _ in 0..ROUNDS {
            let simpler = Cube::collect(cube.simplified())?;
            if simpler == cube {
                break;
            }
            cube = simpler;
        }
        Some(cube)
    }

    /// As [`Cube::of`], with no simplification.
    pub fn collect(formula: Term) -> Option<Cube> {
        let mut cube = Cube::default();
        for part in formula.conjuncts() {
            match as_range(part) {
                Some((number, range)) => cube.restrict(number, &range),
                None => _ = cube.others.insert(part),
            }
        }
        (!formula.is_false() && !cube.ranges.values().any(Interval::is_empty)).then_some(cube)
    }

    fn restrict(&mut self, number: Term, range: &Interval) {
        self.ranges.insert(number, self.range(number).intersection(range));
    }

    /// The values that the number's own bounds leave it.
    pub fn range(&self, number: Term) -> Interval {
        self.ranges.get(&number).unwrap_or(number.range()).clone()
    }

    pub fn value(&self, number: Term) -> Option<Term> {
        only_value(&self.range(number))
    }

    /// The conjuncts that bound one symbol.
    pub fn bounds(&self) -> Vec<Term> {
        let bounded = self.ranges.iter().filter(|(number, _)| number.is_symbol());
        bounded.flat_map(|(&number, range)| within(number, range)).collect()
    }

    /// The other conjuncts.
    pub fn relations(&self) -> Vec<Term> {
        let related = self.ranges.iter().filter(|(number, _)| !number.is_symbol());
        let related = related.flat_map(|(&number, range)| within(number, range));
        related.chain(self.others.iter().copied()).collect()
    }

    pub fn conjuncts(&self) -> Vec<Term> {
        [self.bounds(), self.relations()].concat()
    }

    pub fn formula(&self) -> Term {
        Term::all(self.conjuncts())
    }

    /// Each bounded symbol, with its value or else a twin whose domain is its range. Terms simplify
    /// themselves by their symbols' domains.
    pub fn narrowed(&self) -> Vec<(Term, Term)> {
        let twin = |symbol: Term, range: &Interval| {
            let twin = || Term::symbol(&format!("{symbol}"), Domain::integers(range.clone()));
            only_value(range).unwrap_or_else(twin)
        };
        let bounded = self.ranges.iter().filter(|(number, _)| number.is_symbol());
        bounded.map(|(&symbol, range)| (symbol, twin(symbol, range))).collect()
    }

    fn simplified(&self) -> Term {
        let (relations, narrowed) = (self.relations(), self.narrowed());
        let twins = narrowed.iter().filter(|(_, twin)| twin.is_symbol());
        let mut widen: Substitution = twins.map(|&(symbol, twin)| (twin, symbol)).collect();
        let mut narrow = Substitution::from_iter(narrowed);
        let (compound, literals): (Vec<Term>, Vec<Term>) =
            relations.into_iter().partition(|part| part.disjuncts().len() > 1);
        let truth = |&literal: &Term| match literal.negated() {
            Some(inner) => (inner, Term::truth(false)),
            None => (literal, Term::truth(true)),
        };
        let mut assume: Substitution = literals.iter().map(truth).collect();
        let relations = compound.into_iter().map(|part| assume.apply(part)).chain(literals);
        Term::all(relations.map(|part| widen.apply(narrow.apply(part))).chain(self.bounds()))
    }

    /// The same states, with bounds on each symbol that follow from those on the others.
    pub fn with_implied_bounds(mut self) -> Cube {
        for _ in 0..ROUNDS {
            let mut narrow = Substitution::from_iter(self.narrowed());
            for (number, range) in self.ranges.clone() {
                for symbol in number.polynomial().variables().into_iter().filter(|a| a.is_symbol())
                {
                    let Some((factor, rest)) = number.polynomial().isolate(symbol) else {
                        continue;
                    };
                    let multiple = range.add(narrow.apply(-Term::from(rest)).range());
                    let implied = multiple.scale(&(Rational::ONE / factor));
                    if !implied.intersection(&self.range(symbol)).is_empty() {
                        self.restrict(symbol, &implied);
                    }
                }
            }
        }
        self
    }

    fn is_within(&self, outer: &Cube) -> bool {
        outer.others.is_subset(&self.others)
            && outer.ranges.iter().all(|(&number, range)| self.range(number).is_within(range))
    }
}

/// The disjunction, with neighbouring cubes joined, and what all of them say brought to the front.
pub fn union(mut cubes: Vec<Cube>) -> Term {
    loop {
        let count = cubes.len();
        let numbers = cubes.iter().flat_map(|cube| cube.ranges.keys().copied()).unique();
        for number in numbers.take(MOST_COMPARED).collect_vec() {
            cubes = joined_along(number, cubes);
        }
        if cubes.len() == count {
            break;
        }
    }
    if cubes.len() <= MOST_COMPARED {
        for index in (0..cubes.len()).rev() {
            let cube = cubes.remove(index);
            if !cubes.iter().any(|other| cube.is_within(other)) {
                cubes.insert(index, cube);
            }
        }
    }
    let cases = cubes.iter().map(Cube::conjuncts).collect_vec();
    let counts = cases.iter().flatten().copied().counts();
    let is_common = |part: &Term| counts[part] == cases.len();
    let own = |case: &Vec<Term>| Term::all(case.iter().copied().filter(|part| !is_common(part)));
    let common = cases.first().into_iter().flatten().copied().filter(is_common);
    Term::all(common) & Term::any(cases.iter().map(own))
}

/// Joins the cubes that differ only in the number's range, where those ranges touch.
fn joined_along(number: Term, cubes: Vec<Cube>) -> Vec<Cube> {
    let (mut groups, mut places) = (Vec::<(Cube, Vec<Interval>)>::new(), FxHashMap::default());
    for mut cube in cubes {
        let range = cube.ranges.remove(&number).unwrap_or_else(|| number.range().clone());
        let place = *places.entry(cube.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((cube, Vec::new()));
        }
        groups[place].1.push(range);
    }
    let join = |a: Interval, b: Interval| match (&a.high, &b.low) {
        (Some(high), Some(low)) if high + 1 < *low => Err((a, b)),
        _ => Ok(a.hull(&b)),
    };
    let mut joined = Vec::new();
    for (rest, ranges) in groups {
        for range in ranges.into_iter().sorted_by_key(|range| range.low.clone()).coalesce(join) {
            let mut cube = rest.clone();
            cube.ranges.extend((range != *number.range()).then_some((number, range)));
            joined.push(cube);
        }
    }
    joined
}

/// The number and the range that a comparison of integers confines it to.
fn as_range(formula: Term) -> Option<(Term, Interval)> {
    let atom = formula.negated().unwrap_or(formula);
    let (Kind::Zero(difference) | Kind::NonNegative(difference)) = *atom.kind() else {
        return None;
    };
    let limit: Integer = Term::number(-difference.polynomial().constant_term()).as_integer()?;
    let number = difference + Term::number(limit.clone());
    let range = match (atom.kind(), atom == formula) {
        (Kind::Zero(_), true) => Interval::between(limit.clone(), limit),
        (Kind::Zero(_), false) => return None,
        (_, true) => Interval { low: Some(limit), high: None },
        (_, false) => Interval { low: None, high: Some(limit - 1) },
    };
    (number.sort() == Sort::Integer).then_some((number, range))
}

/// The comparisons that keep a number in a range, but for those that always hold.
pub fn within(number: Term, range: &Interval) -> Vec<Term> {
    let comparisons = match only_value(range) {
        Some(value) => [Some(number.equals(value)), None],
        None => [
            range.low.clone().map(|low| number.at_least(Term::number(low))),
            range.high.clone().map(|high| number.at_most(Term::number(high))),
        ],
    };
    comparisons.into_iter().flatten().filter(|comparison| !comparison.is_true()).collect()
}

fn only_value(range: &Interval) -> Option<Term> {
    range.ends().filter(|(low, high)| low == high).map(|(low, _)| Term::number(low.clone()))
}
