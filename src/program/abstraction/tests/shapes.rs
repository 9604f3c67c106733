//! Random programs that build and tangle lists and trees, run concretely and on shapes side by side.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use crate::agreement::seeds::seeds;
use crate::certificate::{Certificate, States};
use crate::frontend::{self, Options};
use crate::logic::Stepper;
use crate::program::abstraction::range::is_within;
use crate::program::abstraction::shapes::{
    EdgeEnd, Instance, Precision, SiteId, Slot, Summary, Target, Targets,
};
use crate::program::abstraction::{Change, Executor, Measure, Outcome, Path, Place, State};
use crate::program::interpreter::{Interpreter, Oracle, Stop};
use crate::program::{
    InputId, LoopId, LoopKind, Member, Program, Subproperties, Value, VariableId,
};

/// `P` and `Q` stand for pointers, `F` and `G` for links, and `N` for a small number.
const STATEMENTS: [&str; 25] = [
    "t = make(N); t->F = P; P = t;",
    "t = make(N); t->next = P; if (P) P->prev = t; P = t;",
    "if (P && !P->next) { P->next = make(N); P->next->prev = P; P = P->next; }",
    "if (P && !P->F) P->F = make(N);",
    "if (P && !P->down) { P->down = make(N); P->down->prev = P; }",
    "if (P && !P->F) P->F = P;",
    "if (P && !P->F) P->F = &fixed;",
    "if (P && !P->F) P->F = Q;",
    "if (P && P->F) P = P->F;",
    "if (P && P->prev) P = P->prev;",
    "if (P && P->next) P = P->next;",
    "if (Q) P = Q->F;",
    "P = Q;",
    "if (P) { node **link = P->value ? &P->next : &P->down; if (*link) P = *link; else *link = make(N); }",
    "if (P) P->flags[P->value & 1] = P->flags[N & 1] ? 0 : N;",
    "if (P) P->F = Q;",
    "if (P && Q) P->F = Q->G;",
    "if (P) P->value = P == Q || P->value == N;",
    "if (P && P != &fixed) { t = P; P = t->F; free(t); }",
    "if (P && P->next) { t = P->next; P->next = t->next; if (t->next) t->next->prev = P; free(t); }",
    "if (P) { t = P; P = t->next; t->next = Q; Q = t; }",
    "if (!P && !Q) return 0;",
    "if (count < input()) count++;",
    "if (count > N) count--; else count = input();",
    "{ int other = input(); if (other <= count) count = other; }",
];
/// The first of those only build.
const BUILDERS: usize = 5;
const CASES: usize = 8;
const STEPS: usize = 60;

fn program(random: &mut Rng) -> String {
    let case = |case: usize| {
        let text = STATEMENTS[random.usize(..if case < 2 { BUILDERS } else { STATEMENTS.len() })];
        let (mut pointers, links) = (["p", "q", "r"], ["next", "next", "prev", "down"]);
        random.shuffle(&mut pointers[..2 + case % 2]);
        let [first, second] = [(); 2].map(|()| links[random.usize(..4)]);
        let names = [("P", pointers[0]), ("Q", pointers[1]), ("F", first), ("G", second)];
        let text = names.iter().fold(text.to_string(), |text, (from, to)| text.replace(from, to));
        format!("case {case}: {} break;", text.replace('N', &random.u8(..4).to_string()))
    };
    format!(
        "void *malloc(unsigned long); void free(void *); int input(void);
        typedef struct node {{ struct node *next, *down, *prev; int value; char flags[2]; }} node;
        node fixed, *p, *q, *r; int count;
        node *make(int value) {{
          node *new = malloc(sizeof *new);
          new->next = new->down = new->prev = 0, new->value = value, new->flags[0] = 1, new->flags[1] = 0;
          return new;
        }}
        int main(void) {{ for (;;) {{ node *t; switch (input()) {{\n{}\n}} }} }}",
        (0..CASES).map(case).join("\n")
    )
}

struct Cases(Rng);

impl Oracle for Cases {
    fn scalar(&mut self, _: InputId) -> Option<Value> {
        Some(self.0.usize(..CASES) as Value)
    }

    fn cell(&mut self, _: InputId, _: Value) -> Option<Value> {
        Some(0)
    }
}

/// A block of a concrete state.
type Node = (SiteId, Value);

/// What the measures are in a concrete state.
struct Sizes {
    /// A population leaves out the summarised blocks.
    values: BTreeMap<VariableId, Value>,
    lengths: BTreeMap<Slot, usize>,
}

impl Sizes {
    /// Up to a constant.
    fn of(&self, measure: Measure) -> Value {
        match measure {
            Measure::Above(variable) => self.values[&variable],
            Measure::Below(variable) => -self.values[&variable],
            Measure::Length(slot) => self.lengths[&slot] as Value,
        }
    }

    fn follow(&self, before: &Sizes, changes: &[(Measure, Change)]) -> bool {
        changes.iter().all(|&(measure, Change { bound, is_less })| {
            self.of(measure) + Value::from(is_less) <= bound.map_or(0, |bound| before.of(bound))
        })
    }
}

