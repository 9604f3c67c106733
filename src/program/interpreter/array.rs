//! An array at run time, with a cell for every integer.

use rustc_hash::FxHashMap;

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

#[derive(Clone, Debug)]
pub struct Array {
    pub background: Background,
    dense: Vec<Option<Value>>,
    sparse: FxHashMap<Value, Value>,
}

impl Array {
    pub fn new(background: Background) -> Array {
        Array { background, dense: Vec::new(), sparse: FxHashMap::default() }
    }

    /// The cell's value, unless it is still arbitrary.
    #[inline]
    pub fn get(&self, index: Value) -> Option<Value> {
        let dense = usize::try_from(index).ok().and_then(|slot| *self.dense.get(slot)?);
        dense.or_else(|| self.sparse.get(&index).copied()).or(match self.background {
            Background::Uniform(value) => Some(value),
            Background::Arbitrary(_) => None,
        })
    }

    #[inline]
    pub fn set(&mut self, index: Value, value: Value) {
        match usize::try_from(index) {
            Ok(slot) if slot < DENSE_LIMIT.min(self.dense.len() + DENSE_STRIDE) => {
                if slot >= self.dense.len() {
                    self.dense.resize(slot + 1, None);
                }
                self.dense[slot] = Some(value);
            }
            _ => drop(self.sparse.insert(index, value)),
        }
    }
}
