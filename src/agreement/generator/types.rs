//! C types, and the definitions of random ones.

use std::rc::Rc;

use itertools::Itertools;

use super::super::random::TYPES;
use super::{Feature, Generator};

/// The types of bit-fields, with their greatest widths.
const BIT_FIELDS: [(&str, u8); 7] = [
    ("_Bool", 1),
    ("unsigned char", 8),
    ("short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long long", 64),
    ("unsigned long long", 64),
];
/// Records with more scalars than this are not nested, which keeps programs short.
const MOST_NESTED_SCALARS: usize = 4;

#[derive(Clone, PartialEq)]
pub enum Type {
    /// Also `_Bool` and enumerations.
    Integer(String),
    Float(&'static str),
    /// Points to an object that is no array, and whose [`depth`](super::Place::depth) is at most
    /// this. A pointer that is part of another object has depth 0, and so can be copied anywhere.
    Pointer {
        target: Rc<Type>,
        depth: usize,
    },
    Array(Rc<Type>, usize),
    Record(Rc<Record>),
}

#[derive(PartialEq)]
pub struct Record {
    /// With its keyword: `struct s1`.
    pub name: String,
    pub is_union: bool,
    /// Of a union only those that may be accessed: the one that it holds, and after that any
    /// integers that lie within the bytes of that one.
    pub members: Vec<Member>,
}

#[derive(Clone, PartialEq)]
pub struct Member {
    pub name: String,
    pub ty: Type,
    pub width: Option<u8>,
}

impl Type {
    pub fn integer(name: &str) -> Type {
        Type::Integer(name.into())
    }

    pub fn array(&self, length: usize) -> Type {
        Type::Array(self.clone().into(), length)
    }

    pub fn pointer(&self, depth: usize) -> Type {
        Type::Pointer { target: self.clone().into(), depth }
    }

    /// The declaration of a name with this type, without the semicolon.
    pub fn declare(&self, name: &str) -> String {
        match self {
            Type::Integer(ty) => format!("{ty} {name}"),
            Type::Float(ty) => format!("{ty} {name}"),
            Type::Pointer { target, .. } => target.declare(&format!("*{name}")),
            Type::Array(element, length) => element.declare(&format!("{name}[{length}]")),
            Type::Record(record) => format!("{} {name}", record.name),
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Type::Array(..))
    }

    pub fn is_character(&self) -> bool {
        matches!(self, Type::Integer(name) if name.ends_with("char"))
    }

    /// Whether an object of the type may be copied to any other block or function.
    pub fn is_portable(&self) -> bool {
        !matches!(self, Type::Pointer { depth: 1.., .. })
    }

    /// Whether it keeps the generator's rules when all its bytes are zero.
    pub fn may_be_zero(&self) -> bool {
        self.scalars().iter().all(|ty| !matches!(ty, Type::Pointer { .. }))
    }

    /// Whether an initialiser may leave it out. That would set the first member of a union, which
    /// need not be the one that it holds.
    pub fn may_be_omitted(&self) -> bool {
        match self {
            Type::Array(element, _) => element.may_be_omitted(),
            Type::Record(record) => {
                !record.is_union && record.members.iter().all(|member| member.ty.may_be_omitted())
            }
            _ => self.may_be_zero(),
        }
    }

    pub fn has_only_integers(&self) -> bool {
        self.scalars().iter().all(|ty| matches!(ty, Type::Integer(_)))
    }

    /// Whether any bytes make a value of it.
    pub fn takes_any_bytes(&self) -> bool {
        self.scalars().iter().all(|ty| matches!(ty, Type::Integer(name) if name != "_Bool"))
    }

    pub fn scalars(&self) -> Vec<&Type> {
        match self {
            Type::Array(element, length) => element.scalars().repeat(*length),
            Type::Record(record) => record.members.iter().flat_map(|it| it.ty.scalars()).collect(),
            _ => vec![self],
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.declare("").trim_end())
    }
}

impl Member {
    pub fn declaration(&self) -> String {
        let width = self.width.map(|width| format!(" : {width}")).unwrap_or_default();
        format!("{}{width};", self.ty.declare(&self.name))
    }
}

impl Generator {
    pub(super) fn any_type(&mut self) -> Type {
        let ty = self.element_type();
        if !self.uses(Feature::Arrays) {
            return ty;
        }
        match self.random.u8(..8) {
            // The front end unrolls what it does to short arrays, and loops over long ones.
            0 if matches!(ty, Type::Integer(_)) => ty.array(20),
            1 => ty.array(2).array(2),
            _ => ty.array(self.random.usize(1..=4)),
        }
    }

