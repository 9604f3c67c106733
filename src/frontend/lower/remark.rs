//! Notes what the source does at each step, for reports. Nothing here adds a step or a variable.

use std::ops::Range;

use super::{Lowerer, Place, Value};
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::build;
use crate::frontend::tree::{CType, DeclarationId, StatementKind, Term, TermKind};
use crate::program::Expression;
use crate::program::description::{Construct, Datum, Notation, Reference, Remark, RemarkKind};

impl Lowerer<'_> {
    /// Only the user's own functions have remarks.
    fn remark(&mut self, kind: impl FnOnce(&mut Self) -> Option<RemarkKind>) {
        let context = self.frame.context;
        let is_wanted = self.options.describes && context.copy > 0 && !self.frame.body.is_built_in;
        if is_wanted
            && self.flow.is_reached()
            && let Some(kind) = kind(self)
        {
            let (position, function) = (self.flow.position, context.function.0);
            let remark =
                Remark { kind, position, function, depth: self.callers.len(), guard: None };
            self.flow.remarks.list.push((self.flow.current, remark));
        }
    }

    pub(super) fn remark_begin(&mut self, construct: Construct) {
        self.remark(|_| Some(RemarkKind::Begin(construct)));
    }

    /// Only simple statements get a remark. The others have those of their parts.
    pub(super) fn remark_statement(&mut self, kind: &StatementKind) {
        use StatementKind::{Declare, Evaluate, Return};
        match kind {
            Evaluate(_) | Return(_) => self.remark_begin(Construct::Statement),
            Declare { initializer: Some(_), .. } => self.remark_begin(Construct::Declaration),
            _ => {}
        }
    }

    /// A constant, as in `do ... while (0)`, is not worth a step of a story.
    pub(super) fn remark_condition(&mut self, condition: &Term) {
        if !matches!(condition.kind, TermKind::Integer(_)) {
            self.remark_begin(Construct::Condition);
        }
    }

    pub(super) fn remark_outcome(&mut self, holds: bool) {
        self.remark(|_| Some(RemarkKind::Outcome(holds)));
    }

    pub(super) fn remark_read(&mut self, term: &Term, value: &Value) {
        self.remark(|this| {
            Some(RemarkKind::Read(this.unit.text(term)?, this.datum(value, &term.ty)?))
        });
    }

    /// Comes before the steps that store the value.
    pub(super) fn remark_write(&mut self, target: &Term, place: &Place, value: &Value) {
        self.remark(|this| {
            let (text, value) = (this.unit.text(target)?, this.datum(value, &target.ty)?);
            let place = match place {
                Place::Memory(address) => Some(this.reference(address, &target.ty)),
                _ => None,
            };
            Some(RemarkKind::Write { target: text, place, value })
        });
    }

    pub(super) fn remark_first_value(&mut self, local: &Place, ty: &CType, value: &Value) {
        self.remark(|this| {
            let identity = match local {
                Place::Number(variable) => &this.flow[*variable].identity,
                Place::Pointer(pointer) => &this.flow[this.memory[*pointer].components[0]].identity,
                Place::Memory(_) => &this.memory[local.object()?].identity,
            };
            let name = Some(&this.unit[identity.declaration?].name).filter(|it| !it.is_empty())?;
            Some(RemarkKind::Bind(name.clone(), this.datum(value, ty)?))
        });
    }

    pub(super) fn remark_return(&mut self, value: &Value, ty: &CType) {
        self.remark(|this| this.datum(value, ty).map(RemarkKind::Return));
    }

    /// At the start of a body. A procedure's parameters have their values already, and no arguments.
    pub(super) fn remark_call(&mut self, arguments: &[(DeclarationId, Value)]) {
        let position = self.flow.position;
        self.flow.position = self.unit[self.frame.context.function].position;
        self.remark_begin(Construct::Function);
        for id in &self.frame.body.parameters {
            self.remark(|this| {
                let value = match this.frame.places.get(id) {
                    Some(&Place::Number(variable)) => Value::Number(this.flow.value(variable)),
                    Some(&Place::Pointer(it)) => Value::Address(Address::at(Base::Pointer(it))),
                    _ => arguments.iter().find(|(parameter, _)| parameter == id)?.1.clone(),
                };
                let parameter = Some(&this.unit[*id]).filter(|it| !it.name.is_empty())?;
                Some(RemarkKind::Bind(parameter.name.clone(), this.datum(&value, &parameter.ty)?))
            });
        }
        self.flow.position = position;
    }

    /// Moves the remarks of an arm of `?:` that has no step of its own to the current step.
    pub(super) fn guard_remarks(
        &mut self,
        remarks: Range<usize>,
        condition: &Expression,
        holds: bool,
    ) {
        for (step, remark) in &mut self.flow.remarks.list[remarks] {
            let own = if holds { condition.clone() } else { build::not(condition.clone()) };
            remark.guard = Some(remark.guard.take().into_iter().fold(own, build::and));
            *step = self.flow.current;
        }
    }

    fn datum(&mut self, value: &Value, ty: &CType) -> Option<Datum> {
        match value {
            Value::Number(number) if ty.is_arithmetic() => {
                let number = build::convert(self.number_type(ty), number.clone());
                Some(Datum::Number(number, ty.notation()))
            }
            Value::Address(address) => Some(Datum::Pointer(self.reference(address, ty.target()?))),
            _ => None,
        }
    }

    fn reference(&mut self, address: &Address, target: &CType) -> Reference {
        let addresses = &mut self.flow.remarks.addresses;
        addresses.push(address.clone());
        Reference {
            pointer: addresses.len() - 1,
            bits: target.size(self.options.data_model).filter(|_| *target != CType::Void),
            is_to_scalar: target.is_scalar(),
            is_to_character: target.notation() == Notation::Character,
        }
    }
}
