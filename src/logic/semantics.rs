//! What each operator does to symbolic values: the counterpart of `program::operator`.

use super::{BitOperator, Domain, FloatOperator, State, Term};
use crate::program::operator::UNBOUNDED_SHIFTS;
use crate::program::{Action, BinaryOperator, Expression, Hazard, InputId, Type, UnaryOperator};

/// Evaluates expressions in a state, and collects what must hold for them to be defined.
pub struct Evaluator<'a> {
    state: &'a State,
    /// When the expression at hand is evaluated at all.
    context: Term,
    /// In the order of evaluation: a condition, and the hazard that strikes where it fails.
    pub requirements: Vec<(Term, Hazard)>,
}

impl<'a> Evaluator<'a> {
    pub fn new(state: &'a State) -> Self {
        Evaluator { state, context: Term::truth(true), requirements: Vec::new() }
    }

    /// When the action's edge is taken, and the new value of the variable that it writes.
    pub fn action(
        &mut self,
        action: &Action,
        draw: &mut dyn FnMut(InputId) -> Term,
    ) -> (Term, Option<Term>) {
        let value = match action {
            Action::Skip => None,
            Action::Assume(condition, flag) => {
                let condition = self.condition(condition);
                return (if *flag { condition } else { !condition }, None);
            }
            Action::Assign(_, value) => Some(self.value(value)),
            Action::Input(_, input) => Some(draw(*input)),
            Action::Store { array, index, value } => {
                Some(self.state[array].store(self.value(index), self.value(value)))
            }
            Action::Fill(_, value) => Some(self.value(value).uniform()),
        };
        (Term::truth(true), value)
    }

    /// That the expression is not zero.
    pub fn condition(&mut self, expression: &Expression) -> Term {
        !self.value(expression).equals(0)
    }

    /// The value, which lies in the expression's type wherever the requirements hold.
    pub fn value(&mut self, expression: &Expression) -> Term {
        match expression {
            Expression::Constant(ty, value) => Term::number(ty.number(*value)),
            Expression::Variable(_, variable) => self.state[variable],
            Expression::Cell(_, array, index) => self.state[array].cell(self.value(index)),
            Expression::Convert(to, operand) => {
                let value = self.value(operand);
                self.convert(operand.ty(), *to, value)
            }
            Expression::Unary(operator, operand) => {
                let value = self.value(operand);
                self.unary(*operator, operand.ty(), value)
            }
            Expression::Binary(operator, left, right) => {
                let (a, b) = (self.value(left), self.value(right));
                self.binary(*operator, left.ty(), a, b)
            }
            Expression::Conditional(condition, then, otherwise) => {
                let condition = self.condition(condition);
                match condition.as_truth() {
                    Some(truth) => self.value(if truth { then } else { otherwise }),
                    None => condition.choose(
                        self.value_if(condition, then),
                        self.value_if(!condition, otherwise),
                    ),
                }
            }
        }
    }

    fn value_if(&mut self, condition: Term, expression: &Expression) -> Term {
        let outer = self.context;
        self.context = outer & condition;
        let value = self.value(expression);
        self.context = outer;
        value
    }

    fn require(&mut self, condition: Term, hazard: Hazard) {
        if !condition.is_true() {
            self.requirements.push((self.context.implies(condition), hazard));
        }
    }

    fn convert(&mut self, from: Type, to: Type, value: Term) -> Term {
        match to {
            _ if from == to => value,
            _ if from.is_float() || to.is_float() => {
                if !to.is_float() {
                    let converts = Term::float(FloatOperator::Converts(from, to), &[value]);
                    self.require(converts.equals(1), Hazard::FloatConversion);
                }
                Term::float(FloatOperator::Convert(from, to), &[value])
            }
            Type::Real => value,
            _ if from == Type::Real => {
                let truncated = value.at_least(0).choose(value.floor(), value.ceil());
                self.convert(Type::Integer, to, truncated)
            }
            Type::Machine(integer)
                if !Domain::of_type(from).range.is_within(&Domain::of_type(to).range) =>
            {
                value.wrap(integer)
            }
            _ => value,
        }
    }

    fn unary(&mut self, operator: UnaryOperator, ty: Type, value: Term) -> Term {
        match (operator, ty) {
            // The term of a float is its bits already.
            (UnaryOperator::Reinterpret, _) => value,
            (UnaryOperator::Negate, _) if !ty.is_float() => self.fit(ty, -value),
            (UnaryOperator::Complement, Type::Machine(integer)) if !integer.signed => {
                Term::number(integer.max()) - value
            }
            (UnaryOperator::Complement, _) => -value - 1,
            (UnaryOperator::Absolute, Type::Real) => value.at_least(0).choose(value, -value),
            _ => Term::float(FloatOperator::Unary(operator, ty), &[value]),
        }
    }

    fn binary(&mut self, operator: BinaryOperator, ty: Type, a: Term, b: Term) -> Term {
        use BinaryOperator::*;
        if ty.is_float() {
            return Term::float(FloatOperator::Binary(operator, ty), &[a, b]);
        }
        match operator {
            Add => self.fit(ty, a + b),
            Subtract => self.fit(ty, a - b),
            Multiply => self.fit(ty, a * b),
            Divide | Remainder => self.divide(operator, ty, a, b),
            ShiftLeft => {
                let factor = self.shift_factor(ty, b);
                self.fit(ty, a * factor)
            }
            ShiftRight => a.quotient(self.shift_factor(ty, b)),
            And => a.bitwise(BitOperator::And, b),
            Or => a.bitwise(BitOperator::Or, b),
            Xor => a.bitwise(BitOperator::Xor, b),
            Equal => a.equals(b).indicator(),
            NotEqual => (!a.equals(b)).indicator(),
            Less => a.less_than(b).indicator(),
            LessOrEqual => a.at_most(b).indicator(),
            Greater => a.greater_than(b).indicator(),
            GreaterOrEqual => a.at_least(b).indicator(),
        }
    }

    /// C's result for an exact one.
    fn fit(&mut self, ty: Type, exact: Term) -> Term {
        match ty {
            Type::Machine(integer) if !integer.signed => return exact.wrap(integer),
            Type::Machine(_) => {
                self.require(exact.is_in(&Domain::of_type(ty)), Hazard::SignedOverflow);
            }
            _ => {}
        }
        exact
    }

    fn divide(&mut self, operator: BinaryOperator, ty: Type, a: Term, b: Term) -> Term {
        self.require(!b.equals(0), Hazard::DivisionByZero);
        let divide = match (ty, operator) {
            (Type::Real, _) => return a.over(b),
            (_, BinaryOperator::Divide) => Term::quotient,
            _ => Term::modulo,
        };
        if let Type::Machine(integer) = ty {
            if !integer.signed {
                return divide(a, b);
            }
            let overflows = a.equals(Term::number(integer.min())) & b.equals(-1);
            self.require(!overflows, Hazard::SignedOverflow);
        }
        // C truncates toward zero, as Euclid does for a dividend that is not negative.
        a.at_least(0).choose(divide(a, b), -divide(-a, b))
    }

    fn shift_factor(&mut self, ty: Type, count: Term) -> Term {
        let bits = ty.representation().map_or(UNBOUNDED_SHIFTS, |integer| integer.bits.into());
        let bits = Term::number(bits);
        self.require(count.at_least(0) & count.less_than(bits), Hazard::InvalidShift);
        count.modulo(bits).power_of_two()
    }
}
