//! Copying and filling objects, whole and in part.

use super::{Generator, Place, Type};

impl Generator {
    /// `memcpy`, `memmove` or `memset` itself, or a new function that hides the types from it.
    fn perhaps_wrapped(&mut self, function: &str) -> String {
        if !self.one_in(3) {
            return function.into();
        }
        let (name, pointee) = (self.name(function), self.pick(&["void", "char", "unsigned char"]));
        let second = if function == "memset" { "int" } else { "const void *" };
        self.file.push(format!(
            "static void {name}(void *start, {second} from, size_t n) {{ \
             {pointee} *to = start; {function}(to, from, n); }}"
        ));
        name
    }

    /// A function that copies bytes between two objects that are apart.
    pub(super) fn copier(&mut self) -> String {
        let function = self.pick(&["memcpy", "memcpy", "memmove"]);
        self.perhaps_wrapped(function)
    }

    pub(super) fn copy_bytes(&mut self, to: &str, from: &str, length: &str) {
        emit!(self, "{}({to}, {from}, {length});", self.copier());
    }

    /// Declares a copy of an object, made in any way, and gives its name. It is not yet in scope.
    pub(super) fn duplicate(&mut self, from: &str, ty: &str) -> String {
        let name = self.name("c");
        match self.random.u8(..5) {
            0 => emit!(self, "{ty} {name} = {from};"),
            1 => emit!(self, "{ty} {name}; {name} = {from};"),
            2 => {
                let function = self.name("pass");
                self.file.push(format!("static {ty} {function}({ty} it) {{ return it; }}"));
                emit!(self, "{ty} {name} = {function}({from});");
            }
            _ => {
                emit!(self, "{ty} {name};");
                self.copy_bytes(
                    &format!("&{name}"),
                    &format!("&{from}"),
                    &format!("sizeof {name}"),
                );
            }
        }
        name
    }

    pub(super) fn whole_copy(&mut self) {
        let Place { text, ty, .. } = self.any_object();
        let copy = self.duplicate(&text, &ty.to_string());
        let to = self.object_of(&ty);
        self.assignment();
        let length = match self.one_in(3) {
            true => format!("{} ? sizeof({ty}) : 0", self.condition()),
            false => format!("sizeof({ty})"),
        };
        match self.random.u8(..3) {
            0 if ty.may_be_zero() => self.fill(&to.address(), &ty, &length),
            _ => self.copy_bytes(&to.address(), &format!("&{copy}"), &length),
        }
        self.bring_into_scope(&copy, &ty);
    }

    fn fill(&mut self, to: &str, ty: &Type, length: &str) {
        let byte = match self.random.bool() {
            true if ty.takes_any_bytes() => self.integer(),
            true if ty.has_only_integers() => "1".into(),
            _ => "0".into(),
        };
        emit!(self, "{}({to}, {byte}, {length});", self.perhaps_wrapped("memset"));
    }

    pub(super) fn partial_copy(&mut self) {
        self.pick(&[Self::some_elements, Self::some_members, Self::some_bytes])(self);
    }

    /// Moves or fills elements of an array. Source and destination may overlap.
    fn some_elements(&mut self) {
        let element = self.element_type();
        let ty = element.array(4);
        let (to, from) = (self.object_of(&ty), self.object_of(&ty));
        let to = format!("{to} + {}", self.below(2));
        let length = format!("({}) * sizeof({element})", self.below(4));
        if element.may_be_zero() && self.one_in(3) {
            return self.fill(&to, &element, &length);
        }
        let function = self.perhaps_wrapped("memmove");
        emit!(self, "{function}({to}, {from} + {}, {length});", self.below(2));
    }

    /// Copies the members of a struct that come before one of them, or all the others.
    fn some_members(&mut self) {
        let ty = self.new_struct();
        let (to, from) = (self.variable(&ty), self.variable(&ty));
        let Some(member) = self.addressable_member(&ty) else { return };
        let offset = format!("__builtin_offsetof({ty}, {member})");
        if self.random.bool() {
            return self.copy_bytes(&to.address(), &from.address(), &offset);
        }
        let [to, from] = [to, from].map(|place| format!("&{place}.{member}"));
        self.copy_bytes(&to, &from, &format!("sizeof({ty}) - {offset}"));
    }

    /// Copies or fills bytes without regard to where the integers in an object begin and end.
    fn some_bytes(&mut self) {
        let mut ty = self.any_type();
        if !ty.has_only_integers() {
            ty = self.integer_type().array(3);
        }
        let (to, from) = (self.variable(&ty), self.variable(&ty));
        let start = format!("({}) % sizeof({ty})", self.below(8));
        let length = format!("1 + ({}) % (sizeof({ty}) - {start})", self.below(12));
        let [to, from] =
            [to, from].map(|place| format!("((char *) {} + {start})", place.address()));
        if self.one_in(3) {
            self.fill(&to, &ty, &length)
        } else {
            self.copy_bytes(&to, &from, &length)
        }
    }
}
