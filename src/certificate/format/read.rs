//! From text to a certificate about a given program. Every term is held to its sort and its scope
//! here, and the checker takes a certificate by no other way.

use std::collections::BTreeMap;

use serde::Deserialize;

use rustc_hash::FxHashMap;

use super::ReadError::{self, Damaged, Mismatch};
use super::shapes::{self, Legend};
use super::states::{Table, Variables};
use super::{
    Document, FORMAT_VERSION, Move, Named, Origin, Proof, Script, Witness, index_and_last,
};
use crate::algebra::{Integer, Interval};
use crate::certificate::{
    self, Advice, Certificate, Exhaustion, Fold, Invariants, PieceId, Run, States, Stream,
};
use crate::logic::{self, Domain, Location, ParseError, Sort, Stepper, Term};
use crate::program::{InputId, LoopId, Program, Value};

type Read<T> = Result<T, ReadError>;

impl Certificate {
    pub fn from_yaml(text: &str, stepper: &Stepper) -> Read<Certificate> {
        Reader::new(stepper).proof(&document(text)?.proof)
    }

    /// What is wrong with the text's structure, which needs no program to tell.
    pub fn damage(text: &str) -> Option<String> {
        document(text).err().map(|(ReadError::Damaged(cause) | ReadError::Mismatch(cause))| cause)
    }

    /// Whether the text says that it was written for a file with another content.
    pub fn is_for_another_file(text: &str, program: &Program) -> bool {
        let stated = document(text).ok().and_then(|document| document.program);
        stated.zip(Origin::of(program)).is_some_and(|(stated, own)| stated.sha256 != own.sha256)
    }
}

fn document(text: &str) -> Read<Document> {
    #[derive(Deserialize)]
    struct Header {
        format_version: u32,
    }
    let document = serde_yaml::from_str::<Document>(text);
    let version = match &document {
        Ok(document) => Some(document.format_version),
        Err(_) => serde_yaml::from_str::<Header>(text).ok().map(|header| header.format_version),
    };
    match version {
        Some(version) if version != FORMAT_VERSION => Err(Damaged(format!(
            "format version {version} is unknown: this release reads version {FORMAT_VERSION}"
        ))),
        _ => document.map_err(|error| Damaged(error.to_string())),
    }
}

struct Reader<'a> {
    stepper: &'a Stepper<'a>,
    loops: BTreeMap<&'a str, LoopId>,
    inputs: BTreeMap<&'a str, InputId>,
}

impl<'a> Reader<'a> {
    fn new(stepper: &'a Stepper<'a>) -> Self {
        let program = stepper.program;
        Reader {
            stepper,
            loops: program.loop_ids().map(|id| (program[id].name.as_str(), id)).collect(),
            inputs: program.input_ids().map(|id| (program[id].name.as_str(), id)).collect(),
        }
    }

    fn proof(&self, proof: &Proof) -> Read<Certificate> {
        Ok(match proof {
            Proof::Run { inputs } => {
                let streams = inputs.iter().map(|(name, text)| self.stream(name, text));
                Certificate::Run(Run { streams: streams.collect::<Read<_>>()? })
            }
            Proof::Reachability(witness) => Certificate::Reachability(self.witness(witness)?),
            Proof::Recurrence(witness) => Certificate::Recurrence(self.witness(witness)?),
            Proof::Enclosure(witness) => Certificate::Enclosure(self.witness(witness)?),
            Proof::Termination(witness) => Certificate::Termination(self.witness(witness)?),
            Proof::Invariants { k, loops } => Certificate::Invariants(self.invariants(*k, loops)?),
            Proof::States { widened, shapes, loops } => {
                Certificate::States(self.states(widened, shapes.as_ref(), loops)?)
            }
            Proof::Unrolling { depth } => Certificate::Unrolling { depth: *depth },
            Proof::Unwinding { bounds } => {
                let bounds = bounds.iter().map(|(name, &bound)| Ok((self.head(name)?, bound)));
                Certificate::Unwinding(bounds.collect::<Read<_>>()?)
            }
            Proof::Exhaustion { ranges } => {
                let ranges = ranges.iter().map(|(name, [low, high])| {
                    let input = self.input(name)?;
                    Ok((input, [self.value(input, low)?, self.value(input, high)?]))
                });
                Certificate::Exhaustion(Exhaustion { ranges: ranges.collect::<Read<_>>()? })
            }
            Proof::Summarised { summaries, proof } => {
                Certificate::Summarised(self.summarised(summaries, proof)?)
            }
        })
    }

    fn states(
        &self,
        widened: &[String],
        legend: Option<&Legend>,
        loops: &BTreeMap<String, Table>,
    ) -> Read<States> {
        let program = self.stepper.program;
        let variables: Variables =
            program.variable_ids().map(|id| (&*program[id].name, id)).collect();
        let widened = widened.iter().map(|name| {
            let id = variables.get(name.as_str()).copied();
            id.ok_or_else(|| Mismatch(format!("the program has no variable `{name}`")))
        });
        let shapes = legend.map(|legend| shapes::Reader::new(legend, program, &variables));
        let (reader, shapes) = shapes.transpose()?.unzip();
        let at = loops.iter().map(|(name, table)| {
            Ok((self.head(name)?, table.states(program, &variables, reader.as_ref())?))
        });
        Ok(States { at: at.collect::<Read<_>>()?, widened: widened.collect::<Read<_>>()?, shapes })
    }

