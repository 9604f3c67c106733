//! Tests that hold our meaning of C against gcc's, on seeded random programs.
//!
//! | Module | Job |
//! |---|---|
//! | [`encodings`] | The test of integer code: gcc, the interpreter, the terms and each SMT encoding |
//! | [`whole_programs`] | The test of the front end: gcc and the interpreter |
//! | [`generator`] | Writes whole programs |
//! | [`case`] | Puts such a program into the files that gcc, farreach and a person need |
//! | [`native`] | Runs many of them under gcc's sanitizers |

mod case;
mod encodings;
mod generator;
mod native;
#[path = "../../tests/common/random.rs"]
mod random;
#[path = "../../tests/common/seeds.rs"]
pub mod seeds;
mod whole_programs;
