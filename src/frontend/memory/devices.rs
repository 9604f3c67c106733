//! Registers at fixed addresses, under `--volatile input`.
//!
//! ```c
//! uart *port = (uart *)0x40011000;
//! port->control = 1;                  // changes nothing that the program can see
//! status = port->status;              // any value
//! ```

use super::Resolver;
use crate::frontend::flow::operation::{ObjectId, Operation};
use crate::program::{Input, Origin};

const ASSUMPTION: &str = "A fixed address is that of a device: a read gives any value, and a write \
    changes no object of the program.";

impl Resolver<'_> {
    /// Resolves the operation for the runs in which it is not on a register, and handles the others.
    pub(super) fn resolve_beside_devices(&mut self, operation: Operation) {
        let address = match &operation {
            Operation::LoadNumber(_, access)
            | Operation::StoreNumber(access, _)
            | Operation::StorePointer(access, _) => &access.address,
            Operation::Probe(address, _) => address,
            _ => return self.resolve(operation),
        };
        if !self.analysis.bases(address).contains_key(&ObjectId::INTEGER) {
            return self.resolve(operation);
        }
        self.flow.assumptions.insert(ASSUMPTION.into());
        let (is_fixed, end) = (self.parts(address).is(ObjectId::INTEGER), self.flow.fresh());
        let other = self.flow.fork(is_fixed);
        if let Operation::LoadNumber(result, access) = &operation {
            let input = Input {
                name: String::new(),
                ty: access.cell.range,
                origin: Origin::Device,
                label: "a register".into(),
                position: self.flow.position,
                function: "$device".into(),
            };
            self.flow.input(*result, input);
        }
        self.flow.jump(end);
        self.flow.current = other;
        self.resolve(operation);
        self.flow.join(end);
    }
}
