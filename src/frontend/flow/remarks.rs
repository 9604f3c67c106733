//! What the passes note for the program's [`Description`](crate::program::description). A remark is
//! attached to a step and is not a step itself, so it affects no pass.

use rustc_hash::FxHashMap;

use super::address::Address;
use super::operation::ObjectId;
use super::{Flow, StepId};
use crate::program::description::{Object, Pointer, Remark};
use crate::program::{Expression, VariableId};

#[derive(Default)]
pub struct Remarks {
    pub list: Vec<(StepId, Remark)>,
    /// The addresses that remarks mention. `memory` turns them into `pointers`.
    pub addresses: Vec<Address>,
    pub pointers: Vec<Pointer>,
    pub function_names: FxHashMap<ObjectId, String>,
    pub objects: Vec<Object>,
    /// See [`Variable::replacement`](crate::program::description::Variable::replacement).
    pub replacements: FxHashMap<VariableId, Expression>,
    pub dead_writes: FxHashMap<VariableId, Vec<usize>>,
}

impl Flow {
    /// Once a variable is replaced, all its writes are dead, and agree with the replacement.
    pub fn remark_dead_write(&mut self, step: StepId) {
        let written = self.steps[step.0].kind.written().iter();
        for &variable in written.filter(|id| !self.remarks.replacements.contains_key(id)) {
            self.remarks.dead_writes.entry(variable).or_default().push(step.0);
        }
    }
}
