//! Which engines there are, which tasks each takes, and when it starts.

use std::time::Duration;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;

use crate::certificate::{Property, Question};
use crate::engine::{self, Search};
use crate::program::{Input, NodeId, Origin, Program};

/// About a thousand lines of C, after inlining.
const EDGES_OF_A_SMALL_PROGRAM: usize = 2000;
/// Inside loops, and beside the loops' own conditions.
const BRANCHES_OF_CONTROL_CODE: usize = 25;
/// The delay of a proof of termination from which no witness can be written.
const RANKS_FIRST: u64 = 250;
/// Without loops, the engines whose share is smaller than usual start so many milliseconds later.
const SOLVERS_FIRST: u64 = 100;
/// The CPU time in which an engine with a small share has the usual one.
const FIRST_TRY: Duration = Duration::from_millis(200);
/// With a share below this, that time is shorter in proportion.
const FULL_TRY_SHARE: u32 = 33;

#[derive(Clone, Copy)]
pub struct Engine {
    pub name: &'static str,
    /// Returns when it has nothing more to try.
    pub search: fn(&Search),
    /// Its claim on the cores after its first try, in percent of the usual one, for each [`Shape`].
    shares: [u32; 4],
    /// Its first try, if its share is small.
    first_try: Duration,
    /// Whether it decides many tasks in less time than the solver takes to start.
    is_quick: bool,
    /// Whether it works on the program's steps as terms, and so waits until they are derived.
    pub needs_steps: bool,
    /// Whether its proofs are worth a short wait when another engine has one that is hard to read.
    pub finds_plain_invariants: bool,
    /// Whether `--engine irw` runs it.
    finds_witnesses: bool,
    /// The milliseconds of CPU time that each cheaper engine gets before it starts, unless a core is
    /// free. `None` if it does not take the task.
    delay: fn(Profile) -> Option<u64>,
}

/// An engine's place in the schedule for one task.
#[derive(Clone, Copy)]
pub struct Entry {
    pub engine: Engine,
    pub delay: Duration,
    /// In percent.
    pub share: u32,
    /// The CPU time in which it has the usual share, if its own is smaller.
    pub first_try: Duration,
    /// Whether it has a few milliseconds before anything else starts.
    pub has_head_start: bool,
}

/// What most of a program's difficulty lies in.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// What its loops calculate.
    Loops,
    /// What they do to a buffer of input bytes, as in a parser or a codec.
    Bytes,
    /// The many branches inside its loops, as in a protocol or a scheduler.
    Control,
    /// One formula, since it has no loop.
    Formula,
}

/// What the schedule looks at in a task.
#[derive(Clone, Copy)]
struct Profile {
    /// The question is about reaching an error or an overflow, and not about termination.
    is_reachability: bool,
    is_universal: bool,
    has_floats_and_loops: bool,
    is_recursive: bool,
    is_large: bool,
    has_loops: bool,
    has_several_loops: bool,
    has_arrays: bool,
    /// An allocation may have many blocks at once.
    has_many_blocks: bool,
    /// Beside memory that is not initialised.
    has_inputs: bool,
    names_one_engine: bool,
}

