//! Sets of offsets, described by a congruence and a range.

use std::ops::Range;

use crate::frontend::flow::address::{Address, gcd};
use crate::frontend::tree::Bits;

/// The offsets `residue + stride * n`: only one if the stride is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Grid {
    pub stride: Bits,
    pub residue: Bits,
}

/// Where in an object a pointer can point.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Offsets {
    pub grid: Grid,
    /// The member array that it came from. An access outside that is not supported.
    pub window: Option<Range<Bits>>,
    /// The least and the greatest, if it is to one of several members, as in `c ? &p->left : &p->right`.
    pub ends: Option<(Bits, Bits)>,
}

/// The bits that an access can touch: `width` of them from a point of the grid, in `low..high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first point of the grid that it can start at.
    pub low: Bits,
    pub high: Bits,
    pub stride: Bits,
    pub width: Bits,
}

impl Grid {
    pub fn new(stride: Bits, point: Bits) -> Grid {
        Grid { stride, residue: if stride == 0 { point } else { point.rem_euclid(stride) } }
    }

    pub fn join(self, other: Grid) -> Grid {
        Grid::new(gcd(gcd(self.stride, other.stride), self.residue - other.residue), self.residue)
    }

    /// The least distance between a point of each, if they have two different points.
    pub fn least_distance(self, other: Grid) -> Option<Bits> {
        let Grid { stride, residue } =
            Grid::new(gcd(self.stride, other.stride), self.residue - other.residue);
        [residue.abs(), (stride - residue).abs()].into_iter().filter(|&bits| bits > 0).min()
    }
}

impl Offsets {
    pub fn join(&self, other: &Offsets) -> Offsets {
        let both = self.window.as_ref().zip(other.window.as_ref());
        let window = both.map(|(left, right)| left.start.min(right.start)..left.end.max(right.end));
        let grid = self.grid.join(other.grid);
        let ends = self.extremes().zip(other.extremes()).filter(|_| grid.stride != 0);
        Offsets { grid, window, ends: ends.map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))) }
    }

    fn extremes(&self) -> Option<(Bits, Bits)> {
        self.ends.or((self.grid.stride == 0).then_some((self.grid.residue, self.grid.residue)))
    }

    /// Where an address can point, if its base points here.
    pub fn moved(&self, address: &Address) -> Offsets {
        let Grid { stride, residue } = self.grid;
        let narrowed = address.window.as_ref().filter(|_| stride == 0);
        let window = narrowed.map(|window| window.start + residue..window.end + residue);
        let grid =
            Grid::new(gcd(stride, address.offset.stride()), residue + address.offset.constant);
        let has_left = |array: &Range<Bits>| match grid.stride {
            0 => grid.residue < array.start,
            _ => address.offset.constant < 0,
        };
        let kept = self.window.clone().filter(|array| !(address.is_recast && has_left(array)));
        // A pointer that moves on could do so for ever.
        let stays = address.offset.constant == 0 && address.offset.summands.is_empty();
        Offsets { grid, window: window.or(kept), ends: self.ends.filter(|_| stays) }
    }

    /// What an access can touch in an object of at most this size, if its base points here.
    pub fn span(&self, address: &Address, width: Bits, size: Bits) -> Option<Span> {
        let Offsets { grid, window, .. } = self.moved(address);
        let extremes = self.extremes().zip(address.offset.extremes());
        let reach = extremes.map(|(base, added)| base.0 + added.0..base.1 + added.1 + width);
        let limits = window.into_iter().chain(reach);
        let Range { start, end } =
            limits.fold(0..size, |all, one| all.start.max(one.start)..all.end.min(one.end));
        let low = if grid.stride == 0 {
            grid.residue
        } else {
            start + (grid.residue - start).rem_euclid(grid.stride)
        };
        let is_single = grid.stride == 0 || low + grid.stride + width > end;
        let (high, stride) = if is_single { (low + width, 0) } else { (end, grid.stride) };
        (start <= low && low + width <= end).then_some(Span { low, high, stride, width })
    }
}

impl Span {
    pub fn grid(&self) -> Grid {
        Grid::new(self.stride, self.low)
    }

    pub fn overlaps(&self, other: &Span) -> bool {
        let stride = gcd(self.stride, other.stride);
        self.low < other.high
            && other.low < self.high
            && (stride == 0 || {
                let ahead = (other.low - self.low).rem_euclid(stride);
                ahead < self.width || stride - ahead < other.width
            })
    }
}
