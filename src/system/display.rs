//! A transition system as text.

use std::fmt;

use itertools::Itertools;

use super::{Target, TransitionSystem};
use crate::logic::Location;
use crate::program::End;

impl fmt::Display for TransitionSystem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (&location, variables) in &self.variables {
            let name = match location {
                Location::Start => "start",
                Location::Head(head) => &self.program[head].name,
            };
            writeln!(f, "location {name}({})", variables.iter().format(", "))?;
            for transition in self.leaving(location) {
                writeln!(f, "  to {}", self.describe(&transition.to))?;
                if !transition.guard.is_empty() {
                    writeln!(f, "    when {}", transition.condition())?;
                }
                for (variable, value) in transition.assignments() {
                    if value != variable {
                        writeln!(f, "    {variable} := {value}")?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl TransitionSystem<'_> {
    fn describe(&self, target: &Target) -> String {
        match target {
            Target::Head(head) => self.program[*head].name.clone(),
            Target::End(End::Exit) => "exit".into(),
            Target::End(End::Error { position, .. }) => format!("error on line {}", position.line),
            Target::End(End::Undefined(hazard, position)) => {
                format!("{hazard} on line {}", position.line)
            }
            Target::End(End::Memory(error)) => {
                format!("{} on line {}", error.kind, error.position.line)
            }
            Target::End(End::Unsupported { construct, position }) => {
                format!("unsupported C on line {} ({construct})", position.line)
            }
        }
    }
}
