//! Steps 2 to 5 for one sketch at one size.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::Problem;
use super::linearise::linearise;
use super::pairs::{Pair, Pairs};
use super::refutation::{self, Encoder};
use super::size::{Rung, Size};
use super::sketch::Sketch;
use crate::certificate::Certificate;
use crate::engine::Note;
use crate::logic::{Kind, Term};
use crate::smt::{Answer, Encoding, Solver};

/// How an attempt ends that does not end the search with a verdict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The encoding is the complete one, and has no solution.
    Impossible,
    Failed,
    /// A longer attempt might do better.
    OutOfTime,
}

pub struct Attempt<'a> {
    pub problem: Problem<'a>,
    pub sketch: &'a Sketch,
    pub size: Size,
}

/// The constraints on the unknowns.
struct Constraints {
    pairs: Pairs,
    encoder: Encoder,
    formula: Term,
}

impl Attempt<'_> {
    /// Generating and solving each get the limit.
    pub fn make(&self, limit: Duration) -> Outcome {
        let (search, started) = (self.problem.search, Instant::now());
        let Some(constraints) = self.generate(started + limit) else {
            return if started.elapsed() < limit { Outcome::Failed } else { Outcome::OutOfTime };
        };
        let mut solver = Solver::new(Encoding::Integers);
        solver.assert(constraints.formula);
        let generating = started.elapsed();
        let answer = refutation::solve(&mut solver, &constraints.encoder.grams, limit);
        let solving = started.elapsed() - generating;
        search.note(Note::Statistics(self.statistics(&constraints, generating, solving)));
        if std::env::var("TRACE").is_ok() {
            eprintln!(
                "{:?} nodes {} pairs {} gen {generating:?} solve {solving:?} {}",
                self.size,
                self.sketch.nodes.len(),
                constraints.pairs.kept.len(),
                match &answer {
                    Answer::Unknown => "?",
                    Answer::Unsatisfiable => "unsat",
                    _ => "SAT",
                }
            );
        }
        self.dump(&solver);
        match answer {
            Answer::Satisfiable(model) => {
                let witness =
                    self.sketch.witness(self.problem, &model, &constraints.pairs.failures);
                // A witness that the checker cannot decide must leave time for the next.
                let r = search
                    .portfolio
                    .propose(&Certificate::Reachability(witness), search.time_left() / 2);
                if std::env::var("TRACE").is_ok() {
                    eprintln!("{r}");
                }
                Outcome::Failed
            }
            Answer::Unsatisfiable if self.is_complete(&constraints.pairs) => Outcome::Impossible,
            Answer::Unknown if solving >= limit / 2 => Outcome::OutOfTime,
            _ => Outcome::Failed,
        }
    }

    fn generate(&self, deadline: Instant) -> Option<Constraints> {
        let pairs = Pairs::of(self.problem, self.sketch, deadline)?;
        let mut encoder = Encoder::new(self.size);
        let mut parts = Vec::new();
        for pair in &pairs.kept {
            if Instant::now() > deadline {
                return None;
            }
            parts.push(pair.condition.implies(encoder.refutes(pair)?));
        }
        let formula = match self.size.rung {
            Rung::Limited(largest) => linearise(Term::all(parts), &self.sketch.inputs, largest),
            Rung::Full => Term::all(parts),
        };
        Some(Constraints { pairs, encoder, formula })
    }

    /// Whether every witness of this size that holds over the reals is a solution.
    fn is_complete(&self, pairs: &Pairs) -> bool {
        let is_linear =
            |pair: &Pair| pair.degree() <= 1 && pair.variables().iter().all(|v| v.is_symbol());
        self.size.rung == Rung::Full
            && self.sketch.covers_all_strategies
            && pairs.kept.iter().all(is_linear)
    }

    fn dump(&self, solver: &Solver) {
        let search = self.problem.search;
        if let Some(path) = &search.settings.dump_constraints
            && let Err(cause) = std::fs::write(path, solver.to_smt_lib())
        {
            search.note(Note::Finding(format!("{} was not written: {cause}.", path.display())));
        }
    }

    /// The columns of the paper's tables.
    fn statistics(
        &self,
        constraints: &Constraints,
        generating: Duration,
        solving: Duration,
    ) -> Vec<(String, String)> {
        let system = self.problem.system;
        let is_comparison =
            |term: &Term| matches!(term.kind(), Kind::Zero(_) | Kind::NonNegative(_));
        let seeded = self.sketch.nodes.iter().map(|node| node.region().count()).max().unwrap_or(0);
        let counts = [
            ("|L|", system.variables.len()),
            ("|Θ|", system.transitions.len()),
            ("|V|", system.variables.values().flatten().unique().count()),
            ("k", self.size.rows),
            ("d", self.size.degree),
            ("seeded rows", seeded.saturating_sub(self.size.rows)),
            ("|QP|", constraints.formula.subterms().filter(is_comparison).count()),
            ("pairs", constraints.pairs.kept.len()),
            ("pairs pruned", constraints.pairs.pruned),
        ];
        let seconds = |time: Duration| format!("{:.3} s", time.as_secs_f64());
        let texts = [
            ("theorems", constraints.encoder.theorems.iter().join(", ")),
            ("rung", self.size.rung.to_string()),
            ("time to generate", seconds(generating)),
            ("time to solve", seconds(solving)),
        ];
        let counts = counts.map(|(name, count)| (name, count.to_string()));
        counts.into_iter().chain(texts).map(|(name, value)| (name.into(), value)).collect()
    }
}
