//! Expressions. None has a side effect.

use itertools::Itertools;

use super::super::random::{self, CONSTANTS};
use super::{Feature, Generator, Place, Type};

impl Generator {
    /// An expression of a type that is no array.
    pub(super) fn value(&mut self, ty: &Type) -> String {
        match ty {
            Type::Integer(_) => self.integer(),
            // Small multiples of a quarter are exact, whatever precision gcc computes with.
            Type::Float(_) if self.is_constant || self.random.bool() => {
                format!("(short) {} / 4.0", self.integer())
            }
            Type::Pointer { target, depth } => self.pointer_value(target, *depth),
            _ if matches!(ty, Type::Record(_)) && self.uses(Feature::CompoundLiterals) => {
                self.compound_literal(ty)
            }
            _ => match [(); 2].map(|()| self.find(|place| place.ty == *ty)) {
                [Some(one), Some(other)] if one.text != other.text && self.one_in(3) => {
                    format!("({} ? {one} : {other})", self.condition())
                }
                [Some(place), _] => place.text,
                _ => self.compound_literal(ty),
            },
        }
    }

    pub(super) fn compound_literal(&mut self, ty: &Type) -> String {
        format!("({ty}) {}", self.braced_initialiser(ty))
    }

    pub(super) fn integer(&mut self) -> String {
        let mut operands = Vec::new();
        if !self.is_constant {
            let places = self.places().into_iter();
            let integers = places.filter(|place| matches!(place.ty, Type::Integer(_)));
            operands.extend(integers.map(|place| place.text));
            operands.extend(self.function.counters.iter().cloned());
        }
        let constants = (0..=operands.len() / 2).map(|_| self.constant()).collect_vec();
        operands.extend(constants);
        let depth = self.pick(&[0, 0, 0, 0, 1, 1, 1, 2]);
        let mut operators =
            random::Generator { random: self.random.fork(), allows_undefined: false };
        operators.expression_over(depth, &|it| it.random.choice(&operands).unwrap().clone())
    }

    fn constant(&mut self) -> String {
        match self.random.u8(..8) {
            0 if !self.records.is_empty() => {
                format!("sizeof({})", self.pick(&self.records.clone()))
            }
            1 if !self.enumerators.is_empty() => self.pick(&self.enumerators.clone()),
            2..=4 => self.random.u16(2..1000).to_string(),
            _ => format!("({})", self.pick(&CONSTANTS)),
        }
    }

    /// A test that holds about half of the time.
    pub(super) fn condition(&mut self) -> String {
        match self.random.bool() {
            true => format!("{} & 1", self.integer()),
            false => format!("{} < {}", self.integer(), self.integer()),
        }
    }

    /// A number from 0 to `bound - 1`: a constant, or one that depends on an input or a counter.
    pub(super) fn below(&mut self, bound: usize) -> String {
        if self.is_constant || self.function.counters.is_empty() || self.random.bool() {
            return self.random.usize(..bound).to_string();
        }
        format!("{} % {bound}u", self.pick(&self.function.counters.clone()))
    }

    fn pointer_value(&mut self, target: &Type, deepest: usize) -> String {
        let suits = |it: &Place| it.ty == *target && it.depth <= deepest && !it.is_bit_field;
        let place = self.find(suits).expect("a pointer type is made only where it has a target");
        place.pointer().map_or_else(|| place.address(), str::to_string)
    }
}
