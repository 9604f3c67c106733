//! Finds the runs that lose a block, by putting the marking phase of a garbage collector into the
//! program.
//!
//! ```c
//! char *p = malloc(8);
//! p = 0;              // this may lose a block,
//! for (;;) work();    // so before the loop: if the block is alive and `p` is not to it, it is lost
//! ```
//!
//! A block is tracked if pointers lead to it from a variable in scope, or from a value in the middle
//! of an expression. A block that is lost stays lost. So it is enough to look for one before the run
//! could end, or could go on for ever: at the ends, at operations that may be undefined, at loop heads
//! and at recursive calls. This file chooses those places, [`roots`] says where pointers start there,
//! and [`marking`] writes the code that follows them.

mod marking;
mod postponement;
mod roots;

use std::collections::BTreeSet;

use imbl::{OrdMap, OrdSet};
use rustc_hash::FxHashSet;

use super::pointer::Format;
use super::targets::{Analysis, Targets};
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{ObjectId, ObjectKind, Operation};
use crate::frontend::flow::{Context, Flow, StepId, StepKind, build};
use crate::program::{End, Position, Subproperties};
use roots::Roots;

pub struct Searches {
    searches: Vec<Search>,
    /// The calls of recursive functions, if any search is within one.
    calls: Vec<Call>,
    merges: Vec<Merge>,
    /// By object: the allocations whose blocks the pointers in it can lead to.
    leads_to: Vec<BTreeSet<ObjectId>>,
}

impl Searches {
    /// The steps that will change when the code of the searches is put in.
    pub fn steps(&self) -> impl Iterator<Item = StepId> {
        let calls = self.calls.iter().map(|call| call.step);
        let merges = self.merges.iter().map(|merge| merge.step);
        self.searches.iter().map(|search| search.step).chain(calls).chain(merges)
    }
}

struct Search {
    /// A jump, to be replaced by the search.
    step: StepId,
    context: Context,
    /// That of the latest loop head before it.
    order: usize,
    roots: Vec<Base>,
    suspects: Suspects,
}

/// A call, during which its caller's roots have to be kept where a search can see them.
struct Call {
    step: StepId,
    roots: Vec<Base>,
}

/// A way into a step at which paths meet that may have lost a block in different places. The run has
/// to remember its own, for a report to name it.
struct Merge {
    /// A jump, to be replaced by the remembering.
    step: StepId,
    context: Context,
    /// `None` if the allocation is no suspect on this way.
    places: Vec<(ObjectId, Option<Position>)>,
}

/// The allocations of which a block may have been lost, each with the last place on each path that
/// could do it.
type Suspects = OrdMap<ObjectId, OrdSet<Position>>;

struct Planner<'a> {
    flow: &'a Flow,
    analysis: &'a Analysis<'a>,
    formats: &'a [Format],
    checked: Subproperties,
    roots: Roots,
    leads_to: Vec<BTreeSet<ObjectId>>,
    on_cycles: FxHashSet<StepId>,
}

/// Puts a jump wherever a search is to be.
pub fn plan(
    flow: &mut Flow,
    analysis: &Analysis,
    formats: &[Format],
    checked: Subproperties,
) -> Searches {
    let (steps, leads_to) = (flow.reachable(), leads_to(analysis));
    let on_cycles = flow.cycles(&steps).into_iter().flatten().collect();
    let roots = Roots::of(flow, analysis, &leads_to, &steps);
    let planner = Planner { flow, analysis, formats, checked, roots, leads_to, on_cycles };
    let (mut edges, mut calls, mut order) = (Vec::new(), Vec::new(), 0);
    let mut merges = Vec::new();
    let before_each = planner.suspects_before_each_step();
    for step in steps {
        let (Some(before), context) = (&before_each[step.0], planner.roots.context(step)) else {
            continue;
        };
        order = flow[step].head.as_ref().map_or(order, |head| head.order);
        let after = planner.suspects_after(step, before);
        for (index, &next) in flow[step].kind.successors().iter().enumerate() {
            let places = planner.merged_places(&after, next, &before_each[next.0]);
            merges.extend((!places.is_empty()).then_some((index, Merge { step, context, places })));
            if !after.is_empty() && planner.is_checkpoint(next) {
                let roots = planner.roots.between(flow, step, next);
                let suspects = planner.not_plainly_held(&after, &roots);
                edges.push((index, Search { step, context, order, roots, suspects }));
            }
            if let StepKind::Call(..) = flow[step].kind {
                let roots = planner.roots.during_call(flow, step);
                calls.push(Call { step, roots });
            }
        }
    }
    let leads_to = planner.leads_to;
    edges.retain(|(_, search)| !search.suspects.is_empty());
    // A search on the same edge is put in later, and so comes first.
    let insert = |(index, merge): (usize, Merge)| Merge {
        step: jump_after(flow, merge.step, index),
        ..merge
    };
    let merges = merges.into_iter().map(insert).collect();
    let insert = |(index, search): (usize, Search)| Search {
        step: jump_after(flow, search.step, index),
        ..search
    };
    let searches: Vec<Search> = edges.into_iter().map(insert).collect();
    if searches.iter().all(|search| search.context.procedure.is_none()) {
        calls.clear();
    }
    Searches { searches, calls, merges, leads_to }
}

