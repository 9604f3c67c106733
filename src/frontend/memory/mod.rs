//! Replaces the operations on memory by steps over scalars and arrays.
//!
//! A pointer becomes a few numbers: its object, which instance of that, and an offset. [`targets`]
//! finds what each pointer can point to, and [`copy`] uses that to turn copies of bytes into moves
//! of cells. [`layout`] then splits each object by how it is accessed: places that are always told
//! apart get variables of their own, so a scalar in disguise is a scalar, and an array of structs
//! is an array for each member. [`generic`] helps code on `void *` to that precision, and
//! [`addresses`] serves the pointers that are used as numbers.

mod access;
mod addresses;
mod carriers;
mod comparison;
mod computed;
mod copy;
mod describe;
mod devices;
mod errors;
mod generic;
mod grid;
mod layout;
mod leaks;
mod lifetime;
mod names;
mod pointer;
mod queries;
mod region;
mod sites;
mod targets;
mod validity;

use rustc_hash::FxHashSet;

use super::flow::operation::{Memory, Operation, Pointer, Punning};
use super::flow::{Flow, StepId, StepKind, build};
use super::tree::{Unit, pointer_width};
use super::{Options, Shape, limits, order};
use crate::program::{
    Arithmetic, DataModel, End, Expression, Hazard, Subproperties, Type, VariableId,
};
use addresses::Addresses;
use layout::Layout;
use lifetime::Life;
use pointer::Format;
use targets::Analysis;

struct Resolver<'a> {
    flow: &'a mut Flow,
    memory: &'a Memory,
    analysis: &'a Analysis<'a>,
    layout: &'a Layout,
    /// By object.
    lives: &'a [Life],
    /// By pointer.
    formats: &'a [Format],
    addresses: Option<&'a Addresses>,
    /// What holds a pointer as a number.
    address_type: Type,
    model: DataModel,
    checked: Subproperties,
}

fn operations(flow: &Flow, steps: &[StepId]) -> Vec<(StepId, Operation)> {
    let operation = |&step: &StepId| match &flow[step].kind {
        StepKind::Memory(operation, _) => Some((step, (**operation).clone())),
        _ => None,
    };
    steps.iter().filter_map(operation).collect()
}

/// Also judges the order of evaluation. That has to see the variables of objects, and must not see the
/// searches for leaks, which are not the program's own code.
pub fn eliminate(flow: &mut Flow, mut memory: Memory, unit: &Unit, options: &Options) {
    let (model, checked) = (options.data_model, options.checked);
    memory.has_addresses = options.shape == Shape::Current && flow.arithmetic != Arithmetic::Ideal;
    let address_type = match flow.arithmetic {
        Arithmetic::Ideal => Type::Integer,
        _ => build::unsigned(pointer_width(model) as u8),
    };
    if memory.has_addresses {
        carriers::compare_addresses(flow, &memory, address_type);
        generic::specialise(flow, &mut memory);
    }
    let mut reachable = flow.reachable();
    let mut located = operations(flow, &reachable);
    memory.punning = if memory.has_addresses { Punning::Anywhere } else { Punning::Nowhere };
    memory.computed = computed::pointers(flow, &reachable, pointer_width(model));
    if located.iter().any(|(_, operation)| matches!(operation, Operation::Copy(_))) {
        copy::expand(flow, &mut memory, &located, checked.cover_leaks());
        reachable = flow.reachable();
        located = operations(flow, &reachable);
    }
    let operations: Vec<&Operation> = located.iter().map(|(_, operation)| operation).collect();
    let mut analysis = Analysis::of(&memory, &operations);
    for less in [Punning::InMembers, Punning::Nowhere] {
        if analysis.cost_of_punning(&operations) > limits::PUNNING {
            memory.punning = less;
            analysis = Analysis::of(&memory, &operations);
        }
    }
    let memory = &memory;
    let lives = lifetime::plan(flow, &analysis, &located, &reachable, checked);
    let layout = Layout::new(flow, &analysis, &lives, &operations, options);
    let formats: Vec<Format> =
        analysis.pointers.iter().map(|targets| Format::of(targets, &lives)).collect();
    flow.pointers = memory.pointers.iter().map(|pointer| pointer.components).collect();
    let searches = checked.cover_leaks().then(|| leaks::plan(flow, &analysis, &formats, checked));
    let addresses = Addresses::plan(flow, &analysis, &lives, address_type);
    let mut resolver = Resolver {
        flow,
        memory,
        analysis: &analysis,
        layout: &layout,
        lives: &lives,
        formats: &formats,
        addresses: addresses.as_ref(),
        address_type,
        model,
        checked,
    };
    for (step, operation) in located {
        let next = resolver.flow.reopen(step).successors()[0];
        match options.volatile_is_input {
            true => resolver.resolve_beside_devices(operation),
            false => resolver.resolve(operation),
        }
        resolver.flow.jump(next);
    }
    resolver.drop_constant_components(&reachable);
    resolver.initialize();
    resolver.flow.sites = resolver.sites();
    if options.describes {
        resolver.describe(unit);
    }
    let later = searches.iter().flat_map(leaks::Searches::steps).collect();
    order::stop_where_it_matters(resolver.flow, &later);
    searches.into_iter().for_each(|searches| resolver.search_for_leaks(&searches));
}

