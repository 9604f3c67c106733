//! Turns a byte that is loaded only to be stored again into a move, if it may be part of a pointer.
//!
//! ```c
//! while (size--) { char kept = *a; *a++ = *b; *b++ = kept; }
//! ```
//!
//! As loads and stores, these would need the address of all that the bytes point to. A move takes
//! the pointer along as it is.

use super::with_analysis;
use crate::frontend::flow::address::{Address, Base};
use crate::frontend::flow::operation::{
    Access, Carrier, Cell, Creation, Memory, Move, Object, ObjectKind, Operation,
};
use crate::frontend::flow::{Flow, StepId, StepKind, Uses};
use crate::frontend::memory::operations;
use crate::frontend::tree::{BYTE, CType};
use crate::program::{Action, Expression, Type, VariableId};

/// A load and its store are at most so many steps apart.
const FARTHEST: usize = 32;

/// A load, and the store that is the only use of what it gives.
struct Transfer {
    steps: [StepId; 2],
    /// The assignments that pass the byte on between them.
    handovers: Vec<StepId>,
    moved: Move,
    variable: VariableId,
}

pub fn to_moves(flow: &mut Flow, memory: &mut Memory) {
    let mut transfers = transfers(flow);
    let moves: Vec<_> = transfers.iter().map(|it| Operation::Move(it.moved.clone())).collect();
    if !moves.is_empty() {
        with_analysis(flow, memory, &moves, |analysis, _| {
            transfers.retain(|transfer| !analysis.stored(&transfer.moved.from).is_empty())
        });
    }
    transfers.iter().for_each(|transfer| transfer.rewrite(flow, memory));
}

fn is_byte(access: &Access) -> bool {
    matches!(access.cell.ty, Type::Machine(integer) if integer.bits == 8)
}

/// Whether the low byte of an expression is that of the variable.
fn keeps_byte(expression: &Expression, variable: VariableId) -> bool {
    match expression {
        Expression::Variable(_, read) => *read == variable,
        Expression::Convert(Type::Machine(to), inner) => {
            to.bits >= 8 && keeps_byte(inner, variable)
        }
        _ => false,
    }
}

fn transfers(flow: &Flow) -> Vec<Transfer> {
    let uses = Uses::of(flow);
    let is_read_once = |id: VariableId| uses.readers[id.index()].len() == 1;
    let transfer = |(load, operation): &(StepId, Operation)| {
        let Operation::LoadNumber(variable, from) = operation else { return None };
        let (mut step, mut holder, mut handovers) = (*load, *variable, Vec::new());
        for _ in (0..FARTHEST).take_while(|_| is_byte(from)) {
            let &[next] = flow[step].kind.successors() else { break };
            if uses.predecessors[next.0].len() > 1 || !is_read_once(holder) {
                break;
            }
            step = next;
            match &flow[step].kind {
                StepKind::Act(Action::Assign(to, value), _) if keeps_byte(value, holder) => {
                    holder = *to;
                    handovers.push(step);
                }
                StepKind::Memory(operation, _) => match &**operation {
                    Operation::StoreNumber(to, value)
                        if is_byte(to) && keeps_byte(value, holder) =>
                    {
                        let (to, from) = (to.clone(), from.clone());
                        let moved = Move { to, from, carrier: Carrier::Number(*variable) };
                        return Some(Transfer {
                            steps: [*load, step],
                            handovers,
                            moved,
                            variable: *variable,
                        });
                    }
                    _ => {}
                },
                kind @ (StepKind::Act(..) | StepKind::Jump(_))
                    if !kind.written().contains(&holder) => {}
                _ => break,
            }
        }
        None
    };
    operations(flow, &uses.steps).iter().filter_map(transfer).collect()
}

impl Transfer {
    /// Moves the byte into a temporary object at the load, and out of that at the store.
    fn rewrite(&self, flow: &mut Flow, memory: &mut Memory) {
        let (identity, [load, store]) = (flow[self.variable].identity.clone(), self.steps);
        let object = memory.add(Object {
            kind: ObjectKind::Local { outer_pointers: 0 },
            identity: identity.clone(),
            ty: CType::BYTE,
            unit: BYTE,
            ..Object::empty()
        });
        let kept = Address::at(Base::Object(object));
        let Move { to, from, .. } = self.moved.clone();
        for (step, ends) in [(load, [kept.clone(), from.address]), (store, [to.address, kept])] {
            let next = flow.reopen(step).successors()[0];
            if step == load {
                let (count, is_zeroed, is_new) = (None, true, true);
                flow.operate(Operation::Create(Creation { object, count, is_zeroed, is_new }));
            }
            let operation = memory.move_cell(flow, ends, Cell::bits(BYTE), identity.clone());
            flow.operate(operation);
            flow.jump(next);
        }
        for &step in &self.handovers {
            flow[step].kind = StepKind::Jump(flow[step].kind.successors()[0]);
        }
    }
}