/// Puts a new jump between a step and one of its successors.
fn jump_after(flow: &mut Flow, step: StepId, index: usize) -> StepId {
    flow.position = flow[step].position;
    let jump = flow.begin(true);
    let next = std::mem::replace(&mut flow[step].kind.successors_mut()[index], jump);
    flow.jump(next);
    jump
}

fn leads_to(analysis: &Analysis) -> Vec<BTreeSet<ObjectId>> {
    let from = |start: usize| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![ObjectId(start)]);
        while let Some(object) = pending.pop() {
            let stored = analysis.contents[object.0].pointers.values().flat_map(Targets::keys);
            let followed = stored.filter(|&&id| !roots::is_declared(&analysis.memory[id]));
            pending.extend(followed.filter(|&&id| seen.insert(id)));
        }
        seen.retain(|&id| analysis.memory[id].kind == ObjectKind::Heap);
        seen
    };
    (0..analysis.contents.len()).map(from).collect()
}

/// The allocations whose blocks a pointer to one of these objects can keep tracked.
fn kept_by<'a>(
    objects: impl IntoIterator<Item = &'a ObjectId>,
    analysis: &Analysis,
    leads_to: &[BTreeSet<ObjectId>],
) -> BTreeSet<ObjectId> {
    let mut kept = BTreeSet::new();
    for &id in objects.into_iter().filter(|&&id| !roots::is_declared(&analysis.memory[id])) {
        kept.extend(leads_to[id.0].iter().copied());
        kept.extend((analysis.memory[id].kind == ObjectKind::Heap).then_some(id));
    }
    kept
}

