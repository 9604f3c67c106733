//! What actions and expressions do to an abstract state, in one of the cases that it splits into.

use super::range::{self, Range};
use super::shapes::{Index, Operand, Shapes};
use super::{Linear, Order, Place, State, Symbol};
use crate::program::operator::{self, Failure};
use crate::program::{Action, BinaryOperator, Expression, Hazard, IntegerType, Program, Type};
use crate::program::{UnaryOperator, Value, VariableId};

/// An operand or an index with at most so many values is split into them.
const MOST_OPERAND_VALUES: Value = 4;
const MOST_INDEX_VALUES: Value = 64;
const EVERYTHING: Range = (Value::MIN, Value::MAX);

/// Why an evaluation has no result.
pub enum Stop {
    Failed(Failure),
    /// The state stands for no concrete one.
    Infeasible,
}

pub type Evaluated<T = Linear> = Result<T, Stop>;

pub struct Evaluation<'a> {
    pub program: &'a Program,
    /// Without them, instances are numbers like any others.
    pub shapes: Option<&'a Shapes<'a>>,
    pub state: State,
    /// The cases to take at the first splits. The first case is taken at later ones.
    pub given: &'a [usize],
    /// For each split so far, how many cases it has.
    pub splits: Vec<usize>,
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::Failed(failure)
    }
}

fn bits(ty: Type) -> Evaluated<IntegerType> {
    range::representation(ty).ok_or(Failure::Unrepresentable.into())
}

/// Whether the numbers are all values of the type. For a type of more than 64 bits the answer is yes
/// or a failure, since [`range::of_type`] leaves out some of its values.
fn is_in(numbers: Range, ty: IntegerType) -> Evaluated<bool> {
    let is_within = range::is_within(numbers, range::of_type(ty));
    if is_within || ty.bits <= range::WIDEST {
        Ok(is_within)
    } else {
        Err(Failure::Unrepresentable.into())
    }
}

