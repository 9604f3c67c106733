//! The Horn rules of a summarised program whose summaries are still unknown.
//!
//! A step tells only of its inputs and of the state that it arrives in. So wherever a summary would
//! be tested, its values are copied into inputs here, which makes them visible to the rules.

use itertools::Itertools;

use crate::analysis::clauses::{self, integer_variables};
use crate::analysis::prover::Prover;
use crate::certificate::{Outline, Question, Site};
use crate::logic::{Location, State, Step, Stepper, Term};
use crate::program::{Action, BinaryOperator, End, Expression, InputId, LoopId, Program};
use crate::program::{Type, VariableId};
use crate::smt::Answer;
use crate::smt::horn::{Atom, Horn, Predicate};

/// There is one for each set of calls that a step can skip, and those grow exponentially.
const MOST_RULES: usize = 500;

pub struct Rules {
    /// The summarised program, with probes in place of summaries.
    pub program: Program,
    /// A predicate for each loop of that program, and then one for each procedure.
    pub horn: Horn,
    /// For each predicate, the variables that its parameters stand for.
    pub variables: Vec<Vec<VariableId>>,
}

/// The inputs that show a site's values.
struct Probe {
    procedure: usize,
    values: Vec<InputId>,
    sign: Sign,
}

/// How a step shows that it came to a site.
enum Sign {
    /// It skips a call if it draws this input.
    Skip(InputId),
    /// It returns if it ends so.
    Exit(End),
}

impl Rules {
    pub fn of(outline: &Outline, question: Question) -> Option<Rules> {
        let mut probed = outline.clone();
        let probes = outline.sites.iter().map(|site| probe(&mut probed, site)).collect_vec();
        let program = probed.finish();
        let stepper = Stepper::new(&program);
        let at_heads = program.loop_ids().map(|head| integer_variables(&stepper, head));
        let at_exits = outline.interfaces.iter().map(|interface| interface.variables());
        let variables = at_heads.chain(at_exits).collect_vec();
        let predicates = variables.iter().map(|ids| clauses::symbols(&stepper, ids)).collect();
        let horn = Horn { predicates, rules: Vec::new() };
        let mut writer = Writer { stepper: &stepper, probes, horn, prover: Prover::default() };
        for from in stepper.locations() {
            writer.add_step(from, question)?;
        }
        let horn = writer.horn;
        Some(Rules { program, horn, variables })
    }
}

fn probe(outline: &mut Outline, site: &Site) -> Probe {
    let Site { procedure, mut node, position, .. } = *site;
    let mut values = Vec::new();
    for &value in &site.values {
        let copy = outline.twin(value, "shown");
        let (drawn, input) = outline.draw(node, copy, position);
        let is_copy =
            Expression::binary(BinaryOperator::Equal, outline.read(copy), outline.read(value));
        [node, _] = outline.branch(drawn, is_copy, position);
        values.push(input);
    }
    let sign = match site.resumes {
        Some(after) => {
            let marker = outline.declare("skips".into(), Type::BOOL);
            let (drawn, input) = outline.draw(node, marker, position);
            outline.connect(drawn, after, Action::Skip, position);
            Sign::Skip(input)
        }
        None => {
            let end = End::Unsupported { construct: format!("exit {procedure}"), position };
            outline.end(node, end.clone());
            Sign::Exit(end)
        }
    };
    Probe { procedure, values, sign }
}

struct Writer<'a> {
    stepper: &'a Stepper<'a>,
    probes: Vec<Probe>,
    horn: Horn,
    prover: Prover,
}

impl Writer<'_> {
    fn add_step(&mut self, from: Location, question: Question) -> Option<()> {
        let step = self.stepper.step(from);
        for arrival in &step.arrivals {
            self.add_paths(from, arrival.guard(), Some(self.at_head(arrival.at, &arrival.state)))?;
        }
        let exits = self.probes.iter().filter_map(|probe| match &probe.sign {
            Sign::Exit(end) => Some((end.clone(), self.at_site(probe))),
            Sign::Skip(_) => None,
        });
        let exits = exits.collect_vec();
        for (exit, summary) in &exits {
            self.add_paths(from, step.ends(|end| end == exit), Some(summary.clone()))?;
        }
        let is_harmful =
            |end: &End| question.forbids(end) && exits.iter().all(|(exit, _)| exit != end);
        self.add_paths(from, step.ends(is_harmful), None)
    }

    /// Adds a rule for each set of calls that the step can skip under the guard.
    fn add_paths(&mut self, from: Location, guard: Term, head: Option<Atom>) -> Option<()> {
        let source = match from {
            Location::Start => None,
            Location::Head(head) => Some(self.at_head(head, &self.stepper.symbolic_state(from))),
        };
        let skips = self.skips(self.stepper.step(from));
        let mut left = guard;
        while self.horn.rules.len() < MOST_RULES {
            let model = match self.prover.decide(left) {
                Answer::Satisfiable(model) => model,
                Answer::Unsatisfiable => return Some(()),
                // Assuming no summary is safe.
                Answer::Unknown => {
                    self.horn.rule(source.as_slice(), left, head);
                    return Some(());
                }
            };
            let side = |when: Term| if model.satisfies(when) { when } else { !when };
            let path = Term::all(skips.iter().map(|(when, _)| side(*when)));
            let taken = skips.iter().filter(|(when, _)| model.satisfies(*when));
            let body = source.iter().chain(taken.map(|(_, summary)| summary));
            self.horn.rule(&body.cloned().collect_vec(), guard & path, head.clone());
            left = left & !path;
        }
        None
    }

    /// When the step skips each call, and what it then assumes.
    fn skips(&self, step: &Step) -> Vec<(Term, Atom)> {
        let skip = |probe: &Probe| {
            let Sign::Skip(marker) = probe.sign else { return None };
            let draw = step.draws.iter().find(|draw| draw.input == marker)?;
            Some((draw.condition, self.at_site(probe)))
        };
        self.probes.iter().filter_map(skip).collect()
    }

    fn at_head(&self, head: LoopId, state: &State) -> Atom {
        clauses::atom(head.index(), &integer_variables(self.stepper, head), state)
    }

    fn at_site(&self, probe: &Probe) -> Atom {
        Atom {
            predicate: Predicate(self.stepper.program.loops.len() + probe.procedure),
            arguments: probe.values.iter().map(|&input| self.stepper.input(input)).collect(),
        }
    }
}