/// Of engines with equal delays, an earlier one starts first. One that mostly succeeds at once or never
/// has a small share.
const ENGINES: &[Engine] = &[
    // On a small program `invariants` finds the same proofs as soon, and keeps only what they need.
    Engine::new("intervals", engine::intervals::search, |task| {
        (task.is_reachability && (task.is_large || task.names_one_engine)).then_some(0)
    })
    .without_steps(),
    Engine::new("template", engine::template::search, |task| {
        task.is_reachability.then_some(if task.is_universal { 0 } else { 500 })
    })
    .finding_witnesses()
    .with_shares([33, 10, 5, 5]),
    Engine::new("acceleration", engine::acceleration::search, |task| {
        Some(if task.is_recursive { 50 } else { 0 })
    })
    .finding_witnesses()
    .quick()
    .with_shares([33, 33, 10, 5]),
    Engine::new("simulation", engine::simulation::search, |task| {
        (task.is_reachability && !task.is_universal).then_some(0)
    })
    .finding_witnesses()
    .without_steps()
    .quick()
    .with_first_try(Duration::from_millis(4))
    .with_shares([33, 33, 10, 10]),
    Engine::new("summaries", engine::summaries::search, |task| {
        (task.is_reachability && task.is_recursive).then_some(0)
    }),
    // The ranks for a recursion go by this name too.
    Engine::new("summaries", engine::termination::search, |task| {
        (!task.is_reachability && task.is_recursive).then_some(0)
    }),
    Engine::new("invariants", engine::invariants::search, |task| {
        // Without loops its only use is to have the checker at work on a hard proof.
        let delay = if task.is_recursive {
            120
        } else if task.has_loops {
            0
        } else {
            40
        };
        task.is_reachability.then_some(delay)
    })
    .finding_plain_invariants()
    .with_shares([100, 100, 100, 200]),
    Engine::new("floats", engine::floats::search, |task| {
        (task.is_reachability && task.has_floats_and_loops && !task.is_recursive).then_some(10)
    })
    .with_shares([150, 150, 100, 100]),
    Engine::new("sentinels", engine::sentinels::search, |task| {
        (task.is_reachability && !task.is_recursive).then_some(40)
    })
    .with_shares([100, 200, 20, 5]),
    Engine::new("arrays", engine::arrays::search, |task| {
        let suits = !task.is_recursive && !task.is_large || task.names_one_engine;
        (task.is_reachability && task.has_arrays && !task.is_universal && suits).then_some(10)
    })
    .with_shares([400, 100, 10, 5]),
    Engine::new("termination", engine::termination::search, |task| {
        (!task.is_reachability && !task.is_recursive).then_some(0)
    }),
    Engine::new("recurrence", engine::nontermination::search, |task| {
        (!task.is_reachability).then_some(0)
    }),
    Engine::new("exploration", engine::exploration::search, |task| {
        (!task.is_universal).then_some(if task.is_reachability { 10 } else { RANKS_FIRST })
    })
    .without_steps()
    .with_shares([33, 33, 500, 20]),
    Engine::new("shapes", engine::exploration::shapes::search, |task| {
        let delay = if task.is_reachability { 0 } else { RANKS_FIRST };
        (!task.is_universal && task.has_many_blocks).then_some(delay)
    })
    .without_steps()
    .with_shares([400, 400, 400, 100]),
    Engine::new("fuzzing", engine::fuzzing::search, |task| {
        (task.is_reachability && !task.is_universal).then_some(30)
    })
    .without_steps()
    .with_shares([20, 50, 33, 20]),
    Engine::new("periods", engine::periods::search, |task| {
        (task.is_reachability && !task.is_universal && !task.is_recursive).then_some(60)
    })
    .finding_witnesses()
    .with_shares([100, 50, 50, 5]),
    Engine::new("unrolling", engine::unrolling::search, |task| {
        Some(if task.has_loops { 20 } else { 0 })
    })
    .finding_witnesses()
    .with_shares([100, 100, 150, 200]),
    Engine::new("unwinding", engine::unwinding::search, |task| {
        let suits = task.has_several_loops && !task.is_recursive || task.names_one_engine;
        (suits && !task.is_universal).then_some(40)
    })
    .with_shares([50, 400, 100, 100]),
    Engine::new("exhaustion", engine::exhaustion::search, |task| {
        Some(if !task.has_inputs {
            0
        } else if task.has_loops {
            15
        } else {
            50
        })
    }),
    Engine::new("spacer", engine::spacer::search, |task| {
        task.is_reachability.then_some(if task.is_recursive { 700 } else { 90 })
    })
    .with_shares([100, 100, 33, 5]),
];

impl Engine {
    const fn new(
        name: &'static str,
        search: fn(&Search),
        delay: fn(Profile) -> Option<u64>,
    ) -> Self {
        Engine {
            name,
            search,
            delay,
            shares: [100; 4],
            first_try: FIRST_TRY,
            is_quick: false,
            needs_steps: true,
            finds_plain_invariants: false,
            finds_witnesses: false,
        }
    }

    const fn with_shares(self, shares: [u32; 4]) -> Self {
        Engine { shares, ..self }
    }

    const fn with_first_try(self, first_try: Duration) -> Self {
        Engine { first_try, ..self }
    }

    const fn quick(self) -> Self {
        Engine { is_quick: true, ..self }
    }

