//! Holds the bytecode to the definition of expressions: a walk of the tree that calls `operator`.

use itertools::{Itertools, iproduct};

use super::*;
use crate::frontend;
use crate::program::BinaryOperator::*;
use crate::program::{Action, Edge, Expression, Graph, Position, UnaryOperator, Variable};

const ARITHMETIC: [BinaryOperator; 4] = [Add, Subtract, Multiply, Divide];
const BITS: [BinaryOperator; 4] = [Remainder, And, Or, Xor];
const COMPARISONS: [BinaryOperator; 6] =
    [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
const RESULT: VariableId = VariableId(0);

fn integer_types() -> Vec<Type> {
    let machine = iproduct!([1, 8, 31, 32, 64, 128], [false, true]);
    let machine = machine.map(|(bits, signed)| Type::Machine(IntegerType { bits, signed }));
    machine.chain([Type::Integer]).collect()
}

fn types() -> Vec<Type> {
    [integer_types(), vec![Type::Float, Type::Double, Type::Real]].concat()
}

fn boundary_values(ty: Type) -> Vec<Value> {
    if ty.is_float() {
        let floats = [0.0, -0.0, 1.0, -1.5, 2147483648.0, 1e30, f64::INFINITY, f64::NAN];
        return floats.map(|float| operator::from_float(ty, float)).into();
    }
    let powers = [5, 6, 31, 32, 63, 64, 127].map(|exponent| 1 << exponent);
    let near = powers.into_iter().flat_map(|power: Value| [power.wrapping_sub(1), power]);
    let all = near.chain([0, 1, 2, -1, -7]);
    all.map(|value| ty.representation().map_or(value, |bits| bits.wrap(value))).unique().collect()
}

fn definition(expression: &Expression, values: &[Value]) -> Result<Value, Failure> {
    let value = |part: &Expression| definition(part, values);
    match expression {
        Expression::Constant(_, constant) => Ok(*constant),
        Expression::Variable(_, variable) => Ok(values[variable.index()]),
        Expression::Cell(..) => unreachable!("these expressions have no arrays"),
        Expression::Convert(to, a) => operator::convert(a.ty(), *to, value(a)?),
        Expression::Unary(unary, a) => operator::unary(*unary, a.ty(), value(a)?),
        Expression::Binary(binary, a, b) => operator::binary(*binary, a.ty(), value(a)?, value(b)?),
        Expression::Conditional(a, b, c) => value(if value(a)? != 0 { b } else { c }),
    }
}

struct Given<'a>(&'a [Value]);

impl Oracle for Given<'_> {
    fn scalar(&mut self, input: InputId) -> Option<Value> {
        Some(self.0[input.index()])
    }
}

/// Makes programs that read their variables as inputs, and then assign an expression to the first.
struct Bench(Program);

impl Bench {
    fn new() -> Bench {
        Bench(frontend::load_text("int main(void) {}", &Default::default()).unwrap())
    }

    /// Compares the expression with its definition, as a value and, if it can be, as a condition.
    /// It is also run with each variable unknown.
    fn compare(&mut self, expression: &Expression, types: &[Type], cases: &[Vec<Value>]) {
        self.compare_value(expression, types, cases);
        if integer_types().contains(&expression.ty()) {
            let [one, zero] = [1, 0].map(|value| Box::new(Expression::Constant(Type::INT, value)));
            let test = Expression::Conditional(Box::new(expression.clone()), one, zero);
            self.compare_value(&test, types, cases);
        }
    }

