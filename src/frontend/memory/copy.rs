//! Turns copies of bytes into moves of the cells that the program may later read there.
//!
//! ```c
//! struct point { int x; double y; } a[50], b[50];
//! memcpy(b, a, n);
//! use(b[i].y);
//! ```
//!
//! Only `y` is read, so this becomes one loop that moves a `double` every 16 bytes, as far as `n`
//! reaches. No declared type is consulted, and a move is exact whatever its cell holds. So all that
//! has to be right here is that the moves cover each copied bit that anything reads.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::grid::{Grid, Offsets, Span};
use super::targets::Analysis;
use crate::frontend::flow::address::{Address, Linear, gcd};
use crate::frontend::flow::operation::{
    Access, ByteCopy, Cell, Memory, ObjectId, Operation, Plane,
};
use crate::frontend::flow::{Flow, StepId, StepKind, build};
use crate::frontend::limits::UNROLLED;
use crate::frontend::tree::{BYTE, Bits};
use crate::program::BinaryOperator::{self, Add, Divide, Less, LessOrEqual, Multiply, Subtract};
use crate::program::{Expression, Type};

/// A copy that feeds itself, as when an array is shifted, finds one more cell to move each time.
/// After so many changes its cells are joined into runs, and after twice as many it moves bytes.
const MOST_CHANGES: usize = 6;

/// Cells to move, at offsets from the start of a copy.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Run {
    span: Span,
    cell: Cell,
}

/// With `keeps_pointers`, every stored pointer counts as read, as it is by a search for leaks.
pub fn expand(
    flow: &mut Flow,
    memory: &mut Memory,
    operations: &[(StepId, Operation)],
    keeps_pointers: bool,
) {
    let copy = |(step, operation): &'_ (StepId, Operation)| match operation {
        Operation::Copy(copy) => Some((*step, copy.clone())),
        _ => None,
    };
    let (steps, copies): (Vec<StepId>, Vec<ByteCopy>) = operations.iter().filter_map(copy).unzip();
    let others: Vec<&Operation> = operations.iter().map(|(_, operation)| operation).collect();
    let mut cells = others.iter().filter_map(|operation| Some(operation.written()?.cell));
    let pointer = cells.find(|cell| keeps_pointers && cell.plane == Plane::Pointer);
    let runs = settled_runs(flow, memory, &others, &copies, pointer);
    for ((step, copy), runs) in steps.into_iter().zip(&copies).zip(runs) {
        let next = flow.reopen(step).successors()[0];
        runs.into_iter().for_each(|run| emit(flow, memory, copy, run));
        flow.jump(next);
    }
}

/// Moves that do all that the copies among these operations do, for a rough analysis.
pub fn as_moves_of_bytes(
    flow: &mut Flow,
    memory: &mut Memory,
    all: &[&Operation],
) -> Vec<Operation> {
    let mut moves = Vec::new();
    for operation in all {
        let Operation::Copy(copy) = operation else { continue };
        for run in all_bytes(copy) {
            moves.push(run.move_at(flow, memory, copy, flow.value(copy.counter)));
        }
    }
    moves
}

/// A pointer that is copied can lead to further reads, so this goes on until none turns up.
fn settled_runs(
    flow: &mut Flow,
    memory: &mut Memory,
    others: &[&Operation],
    copies: &[ByteCopy],
    pointer: Option<Cell>,
) -> Vec<Vec<Run>> {
    let mut runs: Vec<Vec<Run>> = vec![Vec::new(); copies.len()];
    for _ in 0..2 * MOST_CHANGES {
        let each = copies
            .iter()
            .zip(&runs)
            .flat_map(|(copy, runs)| runs.iter().map(move |run| (copy, run)));
        let moves: Vec<Operation> = each
            .map(|(copy, run)| run.move_at(flow, memory, copy, flow.value(copy.counter)))
            .collect();
        let all: Vec<&Operation> = others.iter().copied().chain(&moves).collect();
        let needed = needed_runs(flow, &Analysis::of(memory, &all), others, copies, pointer);
        if needed == runs {
            return runs;
        }
        runs = needed;
    }
    copies.iter().map(all_bytes).collect()
}

