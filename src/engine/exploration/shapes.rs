//! The same search with summaries for lists and trees, which makes it a shape analysis.
//!
//! ```c
//! while (input()) head = push(head, 1);
//! for (p = head; p; p = p->next) assert(p->value == 1);
//! ```

use super::widening::{Apart, Granularity};
use super::{Failure, round};
use crate::analysis::predicates;
use crate::engine::Search;
use crate::program::abstraction::shapes;
use crate::program::{Action, BinaryOperator, Expression, Program, Value};
use crate::smt::Effort;

/// Each with the greatest number up to which a summary keeps a member's exact value.
const ROUNDS: [(Granularity, Value); 4] = [
    (Granularity { exact_values: 12, exact_joins: 1, digits: 1, summaries: Apart::Nothing }, 0),
    (Granularity { exact_values: 12, exact_joins: 1, digits: 1, summaries: Apart::Emptiness }, 0),
    (Granularity { exact_values: 64, exact_joins: 2, digits: 1, summaries: Apart::Emptiness }, 64),
    (Granularity { exact_values: 16, exact_joins: 2, digits: 1, summaries: Apart::Everything }, 0),
];
const EFFORT_OF_A_ROUND: Effort = Effort::nominal_ms(10_000);

pub fn search(search: &Search) {
    let has_several_links = search.program.heap.sites.iter().any(|site| site.links.len() > 1);
    for is_back_first in [false, true].into_iter().filter(|&first| !first || has_several_links) {
        for (granularity, exact) in ROUNDS {
            let thresholds = written_values(search.program).chain(0..=exact).collect();
            let shapes = shapes::Precision { thresholds, is_back_first };
            match round(search, granularity, Some(shapes), EFFORT_OF_A_ROUND).0 {
                Failure::Imprecise => {}
                Failure::TooLarge => break,
                Failure::Hopeless => return,
            }
        }
    }
}

/// The constants that the program stores or compares with.
fn written_values(program: &Program) -> impl Iterator<Item = Value> {
    let stored = program.graph.edge_weights().filter_map(|edge| match &edge.action {
        Action::Store { value, .. } | Action::Assign(_, value) => Some(value),
        _ => None,
    });
    let compared = predicates::expressions(program).into_iter().filter_map(|part| match part {
        Expression::Binary(operator, left, right) if BinaryOperator::is_comparison(*operator) => {
            Some([&**left, &**right])
        }
        _ => None,
    });
    stored.chain(compared.flatten()).filter_map(|value| match *value {
        Expression::Constant(_, value) if value.unsigned_abs() <= u64::MAX.into() => Some(value),
        _ => None,
    })
}
