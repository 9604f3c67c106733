//! Objects in memory, pointer variables, and what steps do with them.

use super::Identity;
use super::address::Address;
use crate::frontend::tree::{Bits, CType, table_index};
use crate::program::{BinaryOperator, Expression, Position, Type, VariableId};

table_index!(ObjectId, Memory.objects, Object);
table_index!(PointerId, Memory.pointers, Pointer);

/// The first objects stand for the pointers that point to none.
impl ObjectId {
    pub const NULL: ObjectId = ObjectId(0);
    /// A pointer that was never initialised.
    pub const INDETERMINATE: ObjectId = ObjectId(1);
    /// A pointer that was made from an integer, which it keeps as its instance.
    pub const INTEGER: ObjectId = ObjectId(2);
    /// A pointer from outside the program.
    pub const FOREIGN: ObjectId = ObjectId(3);

    /// What a pointer to it holds as its first component.
    pub fn tag(self) -> Expression {
        Expression::Constant(Type::INT, self.0 as i128)
    }
}

pub struct Memory {
    pub objects: Vec<Object>,
    pub pointers: Vec<Pointer>,
    /// Pairs of pointers whose components a call copies as they are.
    pub links: Vec<(PointerId, PointerId)>,
}

/// A declaration or an allocation, however many times it is executed.
pub struct Object {
    pub kind: ObjectKind,
    pub identity: Identity,
    /// What it holds, or is an array of. This only serves to name its parts.
    pub ty: CType,
    /// Its size, or that of each of the elements that [`Operation::Create`] counts.
    pub unit: Bits,
    pub position: Position,
    /// The C function in which it stands.
    pub function: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectKind {
    /// A function, or one of the objects that stand for none.
    Empty,
    Static,
    ReadOnly,
    /// The pointer variables below `outer_pointers` outlive it.
    Local {
        outer_pointers: usize,
    },
    Heap,
    Alloca,
}

pub struct Pointer {
    /// The object, which of its instances, and the offset into that.
    pub components: [VariableId; 3],
    pub is_static: bool,
}

#[derive(Clone)]
pub enum Operation {
    Point(PointerId, Address),
    /// Converts an integer that is as wide as a pointer.
    Forge(PointerId, Expression),
    /// As `Point`, but null and what was made from an integer move as integers of the given type.
    Displace(PointerId, Address, Type),
    /// Points to one of the objects that stand for none if the condition holds, and else to null.
    Obscure(PointerId, ObjectId, Expression),
    LoadNumber(VariableId, Access),
    LoadPointer(PointerId, Access),
    StoreNumber(Access, Expression),
    StorePointer(Access, Address),
    Compare(VariableId, BinaryOperator, Address, Address),
    /// How many elements of the given size the first address is past the second.
    Distance(VariableId, Address, Address, Bits),
    ToInteger(VariableId, Address),
    /// The bytes in the object.
    Size(VariableId, Address),
    Create(Creation),
    Destroy(ObjectId),
    Free(Address),
}

#[derive(Clone)]
pub struct Creation {
    pub object: ObjectId,
    /// The number of units, unless that is one.
    pub count: Option<Expression>,
    /// Otherwise its content is arbitrary.
    pub is_zeroed: bool,
    /// Otherwise the object lives on, and only its content is replaced.
    pub is_new: bool,
}

#[derive(Clone)]
pub struct Access {
    pub address: Address,
    pub cell: Cell,
    /// Whether it copies part of a union, whichever member that holds.
    pub is_raw: bool,
}

/// The kind of scalar that an access reads or writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub plane: Plane,
    pub width: Bits,
    /// The type of its value.
    pub ty: Type,
    /// The type of an arbitrary value.
    pub range: Type,
}

/// Scalars of different planes are stored apart, and one cannot be read as another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Plane {
    Integer,
    Float,
    Double,
    Pointer,
    /// Which of the other planes each bit was last written in.
    Marker,
}

impl Object {
    pub fn empty() -> Object {
        Object {
            kind: ObjectKind::Empty,
            identity: Identity::default(),
            ty: CType::Void,
            unit: 0,
            position: Position::default(),
            function: String::new(),
        }
    }
}

impl Memory {
    pub fn new() -> Memory {
        let objects = (0..=ObjectId::FOREIGN.0).map(|_| Object::empty()).collect();
        Memory { objects, pointers: Vec::new(), links: Vec::new() }
    }

    pub fn add(&mut self, object: Object) -> ObjectId {
        self.objects.push(object);
        ObjectId(self.objects.len() - 1)
    }
}

impl Operation {
    pub fn access(&self) -> Option<&Access> {
        match self {
            Self::LoadNumber(_, access) | Self::LoadPointer(_, access) => Some(access),
            Self::StoreNumber(access, _) | Self::StorePointer(access, _) => Some(access),
            _ => None,
        }
    }
}
