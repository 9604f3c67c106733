//! Bit-blasting: formulas over bounded integers and floats as circuits, for the SAT solver CaDiCaL.
//!
//! `x + y == 5`, with both in 0..=7, becomes an adder of three bits and a test of its four outputs.

mod blaster;
mod circuit;
mod diagrams;
mod distinct;
mod floats;
mod one_hot;
mod sat;
mod solver;
#[cfg(test)]
mod tests;
mod words;

pub use blaster::can_encode;
pub use circuit::{Bit, Circuit};
pub use solver::BitSolver;
