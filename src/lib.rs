//! A verifier for C programs that proves bugs at any depth.
#![allow(dead_code, unused_imports)]

mod frontend;
mod program;
