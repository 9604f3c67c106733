//! Objects in memory, pointer variables, and what steps do with them.

use rustc_hash::FxHashSet;

use super::address::Address;
use super::{Flow, Head, Identity, build};
use crate::frontend::tree::{BYTE, Bits, CType, table_index};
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
    /// The objects that are declared `volatile`.
    pub volatile: Vec<ObjectId>,
    /// The other objects that have a `volatile` member.
    pub partly_volatile: Vec<ObjectId>,
    /// The variables that no file defines, and that a linker script may put at an edge of a region.
    pub undefined: Vec<ObjectId>,
    /// Whether objects have addresses. Ideal integers cannot hold one.
    pub has_addresses: bool,
    /// Which loads may read the bytes of a pointer as a number, or the other way round.
    pub punning: Punning,
    /// The pointers that may be made from an address that arithmetic has moved.
    pub computed: FxHashSet<PointerId>,
}

/// Which loads may read a pointer's bytes as a number, or a number as a pointer. Any other load that
/// would do so stops the run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Punning {
    #[default]
    Nowhere,
    /// Only the loads from objects that are accessed by members or elements of at least four bytes.
    InMembers,
    Anywhere,
}

/// A declaration or an allocation, however many times it is executed.
pub struct Object {
    pub kind: ObjectKind,
    pub identity: Identity,
    /// What it holds, or is an array of. This only serves to name its parts.
    pub ty: CType,
    /// Its size, or that of each of the elements that [`Operation::Create`] counts.
    pub unit: Bits,
    pub alignment: Alignment,
    pub position: Position,
    /// The C function in which it stands.
    pub function: String,
}

/// Powers of two, in bits.
#[derive(Clone, Copy)]
pub struct Alignment {
    /// What the address is a multiple of.
    pub least: Bits,
    /// What gcc may make it a multiple of in every run.
    pub usual: Bits,
}

impl Alignment {
    /// What glibc's `malloc` and gcc's `alloca` give.
    pub const BLOCK: Alignment = Alignment { least: 16 * BYTE, usual: 16 * BYTE };
    /// That of a function, or of something that the C library or the kernel has put in memory.
    pub const UNKNOWN: Alignment = Alignment { least: BYTE, ..Alignment::BLOCK };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectKind {
    /// A function, or one of the objects that stand for none.
    Empty,
    Static,
    /// A static object that is `const`.
    Constant,
    /// A string literal.
    String,
    /// The pointer variables below `outer_pointers` outlive it.
    Local {
        outer_pointers: usize,
    },
    Heap,
    Alloca,
}

/// The numbers that a pointer is made of: its object, which instance of that, the offset into it,
/// and the bytes by which it was moved if it is null or was made from an integer.
pub const COMPONENTS: [&str; 4] = ["object", "instance", "offset", "displacement"];

/// The type of an instance. A run can make any number of them, so their count must not wrap.
pub const INSTANCE: Type = Type::Integer;

pub struct Pointer {
    /// In the order of [`COMPONENTS`].
    pub components: [VariableId; 4],
    pub is_static: bool,
    /// Whether it is a variable of the source, which keeps a block tracked while it is in scope. Any
    /// other does so only until its last use.
    pub is_declared: bool,
    /// Whether it is an integer in the source.
    pub is_carrier: bool,
}

#[derive(Clone)]
pub enum Operation {
    Point(PointerId, Address),
    /// Converts an integer that is as wide as a pointer.
    Forge(PointerId, Expression),
    /// As `Point`, for a pointer that is moved as an integer: its address has to be definite.
    Displace(PointerId, Address),
    /// Points to one of the objects that stand for none if the condition holds, and else to null.
    Obscure(PointerId, ObjectId, Expression),
    LoadNumber(VariableId, Access),
    LoadPointer(PointerId, Access),
    StoreNumber(Access, Expression),
    StorePointer(Access, Address),
    Move(Move),
    Copy(ByteCopy),
    /// Ends the run unless the byte could be read, or written if the flag is set.
    Probe(Address, bool),
    /// Ends the run if so many bytes from two different addresses overlap.
    Apart(Address, Address, Expression),
    /// Ends the run if the first address is among so many bytes from the second.
    Outside(Address, Address, Expression),
    /// Whether the address is of a string that is known to end: a literal, or one from outside.
    IsTerminated(VariableId, Address),
    Compare(VariableId, BinaryOperator, Address, Address),
    /// How many elements of the given size the first address is past the second.
    Distance(VariableId, Address, Address, Bits),
    ToInteger(VariableId, Address),
    /// The bytes in a block of `realloc`.
    Size(VariableId, Address),
    /// The answer is an exact integer.
    Ask(VariableId, Query, Address),
    Create(Creation),
    Destroy(ObjectId),
    Free(Address),
    /// Ends the scope of a pointer variable. Only a search for leaks needs to know.
    Forget(PointerId),
    /// Ends the run in a leak if any block is still allocated.
    RequireAllFreed,
}

/// A question about an address. Sizes and offsets are in bytes.
#[derive(Clone, Copy)]
pub enum Query {
    /// How much can be read, or written, from there on. It is negative if the address is not valid.
    Room {
        is_store: bool,
    },
    /// A number that is the same just for addresses in one object, and zero for null.
    Identity,
    IsAllocated,
    Offset,
    Size,
}

/// Copies the bits of one cell, with whatever is stored in them. The cell's type only says what
/// they are likely to hold, and no result depends on it.
#[derive(Clone)]
pub struct Move {
    pub to: Access,
    pub from: Access,
    /// A temporary that can hold a value of the cell's type.
    pub carrier: Carrier,
}

#[derive(Clone, Copy)]
pub enum Carrier {
    Number(VariableId),
    Pointer(PointerId),
}

/// Copies bytes that are valid and do not overlap. It becomes moves once it is known what the
/// addresses point to.
#[derive(Clone)]
pub struct ByteCopy {
    pub to: Address,
    pub from: Address,
    /// Evaluating it has no hazard.
    pub bytes: Expression,
    /// What a loop of moves needs: temporaries for its turns in all and so far, and its head.
    pub count: VariableId,
    pub counter: VariableId,
    pub head: Head,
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

/// Scalars of different planes are stored apart, but for floats whose bytes may be used as another
/// type. Those are stored as integers.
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
            alignment: Alignment::UNKNOWN,
            position: Position::default(),
            function: String::new(),
        }
    }
}

