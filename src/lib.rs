//! A verifier for C programs that proves bugs at any depth.
#![allow(dead_code, unused_imports)]

mod algebra;
mod certificate;
mod engine;
mod frontend;
mod logic;
mod portfolio;
mod program;
mod smt;
mod system;
mod worker;
