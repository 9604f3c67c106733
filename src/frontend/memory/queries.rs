//! What a harness can ask about a pointer without following it, as with `__CPROVER_r_ok`.

use super::Resolver;
use super::pointer::Target;
use crate::frontend::flow::address::Address;
use crate::frontend::flow::build;
use crate::frontend::flow::operation::{INSTANCE, ObjectId, ObjectKind, Query};
use crate::frontend::tree::BYTE;
use crate::program::BinaryOperator::{Add, GreaterOrEqual, Multiply, Subtract};
use crate::program::{Expression, VariableId};

impl Resolver<'_> {
    pub(super) fn answer(&mut self, result: VariableId, query: Query, address: &Address) {
        let displacement = self.parts(address).displacement;
        self.dispatch(address, |this, mut target| {
            if target.object == ObjectId::NULL {
                target.offset = displacement.clone();
            } else if this.memory[target.object].kind == ObjectKind::Empty {
                return this.flow.give_up("a question about a pointer to no known object");
            }
            let answer = this.answer_at(query, &target);
            this.flow.assign(result, answer);
        });
    }

    fn answer_at(&self, query: Query, target: &Target) -> Expression {
        let Target { object, instance, offset, .. } = target;
        let exact = |number| build::convert(INSTANCE, number);
        let (kind, size) = (self.memory[*object].kind, exact(self.bytes(*object, instance)));
        let offset = exact(self.flow.signed_offset(self.flow.quotient(offset, 0, BYTE)));
        match query {
            Query::Size => size,
            Query::Offset => offset,
            Query::IsAllocated => build::constant(INSTANCE, (kind == ObjectKind::Heap).into()),
            Query::Identity => {
                let objects = self.memory.objects.len() as i128;
                let first = build::with_constant(Multiply, instance.clone(), objects);
                build::with_constant(Add, first, object.0 as i128)
            }
            Query::Room { is_store } => {
                let is_constant = matches!(kind, ObjectKind::Constant | ObjectKind::String);
                let is_usable =
                    build::boolean(kind != ObjectKind::Empty && !(is_store && is_constant));
                let is_inside = build::with_constant(GreaterOrEqual, offset.clone(), 0);
                let conditions =
                    [is_usable, is_inside].into_iter().chain(self.is_alive(*object, instance));
                let room = build::binary(Subtract, size, offset);
                build::conditional(build::all(conditions), room, build::constant(INSTANCE, -1))
            }
        }
    }
}