impl Cell {
    /// An unsigned integer.
    pub fn bits(width: Bits) -> Cell {
        let ty = build::unsigned(width as u8);
        Cell { plane: Plane::Integer, width, ty, range: ty }
    }
}

impl Memory {
    pub fn new() -> Memory {
        let objects = (0..=ObjectId::FOREIGN.0).map(|_| Object::empty()).collect();
        let (pointers, links, punning, computed) = Default::default();
        Memory {
            objects,
            volatile: Vec::new(),
            partly_volatile: Vec::new(),
            undefined: Vec::new(),
            pointers,
            links,
            has_addresses: false,
            punning,
            computed,
        }
    }

    pub fn add(&mut self, object: Object) -> ObjectId {
        self.objects.push(object);
        ObjectId(self.objects.len() - 1)
    }

    pub fn add_pointer(&mut self, flow: &mut Flow, identity: Identity) -> PointerId {
        let types = flow.component_types();
        let components = [0, 1, 2, 3]
            .map(|part| flow.local(types[part], identity.hidden_part(COMPONENTS[part])));
        let is_static = identity.context.is_none();
        self.pointers.push(Pointer {
            components,
            is_static,
            is_declared: false,
            is_carrier: false,
        });
        PointerId(self.pointers.len() - 1)
    }

    /// The operation that moves a cell, through a new temporary of this identity.
    pub fn move_cell(
        &mut self,
        flow: &mut Flow,
        [to, from]: [Address; 2],
        cell: Cell,
        identity: Identity,
    ) -> Operation {
        let carrier = match cell.plane {
            Plane::Pointer => Carrier::Pointer(self.add_pointer(flow, identity)),
            _ => Carrier::Number(flow.local(cell.ty, identity)),
        };
        let [to, from] = [to, from].map(|address| Access { address, cell });
        Operation::Move(Move { to, from, carrier })
    }
}

impl Operation {
    /// All the addresses that it uses.
    pub fn addresses(&self) -> Vec<&Address> {
        use Operation::*;
        match self {
            Point(_, address) | Displace(_, address) | Probe(address, _) | Free(address) => {
                vec![address]
            }
            IsTerminated(_, address) | ToInteger(_, address) | Size(_, address) => vec![address],
            Ask(.., address) => vec![address],
            LoadNumber(_, access) | LoadPointer(_, access) | StoreNumber(access, _) => {
                vec![&access.address]
            }
            StorePointer(access, value) => vec![&access.address, value],
            Move(moved) => vec![&moved.to.address, &moved.from.address],
            Copy(copy) => vec![&copy.to, &copy.from],
            Apart(left, right, _) | Outside(left, right, _) => vec![left, right],
            Compare(_, _, left, right) | Distance(_, left, right, _) => vec![left, right],
            Forge(..) | Obscure(..) | Create(_) | Destroy(_) | Forget(_) | RequireAllFreed => {
                vec![]
            }
        }
    }

