//! An array at run time, with a cell for every integer.

use rustc_hash::FxHashMap;

use super::Oracle;
use crate::program::{InputId, Value};

/// Cells below this index are kept in a vector, when they are used from the bottom up.
const DENSE_LIMIT: usize = 1 << 22;
/// How far past its end the vector grows to take in a cell.
const DENSE_STRIDE: usize = 1 << 12;

/// What a cell holds before it is first written.
#[derive(Clone, Copy, Debug)]
pub enum Background {
    Uniform(Value),
    /// Whatever the oracle says when the cell is first read.
    Arbitrary(InputId),
}

#[derive(Clone, Debug, Default)]
pub struct Array {
    /// `None` until the array is made, which a run that has jumped to a loop head may have skipped.
    background: Option<Background>,
    dense: Vec<Option<Value>>,
    sparse: FxHashMap<Value, Value>,
}

impl Array {
    /// Forgets all cells.
    pub fn reset(&mut self, background: Background) {
        self.background = Some(background);
        self.dense.clear();
        self.sparse = FxHashMap::default();
    }

    /// The cell's value, unless it is still arbitrary.
    pub fn get(&self, index: Value) -> Option<Value> {
        let written = self.get_dense(index).or_else(|| self.sparse.get(&index).copied());
        written.or(match self.background {
            Some(Background::Uniform(value)) => Some(value),
            _ => None,
        })
    }

    pub fn input(&self) -> Option<InputId> {
        if let Some(Background::Arbitrary(input)) = self.background { Some(input) } else { None }
    }

    /// The cell's value, for which an arbitrary cell asks the oracle.
    #[inline]
    pub fn read(&mut self, index: Value, oracle: &mut dyn Oracle) -> Option<Value> {
        self.get_dense(index).or_else(|| self.get(index)).or_else(|| self.draw(index, oracle))
    }

    #[inline]
    pub fn set(&mut self, index: Value, value: Value) {
        match usize::try_from(index).ok().and_then(|slot| self.dense.get_mut(slot)) {
            Some(cell) => *cell = Some(value),
            None => self.add(index, value),
        }
    }

    #[inline]
    fn get_dense(&self, index: Value) -> Option<Value> {
        *self.dense.get(usize::try_from(index).ok()?)?
    }

    fn draw(&mut self, index: Value, oracle: &mut dyn Oracle) -> Option<Value> {
        oracle.cell(self.input()?, index).inspect(|&value| self.set(index, value))
    }

    /// Sets a cell that is outside the vector.
    fn add(&mut self, index: Value, value: Value) {
        match usize::try_from(index) {
            Ok(slot) if slot < DENSE_LIMIT.min(self.dense.len() + DENSE_STRIDE) => {
                self.dense.resize(slot, None);
                self.dense.push(Some(value));
            }
            _ => drop(self.sparse.insert(index, value)),
        }
    }
}
