//! Objects whose size is not in their type: allocations, and structs with a flexible member.

use itertools::Itertools;

use super::types::Member;
use super::{Generator, Place, Type};

/// A struct that ends in an array with more elements than it declares.
struct Flexible {
    name: String,
    header: Vec<Member>,
    element: Type,
    /// How many elements an object of it has.
    length: usize,
}

impl Generator {
    pub(super) fn allocation(&mut self) {
        let (element, name) = (self.element_type(), self.name("h"));
        let (length, pointer) = (self.random.usize(1..=3), element.pointer(0).declare(&name));
        // The elements past `length` are never used.
        let count = format!("({length} + {})", self.below(2));
        match self.random.u8(..6) {
            0 => {
                return self.on_stack(
                    &format!("{element} {name}[{count}]"),
                    &name,
                    &element,
                    length,
                );
            }
            1 => {
                let declaration = format!("{pointer} = __builtin_alloca({count} * sizeof *{name})");
                return self.on_stack(&declaration, &name, &element, length);
            }
            2 | 3 if element.may_be_zero() => {
                emit!(self, "{pointer} = calloc({count}, sizeof *{name});");
            }
            _ => {
                let function = self.pick(&["malloc(", "malloc(", "realloc(0, "]);
                emit!(self, "{pointer} = {function}{count} * sizeof *{name});");
                self.set_elements(&name, &element, 0..length);
            }
        }
        self.work_on(&[(name.clone(), element.array(length))]);
        if self.random.bool() {
            let resized = self.random.usize(1..=4);
            emit!(
                self,
                "{name} = realloc({name}, ({resized} + {}) * sizeof *{name});",
                self.below(2)
            );
            self.set_elements(&name, &element, length..resized);
            self.work_on(&[(name.clone(), element.array(resized))]);
        }
        emit!(self, "free({name});");
    }

    /// The declaration gets a block of its own, since no `goto` may pass a variable-length array.
    fn on_stack(&mut self, declaration: &str, name: &str, element: &Type, length: usize) {
        self.block("", |this| {
            emit!(this, "{declaration};");
            this.set_elements(name, element, 0..length);
            this.work_on(&[(name.into(), element.array(length))]);
        });
    }

    fn set_elements(&mut self, array: &str, element: &Type, range: std::ops::Range<usize>) {
        if !range.is_empty() {
            let (start, end, value) = (range.start, range.end, self.value(element));
            emit!(self, "for (int k = {start}; k < {end}; k++) {array}[k] = {value};");
            emit!(self, "{array}[{}] = {};", end - 1, self.value(element));
        }
    }

    /// Writes a block that has these objects in scope. No pointer to them outlives it.
    fn work_on(&mut self, objects: &[(String, Type)]) {
        self.block("", |this| {
            for (text, ty) in objects {
                this.bring_into_scope(text, ty);
            }
            this.statements();
        });
    }

    /// `declared` is the length in the array's declaration, if it has one.
    fn new_flexible(&mut self, declared: Option<usize>) -> Flexible {
        let types = (0..self.random.usize(1..=2)).map(|_| self.scalar_type()).collect_vec();
        let header = types.into_iter().map(|ty| self.member(ty)).collect_vec();
        let element = self.element_type();
        let items = format!("items[{}]", declared.iter().join(""));
        let mut members = header.iter().map(Member::declaration).collect_vec();
        members.push(element.declare(&items) + ";");
        let (name, extra) = (self.define_record("struct", &members), self.random.usize(1..=3));
        Flexible { name, header, element, length: declared.unwrap_or(0) + extra }
    }

    pub(super) fn flexible_member(&mut self) {
        if self.one_in(3) { self.static_flexible() } else { self.heap_flexible() }
    }

    fn static_flexible(&mut self) {
        let (flexible, name) = (self.new_flexible(None), self.name("g"));
        let header = flexible.header.iter().map(|it| self.constant_initialiser(&it.ty)).join(", ");
        let items =
            (0..flexible.length).map(|_| self.constant_initialiser(&flexible.element)).join(", ");
        self.file.push(format!("static {} {name} = {{{header}, {{{items}}}}};", flexible.name));
        let parts = flexible.parts(&format!("{name}."));
        self.globals.extend(parts.iter().map(|(text, ty)| Place::new(text, ty, 0)));
        self.statements();
    }

    fn heap_flexible(&mut self) {
        let declared = self.pick(&[None, None, Some(0), Some(1), Some(2), Some(3), Some(4)]);
        let (flexible, mut name) = (self.new_flexible(declared), self.name("h"));
        let Flexible { name: ty, element, length, .. } = &flexible;
        let size = format!("sizeof({ty}) + {length} * sizeof({element})");
        emit!(self, "{ty} *{name} = malloc({size});");
        for member in &flexible.header {
            emit!(self, "{name}->{} = {};", member.name, self.value(&member.ty));
        }
        self.set_elements(&format!("{name}->items"), element, 0..*length);
        if self.random.bool() {
            let original = std::mem::replace(&mut name, self.name("h"));
            emit!(self, "{ty} *{name} = malloc({size});");
            self.copy_bytes(&name, &original, &size);
            emit!(self, "free({original});");
        }
        self.work_on(&flexible.parts(&format!("{name}->")));
        emit!(self, "free({name});");
    }
}

impl Flexible {
    /// The members of the object that a prefix such as `p->` names.
    fn parts(&self, prefix: &str) -> Vec<(String, Type)> {
        let header = self.header.iter().map(|it| (format!("{prefix}{}", it.name), it.ty.clone()));
        header.chain([(format!("{prefix}items"), self.element.array(self.length))]).collect()
    }
}
