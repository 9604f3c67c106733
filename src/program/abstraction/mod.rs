//! Runs a program on abstract states, each of which stands for a set of concrete ones.
//!
//! ```c
//! x = input(); y = x + 1; if (x > 5) flag = 1;
//! // two states:  flag = 1, x in 6..=2147483646, y = x + 1  and  x in -2147483648..=5, y = x + 1
//! ```
//!
//! A value is a constant, or a symbol plus a constant. A symbol has a range, and may be known to be
//! below, above or different from others. Where a state does not decide a comparison, it is split.
//! Whatever this cannot express becomes a new symbol, so no concrete run is ever lost.
//! [`shapes`] adds lists and trees.

mod covering;
mod evaluation;
mod executor;
mod measures;
pub mod range;
pub mod shapes;
mod state;
#[cfg(test)]
mod tests;

pub use executor::{Executor, Outcome, Path};
pub use measures::{Change, Measure};
pub use state::{Linear, Order, Place, State, Symbol};
