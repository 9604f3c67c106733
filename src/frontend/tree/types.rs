//! C's types, with the sizes that gcc gives them on x86.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt;
use std::rc::Rc;

use super::DeclarationId;
use crate::program::{DataModel, IntegerType, Type};

/// A size or an offset. Counting in bits makes a bit-field a member like any other.
pub type Bits = i128;
pub const BYTE: Bits = 8;

#[derive(Clone, Debug, PartialEq)]
pub enum CType {
    Void,
    Integer(Integer),
    Float,
    Double,
    Pointer {
        target: Rc<CType>,
        /// Those of the target.
        qualifiers: Qualifiers,
    },
    Array(Rc<CType>, Length),
    Record(Rc<Record>),
    Function(Rc<Signature>),
    /// A type without a model, such as `_Complex`. It can be declared but not used. Only
    /// [`Self::LONG_DOUBLE`] has a size.
    Opaque(Cow<'static, str>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers {
    pub is_const: bool,
    pub is_volatile: bool,
    pub is_restrict: bool,
    pub is_atomic: bool,
    /// In bytes, if a typedef gives the type one of its own. It may be lower than the natural one.
    pub alignment: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Bool,
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
}

/// Two that differ only in their spelling are equal.
#[derive(Clone, Copy, Debug)]
pub struct Integer {
    pub rank: Rank,
    pub signed: bool,
    /// The bits that it occupies: fewer than its rank's for a bit-field.
    pub width: u8,
    pub spelling: Spelling,
}

/// Tells apart integer types that behave alike in all but `_Generic`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Standard,
    /// `char`, as opposed to `signed char`.
    PlainChar,
    /// With the offset of its first mention.
    Enumeration(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Fixed(i128),
    /// Held by a hidden local variable.
    Variable(DeclarationId),
    Unknown,
}

#[derive(Debug, PartialEq)]
pub struct Signature {
    pub result: CType,
    /// `None` without a prototype.
    pub parameters: Option<Vec<CType>>,
    pub is_variadic: bool,
}

/// A struct or a union. Two are the same type if they are the same object, or have one class.
pub struct Record {
    pub tag: Option<String>,
    pub is_union: bool,
    /// Set by the definition: to `None` if the layout has no model.
    pub layout: OnceCell<Option<Layout>>,
    /// Whether anything that the program does may depend on the layout.
    pub is_used: Cell<bool>,
    /// Whether one may lie in memory that goes on past its end, for a last array to extend into.
    pub may_have_room: Cell<bool>,
    /// Set once several files are linked, and the same for their copies of one definition.
    pub class: Cell<Option<usize>>,
}

pub struct Layout {
    pub members: Vec<Member>,
    pub size: Bits,
    pub alignment: Bits,
    /// See [`CType::depth`].
    pub depth: usize,
}

pub struct Member {
    /// `None` for an anonymous struct or union.
    pub name: Option<String>,
    pub ty: CType,
    pub qualifiers: Qualifiers,
    pub offset: Bits,
    pub is_bit_field: bool,
}

impl Qualifiers {
    /// Only the qualifiers of standard C, which decide whether types are compatible.
    pub fn standard(self) -> Qualifiers {
        Qualifiers { alignment: None, ..self }
    }
}

impl std::ops::BitOr for Qualifiers {
    type Output = Qualifiers;

    fn bitor(self, other: Qualifiers) -> Qualifiers {
        Qualifiers {
            is_const: self.is_const | other.is_const,
            is_volatile: self.is_volatile | other.is_volatile,
            is_restrict: self.is_restrict | other.is_restrict,
            is_atomic: self.is_atomic | other.is_atomic,
            alignment: other.alignment.or(self.alignment),
        }
    }
}

impl PartialEq for Integer {
    fn eq(&self, other: &Integer) -> bool {
        (self.rank, self.signed, self.width) == (other.rank, other.signed, other.width)
    }
}

impl Integer {
    pub const INT: Integer = Integer::exactly(Rank::Int, true, 32);
    pub const CHAR: Integer =
        Integer { spelling: Spelling::PlainChar, ..Integer::exactly(Rank::Char, true, 8) };

    pub const fn exactly(rank: Rank, signed: bool, width: u8) -> Integer {
        Integer { rank, signed, width, spelling: Spelling::Standard }
    }

    pub fn new(rank: Rank, signed: bool, model: DataModel) -> Integer {
        let width = match rank {
            Rank::Bool | Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => 32,
            Rank::Long => pointer_width(model) as u8,
            Rank::LongLong => 64,
            Rank::Int128 => 128,
        };
        Integer::exactly(rank, signed, width)
    }

    /// The lowest rank that has this many bits.
    pub fn of_width(width: u8, signed: bool, model: DataModel) -> Integer {
        let ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::Long, Rank::LongLong];
        let rank = ranks.into_iter().find(|&rank| Integer::new(rank, signed, model).width >= width);
        Integer::exactly(rank.unwrap_or(Rank::Int128), signed, width)
    }

