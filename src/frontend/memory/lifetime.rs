//! When objects begin and end, how large they are, and how their instances are told apart.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::pointer::{Target, only_instance};
use super::region::Lane;
use super::targets::Analysis;
use crate::frontend::flow::address::{Address, Linear};
use crate::frontend::flow::operation::{Creation, INSTANCE, ObjectId, ObjectKind, Operation};
use crate::frontend::flow::{Flow, StepId, StepKind, build};
use crate::frontend::tree::BYTE;
use crate::program::{BinaryOperator, Expression, Flaw, Input, MemoryErrorKind, Origin, Position};
use crate::program::{Subproperties, Type, Use, VariableId};

/// The variables that keep track of an object. Those that it can do without are `None`.
#[derive(Default)]
pub struct Life {
    /// Whether instances can exist side by side. All its variables are then arrays, and an
    /// instance is the index of its first cell.
    pub is_multiple: bool,
    pub instances: Option<Instances>,
    pub alive: Option<VariableId>,
    /// The number of its units.
    pub count: Option<VariableId>,
    batch: Option<Batch>,
    /// How many of its instances are alive, if it is multiple and leaks are looked for.
    pub population: Option<VariableId>,
    /// The calls that may free it, and which of them did, if a report could have to say so.
    pub frees: Vec<Position>,
    pub free: Option<VariableId>,
}

/// The instances that an `alloca` in a recursive function makes in one call, which end together.
/// They are alive for as long as the first of them is.
struct Batch {
    /// That of the call under way, or [`NO_INSTANCE`].
    first: VariableId,
    /// By instance.
    first_of: VariableId,
}

const NO_INSTANCE: Expression = Expression::Constant(INSTANCE, -1);

pub struct Instances {
    /// The one that the object's name denotes.
    pub current: VariableId,
    pub next: VariableId,
}

pub fn plan(
    flow: &mut Flow,
    analysis: &Analysis,
    operations: &[(StepId, Operation)],
    steps: &[StepId],
    checked: Subproperties,
) -> Vec<Life> {
    let mut lives: Vec<Life> = analysis.memory.objects.iter().map(|_| Life::default()).collect();
    if operations.is_empty() {
        return lives;
    }
    let repeated: FxHashSet<StepId> = flow.cycles(steps).into_iter().flatten().collect();
    let outlived = outlived_objects(analysis, operations);
    for (step, operation) in operations.iter().filter(|_| checked.mention_memory_errors()) {
        let Operation::Free(address) = operation else { continue };
        for id in analysis.bases(address).into_keys() {
            let (frees, position) = (&mut lives[id.0].frees, flow[*step].position);
            if analysis.memory[id].kind == ObjectKind::Heap && !frees.contains(&position) {
                frees.push(position);
            }
        }
    }
    for (step, operation) in operations {
        let Operation::Create(Creation { object: id, count, is_new: true, .. }) = operation else {
            continue;
        };
        let (object, life) = (&analysis.memory[*id], &mut lives[id.0]);
        let is_repeated = repeated.contains(step);
        let is_allocated = matches!(object.kind, ObjectKind::Heap | ObjectKind::Alloca);
        life.is_multiple = object.identity.procedure().is_some() || is_allocated && is_repeated;
        let part = |part| object.identity.hidden_part(part);
        let may_leak = object.kind == ObjectKind::Heap && checked.cover_leaks();
        if may_leak && life.is_multiple {
            life.population = Some(flow.global(INSTANCE, false, part("population")));
        }
        if life.frees.len() > 1 {
            life.free = Some(flow.global(Type::INT, life.is_multiple, part("free")));
        }
        if (may_leak || outlived.contains(id)) && life.alive.is_none() {
            life.alive = Some(flow.global(Type::BOOL, life.is_multiple, part("alive")));
            if object.kind == ObjectKind::Alloca && object.identity.procedure().is_some() {
                let first = flow.local(INSTANCE, part("first"));
                let first_of = flow.global(INSTANCE, true, part("first_of"));
                life.batch = Some(Batch { first, first_of });
            }
        }
        if (life.is_multiple || is_repeated && life.alive.is_some()) && life.instances.is_none() {
            let current = flow.local(INSTANCE, part("current"));
            let next = flow.global(INSTANCE, false, part("next"));
            life.instances = Some(Instances { current, next });
        }
        life.count =
            count.as_ref().map(|count| flow.global(count.ty(), life.is_multiple, part("count")));
    }
    lives
}