impl Resolver<'_> {
    fn resolve(&mut self, operation: Operation) {
        match operation {
            _ if self.flow.is_past_limit() => {
                self.flow.give_up("a program past the limit on steps")
            }
            Operation::Point(pointer, address) => self.point(pointer, self.parts(&address)),
            Operation::Displace(pointer, address) => self.displace(pointer, &address),
            Operation::Forge(pointer, number) => self.forge(pointer, number),
            Operation::Obscure(pointer, object, condition) => {
                self.obscure(pointer, object, condition)
            }
            Operation::LoadNumber(target, access) => self.load_number(target, &access),
            Operation::LoadPointer(target, access) => self.load_pointer(target, &access),
            Operation::StoreNumber(access, value) => self.store_number(&access, &value),
            Operation::StorePointer(access, value) => self.store_pointer(&access, &value),
            Operation::Move(moved) => self.move_cell(&moved),
            Operation::Copy(_) => self.flow.give_up("a copy that was not turned into moves"),
            Operation::Probe(address, is_store) => self.probe(&address, is_store),
            Operation::Apart(left, right, bytes) => self.require_apart(&left, &right, bytes),
            Operation::Outside(pointer, start, bytes) => {
                self.require_outside(&pointer, &start, bytes)
            }
            Operation::IsTerminated(target, address) => self.is_terminated(target, &address),
            Operation::Compare(target, operator, left, right) => {
                self.compare(target, operator, &left, &right)
            }
            Operation::Distance(target, left, right, size) => {
                self.distance(target, &left, &right, size)
            }
            Operation::ToInteger(target, address) => {
                self.assign_address(target, &self.parts(&address), &self.analysis.bases(&address))
            }
            Operation::Size(target, address) => self.size(target, &address),
            Operation::Ask(target, query, address) => self.answer(target, query, &address),
            Operation::Create(creation) => self.create(creation),
            Operation::Destroy(object) => self.destroy(object),
            Operation::Free(address) => self.free(&address),
            Operation::Forget(_) => {}
            Operation::RequireAllFreed => self.require_all_freed(),
        }
    }

    fn undefined(&self, hazard: Hazard) -> End {
        End::Undefined(hazard, self.flow.position)
    }

    /// Takes the components that pointers do not store out of calls and procedures.
    fn drop_constant_components(&mut self, steps: &[StepId]) {
        let unused = |(pointer, format): (&Pointer, &Format)| {
            let components = pointer.components.into_iter().zip(format.stores());
            components.filter_map(|(variable, is_stored)| (!is_stored).then_some(variable))
        };
        let unused: FxHashSet<VariableId> =
            self.memory.pointers.iter().zip(self.formats).flat_map(unused).collect();
        let is_stored = |variable: &VariableId| !unused.contains(variable);
        let exits: Vec<StepId> =
            self.flow.procedures.iter().map(|procedure| procedure.exit).collect();
        for &step in steps.iter().chain(&exits) {
            match &mut self.flow[step].kind {
                StepKind::Call(call, _) => {
                    call.arguments.retain(|argument| !matches!(argument, Expression::Variable(_, id) if !is_stored(id)));
                    call.targets.retain(is_stored);
                }
                StepKind::Return(results) => results.retain(is_stored),
                _ => {}
            }
        }
        self.flow
            .procedures
            .iter_mut()
            .for_each(|procedure| procedure.parameters.retain(is_stored));
    }
}
