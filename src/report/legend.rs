//! The names in a proof: those of the source where it has any, and what the others mean.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use super::summary::{Definition, Piece};
use crate::algebra::Rational;
use crate::logic::{Location, Substitution, Term};
use crate::program::{Input, LoopId, Origin, Value, Variable, VariableId, description};

/// What the front end keeps beside a variable or an object, by the end of its name.
const PARTS: [(&str, &str); 15] = [
    ("object", "the object that {} points into, as a number; 0 is null"),
    ("instance", "which instance of its object {} points into"),
    ("offset", "how far {} points into its object, in the steps by which it moves"),
    ("displacement", "the bytes by which {} was moved from null or from a number"),
    ("alive", "whether {} is alive, for each instance if it has several"),
    ("count", "the number of elements of {}"),
    ("current", "which instance of {} is the latest"),
    ("next", "the instances of {} that have been made"),
    ("population", "how many instances of {} are alive"),
    ("stack", "{} in each call that is under way"),
    ("result", "what {} returns"),
    ("position", "the address of {}, over its alignment"),
    ("marker", "the kind of value in each cell of {}"),
    ("integer", "the bytes of {}, as integers"),
    ("marked", "whether the search for leaks has come to {}"),
];

/// The variables that are live at a loop head.
pub struct Vocabulary<'a> {
    subject: &'a Subject<'a>,
    /// By the symbol in the certificate.
    words: FxHashMap<Term, Word<'a>>,
}

struct Word<'a> {
    id: VariableId,
    /// The symbol that a person is shown, if the source has a name for it here.
    in_source: Option<Term>,
    described: Option<&'a description::Variable>,
}

impl<'a> Vocabulary<'a> {
    pub fn at(
        subject: &'a Subject,
        head: LoopId,
        described: &FxHashMap<VariableId, &'a description::Variable>,
    ) -> Vocabulary<'a> {
        let Subject { program, stepper, .. } = subject;
        let in_scope: FxHashSet<_> = program[head].in_scope.iter().collect();
        let word = |&id: &VariableId| {
            let symbol = stepper.variable(id);
            let source = program[id].source.as_ref().filter(|_| in_scope.contains(&id));
            let in_source = source.map(|name| Term::symbol(name, symbol.domain().clone()));
            (symbol, Word { id, in_source, described: described.get(&id).copied() })
        };
        Vocabulary { subject, words: stepper.live(Location::Head(head)).iter().map(word).collect() }
    }

    /// Renames the variables that are in scope at the loop. The others keep their full names.
    pub fn source_names(&self) -> Substitution {
        self.words.iter().filter_map(|(&symbol, word)| Some((symbol, word.in_source?))).collect()
    }

    /// Without the conjuncts that only repeat what the source says of its constant tables.
    pub fn without_constants(&self, formula: Term) -> Term {
        let is_constant = |symbol: &Term| {
            self.words.get(symbol).and_then(|word| word.described).is_some_and(|it| it.is_constant)
        };
        Term::all(formula.conjuncts().into_iter().filter(|part| {
            let symbols = part.symbols().into_iter().filter(|it| !it.is_bound()).collect_vec();
            symbols.is_empty() || !symbols.iter().all(is_constant)
        }))
    }

    /// The name of a value of the variable that is shown as this symbol.
    pub fn enumerator(&self, shown: Term, value: &Rational) -> Option<String> {
        let renamed = || self.words.values().find(|word| word.in_source == Some(shown));
        let description = self.subject.program.description.as_ref()?;
        let word =
            self.words.get(&shown).filter(|word| word.in_source.is_none()).or_else(renamed)?;
        let value = Value::try_from(value.floor()).ok()?;
        description.enumerator(word.described?.notation, value).map(String::from)
    }

    /// For each name in the pieces that the source does not have, in their order.
    pub fn legend(&self, pieces: &[Piece], counters: &[Term]) -> Vec<Definition> {
        let program = self.subject.program;
        let hidden = self.words.values().filter(|word| word.in_source.is_none());
        let hidden = hidden.map(|word| (program[word.id].name.as_str(), &program[word.id]));
        let hidden: FxHashMap<&str, &Variable> = hidden.collect();
        let texts =
            pieces.iter().flat_map(|it| it.rank.iter().chain(&it.choices).chain([&it.region]));
        let define = |name: &str| {
            let meaning = match counters.iter().any(|counter| counter.name() == Some(name)) {
                true => "a counter of the proof's own".into(),
                false => match hidden.get(name)? {
                    Variable { source: Some(source), .. } if source == name => return None,
                    Variable { source: None, is_array: true, .. } if !name.contains('$') => {
                        format!("{}, as an array over its cells", meaning(name))
                    }
                    _ => meaning(name),
                },
            };
            Some(Definition { name: name.into(), meaning })
        };
        texts.flat_map(|text| names_in(text)).unique().filter_map(define).collect()
    }
}