/// The objects that a pointer may still point to when they have ended.
fn outlived_objects(
    analysis: &Analysis,
    operations: &[(StepId, Operation)],
) -> FxHashSet<ObjectId> {
    let memory = analysis.memory;
    let mut ended = FxHashSet::default();
    for (_, operation) in operations {
        match operation {
            Operation::Destroy(object) => ended.extend([*object]),
            Operation::Free(address) => {
                ended.extend(
                    analysis
                        .bases(address)
                        .into_keys()
                        .filter(|&id| memory[id].kind == ObjectKind::Heap),
                );
            }
            _ => {}
        }
    }
    let stored = analysis.contents.iter().flat_map(|content| content.pointers.values());
    let mut escaped: FxHashSet<ObjectId> =
        stored.chain([&analysis.exposed]).flat_map(|targets| targets.keys()).copied().collect();
    for (index, (pointer, targets)) in memory.pointers.iter().zip(&analysis.pointers).enumerate() {
        escaped.extend(targets.keys().filter(|&&id| match memory[id].kind {
            ObjectKind::Local { outer_pointers } => pointer.is_static || index < outer_pointers,
            _ => true,
        }));
    }
    &ended & &escaped
}

impl Resolver<'_> {
    /// The index at which an instance keeps what it has one of.
    pub(super) fn slot(&self, object: ObjectId, instance: &Expression) -> Option<Expression> {
        self.lives[object.0].is_multiple.then(|| instance.clone())
    }

    pub(super) fn current_instance(&self, object: ObjectId) -> Expression {
        match &self.lives[object.0].instances {
            Some(instances) => self.flow.value(instances.current),
            None => only_instance(),
        }
    }

    /// The number of an instance's units, unless that is always one.
    pub(super) fn count(&self, object: ObjectId, instance: &Expression) -> Option<Expression> {
        self.lives[object.0].count.map(|count| self.flow.load(count, self.slot(object, instance)))
    }

    /// Gives a value to every variable that a path could read before its object is created.
    pub(super) fn initialize(&mut self) {
        let rest = self.flow.reopen(self.flow.prologue);
        for (object, life) in (0..).map(ObjectId).zip(self.lives) {
            let next = life.instances.as_ref().map(|instances| instances.next);
            let current = life.instances.as_ref().map(|instances| instances.current);
            let current = current.filter(|&current| self.flow[current].owner.is_none());
            let first_of = life.batch.as_ref().map(|batch| batch.first_of);
            [life.alive, life.count, next, current, first_of, life.population, life.free]
                .into_iter()
                .flatten()
                .for_each(|variable| self.flow.clear(variable));
            self.reset(
                object,
                !life.is_multiple || self.analysis.contents[object.0].is_ever_zeroed,
            );
        }
        self.addresses.inspect(|addresses| addresses.initialize(self.flow));
        self.flow.close(rest);
        (0..self.lives.len()).for_each(|object| self.start_calls_afresh(ObjectId(object)));
    }

    /// A call may leave a block before it has created an object there. The instance that it then
    /// ends must not be its caller's, so it starts with one that nothing has created yet.
    fn start_calls_afresh(&mut self, object: ObjectId) {
        let life = &self.lives[object.0];
        let (Some(procedure), Some(instances), Some(_)) =
            (self.memory[object].identity.procedure(), &life.instances, life.alive)
        else {
            return;
        };
        let rest = self.flow.reopen(self.flow[procedure].entry);
        self.flow.append(StepKind::Jump);
        self.flow.assign(instances.current, self.flow.value(instances.next));
        life.batch.iter().for_each(|batch| self.flow.assign(batch.first, NO_INSTANCE));
        self.flow.close(rest);
    }

    fn reset(&mut self, object: ObjectId, is_zeroed: bool) {
        let declared = &self.memory[object];
        for Lane { variables, range } in
            self.layout.regions[object.0].iter().flat_map(|region| region.lanes.values())
        {
            for &variable in variables {
                let Some(ty) = range.filter(|_| !is_zeroed) else {
                    self.flow.clear(variable);
                    continue;
                };
                let identity = &self.flow[variable].identity;
                let label = identity
                    .source
                    .clone()
                    .or(identity.name.clone())
                    .unwrap_or_else(|| "memory".into());
                let (origin, position, function) =
                    (Origin::Uninitialised, declared.position, declared.function.clone());
                self.flow.input(
                    variable,
                    Input { name: String::new(), ty, origin, label, position, function },
                );
            }
        }
    }

    /// The cells of a new instance of a multiple object are untouched, and so need no reset.
    pub(super) fn create(&mut self, creation: Creation) {
        let Creation { object, count, is_zeroed, is_new } = creation;
        let life = &self.lives[object.0];
        if is_new || life.is_multiple && is_zeroed {
            if let Some(Instances { current, next }) = life.instances {
                self.flow.assign(current, self.flow.value(next));
                let following = self.following_instance(object, count.clone());
                self.flow.assign(next, following);
            }
            let slot = self.slot(object, &self.current_instance(object));
            for (variable, value) in
                [life.count.zip(count), life.alive.zip(Some(build::boolean(true)))]
                    .into_iter()
                    .flatten()
            {
                self.flow.store(variable, slot.clone(), value);
            }
            self.change_population(object, BinaryOperator::Add);
            if let Some(Batch { first, first_of }) = life.batch {
                let (known, current) = (self.flow.value(first), self.current_instance(object));
                let is_first = build::binary(BinaryOperator::Equal, known.clone(), NO_INSTANCE);
                self.flow.assign(first, build::conditional(is_first, current, known));
                self.flow.store(first_of, slot, self.flow.value(first));
            }
        }
        if !life.is_multiple {
            self.reset(object, is_zeroed);
        }
    }

    /// The first index past the cells of the current instance.
    fn following_instance(&self, object: ObjectId, count: Option<Expression>) -> Expression {
        let (current, unit) = (self.current_instance(object), self.memory[object].unit);
        let indexed =
            self.layout.regions[object.0].iter().filter(|region| region.separate_cells.is_none());
        let cells =
            indexed.map(|region| (unit + region.stride - 1) / region.stride).max().unwrap_or(0);
        let Some(count) = count.filter(|_| cells > 0 && self.lives[object.0].is_multiple) else {
            return build::with_constant(BinaryOperator::Add, current, cells.max(1));
        };
        let count = build::convert(INSTANCE, self.flow.offset(count));
        let used = build::with_constant(BinaryOperator::Multiply, count, cells);
        let end = build::binary(BinaryOperator::Add, current, used);
        build::with_constant(BinaryOperator::Add, end, 1)
    }

    /// Ends a local, or all that an `alloca` has made in this call.
    pub(super) fn destroy(&mut self, object: ObjectId) {
        let life = &self.lives[object.0];
        if let Some(Batch { first, .. }) = life.batch {
            self.kill(object, &self.flow.value(first));
            self.flow.assign(first, NO_INSTANCE);
        } else if self.memory[object].kind == ObjectKind::Alloca {
            life.alive.into_iter().for_each(|alive| self.flow.clear(alive));
        } else {
            self.kill(object, &self.current_instance(object));
        }
    }

    fn kill(&mut self, object: ObjectId, instance: &Expression) {
        if let Some(alive) = self.lives[object.0].alive {
            self.flow.store(alive, self.slot(object, instance), build::boolean(false));
        }
    }

    fn change_population(&mut self, object: ObjectId, by_one: BinaryOperator) {
        if let Some(count) = self.lives[object.0].population {
            self.flow.assign(count, build::with_constant(by_one, self.flow.value(count), 1));
        }
    }

    /// How many blocks of an allocation are alive, if leaks are looked for.
    pub(super) fn population(&self, object: ObjectId) -> Expression {
        let life = &self.lives[object.0];
        let count = life.population.or(life.alive).map(|count| self.flow.value(count));
        build::convert(INSTANCE, count.unwrap_or(build::boolean(false)))
    }

    pub(super) fn require_all_freed(&mut self) {
        for id in (0..self.lives.len()).map(ObjectId) {
            if self.memory[id].kind == ObjectKind::Heap {
                let left = self.leak(MemoryErrorKind::Left, id);
                self.flow.require(build::not(self.population(id)), left);
            }
        }
    }

    /// The conditions under which an instance that a pointer is to has not ended.
    pub(super) fn is_alive(&self, object: ObjectId, instance: &Expression) -> Vec<Expression> {
        let life = &self.lives[object.0];
        let Some(alive) = life.alive else { return Vec::new() };
        let slot = self.slot(object, instance);
        let slot = match &life.batch {
            Some(batch) => Some(self.flow.load(batch.first_of, slot)),
            None => slot,
        };
        let is_current = (!life.is_multiple).then(|| {
            build::binary(BinaryOperator::Equal, instance.clone(), self.current_instance(object))
        });
        [self.flow.load(alive, slot)].into_iter().chain(is_current).collect()
    }

    pub(super) fn require_alive(&mut self, used: Use, target: &Target) {
        for condition in self.is_alive(target.object, &target.instance) {
            self.flow.require(condition, self.invalid(used, Flaw::Dangling, target));
        }
    }

    pub(super) fn free(&mut self, address: &Address) {
        self.if_freeable(address, Self::free_block);
    }

    /// Ends the run unless the address is null or the start of a live block, which `then` gets.
    fn if_freeable(&mut self, address: &Address, then: impl Fn(&mut Self, &Target)) {
        let parts = self.parts(address);
        self.dispatch(address, |this, target| {
            match (target.object, this.memory[target.object].kind) {
                (ObjectId::NULL, _) => {
                    let is_null = build::not(this.numeric_address(&parts, target.instance.clone()));
                    this.flow.require(is_null, this.invalid(Use::Free, Flaw::Null, &target));
                }
                (_, ObjectKind::Heap) => {
                    let offset = &target.offset;
                    let is_start = build::not(this.flow.quotient(offset, 0, offset.unit()));
                    this.flow
                        .require(is_start, this.invalid(Use::Free, Flaw::OutOfBounds, &target));
                    this.require_alive(Use::Free, &target);
                    then(this, &target);
                }
                _ => this.reject(Use::Free, &target),
            }
        });
    }

    fn free_block(&mut self, target: &Target) {
        let Target { object, instance, .. } = target;
        self.kill(*object, instance);
        self.change_population(*object, BinaryOperator::Subtract);
        let Life { frees, free, .. } = &self.lives[object.0];
        let call = frees.iter().position(|&call| call == self.flow.position);
        if let Some((free, call)) = free.zip(call) {
            let call = build::constant(Type::INT, call as i128);
            self.flow.store(free, self.slot(*object, instance), call);
        }
    }

    /// The size of an instance.
    pub(super) fn bytes(&self, object: ObjectId, instance: &Expression) -> Expression {
        let (unit, count) = (self.memory[object].unit, self.count(object, instance));
        let total = count.map_or(Linear::fixed(unit), |count| Linear::scaled(count, unit, None));
        self.flow.quotient(&total, 0, BYTE)
    }

    pub(super) fn size(&mut self, result: VariableId, address: &Address) {
        // Otherwise the copy that follows would be the first to fail, as an invalid read.
        if self.checked.mention_memory_errors() {
            self.if_freeable(address, |_, _| {});
        }
        self.dispatch(address, |this, target| {
            this.flow.assign(result, this.bytes(target.object, &target.instance));
        });
    }
}
