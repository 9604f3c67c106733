//! Unions, and values that are kept in storage of another type.

use itertools::Itertools;

use super::types::{Member, Record};
use super::{Generator, Place, Type};

impl Generator {
    /// A union that holds one member. The others only share its bytes.
    pub(super) fn new_union(&mut self) -> Type {
        let members =
            if self.one_in(3) { self.overlaid_integers() } else { vec![self.any_member()] };
        let mut all = members.clone();
        all.extend((0..self.random.usize(1..=2)).map(|_| self.rival_member()));
        let name = self.define_union(&all);
        self.remember(Record { name, is_union: true, members })
    }

    /// Eight bytes, and an integer of at most that size.
    fn overlaid_integers(&mut self) -> Vec<Member> {
        let (element, length) = self.pick(&[("unsigned char", 8), ("short", 4), ("unsigned", 2)]);
        let view = self.pick(&["signed char", "unsigned short", "int", "long", "long long"]);
        [Type::integer(element).array(length), Type::integer(view)].map(|ty| self.member(ty)).into()
    }

    /// A member whose type a copy of the union must not impose on the bytes.
    fn rival_member(&mut self) -> Member {
        let ty = match self.random.u8(..6) {
            0 | 1 => Type::integer("_Bool"),
            2 => self.float_type(),
            3 => self.pointer_to_global(),
            _ => return self.any_member(),
        };
        self.member(ty)
    }

    fn define_union(&mut self, members: &[Member]) -> String {
        let mut declarations = members.iter().map(Member::declaration).collect_vec();
        self.random.shuffle(&mut declarations);
        self.define_record("union", &declarations)
    }

    /// Stores each member of a union in turn, and reads it from a copy.
    pub(super) fn union_members(&mut self) {
        let flag = self.member(Type::integer("_Bool"));
        let members = [self.any_member(), self.rival_member(), flag];
        let (ty, union) = (self.define_union(&members), self.name("v"));
        emit!(self, "{ty} {union};");
        for member in &members[..self.random.usize(1..=3)] {
            let name = &member.name;
            if member.ty.is_array() {
                emit!(self, "{union} = ({ty}) {{.{name} = {}}};", self.initialiser(&member.ty));
            } else {
                emit!(self, "{union}.{name} = {};", self.value(&member.ty));
            }
            let copy = self.duplicate(&union, &ty);
            self.observe(&Place::new(format!("{copy}.{name}"), &member.ty, self.function.depth));
        }
    }

    /// Copies a value into a buffer of bytes, copies the buffer, and takes the value out again.
    pub(super) fn byte_storage(&mut self) {
        let (ty, rival) = match self.random.u8(..5) {
            0 | 1 => (self.pointer_to_global(), self.float_type()),
            2 | 3 => (self.float_type(), self.pointer_to_global()),
            _ => (self.element_type(), self.rival_member().ty),
        };
        let (value, copier) = (self.object_of(&ty), self.copier());
        // `{}` stands for the buffer in the address of the value.
        let (keyword, spare, address) = match self.one_in(3) {
            true => (self.pick(&["union", "struct"]), "1 + ", "{}.bytes + 1"),
            false => ("union", "", "&{}"),
        };
        let bytes = format!("unsigned char bytes[{spare}sizeof({ty})];");
        let members = [self.member(rival).declaration(), bytes];
        let (storage, buffer) = (self.define_record(keyword, &members), self.name("buffer"));
        emit!(self, "{storage} {buffer}{};", self.pick(&["", " = {0}"]));
        emit!(self, "{copier}({}, &{value}, sizeof({ty}));", address.replace("{}", &buffer));
        let (copy, result) = (self.duplicate(&buffer, &storage), self.name("v"));
        emit!(self, "{};", ty.declare(&result));
        emit!(self, "{copier}(&{result}, {}, sizeof({ty}));", address.replace("{}", &copy));
        self.bring_into_scope(&result, &ty);
    }
}
