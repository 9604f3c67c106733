//! The addresses of objects, as numbers.
//!
//! ```c
//! uintptr_t tagged = (uintptr_t)&x | 1;    // `x` is exposed, and gets an address if it has none
//! int *p = (int *)(tagged & ~1);           // that number lies in `x`, so `p` points into `x`
//! ```
//!
//! An address is an input: any number but zero that is aligned, and at which the object overlaps no
//! other live one. Real runs give only some of those, so the others are [doubtful](Doubt). An object
//! gets its address when the number is first needed, so a run that needs none pays nothing.

use std::collections::BTreeMap;

use super::Resolver;
use super::lifetime::Life;
use super::pointer::{Parts, only_instance};
use super::targets::{Analysis, Targets};
use crate::frontend::flow::address::Linear;
use crate::frontend::flow::operation::{INSTANCE, ObjectId, ObjectKind, PointerId};
use crate::frontend::flow::unspecified::{Doubt, RARE};
use crate::frontend::flow::{Flow, Head, Identity, StepKind, build};
use crate::frontend::tree::{BYTE, Bits, Site};
use crate::program::BinaryOperator::{
    Add, Divide, Equal, GreaterOrEqual, Less, LessOrEqual, Multiply, Remainder, Subtract,
};
use crate::program::{ADDRESS_LABEL, Expression, LoopKind, Type, VariableId};

pub const UNKNOWN_ADDRESS: &str = "the address of this pointer as an integer";

const ASSUMPTION: &str = "An object may lie at any aligned address that is free, which need not be \
    the one that it gets in a compiled program.";

/// Linux maps nothing below this.
const LOWEST_USUAL: i128 = 1 << 16;

/// The variables that say where the exposed objects are.
pub struct Addresses {
    homes: BTreeMap<ObjectId, Home>,
    /// The start and the end of the object that was the last to get an address.
    latest: [VariableId; 2],
    /// Whether any block has an address, so that a number may be all that leads to it.
    has_exposed_block: VariableId,
}

struct Home {
    /// The address divided by the alignment, or zero before there is one. It is an array if the
    /// object has instances.
    position: VariableId,
    /// For a multiple object, the instances that have an address, and how many they are.
    list: Option<[VariableId; 2]>,
}

/// An instance that has an address.
struct Placed {
    object: ObjectId,
    instance: Expression,
    start: Expression,
    end: Expression,
    is_alive: Expression,
}

impl Addresses {
    /// `None` if no object is exposed.
    pub fn plan(
        flow: &mut Flow,
        analysis: &Analysis,
        lives: &[Life],
        address_type: Type,
    ) -> Option<Addresses> {
        let width = address_type.representation().filter(|_| !analysis.exposed.is_empty())?.bits;
        let mut home = |id: ObjectId| {
            let (object, life) = (&analysis.memory[id], &lives[id.0]);
            let name = object.identity.name.as_deref().unwrap_or("");
            let mut part = |ty, is_array, part: &str| {
                let name = Some(format!("{name}${part}"));
                flow.bookkeeping(ty, is_array, Identity { name, ..Identity::default() })
            };
            let ty = build::unsigned(width - (object.alignment.least / BYTE).ilog2() as u8);
            let position = part(ty, life.instances.is_some(), "position");
            let list = life
                .is_multiple
                .then(|| [part(INSTANCE, true, "placed"), part(INSTANCE, false, "placed_count")]);
            (id, Home { position, list })
        };
        Some(Addresses {
            homes: analysis.exposed.keys().map(|&id| home(id)).collect(),
            latest: ["$latest_start", "$latest_end"].map(|name| flow.hidden(address_type, name)),
            has_exposed_block: flow.hidden(Type::BOOL, "$has_exposed_block"),
        })
    }

    pub fn initialize(&self, flow: &mut Flow) {
        for Home { position, list } in self.homes.values() {
            list.iter().flatten().chain([position]).for_each(|&variable| flow.clear(variable));
        }
        flow.assign(self.latest[1], build::constant(Type::INT, LOWEST_USUAL));
        flow.clear(self.has_exposed_block);
    }
}

