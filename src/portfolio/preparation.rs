//! What the engines' processes inherit, so that each does not do it anew: the program's steps as
//! terms, and a solver that has started.
//!
//! This is done in the portfolio's own process, a little at a time, so that it goes on listening to
//! the engines that need neither. Only trusted code runs here, so checks may inherit it too.

use std::time::{Duration, Instant};

use tracing::info;

use crate::logic::{Derivation, Stepper};
use crate::process::usage::Process;
use crate::smt;

/// Steps that take more CPU time than this, and as much again for each thousand edges, are left to
/// the engines, where they count against the limits. Ordinary ones take a tenth of it.
const PATIENCE: Duration = Duration::from_millis(200);

pub(super) struct Preparation<'a> {
    derivation: Derivation<'a>,
    /// This process's CPU time at the start.
    started: Duration,
    /// The CPU time after which the rest of the steps is given up.
    limit: Duration,
}

impl<'a> Preparation<'a> {
    pub fn new(stepper: &'a Stepper<'a>) -> Self {
        let thousands = stepper.program.graph.edge_count() as f64 / 1000.0;
        let (started, limit) = (Process::this().cpu_time(), PATIENCE.mul_f64(1.0 + thousands));
        Preparation { derivation: Derivation::new(stepper), started, limit }
    }

    pub fn cpu_time(&self) -> Duration {
        Process::this().cpu_time().saturating_sub(self.started)
    }

    /// Works until about that time, and says whether it has finished.
    pub fn advance(&mut self, until: Instant) -> bool {
        while self.derivation.advance() {
            if Instant::now() < until {
                continue;
            }
            if self.cpu_time() < self.limit {
                return false;
            }
            info!("some steps are huge, so each engine derives those that it needs");
            break;
        }
        smt::warm_up();
        info!("the steps and the solver are ready");
        true
    }
}
