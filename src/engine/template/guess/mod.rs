//! Rows and choices that are guessed, so that fewer are left to solve for.

mod orbit;
mod routes;
mod seeds;

pub use routes::Routes;
pub use seeds::Seeds;
