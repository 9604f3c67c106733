//! `setjmp` and `longjmp`.
//!
//! Each `setjmp` has a hidden local, which is zero, and it stores the address of that in the buffer.
//! `longjmp` writes its value there, and then leaves one call after another until it comes to one with
//! such a local that is not zero. So a jump to a call that has returned follows a dangling pointer.

use super::call::Invocation;
use super::{Lowerer, Place, Value};
use crate::frontend::flow::operation::Operation;
use crate::frontend::flow::{StepId, StepKind, build};
use crate::frontend::tree::{BlockId, CType};
use crate::program::{DataModel, LoopKind, Type};

pub const LONG_JUMPS: [&str; 3] = ["longjmp", "_longjmp", "siglongjmp"];

impl Lowerer<'_> {
    pub(super) fn prepare_jumps(&mut self) {
        let mut undefined = self.unit.functions.iter().filter(|it| it.is_used && it.body.is_none());
        if undefined.any(|function| LONG_JUMPS.contains(&function.library_name())) {
            let flag = self.flow.hidden(Type::BOOL, "$jumping");
            self.flow.clear(flag);
            self.is_jumping = Some(flag);
        }
    }

    /// Begins the lives of the hidden locals, which end with the call.
    pub(super) fn prepare_landings(&mut self) {
        for _ in &self.frame.body.landings {
            let place = self.temporary_object(&CType::INT);
            self.create(&place, &CType::INT, true, true);
            self.frame.allocas.extend(place.object());
            self.frame.jump_values.push(place);
        }
    }

    pub(super) fn set_jump(&mut self, index: usize, invocation: &Invocation) -> Value {
        self.assume_if_reached(
            "After a `longjmp`, locals have their latest values even if they are not `volatile`.",
        );
        let (label, place) =
            (self.frame.body.landings[index], self.frame.jump_values[index].clone());
        let address = self.read(&place, &CType::Void);
        let buffer = invocation.arguments[0].clone().address();
        // glibc stores the registers, and whether it has saved the mask of signals.
        let bytes = if self.options.data_model == DataModel::Ilp32 { 28 } else { 68 };
        self.require_bytes(&buffer, build::constant(Type::INT, bytes), true);
        self.write(&Place::Memory(buffer), &CType::INT.pointer(), address);
        let site = self.frame.body[label].site.unwrap_or_default();
        self.frame.is_past_label = true;
        self.head(self.frame.labels[label.0], LoopKind::Synthetic, site);
        let value = self.read(&place, &CType::INT);
        self.write(&place, &CType::INT, Value::Void);
        value
    }

    pub(super) fn long_jump(&mut self, invocation: &Invocation) -> Value {
        let buffer = Place::Memory(invocation.arguments[0].clone().address());
        let place = Place::Memory(self.read(&buffer, &CType::INT.pointer()).address());
        let value = self.argument_as(invocation, 1, &CType::INT).number(Type::INT);
        let value =
            build::conditional(value.clone(), value.clone(), build::constant(value.ty(), 1));
        self.write(&place, &CType::INT, Value::Number(value));
        self.unwind();
        Value::Void
    }

    /// Lands in the current call, or leaves it. No `cleanup` runs.
    fn unwind(&mut self) {
        let body = self.frame.body;
        if body.blocks.is_empty() {
            return self.flow.give_up("a `longjmp` to no call that is under way");
        }
        self.flow.append(StepKind::Jump);
        self.flow.long_jumps.insert(self.flow.current);
        for release in self.frame.releases.clone() {
            self.flow.operate(release);
        }
        for (&label, place) in body.landings.iter().zip(self.frame.jump_values.clone()) {
            let value = self.read(&place, &CType::INT).number(Type::INT);
            let elsewhere = self.flow.fork(value);
            self.move_to_block(body[label].block, |_, _| {});
            self.flow.jump(self.frame.labels[label.0]);
            self.flow.current = elsewhere;
        }
        self.move_to_block(BlockId(0), |_, _| {});
        self.flow.jump(self.frame.unwound);
    }

    /// Lowers something for the runs that come to a step, and then goes on where it was.
    fn beside(&mut self, step: StepId, lower: impl FnOnce(&mut Self)) {
        if self.flow.is_reached_at(step) {
            let current = std::mem::replace(&mut self.flow.current, step);
            lower(self);
            self.flow.current = current;
        }
    }

    /// Ends the variables of the current call for a jump that leaves it.
    pub(super) fn leave_by_jump(&mut self) {
        self.beside(self.frame.unwound, |this| {
            this.leave_function();
            for &object in &this.frame.allocas {
                this.flow.operate(Operation::Destroy(object));
            }
            this.frame.unwound = this.flow.current;
        });
    }

    /// Goes on with a jump that has left an inlined call.
    pub(super) fn resume_jump(&mut self, unwound: StepId) {
        self.beside(unwound, Self::unwind);
    }

    /// A jump leaves a procedure as a return does, but with a flag set.
    pub(super) fn return_by_jump(&mut self, unwound: StepId, result: Option<Place>, exit: StepId) {
        let Some(flag) = self.is_jumping else { return };
        self.beside(unwound, |this| {
            this.flow.assign(flag, build::boolean(true));
            result.iter().for_each(|result| this.write(result, &CType::INT, Value::Void));
            this.flow.jump(exit);
        });
    }

    pub(super) fn resume_jump_after_procedure(&mut self) {
        let Some(flag) = self.is_jumping else { return };
        let returned = self.flow.fork(self.flow.value(flag));
        self.flow.clear(flag);
        self.unwind();
        self.flow.current = returned;
    }
}