/// For each copy, runs that cover what is read of its destination, by other copies too. Given the
/// cell of a pointer, they also cover the pointers that it copies and those that it overwrites.
fn needed_runs(
    flow: &Flow,
    analysis: &Analysis,
    others: &[&Operation],
    copies: &[ByteCopy],
    pointer: Option<Cell>,
) -> Vec<Vec<Run>> {
    // By object, at offsets from its start.
    let mut reads: Vec<FxHashSet<Run>> = vec![FxHashSet::default(); analysis.contents.len()];
    let record = |reads: &mut [FxHashSet<Run>], access: &Access| {
        for (object, span) in analysis.spans(access) {
            reads[object.0].insert(Run { span, cell: access.cell });
        }
    };
    others
        .iter()
        .filter_map(|operation| operation.read())
        .for_each(|read| record(&mut reads, read));
    let (mut runs, mut changes) = (vec![Vec::new(); copies.len()], vec![0; copies.len()]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, copy) in copies.iter().enumerate().rev() {
            let mut found = Vec::new();
            for (object, start) in analysis.targets(&copy.to) {
                let read = reads[object.0].iter();
                found.extend(read.filter_map(|read| read.seen_from(&start, reach(copy))));
            }
            for (object, start) in
                [&copy.to, &copy.from].map(|side| analysis.targets(side)).into_iter().flatten()
            {
                let spans = analysis.contents[object.0].pointers.keys();
                let stored = spans.filter_map(|&span| Some(Run::holding(span, pointer?)));
                found.extend(stored.filter_map(|stored| stored.seen_from(&start, reach(copy))));
            }
            if may_end_within_number(analysis, copy) {
                found = found
                    .iter()
                    .map(|run| Run::filling(run.span.low, run.span.high, BYTE))
                    .collect();
            }
            let found = match changes[index] / MOST_CHANGES {
                0 => without_repeats(found, copy),
                1 => without_repeats(joined(found, reach(copy)), copy),
                _ => all_bytes(copy),
            };
            if found != runs[index] {
                for run in &found {
                    let address = run.address(&copy.from, flow.value(copy.counter));
                    record(&mut reads, &Access { address, cell: run.cell });
                }
                (runs[index], has_changed) = (found, true);
                changes[index] += 1;
            }
        }
    }
    runs
}

/// Whether a copy seems to take some bytes of a number, as in `memcpy(&word, tail, length)`. Any other
/// copy is taken to end between the numbers that are read, so that those stay whole.
pub fn may_end_within_number(analysis: &Analysis, copy: &ByteCopy) -> bool {
    let is_number = |id: &ObjectId| {
        let object = &analysis.memory[*id];
        object.ty.is_arithmetic() && object.identity.declaration.is_some()
    };
    !matches!(copy.bytes, Expression::Constant(..))
        && [&copy.to, &copy.from].iter().any(|side| analysis.targets(side).keys().any(is_number))
}

/// The most bits that a copy may take.
fn reach(copy: &ByteCopy) -> Bits {
    match copy.bytes {
        Expression::Constant(_, bytes) => bytes.saturating_mul(BYTE).clamp(0, Linear::FARTHEST),
        _ => Linear::FARTHEST,
    }
}

fn all_bytes(copy: &ByteCopy) -> Vec<Run> {
    Vec::from_iter((reach(copy) > 0).then(|| Run::filling(0, reach(copy), BYTE)))
}

/// One run for each kind of cell, through all those of that kind and on to the end.
fn joined(runs: Vec<Run>, reach: Bits) -> Vec<Run> {
    let join = |(cell, runs): (Cell, Vec<Run>)| {
        let stride = runs.iter().map(|run| run.span.grid()).reduce(Grid::join)?.stride;
        let low = runs.iter().map(|run| run.span.low).min()?;
        let high = if stride == 0 { low + cell.width } else { reach + cell.width - 1 };
        Run { span: Span { low, high, stride, width: cell.width }, cell }.within(reach)
    };
    runs.into_iter().into_group_map_by(|run| run.cell).into_iter().filter_map(join).collect()
}

