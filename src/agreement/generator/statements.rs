//! The statements that every program has, and the choice of the next statement.

use super::{Feature, Generator, Theme, Type};

impl Generator {
    /// One or two statements, while the program has room for them.
    pub(super) fn statements(&mut self) {
        for _ in 0..self.random.usize(1..=2) {
            if self.unplanted.is_some() && self.one_in(3) {
                self.plant();
            }
            let is_graph = self.theme == Theme::HeapGraph;
            let Some(left) = self.statements_left.checked_sub(1) else {
                return if is_graph { self.reshape() } else { self.assignment() };
            };
            self.statements_left = left;
            match self.random.u8(..8) {
                _ if is_graph => self.graph_statement(),
                0 => self.pick(&self.feature_statements())(self),
                1 => self.declaration(),
                2 => self.branch(),
                3 => self.update(),
                4 if self.uses(Feature::Designators) => self.range_with_side_effect(),
                _ => self.assignment(),
            }
        }
    }

    pub(super) fn declaration(&mut self) {
        let ty = self.any_type();
        self.variable(&ty);
    }

    pub(super) fn assignment(&mut self) {
        match self.find(|place| !place.ty.is_array()) {
            Some(place) => emit!(self, "{place} = {};", self.value(&place.ty)),
            None => emit!(self, "mix({});", self.integer()),
        }
    }

    /// A compound assignment or an increment, with its value observed.
    fn update(&mut self) {
        let Some(place) = self.find(|place| matches!(place.ty, Type::Integer(_))) else { return };
        let cannot_overflow = place.ty.to_string().starts_with("unsigned");
        match self.random.u8(..4) {
            0 if cannot_overflow => emit!(self, "mix({place}--);"),
            1 if cannot_overflow => emit!(self, "mix(--{place});"),
            _ => {
                let operator = self.pick(&["+", "-", "*", "^", "|"]);
                emit!(self, "mix({place} {operator}= (unsigned long long) {});", self.integer());
            }
        }
    }

    /// The value of a range designator is evaluated once.
    fn range_with_side_effect(&mut self) {
        let ty = Type::integer("unsigned");
        let counter = self.local(&ty);
        self.local_with(&ty.array(3), &format!("{{[0 ... 1] = {counter}++}}"));
    }

    fn branch(&mut self) {
        let condition = self.condition();
        self.block(&format!("if ({condition})"), Self::statements);
        if self.one_in(3) {
            self.block("else", Self::statements);
        }
    }
}
