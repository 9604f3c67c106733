//! Initialisers: positional, without inner braces, and with designators that nest and override.

use itertools::Itertools;

use super::types::Record;
use super::{Feature, Generator, Type};

impl Generator {
    pub(super) fn initialiser(&mut self, ty: &Type) -> String {
        match ty {
            Type::Record(_) if !self.is_constant && self.one_in(3) => self.value(ty),
            Type::Array(element, length) if element.is_character() && self.one_in(3) => {
                let characters = ["a", "\\377", "\\0", "\\n"];
                let count = self.random.usize(..=*length);
                format!("\"{}\"", (0..count).map(|_| self.pick(&characters)).join(""))
            }
            Type::Array(..) | Type::Record(_) => self.braced_initialiser(ty),
            _ => self.value(ty),
        }
    }

    pub(super) fn constant_initialiser(&mut self, ty: &Type) -> String {
        self.is_constant = true;
        let initialiser = self.initialiser(ty);
        self.is_constant = false;
        initialiser
    }

    pub(super) fn braced_initialiser(&mut self, ty: &Type) -> String {
        let mut items = match ty {
            Type::Integer(_) | Type::Pointer { .. } => return format!("{{{}}}", self.value(ty)),
            Type::Float(_) => return format!("{{(short) {} / 4.0}}", self.integer()),
            _ if ty.may_be_omitted() && ty.has_only_integers() && self.one_in(6) => {
                let count = self.random.usize(1..=ty.scalars().len().min(4));
                (0..count).map(|_| self.integer()).collect()
            }
            Type::Array(element, length) => self.elements(element, *length),
            Type::Record(record) => self.members(record),
        };
        while ty.may_be_omitted() && items.len() < 6 && self.uses(Feature::Designators) {
            items.push(self.designated(ty));
        }
        format!("{{{}}}", items.join(", "))
    }

    fn elements(&mut self, element: &Type, length: usize) -> Vec<String> {
        // gcc 12 rejects some ranges of arrays that are not constant.
        if (self.is_constant || !element.is_array()) && self.uses(Feature::Designators) {
            let first = if element.may_be_omitted() { self.random.usize(..length) } else { 0 };
            return vec![format!("[{first} ... {}] = {}", length - 1, self.initialiser(element))];
        }
        let count =
            if element.may_be_omitted() { self.random.usize(1..=length.min(4)) } else { length };
        (0..count).map(|_| self.initialiser(element)).collect()
    }

    fn members(&mut self, record: &Record) -> Vec<String> {
        let mut members = record.members.iter().collect_vec();
        let is_designated = record.is_union || self.uses(Feature::Designators);
        if record.is_union {
            members.truncate(1);
        } else if is_designated {
            self.random.shuffle(&mut members);
        }
        if members.len() > 1 && self.one_in(4) {
            members.pop_if(|last| last.ty.may_be_omitted());
        }
        let items = members.into_iter().map(|member| match is_designated {
            true => format!(".{} = {}", member.name, self.initialiser(&member.ty)),
            false => self.initialiser(&member.ty),
        });
        items.collect()
    }

    /// An item such as `.a[1].b = 3`, for some part of an array or a struct.
    fn designated(&mut self, ty: &Type) -> String {
        let (designator, part) = match ty {
            Type::Array(element, length) => {
                (format!("[{}]", self.random.usize(..*length)), (**element).clone())
            }
            Type::Record(record) => {
                let member = self.pick(&record.members);
                (format!(".{}", member.name), member.ty)
            }
            _ => return format!(" = {}", self.value(ty)),
        };
        match self.one_in(4) {
            true => format!("{designator} = {}", self.initialiser(&part)),
            false => designator + &self.designated(&part),
        }
    }
}