pub fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && !"_$.@".contains(character))
}

/// What an input's label means, if the front end made it up for a part of uninitialised memory.
pub fn meaning_of_input(Input { origin, label, .. }: &Input) -> Option<String> {
    let is_made_up = label.starts_with('$') || label.contains("$block") || label.contains(".$");
    (*origin == Origin::Uninitialised && is_made_up).then(|| meaning(label))
}

/// Reads a name as the front end makes it: `list$block.next.$object@main@2`.
fn meaning(name: &str) -> String {
    let (stem, copy) = name.split_once('@').unwrap_or((name, ""));
    let owner = match copy.split('@').next() {
        None | Some("" | "static") => String::new(),
        Some(function) => format!(" (in {function})"),
    };
    let part = stem.rsplit_once('$').map(|(whole, part)| (whole.trim_end_matches('.'), part));
    let template = part.and_then(|(_, part)| PARTS.iter().find(|(own, _)| *own == part));
    let text = match (part, template) {
        (None, _) => in_words(stem),
        (Some((_, "block")), _) => format!("the contents of {}", in_words(stem)),
        (Some((whole, _)), Some((_, template))) if !whole.is_empty() => {
            template.replace("{}", &in_words(whole))
        }
        _ if stem.contains("$block.") && !stem.contains(".$") => in_words(stem),
        (Some(("", "depth")), _) => "the number of calls that are under way".into(),
        (Some(("", "site")), _) => "where each call that is under way was made".into(),
        (Some(("", part)), _)
            if part.strip_prefix('t').is_some_and(|it| it.parse::<u32>().is_ok()) =>
        {
            "a value in the middle of an expression, or of a library function".into()
        }
        (Some(("", _)), _) => "farreach's own bookkeeping".into(),
        (Some((whole, _)), _) => format!("farreach's bookkeeping for {}", in_words(whole)),
    };
    text + &owner
}

fn in_words(stem: &str) -> String {
    let Some((receiver, member)) = stem.split_once("$block") else { return format!("`{stem}`") };
    let block = match receiver {
        "" => "an allocated block".into(),
        _ => format!("the block allocated for `{receiver}`"),
    };
    match member.strip_prefix('.') {
        None => block,
        Some(index) if index.parse::<u64>().is_ok() => format!("element {index} of {block}"),
        Some(member) => format!("`{member}` in {block}"),
    }
}

#[cfg(test)]
mod tests {
    use super::meaning;

    #[test]
    fn a_name_is_read_by_its_parts() {
        assert_eq!(
            meaning("p.$offset@f@2"),
            "how far `p` points into its object, in the steps by which it moves (in f)"
        );
        assert_eq!(meaning("n$block.key"), "`key` in the block allocated for `n`");
        assert_eq!(
            meaning("n$block.$alive"),
            "whether the block allocated for `n` is alive, for each instance if it has several"
        );
        assert_eq!(meaning("a$block.2"), "element 2 of the block allocated for `a`");
        assert_eq!(meaning("$block"), "the contents of an allocated block");
        assert_eq!(meaning("$order"), "farreach's own bookkeeping");
    }
}
