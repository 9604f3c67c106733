//! The columns of the paper's tables, for one attempt.

use std::collections::BTreeSet;
use std::time::Duration;

use itertools::Itertools;

use super::Problem;
use super::pairs::Pairs;
use super::size::{Inputs, Products, Size};
use super::sketch::{Node, Sketch};
use crate::analysis::predicates::is_comparison;
use crate::logic::{Model, Term};
use crate::system::refutation::Encoder;

/// Sums over the systems of constraints that the attempt solved.
#[derive(Default)]
pub struct Statistics {
    comparisons: usize,
    pairs: usize,
    pruned: usize,
    /// The sums of squares that the solutions needed, not counting mere numbers.
    squares: usize,
    theorems: BTreeSet<&'static str>,
    pub generating: Duration,
    pub solving: Duration,
}

impl Statistics {
    pub fn count(&mut self, pairs: &Pairs, encoder: &Encoder, formula: Term) {
        self.comparisons += formula.subterms().filter(is_comparison).count();
        self.pairs += pairs.kept.len();
        self.pruned += pairs.pruned;
        self.theorems.extend(&encoder.theorems);
    }

    pub fn count_squares(&mut self, encoder: &Encoder, model: &Model) {
        self.squares += encoder.grams.iter().filter(|gram| !gram.is_constant(model)).count();
    }

    pub fn columns(&self, problem: Problem, sketch: &Sketch, size: Size) -> Vec<(String, String)> {
        let system = problem.system;
        let seeded =
            |node: &Node| node.given.len() + if size.rows == 0 { node.rows.len() } else { 0 };
        let rung = match size.products {
            _ if sketch.counter.is_some() => "seeded rows, from a route".into(),
            Products::Limited(_) if size.rows == 0 => "seeded rows".into(),
            Products::Limited(largest) => format!("multipliers up to {largest}"),
            Products::Full => "full quadratic system".into(),
        };
        let inputs = match size.inputs {
            _ if sketch.counter.is_some() => "from a route",
            Inputs::Unknown => "unknown constants",
            Inputs::Adaptive => "by the state",
            Inputs::Guessed(_) => "guessed",
        };
        let settings = problem.search.settings;
        let seconds = |time: Duration| format!("{:.3} s", time.as_secs_f64());
        let columns = [
            ("|L|", system.variables.len().to_string()),
            ("|Θ|", system.transitions.len().to_string()),
            ("|V|", system.variables.values().flatten().unique().count().to_string()),
            ("k", settings.rows.unwrap_or(size.rows).to_string()),
            ("d", settings.degree.unwrap_or(size.degree).to_string()),
            ("regions", (sketch.nodes.len() - 1).to_string()),
            ("unknown rows", format!("{} of degree {}", size.rows, size.degree)),
            ("seeded rows", sketch.nodes.iter().map(seeded).max().unwrap_or(0).to_string()),
            ("|QP|", self.comparisons.to_string()),
            ("pairs", self.pairs.to_string()),
            ("pairs pruned", self.pruned.to_string()),
            ("theorems", self.theorems.iter().join(", ")),
            ("sums of squares", self.squares.to_string()),
            ("rung", rung),
            ("choices", inputs.into()),
            ("time to generate", seconds(self.generating)),
            ("time to solve", seconds(self.solving)),
        ];
        columns.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }
}
