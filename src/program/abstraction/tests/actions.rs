//! Random actions on values of every type, against `program::operator`.

use fastrand::Rng;
use itertools::iproduct;

use super::points::Point;
use super::{program_with, seeds};
use crate::program::abstraction::evaluation::{Evaluation, Stop};
use crate::program::abstraction::{Place, State};
use crate::program::operator::{self, Failure};
use crate::program::{Action, BinaryOperator, Expression, IntegerType, Program, Type};
use crate::program::{UnaryOperator, Value, VariableId};

const SCALARS: u32 = 4;
const ARRAY: VariableId = VariableId(SCALARS);

fn any_type(random: &mut Rng) -> Type {
    match random.u8(..12) {
        0 => Type::Integer,
        1 => random.choice([Type::Float, Type::Double, Type::Real]).unwrap(),
        _ => {
            let bits = random.choice([1, 3, 8, 8, 32, 32, 64, 64, 65, 128]).unwrap();
            Type::Machine(IntegerType { bits, signed: random.bool() })
        }
    }
}

fn is_integer(ty: Type) -> bool {
    matches!(ty, Type::Machine(_) | Type::Integer)
}

/// A small value, or one near the end of some type.
fn any_value(random: &mut Rng, ty: Type) -> Value {
    let landmark: Value = match random.u8(..4) {
        0 | 1 => 0,
        2 => 1 << (ty.representation().map_or(64, |integer| integer.bits) - 1),
        _ => {
            random.choice([-1, 1]).unwrap() << random.choice([3, 5, 6, 7, 31, 32, 63, 64]).unwrap()
        }
    };
    let value = landmark.wrapping_add(random.i128(-3..=3));
    match ty.representation() {
        _ if ty.is_float() && random.bool() => operator::from_float(ty, value as f64 / 2.0),
        Some(integer) => integer.wrap(value),
        None => value,
    }
}

fn converted(expression: Expression, ty: Type) -> Expression {
    if expression.ty() == ty { expression } else { Expression::Convert(ty, expression.into()) }
}

fn integer(random: &mut Rng, program: &Program, depth: u8) -> Expression {
    let found = expression(random, program, depth);
    if is_integer(found.ty()) { found } else { converted(found, Type::INT) }
}

fn comparison(random: &mut Rng, program: &Program, depth: u8) -> Expression {
    use BinaryOperator::*;
    let operator = random.choice([Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]);
    let left = expression(random, program, depth);
    let right = operand(random, program, left.ty());
    Expression::binary(operator.unwrap(), left, right)
}

fn operand(random: &mut Rng, program: &Program, ty: Type) -> Expression {
    match random.u8(..3) {
        0 => Expression::Constant(ty, any_value(random, ty)),
        _ => converted(expression(random, program, 0), ty),
    }
}

fn expression(random: &mut Rng, program: &Program, depth: u8) -> Expression {
    use BinaryOperator::*;
    if depth == 0 {
        return match VariableId(random.u32(..=SCALARS)) {
            ARRAY => Expression::Cell(program[ARRAY].ty, ARRAY, index(random, program).into()),
            scalar => Expression::Variable(program[scalar].ty, scalar),
        };
    }
    let first = expression(random, program, depth - 1);
    let ty = first.ty();
    let operators = [Add, Subtract, Multiply, Divide, Add, Subtract, Remainder, And, Or, Xor];
    let operator = operators[random.usize(..if is_integer(ty) { 10 } else { 4 })];
    match random.u8(..12) {
        0 => converted(first, any_type(random)),
        1 => Expression::Unary(UnaryOperator::Negate, first.into()),
        2 if is_integer(ty) => Expression::Unary(UnaryOperator::Complement, first.into()),
        2 if ty.is_float() => Expression::Unary(UnaryOperator::Absolute, first.into()),
        3 | 4 if is_integer(ty) => {
            let shift = if random.bool() { ShiftLeft } else { ShiftRight };
            Expression::binary(shift, first, integer(random, program, 0))
        }
        5 => {
            let (test, other) = (comparison(random, program, 0), operand(random, program, ty));
            Expression::Conditional(test.into(), first.into(), other.into())
        }
        6 | 7 => Expression::binary(operator, operand(random, program, ty), first),
        _ => Expression::binary(operator, first, operand(random, program, ty)),
    }
}

fn index(random: &mut Rng, program: &Program) -> Expression {
    match random.bool() {
        true => Expression::Constant(Type::INT, random.i128(-1..3)),
        false => integer(random, program, 0),
    }
}

fn action(random: &mut Rng, program: &Program) -> Action {
    let (scalar, depth) = (VariableId(random.u32(..SCALARS)), random.u8(..3));
    let value = expression(random, program, depth);
    match random.u8(..10) {
        0 => Action::Fill(ARRAY, converted(value, program[ARRAY].ty)),
        1 => {
            let (index, value) = (index(random, program), converted(value, program[ARRAY].ty));
            Action::Store { array: ARRAY, index, value }
        }
        2..6 => Action::Assume(comparison(random, program, depth / 2), random.bool()),
        _ => Action::Assign(scalar, converted(value, program[scalar].ty)),
    }
}

