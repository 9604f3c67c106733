//! The tests that run the binary. They are one crate, since each further one takes seconds to link.

mod architecture;
mod checker;
mod cli;
mod common;
mod deep;
mod devices;
mod evidence;
mod input;
mod paper;
mod processes;
mod projects;
#[path = "common/random.rs"]
mod random;
mod random_verdicts;
mod replay;
#[path = "common/seeds.rs"]
mod seeds;