/// Tests by the definitions whether a state stands for the interpreter's.
struct Matcher<'a> {
    program: &'a Program,
    state: &'a State,
    concrete: &'a Interpreter<'a>,
    /// For each concrete block of the abstract state.
    nodes: Vec<Node>,
}

impl Matcher<'_> {
    fn cell(&self, Member { array, cell }: Member, (_, instance): Node) -> Value {
        self.concrete.cell(array, instance + cell as Value).unwrap_or(0)
    }

    fn content(&self, place: Place) -> Value {
        match Member::at(place) {
            Some((member, block)) => self.cell(member, self.nodes[block]),
            None => self.concrete.value(place.variable),
        }
    }

    fn is_alive(&self, node: Node) -> bool {
        self.program.heap.sites[node.0]
            .alive
            .is_none_or(|alive| self.cell(Member::first(alive), node) == 1)
    }

    fn pointer(&self, node: Node, link: usize) -> (Value, Value) {
        let link = self.program.heap.sites[node.0].links[link];
        (self.cell(link.object, node), self.cell(link.instance, node))
    }

    fn address(&self, (site, instance): Node) -> (Value, Value) {
        (self.program.heap.sites[site].object, instance)
    }

    /// The summarised blocks below a link, if it fits one of the targets.
    fn below(
        &self,
        (holder, link): (Node, usize),
        (targets, summary): (&Targets, &Summary),
        end: Option<EdgeEnd>,
        above: &[Node],
    ) -> Option<Vec<Node>> {
        let pointer @ (object, instance) = self.pointer(holder, link);
        let leads_back = |node, back: Option<usize>| {
            back.is_none_or(|it| self.pointer(node, it) == self.address(holder))
        };
        let fitting = |target: &Target| {
            let fits = match *target {
                Target::Fixed(objects) => is_within((object, object), objects) && instance == 0,
                Target::Freed(site) => {
                    pointer == self.address((site, instance)) && !self.is_alive((site, instance))
                }
                Target::Anything => true,
                Target::Itself => pointer == self.address(holder),
                Target::End => {
                    let node = self.nodes[end?.block];
                    pointer == self.address(node) && leads_back(node, end?.back)
                }
                Target::Block(ref label) => {
                    let node = (label.site, instance);
                    let mut data = self.program.heap.sites[node.0].data.iter().zip(&label.data);
                    let has_data = data.all(|(&member, range)| {
                        range.is_none_or(|(low, high)| {
                            (low..=high).contains(&self.cell(member, node))
                        })
                    });
                    let is_new = !above.contains(&node) && !self.nodes.contains(&node);
                    let fits = pointer == self.address(node) && self.is_alive(node);
                    (fits && is_new && has_data && leads_back(node, label.back)).then_some(())?;
                    let (mut all, above) = (vec![node], [above, &[node]].concat());
                    for (link, targets) in summary.links[label].iter().enumerate() {
                        let end = end.filter(|_| label.onward == Some(link));
                        if label.back != Some(link) {
                            all.extend(self.below(
                                (node, link),
                                (targets, summary),
                                end,
                                &above,
                            )?);
                        }
                    }
                    return Some(all);
                }
            };
            fits.then(Vec::new)
        };
        targets.iter().filter(|target| target.leads_to_end() == end.is_some()).find_map(fitting)
    }

    fn matches(&self) -> Option<Sizes> {
        let (state, sites, mut summarised) = (self.state, &self.program.heap.sites, Vec::new());
        let (mut values, mut lengths) = (BTreeMap::new(), BTreeMap::new());
        for (&(block, link), edge) in &state.graph.edges {
            let summary = (&edge.summary.first, &*edge.summary);
            let nodes = self.below((self.nodes[block], link), summary, edge.end, &[])?;
            lengths.insert((block, link), nodes.len());
            summarised.extend(nodes);
        }
        let has_instances =
            state.graph.instances.iter().all(|(&place, instance)| match *instance {
                Instance::Of(block) => self.content(place) == self.nodes[block].1,
                Instance::Unused(site) => {
                    self.content(place) == self.concrete.value(sites[site].counter)
                }
                Instance::Freed(site) => !self.is_alive((site, self.content(place))),
                Instance::Unknown => true,
            });
        let has_values = state.values().iter().all(|&(place, value)| {
            let is_uncounted = |node: &&Node| sites[node.0].population == Some(place.variable);
            let actual =
                self.content(place) - summarised.iter().filter(is_uncounted).count() as Value;
            values.insert(place.variable, actual);
            is_within((actual, actual), state.range(value))
        });
        (has_instances && has_values && summarised.iter().chain(&self.nodes).all_unique())
            .then_some(Sizes { values, lengths })
    }
}

/// `None` if the state does not stand for the interpreter's. It tries each instance for each concrete
/// block that no variable points to.
fn sizes(state: &State, concrete: &Interpreter, program: &Program) -> Option<Sizes> {
    let candidates = |(block, &site): (usize, &SiteId)| {
        let named = state.graph.instances.iter().find(|(_, it)| **it == Instance::Of(block));
        let instances = match named {
            Some((place, _)) => vec![concrete.value(place.variable)],
            None => (0..concrete.value(program.heap.sites[site].counter)).collect(),
        };
        instances.into_iter().map(|instance| (site, instance)).collect_vec()
    };
    let mut choices =
        state.graph.blocks.iter().enumerate().map(candidates).multi_cartesian_product();
    choices.find_map(|nodes| Matcher { program, state, concrete, nodes }.matches())
}