    /// `ptrdiff_t` or `size_t`.
    pub fn pointer_sized(signed: bool, model: DataModel) -> Integer {
        Integer::of_width(pointer_width(model) as u8, signed, model)
    }

    pub fn machine(self) -> IntegerType {
        let bits = if self.rank == Rank::Bool { 1 } else { self.width };
        IntegerType { bits, signed: self.signed }
    }

    pub fn promoted(self) -> Integer {
        match self.width {
            ..32 => Integer::INT,
            32 if self.rank > Rank::Long => Integer::exactly(Rank::Int, self.signed, 32),
            _ => Integer::exactly(self.rank, self.signed, self.width),
        }
    }

    /// Whether it is the type of a bit-field, or of arithmetic on one that is wider than `int`.
    pub fn is_narrowed(self, model: DataModel) -> bool {
        self != Integer::new(self.rank, self.signed, model)
    }

    /// The result of the usual arithmetic conversions.
    pub fn common(self, other: Integer) -> Integer {
        let (left, right) = (self.promoted(), other.promoted());
        match left.width.cmp(&right.width) {
            std::cmp::Ordering::Less => right,
            std::cmp::Ordering::Greater => left,
            std::cmp::Ordering::Equal => Integer {
                rank: left.rank.max(right.rank),
                signed: left.signed && right.signed,
                ..left
            },
        }
    }
}

pub fn pointer_width(model: DataModel) -> Bits {
    if model == DataModel::Ilp32 { 32 } else { 64 }
}

impl CType {
    pub const INT: CType = CType::Integer(Integer::INT);
    pub const BOOL: CType = CType::Integer(Integer::exactly(Rank::Bool, false, 8));
    pub const CHAR: CType = CType::Integer(Integer::CHAR);
    pub const BYTE: CType = CType::Integer(Integer::exactly(Rank::Char, false, 8));

    pub const LONG_DOUBLE: CType = CType::opaque("long double");
    /// What holds the bits of a `long double`, without its padding.
    pub const LONG_DOUBLE_BITS: CType = CType::Integer(Integer::exactly(Rank::Int128, false, 80));

    pub const fn opaque(name: &'static str) -> CType {
        CType::Opaque(Cow::Borrowed(name))
    }

    pub fn size_type(model: DataModel) -> CType {
        CType::Integer(Integer::pointer_sized(false, model))
    }

    pub fn pointer(self) -> CType {
        CType::Pointer { target: Rc::new(self), qualifiers: Qualifiers::default() }
    }

