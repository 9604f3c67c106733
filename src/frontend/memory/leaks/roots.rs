//! Where the pointers start that keep blocks tracked: at static variables, at the variables in scope,
//! and at the temporaries that are still to be used.

use std::collections::{BTreeMap, BTreeSet};

use imbl::OrdSet;
use rustc_hash::FxHashMap;

use super::kept_by;
use crate::frontend::flow::address::Base;
use crate::frontend::flow::operation::{Object, ObjectId, ObjectKind, Operation, PointerId};
use crate::frontend::flow::{Context, Flow, StepId, StepKind};
use crate::frontend::memory::targets::Analysis;
use crate::program::VariableId;

type Bases = OrdSet<Base>;

/// Only what can lead to a block counts. A procedure's steps know nothing of its callers' roots.
pub struct Roots {
    /// How long each such base is a root.
    extents: BTreeMap<Base, Extent>,
    statics: Vec<Base>,
    /// The pointer that each variable is the first component of.
    pointers: FxHashMap<VariableId, PointerId>,
    /// By step, as are the next two. What has its value on every path to the step.
    in_scope: Vec<Option<Bases>>,
    live: Vec<Bases>,
    contexts: Vec<Context>,
}

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Always,
    WhileInScope,
    UntilLastUse,
}

/// Whether an object is a root for as long as it lives, so that no pointer to it need be followed.
pub fn is_declared(object: &Object) -> bool {
    object.kind == ObjectKind::Empty || object.identity.declaration.is_some()
}

impl Roots {
    pub fn of(
        flow: &Flow,
        analysis: &Analysis,
        leads_to: &[BTreeSet<ObjectId>],
        steps: &[StepId],
    ) -> Roots {
        let extent = |is_static, is_declared| match (is_static, is_declared) {
            (true, _) => Extent::Always,
            (false, true) => Extent::WhileInScope,
            (false, false) => Extent::UntilLastUse,
        };
        let memory = analysis.memory;
        let pointers = (0..).map(PointerId).zip(&memory.pointers);
        let leading = pointers.clone().filter(|(id, _)| {
            !kept_by(analysis.pointers[id.0].keys(), analysis, leads_to).is_empty()
        });
        let leading =
            leading.map(|(id, it)| (Base::Pointer(id), extent(it.is_static, it.is_declared)));
        let objects = (0..).map(ObjectId).zip(&memory.objects);
        let objects =
            objects.filter(|(id, it)| it.kind == ObjectKind::Heap || !leads_to[id.0].is_empty());
        let objects = objects.map(|(id, it)| {
            (Base::Object(id), extent(it.identity.context.is_none(), is_declared(it)))
        });
        let extents: BTreeMap<_, _> = leading.chain(objects).collect();
        let statics = extents.iter().filter(|(_, extent)| **extent == Extent::Always);
        let mut roots = Roots {
            statics: statics.map(|(base, _)| *base).collect(),
            extents,
            pointers: pointers.map(|(id, pointer)| (pointer.components[0], id)).collect(),
            in_scope: vec![None; flow.steps.len()],
            live: vec![Bases::new(); flow.steps.len()],
            contexts: vec![flow.entry; flow.steps.len()],
        };
        roots.find_scopes(flow);
        roots.find_live_temporaries(flow, steps);
        roots
    }

    /// That of the procedure around the step, or else of the entry function.
    pub fn context(&self, step: StepId) -> Context {
        self.contexts[step.0]
    }

    pub fn is_in_scope(&self, base: Base, step: StepId) -> bool {
        self.has(base, Extent::Always)
            || self.in_scope[step.0].iter().any(|all| all.contains(&base))
    }

    /// Those that are roots before the step.
    pub fn temporaries(&self, step: StepId) -> impl Iterator<Item = Base> {
        self.live[step.0].iter().copied()
    }

    /// All roots on the way from a step to its successor.
    pub fn between(&self, flow: &Flow, step: StepId, next: StepId) -> Vec<Base> {
        let variables = self.in_scope_after(flow, step).into_iter().chain(self.statics.clone());
        variables.chain(self.temporaries(next)).collect()
    }

