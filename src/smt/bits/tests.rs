//! The circuits, which fold constants to constants, against the interpreter and exact arithmetic.

use fastrand::Rng;
use itertools::Itertools;

use super::words::{Word, constant};
use super::{Bit, BitSolver, Circuit, floats};
use crate::agreement::seeds::seeds;
use crate::algebra::{self, Integer, Interval};
use crate::logic::{BitOperator, Domain, FloatOperator, Term};
use crate::program::{BinaryOperator, IntegerType, Type, Value};
use crate::smt::Budget;
use crate::smt::tests::floats::{float_operator, operand};

#[test]
fn circuits_for_floats_agree_with_the_interpreter() {
    for seed in seeds(6000) {
        let mut random = Rng::with_seed(seed);
        let operator = float_operator(&mut random);
        let ty = operator.operand_type();
        let bits = ty.representation().unwrap();
        let values = [(); 2].map(|()| {
            // Random low bits beside a landmark make results that need rounding.
            let noise = (random.u128(..) >> random.u32(..128) << random.u32(..60)) as i128;
            let noise = if random.bool() {
                noise & ((1 << (bits.bits - bits.bits / 7 - 1)) - 1)
            } else {
                0
            };
            bits.wrap(operand(&mut random, ty) ^ noise)
        });
        assert_circuit_agrees(operator, values);
    }
}

/// Operands of like size with few bits set, or few clear, give results at or next to a tie.
#[test]
fn circuits_for_floats_round_as_the_interpreter_does() {
    use BinaryOperator::{Add, Divide, Multiply, Subtract};
    for seed in seeds(1500) {
        let mut random = Rng::with_seed(seed);
        let (ty, fraction, bias) =
            if random.u8(..4) == 0 { (Type::Double, 52, 1023) } else { (Type::Float, 23, 127) };
        let first: Value = random.choice([0, bias / 2, bias, 2 * bias - fraction]).unwrap();
        let distance = if random.bool() { random.i128(0..fraction) } else { fraction };
        let values = [first, first + distance + random.i128(0..4)].map(|exponent| {
            let few = (0..random.u8(..4)).fold(0, |few, _| few | 1 << random.i128(0..fraction));
            let digits: Value = if random.u8(..4) == 0 { (1 << fraction) - 1 - few } else { few };
            exponent.min(2 * bias) << fraction | digits
        });
        let operator = random.choice([Add, Add, Subtract, Subtract, Multiply, Divide]).unwrap();
        assert_circuit_agrees(FloatOperator::Binary(operator, ty), values);
    }
}

/// An operator of one operand takes the first value.
fn assert_circuit_agrees(operator: FloatOperator, values: [Value; 2]) {
    let width = |ty: Type| usize::from(ty.representation().unwrap().bits);
    let arity = if matches!(operator, FloatOperator::Binary(..)) { 2 } else { 1 };
    let numbers = values.map(|value| operator.operand_type().number(value));
    let words = numbers.each_ref().map(|number| constant(number, width(operator.operand_type())));
    let found = floats::encode(&mut Circuit::default(), operator, &words[..arity]);
    let expected = Term::float(operator, &numbers.map(Term::number)[..arity]);
    let expected = constant(&expected.as_integer().unwrap(), width(operator.result_type()));
    assert!(found == Some(expected), "{operator:?} of {values:x?}");
}

/// Numbers with ranges of their own can all differ just if trying all their values says so.
#[test]
fn the_pigeonhole_principle_rules_out_no_model() {
    let mut satisfiable = [0, 0];
    for seed in seeds(60) {
        let mut random = Rng::with_seed(seed);
        let ranges = [(); 6].map(|()| random.i64(0..2)..=random.i64(3..7));
        let numbers = ranges.iter().enumerate().map(|(place, range)| {
            let [low, high] = [range.start(), range.end()].map(|&end| Integer::from(end));
            Term::symbol(
                &format!("x{seed}_{place}"),
                Domain::integers(Interval::between(low, high)),
            )
        });
        let numbers = numbers.collect_vec();
        // A few pairs are compared, but have to be equal.
        let pairs =
            (0..6).array_combinations().map(|[a, b]| (a, b, random.u8(..30) == 0)).collect_vec();
        let each = pairs.iter().map(|&(a, b, is_equal): &(usize, usize, bool)| {
            let gap = numbers[a] - numbers[b];
            let equal = if random.bool() { gap.equals(0) } else { (gap * gap).at_most(0) };
            if is_equal { equal } else { !equal }
        });
        let mut solver = BitSolver::default();
        let all = solver.formula(Term::all(each)).unwrap();
        let fits = |point: Vec<i64>| {
            pairs.iter().all(|&(a, b, is_equal)| (point[a] == point[b]) == is_equal)
        };
        let expected = ranges.into_iter().multi_cartesian_product().any(fits);
        assert_eq!(solver.solve(&[all], Budget::unlimited()), Some(expected), "seed {seed}");
        satisfiable[usize::from(expected)] += 1;
    }
    assert!(satisfiable.iter().all(|&count| count > 0));
}