    fn compare_value(&mut self, expression: &Expression, types: &[Type], cases: &[Vec<Value>]) {
        let (program, position) = (&mut self.0, Position::default());
        let variable = |&ty| Variable { name: String::new(), ty, is_array: false, source: None };
        program.variables = types.iter().map(variable).collect();
        program.graph = Graph::new();
        program.start = program.graph.add_node(None);
        let inputs = (0..types.len() as u32).map(|id| Action::Input(VariableId(id), InputId(id)));
        let mut last = program.start;
        for action in inputs.chain([Action::Assign(RESULT, expression.clone())]) {
            let node = program.graph.add_node(None);
            program.graph.add_edge(last, node, Edge { action, position });
            last = node;
        }
        let start = Interpreter::new(program);
        for values in cases {
            let mut interpreter = start.clone();
            let found = match interpreter.step(&mut Given(values)).unwrap_err() {
                Stop::End(End::Undefined(hazard, _)) => Err(Failure::Undefined(hazard)),
                Stop::End(_) => Ok(interpreter.value(RESULT)),
                Stop::Abandoned => Err(Failure::Unrepresentable),
            };
            assert_eq!(found, definition(expression, values), "{expression:?} on {values:?}");
            for forgotten in 0..values.len() {
                let mut fewer = values.clone();
                fewer[forgotten] = UNKNOWN;
                let mut interpreter = start.clone();
                let stop = interpreter.take_steps::<true>(&mut Given(&fewer), 1, drop).unwrap_err();
                let agrees = match (stop, found) {
                    (Stop::Abandoned, _) | (_, Err(Failure::Unrepresentable)) => true,
                    (Stop::End(End::Undefined(hazard, _)), _) => {
                        found == Err(Failure::Undefined(hazard))
                    }
                    (_, Ok(value)) => [value, UNKNOWN].contains(&interpreter.value(RESULT)),
                    (_, Err(_)) => false,
                };
                assert!(agrees, "{expression:?} on {values:?}, with number {forgotten} unknown");
            }
        }
    }

    fn compare_on_boundaries(&mut self, expression: &Expression, types: &[Type]) {
        let cases = types.iter().map(|&ty| boundary_values(ty)).multi_cartesian_product();
        self.compare(expression, types, &cases.collect_vec());
    }
}

fn variable(ty: Type, index: usize) -> Expression {
    Expression::Variable(ty, VariableId(index as u32))
}

#[test]
fn binary_operators_agree_on_boundary_values() {
    let mut bench = Bench::new();
    let plain = iproduct!([&ARITHMETIC[..], &BITS, &COMPARISONS].concat(), types());
    let shifts = iproduct!([ShiftLeft, ShiftRight], integer_types(), integer_types());
    for (operator, left, right) in plain.map(|(operator, ty)| (operator, ty, ty)).chain(shifts) {
        let expression = Expression::binary(operator, variable(left, 0), variable(right, 1));
        bench.compare_on_boundaries(&expression, &[left, right]);
    }
}

#[test]
fn conversions_and_unary_operators_agree_on_boundary_values() {
    use UnaryOperator::*;
    let mut bench = Bench::new();
    for ty in types() {
        let operand = || Box::new(variable(ty, 0));
        let conversions = types().into_iter().map(|to| Expression::Convert(to, operand()));
        let unary = [Negate, Complement, SquareRoot, Absolute, Reinterpret]
            .map(|operator| Expression::Unary(operator, operand()));
        for expression in conversions.chain(unary) {
            bench.compare_on_boundaries(&expression, &[ty]);
        }
    }
}

/// An integer expression over a variable of each of the types.
fn random_expression(
    random: &mut fastrand::Rng,
    ty: Type,
    types: &[Type],
    depth: u32,
) -> Expression {
    let (kind, other) = (random.u8(..6), random.usize(..types.len()));
    let operator = random.choice([ARITHMETIC, BITS].concat()).unwrap();
    let (comparison, constant) = (random.choice(COMPARISONS).unwrap(), random.i128(0..2));
    let mut part = |ty| Box::new(random_expression(random, ty, types, depth - 1));
    let convert = |inner| Expression::Convert(ty, Box::new(inner));
    match kind {
        0 if depth == 0 => Expression::Constant(ty, constant),
        _ if depth == 0 => convert(variable(types[other], other)),
        0 => Expression::Convert(ty, part(types[other])),
        1 => convert(Expression::Binary(comparison, part(types[other]), part(types[other]))),
        2 | 3 => Expression::Conditional(part(types[other]), part(ty), part(ty)),
        _ => Expression::Binary(operator, part(ty), part(ty)),
    }
}

#[test]
fn nested_expressions_agree() {
    let (mut bench, mut random) = (Bench::new(), fastrand::Rng::with_seed(1));
    let types = [UNSIGNED, INT, UNSIGNED_LONG, IntegerType { bits: 8, signed: false }];
    let types = types.map(Type::Machine);
    for _ in 0..500 {
        let expression = random_expression(&mut random, types[0], &types, 4);
        let mut case = || types.map(|ty| random.choice(boundary_values(ty)).unwrap()).to_vec();
        bench.compare(&expression, &types, &[(); 8].map(|()| case()));
    }
}
