//! The objects that a statement can use: declaring them, finding them, and ending their scope.

use itertools::Itertools;

use super::{Generator, Type};

/// The [`Place::depth`] of what a function's callers own.
pub const CALLERS: usize = 1;

/// An lvalue. One of array type may really be a pointer to the first element, so it is only ever
/// indexed or converted to a pointer.
#[derive(Clone)]
pub struct Place {
    pub text: String,
    pub ty: Type,
    /// It lives at least as long as the block that is nested this deep. Globals have 0.
    pub depth: usize,
    pub is_bit_field: bool,
}

impl Place {
    pub fn new(text: impl Into<String>, ty: &Type, depth: usize) -> Place {
        Place { text: text.into(), ty: ty.clone(), depth, is_bit_field: false }
    }

    pub fn address(&self) -> String {
        if self.ty.is_array() { self.text.clone() } else { format!("&{self}") }
    }

    /// The pointer, if the place is written `(*pointer)`.
    pub fn pointer(&self) -> Option<&str> {
        self.text.strip_prefix("(*")?.strip_suffix(')')
    }

    fn member(&self, name: &str) -> String {
        match self.pointer() {
            Some(pointer) => format!("{pointer}->{name}"),
            None => format!("{self}.{name}"),
        }
    }

    /// An array's element, a pointer's target, or a record's members.
    fn parts(&self, index: impl FnOnce(usize) -> String) -> Vec<Place> {
        match &self.ty {
            Type::Integer(_) | Type::Float(_) => Vec::new(),
            Type::Pointer { target, depth } => {
                vec![Place::new(format!("(*{self})"), target, *depth)]
            }
            Type::Array(element, length) => {
                vec![Place::new(format!("{self}[{}]", index(*length)), element, self.depth)]
            }
            Type::Record(record) => (record.members.iter())
                .map(|member| Place {
                    is_bit_field: member.width.is_some(),
                    ..Place::new(self.member(&member.name), &member.ty, self.depth)
                })
                .collect(),
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl Generator {
    /// All that can be reached from the variables in scope, with one random index for each array.
    pub(super) fn places(&mut self) -> Vec<Place> {
        let (mut pending, mut places) = (self.globals.clone(), Vec::new());
        if !self.is_constant {
            pending.extend(self.function.locals.iter().cloned());
        }
        while let Some(place) = pending.pop() {
            if !(self.is_constant && matches!(place.ty, Type::Pointer { .. })) {
                pending.extend(place.parts(|length| self.below(length)));
            }
            places.push(place);
        }
        places
    }

    pub(super) fn find(&mut self, suits: impl Fn(&Place) -> bool) -> Option<Place> {
        let places = self.places().into_iter().filter(suits).collect_vec();
        self.random.choice(places)
    }

    /// An object of this type that has an address. It is declared if there is none.
    pub(super) fn object_of(&mut self, ty: &Type) -> Place {
        let found = self.find(|place| place.ty == *ty && !place.is_bit_field);
        found.unwrap_or_else(|| self.variable(ty))
    }

    /// Some object that has an address, is no array, and may be copied anywhere.
    pub(super) fn any_object(&mut self) -> Place {
        let ty = self.element_type();
        self.object_of(&ty)
    }

    /// Declares a global or a local.
    pub(super) fn variable(&mut self, ty: &Type) -> Place {
        match self.random.u8(..12) {
            0..=2 if ty.is_portable() => self.global(ty),
            3 if ty.is_portable() => self.static_local(ty),
            _ => self.local(ty),
        }
    }

    pub(super) fn global(&mut self, ty: &Type) -> Place {
        let name = self.name("g");
        let initialiser = match ty.may_be_zero() && self.one_in(5) {
            true => String::new(),
            false => format!(" = {}", self.constant_initialiser(ty)),
        };
        self.file.push(format!("static {}{initialiser};", ty.declare(&name)));
        let global = Place::new(name, ty, 0);
        self.globals.push(global.clone());
        global
    }

    fn static_local(&mut self, ty: &Type) -> Place {
        let name = self.name("v");
        emit!(self, "static {} = {};", ty.declare(&name), self.constant_initialiser(ty));
        self.bring_into_scope(&name, ty)
    }

    pub(super) fn local(&mut self, ty: &Type) -> Place {
        let initialiser = self.initialiser(ty);
        self.local_with(ty, &initialiser)
    }

    pub(super) fn local_with(&mut self, ty: &Type, initialiser: &str) -> Place {
        let name = self.name("v");
        emit!(self, "{} = {initialiser};", ty.declare(&name));
        self.bring_into_scope(&name, ty)
    }

    /// Lets the rest of the block use an initialised object.
    pub(super) fn bring_into_scope(&mut self, text: &str, ty: &Type) -> Place {
        let place = Place::new(text, ty, self.function.depth);
        self.function.locals.push(place.clone());
        place
    }

    /// Writes statements, and then observes and forgets what they have brought into scope.
    pub(super) fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        let (locals, counters) = (self.function.locals.len(), self.function.counters.len());
        self.function.depth += 1;
        write(self);
        for local in self.function.locals.split_off(locals) {
            // Some faults of the simplifier show only in variables with few readers.
            if !self.one_in(8) {
                self.observe(&local);
            }
        }
        self.function.counters.truncate(counters);
        self.function.depth -= 1;
    }

    /// Writes `head { ... }`.
    pub(super) fn block(&mut self, head: &str, write: impl FnOnce(&mut Self)) {
        emit!(self, "{}", format!("{head} {{").trim_start());
        self.scoped(write);
        emit!(self, "}}");
    }

    /// Adds all that an object holds or points to to the checksum.
    pub(super) fn observe(&mut self, place: &Place) {
        emit!(self, "{}", observation(place, 0));
    }
}

/// The loops around it have used this many counters.
fn observation(place: &Place, loops: usize) -> String {
    let index = format!("k{loops}");
    let parts = place.parts(|_| index.clone());
    match place.ty {
        Type::Integer(_) => format!("mix({place});"),
        Type::Float(_) => format!("mix((long long) ({place} * 4));"),
        Type::Array(_, length) => {
            let body = observation(&parts[0], loops + 1);
            format!("for (int {index} = 0; {index} < {length}; {index}++) {{ {body} }}")
        }
        _ => parts.iter().map(|part| observation(part, loops)).join(" "),
    }
}