/// Drops the runs that others cover, and puts the rest in order.
fn without_repeats(mut runs: Vec<Run>, copy: &ByteCopy) -> Vec<Run> {
    if !matches!(copy.bytes, Expression::Constant(..)) {
        // The copy may end between narrow cells, and so within a wide one in the same place.
        let spans: Vec<Span> = runs.iter().map(|run| run.span).unique().collect();
        for run in &mut runs {
            let Span { low, high, stride, width } = run.span;
            let others = spans.iter().filter(|other| run.span.overlaps(other));
            let narrowest = others.fold(width, |narrowest, other| gcd(narrowest, other.width));
            if narrowest < width {
                *run = Run::filling(low, high, gcd(narrowest, stride));
            }
        }
    }
    runs.sort_by_cached_key(|run| (run.span, format!("{:?}", run.cell)));
    let mut kept: Vec<Run> = Vec::new();
    for run in runs {
        if !kept.iter().any(|other| other.covers(&run)) {
            kept.retain(|other| !run.covers(other));
            kept.push(run);
        }
    }
    kept
}

impl Run {
    /// The cells of a span in which pointers, or parts of them, are stored.
    fn holding(span: Span, pointer: Cell) -> Run {
        Run {
            span,
            cell: if span.width == pointer.width { pointer } else { Cell::bits(span.width) },
        }
    }

    /// Integers that fill a range, each of this width or a fraction of it, and of whole bytes.
    fn filling(low: Bits, high: Bits, width: Bits) -> Run {
        let (low, high) = (low - low % BYTE, high + (-high).rem_euclid(BYTE));
        let width = Some(gcd(width, gcd(low, high))).filter(|width| width % BYTE == 0);
        let width = width.unwrap_or(BYTE);
        let stride = if low + width == high { 0 } else { width };
        Run { span: Span { low, high, stride, width }, cell: Cell::bits(width) }
    }

    /// What a copy to these offsets of an object has to move for the sake of these cells there.
    fn seen_from(self, start: &Offsets, reach: Bits) -> Option<Run> {
        let (Span { low, high, stride, width }, grid) = (self.span, start.grid);
        let window = start.window.clone().unwrap_or(0..Linear::FARTHEST);
        let earliest = match grid.stride {
            0 => grid.residue,
            step => window.start + (grid.residue - window.start).rem_euclid(step),
        };
        if low >= window.end {
            return None;
        }
        let (mut low, stride) = (low - earliest, gcd(stride, grid.stride));
        if grid.stride != 0 || stride != 0 && low < 0 {
            // The first cell that ends after the copy's start.
            low = (low + width - 1).rem_euclid(stride) - (width - 1);
        }
        let span = Span { low, high: high - earliest, stride, width };
        Run { span, ..self }.within(reach.min(window.end - earliest))
    }

    /// The part from 0 to `reach`. Cells that overlap each other or an end are taken apart.
    fn within(self, reach: Bits) -> Option<Run> {
        let Span { low, high, stride, width } = self.span;
        let room = high.min(reach + width - 1) - width - low;
        let last = if stride == 0 { low } else { low + room - room % stride };
        let high = last + width;
        if room < 0 || high <= 0 || reach <= 0 {
            return None;
        }
        let stride = if last == low { 0 } else { stride };
        let is_cut = low < 0 || high > reach && reach < Linear::FARTHEST / 2;
        Some(match is_cut || (1..width).contains(&stride) || stride % BYTE != 0 {
            true => Run::filling(low.max(0), high.min(reach), gcd(gcd(width, stride), low)),
            false => Run { span: Span { low, high, stride, width }, ..self },
        })
    }

