//! Writes the code of a search for lost blocks: it marks all that the roots lead to, and then requires
//! that it has found as many blocks of each allocation as are alive.
//!
//! Pointers are followed by straight code where that is short, so that most searches have no loop.
//! The rest go to a work list. A recursive call leaves its caller's roots at the bottom of that list.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::postponement::Postponement;
use super::roots::is_declared;
use super::{Call, Merge, Search, Searches};
use crate::frontend::flow::address::{Address, Base, Linear};
use crate::frontend::flow::operation::{INSTANCE, ObjectId, Plane};
use crate::frontend::flow::{Context, Flow, Head, Identity, ProcedureId, StepId, StepKind, build};
use crate::frontend::memory::Resolver;
use crate::frontend::memory::grid::Span;
use crate::frontend::memory::pointer::Parts;
use crate::frontend::memory::region::Region;
use crate::frontend::memory::targets::{Targets, extend};
use crate::frontend::tree::{BYTE, Bits, Site};
use crate::program::BinaryOperator::{self, Add, Equal, Less, LessOrEqual, Subtract};
use crate::program::{Expression, LoopKind, MemoryErrorKind, Position, Type, VariableId};

/// How many pointers in a row are followed by straight code, whose size is exponential in this.
const STRAIGHT_DEPTH: usize = 3;

/// The objects and instances that pointers were found to, in that order.
#[derive(Clone, Copy)]
struct WorkList {
    objects: VariableId,
    instances: VariableId,
    length: VariableId,
}

/// Where a run last may have lost a block, for the allocations that have several such places.
#[derive(Default)]
struct Places {
    /// By allocation and procedure.
    variables: FxHashMap<(ObjectId, Option<ProcedureId>), VariableId>,
    /// What those hold for each place.
    numbers: BTreeMap<Option<Position>, i128>,
}

struct Marker<'a, 'b> {
    resolver: &'b mut Resolver<'a>,
    searches: &'b Searches,
    search: &'b Search,
    /// For each object that may be a suspect or lead to one, whether it has been visited.
    marks: BTreeMap<ObjectId, VariableId>,
    /// For each suspect, how many of its blocks have been visited.
    found: BTreeMap<ObjectId, VariableId>,
    list: WorkList,
    /// What may be on the list.
    listed: BTreeSet<ObjectId>,
    /// Whether a pointer may be stored in a way that the search cannot follow.
    has_blind_spot: bool,
    /// Whether it has followed a piece of a pointer that is not whole; `None` if it never can.
    has_met_piece: Option<VariableId>,
    postponement: &'b mut Postponement,
}

impl WorkList {
    fn new(flow: &mut Flow, name: &str) -> WorkList {
        let whole = Identity { name: Some(name.into()), ..Identity::default() };
        let mut part = |ty, is_array, part| flow.global(ty, is_array, whole.hidden_part(part));
        WorkList {
            objects: part(Type::INT, true, "object"),
            instances: part(INSTANCE, true, "instance"),
            length: part(INSTANCE, false, "length"),
        }
    }

    fn clear(self, flow: &mut Flow) {
        [self.objects, self.instances, self.length].into_iter().for_each(|part| flow.clear(part));
    }

    fn push(self, flow: &mut Flow, pointer: &Parts) {
        let end = Some(flow.value(self.length));
        flow.store(self.objects, end.clone(), pointer.object.clone());
        flow.store(self.instances, end, pointer.instance.clone());
        change(flow, self.length, Add, 1);
    }
}

impl Places {
    fn variable(&mut self, flow: &mut Flow, object: ObjectId, context: Context) -> VariableId {
        let known = self.variables.entry((object, context.procedure));
        *known.or_insert_with(|| flow.local(Type::INT, Identity::temporary(context)))
    }

    fn number(&mut self, place: Option<Position>) -> Expression {
        let next = self.numbers.len() as i128;
        build::constant(Type::INT, *self.numbers.entry(place).or_insert(next))
    }

    fn remember(&mut self, flow: &mut Flow, merge: &Merge) {
        let next = flow.reopen(merge.step);
        for &(object, place) in &merge.places {
            let variable = self.variable(flow, object, merge.context);
            flow.assign(variable, self.number(place));
        }
        flow.close(next);
    }
}

fn change(flow: &mut Flow, counter: VariableId, operator: BinaryOperator, amount: usize) {
    flow.assign(counter, build::with_constant(operator, flow.value(counter), amount as i128));
}

