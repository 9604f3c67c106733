//! Certificates that the first release wrote for programs that are now translated in another shape.

use std::time::Instant;

use crate::certificate::Accepted;
use crate::frontend::{self, Shape};
use crate::logic::Stepper;
use crate::program::{Program, Subproperty};
use crate::report::Verdict;
use crate::task::Task;

/// What a certificate that does not fit the current program proves of it in an earlier shape.
pub fn verdict(task: &Task, current: &Program, text: &str, deadline: Instant) -> Option<Verdict> {
    // The older shapes leave out checks that the newer properties need.
    let is_released = |part| matches!(part, Subproperty::UnreachCall | Subproperty::NoOverflow);
    let parts = task.question.property.subproperties();
    (parts.iter().all(is_released) && parts.iter().count() <= 1).then_some(())?;
    let mut tried = vec![outline(current)];
    [Shape::FirstRelease, Shape::FirstReleaseForTrue].into_iter().find_map(|shape| {
        let reading = frontend::Options { shape, ..task.reading.clone() };
        let program = frontend::load(&task.files, &reading).ok()?;
        let outline = Some(outline(&program)).filter(|outline| !tried.contains(outline))?;
        tried.push(outline);
        let accepted =
            Accepted::check(&Stepper::new(&program), task.question, text, deadline).ok()?;
        let verdict = Verdict::of(&accepted);
        (shape == Shape::FirstRelease || verdict == Verdict::True).then_some(verdict)
    })
}

/// Enough to see that a shape makes no difference, as for most programs.
fn outline(program: &Program) -> (usize, Vec<String>) {
    let names = program.variables.iter().map(|variable| variable.name.clone());
    (program.graph.edge_count(), names.collect())
}
