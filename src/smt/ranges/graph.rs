//! A formula as a list of operations, each after its operands.
//!
//! In a term, a float is the integer of its bits. Here a node has a type, so a term that is used both
//! as a float and as an integer has two nodes, of which one reinterprets the other.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::operation::Operation;
use super::range::{Range, place_of_value};
use crate::algebra::Polynomial;
use crate::logic::{Domain, FloatOperator, Kind, Sort, Substitution, Term};
use crate::program::{BinaryOperator, Type};
use crate::smt::Effort;

const MOST_OPERANDS: usize = 24;
const EFFORT_OF_A_NODE: Effort = Effort::nominal_ns(1500);

/// An index into [`Graph::nodes`].
pub type NodeId = usize;

pub struct Node {
    pub operation: Operation,
    pub operands: Vec<NodeId>,
    /// A float type, or else [`Type::Integer`].
    pub ty: Type,
    /// It has the node's value for all values of the symbols.
    pub range: Range,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// The leaves that are not constants, with their terms.
    pub unknowns: Vec<(NodeId, Term)>,
    known: FxHashMap<(Term, Type), Option<NodeId>>,
}

impl Node {
    /// A range with its values, given those of its operands.
    pub fn image(&self, range_of: impl Fn(NodeId) -> Range) -> Range {
        if self.operands.is_empty() {
            return self.range;
        }
        let are_same = matches!(self.operands[..], [a, b] if a == b);
        let operands = self.operands.iter().map(|&operand| range_of(operand));
        self.operation.image(operands, are_same).unwrap_or(self.range)
    }
}

impl Graph {
    pub fn formula(&mut self, formula: Term) -> NodeId {
        self.node(formula, Type::Integer).expect("any formula can be a leaf")
    }

    /// The node for a term as a float of the type, or else as an integer. A real number has none, nor
    /// has an integer that may need more than 128 bits.
    pub fn node(&mut self, term: Term, ty: Type) -> Option<NodeId> {
        let ty = if ty.is_float() { ty } else { Type::Integer };
        if let Some(&known) = self.known.get(&(term, ty)) {
            return known;
        }
        let node = if ty.is_float() { self.float(term, ty) } else { self.integer(term) };
        self.known.insert((term, ty), node);
        node
    }

    fn float(&mut self, term: Term, ty: Type) -> Option<NodeId> {
        let (all, bits) = (Range::of_floats(ty), Domain::of_type(ty));
        let range = range_of(term).filter(|_| term.range().is_within(&bits.range))?;
        let is_new = !self.known.contains_key(&(term, Type::Integer));
        let (operation, operands) = match *term.kind() {
            _ if range.is_point() => {
                return Some(self.constant(ty, place_of_value(ty, range.low)));
            }
            Kind::Symbol(..) | Kind::Cell(..) if is_new && *term.domain() == bits => {
                return Some(self.unknown(term, ty, all));
            }
            Kind::Float(operator, ref operands) if operator.result_type() == ty => {
                match self.operands(operands, operator.operand_type()) {
                    Some(operands) => (Operation::Float(operator), operands),
                    None => return Some(self.unknown(term, ty, all)),
                }
            }
            Kind::Choice(condition, then, otherwise) => {
                let condition = self.formula(condition);
                (
                    Operation::Choice,
                    vec![condition, self.node(then, ty)?, self.node(otherwise, ty)?],
                )
            }
            _ => (Operation::FromBits(ty), vec![self.node(term, Type::Integer)?]),
        };
        Some(self.push(operation, operands, ty, all))
    }

    fn integer(&mut self, term: Term) -> Option<NodeId> {
        let range = range_of(term)?;
        if range.is_point() {
            return Some(self.constant(Type::Integer, range.low));
        }
        Some(match self.integer_operation(term) {
            Some((operation, operands)) => self.push(operation, operands, Type::Integer, range),
            None => self.unknown(term, Type::Integer, range),
        })
    }

    fn integer_operation(&mut self, term: Term) -> Option<(Operation, Vec<NodeId>)> {
        let (operation, operands) = match *term.kind() {
            Kind::Symbol(..) | Kind::Cell(..) => {
                let as_float =
                    |ty| Some((Operation::ToBits(ty), vec![(*self.known.get(&(term, ty))?)?]));
                return [Type::Float, Type::Double].into_iter().find_map(as_float);
            }
            Kind::Float(operator, ref operands) => {
                return self.float_operation(term, operator, operands);
            }
            Kind::Sum(ref polynomial) => return self.sum(polynomial),
            Kind::NonNegative(difference) => {
                let (left, right) = difference.sides();
                (Operation::AtMost, vec![right, left])
            }
            Kind::Zero(difference) => (Operation::Equal, <[_; 2]>::from(difference.sides()).into()),
            Kind::Not(_) => (Operation::Not, term.children()),
            Kind::And(ref parts) => (Operation::All, grouped(parts, |it| Term::all(it.to_vec()))),
            Kind::Or(ref parts) => (Operation::Any, grouped(parts, |it| Term::any(it.to_vec()))),
            Kind::Choice(..) => (Operation::Choice, term.children()),
            Kind::Product(..) => (Operation::Multiply, term.children()),
            Kind::Quotient(..) => (Operation::Quotient, term.children()),
            Kind::Modulo(..) => (Operation::Modulo, term.children()),
            Kind::PowerOfTwo(_) => (Operation::PowerOfTwo, term.children()),
            Kind::Bitwise(operator, ..) => (Operation::Bitwise(operator), term.children()),
            _ => return None,
        };
        Some((operation, self.operands(&operands, Type::Integer)?))
    }

