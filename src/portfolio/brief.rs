//! A search with a small, fixed effort, for questions on the side of the one that was asked.
//!
//! Its engines work one after another, and their work is counted. So its answer is the same on
//! every run, however busy the machine is.

use std::time::Duration;

use super::{Plan, Selection};
use crate::certificate::{Accepted, Question};
use crate::logic::Stepper;
use crate::process::{Limits, usage};
use crate::smt::Effort;

/// Each with the effort of its search, and of each of its checks.
const ENGINES: [(&str, Effort); 9] = [
    ("simulation", Effort::nominal_ms(20)),
    ("exhaustion", Effort::nominal_ms(20)),
    ("shapes", Effort::nominal_ms(100)),
    ("invariants", Effort::nominal_ms(150)),
    ("floats", Effort::nominal_ms(50)),
    ("summaries", Effort::nominal_ms(100)),
    ("acceleration", Effort::nominal_ms(100)),
    ("periods", Effort::nominal_ms(150)),
    ("unrolling", Effort::nominal_ms(100)),
];
/// Much of the work on terms is not counted, so a larger program is only run.
const MOST_EDGES_FOR_TERMS: usize = 4000;
/// Ends an engine whose work was counted far too cheaply.
const MOST_CPU_TIME: Duration = Duration::from_secs(3);

pub fn decide_briefly(stepper: &Stepper, question: Question, limits: Limits) -> Option<Accepted> {
    let is_small = stepper.program.graph.edge_count() <= MOST_EDGES_FOR_TERMS;
    let count = if is_small { ENGINES.len() } else { 1 };
    ENGINES[..count].iter().find_map(|&(name, effort)| {
        let limits =
            Limits { cpu: limits.cpu.min(usage::own_cpu_time() + MOST_CPU_TIME), ..limits };
        let plan =
            Plan { selection: Selection::named(name)?, settings: Default::default(), limits };
        let outcome = effort.limit(|| super::run(stepper, question, &plan, &mut |_| {}));
        outcome.result.ok().map(|solved| solved.accepted)
    })
}
