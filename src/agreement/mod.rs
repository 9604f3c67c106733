//! Tests that hold our meaning of C against gcc's, on seeded random programs.
//!
//! | Module | Job |
//! |---|---|
//! | [`encodings`] | The test of integer code: gcc, the interpreter, the terms and each SMT encoding |
//! | [`whole_programs`] | The test of the front end: gcc and the interpreter |
//! | [`sanitizers`] | The test of memory errors, leaks and undefined behaviour: the sanitizers and the interpreter |
//! | [`linking`] | The test of programs of several files, and of gcc's flags: gcc's linker and the interpreter |
//! | [`library`] | The test of the C library, the built-ins and the harness's inputs: glibc and the interpreter |
//! | [`generator`] | Writes whole programs |
//! | [`case`] | Puts such a program into the files that gcc, farreach and a person need |
//! | [`native`] | Runs many of them under gcc's sanitizers |
//! | [`findings`] | The same for programs with an error or a leak, which it names |
//!
//! `tests/random_verdicts.rs` includes the last four, so they take nothing from the crate directly.

pub mod case;
mod encodings;
mod findings;
pub mod generator;
mod library;
mod linking;
mod native;
#[path = "../../tests/common/random.rs"]
mod random;
mod sanitizers;
#[path = "../../tests/common/seeds.rs"]
pub mod seeds;
mod whole_programs;

use crate::program::DataModel;
