//! Assignments, compound assignments, increments and decrements.

use super::operands::Unordered;
use super::place::Purpose;
use super::{Lowerer, Place, Value};
use crate::frontend::tree::{CType, DeclarationId, Term, TermKind, Update};

impl Lowerer<'_> {
    /// Evaluates both sides of an assignment. gcc starts a compound one at the right.
    fn sides(&mut self, target: &Term, value: &Term, is_compound: bool) -> (Place, Value) {
        if let TermKind::Variable(id) = target.kind {
            if modifies(value, id) {
                self.flow.give_up("a variable that is assigned twice with no order between");
            }
            let place = self.place(target);
            let value = if is_compound { self.value(value) } else { self.value_for(&place, value) };
            return (place, value);
        }
        let mut group = Unordered::among([target, value]);
        let early = is_compound.then(|| self.operand(&mut group, |this| this.value(value)));
        let address =
            self.operand(&mut group, |this| Value::Address(this.address(target, Purpose::Write)));
        let value = early.unwrap_or_else(|| self.operand(&mut group, |this| this.value(value)));
        self.finish(group);
        (Place::Memory(address.address()), value)
    }

    pub(super) fn assignment(&mut self, target: &Term, value: &Term, is_used: bool) -> Value {
        let (place, value) = self.sides(target, value, false);
        self.remark_write(target, &place, &value);
        self.assign(&place, &target.ty, value, is_used)
    }

    fn assign(&mut self, place: &Place, ty: &CType, mut value: Value, is_used: bool) -> Value {
        let is_in_memory = matches!(place, Place::Memory(_));
        if is_used && is_in_memory && ty.is_scalar() {
            value = self.copy(value, ty);
        }
        self.write(place, ty, value.clone());
        match (is_used, is_in_memory) {
            (false, _) => Value::Void,
            (true, false) => self.read(place, ty),
            (true, true) => value,
        }
    }

    pub(super) fn compound_assignment(&mut self, update: &Update, is_used: bool) -> Value {
        let (place, operand) = self.sides(&update.target, &update.operand, true);
        let (ty, yields_old) = (&update.target.ty, is_used && update.is_postfix);
        let old = self.read_lvalue(&update.target, &place);
        self.remark_read(&update.target, &old);
        let kept = yields_old.then(|| self.copy(old.clone(), ty));
        self.update = [old, operand];
        let new = self.value(&update.result);
        self.remark_write(&update.target, &place, &new);
        let new = self.assign(&place, ty, new, is_used && !yields_old);
        kept.unwrap_or(new)
    }
}

/// Whether a term assigns to a variable with no sequence point before its value is used: `i++ + 1`.
fn modifies(term: &Term, variable: DeclarationId) -> bool {
    let is_target = |target: &Term| matches!(target.kind, TermKind::Variable(id) if id == variable);
    term.has_effects
        && match &term.kind {
            TermKind::Assign(target, value) => is_target(target) || modifies(value, variable),
            TermKind::Update(update) => {
                is_target(&update.target) || modifies(&update.operand, variable)
            }
            TermKind::Convert(inner)
            | TermKind::Unary(_, inner)
            | TermKind::Not(inner)
            | TermKind::Load(inner)
            | TermKind::Dereference(inner)
            | TermKind::Member(inner, _) => modifies(inner, variable),
            TermKind::Binary(_, left, right)
            | TermKind::Advance(left, right, _)
            | TermKind::Element(left, right) => {
                modifies(left, variable) || modifies(right, variable)
            }
            _ => false,
        }
}