    pub fn target(&self) -> Option<&CType> {
        if let CType::Pointer { target, .. } = self { Some(target) } else { None }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, CType::Integer(_))
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self, CType::Integer(_) | CType::Float | CType::Double)
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, CType::Pointer { .. })
    }

    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    pub fn is_bool(&self) -> bool {
        matches!(self, CType::Integer(Integer { rank: Rank::Bool, .. }))
    }

    /// What holds a value of an arithmetic type on the machine.
    pub fn machine(&self) -> Option<Type> {
        match self {
            CType::Integer(integer) => Some(Type::Machine(integer.machine())),
            CType::Float => Some(Type::Float),
            CType::Double => Some(Type::Double),
            _ => None,
        }
    }

    pub fn record(&self) -> Option<&Record> {
        if let CType::Record(record) = self { Some(record) } else { None }
    }

    pub fn layout(&self) -> Option<&Layout> {
        self.record()?.layout.get()?.as_ref()
    }

    /// The members with which a struct or a union ends.
    pub fn last_members(&self) -> &[Member] {
        let members = self.layout().map_or(&[][..], |layout| &layout.members);
        let is_union = self.record().is_some_and(|record| record.is_union);
        if is_union { members } else { &members[members.len().saturating_sub(1)..] }
    }

    /// The type itself, or the innermost element of an array.
    pub fn innermost(&self) -> &CType {
        if let CType::Array(element, _) = self { element.innermost() } else { self }
    }

    /// Whether it has no size because it has no model, as opposed to being incomplete.
    pub fn is_opaque(&self) -> bool {
        match self.innermost() {
            CType::Record(record) => matches!(record.layout.get(), Some(None)),
            other => matches!(other, CType::Opaque(_)) && !other.is_long_double(),
        }
    }

    pub fn is_long_double(&self) -> bool {
        *self == CType::LONG_DOUBLE
    }

    /// Whether no expression of this type can be evaluated.
    pub fn has_no_values(&self) -> bool {
        self.is_opaque() || self.is_long_double()
    }

    /// The size, if it is a constant.
    pub fn size(&self, model: DataModel) -> Option<Bits> {
        self.size_factors(model).filter(|(_, lengths)| lengths.is_empty()).map(|(size, _)| size)
    }

    /// The size, as a constant times the lengths of variable-length arrays.
    pub fn size_factors(&self, model: DataModel) -> Option<(Bits, Vec<DeclarationId>)> {
        let size = match self {
            // GNU C does arithmetic on pointers to these.
            CType::Void | CType::Function(_) => BYTE,
            CType::Integer(integer) => integer.width.into(),
            CType::Float => 32,
            CType::Double => 64,
            CType::Pointer { .. } => pointer_width(model),
            CType::Record(_) => self.layout()?.size,
            _ if self.is_long_double() => 64 + pointer_width(model),
            CType::Opaque(_) | CType::Array(_, Length::Unknown) => return None,
            CType::Array(element, Length::Fixed(length)) => {
                let (size, lengths) = element.size_factors(model)?;
                return Some((size.checked_mul(*length)?, lengths));
            }
            CType::Array(element, Length::Variable(length)) => {
                let (size, mut lengths) = element.size_factors(model)?;
                lengths.push(*length);
                return Some((size, lengths));
            }
        };
        Some((size, Vec::new()))
    }

    pub fn alignment(&self, model: DataModel) -> Option<Bits> {
        match self.innermost() {
            record @ CType::Record(_) => Some(record.layout()?.alignment),
            CType::Integer(Integer { rank: Rank::Int128, .. }) => Some(128),
            float if float.is_long_double() && model == DataModel::Lp64 => Some(128),
            scalar => Some(scalar.size(model)?.min(pointer_width(model))),
        }
    }

    /// An atomic scalar, or small struct, is aligned to its size so that one instruction moves it.
    pub fn atomic_alignment(&self, model: DataModel) -> Option<Bits> {
        let size = self.innermost().size(model).filter(|size| [16, 32, 64, 128].contains(size));
        Some(self.alignment(model)?.max(size.unwrap_or(0)))
    }

    /// How deep a walk over the type recurses. It does not follow a pointer into a record.
    pub fn depth(&self) -> usize {
        match self {
            CType::Pointer { target: inner, .. } | CType::Array(inner, _) => inner.depth() + 1,
            CType::Function(signature) => signature.result.depth() + 1,
            _ => self.layout().map_or(0, |layout| layout.depth),
        }
    }

    /// C's compatibility, but for qualifiers.
    pub fn is_compatible(&self, other: &CType) -> bool {
        match (self, other) {
            (CType::Pointer { target: left, .. }, CType::Pointer { target: right, .. }) => {
                left.is_compatible(right)
            }
            (CType::Array(_, Length::Fixed(left)), CType::Array(_, Length::Fixed(right)))
                if left != right =>
            {
                false
            }
            (CType::Array(left, _), CType::Array(right, _)) => left.is_compatible(right),
            (CType::Function(left), CType::Function(right)) => {
                left.matches(right, CType::is_compatible)
            }
            _ => self == other,
        }
    }
}

impl Signature {
    fn matches(&self, other: &Signature, alike: fn(&CType, &CType) -> bool) -> bool {
        let parameters = self.parameters.as_ref().zip(other.parameters.as_ref());
        alike(&self.result, &other.result)
            && parameters.is_none_or(|(left, right)| {
                left.len() == right.len() && left.iter().zip(right).all(|(a, b)| alike(a, b))
            })
    }

    pub fn has_floats(&self) -> bool {
        let mut types = self.parameters.iter().flatten().chain([&self.result]);
        types.any(|ty| matches!(ty, CType::Float | CType::Double))
    }

    /// Whether a function of one type can be called as the other: pointers may differ.
    pub fn resembles(&self, other: &Signature) -> bool {
        self.matches(other, |left, right| left == right || left.is_pointer() && right.is_pointer())
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        std::ptr::eq(self, other) || self.class.get().is_some() && self.class == other.class
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let keyword = if self.is_union { "union" } else { "struct" };
        write!(f, "{keyword} {}", self.tag.as_deref().unwrap_or("{...}"))
    }
}

impl fmt::Display for CType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            CType::Void => f.write_str("void"),
            CType::Integer(Integer { rank, signed, .. }) => {
                let names = ["_Bool", "char", "short", "int", "long", "long long", "__int128"];
                let sign = if *signed || *rank == Rank::Bool { "" } else { "unsigned " };
                write!(f, "{sign}{}", names[*rank as usize])
            }
            CType::Float => f.write_str("float"),
            CType::Double => f.write_str("double"),
            CType::Pointer { target, .. } => write!(f, "{target} *"),
            CType::Array(element, _) => write!(f, "{element} []"),
            CType::Record(record) => write!(f, "{record:?}"),
            CType::Function(signature) => write!(f, "{} ()", signature.result),
            CType::Opaque(name) => f.write_str(name),
        }
    }
}
