//! The shared representation of terms. Equal terms are one node, which lives as long as its process.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use rustc_hash::{FxHashMap, FxHashSet};

use super::FloatOperator;
use super::symbol::Symbol;
use crate::algebra::{Interval, Polynomial, Rational};
use crate::program::Type;

/// A formula, a number or an array. Terms are ordered by age, and belong to one thread.
#[derive(Clone, Copy)]
pub struct Term(&'static Node, PhantomData<*const ()>);

struct Node {
    id: usize,
    kind: Kind,
    domain: Domain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Boolean,
    Integer,
    Real,
}

/// The values that a term can take, given that each symbol stays in its own domain.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Domain {
    /// For an array, that of its cells, as is the range.
    pub sort: Sort,
    pub range: Interval,
    pub is_array: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Two symbols are the same only if their domains are too.
    Symbol(Symbol, Domain),
    /// `if a then b else c`, on numbers or arrays.
    Choice(Term, Term, Term),

    /// A constant, or a polynomial over numbers of the other kinds, which are called atoms.
    Sum(Polynomial<Term>),
    /// A product too large to multiply out.
    Product(Term, Term),
    /// Euclidean division of integers; by zero it gives zero.
    Quotient(Term, Term),
    /// The non-negative remainder of [`Kind::Quotient`].
    Modulo(Term, Term),
    /// `1 / a`, and zero for zero.
    Reciprocal(Term),
    Floor(Term),
    /// `2^a`, with the exponent held between 0 and 127.
    PowerOfTwo(Term),
    /// On two's complement of unlimited width.
    Bitwise(BitOperator, Term, Term),
    /// An IEEE 754 operation. A float is the integer of its bits.
    Float(FloatOperator, Vec<Term>),
    /// A cell of an array symbol. Reads of other arrays are resolved when they are made.
    Cell(Term, Term),

    /// The array with this value in every cell.
    Uniform(Term),
    /// An array, as a number that depends on the index: see [`Term::table`].
    Table(Term),
    /// An array, an index, and that cell's new value.
    Store(Term, Term, Term),

    Truth(bool),
    NonNegative(Term),
    Zero(Term),
    Not(Term),
    And(Vec<Term>),
    Or(Vec<Term>),
    /// A variable that [`Term::for_all`] chose, and a formula that holds for all its values.
    ForAll(Term, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOperator {
    And,
    Or,
    Xor,
}

thread_local! {
    static NODES: RefCell<FxHashMap<&'static Kind, Term>> = RefCell::default();
}

impl Domain {
    pub const BOOLEAN: Domain = Domain::all(Sort::Boolean);
    pub const INTEGER: Domain = Domain::all(Sort::Integer);
    pub const REAL: Domain = Domain::all(Sort::Real);

    const fn all(sort: Sort) -> Domain {
        Domain { sort, range: Interval::ALL, is_array: false }
    }

    pub fn integers(range: Interval) -> Domain {
        Domain { sort: Sort::Integer, range, is_array: false }
    }

    pub fn of_type(ty: Type) -> Domain {
        match ty.representation() {
            Some(integer) => Domain::integers(Interval::between(integer.min(), integer.max())),
            None if ty == Type::Real => Domain::REAL,
            None => Domain::INTEGER,
        }
    }

    pub(super) fn hull(&self, other: &Domain) -> Domain {
        let sort = if self.sort == other.sort { self.sort } else { Sort::Real };
        Domain { sort, range: self.range.hull(&other.range), is_array: self.is_array }
    }
}

impl Term {
    /// The one term of this kind. The domain is worked out only when the term is new.
    pub(super) fn intern(kind: Kind, domain: impl FnOnce(&Kind) -> Domain) -> Term {
        if let Some(known) = Term::find(&kind) {
            return known;
        }
        let domain = domain(&kind);
        Term::create(kind, domain)
    }

    fn find(kind: &Kind) -> Option<Term> {
        NODES.with_borrow(|nodes| nodes.get(kind).copied())
    }

    fn create(kind: Kind, domain: Domain) -> Term {
        NODES.with_borrow_mut(|nodes| {
            let node = &*Box::leak(Box::new(Node { id: nodes.len(), kind, domain }));
            *nodes.entry(&node.kind).or_insert(Term(node, PhantomData))
        })
    }

    /// How many terms there are. Making a symbol with this number raises it.
    pub(super) fn count() -> usize {
        NODES.with_borrow(FxHashMap::len)
    }

    pub fn kind(self) -> &'static Kind {
        &self.0.kind
    }

    pub fn domain(self) -> &'static Domain {
        &self.0.domain
    }

    pub fn sort(self) -> Sort {
        self.domain().sort
    }

    pub fn range(self) -> &'static Interval {
        &self.domain().range
    }

    pub fn is_array(self) -> bool {
        self.domain().is_array
    }

    pub fn as_constant(self) -> Option<Rational> {
        if let Kind::Sum(polynomial) = self.kind() { polynomial.as_constant() } else { None }
    }

    pub fn as_truth(self) -> Option<bool> {
        if let Kind::Truth(truth) = self.kind() { Some(*truth) } else { None }
    }

    /// The terms that it is directly made of.
    pub fn children(self) -> Vec<Term> {
        use Kind::*;
        match *self.kind() {
            Symbol(..) | Truth(_) => Vec::new(),
            Sum(ref polynomial) => polynomial.variables(),
            Reciprocal(a) | Floor(a) | PowerOfTwo(a) | Uniform(a) | Table(a) => vec![a],
            NonNegative(a) | Zero(a) | Not(a) => vec![a],
            Product(a, b) | Quotient(a, b) | Modulo(a, b) | Bitwise(_, a, b) => vec![a, b],
            Cell(a, b) | ForAll(a, b) => vec![a, b],
            Choice(a, b, c) | Store(a, b, c) => vec![a, b, c],
            Float(_, ref parts) | And(ref parts) | Or(ref parts) => parts.clone(),
        }
    }

    /// This term and all that it contains, each once.
    pub fn subterms(self) -> impl Iterator<Item = Term> {
        let mut seen = FxHashSet::from_iter([self]);
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().into_iter().filter(|&child| seen.insert(child)));
            Some(term)
        })
    }

    pub fn contains(self, part: Term) -> bool {
        self.subterms().any(|term| term == part)
    }

    /// Whether it has a product of unknowns, or a division by one.
    pub fn is_nonlinear(self) -> bool {
        self.subterms().any(|term| match term.kind() {
            Kind::Sum(polynomial) => polynomial.degree() > 1,
            Kind::Quotient(_, divisor) | Kind::Modulo(_, divisor) => {
                divisor.as_constant().is_none()
            }
            kind => matches!(kind, Kind::Product(..) | Kind::Reciprocal(_)),
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.0.id == other.0.id
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        self.0.id.cmp(&other.0.id)
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
