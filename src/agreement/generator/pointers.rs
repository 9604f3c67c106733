//! Several pointers to one object, and pointer arithmetic.

use itertools::Itertools;

use super::{Feature, Generator, Type};

impl Generator {
    pub(super) fn aliases(&mut self) {
        self.pick(&[Self::shared_target, Self::shared_target, Self::byte_access])(self);
        if self.random.bool() {
            self.one_of_two_members();
        }
        self.statements();
    }

    pub(super) fn pointer_arithmetic(&mut self) {
        match self.random.u8(..5) {
            0 => self.array_walk(),
            1 | 2 => self.container_of(),
            _ => self.null_offset(),
        }
    }

    fn shared_target(&mut self) {
        let target = self.any_object();
        let ty = target.ty.pointer(self.function.depth);
        let first = self.local_with(&ty, &target.address());
        let second = if self.uses(Feature::CompoundLiterals) {
            let literal = self.compound_literal(&target.ty);
            self.local_with(&ty, &format!("&{literal}"))
        } else {
            self.local(&ty)
        };
        if self.one_in(3) {
            self.local_with(&ty.pointer(self.function.depth), &second.address());
        }
        emit!(self, "*{first} = {};", self.value(&target.ty));
        emit!(self, "mix({first} == {second});");
    }

    /// A pointer to either of two members. It is used in place, moved, and kept as a number.
    fn one_of_two_members(&mut self) {
        let (whole, part) = (self.name("whole"), self.name("part"));
        let members = "struct { int first, rest[3]; } a, b, c, d;";
        emit!(
            self,
            "_Alignas(64) struct {{ {members} }} {whole} = {{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}};"
        );
        let [one, other] = self.pick(&[["a", "b"], ["b", "a"], ["a", "c"], ["c", "b"]]);
        let [one, other] = [one, other].map(|member| format!("&{whole}.{member}"));
        emit!(self, "__typeof__({one}) {part} = ({}) ? {one} : {other};", self.below(2));
        for _ in 0..2 {
            let (index, value) = (self.below(3), self.integer());
            match self.random.u8(..6) {
                0 => emit!(self, "{part}->first = {value};"),
                1 => emit!(self, "{part}->rest[{index}] = {value};"),
                2 => emit!(self, "{{ int *moved = {part}->rest; moved[{index}] = {value}; }}"),
                3 => emit!(self, "*{part} = {whole}.d;"),
                4 => emit!(self, "memmove(&{whole}.d, {part}, 4 + 4 * ({index}));"),
                _ => {
                    let number = format!("{part} == {one} ? (size_t) {one} : (size_t) {other}");
                    emit!(self, "*(int *) (({number}) | 32) = {value};");
                }
            }
        }
        for member in ["a", "b", "c", "d"] {
            emit!(self, "mix({whole}.{member}.first); mix({whole}.{member}.rest[2]);");
        }
    }

    /// Steps back from the end of an array, also by adding an unsigned number that wraps around.
    fn array_walk(&mut self) {
        let (element, end) = (self.element_type(), self.name("end"));
        let array = self.object_of(&element.array(3));
        emit!(self, "{} = {array} + 3;", element.pointer(0).declare(&end));
        let step = self.pick(&["- (int)", "+ -(int)", "+ -(size_t)"]);
        let address = format!("{end} {step} (1 + {})", self.below(3));
        let pointer = self.local_with(&element.pointer(self.function.depth), &address);
        emit!(self, "mix({end} - {pointer}); mix({pointer} < {end});");
        // The front end wraps a constant in one place, and a number that varies in another.
        let counter = self.function.counters[0].clone();
        emit!(self, "mix({end} + -(size_t) (1 + {counter} % 3u) < {end});");
    }

    fn byte_access(&mut self) {
        let ty = Type::integer(self.pick(&["short", "unsigned", "long", "long long"]));
        let integer = self.object_of(&ty);
        let [read, written] = [(); 2].map(|()| {
            format!("((unsigned char *) &{integer})[({}) % sizeof({ty})]", self.below(8))
        });
        emit!(self, "mix({read}); {written} = {};", self.integer());
    }

    /// The name of a member that is neither the first nor a bit-field.
    pub(super) fn addressable_member(&mut self, ty: &Type) -> Option<String> {
        let Type::Record(record) = ty else { return None };
        let members =
            record.members.iter().skip(1).filter(|member| member.width.is_none()).collect_vec();
        self.random.choice(members).map(|member| member.name.clone())
    }

    fn container_of(&mut self) {
        let ty = self.new_struct();
        if self.one_in(3) {
            self.variable(&ty.array(2));
        }
        let whole = self.object_of(&ty);
        let Some(member) = self.addressable_member(&ty) else { return };
        let (part, minus) = (self.name("part"), self.pick(&["-", "+ -", "+ -"]));
        emit!(self, "void *{part} = &{whole}.{member};");
        let address =
            format!("({ty} *) ((char *) {part} {minus} __builtin_offsetof({ty}, {member}))");
        self.local_with(&ty.pointer(self.function.depth), &address);
        self.statements();
    }

    /// A counter kept in a pointer that starts as null, and is never followed.
    fn null_offset(&mut self) {
        let (name, target) = (self.name("handle"), self.pick(&["char", "int"]));
        emit!(self, "{target} *{name} = 0;");
        emit!(self, "{name} += {};", self.below(3));
        let test = self.pick(&["{} != 0", "!{}", "(_Bool) {}"]).replace("{}", &name);
        emit!(self, "mix({test});");
    }
}
