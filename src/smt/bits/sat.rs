//! CaDiCaL on a circuit. A gate becomes clauses when a question first depends on it.

use rustc_hash::FxHashMap;

use super::circuit::{Bit, Circuit, Gate};
use crate::smt::{Budget, Effort};

/// What it costs to make a gate and hand it to the solver.
const GATE: Effort = Effort::nominal_ns(1500);
/// CaDiCaL asks whether to stop every few decisions. The work between two questions, and for one
/// call, is taken as a fixed part and a part for each variable.
const ROUND: [Effort; 2] = [Effort::nominal_ns(20_000), Effort::nominal_ns(4)];
const CALL: [Effort; 2] = [Effort::nominal_ns(10_000), Effort::nominal_ns(20)];

pub struct Sat {
    solver: cadical::Solver<Meter>,
    /// For each gate, by index, the solver's variable, or 0 while it has none.
    variables: Vec<i32>,
    count: i32,
    /// The values in the latest model of gates that have no variable.
    derived: FxHashMap<Bit, bool>,
}

struct Meter {
    budget: Budget,
    round: Effort,
}

impl cadical::Callbacks for Meter {
    fn terminate(&mut self) -> bool {
        self.round.spend();
        self.budget.left().is_none()
    }
}

impl Default for Sat {
    fn default() -> Sat {
        let solver = cadical::Solver::new();
        Sat { solver, variables: Vec::new(), count: 0, derived: FxHashMap::default() }
    }
}

impl Sat {
    /// Requires for good that one of the bits holds.
    pub fn add_clause(&mut self, circuit: &Circuit, bits: &[Bit]) {
        let literals = self.literals(circuit, bits);
        self.solver.add_clause(literals);
    }

    /// Whether all the assumptions can hold, unless the budget runs out.
    pub fn solve(
        &mut self,
        circuit: &Circuit,
        assumptions: &[Bit],
        budget: Budget,
    ) -> Option<bool> {
        let literals = self.literals(circuit, assumptions);
        let scaled = |[fixed, each]: [Effort; 2]| fixed + each * self.count as u32;
        scaled(CALL).spend();
        self.derived.clear();
        self.solver.set_callbacks(Some(Meter { budget, round: scaled(ROUND) }));
        self.solver.solve_with(literals)
    }

    /// The bit's value in the model that the latest call found, before any clause is added.
    pub fn value(&mut self, circuit: &Circuit, bit: Bit) -> bool {
        let mut pending = vec![bit];
        while let Some(&next) = pending.last() {
            let gate = circuit.gate(next);
            if self.known_value(next).is_some() {
                pending.pop();
            } else if let Some(open) = gate.operands().find(|&x| self.known_value(x).is_none()) {
                pending.push(open);
            } else {
                let value = gate.evaluate(|operand| self.known_value(operand) == Some(true));
                self.derived.insert(next.plain(), value);
            }
        }
        self.known_value(bit) == Some(true)
    }

    /// Whether the latest call, which found no model, needed this assumption of its own for that.
    pub fn needed(&self, assumption: Bit) -> bool {
        self.solver.failed(self.literal(assumption))
    }

    fn known_value(&self, bit: Bit) -> Option<bool> {
        let plain = match self.literal(bit.plain()) {
            0 => *self.derived.get(&bit.plain())?,
            variable => self.solver.value(variable) == Some(true),
        };
        Some(plain != bit.is_negated())
    }

    /// 0 if its gate has no variable yet.
    fn literal(&self, bit: Bit) -> i32 {
        let variable = self.variables.get(bit.gate()).copied().unwrap_or(0);
        if bit.is_negated() { -variable } else { variable }
    }

    /// Encodes the gates that the bits depend on, each after its operands.
    fn literals(&mut self, circuit: &Circuit, bits: &[Bit]) -> Vec<i32> {
        self.variables.resize(circuit.size(), 0);
        let mut pending = bits.to_vec();
        while let Some(&next) = pending.last() {
            let gate = circuit.gate(next);
            if self.literal(next) != 0 {
                pending.pop();
            } else if let Some(open) = gate.operands().find(|&x| self.literal(x) == 0) {
                pending.push(open);
            } else {
                self.count += 1;
                self.variables[next.gate()] = self.count;
                self.define(self.count, gate);
            }
        }
        bits.iter().map(|&bit| self.literal(bit)).collect()
    }

    /// Tseitin's clauses, which say that the variable is the gate's output.
    fn define(&mut self, out: i32, gate: Gate) {
        GATE.spend();
        let mut operands = gate.operands().map(|bit| self.literal(bit));
        let [a, b, c] = [(); 3].map(|()| operands.next().unwrap_or(0));
        drop(operands);
        let clauses: &[&[i32]] = match gate {
            Gate::False => &[&[-out]],
            Gate::Input => &[],
            Gate::And(..) => &[&[-out, a], &[-out, b], &[out, -a, -b]],
            Gate::Xor(..) => &[&[-out, a, b], &[-out, -a, -b], &[out, -a, b], &[out, a, -b]],
            Gate::Choice(..) => &[
                &[-out, -a, b],
                &[-out, a, c],
                &[-out, b, c],
                &[out, -a, -b],
                &[out, a, -c],
                &[out, -b, -c],
            ],
            Gate::Majority(..) => &[
                &[-out, a, b],
                &[-out, a, c],
                &[-out, b, c],
                &[out, -a, -b],
                &[out, -a, -c],
                &[out, -b, -c],
            ],
        };
        clauses.iter().for_each(|clause| self.solver.add_clause(clause.iter().copied()));
    }
}