    fn covers(&self, other: &Run) -> bool {
        let (own, other) = (self.span, other.span);
        let is_inside_cells = |stride: Bits| {
            other.stride % stride == 0 && (other.low - own.low) % stride + other.width <= own.width
        };
        own.low <= other.low
            && other.high <= own.high
            && (own.stride == 0 || own.stride == own.width || is_inside_cells(own.stride))
    }

    /// No object has more cells than an `i64` can count.
    fn length(&self) -> i128 {
        let Span { low, high, stride, width } = self.span;
        ((high - width - low).checked_div(stride).unwrap_or(0) + 1).min(i64::MAX.into())
    }

    fn address(&self, start: &Address, index: Expression) -> Address {
        let mut offset = Linear::scaled(index, self.span.stride, Some(self.length()));
        offset.constant += self.span.low;
        start.clone().moved(&offset)
    }

    fn move_at(
        &self,
        flow: &mut Flow,
        memory: &mut Memory,
        copy: &ByteCopy,
        index: Expression,
    ) -> Operation {
        let addresses = [&copy.to, &copy.from].map(|start| self.address(start, index.clone()));
        memory.move_cell(flow, addresses, self.cell, flow[copy.counter].identity.clone())
    }

    /// How many of the cells lie within so many bytes. It stops a run in which one does in part.
    fn count(&self, flow: &mut Flow, bytes: Expression) -> Expression {
        let (Span { low, stride, width, .. }, ty) = (self.span, bytes.ty());
        let (start, end) = (low / BYTE, (low + width + BYTE - 1) / BYTE);
        let step = if stride == 0 { end } else { stride / BYTE };
        let number = |value: i128| build::constant(ty, value.min(i64::MAX.into()));
        let with =
            |operator: BinaryOperator, left, right| build::binary(operator, left, number(right));
        let count = if end <= step {
            with(Divide, with(Add, bytes.clone(), step - end), step)
        } else {
            let whole = with(Divide, with(Subtract, bytes.clone(), end - step), step);
            build::conditional(with(Less, bytes.clone(), end), number(0), whole)
        };
        let has_more = match self.length() < i64::MAX.into() {
            true => with(Less, count.clone(), self.length()),
            false => build::boolean(true),
        };
        if end - start > 1 {
            let next = with(Add, with(Multiply, count.clone(), step), start);
            let is_clean = build::binary(LessOrEqual, bytes, next);
            let cut = flow.unsupported("a copy that ends within a number or a pointer");
            flow.require(build::or(build::not(has_more.clone()), is_clean), cut);
        }
        build::conditional(has_more, count, number(self.length()))
    }
}

fn emit(flow: &mut Flow, memory: &mut Memory, copy: &ByteCopy, run: Run) {
    let mut move_at = |flow: &mut Flow, index| {
        let operation = run.move_at(flow, memory, copy, index);
        flow.operate(operation);
    };
    let (count, end) = (run.count(flow, flow.offset(copy.bytes.clone())), flow.fresh());
    flow.assign(copy.count, count.clone());
    let count = if let Expression::Constant(..) = count { count } else { flow.value(copy.count) };
    if run.length() <= UNROLLED {
        for index in 0..run.length() {
            let rest = flow.fresh();
            let is_copied = build::with_constant(BinaryOperator::Greater, count.clone(), index);
            flow.branch(is_copied, rest, end);
            flow.current = rest;
            move_at(flow, Expression::Constant(Type::INT, index));
        }
        return flow.join(end);
    }
    let (head, body, index) = (flow.fresh(), flow.fresh(), flow.value(copy.counter));
    flow.clear(copy.counter);
    flow.counted_loops.insert(head);
    flow.join(head);
    flow[head].head = Some(Box::new(copy.head.clone()));
    flow.append(StepKind::Jump);
    flow.branch(build::binary(Less, index.clone(), count), body, end);
    flow.current = body;
    move_at(flow, index.clone());
    flow.assign(copy.counter, build::with_constant(Add, index, 1));
    flow.jump(head);
    flow.current = end;
}