    fn summarised(&self, texts: &Named, proof: &Proof) -> Read<certificate::Summarised> {
        let procedures = &self.stepper.program.procedures;
        let outline = certificate::Outline::of(self.stepper.program);
        let mut summaries = vec![Term::truth(true); procedures.len()];
        for (name, text) in texts {
            let index = procedures.iter().position(|procedure| procedure.name == *name);
            let index = index.ok_or_else(|| {
                Mismatch(format!("the program has no recursive function `{name}`"))
            })?;
            summaries[index] =
                formula(text, &outline.symbols(index), &format!("the summary of {name}"))?;
        }
        let program =
            outline.with_summaries(&summaries).map_err(|error| Damaged(error.to_string()))?;
        let proof = Box::new(Reader::new(&Stepper::new(&program)).proof(proof)?);
        Ok(certificate::Summarised { summaries, proof })
    }

    fn stream(&self, name: &str, text: &str) -> Read<(InputId, Stream)> {
        let input = self.input(name)?;
        let items = text.split_whitespace().map(|item| {
            let (value, count) = item.split_once('*').unwrap_or((item, "1"));
            let count =
                count.parse().map_err(|_| Damaged(format!("{name}: `{count}` is no count")))?;
            Ok((self.value(input, value)?, count))
        });
        Ok((input, Stream(items.collect::<Read<_>>()?)))
    }

    fn value(&self, input: InputId, text: &str) -> Read<Value> {
        let input = &self.stepper.program[input];
        let value = input.ty.value(&integer(text, &input.name)?);
        value.ok_or_else(|| Mismatch(format!("{text} is outside the type of {}", input.name)))
    }

    fn invariants(&self, k: usize, loops: &Named) -> Read<Invariants> {
        let history = k.checked_sub(1).ok_or_else(|| Damaged("k is at least 1".into()))?;
        let at = loops.iter().map(|(name, text)| {
            let head = self.head(name)?;
            let scope = self.stepper.variables(Location::Head(head));
            Ok((head, formula(text, &scope, &format!("the invariant of {name}"))?))
        });
        Ok(Invariants { at: at.collect::<Read<_>>()?, history })
    }

    fn witness(&self, witness: &Witness) -> Read<certificate::Witness> {
        let counters: Vec<Term> =
            witness.counters.iter().map(|name| self.counter(name)).collect::<Read<_>>()?;
        let ghosts = witness.ghosts.iter().map(|(name, range)| self.ghost(name, range));
        let ghosts: Vec<Term> = ghosts.collect::<Read<_>>()?;
        let own = [&counters[..], &ghosts].concat();
        let pieces = witness.pieces.iter().enumerate().map(|(index, piece)| {
            let (head, place) = (self.head(&piece.head)?, format!("piece {}", index + 1));
            let scope = [self.stepper.variables(Location::Head(head)), own.clone()].concat();
            let rank =
                piece.rank.iter().map(|text| number(text, &scope, &format!("the rank of {place}")));
            Ok(certificate::Piece {
                head,
                region: formula(&piece.region, &scope, &format!("the region of {place}"))?,
                rank: rank.collect::<Read<_>>()?,
                next: self.step(&piece.next, &scope, &own, &place)?,
            })
        });
        let turns = witness.turns.iter();
        let turns = turns.map(|(name, text)| Ok((self.head(name)?, integer(text, "turns")?)));
        let advice = Advice {
            turns: turns.collect::<Read<_>>()?,
            steps: witness.steps.as_deref().map(|text| integer(text, "steps")).transpose()?,
            script: witness.script.as_deref().map(|items| script(items, &[])).transpose()?,
        };
        let start = self.step(&witness.start, &own, &own, "the start")?;
        let pieces = pieces.collect::<Read<_>>()?;
        Ok(certificate::Witness { pieces, start, counters, ghosts, advice })
    }

