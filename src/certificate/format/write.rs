//! From a certificate to its text.

use itertools::Itertools;

use super::shapes;
use super::states::Table;
use super::{
    Document, FORMAT_VERSION, Fold, Move, Origin, Piece, Proof, Script, Witness, index_and_last,
};
use crate::certificate::{self, Certificate, Stream};
use crate::logic::Term;
use crate::program::{LoopId, Program, Type};

impl Certificate {
    pub fn to_yaml(&self, program: &Program) -> String {
        let proof = proof(self, program);
        let document =
            Document { format_version: FORMAT_VERSION, program: Origin::of(program), proof };
        serde_yaml::to_string(&document).expect("strings, lists and maps always serialise")
    }
}

fn proof(certificate: &Certificate, program: &Program) -> Proof {
    match certificate {
        Certificate::Run(run) => {
            let inputs = run.streams.iter().map(|(&input, values)| {
                (program[input].name.clone(), stream(values, program[input].ty))
            });
            Proof::Run { inputs: inputs.collect() }
        }
        Certificate::Reachability(found) => Proof::Reachability(witness(found, program)),
        Certificate::Recurrence(found) => Proof::Recurrence(witness(found, program)),
        Certificate::Enclosure(found) => Proof::Enclosure(witness(found, program)),
        Certificate::Termination(found) => Proof::Termination(witness(found, program)),
        Certificate::Invariants(invariants) => {
            let loops = invariants
                .at
                .iter()
                .map(|(&id, term)| (program[id].name.clone(), formula(*term, program)));
            Proof::Invariants { k: invariants.history + 1, loops: loops.collect() }
        }
        Certificate::States(states) => {
            let writer = shapes::Writer::new(states, program);
            let table = |(&head, listed): (&LoopId, &Vec<_>)| {
                (
                    program[head].name.clone(),
                    Table::of(listed, program, states.shapes.as_ref().and(Some(&writer))),
                )
            };
            let widened = states.widened.iter().map(|&id| program[id].name.clone()).collect();
            let shapes = states.shapes.as_ref().map(|precision| writer.legend(precision));
            Proof::States { widened, shapes, loops: states.at.iter().map(table).collect() }
        }
        Certificate::Unrolling { depth } => Proof::Unrolling { depth: *depth },
        Certificate::Unwinding(bounds) => {
            let bounds = bounds.iter().map(|(&head, &bound)| (program[head].name.clone(), bound));
            Proof::Unwinding { bounds: bounds.collect() }
        }
        Certificate::Exhaustion(exhaustion) => {
            let ranges = exhaustion.ranges.iter().map(|(&id, ends)| {
                (program[id].name.clone(), ends.map(|end| program[id].ty.number(end).to_string()))
            });
            Proof::Exhaustion { ranges: ranges.collect() }
        }
        Certificate::Summarised(found) => {
            let names = program.procedures.iter().map(|procedure| procedure.name.clone());
            let summaries = names.zip(found.summaries.iter().map(ToString::to_string)).collect();
            let summarised =
                found.program(program).expect("an engine or the reader built it before");
            Proof::Summarised { summaries, proof: Box::new(proof(&found.proof, &summarised)) }
        }
    }
}

fn formula(formula: Term, program: &Program) -> String {
    let floats = program.variables.iter().filter(|variable| variable.ty.is_float()).collect_vec();
    let type_of = |term: Term| Some(floats.iter().find(|it| term.name() == Some(&it.name))?.ty);
    formula.with_float_constants(&type_of).to_string()
}

fn stream(stream: &Stream, ty: Type) -> String {
    let item = |&(value, count): &(_, u64)| match count {
        1 => ty.number(value).to_string(),
        _ => format!("{}*{count}", ty.number(value)),
    };
    stream.0.iter().map(item).join(" ")
}

fn witness(witness: &certificate::Witness, program: &Program) -> Witness {
    let piece = |piece: &certificate::Piece| Piece {
        head: program[piece.head].name.clone(),
        region: formula(piece.region, program),
        rank: piece.rank.iter().map(ToString::to_string).collect(),
        next: step(&piece.next, program),
    };
    Witness {
        counters: witness.counters.iter().map(ToString::to_string).collect(),
        ghosts: witness.ghosts.iter().map(|&symbol| ghost(symbol)).collect(),
        start: step(&witness.start, program),
        pieces: witness.pieces.iter().map(piece).collect(),
        steps: witness.advice.steps.as_ref().map(ToString::to_string),
        turns: (witness.advice.turns.iter())
            .map(|(&head, turns)| (program[head].name.clone(), turns.to_string()))
            .collect(),
        script: witness.advice.script.as_deref().map(script),
    }
}

fn ghost(ghost: Term) -> (String, String) {
    let range = ghost.range().ends().map_or("_".into(), |(low, high)| format!("{low}..{high}"));
    (format!("{ghost}{}", if ghost.is_array() { "[]" } else { "" }), range)
}

fn step(step: &certificate::Move, program: &Program) -> Move {
    let [index, last] = index_and_last();
    let update = |(name, &value): (&Term, &Term)| {
        (name.to_string(), if value.is_array() { value.cell(index) } else { value }.to_string())
    };
    let fold = |(name, fold): (&Term, &certificate::Fold)| {
        let next =
            fold.next.substitute([(Term::place(), index), (certificate::Fold::last(), last)]);
        let [when, first, next] = [fold.when, fold.first, next].map(|term| term.to_string());
        (name.to_string(), Fold { when, first, next })
    };
    let choices =
        step.choices.iter().map(|(&id, term)| (program[id].name.clone(), term.to_string()));
    Move {
        choices: choices.collect(),
        counters: step.counters.iter().map(update).collect(),
        folds: step.folds.iter().map(fold).collect(),
        successors: step.successors.as_ref().map(|ids| ids.iter().map(|id| id.0 + 1).collect()),
    }
}

fn script(items: &[certificate::Script]) -> Vec<Script> {
    let item = |item: &certificate::Script| match item {
        certificate::Script::Value(value) => Script::Value(value.to_string()),
        certificate::Script::Repeat { index, times, body } => Script::Repeat {
            index: index.to_string(),
            times: times.to_string(),
            body: script(body),
        },
    };
    items.iter().map(item).collect()
}
