//! Lets a run go on where a search cannot tell if a block is lost: only a number may lead to it, or a
//! pointer that is half copied.
//!
//! A block that is lost is never freed. So such a run has lost nothing if it ends with all blocks
//! freed. If it ends otherwise, or goes on for very long, it is not supported.

use std::collections::BTreeSet;

use crate::frontend::flow::operation::{ObjectId, ObjectKind};
use crate::frontend::flow::{Flow, StepId, StepKind, build, defined};
use crate::frontend::memory::Resolver;
use crate::program::BinaryOperator::{Add, Less};
use crate::program::{End, Expression, Subproperty, VariableId};

const CONSTRUCT: &str = "a block that only a number or a piece of a pointer may lead to";
/// The turns of loops and recursive calls that such a run may take.
const MOST_TURNS: i128 = 1 << 28;

pub struct Postponement {
    /// Zero until a search cannot tell if a block is lost. From then on it counts the turns, starting
    /// at 1.
    turns: Option<VariableId>,
    /// The steps at which recursive calls begin.
    calls: BTreeSet<StepId>,
}

impl Postponement {
    pub fn new(calls: BTreeSet<StepId>) -> Postponement {
        Postponement { turns: None, calls }
    }

    pub fn begin(&mut self, flow: &mut Flow) {
        let turns =
            *self.turns.get_or_insert_with(|| flow.hidden(build::unsigned(32), "$postponed"));
        let one = build::constant(flow[turns].ty, 1);
        flow.assign(turns, build::conditional(flow.value(turns), flow.value(turns), one));
    }

    /// Stops such a run where it goes on for too long, or may end with a block that is not freed.
    /// `steps` are the program's own, without those of the searches.
    pub fn limit(&self, resolver: &mut Resolver, steps: &[StepId]) {
        let Some(turns) = self.turns else { return };
        let objects = (0..resolver.lives.len()).map(ObjectId);
        let blocks = objects.filter(|&id| resolver.memory[id].kind == ObjectKind::Heap);
        let are_all_freed = build::all(blocks.map(|id| build::not(resolver.population(id))));
        let (checked, flow) = (resolver.checked, &mut *resolver.flow);
        for &step in steps {
            let is_turn = flow[step].head.is_some() || self.calls.contains(&step);
            let may_go_on: Option<Expression> = match &flow[step].kind {
                StepKind::End(end) if matches!(**end, End::Unsupported { .. }) => None,
                StepKind::End(_) if flow.is_dropping(step) => None,
                StepKind::End(end) => {
                    checked.violated_by(end).is_none().then(|| are_all_freed.clone())
                }
                kind => (kind.has_hazard() && !checked.contains(Subproperty::DefBehavior))
                    .then(|| defined::for_step(kind)),
            };
            if !is_turn && may_go_on.is_none() {
                continue;
            }
            let kind = flow.reopen(step);
            let certain = flow.fork(flow.value(turns));
            if is_turn {
                flow.require(
                    build::with_constant(Less, flow.value(turns), MOST_TURNS),
                    flow.unsupported(CONSTRUCT),
                );
                flow.assign(turns, build::with_constant(Add, flow.value(turns), 1));
            }
            may_go_on.into_iter().for_each(|it| flow.require(it, flow.unsupported(CONSTRUCT)));
            flow.join(certain);
            flow.close(kind);
        }
        flow.clear_at_start(turns);
    }
}