/// To the next head of the program's own loop, through the searches for lost blocks.
fn step(concrete: &mut Interpreter, inputs: &mut Cases, program: &Program) -> Result<LoopId, Stop> {
    loop {
        let head = concrete.step(inputs)?;
        if program[head].kind != LoopKind::Synthetic {
            return Ok(head);
        }
    }
}

/// Joins the summaries with those of an earlier state, as a search would, and goes through a file.
fn widened(mut state: State, earlier: &[State], head: LoopId, stepper: &Stepper) -> State {
    let outline = state.graph.outline();
    for other in earlier.iter().filter(|other| other.graph.outline() == outline) {
        for (edge, more) in state.graph.edges.values_mut().zip(other.graph.summaries()) {
            edge.summary = edge.summary.union(more).into();
        }
    }
    let (at, shapes) = ([(head, vec![Rc::new(state)])].into(), Some(Precision::default()));
    let text =
        Certificate::States(States { at, shapes, ..States::default() }).to_yaml(stepper.program);
    match Certificate::from_yaml(&text, stepper) {
        Ok(Certificate::States(read)) => State::clone(&read.at[&head][0]),
        _ => panic!("a state was not read back:\n{text}"),
    }
}

#[test]
fn no_concrete_run_is_lost() {
    let (mut ends, mut ways_back, mut deepest) = (0, 0, 0);
    let (mut shorter_lists, mut moved_variables) = (0, 0);
    for seed in seeds(16) {
        let mut random = Rng::with_seed(seed);
        let source = program(&mut random);
        let checked =
            if seed % 2 == 0 { Subproperties::MEMORY_SAFETY } else { Subproperties::NONE };
        let program =
            &frontend::load_text(&source, &Options { checked, ..Options::default() }).unwrap();
        let precision =
            Precision { thresholds: BTreeSet::from([0, 1]), is_back_first: seed % 5 == 4 };
        let (stepper, mut inputs) = (Stepper::new(program), Cases(random));
        let (mut concrete, mut earlier) = (Interpreter::new(program), vec![State::default()]);
        let (mut node, mut outcomes) = (program.start, Vec::new());
        for turn in 0..STEPS {
            let (state, context) =
                (&earlier[earlier.len() - 1], format!("seed {seed}, turn {turn}:\n{source}"));
            if outcomes.is_empty() {
                let mut executor = Executor::new(program, Some(precision.clone()));
                executor.begin(node, Rc::new(state.measured(program)), Path::default());
                while !executor.is_done() {
                    outcomes.extend(executor.advance().map(|(outcome, _)| outcome));
                }
            }
            let (before, mut next) = (sizes(state, &concrete, program).unwrap(), concrete.clone());
            let reached = step(&mut next, &mut inputs, program);
            let found = outcomes.iter().find(|outcome| match (outcome, &reached) {
                (Outcome::Arrives(at, state), Ok(head)) => {
                    let (state, changes) = state.changes(program);
                    let after = (at == head).then(|| sizes(&state, &next, program)).flatten();
                    after.is_some_and(|after| after.follow(&before, &changes))
                }
                (Outcome::Ends(end), Err(stop)) => *stop == Stop::End(end.clone()),
                _ => false,
            });
            let (head, (state, changes)) = match found {
                Some(Outcome::Arrives(head, state)) => (*head, &state.changes(program)),
                Some(_) => {
                    ends += 1;
                    continue;
                }
                None if outcomes.iter().any(|outcome| matches!(outcome, Outcome::IsLost(_))) => {
                    break;
                }
                None => panic!("{reached:?} is lost at {context}"),
            };
            for (measure, _) in changes.iter().filter(|(_, change)| change.is_less) {
                match measure {
                    Measure::Length(_) => shorter_lists += 1,
                    _ => moved_variables += 1,
                }
            }
            let contains = |state| sizes(state, &next, program).is_some();
            let wider = widened(state.clone(), &earlier, head, &stepper);
            assert!(wider.covers(state, program) && contains(&wider), "{context}");
            for other in earlier.iter().skip(1).filter(|other| other.covers(state, program)) {
                assert!(contains(other), "{context}");
            }
            let labels = wider.graph.summaries().flat_map(|it| it.links.keys()).collect_vec();
            ways_back +=
                labels.iter().filter(|label| label.back.and(label.onward).is_some()).count();
            deepest = deepest.max(labels.len());
            if wider.graph.blocks.len() > 6 {
                break;
            }
            (concrete, node, outcomes) = (next, program[head].head, Vec::new());
            earlier.push(wider);
        }
    }
    assert!(ends > 0 && ways_back > 0 && deepest > 2, "{ends} {ways_back} {deepest}");
    assert!(shorter_lists > 0 && moved_variables > 0, "{shorter_lists} {moved_variables}");
}