    /// The operation that gives a [`Kind::Float`] as an integer.
    fn float_operation(
        &mut self,
        term: Term,
        operator: FloatOperator,
        terms: &[Term],
    ) -> Option<(Operation, Vec<NodeId>)> {
        use BinaryOperator::*;
        let (from, to) = (operator.operand_type(), operator.result_type());
        if to.is_float() {
            return Some((Operation::ToBits(to), vec![self.node(term, to)?]));
        }
        let operands = self.operands(terms, from)?;
        let (FloatOperator::Binary(comparison, _), &[a, b]) = (operator, &operands[..]) else {
            let is_conversion = !matches!(operator, FloatOperator::Unary(..));
            return is_conversion.then_some((Operation::Float(operator), operands));
        };
        let compare = |comparison| Operation::Float(FloatOperator::Binary(comparison, from));
        Some(match comparison {
            Less | LessOrEqual => (compare(comparison), vec![a, b]),
            Greater => (compare(Less), vec![b, a]),
            GreaterOrEqual => (compare(LessOrEqual), vec![b, a]),
            Equal => {
                let both = [[a, b], [b, a]].map(|pair| self.test(compare(LessOrEqual), &pair));
                (Operation::All, both.into())
            }
            _ => {
                let equal = Term::float(FloatOperator::Binary(Equal, from), terms);
                (Operation::Not, vec![self.node(equal, Type::Integer)?])
            }
        })
    }

    /// The last addition of a polynomial, whose parts are terms of their own.
    fn sum(&mut self, polynomial: &Polynomial<Term>) -> Option<(Operation, Vec<NodeId>)> {
        let (operation, parts) = match polynomial.terms() {
            [(monomial, coefficient)] => {
                let (&first, others) = monomial.factors().split_first()?;
                let rest = others.iter().fold(Term::number(coefficient.clone()), |a, &b| a * b);
                (Operation::Multiply, [first, rest])
            }
            terms => {
                let (front, back) = terms.split_at(terms.len() / 2);
                let sum = |terms: &[_]| Term::from(Polynomial::from_iter(terms.iter().cloned()));
                (Operation::Add, [sum(front), sum(back)])
            }
        };
        Some((operation, self.operands(&parts, Type::Integer)?))
    }

    fn operands(&mut self, terms: &[Term], ty: Type) -> Option<Vec<NodeId>> {
        terms.iter().map(|&term| self.node(term, ty)).collect()
    }

    fn test(&mut self, operation: Operation, operands: &[NodeId]) -> NodeId {
        self.push(operation, operands.into(), Type::Integer, Range::BOOLEAN)
    }

    fn constant(&mut self, ty: Type, place: i128) -> NodeId {
        self.push(Operation::Leaf, Vec::new(), ty, Range::point(place))
    }

    fn unknown(&mut self, term: Term, ty: Type, range: Range) -> NodeId {
        self.unknowns.push((self.nodes.len(), term));
        self.push(Operation::Leaf, Vec::new(), ty, range)
    }

    fn push(
        &mut self,
        operation: Operation,
        operands: Vec<NodeId>,
        ty: Type,
        range: Range,
    ) -> NodeId {
        EFFORT_OF_A_NODE.spend();
        self.nodes.push(Node { operation, operands, ty, range });
        self.nodes.len() - 1
    }
}

/// Replaces each array by an equal one that has its cells at constant indices stored anew. A read at
/// another index then is a choice among those, and not a leaf that has nothing to do with them.
pub fn relate_cells(formula: Term) -> Substitution {
    let mut arrays: BTreeMap<Term, Term> = BTreeMap::new();
    for cell in formula.subterms() {
        if let Kind::Cell(array, index) = *cell.kind()
            && index.as_constant().is_some()
        {
            let stored = arrays.entry(array).or_insert(array);
            *stored = stored.store(index, cell);
        }
    }
    arrays.into_iter().collect()
}

/// Narrowing takes time quadratic in a node's operands, so many are put into groups.
fn grouped(parts: &[Term], connect: fn(&[Term]) -> Term) -> Vec<Term> {
    parts.chunks(parts.len().div_ceil(MOST_OPERANDS)).map(connect).collect()
}

fn range_of(term: Term) -> Option<Range> {
    match term.sort() {
        Sort::Boolean => Some(term.as_truth().map_or(Range::BOOLEAN, |is| Range::point(is.into()))),
        Sort::Integer => {
            let (low, high) = term.range().ends()?;
            Range::new(low.try_into().ok()?, high.try_into().ok()?)
        }
        Sort::Real => None,
    }
}