impl Resolver<'_> {
    pub(in crate::frontend::memory) fn search_for_leaks(&mut self, searches: &Searches) {
        let (stack, steps) = (WorkList::new(self.flow, "$callers"), self.flow.reachable());
        let calls = steps
            .iter()
            .copied()
            .filter(|&step| matches!(self.flow[step].kind, StepKind::Call(..)));
        let mut postponement = Postponement::new(calls.collect());
        let rest = self.flow.reopen(self.flow.prologue);
        stack.clear(self.flow);
        self.flow.close(rest);
        let mut stacked = BTreeSet::new();
        for call in &searches.calls {
            self.keep_roots_during(call, stack);
            stacked.extend(
                call.roots
                    .iter()
                    .flat_map(|&root| self.analysis.bases(&Address::at(root)).into_keys()),
            );
        }
        let mut places = Places::default();
        searches.merges.iter().for_each(|merge| places.remember(self.flow, merge));
        for search in &searches.searches {
            let next = self.flow.reopen(search.step);
            let callers = search.context.procedure.map(|_| (stack, &stacked));
            self.flow.append(StepKind::Jump);
            Marker::new(self, searches, search, &mut postponement).write(callers, &mut places);
            if !self.flow.sites.is_empty() {
                self.flow.leak_searches.push([search.step, self.flow.current]);
            }
            self.flow.close(next);
        }
        postponement.limit(self, &steps);
    }

    fn keep_roots_during(&mut self, call: &Call, stack: WorkList) {
        // A call whose order of evaluation matters is no longer there.
        let StepKind::Call(site, next) = self.flow[call.step].kind.clone() else { return };
        self.flow.reopen(call.step);
        for &root in &call.roots {
            let pointer = self.parts(&Address::at(root));
            stack.push(self.flow, &pointer);
        }
        self.flow.append(|after| StepKind::Call(site, after));
        change(self.flow, stack.length, Subtract, call.roots.len());
        self.flow.jump(next);
    }
}

impl<'a, 'b> Marker<'a, 'b> {
    fn new(
        resolver: &'b mut Resolver<'a>,
        searches: &'b Searches,
        search: &'b Search,
        postponement: &'b mut Postponement,
    ) -> Self {
        let (mut marks, mut found) = (BTreeMap::new(), BTreeMap::new());
        for (id, leads_to) in (0..).map(ObjectId).zip(&searches.leads_to) {
            let (flow, identity) = (&mut *resolver.flow, &resolver.memory[id].identity);
            let is_suspect = search.suspects.contains_key(&id);
            if is_suspect || leads_to.iter().any(|block| search.suspects.contains_key(block)) {
                let is_multiple = resolver.lives[id.0].is_multiple;
                marks.insert(
                    id,
                    flow.global(Type::BOOL, is_multiple, identity.hidden_part("marked")),
                );
            }
            if is_suspect {
                found.insert(id, flow.global(INSTANCE, false, identity.hidden_part("found")));
            }
        }
        let (list, listed) = (WorkList::new(resolver.flow, "$list"), BTreeSet::new());
        let mut regions = marks.keys().flat_map(|id| &resolver.layout.regions[id.0]);
        let has_met_piece = regions
            .any(|region| region.is_sliced)
            .then(|| resolver.flow.hidden(Type::BOOL, "$has_met_piece"));
        Marker {
            resolver,
            searches,
            search,
            marks,
            found,
            list,
            listed,
            has_blind_spot: false,
            has_met_piece,
            postponement,
        }
    }

    /// `callers` is the list of their roots, and the objects that those may be to.
    fn write(mut self, callers: Option<(WorkList, &BTreeSet<ObjectId>)>, places: &mut Places) {
        let end = self.resolver.flow.fresh();
        self.found.values().for_each(|&count| self.resolver.flow.clear(count));
        self.leave_if_all_found(end);
        self.marks.values().for_each(|&mark| self.resolver.flow.clear(mark));
        self.list.clear(self.resolver.flow);
        self.has_met_piece.inspect(|&flag| self.resolver.flow.clear(flag));
        if let Some((stack, stacked)) = callers {
            self.list = WorkList { length: self.list.length, ..stack };
            self.resolver.flow.assign(self.list.length, self.resolver.flow.value(stack.length));
            self.listed.extend(stacked.iter().filter(|id| self.marks.contains_key(id)));
        }
        for &root in &self.search.roots {
            let address = Address::at(root);
            let pointer = self.resolver.parts(&address);
            match root {
                Base::Object(object) => self.visit(object, &pointer.instance, 0),
                Base::Pointer(_) => {
                    self.follow(&pointer, &self.resolver.analysis.bases(&address), 0)
                }
            }
        }
        let all_found = self.resolver.flow.fresh();
        self.empty_the_list(all_found);
        for &object in self.search.suspects.keys() {
            self.when(build::not(self.is_all_found(object)), |this| {
                this.report(object, places, end)
            });
        }
        self.resolver.flow.join(all_found);
        if let Some(flag) = self.has_met_piece {
            self.postpone_if(self.resolver.flow.value(flag), end);
        }
        self.resolver.flow.join(end);
    }

