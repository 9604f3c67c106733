//! Small random changes to the inputs of a run.

use fastrand::Rng;

use super::{Case, Tape};
use crate::program::{Program, Value};

/// A tape after one to eight changes. A tape that is cut short goes on with random inputs.
pub fn mutate(case: &Case, other: &Tape, program: &Program, random: &mut Rng) -> Tape {
    let mut tape = case.tape.clone();
    for _ in 0..1 << random.u8(..4).saturating_sub(random.u8(..3)) {
        if !tape.is_empty() {
            change(&mut tape, &case.operands, other, random);
        }
    }
    for (input, value) in &mut tape {
        *value = program[*input].ty.representation().map_or(*value, |bits| bits.wrap(*value));
    }
    tape
}

fn change(tape: &mut Tape, operands: &[[Value; 2]], other: &Tape, random: &mut Rng) {
    let (place, elsewhere) = (random.usize(..tape.len()), random.usize(..tape.len()));
    let (input, value) = tape[place];
    match random.u8(..12) {
        0..=3 => {
            // An operand is often an input, or an input plus a constant.
            let Some(&[a, b]) = random.choice(operands) else { return };
            let (from, to) = if random.bool() { (a, b) } else { (b, a) };
            let mut around = (place..tape.len()).chain(0..place);
            let place = around.find(|&at| tape[at].1 == from).unwrap_or(place);
            let step = to.wrapping_sub(from).wrapping_add([0, 0, 1, -1][random.usize(..4)]);
            tape[place].1 = tape[place].1.wrapping_add(step);
        }
        4 => tape[place].1 = value.wrapping_add(random.i128(-8..=8)),
        5 => tape[place].1 ^= 1 << random.u8(..64).min(random.u8(..64)),
        6 => tape[place].1 = random.i128(0..2),
        7 => tape[place].1 = tape[elsewhere].1,
        8 => tape.insert(elsewhere, (input, value)),
        9 => drop(tape.remove(place)),
        10 => tape.truncate(place.max(elsewhere)),
        _ => drop(tape.splice(place.., other[random.usize(..=other.len())..].iter().copied())),
    }
}
