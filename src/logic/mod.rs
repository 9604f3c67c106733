//! Terms over exact numbers, and what a program's steps mean in them.
//!
//! This is the one language of certificates, engines and solvers. C's arithmetic is spelled out in
//! it: an unsigned sum is a sum modulo 2^n, and a signed one is exact and comes with the condition
//! that it is in range. Every constructor normalises, so equal polynomials are the same term.

mod arithmetic;
mod array;
mod binder;
mod boolean;
mod float;
mod float_syntax;
mod flow;
mod model;
mod parse;
mod print;
mod rewrite;
mod semantics;
mod step;
mod symbol;
mod term;
mod trail;
mod unrolling;
mod unwinding;

pub use float::FloatOperator;
pub use model::Model;
pub use parse::{ParseError, parse};
pub use rewrite::Substitution;
pub use semantics::Evaluator;
pub use step::{Arrival, Derivation, Draw, Ending, Location, State, Step, Stepper};
pub use term::{BitOperator, Domain, Kind, Sort, Term};
pub use unrolling::Unrolling;
pub use unwinding::{Turn, Unwinding};