fn evaluate(expression: &Expression, point: &Point) -> Result<Value, Failure> {
    let of = |part| evaluate(part, point);
    match expression {
        Expression::Constant(_, value) => Ok(*value),
        Expression::Variable(_, variable) => Ok(point.get(*variable, None).unwrap()),
        Expression::Cell(_, array, index) => Ok(point.get(*array, Some(of(index)?)).unwrap()),
        Expression::Convert(to, a) => operator::convert(a.ty(), *to, of(a)?),
        Expression::Unary(unary, a) => operator::unary(*unary, a.ty(), of(a)?),
        Expression::Binary(binary, a, b) => operator::binary(*binary, a.ty(), of(a)?, of(b)?),
        Expression::Conditional(test, a, b) => of(if of(test)? != 0 { a } else { b }),
    }
}

/// Says whether the action's edge is taken.
fn perform(action: &Action, point: &mut Point) -> Result<bool, Failure> {
    match action {
        Action::Assume(test, flag) => return Ok((evaluate(test, point)? != 0) == *flag),
        Action::Assign(variable, value) | Action::Fill(variable, value) => {
            let value = evaluate(value, point)?;
            point.0.retain(|(other, _), _| other != variable);
            point.0.insert((*variable, None), value);
        }
        Action::Store { array, index, value } => {
            let (index, value) = (evaluate(index, point)?, evaluate(value, point)?);
            point.0.insert((*array, Some(index)), value);
        }
        Action::Skip | Action::Input(..) => {}
    }
    Ok(true)
}

type Case = (Result<bool, Failure>, State);

/// Each case of the action, or `None` for one that is infeasible.
fn cases<'a>(
    program: &'a Program,
    state: &'a State,
    action: &'a Action,
) -> impl Iterator<Item = Option<Case>> + 'a {
    let mut pending = vec![Vec::new()];
    std::iter::from_fn(move || {
        let given = pending.pop()?;
        let mut evaluation = Evaluation {
            program,
            shapes: None,
            state: state.clone(),
            given: &given,
            splits: Vec::new(),
        };
        let result = evaluation.perform(action);
        pending.extend(evaluation.other_cases());
        Some(match result {
            Ok(is_taken) => Some((Ok(is_taken), evaluation.state)),
            Err(Stop::Failed(failure)) => Some((Err(failure), evaluation.state)),
            Err(Stop::Infeasible) => None,
        })
    })
}

#[test]
fn some_case_of_an_action_has_its_concrete_result() {
    let (mut results, mut hazards) = (0, 0);
    for seed in seeds(4000) {
        let mut random = Rng::with_seed(seed);
        let usual = any_type(&mut random);
        let variables = [false, false, false, false, true].map(|is_array| {
            (if random.u8(..4) == 0 { any_type(&mut random) } else { usual }, is_array)
        });
        let program = &program_with(&variables);
        let places = program.variable_ids().map(|id| (id, None)).chain([(ARRAY, Some(1))]);
        let mut point =
            Point(places.map(|at| (at, any_value(&mut random, program[at.0].ty))).collect());
        let mut state = point.surroundings(program, &mut random);
        for _ in 0..8 {
            let (action, before) = (action(&mut random, program), point.clone());
            let expected = perform(&action, &mut point);
            let mut is_lost = false;
            let found = cases(program, &state, &action).flatten().find(|(result, after)| {
                is_lost |= *result == Err(Failure::Unrepresentable);
                *result == expected && (result.is_err() || point.is_in(&after.restricted(|_| true)))
            });
            match found {
                Some((Ok(_), after)) => {
                    state = if random.bool() { after } else { after.restricted(|_| true) };
                    results += 1;
                }
                Some((Err(failure), _)) => {
                    hazards += usize::from(failure != Failure::Unrepresentable)
                }
                None => {
                    assert!(
                        is_lost,
                        "seed {seed}: {expected:?} is missing: {action:?}, {before:?}"
                    );
                    point = before;
                }
            }
        }
    }
    assert!(results > hazards && hazards > 0);
}

/// Such a comparison narrows both ranges, and random values are seldom at their ends.
#[test]
fn a_comparison_of_unbounded_integers_loses_no_point() {
    use BinaryOperator::*;
    let (program, ids) = (&program_with(&[(Type::Integer, false); 2]), [0, 1].map(VariableId));
    let ranges = || iproduct!(0..4, 0..4).filter(|(low, high)| low <= high);
    let operators = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
    for (first, second, operator, offset) in iproduct!(ranges(), ranges(), operators, 0..2) {
        let mut state = State::default();
        for (id, (low, high), offset) in [(ids[0], first, 0), (ids[1], second, offset)] {
            let symbol = state.fresh((low - offset, high - offset));
            let value = state.shifted(symbol, offset);
            state.set(Place::of(id), value);
        }
        let [left, right] = ids.map(|id| Expression::Variable(Type::Integer, id));
        let action = Action::Assume(Expression::binary(operator, left, right), true);
        for (x, y) in iproduct!(first.0..=first.1, second.0..=second.1) {
            let mut point = Point([((ids[0], None), x), ((ids[1], None), y)].into());
            let expected = perform(&action, &mut point);
            let has_point = |(result, after): Case| result == expected && point.is_in(&after);
            let is_kept = cases(program, &state, &action).flatten().any(has_point);
            assert!(is_kept, "{x} in {first:?}, {operator:?}, {y} in {second:?}");
        }
    }
}