    fn postpone_if(&mut self, condition: Expression, end: StepId) {
        self.when(condition, |this| {
            this.postponement.begin(this.resolver.flow);
            this.resolver.flow.jump(end);
        });
    }

    /// Ends a run that has lost a block of this allocation, unless a number may lead to that.
    fn report(&mut self, object: ObjectId, places: &mut Places, end: StepId) {
        let candidates = &self.search.suspects[&object];
        let mut exposed = self.resolver.analysis.exposed.keys();
        if exposed.any(|&id| id == object || self.searches.leads_to[id.0].contains(&object)) {
            self.postpone_if(self.resolver.has_exposed_block(), end);
        }
        for &position in candidates {
            self.resolver.flow.position = position;
            if self.has_blind_spot {
                return self.resolver.flow.give_up("a block whose pointer may be stored in pieces");
            }
            let (lost, flow) =
                (self.resolver.leak(MemoryErrorKind::Lost, object), &mut *self.resolver.flow);
            if candidates.get_max() == Some(&position) {
                return flow.end(lost);
            }
            let own = places.variable(flow, object, self.search.context);
            flow.require(
                build::binary(
                    BinaryOperator::NotEqual,
                    flow.value(own),
                    places.number(Some(position)),
                ),
                lost,
            );
        }
    }

    fn is_all_found(&self, object: ObjectId) -> Expression {
        let found = self.resolver.flow.value(self.found[&object]);
        build::binary(Equal, found, self.resolver.population(object))
    }

    fn leave_if_all_found(&mut self, end: StepId) {
        let each = self.found.keys().map(|&object| self.is_all_found(object));
        let all = each.fold(build::boolean(true), build::and);
        self.resolver.flow.continue_if(build::not(all), end);
    }

    fn empty_the_list(&mut self, end: StepId) {
        if self.listed.is_empty() {
            return;
        }
        self.leave_if_all_found(end);
        let length = self.resolver.flow.value(self.list.length);
        self.repeat(
            |index| build::binary(Less, index, length),
            |this, index| {
                let [object, instance] = [this.list.objects, this.list.instances]
                    .map(|part| this.resolver.flow.load(part, Some(index.clone())));
                let mut handled = BTreeSet::new();
                while let Some(&id) = this.listed.difference(&handled).next() {
                    handled.insert(id);
                    this.when(build::binary(Equal, object.clone(), id.tag()), |this| {
                        this.visit(id, &instance, STRAIGHT_DEPTH);
                    });
                }
            },
        );
    }

    fn follow(&mut self, pointer: &Parts, targets: &Targets, depth: usize) {
        let mut is_listed = build::boolean(false);
        for &id in targets.keys() {
            if is_declared(&self.resolver.memory[id]) || !self.marks.contains_key(&id) {
                continue;
            }
            let is_linked = self.searches.leads_to[id.0].contains(&id);
            if depth < STRAIGHT_DEPTH && !is_linked {
                self.when(pointer.is(id), |this| this.visit(id, &pointer.instance, depth + 1));
            } else {
                self.listed.insert(id);
                is_listed = build::or(is_listed, pointer.is(id));
            }
        }
        self.when(is_listed, |this| this.list.push(this.resolver.flow, pointer));
    }

    /// Marks an instance that is alive and not yet marked, and follows its pointers.
    fn visit(&mut self, object: ObjectId, instance: &Expression, depth: usize) {
        let Some(&mark) = self.marks.get(&object) else { return };
        let slot = self.resolver.slot(object, instance);
        let is_new = build::not(self.resolver.flow.load(mark, slot.clone()));
        let conditions = self.resolver.is_alive(object, instance).into_iter();
        self.when(conditions.fold(is_new, build::and), |this| {
            this.resolver.flow.store(mark, slot, build::boolean(true));
            this.found.get(&object).inspect(|&&count| change(this.resolver.flow, count, Add, 1));
            let (analysis, layout) = (this.resolver.analysis, this.resolver.layout);
            let mut sliced: BTreeMap<Bits, (&Region, Targets)> = BTreeMap::new();
            for (&span, targets) in &analysis.contents[object.0].pointers {
                let matters =
                    |id| this.marks.contains_key(id) && !is_declared(&analysis.memory[*id]);
                // The analysis also keeps the narrower spans that it had for a store at first.
                if !layout.is_accessed(object, span) || !targets.keys().any(matters) {
                    continue;
                }
                let region = layout.region(object, span);
                if !region.lanes.contains_key(&(Plane::Pointer, 0)) {
                    this.has_blind_spot = true;
                } else if region.is_sliced {
                    let (_, all) = sliced.entry(region.origin).or_insert((region, Targets::new()));
                    extend(all, targets.clone());
                } else {
                    this.follow_stored(object, instance, span, targets, depth);
                }
            }
            for (region, targets) in sliced.into_values() {
                this.follow_pieces(object, instance, region, &targets, depth);
            }
        });
    }