    /// Any type but an array.
    pub(super) fn element_type(&mut self) -> Type {
        if !self.records.is_empty() && self.random.bool() {
            self.pick(&self.records.clone())
        } else if self.uses(Feature::Unions) {
            self.new_union()
        } else if [Feature::Structs, Feature::BitFields, Feature::Packing, Feature::Designators]
            .into_iter()
            .any(|feature| self.uses(feature))
        {
            self.new_struct()
        } else {
            self.scalar_type()
        }
    }

    pub(super) fn scalar_type(&mut self) -> Type {
        if self.uses(Feature::StoredPointers) {
            self.pointer_to_global()
        } else if self.uses(Feature::Floats) {
            self.float_type()
        } else if self.uses(Feature::Enums) {
            self.new_enum()
        } else {
            self.integer_type()
        }
    }

    pub(super) fn integer_type(&mut self) -> Type {
        Type::integer(if self.one_in(8) { "_Bool" } else { self.pick(&TYPES) })
    }

    pub(super) fn float_type(&mut self) -> Type {
        Type::Float(self.pick(&["float", "double", "double"]))
    }

    /// A pointer type, with a global that it can point to.
    pub(super) fn pointer_to_global(&mut self) -> Type {
        let mut targets = self.records.clone();
        targets.push(self.integer_type());
        let target = self.pick(&targets);
        if !self.globals.iter().any(|global| global.ty == target) || self.one_in(3) {
            self.global(&target);
        }
        target.pointer(0)
    }

    fn new_enum(&mut self) -> Type {
        let [tag, first, second] = ["e", "K", "K"].map(|prefix| self.name(prefix));
        let value = self.pick(&["0", "5", "-2", "254", "255", "70000", "0x80000000", "1LL << 40"]);
        let packed = if self.uses(Feature::Packing) { "__attribute__((packed)) " } else { "" };
        self.file.push(format!("enum {packed}{tag} {{ {first} = {value}, {second} }};"));
        self.enumerators.extend([first, second]);
        Type::Integer(format!("enum {tag}"))
    }

    pub(super) fn new_struct(&mut self) -> Type {
        let members = (0..self.random.usize(2..=3)).map(|_| self.any_member()).collect_vec();
        let mut declarations = members.iter().map(Member::declaration).collect_vec();
        if self.uses(Feature::Packing) {
            let index = self.random.usize(..members.len());
            let attribute = match members[index].width {
                Some(_) => "packed",
                None => self.pick(&["packed", "aligned(4)", "aligned(8)"]),
            };
            declarations[index] =
                declarations[index].replace(';', &format!(" __attribute__(({attribute}));"));
        }
        // Around one integer, an anonymous member changes neither accesses nor initialisers.
        if matches!(members[0].ty, Type::Integer(_)) && self.one_in(6) {
            let keyword = self.pick(&["struct", "union"]);
            declarations[0] = format!("{keyword} {{ {} }};", declarations[0]);
        }
        if self.uses(Feature::BitFields) {
            let unnamed = self.pick(&["int : 0;", "unsigned : 3;", "long long : 0;", "char : 7;"]);
            declarations.insert(self.random.usize(..=members.len()), unnamed.into());
        }
        let name = self.define_record("struct", &declarations);
        self.remember(Record { name, is_union: false, members })
    }

    /// Makes a record available to later declarations.
    pub(super) fn remember(&mut self, record: Record) -> Type {
        let ty = Type::Record(record.into());
        self.records.push(ty.clone());
        ty
    }

    /// Writes the definition of a struct or a union, and gives the type's name.
    pub(super) fn define_record(&mut self, keyword: &str, members: &[String]) -> String {
        let name = format!("{keyword} {}", self.name(&keyword[..1]));
        let attribute = match self.uses(Feature::Packing) {
            true => self.pick(&["packed", "packed", "aligned(8)", "packed, aligned(2)"]),
            false => "",
        };
        let attribute = match attribute {
            "" => String::new(),
            _ => format!(" __attribute__(({attribute}))"),
        };
        self.file.push(format!("{name} {{ {} }}{attribute};", members.join(" ")));
        name
    }

    pub(super) fn member(&mut self, ty: Type) -> Member {
        Member { name: self.name("m"), ty, width: None }
    }

    pub(super) fn any_member(&mut self) -> Member {
        if self.uses(Feature::BitFields) {
            let (ty, widest) = self.pick(&BIT_FIELDS);
            let width = Some(self.random.u8(1..=widest));
            return Member { width, ..self.member(Type::integer(ty)) };
        }
        let is_small = |ty: &&Type| ty.scalars().len() <= MOST_NESTED_SCALARS;
        let nestable = self.records.iter().filter(is_small).cloned().collect_vec();
        let mut ty = match !nestable.is_empty() && self.random.bool() {
            true => self.pick(&nestable),
            false => self.scalar_type(),
        };
        if self.uses(Feature::Arrays) {
            ty = ty.array(self.random.usize(1..=3));
        }
        self.member(ty)
    }
}
