//! Memory that changes from outside, under `--volatile input`: registers at fixed addresses, and
//! `volatile` objects that are read through a pointer that does not say so.
//!
//! ```c
//! uart *port = (uart *)0x40011000;
//! port->control = 1;                  // changes nothing that the program can see
//! status = port->status;              // any value
//! memcpy(copy, (void *)received, 8);  // any values, if `received` is volatile
//! ```

use super::Resolver;
use super::grid::Span;
use crate::frontend::flow::address::{Address, Linear, gcd};
use crate::frontend::flow::operation::{Access, Carrier, Move, ObjectId, Operation};
use crate::frontend::tree::{BYTE, Bits, CType};
use crate::program::{DataModel, Input, Origin, VariableId};

const ASSUMPTION: &str = "A fixed address is that of a device: a read gives any value, and a write \
    changes no object of the program.";

impl Resolver<'_> {
    pub(super) fn resolve_beside_devices(&mut self, operation: Operation) {
        let end = self.flow.fresh();
        let if_in = |this: &mut Self, address: &Address, object, emit: &dyn Fn(&mut Self)| {
            let bases = this.analysis.bases(address);
            // A number that may have been made from an object's address is no device's.
            let is_doubtful =
                object == ObjectId::INTEGER && bases.keys().any(|&id| this.is_exposed(id));
            if bases.contains_key(&object) && !is_doubtful {
                this.flow
                    .assumptions
                    .extend((object == ObjectId::INTEGER).then(|| ASSUMPTION.into()));
                let other = this.flow.fork(this.parts(address).is(object));
                emit(this);
                this.flow.jump(end);
                this.flow.current = other;
            }
        };
        if let Operation::Probe(address, _) = &operation {
            if_in(self, address, ObjectId::INTEGER, &|_| {});
        }
        if let Some(access) = operation.written() {
            if_in(self, &access.address, ObjectId::INTEGER, &|this| {
                operation.read().into_iter().for_each(|source| this.probe_beside_devices(source))
            });
        }
        if let Some(access) = operation.read() {
            if_in(self, &access.address, ObjectId::INTEGER, &|this| this.read_any(&operation));
            for (object, span) in self.analysis.spans(access) {
                let ty = &self.memory[object].ty;
                if self.memory.partly_volatile.contains(&object)
                    && meets_volatile(ty, 0, 0, &span, self.model)
                {
                    if_in(self, &access.address, object, &|this| {
                        this.flow
                            .give_up("a `volatile` member that is read through a plain pointer")
                    });
                }
            }
            for &object in &self.memory.volatile {
                if_in(self, &access.address, object, &|this| {
                    this.resolve(operation.clone());
                    this.read_any(&operation);
                });
            }
        }
        self.resolve(operation);
        self.flow.join(end);
    }

    fn probe_beside_devices(&mut self, access: &Access) {
        for offset in [0, (access.cell.width - 1) / BYTE * BYTE] {
            let byte = access.address.clone().moved(&Linear::fixed(offset));
            self.resolve_beside_devices(Operation::Probe(byte, false));
        }
    }

    fn read_any(&mut self, operation: &Operation) {
        let is_plain = |to: &Access| {
            let mut spans = self.analysis.spans(to).into_iter();
            spans.all(|(object, span)| !self.layout.region(object, span).is_moved_by_lanes)
        };
        match operation {
            Operation::LoadNumber(result, access) => self.draw(*result, access),
            Operation::Move(Move { to, carrier: Carrier::Number(carrier), .. }) if is_plain(to) => {
                self.draw(*carrier, to);
                self.store_number(to, &self.flow.value(*carrier));
            }
            _ => self.flow.give_up("a pointer that is read from a device"),
        }
    }

    fn draw(&mut self, variable: VariableId, access: &Access) {
        let input = Input {
            name: String::new(),
            ty: access.cell.range,
            origin: Origin::Device,
            label: "a read of a device".into(),
            position: self.flow.position,
            function: "$device".into(),
        };
        self.flow.input(variable, input);
    }
}

/// Whether a span may touch a `volatile` member of something that lies at an offset, and again after
/// each stride if that is not zero.
fn meets_volatile(ty: &CType, offset: Bits, stride: Bits, span: &Span, model: DataModel) -> bool {
    let stride = match ty {
        CType::Array(..) => gcd(stride, ty.innermost().size(model).unwrap_or(1)),
        _ => stride,
    };
    let mut members = ty.innermost().layout().into_iter().flat_map(|layout| &layout.members);
    members.any(|member| {
        let (low, width) =
            (offset + member.offset, member.ty.size(model).unwrap_or(Linear::FARTHEST));
        let high = if stride == 0 { low + width } else { Linear::FARTHEST };
        match member.qualifiers.is_volatile {
            // A finer span is that of an index into another member, which stays in that.
            true if stride != 0 && span.stride % stride != 0 => false,
            true => span.overlaps(&Span { low, high, stride, width }),
            false => meets_volatile(&member.ty, low, stride, span, model),
        }
    })
}
