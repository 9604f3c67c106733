//! The circuits, which fold constants to constants, against the interpreter and exact arithmetic.

use fastrand::Rng;

use super::words::{Word, constant};
use super::{Bit, BitSolver, Circuit, floats};
use crate::agreement::seeds::seeds;
use crate::algebra::{self, Integer, Interval};
use crate::logic::{BitOperator, Domain, FloatOperator, Term};
use crate::program::IntegerType;
use crate::smt::Budget;
use crate::smt::tests::floats::{float_operator, operand};

#[test]
fn circuits_for_floats_agree_with_the_interpreter() {
    for seed in seeds(6000) {
        let mut random = Rng::with_seed(seed);
        let operator = float_operator(&mut random);
        let (ty, result) = (operator.operand_type(), operator.result_type());
        let bits = ty.representation().unwrap();
        let arity = if matches!(operator, FloatOperator::Binary(..)) { 2 } else { 1 };
        let values = [(); 2].map(|()| {
            // Random low bits beside a landmark make results that need rounding.
            let noise = (random.u128(..) >> random.u32(..128) << random.u32(..60)) as i128;
            let noise = if random.bool() {
                noise & ((1 << (bits.bits - bits.bits / 7 - 1)) - 1)
            } else {
                0
            };
            ty.number(bits.wrap(operand(&mut random, ty) ^ noise))
        });
        let words = values.each_ref().map(|value| constant(value, bits.bits.into()));
        let found = floats::encode(&mut Circuit::default(), operator, &words[..arity]);
        let expected = Term::float(operator, &values.clone().map(Term::number)[..arity]);
        let width = result.representation().unwrap().bits.into();
        let expected = constant(&expected.as_integer().unwrap(), width);
        assert!(found == Some(expected), "seed {seed}: {operator:?} of {values:x?}");
    }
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

#[test]
fn wide_arithmetic_agrees_with_exact_numbers() {
    for seed in seeds(60) {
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
