//! Property files of SV-COMP and Test-Comp.

use std::path::Path;

use itertools::Itertools;

use crate::certificate::Property;
use crate::frontend::{self, Error};
use crate::program::{Subproperties, Subproperty};

/// A property, and the function at which its runs start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Specification {
    pub property: Property,
    pub entry: String,
    /// The label that `unreach-label` is about.
    pub label: String,
    /// Whether a run into the error is wanted as a Test-Comp suite.
    pub wants_tests: bool,
    /// Whether a competition's rules hold, by which a failing `assert` is no error.
    pub is_of_competition: bool,
}

impl Specification {
    pub fn of(property: Property) -> Specification {
        let (entry, label) = ("main".into(), "ERROR".into());
        Specification { property, entry, label, wants_tests: false, is_of_competition: false }
    }

    /// Those that competitions have, each with its name. Of several that a task lists, the first
    /// is taken.
    fn known() -> impl Iterator<Item = (&'static str, Specification)> {
        let competition =
            |property| Specification { is_of_competition: true, ..Self::of(property) };
        let only = |part: Subproperty| (part.name(), competition(Property::only(part)));
        let cover = Specification { wants_tests: true, ..competition(Property::UNREACH_CALL) };
        [
            only(Subproperty::UnreachCall),
            only(Subproperty::NoOverflow),
            ("termination", competition(Property::Termination)),
            ("coverage-error-call", cover),
            ("valid-memsafety", competition(Property::Safety(Subproperties::MEMORY_SAFETY))),
            only(Subproperty::ValidMemcleanup),
            only(Subproperty::DefBehavior),
            only(Subproperty::UnreachLabel),
            only(Subproperty::ValidDeref),
            only(Subproperty::ValidFree),
            only(Subproperty::ValidMemtrack),
        ]
        .into_iter()
    }

    /// Less for one that is preferred.
    pub fn preference(&self) -> usize {
        let differs = |(_, known): &(_, Specification)| {
            (known.property, known.wants_tests) != (self.property, self.wants_tests)
        };
        Self::known().take_while(differs).count()
    }

    /// SV-COMP's name for the property, or else the names of its parts.
    pub fn name(&self) -> String {
        let known = Self::known().find(|(_, known)| known.property == self.property);
        let parts = || self.property.subproperties().iter().map(Subproperty::name).join(",");
        known.map_or_else(parts, |(name, _)| name.into())
    }

    /// The text of a property file that asks for it.
    pub fn statement(&self) -> String {
        let Specification { entry, label, .. } = self;
        let formula = |part: Subproperty| match part {
            Subproperty::UnreachCall => "G ! call(reach_error())".into(),
            Subproperty::UnreachLabel => format!("G ! label({label})"),
            Subproperty::NoOverflow => "G ! overflow".into(),
            _ => format!("G {}", part.name()),
        };
        let line = |formula: String| format!("CHECK( init({entry}()), LTL({formula}) )");
        match self.property {
            _ if self.wants_tests => {
                format!("COVER( init({entry}()), FQL(COVER EDGES(@CALL(reach_error))) )")
            }
            Property::Safety(parts) => parts.iter().map(formula).map(line).join("\n"),
            Property::Termination => line("F end".into()),
        }
    }

    /// Reads a property file. Where there is none, the path may be the name of a property.
    pub fn read(path: &Path) -> Result<Specification, Error> {
        match Self::known().find(|(name, _)| path == Path::new(name) && !path.is_file()) {
            Some((_, named)) => Ok(named),
            None => Self::parse(&frontend::read_text(path)?, &path.display().to_string()),
        }
    }

    fn parse(text: &str, file: &str) -> Result<Specification, Error> {
        let invalid = |line: usize| {
            let example = Self::of(Property::UNREACH_CALL).statement();
            Error::Invalid(format!("{file}:{line}:1: expected a property such as {example}"))
        };
        let mut found: Option<Specification> = None;
        for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            let compact = without_spaces(line);
            let entry = entry_of(&compact).ok_or_else(|| invalid(number))?;
            let unsupported = |what: &str| {
                Error::Unsupported(format!("{what} on line {number} of {file}: {}", line.trim()))
            };
            let stated =
                Self::stated_by(&compact, entry).ok_or_else(|| unsupported("the property"))?;
            found = Some(match found {
                Some(earlier) => {
                    earlier.with(stated).ok_or_else(|| unsupported("a second property"))?
                }
                None => stated,
            });
        }
        found.ok_or_else(|| invalid(1))
    }

    fn stated_by(line: &str, entry: &str) -> Option<Specification> {
        let label = line.split_once("label(").and_then(|(_, rest)| rest.split_once(')'));
        let candidate = |(_, known): (_, Specification)| Specification {
            entry: entry.into(),
            label: label.map_or(known.label.clone(), |(name, _)| name.into()),
            ..known
        };
        Self::known().map(candidate).find(|known| without_spaces(&known.statement()) == line)
    }

    /// Only the parts of memory safety can be asked for together.
    fn with(self, other: Specification) -> Option<Specification> {
        let (Property::Safety(ours), Property::Safety(theirs)) = (self.property, other.property)
        else {
            return None;
        };
        let all = ours.with(theirs);
        (self.entry == other.entry && Subproperties::MEMORY_SAFETY.includes(all))
            .then_some(Specification { property: Property::Safety(all), ..self })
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
    fn reads_each_property_with_any_spacing() {
        for (name, known) in Specification::known() {
            assert_eq!(Specification::read(Path::new(name)).unwrap(), known);
            let known = Specification { entry: "start".into(), ..known };
            let text = format!("\n{}\n\n", known.statement().replace('(', " ( "));
            assert_eq!(parse(&text).unwrap(), known);
        }
        let label = parse("CHECK( init(main()), LTL(G ! label(fail)) )").unwrap();
        assert_eq!((&*label.name(), &*label.label), ("unreach-label", "fail"));
    }

    #[test]
    fn tells_unsupported_properties_from_damaged_files() {
        let two = [Property::only(Subproperty::ValidFree), Property::Termination];
        let two = two.map(|property| Specification::of(property).statement());
        for text in ["CHECK( init(main()), LTL(G ! data-race) )", &two.join("\n")] {
            assert!(matches!(parse(text), Err(Error::Unsupported(_))), "{text}");
        }
        for text in ["", "int main() {}", "CHECK( init(main()), LTL(F en"] {
            assert!(matches!(parse(text), Err(Error::Invalid(_))), "{text}");
        }
    }
}