/// Some of these hold just if the numbers are equal, or just if they differ, and others nearly do.
#[test]
fn tests_of_small_products_agree_with_evaluation_at_every_point() {
    let mut equations = 0;
    for seed in seeds(400) {
        let mut random = Rng::with_seed(seed);
        let ranges = [(); 2].map(|()| random.i64(-2..2)..=random.i64(2..4));
        let [a, b] = ranges.each_ref().map(|range| {
            Term::fresh("x", Domain::integers(Interval::between(*range.start(), *range.end())))
        });
        let far = random.i64(2..6);
        let factor = random.choice([a - b, a - b + far, a - b - far, a + b - far, a + 2]).unwrap();
        let (product, bound) = ((a - b) * factor, random.choice([-1, 0, 0, 0, 0, 1]).unwrap());
        let equation = product.equals(bound);
        let tests = [equation, !equation, product.at_most(bound), product.at_least(bound)];
        let (test, mut solver) = (random.choice(tests).unwrap(), BitSolver::default());
        let (bit, mut agreements) = (solver.formula(test).unwrap(), Vec::new());
        for (x, y) in ranges[0].clone().cartesian_product(ranges[1].clone()) {
            let holds = test.substitute([(a, Term::number(x)), (b, Term::number(y))]).is_true();
            let point = solver.formula(a.equals(x) & b.equals(y)).unwrap();
            let can_be = [holds, !holds]
                .map(|it| solver.solve(&[point, bit.negated_if(!it)], Budget::unlimited()));
            assert_eq!(can_be, [Some(true), Some(false)], "seed {seed}: {test} at {x}, {y}");
            agreements.push(holds == (x == y));
        }
        equations += usize::from(test.is_nonlinear() && agreements.iter().all_equal());
    }
    assert!(equations > 0);
}

#[test]
fn folded_gates_keep_their_truth_tables() {
    let mut solver = BitSolver::default();
    let inputs = [(); 3].map(|()| solver.circuit().input());
    let bits: Word = inputs.into_iter().chain([Bit::FALSE]).flat_map(|bit| [bit, !bit]).collect();
    for row in 0..8 {
        let given = [0, 1, 2].map(|place| inputs[place].negated_if(row >> place & 1 == 0));
        for (&a, &b, &c) in itertools::iproduct!(&bits, &bits, &bits) {
            let circuit = solver.circuit();
            let gates = [
                circuit.and(a, b),
                circuit.xor(a, b),
                circuit.choose(a, b, c),
                circuit.majority(a, b, c),
            ];
            let [x, y, z] = [a, b, c].map(|bit| bit == Bit::TRUE || given.contains(&bit));
            let expected = [x && y, x != y, if x { y } else { z }, x && y || z && (x || y)];
            for (gate, truth) in gates.into_iter().zip(expected) {
                let mut can_be = |value: bool| {
                    solver.solve(
                        &[&given[..], &[gate.negated_if(!value)]].concat(),
                        Budget::unlimited(),
                    )
                };
                assert_eq!([can_be(truth), can_be(!truth)], [Some(true), Some(false)]);
            }
        }
    }
}

/// Random gates over 6 inputs, each with its truth table as the bits of a number.
#[test]
fn diagrams_agree_with_truth_tables() {
    let mut satisfiable = [0, 0];
    for seed in seeds(300) {
        let (mut random, mut solver) = (Rng::with_seed(seed), BitSolver::default());
        let column = |place: u64| (0..64).map(|row: u64| (row >> place & 1) << row).sum::<u64>();
        let mut gates = (0..6).map(|place| (solver.circuit().input(), column(place))).collect_vec();
        let mut pick = |gates: &[(Bit, u64)]| {
            let (bit, table) = gates[random.usize(..gates.len())];
            if random.bool() { (bit, table) } else { (!bit, !table) }
        };
        for _ in 0..20 {
            let ([(a, x), (b, y), (c, z)], circuit) =
                ([(); 3].map(|()| pick(&gates)), solver.circuit());
            gates.extend([
                (circuit.and(a, b), x & y),
                (circuit.xor(a, c), x ^ z),
                (circuit.choose(a, b, c), x & y | !x & z),
                (circuit.majority(a, b, c), x & y | z & (x | y)),
            ]);
        }
        let [(a, x), (b, y)] = [(); 2].map(|()| pick(&gates));
        solver.add_clause(&[a, b]);
        for _ in 0..20 {
            let assumed = [(); 4].map(|()| pick(&gates));
            let expected = assumed.iter().fold(x | y, |rows, (_, table)| rows & table) != 0;
            let found = solver.solve_by_diagrams(&assumed.map(|(bit, _)| bit));
            assert_eq!(found, Some(expected), "seed {seed}");
            if !expected {
                let needed = assumed.iter().filter(|(bit, _)| solver.needed(*bit));
                assert_eq!(needed.fold(x | y, |rows, (_, table)| rows & table), 0, "seed {seed}");
            }
            satisfiable[usize::from(expected)] += 1;
        }
    }
    assert!(satisfiable.iter().all(|&count| count > 0));
}

