//! Lists of abstract states that no run leaves.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::program::abstraction::State;
use crate::program::{LoopId, VariableId};
use crate::smt::Effort;

/// About what a unit of the executor's work takes.
pub const EFFORT_OF_ABSTRACT_WORK: Effort = Effort::nominal_ns(40);

#[derive(Clone, Default)]
pub struct States {
    /// No run comes to a loop that is missing.
    pub at: BTreeMap<LoopId, Vec<Rc<State>>>,
    /// The variables in which a listed state may differ from one that it stands for. They only help
    /// to find it.
    pub widened: BTreeSet<VariableId>,
}

impl States {
    pub fn count(&self) -> usize {
        self.at.values().map(Vec::len).sum()
    }
}