    /// Follows each piece of a pointer in a sliced region, since the program may put them together.
    fn follow_pieces(
        &mut self,
        object: ObjectId,
        instance: &Expression,
        region: &Region,
        targets: &Targets,
        depth: usize,
    ) {
        let size = build::convert(INSTANCE, self.resolver.bytes(object, instance));
        let fits = |index: Expression| {
            let start = build::with_constant(BinaryOperator::Multiply, index, region.granule);
            let end = build::with_constant(Add, start, region.origin + region.granule);
            let in_region = build::with_constant(LessOrEqual, end.clone(), region.end);
            let size = build::with_constant(BinaryOperator::Multiply, size.clone(), BYTE);
            build::and(in_region, build::binary(LessOrEqual, end, size))
        };
        let follow = |this: &mut Self, index: Expression| {
            let piece = this.resolver.peek_piece(object, instance, region, &index);
            let is_broken = build::and(piece.pointer.object.clone(), build::not(piece.is_in_whole));
            if let Some(flag) = this.has_met_piece {
                let flow = &mut *this.resolver.flow;
                flow.assign(flag, build::or(flow.value(flag), is_broken));
            }
            this.follow(&piece.pointer, targets, depth);
        };
        match region.separate_cells {
            Some(count) => (0..count as i128)
                .map(|it| build::constant(INSTANCE, it))
                .for_each(|index| self.when(fits(index.clone()), |this| follow(this, index))),
            None => self.repeat(fits, follow),
        }
    }

    /// Follows the pointer in each cell of a span that the instance is large enough to have.
    fn follow_stored(
        &mut self,
        object: ObjectId,
        instance: &Expression,
        span: Span,
        targets: &Targets,
        depth: usize,
    ) {
        let size = build::convert(INSTANCE, self.resolver.bytes(object, instance));
        let fits = |index: Expression| {
            let start = build::with_constant(BinaryOperator::Multiply, index, span.stride / BYTE);
            let end = build::with_constant(Add, start, (span.low + span.width) / BYTE);
            let in_span = build::with_constant(LessOrEqual, end.clone(), span.high / BYTE);
            build::and(in_span, build::binary(LessOrEqual, end, size))
        };
        let follow = |this: &mut Self, index: Expression| {
            let mut offset = Linear::scaled(index, span.stride, None);
            offset.constant += span.low;
            this.follow(
                &this.resolver.peek_pointer(object, instance, span, &offset),
                targets,
                depth,
            );
        };
        let first = build::constant(INSTANCE, 0);
        match span.stride {
            0 => self.when(fits(first.clone()), |this| follow(this, first)),
            _ => self.repeat(fits, follow),
        }
    }

    fn when(&mut self, condition: Expression, body: impl FnOnce(&mut Self)) {
        let end = self.resolver.flow.fresh();
        self.resolver.flow.continue_if(condition, end);
        body(self);
        self.resolver.flow.join(end);
    }

    /// `for (index = 0; goes_on(index); index++) body(index);`
    fn repeat(
        &mut self,
        goes_on: impl FnOnce(Expression) -> Expression,
        body: impl FnOnce(&mut Self, Expression),
    ) {
        let (flow, &Search { context, order, .. }) = (&mut *self.resolver.flow, self.search);
        let counter = flow.local(INSTANCE, Identity::temporary(context));
        let (head, end, index) = (flow.fresh(), flow.fresh(), flow.value(counter));
        flow.clear(counter);
        flow.join(head);
        let site = Site { position: flow.position, scope: None };
        flow[head].head = Some(Box::new(Head { kind: LoopKind::Synthetic, site, context, order }));
        flow.append(StepKind::Jump);
        self.resolver.flow.continue_if(goes_on(index.clone()), end);
        body(self, index);
        change(self.resolver.flow, counter, Add, 1);
        self.resolver.flow.jump(head);
        self.resolver.flow.current = end;
    }
}