    pub fn addresses_mut(&mut self) -> Vec<&mut Address> {
        use Operation::*;
        match self {
            Point(_, address) | Displace(_, address) | Probe(address, _) | Free(address) => {
                vec![address]
            }
            IsTerminated(_, address) | ToInteger(_, address) | Size(_, address) => vec![address],
            Ask(.., address) => vec![address],
            LoadNumber(_, access) | LoadPointer(_, access) | StoreNumber(access, _) => {
                vec![&mut access.address]
            }
            StorePointer(access, value) => vec![&mut access.address, value],
            Move(moved) => vec![&mut moved.to.address, &mut moved.from.address],
            Copy(copy) => vec![&mut copy.to, &mut copy.from],
            Apart(left, right, _) | Outside(left, right, _) => vec![left, right],
            Compare(_, _, left, right) | Distance(_, left, right, _) => vec![left, right],
            Forge(..) | Obscure(..) | Create(_) | Destroy(_) | Forget(_) | RequireAllFreed => {
                vec![]
            }
        }
    }

    /// Replaces its indices, lengths and stored numbers by what `change` makes of them, which has to
    /// have the same value.
    pub fn rewrite(&mut self, change: impl Fn(&Expression) -> Expression) {
        use Operation::*;
        self.addresses_mut().into_iter().for_each(|address| address.offset.rewrite(&change));
        if let StoreNumber(_, number) | Apart(.., number) | Copy(ByteCopy { bytes: number, .. }) =
            self
        {
            *number = change(number);
        }
    }

    /// The variable that it gives a number.
    pub fn result(&self) -> Option<&VariableId> {
        use Operation::*;
        match self {
            LoadNumber(result, _) | IsTerminated(result, _) | ToInteger(result, _) => Some(result),
            Compare(result, ..) | Distance(result, ..) | Size(result, _) | Ask(result, ..) => {
                Some(result)
            }
            Point(..) | Forge(..) | Displace(..) | Obscure(..) | LoadPointer(..) | Probe(..) => {
                None
            }
            StoreNumber(..) | StorePointer(..) | Move(_) | Copy(_) | Apart(..) | Outside(..) => {
                None
            }
            Create(_) | Destroy(_) | Free(_) | Forget(_) | RequireAllFreed => None,
        }
    }

    /// All the numbers that it uses, in its addresses too.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        use Operation::*;
        let own = match self {
            Forge(_, number) | Obscure(.., number) | StoreNumber(_, number) => Some(number),
            Apart(.., bytes) | Outside(.., bytes) | Copy(ByteCopy { bytes, .. }) => Some(bytes),
            Create(creation) => creation.count.as_ref(),
            Point(..) | Displace(..) | LoadNumber(..) | LoadPointer(..) | StorePointer(..) => None,
            Move(_) | Probe(..) | IsTerminated(..) | Compare(..) | Distance(..) | Ask(..) => None,
            ToInteger(..) | Size(..) | Destroy(_) | Free(_) | Forget(_) | RequireAllFreed => None,
        };
        let summands = self.addresses().into_iter().flat_map(|address| &address.offset.summands);
        summands.map(|summand| &summand.index).chain(own)
    }

    /// The pointer variable that it gives a value.
    pub fn assigned(&self) -> Option<PointerId> {
        use Operation::*;
        match *self {
            Point(pointer, _) | Displace(pointer, _) | LoadPointer(pointer, _) => Some(pointer),
            Forge(pointer, _) | Obscure(pointer, ..) => Some(pointer),
            _ => None,
        }
    }

    pub fn read(&self) -> Option<&Access> {
        match self {
            Self::LoadNumber(_, access) | Self::LoadPointer(_, access) => Some(access),
            Self::Move(Move { from, .. }) => Some(from),
            _ => None,
        }
    }

    pub fn written(&self) -> Option<&Access> {
        match self {
            Self::StoreNumber(access, _) | Self::StorePointer(access, _) => Some(access),
            Self::Move(Move { to, .. }) => Some(to),
            _ => None,
        }
    }
}