impl Evaluation<'_> {
    /// Carries out the action, and says whether its edge is taken.
    pub fn perform(&mut self, action: &Action) -> Evaluated<bool> {
        match *action {
            Action::Skip => {}
            _ if self.perform_on_site(action)? => {}
            Action::Assume(ref condition, flag) => return Ok(self.holds(condition)? == flag),
            Action::Assign(variable, ref value) => {
                let value = self.operand(value)?;
                self.state.put(Place::of(variable), value);
            }
            Action::Fill(array, ref value) => {
                let value = self.value(value)?;
                self.state.forget(array);
                self.state.set(Place::of(array), value);
            }
            Action::Input(variable, _) if self.program[variable].is_array => {
                self.state.forget(variable)
            }
            Action::Input(variable, input) => {
                let value = self.any(self.program[input].ty)?;
                self.state.set(Place::of(variable), value);
            }
            Action::Store { array, ref index, ref value } => {
                let (index, value) = (self.index(index)?, self.operand(value)?);
                match self.place(array, index)? {
                    Some(place) => self.state.put(place, value),
                    None => self.state.forget(array),
                }
            }
        }
        Ok(true)
    }

    /// What to give further evaluations of the same actions, so that each case is taken once.
    pub fn other_cases(&self) -> impl Iterator<Item = Vec<usize>> {
        let new_splits = self.splits.iter().enumerate().skip(self.given.len());
        new_splits.flat_map(|(place, &count)| {
            let mut earlier = self.given.to_vec();
            earlier.resize(place, 0);
            (1..count).map(move |case| [&earlier[..], &[case]].concat())
        })
    }

    /// Takes one of so many cases.
    pub(super) fn split(&mut self, count: usize) -> Evaluated<usize> {
        if count < 2 {
            return count.checked_sub(1).ok_or(Stop::Infeasible);
        }
        self.splits.push(count);
        Ok(self.given.get(self.splits.len() - 1).copied().unwrap_or(0))
    }

    /// Takes one of the parts, which together must cover the value's range, and gives its place.
    fn split_range(&mut self, value: Linear, parts: &[Range]) -> Evaluated<usize> {
        let whole = self.state.range(value);
        let met = parts.iter().enumerate();
        let met = met.filter_map(|(place, &part)| Some((place, range::intersection(part, whole)?)));
        let case = self.split(met.clone().count())?;
        let (place, part) = met.clone().nth(case).ok_or(Stop::Infeasible)?;
        self.state.narrow(value, part);
        Ok(place)
    }

    /// Makes the value a constant, if it has at most so many.
    pub(super) fn split_values(&mut self, value: Linear, most: Value) -> Evaluated<Option<Value>> {
        let (low, high) = self.state.range(value);
        if high - low >= most {
            return Ok(None);
        }
        let chosen = low + self.split((high - low + 1) as usize)? as Value;
        self.state.narrow(value, (chosen, chosen));
        Ok(Some(chosen))
    }

    /// Takes the case that the hazard strikes too, if it may.
    fn risk(&mut self, hazard: Hazard, may_strike: bool) -> Evaluated<()> {
        let strikes = may_strike && self.split(2)? == 1;
        if strikes { Err(Failure::Undefined(hazard).into()) } else { Ok(()) }
    }

    /// Any value of the type. That fails for a type of more than 64 bits.
    fn any(&mut self, ty: Type) -> Evaluated {
        let ty = bits(ty)?;
        is_in(EVERYTHING, ty).map(|_| self.state.fresh(range::of_type(ty)))
    }

    /// The constant. That fails if it is too large to calculate with.
    fn exactly(&mut self, ty: Type, value: Value) -> Evaluated {
        is_in((value, value), bits(ty)?).map(|_| self.state.fresh((value, value)))
    }

    /// `None` if the index has too many values.
    pub(super) fn place(&mut self, variable: VariableId, index: Index) -> Evaluated<Option<Place>> {
        let is_member = self.shapes.is_some_and(|shapes| shapes.is_member(variable));
        let (Index::Number(index), false) = (index, is_member) else {
            return self.member(variable, index);
        };
        let index = self.split_values(index, MOST_INDEX_VALUES)?;
        let index = index.and_then(|index| i32::try_from(index).ok());
        Ok(index.map(|index| Place { variable, index: Some(index) }))
    }

    fn read(&mut self, place: Place) -> Evaluated {
        let value = self.state.read(place, self.program);
        value.filter(|_| !self.is_uncounted(place.variable)).ok_or(Failure::Unrepresentable.into())
    }

    pub(super) fn holds(&mut self, condition: &Expression) -> Evaluated<bool> {
        let value = self.operand(condition)?;
        self.compare_operands(value, Operand::ZERO, !Order::EQUAL)
    }

    pub(super) fn value(&mut self, expression: &Expression) -> Evaluated {
        match *expression {
            Expression::Constant(_, small @ 0..=0x7fff_ffff) => Ok(Symbol::ZERO.plus(small as i32)),
            Expression::Constant(ty, value) => self.exactly(ty, value),
            Expression::Variable(_, variable) => self.read(Place::of(variable)),
            Expression::Cell(ty, array, ref index) => {
                let index = self.index(index)?;
                match self.place(array, index)? {
                    Some(place) => self.read(place),
                    None if self.is_of_freed(array, index) => self.exactly(ty, 0),
                    None => self.any(ty),
                }
            }
            Expression::Convert(to, ref operand) => {
                let value = self.value(operand)?;
                self.convert(operand.ty(), to, value)
            }
            Expression::Unary(operator, ref operand) => {
                let value = self.value(operand)?;
                self.unary(operator, operand.ty(), value)
            }
            Expression::Binary(operator, ref left, ref right)
                if operator.is_comparison()
                    && self.shapes.is_some()
                    && left.ty() == Type::Integer =>
            {
                let (a, b) = (self.operand(left)?, self.operand(right)?);
                Ok(Symbol::ZERO.plus(self.compare_operands(a, b, Order::of(operator))?.into()))
            }
            Expression::Binary(operator, ref left, ref right) => {
                let (a, b) = (self.value(left)?, self.value(right)?);
                self.binary(operator, left.ty(), a, b)
            }
            Expression::Conditional(ref condition, ref then, ref otherwise) => {
                let arm = if self.holds(condition)? { then } else { otherwise };
                self.value(arm)
            }
        }
    }

    fn convert(&mut self, from: Type, to: Type, value: Linear) -> Evaluated {
        if let Some(constant) = self.state.constant(value) {
            return self.exactly(to, operator::convert(from, to, constant)?);
        }
        if from != to && (from.is_float() || to.is_float()) {
            self.risk(Hazard::FloatConversion, !to.is_float())?;
            return self.any(to);
        }
        self.wrap(value, bits(to)?)
    }

    /// Keeps the value's symbol, if it passes at most one end of the type.
    fn wrap(&mut self, value: Linear, ty: IntegerType) -> Evaluated {
        let (low, high) = self.state.range(value);
        if is_in((low, high), ty)? {
            return Ok(value);
        }
        let last = low + (range::of_type(ty).1 - ty.wrap(low));
        if high - last > 1 << ty.bits {
            return self.any(Type::Machine(ty));
        }
        self.split_range(value, &[(low, last), (last + 1, high)])?;
        let low = self.state.range(value).0;
        Ok(self.state.shifted(value, ty.wrap(low) - low))
    }

    /// C's result for an exact one.
    fn fit(&mut self, exact: Linear, ty: IntegerType) -> Evaluated {
        if !ty.signed || is_in(self.state.range(exact), ty)? {
            return self.wrap(exact, ty);
        }
        let (least, most) = range::of_type(ty);
        match self
            .split_range(exact, &[(least, most), (Value::MIN, least - 1), (most + 1, Value::MAX)])?
        {
            0 => Ok(exact),
            _ => Err(Failure::Undefined(Hazard::SignedOverflow).into()),
        }
    }

    fn unary(&mut self, operator: UnaryOperator, ty: Type, value: Linear) -> Evaluated {
        if let Some(constant) = self.state.constant(value) {
            return self.exactly(ty, operator::unary(operator, ty, constant)?);
        }
        let minuend = match operator {
            _ if ty.is_float() => return self.any(ty),
            UnaryOperator::Negate => 0,
            UnaryOperator::Complement => bits(ty)?.wrap(-1),
            _ => return self.any(ty),
        };
        let minuend = self.exactly(ty, minuend)?;
        self.binary(BinaryOperator::Subtract, ty, minuend, value)
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOperator,
        ty: Type,
        a: Linear,
        b: Linear,
    ) -> Evaluated {
        use BinaryOperator::{Add, Subtract};
        if operator.is_comparison() && ty == Type::Integer {
            return Ok(Symbol::ZERO.plus(self.compare_unbounded(a, b, Order::of(operator))?.into()));
        }
        if operator.is_comparison() && !ty.is_float() {
            return Ok(Symbol::ZERO.plus(self.compare(a, b, Order::of(operator))?.into()));
        }
        let exact = match (operator, self.state.constant(a), self.state.constant(b)) {
            (_, Some(a), Some(b)) => {
                return self.exactly(ty, operator::binary(operator, ty, a, b)?);
            }
            _ if operator.is_comparison() => return Ok(Symbol::ZERO.plus(self.split(2)? as i32)),
            _ if ty.is_float() => return self.any(ty),
            (Add, Some(constant), _) => self.state.shifted(b, constant),
            (Add, _, Some(constant)) => self.state.shifted(a, constant),
            (Subtract, _, Some(constant)) => self.state.shifted(a, -constant),
            (Subtract, ..) if a.symbol == b.symbol => {
                self.exactly(ty, Value::from(a.offset) - Value::from(b.offset))?
            }
            _ => {
                for operand in [a, b] {
                    if self.state.constant(operand).is_none()
                        && self.split_values(operand, MOST_OPERAND_VALUES)?.is_some()
                    {
                        return self.binary(operator, ty, a, b);
                    }
                }
                return self.by_ranges(
                    operator,
                    bits(ty)?,
                    self.state.range(a),
                    self.state.range(b),
                );
            }
        };
        self.fit(exact, bits(ty)?)
    }

    /// A new symbol with bounds on the result, and a case for each hazard that may strike.
    fn by_ranges(
        &mut self,
        operator: BinaryOperator,
        ty: IntegerType,
        a: Range,
        b: Range,
    ) -> Evaluated {
        use BinaryOperator::*;
        let (all, has) =
            (range::of_type(ty), |range, value| range::is_within((value, value), range));
        let divides = matches!(operator, Divide | Remainder);
        self.risk(Hazard::DivisionByZero, divides && has(b, 0))?;
        let is_valid_count = range::is_within(b, (0, Value::from(ty.bits) - 1));
        self.risk(
            Hazard::InvalidShift,
            matches!(operator, ShiftLeft | ShiftRight) && !is_valid_count,
        )?;
        let exact = range::exact(operator, a, b);
        let fits = is_in(exact.unwrap_or(EVERYTHING), ty)?;
        if !ty.signed {
            return Ok(self.state.fresh(exact.map_or(all, |exact| range::wrapped(exact, ty))));
        }
        let may_overflow = match divides {
            true => has(a, all.0) && has(b, -1),
            false => !fits,
        };
        self.risk(Hazard::SignedOverflow, may_overflow)?;
        let defined = range::intersection(exact.unwrap_or(all), all);
        Ok(self.state.fresh(defined.ok_or(Stop::Infeasible)?))
    }

    /// Whether the values compare in one of the given ways.
    fn compare(&mut self, a: Linear, b: Linear, holding: Order) -> Evaluated<bool> {
        let possible = self.state.order(a, b);
        let (can_hold, can_fail) = (possible.allows(holding), possible.allows(!holding));
        if !(can_hold && can_fail) {
            return if can_hold || can_fail { Ok(can_hold) } else { Err(Stop::Infeasible) };
        }
        match (self.state.constant(a), self.state.constant(b)) {
            (_, Some(bound)) => self.compare_with_constant(a, bound, holding),
            (Some(bound), _) => self.compare_with_constant(b, bound, holding.mirrored()),
            _ => {
                let holds = self.split(2)? == 0;
                self.state.assume(a, b, possible & if holds { holding } else { !holding });
                Ok(holds)
            }
        }
    }

    /// As [`Self::compare`], for ℤ, and narrows each value's range by the other's. A state follows only
    /// the integers in [`range::of_type`], and `i + 1` is among them only by the bound that `i < n` gives.
    pub(super) fn compare_unbounded(
        &mut self,
        a: Linear,
        b: Linear,
        holding: Order,
    ) -> Evaluated<bool> {
        let holds = self.compare(a, b, holding)?;
        if a.symbol != b.symbol && self.state.constant(a).or(self.state.constant(b)).is_none() {
            self.state.narrow_by(a, b, if holds { holding } else { !holding });
        }
        Ok(holds)
    }

    fn compare_with_constant(
        &mut self,
        value: Linear,
        bound: Value,
        holding: Order,
    ) -> Evaluated<bool> {
        let truths @ [below, at, above] =
            [Order::LESS, Order::EQUAL, Order::GREATER].map(|case| holding.allows(case));
        // The bound itself goes with a side that has its outcome, if there is one.
        let (last_below, first_above) =
            (bound - Value::from(at != below), bound + Value::from(at != above));
        let parts = [
            (Value::MIN, last_below),
            (last_below + 1, first_above - 1),
            (first_above, Value::MAX),
        ];
        Ok(truths[self.split_range(value, &parts)?])
    }
}
