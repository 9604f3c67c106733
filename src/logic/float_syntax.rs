//! How floats are written in a term: `double(from_float(x) - 0.5 * from_int32(i) <= 1e6)`.
//!
//! Inside `float(...)` and `double(...)`, numbers and operators are those of that type, and a variable
//! is the float that has its bits. Outside, all numbers are exact.

use super::{Domain, FloatOperator, Kind, Term};
use crate::program::{BinaryOperator, IntegerType, Type, UnaryOperator, operator};

pub(super) fn binary(ty: Type, symbol: &str, left: Term, right: Term) -> Term {
    use BinaryOperator::*;
    let all = [Add, Subtract, Multiply, Divide, Equal, NotEqual, Less, LessOrEqual, Greater];
    let operator = all.into_iter().find(|it| it.symbol() == symbol).unwrap_or(GreaterOrEqual);
    match operator.is_comparison() {
        true => left.compare_floats(operator, ty, right),
        false => Term::float(FloatOperator::Binary(operator, ty), &[left, right]),
    }
}

pub(super) fn negative(ty: Type, float: Term) -> Term {
    Term::float(FloatOperator::Unary(UnaryOperator::Negate, ty), &[float])
}

/// The decimal number that the text begins with, and the float that is nearest to it.
pub(super) fn literal(ty: Type, text: &str) -> Option<(&str, Term)> {
    let is_part = |&(at, c): &(usize, char)| {
        c.is_ascii_digit() || at > 0 && (".e".contains(c) || c == '-' && text[..at].ends_with('e'))
    };
    let text = &text[..text.char_indices().take_while(is_part).count()];
    // Not by way of a double, which would round twice.
    let number =
        if ty == Type::Float { text.parse::<f32>().ok()?.into() } else { text.parse().ok()? };
    Some((text, Term::float_constant(ty, number)))
}

/// For a function that is called among floats of this type or among exact numbers: the same for its
/// operand, and what it does to that.
pub(super) fn function(
    name: &str,
    floats: Option<Type>,
) -> Option<(Option<Type>, Option<FloatOperator>)> {
    let unary = |operator| Some((floats, Some(FloatOperator::Unary(operator, floats?))));
    match name {
        "float" | "double" => Some((type_named(name), None)),
        "bits" => Some((None, None)),
        "fabs" => unary(UnaryOperator::Absolute),
        "sqrt" => unary(UnaryOperator::SquareRoot),
        _ => {
            let (from, to) = (type_named(name.strip_prefix("from_")?)?, floats?);
            let conversion = Some(FloatOperator::Convert(from, to)).filter(|_| from != to);
            Some((from.is_float().then_some(from), conversion))
        }
    }
}

fn type_named(name: &str) -> Option<Type> {
    let integers =
        (1..=128).flat_map(|bits| [true, false].map(|signed| IntegerType { bits, signed }));
    let mut types =
        [Type::Float, Type::Double, Type::Integer].into_iter().chain(integers.map(Type::Machine));
    types.find(|&ty| name_of(ty) == name)
}

fn name_of(ty: Type) -> String {
    match ty {
        Type::Machine(IntegerType { bits, signed: true }) => format!("int{bits}"),
        Type::Machine(IntegerType { bits, signed: false }) => format!("uint{bits}"),
        _ => format!("{ty:?}").to_lowercase(),
    }
}

/// The text of a comparison of floats, or of a float that is calculated.
pub(super) fn write(term: Term) -> Option<String> {
    if let Some((left, comparison, ty, right)) = term.as_float_comparison() {
        let [left, right] = [left, right].map(|side| side.float_text(ty));
        return Some(format!("{}({left} {} {right})", name_of(ty), comparison.symbol()));
    }
    match *term.kind() {
        Kind::Zero(_) if (!term).as_float_comparison().is_some() => Some(format!("!{}", !term)),
        Kind::Float(FloatOperator::Binary(operator, _), _) if operator.is_comparison() => {
            Some(format!("({} ? 1 : 0)", !term.equals(0)))
        }
        Kind::Float(operator, _) if operator.result_type().is_float() => {
            let ty = operator.result_type();
            Some(format!("{}({})", name_of(ty), operation(term, ty)?.0))
        }
        _ => None,
    }
}

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Sum,
    Product,
    Negation,
    Atom,
}

impl Term {
    /// Whether a certificate can state its topmost operation. A float cannot become an integer there.
    pub fn has_syntax(self) -> bool {
        !matches!(self.kind(), Kind::Float(..)) || write(self).is_some()
    }

    /// A term that serves only to be written. Where this one says that a float variable has certain
    /// bits, it reads `x == double(2.0)`, which means the same.
    pub fn with_float_constants(self, type_of: &dyn Fn(Term) -> Option<Type>) -> Term {
        let readable = |equation: Term| {
            let (variable, bits) = equation.as_zero()?.sides();
            let ty =
                type_of(variable).filter(|ty| ty.is_float() && bits.as_constant().is_some())?;
            let text = format!("{variable} == {}({})", name_of(ty), bits.float_text(ty));
            Some((equation, Term::symbol(&text, Domain::BOOLEAN)))
        };
        let equations: Vec<_> = self.subterms().filter_map(readable).collect();
        if equations.is_empty() { self } else { self.substitute(equations) }
    }

    /// The text of this term among floats of the type.
    pub fn float_text(self, ty: Type) -> String {
        operand(self, ty, Level::Sum)
    }
}

fn operand(term: Term, ty: Type, least: Level) -> String {
    let value = term.as_integer().and_then(|bits| ty.value(&bits));
    let (text, level) = match value.map(|bits| operator::to_float(ty, bits)) {
        Some(number) if number.is_infinite() => {
            (format!("{:?} / 0.0", number.signum()), Level::Product)
        }
        Some(number) if number.is_finite() => match ty {
            Type::Float => (format!("{:?}", number as f32), Level::Negation),
            _ => (format!("{number:?}"), Level::Negation),
        },
        _ if matches!(term.kind(), Kind::Symbol(..) | Kind::Cell(..)) => {
            (term.to_string(), Level::Atom)
        }
        _ => operation(term, ty).unwrap_or_else(|| (format!("bits({term})"), Level::Atom)),
    };
    if level < least { format!("({text})") } else { text }
}

fn operation(term: Term, ty: Type) -> Option<(String, Level)> {
    let Kind::Float(operator, ref operands) = *term.kind() else { return None };
    let part = |index: usize, least| operand(operands[index], operator.operand_type(), least);
    let call = |name: &str, operand: String| (format!("{name}({operand})"), Level::Atom);
    Some(match operator {
        _ if operator.result_type() != ty => return None,
        FloatOperator::Binary(operator, _) => {
            let (own, right) = match operator {
                BinaryOperator::Add | BinaryOperator::Subtract => (Level::Sum, Level::Product),
                _ => (Level::Product, Level::Negation),
            };
            (format!("{} {} {}", part(0, own), operator.symbol(), part(1, right)), own)
        }
        FloatOperator::Unary(UnaryOperator::Negate, _) => {
            (format!("-{}", part(0, Level::Atom)), Level::Negation)
        }
        FloatOperator::Unary(UnaryOperator::Absolute, _) => call("fabs", part(0, Level::Sum)),
        FloatOperator::Unary(UnaryOperator::SquareRoot, _) => call("sqrt", part(0, Level::Sum)),
        FloatOperator::Convert(from, _) => {
            let text = if from.is_float() { part(0, Level::Sum) } else { operands[0].to_string() };
            call(&format!("from_{}", name_of(from)), text)
        }
        _ => return None,
    })
}
