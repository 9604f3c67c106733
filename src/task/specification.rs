//! Property files of SV-COMP and Test-Comp.

use std::path::Path;

use crate::frontend::{self, Error};

/// A property, and the function at which its runs start.
#[derive(Debug, PartialEq, Eq)]
pub struct Specification {
    pub goal: Goal,
    pub entry: String,
}

/// In the order of preference, for a task that lists several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    /// Without a property file: no call of `reach_error`, and no failing `assert`.
    Assertions,
    UnreachCall,
    NoOverflow,
    Termination,
    CoverError,
}

impl Goal {
    const IN_FILES: [Goal; 4] =
        [Goal::UnreachCall, Goal::NoOverflow, Goal::Termination, Goal::CoverError];

    /// The line of a property file that asks for it.
    pub fn statement(self, entry: &str) -> String {
        let (verb, formula) = match self {
            Goal::Assertions | Goal::UnreachCall => ("CHECK", "LTL(G ! call(reach_error()))"),
            Goal::NoOverflow => ("CHECK", "LTL(G ! overflow)"),
            Goal::Termination => ("CHECK", "LTL(F end)"),
            Goal::CoverError => ("COVER", "FQL(COVER EDGES(@CALL(reach_error)))"),
        };
        format!("{verb}( init({entry}()), {formula} )")
    }
}

impl Default for Specification {
    fn default() -> Self {
        Specification { goal: Goal::Assertions, entry: "main".into() }
    }
}

impl Specification {
    pub fn read(path: &Path) -> Result<Specification, Error> {
        Specification::parse(&frontend::read_text(path)?, &path.display().to_string())
    }

    fn parse(text: &str, file: &str) -> Result<Specification, Error> {
        let invalid = |line: usize| {
            let example = Goal::UnreachCall.statement("main");
            Error::Invalid(format!("{file}:{line}:1: expected a property such as {example}"))
        };
        let mut found = None;
        for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            let compact = without_spaces(line);
            let entry = entry_of(&compact).ok_or_else(|| invalid(number))?;
            let is_stated = |goal: &Goal| without_spaces(&goal.statement(entry)) == compact;
            let unsupported = |what: &str| {
                Error::Unsupported(format!("{what} on line {number} of {file}: {}", line.trim()))
            };
            let goal = Goal::IN_FILES.into_iter().find(is_stated);
            let goal = goal.ok_or_else(|| unsupported("the property"))?;
            if found.replace(Specification { goal, entry: entry.into() }).is_some() {
                return Err(unsupported("a second property"));
            }
        }
        found.ok_or_else(|| invalid(1))
    }
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

/// The entry function of a well-formed line without spaces.
fn entry_of(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("CHECK(init(").or_else(|| line.strip_prefix("COVER(init("))?;
    let (entry, formula) = rest.split_once("()),")?;
    let is_name = !entry.is_empty() && entry.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_closed = formula.matches('(').count() + 1 == formula.matches(')').count();
    (is_name && is_closed).then_some(entry)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Specification, Error> {
        Specification::parse(text, "p.prp")
    }

    #[test]
    fn reads_each_goal_with_any_spacing() {
        for goal in Goal::IN_FILES {
            let text = format!("\n{}\n\n", goal.statement("start").replace('(', " ( "));
            assert_eq!(parse(&text).unwrap(), Specification { goal, entry: "start".into() });
        }
    }

    #[test]
    fn tells_unsupported_properties_from_damaged_files() {
        let two = [Goal::NoOverflow, Goal::Termination].map(|goal| goal.statement("main"));
        for text in ["CHECK( init(main()), LTL(G valid-free) )", &two.join("\n")] {
            assert!(matches!(parse(text), Err(Error::Unsupported(_))), "{text}");
        }
        for text in ["", "int main() {}", "CHECK( init(main()), LTL(F en"] {
            assert!(matches!(parse(text), Err(Error::Invalid(_))), "{text}");
        }
    }
}