#[test]
fn diagrams_refute_unequal_sums_and_give_up_on_products() {
    let mut solver = BitSolver::default();
    let circuit = solver.circuit();
    let (a, b): (Word, Word) = (0..32).map(|_| (circuit.input(), circuit.input())).unzip();
    let (sum, product) = (circuit.add(&a, &b), circuit.multiply(&a, &b));
    let difference = circuit.subtract(&sum, &b);
    let is_restored = circuit.equal(&difference, &a);
    assert_eq!(solver.solve_by_diagrams(&[!is_restored]), Some(false));
    assert_eq!(solver.solve_by_diagrams(&[product[31]]), None);
    assert_eq!(solver.solve(&[product[31]], Budget::unlimited()), Some(true));
}

#[test]
fn wide_arithmetic_agrees_with_exact_numbers() {
    for seed in seeds(30) {
        let mut random = Rng::with_seed(seed);
        let values = [(); 3].map(|()| Integer::from(random.i64(..) >> random.u32(..64)));
        let [a, b] = [0, 1].map(|index| {
            let low = &values[index] - (random.u64(..) >> random.u32(..64));
            let high = &values[index] + (random.u64(..) >> random.u32(..64)) + 1;
            Term::fresh("x", Domain::integers(Interval::between(low, high)))
        });
        let (factor, shift) = (Term::number(values[2].clone()), b.modulo(70.into()).power_of_two());
        let terms = [
            a * factor - b * 6,
            a * b,
            a.quotient(b) + a.modulo(b) * 3,
            a.quotient(factor) - a.modulo(factor),
            a * shift + a.quotient(shift),
            a.modulo(Term::number(algebra::power_of_two(20))) * 4096,
            a.bitwise(BitOperator::Xor, b) + a.bitwise(BitOperator::Or, factor) * 2,
            a.less_than(b).choose(a * 3, -b).wrap(IntegerType { bits: 32, signed: true }),
            (a * 128 + b * 64).modulo(256.into()),
            (a * (a + 1)).over(2.into()).modulo(256.into()),
        ];
        let point =
            [(a, values[0].clone()), (b, values[1].clone())].map(|(x, v)| (x, Term::number(v)));
        let is_right = |term: Term| term.equals(term.substitute(point));
        let mut solver = BitSolver::default();
        let given = solver.formula(Term::all(point.map(|(x, value)| x.equals(value)))).unwrap();
        let right = solver.formula(Term::all(terms.map(is_right))).unwrap();
        assert_eq!(solver.solve(&[given], Budget::unlimited()), Some(true), "seed {seed}");
        assert_eq!(solver.solve(&[given, !right], Budget::unlimited()), Some(false), "seed {seed}");
    }
}

#[test]
fn reads_at_equal_indices_agree() {
    let range = Domain::integers(Interval::between(-3, 12));
    let array = Term::symbol("a", Domain { is_array: true, ..range.clone() });
    let [i, j] = ["i", "j"].map(|name| Term::symbol(name, range.clone()));
    let mut solver = BitSolver::default();
    let differ = solver.formula(!array.cell(i + 5).equals(array.cell(j))).unwrap();
    let meet = solver.formula((i + 5).equals(j)).unwrap();
    assert_eq!(solver.solve(&[differ, meet], Budget::unlimited()), Some(false));
    assert_eq!(solver.solve(&[differ], Budget::unlimited()), Some(true));
    assert!(!solver.model().satisfies((i + 5).equals(j)));
}

#[test]
fn indices_with_the_same_bits_and_different_signs_are_different() {
    let symbol = |name, low, high, is_array| {
        Term::symbol(name, Domain { is_array, ..Domain::integers(Interval::between(low, high)) })
    };
    let (i, j) = (symbol("i", -8, 7, false), symbol("j", 0, 15, false));
    let array = symbol("a", 0, 1, true);
    let mut solver = BitSolver::default();
    let [differ, meet, alike] =
        [!array.cell(i).equals(array.cell(j)), i.equals(j), j.equals(i + 16)]
            .map(|formula| solver.formula(formula).unwrap());
    assert_eq!(solver.solve(&[differ, meet], Budget::unlimited()), Some(false));
    assert_eq!(solver.solve(&[differ, alike], Budget::unlimited()), Some(true));
}