    fn step(
        &self,
        step: &Move,
        scope: &[Term],
        counters: &[Term],
        place: &str,
    ) -> Read<certificate::Move> {
        let choices = step.choices.iter().map(|(name, text)| {
            Ok((
                self.input(name)?,
                number(text, scope, &format!("the choice for {name} at {place}"))?,
            ))
        });
        let counter = |name: &str| {
            let counter = counters.iter().copied().find(|counter| counter.name() == Some(name));
            counter.ok_or_else(|| Damaged(format!("{place}: `{name}` is no counter")))
        };
        let with_inputs = |first: &[Term]| -> Vec<Term> {
            let inputs = self.inputs.values().map(|&input| self.stepper.input(input));
            first.iter().chain(scope).copied().chain(inputs).collect()
        };
        let [index, last] = index_and_last();
        let updates = step.counters.iter().map(|(name, text)| {
            let (counter, place) = (counter(name)?, format!("the counter {name} at {place}"));
            if !counter.is_array() {
                return Ok((counter, number(text, &with_inputs(&[]), &place)?.floor()));
            }
            let cell = number(text, &with_inputs(&[index]), &place)?.floor();
            Ok((counter, cell.substitute([(index, Term::place())]).table()))
        });
        let folds = step.folds.iter().map(|(name, fold)| {
            let (ghost, place) = (counter(name)?, format!("the fold {name} at {place}"));
            if !ghost.is_array() {
                return Err(Damaged(format!("{place} is no array")));
            }
            let when = formula(&fold.when, &with_inputs(&[]), &place)?;
            let first = number(&fold.first, &with_inputs(&[]), &place)?.floor();
            let next = number(&fold.next, &with_inputs(&[index, last]), &place)?.floor();
            let next = next.substitute([(index, Term::place()), (last, Fold::last())]);
            Ok((ghost, Fold::new(ghost, when, first, next)))
        });
        let piece = |number: &usize| PieceId(number.wrapping_sub(1));
        Ok(certificate::Move {
            choices: choices.collect::<Read<_>>()?,
            counters: updates.collect::<Read<_>>()?,
            folds: folds.collect::<Read<_>>()?,
            successors: step.successors.as_ref().map(|numbers| numbers.iter().map(piece).collect()),
        })
    }

    fn counter(&self, name: &str) -> Read<Term> {
        let variables = &self.stepper.program.variables;
        if self.inputs.contains_key(name) || variables.iter().any(|variable| variable.name == name)
        {
            return Err(Mismatch(format!("the counter `{name}` has the name of a variable")));
        }
        plain_symbol(name)
    }

    fn ghost(&self, declared: &str, range: &str) -> Read<Term> {
        let name = declared.strip_suffix("[]").unwrap_or(declared);
        self.counter(name)?;
        let range = match range.split_once("..") {
            Some((low, high)) => Interval::between(integer(low, name)?, integer(high, name)?),
            None if range == "_" => Interval::ALL,
            None => return Err(Damaged(format!("{name}: `{range}` is no range"))),
        };
        if range.is_empty() {
            return Err(Damaged(format!("the range of {name} is empty")));
        }
        Ok(Term::symbol(name, Domain { is_array: name != declared, ..Domain::integers(range) }))
    }

    fn head(&self, name: &str) -> Read<LoopId> {
        self.loops
            .get(name)
            .copied()
            .ok_or_else(|| Mismatch(format!("the program has no loop `{name}`")))
    }

    fn input(&self, name: &str) -> Read<InputId> {
        self.inputs
            .get(name)
            .copied()
            .ok_or_else(|| Mismatch(format!("the program has no input `{name}`")))
    }
}

/// An integer symbol whose name a term can spell.
fn plain_symbol(name: &str) -> Read<Term> {
    let symbol = Term::symbol(name, Domain::INTEGER);
    let reads_back = logic::parse(name, &|found| (found == name).then_some(symbol)) == Ok(symbol);
    reads_back.then_some(symbol).ok_or_else(|| Damaged(format!("`{name}` is no name")))
}

fn script(items: &[Script], indices: &[Term]) -> Read<Vec<certificate::Script>> {
    let item = |item: &Script| match item {
        Script::Value(text) => Ok(certificate::Script::Value(number(text, indices, "the script")?)),
        Script::Repeat { index, times, body } => {
            let (index, times) = (plain_symbol(index)?, number(times, indices, "the script")?);
            Ok(certificate::Script::Repeat {
                index,
                times,
                body: script(body, &[indices, &[index]].concat())?,
            })
        }
    };
    items.iter().map(item).collect()
}

fn integer(text: &str, place: &str) -> Read<Integer> {
    text.parse().map_err(|_| Damaged(format!("{place}: `{text}` is no integer")))
}

fn formula(text: &str, scope: &[Term], place: &str) -> Read<Term> {
    let term = term(text, scope, place)?;
    (term.sort() == Sort::Boolean)
        .then_some(term)
        .ok_or_else(|| Damaged(format!("{place} is no formula")))
}

fn number(text: &str, scope: &[Term], place: &str) -> Read<Term> {
    let term = term(text, scope, place)?;
    (term.sort() != Sort::Boolean)
        .then_some(term)
        .ok_or_else(|| Damaged(format!("{place} is no number")))
}

fn term(text: &str, scope: &[Term], place: &str) -> Read<Term> {
    // Of two symbols with one name, the first counts.
    let named: FxHashMap<_, _> =
        scope.iter().rev().map(|&symbol| (symbol.name(), symbol)).collect();
    logic::parse(text, &|name| named.get(&Some(name)).copied()).map_err(|error| match error {
        ParseError::Syntax { .. } => Damaged(format!("{place}: {error}")),
        ParseError::UnknownName(name) => {
            Mismatch(format!("{place}: no variable `{name}` is live there"))
        }
    })
}