impl Planner<'_> {
    /// Whether a run could end at the step without a violation, or pass it again and again.
    fn is_checkpoint(&self, step: StepId) -> bool {
        use Operation::*;
        let may_end = match &self.flow[step].kind {
            StepKind::End(end) => {
                self.checked.violated_by(end).is_none() && !matches!(**end, End::Unsupported { .. })
            }
            StepKind::Call(..) => true,
            StepKind::Memory(operation, _) => match &**operation {
                Apart(..) | Outside(..) => true,
                Forge(_, number) | Obscure(.., number) => build::has_hazard(number),
                Point(..) | Displace(..) | Compare(..) | Distance(..) | ToInteger(..)
                | Size(..) => false,
                Ask(..) | Create(_) | Destroy(_) | Forget(_) | RequireAllFreed => false,
                LoadNumber(..) | LoadPointer(..) | StoreNumber(..) | StorePointer(..) | Move(_)
                | Copy(_) | Probe(..) | IsTerminated(..) | Free(_) => {
                    !self.checked.cover_memory_errors()
                }
            },
            kind => kind.has_hazard(),
        };
        let may_repeat = self.on_cycles.contains(&step) && !self.flow.counted_loops.contains(&step);
        may_end || self.flow[step].head.is_some() && may_repeat
    }

    /// By step; `None` for one that no run comes to.
    fn suspects_before_each_step(&self) -> Vec<Option<Suspects>> {
        let mut before: Vec<Option<Suspects>> = vec![None; self.flow.steps.len()];
        let mut pending = BTreeSet::from([self.flow.start]);
        before[self.flow.start.0] = Some(Suspects::new());
        for procedure in &self.flow.procedures {
            let all = self.suspect(&Suspects::new(), self.allocations(), procedure.entry);
            before[procedure.entry.0] = Some(all);
            pending.insert(procedure.entry);
        }
        while let Some(step) = pending.pop_first() {
            let after =
                self.suspects_after(step, before[step.0].as_ref().unwrap_or(&Suspects::new()));
            for &next in self.flow[step].kind.successors() {
                let left = self.left_by_search(after.clone(), next);
                let joined =
                    before[next.0].clone().unwrap_or_default().union_with(left, OrdSet::union);
                if before[next.0].as_ref() != Some(&joined) {
                    before[next.0] = Some(joined);
                    pending.insert(next);
                }
            }
        }
        before
    }

    /// The allocations that have several places at a step, and at most one on this way into it.
    fn merged_places(
        &self,
        ours: &Suspects,
        next: StepId,
        all: &Option<Suspects>,
    ) -> Vec<(ObjectId, Option<Position>)> {
        let ours = self.left_by_search(ours.clone(), next);
        let several = all.iter().flatten().filter(|(_, places)| places.len() > 1);
        let own = several.map(|(&id, _)| (id, ours.get(&id).cloned().unwrap_or_default()));
        own.filter(|(_, places)| places.len() <= 1)
            .map(|(id, it)| (id, it.get_min().copied()))
            .collect()
    }

    /// What a search finds through a temporary is in doubt again once that has had its last use.
    fn left_by_search(&self, suspects: Suspects, next: StepId) -> Suspects {
        if suspects.is_empty() || !self.is_checkpoint(next) {
            return suspects;
        }
        let kept = self.roots.temporaries(next).flat_map(|base| self.kept_through(base));
        kept.filter_map(|id| Some((id, suspects.get(&id)?.clone()))).collect()
    }

    fn suspects_after(&self, step: StepId, before: &Suspects) -> Suspects {
        let operation = match &self.flow[step].kind {
            StepKind::Call(..) => return self.suspect(before, self.allocations(), step),
            StepKind::Memory(operation, _) => &**operation,
            _ => return before.clone(),
        };
        let contents = |id: &ObjectId| self.leads_to[id.0].clone();
        let endangered = match (operation, operation.assigned(), operation.written()) {
            (Operation::Point(pointer, to), ..) if to.base == Base::Pointer(*pointer) => {
                BTreeSet::new()
            }
            (&Operation::Forget(pointer), ..) | (_, Some(pointer), _)
                if self.roots.is_in_scope(Base::Pointer(pointer), step) =>
            {
                self.kept_through(Base::Pointer(pointer))
            }
            (.., Some(access)) => {
                kept_by(self.analysis.stored(access).keys(), self.analysis, &self.leads_to)
            }
            (Operation::Free(block), ..) => {
                self.analysis.bases(block).keys().flat_map(contents).collect()
            }
            (Operation::Destroy(object), ..) => contents(object),
            (Operation::Create(new), ..)
                if self.analysis.memory[new.object].kind == ObjectKind::Heap =>
            {
                BTreeSet::from([new.object])
            }
            (Operation::Create(again), ..) => contents(&again.object),
            _ => BTreeSet::new(),
        };
        self.suspect(before, endangered, step)
    }

    fn suspect(&self, known: &Suspects, more: BTreeSet<ObjectId>, step: StepId) -> Suspects {
        let mut all = known.clone();
        all.extend(more.into_iter().map(|id| (id, OrdSet::unit(self.flow[step].position))));
        all
    }

    fn allocations(&self) -> BTreeSet<ObjectId> {
        let all = (0..self.leads_to.len()).map(ObjectId);
        all.filter(|&id| self.analysis.memory[id].kind == ObjectKind::Heap).collect()
    }

    fn kept_through(&self, base: Base) -> BTreeSet<ObjectId> {
        kept_by(self.analysis.bases(&Address::at(base)).keys(), self.analysis, &self.leads_to)
    }

    /// Without the blocks that exist only once, and that some root can only point to.
    fn not_plainly_held(&self, suspects: &Suspects, roots: &[Base]) -> Suspects {
        let held = roots.iter().filter_map(|root| match *root {
            Base::Pointer(pointer) => self.formats[pointer.0].certain_target(),
            Base::Object(_) => None,
        });
        held.fold(suspects.clone(), |rest, id| rest.without(&id))
    }
}
