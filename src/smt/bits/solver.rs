//! An incremental solver for bit-blasted formulas, with arrays by lemmas on demand.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::blaster::{Blaster, Number};
use super::diagrams::{self, Finding};
use super::sat::Sat;
use super::words::resize;
use super::{Bit, Circuit};
use crate::algebra::Integer;
use crate::logic::{Model, Sort, Term};
use crate::smt::{Budget, Effort};

/// What the SAT solver gets before decision diagrams are tried.
const HEAD_START: Effort = Effort::nominal_ms(50);
/// A call with less than this is too short for them.
const EFFORT_FOR_DIAGRAMS: Effort = Effort::nominal_ms(350);

#[derive(Default)]
pub struct BitSolver {
    blaster: Blaster,
    sat: Sat,
    /// Those of [`Self::add_clause`].
    clauses: Vec<Vec<Bit>>,
    outgrows_diagrams: bool,
}

impl BitSolver {
    /// `None` if the formula is outside the encoding.
    pub fn formula(&mut self, formula: Term) -> Option<Bit> {
        self.blaster.formula(formula)
    }

    #[cfg(test)]
    pub fn circuit(&mut self) -> &mut Circuit {
        &mut self.blaster.circuit
    }

    /// Requires for good that one of the bits holds.
    pub fn add_clause(&mut self, bits: &[Bit]) {
        self.sat.add_clause(&self.blaster.circuit, bits);
        self.clauses.push(bits.to_vec());
    }

    /// Whether all the assumptions can hold, unless the budget runs out.
    pub fn solve(&mut self, assumptions: &[Bit], budget: Budget) -> Option<bool> {
        self.blaster.count_values();
        loop {
            std::mem::take(&mut self.blaster.facts).iter().for_each(|fact| self.add_clause(fact));
            if !self.solve_clauses(assumptions, budget)? {
                return Some(false);
            }
            let clashes = self.clashing_reads();
            if clashes.is_empty() {
                return Some(true);
            }
            budget.left()?;
            clashes.into_iter().for_each(|(first, second)| self.relate_reads(first, second));
        }
    }

    /// As [`Self::solve`], without adding lemmas about arrays.
    fn solve_clauses(&mut self, assumptions: &[Bit], budget: Budget) -> Option<bool> {
        if !self.outgrows_diagrams && budget.left() >= Some(EFFORT_FOR_DIAGRAMS) {
            let quick = self.sat.solve(&self.blaster.circuit, assumptions, budget.part(HEAD_START));
            if let Some(answer) = quick.or_else(|| self.solve_by_diagrams(assumptions)) {
                return Some(answer);
            }
        }
        self.sat.solve(&self.blaster.circuit, assumptions, budget)
    }

    /// The SAT solver is told what the diagrams show, so that it has the model or the needed assumptions.
    pub(super) fn solve_by_diagrams(&mut self, assumptions: &[Bit]) -> Option<bool> {
        let circuit = &mut self.blaster.circuit;
        let clauses = self.clauses.iter().map(|clause| circuit.any(clause.iter().copied()));
        let required: Vec<Bit> = assumptions.iter().copied().chain(clauses).collect();
        let all = circuit.all(required);
        match diagrams::examine(circuit, all) {
            Finding::Never => {
                let one_fails: Vec<Bit> = assumptions.iter().map(|&bit| !bit).collect();
                self.sat.add_clause(circuit, &one_fails);
                self.sat.solve(circuit, assumptions, Budget::unlimited())
            }
            Finding::When(inputs) => {
                // A failure under these inputs would say nothing about the others.
                let narrowed = [assumptions, &inputs].concat();
                self.sat.solve(circuit, &narrowed, Budget::unlimited()).filter(|&holds| holds)
            }
            Finding::TooLarge => {
                self.outgrows_diagrams = true;
                None
            }
        }
    }

    /// Whether the latest call, which found no model, needed this assumption of its own for that.
    pub fn needed(&self, assumption: Bit) -> bool {
        self.sat.needed(assumption)
    }

    /// The symbols and cells so far, with their values in the model that the latest call found.
    pub fn model(&mut self) -> Model {
        let Blaster { circuit, symbols, reads, .. } = &self.blaster;
        let mut value = |number: &Number| value(&mut self.sat, circuit, number);
        let mut values = Vec::new();
        for (symbol, number) in symbols {
            values.push(match symbol.sort() {
                Sort::Boolean => (*symbol, Term::truth(value(number).is_one())),
                _ => (*symbol, Term::number(value(number))),
            });
        }
        for read in reads {
            let cell = read.array.cell(Term::number(value(&read.index)));
            values.push((cell, Term::number(value(&read.value))));
        }
        values.into_iter().collect()
    }

    /// The reads, by their places, to which the model gives one index and different values.
    fn clashing_reads(&mut self) -> Vec<(usize, usize)> {
        let (mut first_reads, mut clashes) = (FxHashMap::default(), Vec::new());
        for (place, read) in self.blaster.reads.iter().enumerate() {
            let [index, value] =
                [&read.index, &read.value].map(|n| value(&mut self.sat, &self.blaster.circuit, n));
            match first_reads.entry((read.array, index)) {
                Entry::Vacant(entry) => drop(entry.insert((place, value))),
                Entry::Occupied(first) if first.get().1 != value => {
                    clashes.push((first.get().0, place))
                }
                Entry::Occupied(_) => {}
            }
        }
        clashes
    }

    /// Requires that two reads of one array have one value if they have one index.
    fn relate_reads(&mut self, first: usize, second: usize) {
        let Blaster { circuit, reads, .. } = &mut self.blaster;
        let mut equal = |a: &Number, b: &Number| {
            let width = a.word.len().max(b.word.len()) + 1;
            circuit.equal(&resize(&a.word, a.signed, width), &resize(&b.word, b.signed, width))
        };
        let (a, b) = (&reads[first], &reads[second]);
        let lemma = [!equal(&a.index, &b.index), equal(&a.value, &b.value)];
        self.add_clause(&lemma);
    }
}

fn value(sat: &mut Sat, circuit: &Circuit, number: &Number) -> Integer {
    let mut digits = number.word.iter().rev().map(|&bit| Integer::from(sat.value(circuit, bit)));
    let top = digits.next().unwrap_or_default();
    digits.fold(if number.signed { -top } else { top }, |high, digit| high * 2 + digit)
}
