//! Boolean circuits. Equal gates are one gate, and a gate on constants is folded away.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gate {
    False,
    Input,
    And(Bit, Bit),
    Xor(Bit, Bit),
    /// `a ? b : c`.
    Choice(Bit, Bit, Bit),
    /// Whether at least two hold: the carry of an adder.
    Majority(Bit, Bit, Bit),
}

pub struct Circuit {
    /// Each comes after those that feed it.
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Bit>,
}

impl Bit {
    pub const FALSE: Bit = Bit(0);
    pub const TRUE: Bit = Bit(1);
    /// It comes after the output of every gate.
    pub const LAST: Bit = Bit(u32::MAX);

    pub fn of(truth: bool) -> Bit {
        Bit(truth.into())
    }

    /// The index of its gate.
    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, negate: bool) -> Bit {
        Bit(self.0 ^ u32::from(negate))
    }

    pub fn plain(self) -> Bit {
        self.negated_if(self.is_negated())
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

impl Gate {
    pub fn operands(self) -> impl Iterator<Item = Bit> {
        let (all, count) = match self {
            Gate::False | Gate::Input => ([Bit::FALSE; 3], 0),
            Gate::And(a, b) | Gate::Xor(a, b) => ([a, b, b], 2),
            Gate::Choice(a, b, c) | Gate::Majority(a, b, c) => ([a, b, c], 3),
        };
        all.into_iter().take(count)
    }

    /// Its output, given those of its operands. An input counts as false.
    pub fn evaluate(self, value: impl Fn(Bit) -> bool) -> bool {
        match self {
            Gate::False | Gate::Input => false,
            Gate::And(a, b) => value(a) && value(b),
            Gate::Xor(a, b) => value(a) != value(b),
            Gate::Choice(a, b, c) => value(if value(a) { b } else { c }),
            Gate::Majority(a, b, c) => value(if value(a) == value(b) { a } else { c }),
        }
    }
}

impl Default for Circuit {
    fn default() -> Circuit {
        Circuit { gates: vec![Gate::False], known: FxHashMap::default() }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    /// The gate of which the bit is the output or its negation.
    pub fn gate(&self, bit: Bit) -> Gate {
        self.gates[bit.gate()]
    }

    pub fn input(&mut self) -> Bit {
        self.gates.push(Gate::Input);
        Bit(2 * (self.gates.len() as u32 - 1))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            _ if a == Bit::FALSE || a == !b => Bit::FALSE,
            _ if a == Bit::TRUE || a == b => b,
            _ => self.shared(Gate::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        bits.into_iter().fold(Bit::TRUE, |all, bit| self.and(all, bit))
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Not::not))
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (a.plain().min(b.plain()), a.plain().max(b.plain()));
        let plain = match a {
            _ if a == b => Bit::FALSE,
            Bit::FALSE => b,
            _ => self.shared(Gate::Xor(a, b)),
        };
        plain.negated_if(negate)
    }

    /// `condition ? then : otherwise`.
    pub fn choose(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        match condition {
            _ if condition.is_negated() => self.choose(!condition, otherwise, then),
            _ if condition == Bit::FALSE || then == otherwise => otherwise,
            _ if then == Bit::TRUE || then == condition => self.or(condition, otherwise),
            _ if then == Bit::FALSE || then == !condition => self.and(!condition, otherwise),
            _ if otherwise == Bit::TRUE || otherwise == !condition => self.or(!condition, then),
            _ if otherwise == Bit::FALSE || otherwise == condition => self.and(condition, then),
            _ if then == !otherwise => self.xor(condition, otherwise),
            _ if then.is_negated() => !self.shared(Gate::Choice(condition, !then, !otherwise)),
            _ => self.shared(Gate::Choice(condition, then, otherwise)),
        }
    }

    pub fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let mut bits = [a, b, c];
        bits.sort();
        let [a, b, c] = bits;
        match a {
            _ if a == b || b == c => b,
            _ if a == !b => c,
            _ if b == !c => a,
            Bit::FALSE => self.and(b, c),
            Bit::TRUE => self.or(b, c),
            _ if a.is_negated() => !self.shared(Gate::Majority(!a, !b, !c)),
            _ => self.shared(Gate::Majority(a, b, c)),
        }
    }

    fn shared(&mut self, gate: Gate) -> Bit {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Bit(2 * (self.gates.len() as u32 - 1))
        })
    }
}