impl<'a> Resolver<'a> {
    fn home(&self, object: ObjectId) -> Option<&'a Home> {
        self.addresses?.homes.get(&object)
    }

    pub(super) fn is_exposed(&self, object: ObjectId) -> bool {
        self.home(object).is_some()
    }

    /// Whether the run has given a block an address.
    pub(super) fn has_exposed_block(&self) -> Expression {
        self.addresses.map_or(build::boolean(false), |all| self.flow.value(all.has_exposed_block))
    }

    fn position_index(&self, home: &Home, instance: &Expression) -> Option<Expression> {
        self.flow[home.position].is_array.then(|| instance.clone())
    }

    /// Zero if the instance has no address yet.
    fn start(&self, object: ObjectId, instance: &Expression) -> Expression {
        let Some(home) = self.home(object) else { return build::constant(self.address_type, 0) };
        let position = self.flow.load(home.position, self.position_index(home, instance));
        let alignment = self.memory[object].alignment.least / BYTE;
        build::with_constant(Multiply, build::convert(self.address_type, position), alignment)
    }

    fn end(&self, object: ObjectId, instance: &Expression) -> Expression {
        let bytes = match self.memory[object].kind {
            ObjectKind::Empty => build::constant(self.address_type, 1),
            _ => build::convert(self.address_type, self.bytes(object, instance)),
        };
        build::binary(Add, self.start(object, instance), bytes)
    }

    /// The address of a pointer that is into this object, if that has one already.
    fn address_in(&self, object: ObjectId, pointer: &Parts) -> Expression {
        let offset = self.flow.quotient(&pointer.offset, 0, BYTE);
        let offset = build::convert(self.address_type, offset);
        build::binary(Add, self.start(object, &pointer.instance), offset)
    }

    /// Whether one pointer was made from the number that is the address of the other.
    pub(super) fn is_address_of(
        &self,
        forged: &Parts,
        other: &Parts,
        targets: &Targets,
    ) -> Expression {
        let number = build::convert(self.address_type, forged.instance.clone());
        let matches = targets.keys().filter(|&&id| self.is_exposed(id)).map(|&id| {
            let is_same = build::binary(Equal, self.address_in(id, other), number.clone());
            build::and(other.is(id), build::and(self.start(id, &other.instance), is_same))
        });
        match matches.reduce(build::or) {
            Some(any) => build::and(forged.is(ObjectId::INTEGER), any),
            None => build::boolean(false),
        }
    }

    /// Sets a variable to the address of a pointer that has these targets.
    pub(super) fn assign_address(&mut self, result: VariableId, pointer: &Parts, all: &Targets) {
        let [placed, end] = [(); 2].map(|()| self.flow.fresh());
        let last = all.keys().next_back().copied();
        for &object in all.keys() {
            let next = (Some(object) != last).then(|| self.flow.fork(pointer.is(object)));
            match object {
                ObjectId::NULL => {
                    self.flow.assign(result, self.numeric_address(pointer, only_instance()))
                }
                ObjectId::INTEGER => {
                    let number = self.numeric_address(pointer, pointer.instance.clone());
                    self.flow.assign(result, number)
                }
                _ if self.is_exposed(object) => {
                    let known = self.flow.fork(build::not(self.start(object, &pointer.instance)));
                    self.place(object, &pointer.instance);
                    self.flow.assign(result, self.address_in(object, pointer));
                    self.flow.jump(placed);
                    self.flow.current = known;
                    self.flow.assign(result, self.address_in(object, pointer));
                }
                _ => self.flow.give_up(UNKNOWN_ADDRESS),
            }
            self.flow.jump(end);
            self.flow.current = next.unwrap_or(self.flow.current);
        }
        self.flow.give_up("a pointer that never has a value");
        self.flow.current = placed;
        if self.flow.is_reached() {
            self.keep_apart(pointer, all);
            let steps = self.flow.steps_between(placed, self.flow.current);
            self.flow.order_free_steps.extend(steps);
        }
        self.flow.join(end);
    }

    /// Chooses the address of an instance. Most inputs put it a little after the one before it, so
    /// that random runs get far. Only a rare one puts it anywhere.
    fn place(&mut self, id: ObjectId, instance: &Expression) {
        let (Some(addresses), Some(home)) = (self.addresses, self.home(id)) else { return };
        let (object, ty) = (&self.memory[id], self.flow[home.position].ty);
        let [least, usual] = [object.alignment.least, object.alignment.usual].map(|it| it / BYTE);
        self.flow.assumptions.extend(self.flow.is_reached().then(|| ASSUMPTION.into()));
        let label = match &object.identity.source {
            Some(name) => format!("{ADDRESS_LABEL} {name}"),
            None => format!("{ADDRESS_LABEL} the object from line {}", object.position.line),
        };
        let [gap, anywhere] =
            [build::unsigned(16), ty].map(|ty| self.flow.unspecified(ty, &label, &object.function));
        let after = build::with_constant(Divide, self.flow.value(addresses.latest[1]), usual);
        let after = build::binary(Add, after, build::convert(self.address_type, gap.clone()));
        let near =
            build::with_constant(Multiply, build::with_constant(Add, after, 1), usual / least);
        let is_far = build::with_constant(Equal, gap, RARE);
        let position = build::conditional(is_far, anywhere, build::convert(ty, near));
        self.flow.store(home.position, self.position_index(home, instance), position);

        self.flow.assign(addresses.latest[0], self.start(id, instance));
        self.flow.assign(addresses.latest[1], self.end(id, instance));
        let [start, end] = addresses.latest.map(|variable| self.flow.value(variable));
        self.flow.assume(build::and(
            start.clone(),
            build::binary(LessOrEqual, start.clone(), end.clone()),
        ));
        let highest = if self.address_type == build::unsigned(32) { 0xffff_e000 } else { 1 << 47 };
        let is_usual = [
            build::with_constant(GreaterOrEqual, start.clone(), LOWEST_USUAL),
            build::with_constant(Less, end, highest),
            if usual == least {
                build::boolean(true)
            } else {
                build::not(build::with_constant(Remainder, start, usual))
            },
        ];
        self.flow.doubt_unless(build::all(is_usual), Doubt::Address);
        if let Some([instances, count]) = home.list {
            self.flow.store(instances, Some(self.flow.value(count)), instance.clone());
            self.flow.assign(count, build::with_constant(Add, self.flow.value(count), 1));
        }
        if matches!(object.kind, ObjectKind::Heap | ObjectKind::Alloca) {
            self.flow.assign(addresses.has_exposed_block, build::boolean(true));
        }
    }

    /// Rules out that the instance which has just got its address overlaps another while both live.
    /// That it touches another, or takes the place of one that has ended, is doubtful.
    fn keep_apart(&mut self, new: &Parts, targets: &Targets) {
        let Some(addresses) = self.addresses else { return };
        let [start, end] = addresses.latest.map(|variable| self.flow.value(variable));
        let is_alive = self.flow.hidden(Type::BOOL, "$is_alive");
        let each = targets.keys().filter(|&&id| self.is_exposed(id));
        let each =
            each.map(|&id| build::and(new.is(id), build::all(self.is_alive(id, &new.instance))));
        self.flow.assign(is_alive, each.fold(build::boolean(false), build::or));
        self.each_placed(addresses.homes.keys().copied(), |this, other| {
            let meet = |order| {
                let before_end = build::binary(order, start.clone(), other.end.clone());
                build::and(before_end, build::binary(order, other.start.clone(), end.clone()))
            };
            let is_same_instance =
                build::binary(Equal, new.instance.clone(), other.instance.clone());
            let is_itself = match this.lives[other.object.0].instances {
                Some(_) => build::and(new.is(other.object), is_same_instance),
                None => new.is(other.object),
            };
            let apart = this.flow.fork(build::and(build::not(is_itself), meet(LessOrEqual)));
            let clash = [this.flow.value(is_alive), other.is_alive.clone(), meet(Less)];
            this.flow.assume(build::not(build::all(clash)));
            this.flow.doubt(Doubt::Address);
            this.flow.join(apart);
        });
    }

    /// Lets `emit` handle each instance of these objects that has an address. Of an object that is
    /// not multiple, only the current instance counts.
    fn each_placed(
        &mut self,
        objects: impl Iterator<Item = ObjectId>,
        mut emit: impl FnMut(&mut Self, &Placed),
    ) {
        for object in objects {
            let placed = |this: &Self, instance: Expression| Placed {
                object,
                start: this.start(object, &instance),
                end: this.end(object, &instance),
                is_alive: build::all(this.is_alive(object, &instance)),
                instance,
            };
            let Some([instances, count]) = self.home(object).and_then(|home| home.list) else {
                let only = placed(self, self.current_instance(object));
                let without = self.flow.fork(only.start.clone());
                emit(self, &only);
                self.flow.join(without);
                continue;
            };
            let (counter, head) = (self.flow.hidden(INSTANCE, "$placed_index"), self.flow.fresh());
            let index = self.flow.value(counter);
            self.flow.clear(counter);
            self.flow.join(head);
            let (site, context) =
                (Site { position: self.flow.position, scope: None }, self.flow.entry);
            self.flow[head].head = Some(Box::new(Head {
                kind: LoopKind::Synthetic,
                site,
                context,
                order: usize::MAX,
            }));
            self.flow.append(StepKind::Jump);
            let done = self.flow.fork(build::binary(Less, index.clone(), self.flow.value(count)));
            emit(self, &placed(self, self.flow.load(instances, Some(index.clone()))));
            self.flow.assign(counter, build::with_constant(Add, index, 1));
            self.flow.jump(head);
            self.flow.current = done;
        }
    }

    /// Converts a number to a pointer: one into an object, if it is an address at which the pointer
    /// is known to be able to point. Any other number stays as it is, and cannot be followed.
    pub(super) fn forge(&mut self, pointer: PointerId, number: Expression) {
        let targets = &self.analysis.pointers[pointer.0];
        let objects: Vec<ObjectId> =
            targets.keys().copied().filter(|&id| self.is_exposed(id)).collect();
        if objects.is_empty() || matches!(number, Expression::Constant(..)) {
            return self.point(pointer, Parts::of_number(number));
        }
        let (kept, found) = (self.flow.hidden(self.address_type, "$address"), self.flow.fresh());
        self.flow.assign(kept, number);
        let number = self.flow.value(kept);
        self.point(pointer, Parts::of_number(number.clone()));
        self.each_placed(objects.into_iter(), |this, placed| {
            let grid = targets[&placed.object].grid;
            let bytes = build::binary(Subtract, number.clone(), placed.start.clone());
            let [stride, residue]: [Bits; 2] = [grid.stride, grid.residue].map(|bits| bits / BYTE);
            let (rest, index) = match stride {
                0 => (bytes.clone(), bytes),
                _ => (
                    build::with_constant(Remainder, bytes.clone(), stride),
                    build::with_constant(Divide, bytes, stride),
                ),
            };
            let elsewhere = this.flow.fork(build::all([
                build::binary(LessOrEqual, placed.start.clone(), number.clone()),
                build::binary(LessOrEqual, number.clone(), placed.end.clone()),
                build::with_constant(Equal, rest, residue),
            ]));
            let mut offset = Linear::scaled(this.flow.offset(index), grid.stride, None);
            offset.constant += grid.residue;
            let start = Parts::start(placed.object.tag(), placed.instance.clone());
            this.point(pointer, Parts { offset, ..start });
            // A number at the end of an object, or in one that has ended, may also be in another.
            let is_inside = build::binary(Less, number.clone(), placed.end.clone());
            this.flow.branch(build::and(placed.is_alive.clone(), is_inside), found, elsewhere);
            this.flow.current = elsewhere;
        });
        self.flow.join(found);
    }
}
