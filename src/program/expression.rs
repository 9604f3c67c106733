//! Typed expressions without side effects.

use super::{Type, Value, VariableId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// A [`Type::Real`] constant is whole; a fraction is a division.
    Constant(Type, Value),
    Variable(Type, VariableId),
    /// The cell of an array, at an index of any integer type.
    Cell(Type, VariableId, Box<Expression>),
    /// C's conversion to the type, except that [`Type::BOOL`] wraps like any unsigned type.
    Convert(Type, Box<Expression>),
    Unary(UnaryOperator, Box<Expression>),
    /// Both operands have one type, except that a shift's count may have any integer type.
    Binary(BinaryOperator, Box<Expression>, Box<Expression>),
    /// `a ? b : c`, which evaluates one branch only; also `&&` and `||`. `a` is an integer, and
    /// the branches have one type.
    Conditional(Box<Expression>, Box<Expression>, Box<Expression>),
}

/// The result has the operand's type, except for [`Self::Reinterpret`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOperator {
    Negate,
    /// Integers only.
    Complement,
    /// Floats only.
    SquareRoot,
    /// Floats and reals only.
    Absolute,
    /// From a float to the unsigned integer that has its bits, or back.
    Reinterpret,
}

/// A comparison gives an [`Type::INT`] that is 0 or 1; the rest give the left operand's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl BinaryOperator {
    pub fn is_comparison(self) -> bool {
        use BinaryOperator::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    /// How C writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

impl Expression {
    pub fn binary(operator: BinaryOperator, left: Expression, right: Expression) -> Expression {
        Expression::Binary(operator, Box::new(left), Box::new(right))
    }

    pub fn ty(&self) -> Type {
        match self {
            Self::Constant(ty, _) | Self::Variable(ty, _) => *ty,
            Self::Cell(ty, ..) | Self::Convert(ty, _) => *ty,
            Self::Binary(operator, ..) if operator.is_comparison() => Type::INT,
            Self::Unary(UnaryOperator::Reinterpret, operand) => operand.ty().reinterpreted(),
            Self::Unary(_, operand) | Self::Binary(_, operand, _) => operand.ty(),
            Self::Conditional(_, then, _) => then.ty(),
        }
    }

    /// Calls `visitor` on this expression and on all that it contains.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expression)) {
        visitor(self);
        match self {
            Self::Constant(..) | Self::Variable(..) => {}
            Self::Cell(_, _, operand) | Self::Convert(_, operand) | Self::Unary(_, operand) => {
                operand.visit(visitor);
            }
            Self::Binary(_, left, right) => {
                left.visit(visitor);
                right.visit(visitor);
            }
            Self::Conditional(condition, then, otherwise) => {
                condition.visit(visitor);
                then.visit(visitor);
                otherwise.visit(visitor);
            }
        }
    }
}