    const fn without_steps(self) -> Self {
        Engine { needs_steps: false, ..self }
    }

    const fn finding_plain_invariants(self) -> Self {
        Engine { finds_plain_invariants: true, ..self }
    }

    const fn finding_witnesses(self) -> Self {
        Engine { finds_witnesses: true, ..self }
    }
}

impl Shape {
    fn of(program: &Program) -> Shape {
        let graph = &program.graph;
        let cycles = tarjan_scc(graph).into_iter().filter(|component| component.len() > 1);
        // A test with an edge to an end is an assertion or a check for undefined behaviour.
        let goes_on = |node: NodeId| graph[node].is_none();
        let is_branch =
            |&node: &NodeId| graph.neighbors(node).filter(|&next| goes_on(next)).count() > 1;
        let is_byte = |input: &Input| input.ty.representation().is_some_and(|ty| ty.bits == 8);
        let reads_bytes = program.inputs.iter().any(is_byte)
            && program.variables.iter().any(|variable| variable.is_array);
        match cycles.flatten().filter(is_branch).count().saturating_sub(program.loops.len()) {
            _ if program.loops.is_empty() => Shape::Formula,
            BRANCHES_OF_CONTROL_CODE.. => Shape::Control,
            _ if reads_bytes => Shape::Bytes,
            _ => Shape::Loops,
        }
    }
}

/// How many times longer than on a small program the schedule's times are. Even the cheapest engine
/// has to read the whole program, and should not lose its lead for that.
pub fn time_scale(program: &Program) -> u32 {
    1 + (program.graph.edge_count() / EDGES_OF_A_SMALL_PROGRAM) as u32
}

/// The engines that `--engine` names: `auto`, `irw`, or one engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection(Option<&'static str>);

impl Selection {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["auto", "irw"].into_iter().chain(ENGINES.iter().map(|engine| engine.name)).dedup()
    }

    pub fn named(name: &str) -> Option<Selection> {
        let known = Selection::names().find(|known| *known == name)?;
        Some(Selection(Some(known).filter(|&known| known != "auto")))
    }

    /// Whether a bug has to be shown by a witness, never by a replayed run.
    pub fn needs_witness(self) -> bool {
        self.0 == Some("irw")
    }

    /// Its engines that take the task, in order.
    pub fn schedule(self, program: &Program, question: Question) -> Vec<Entry> {
        let task = Profile {
            is_reachability: question.property != Property::Termination,
            is_universal: question.universal,
            has_floats_and_loops: !program.loops.is_empty()
                && program.variables.iter().any(|variable| variable.ty.is_float()),
            is_recursive: !program.procedures.is_empty(),
            is_large: time_scale(program) > 1,
            has_loops: !program.loops.is_empty(),
            has_several_loops: program.loops.len() > 1,
            has_arrays: program.variables.iter().any(|variable| variable.is_array),
            has_many_blocks: !program.heap.sites.is_empty(),
            has_inputs: program.inputs.iter().any(|input| input.origin != Origin::Uninitialised),
            names_one_engine: self.0.is_some(),
        };
        let is_selected = |engine: &&Engine| match self.0 {
            None => true,
            Some("irw") => engine.finds_witnesses,
            Some(name) => engine.name == name,
        };
        let shape = Shape::of(program);
        tracing::info!("the schedule is that for {shape:?}");
        let entry = |&engine: &Engine| {
            let delay = (engine.delay)(task)?;
            // Explicit states prove few programs to terminate, whatever their shape.
            let most = if task.is_reachability { u32::MAX } else { 100 };
            let share = engine.shares[shape as usize].min(most);
            let waits = task.is_reachability && !task.has_loops && share < 100;
            let is_slow_to_start = task.is_large && engine.needs_steps;
            Some(Entry {
                engine,
                delay: Duration::from_millis(delay + if waits { SOLVERS_FIRST } else { 0 }),
                share,
                first_try: engine.first_try.min(FIRST_TRY * share / FULL_TRY_SHARE),
                has_head_start: engine.is_quick && delay == 0 && !is_slow_to_start,
            })
        };
        let mut schedule: Vec<_> = ENGINES.iter().filter(is_selected).filter_map(entry).collect();
        schedule.sort_by_key(|entry| entry.delay);
        schedule
    }
}