    /// The caller's own roots while a call is under way.
    pub fn during_call(&self, flow: &Flow, call: StepId) -> Vec<Base> {
        let (next, results) = (flow[call].kind.successors()[0], self.set_by(flow, call));
        let temporaries = self.temporaries(next).filter(|base| !results.contains(base));
        self.in_scope_after(flow, call).into_iter().chain(temporaries).collect()
    }

    fn has(&self, base: Base, extent: Extent) -> bool {
        self.extents.get(&base) == Some(&extent)
    }

    fn pointers_among(&self, variables: &[VariableId]) -> Vec<Base> {
        variables.iter().filter_map(|id| Some(Base::Pointer(*self.pointers.get(id)?))).collect()
    }

    /// The pointers that a step assigns, and the objects that it creates.
    fn set_by(&self, flow: &Flow, step: StepId) -> Vec<Base> {
        match &flow[step].kind {
            StepKind::Call(call, _) => self.pointers_among(&call.targets),
            StepKind::Memory(operation, _) => match &**operation {
                Operation::Create(creation) => vec![Base::Object(creation.object)],
                other => other.assigned().map(Base::Pointer).into_iter().collect(),
            },
            _ => Vec::new(),
        }
    }

    fn used_by(&self, flow: &Flow, step: StepId) -> Vec<Base> {
        if let StepKind::Memory(operation, _) = &flow[step].kind {
            return operation.addresses().iter().map(|address| address.base).collect();
        }
        let mut read = Vec::new();
        flow[step].kind.for_each_read(|variable| read.push(variable));
        self.pointers_among(&read)
    }

    fn in_scope_after(&self, flow: &Flow, step: StepId) -> Bases {
        let mut bases = self.in_scope[step.0].clone().unwrap_or_default();
        let set = self.set_by(flow, step).into_iter();
        bases.extend(set.filter(|&base| self.has(base, Extent::WhileInScope)));
        if let StepKind::Memory(operation, _) = &flow[step].kind {
            match **operation {
                Operation::Forget(pointer) => bases.remove(&Base::Pointer(pointer)),
                Operation::Destroy(object) => bases.remove(&Base::Object(object)),
                _ => None,
            };
        }
        bases
    }

    fn find_scopes(&mut self, flow: &Flow) {
        self.in_scope[flow.start.0] = Some(Bases::new());
        let mut pending = BTreeSet::from([flow.start]);
        for procedure in &flow.procedures {
            let parameters = self.pointers_among(&procedure.parameters).into_iter();
            let parameters = parameters.filter(|&base| self.has(base, Extent::WhileInScope));
            self.in_scope[procedure.entry.0] = Some(parameters.collect());
            self.contexts[procedure.entry.0] = procedure.context;
            pending.insert(procedure.entry);
        }
        while let Some(step) = pending.pop_first() {
            let after = self.in_scope_after(flow, step);
            for &next in flow[step].kind.successors() {
                let known = self.in_scope[next.0].as_ref();
                if known.is_none_or(|known| !known.is_subset(&after)) {
                    let common = known
                        .map_or(after.clone(), |known| known.clone().intersection(after.clone()));
                    (self.in_scope[next.0], self.contexts[next.0]) =
                        (Some(common), self.context(step));
                    pending.insert(next);
                }
            }
        }
    }

    /// Walks back from each use of a temporary to where it is set.
    fn find_live_temporaries(&mut self, flow: &Flow, steps: &[StepId]) {
        let (mut predecessors, mut pending) = (vec![Vec::new(); flow.steps.len()], Vec::new());
        for &step in steps {
            flow[step].kind.successors().iter().for_each(|next| predecessors[next.0].push(step));
            let used = self.used_by(flow, step).into_iter();
            pending.extend(
                used.filter(|&base| self.has(base, Extent::UntilLastUse)).map(|base| (base, step)),
            );
        }
        while let Some((base, step)) = pending.pop() {
            if self.live[step.0].insert(base).is_none() {
                let earlier = predecessors[step.0].iter();
                let keeping = earlier.filter(|&&before| !self.set_by(flow, before).contains(&base));
                pending.extend(keeping.map(|&before| (base, before)));
            }
        }
    }
}
