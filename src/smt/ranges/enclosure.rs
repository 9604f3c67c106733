//! Bounds on the values of terms in the models of a formula. Only searches use them.

use itertools::Itertools;

use super::branching::Undecided;
use super::graph::{self, Graph, NodeId};
use super::range::{Range, number_at, place_of_number};
use super::region::Region;
use crate::logic::Term;
use crate::program::Type;

/// For each bound, so many branches are looked at one by one. The others are joined.
const MOST_BRANCHES: usize = 32;
/// How often the distance between a bound and the one that is known may be halved.
const MOST_HALVINGS: usize = 14;

/// The models of a formula, as far as ranges tell.
pub struct Enclosure {
    graph: Graph,
    region: Region,
    /// For each term.
    nodes: Vec<Option<NodeId>>,
    /// How often the ranges of the symbols are halved for each bound.
    most_halves: usize,
}

impl Enclosure {
    /// `None` if the formula was found to have no model.
    pub fn of(formula: Term, terms: &[(Term, Type)], most_halves: usize) -> Option<Enclosure> {
        let (mut graph, mut cells) = (Graph::default(), graph::relate_cells(formula));
        let root = graph.formula(cells.apply(formula));
        let nodes = terms.iter().map(|&(term, ty)| graph.node(cells.apply(term), ty)).collect();
        let mut region = Region::all(&graph);
        region.restrict(root, Range::TRUE)?;
        region.narrow(&graph)?;
        Some(Enclosure { graph, region, nodes, most_halves })
    }

    /// A range with the known one and with all values of a term, which is given by its index. It is
    /// `None` if there are neither.
    pub fn extend(&self, term: usize, known: Option<Range>) -> Option<Range> {
        let Some(node) = self.nodes[term] else { return Range::new(i128::MIN, i128::MAX) };
        let low = self.end(node, false, known.map(|known| known.low))?;
        Range::new(low, self.end(node, true, known.map(|known| known.high))?)
    }

    /// Branch and bound. It looks only beyond the end so far, since narrowing can often refute the
    /// values there where it cannot bound all values.
    fn end(&self, node: NodeId, is_upper: bool, mut end: Option<i128>) -> Option<i128> {
        let beyond = |region: &Region, end: Option<i128>| {
            let Range { low, high } = region.ranges[node];
            let range = match end {
                Some(end) if is_upper => Range::new(end.checked_add(1)?, high)?,
                Some(end) => Range::new(low, end.checked_sub(1)?)?,
                None => Range { low, high },
            };
            let mut region = region.clone();
            region.restrict(node, range)?;
            region.narrow(&self.graph).map(|_| region)
        };
        let mut open = Vec::from_iter(beyond(&self.region, end).map(|it| (it, Vec::new(), end)));
        let (mut branches, mut halves) = (0..MOST_BRANCHES, 0..self.most_halves);
        let reach = |range: Range| if is_upper { range.high } else { !range.low };
        while let Some(best) = open.iter().position_max_by_key(|it| reach(it.0.ranges[node])) {
            let (region, cuts, end_then) = open.swap_remove(best);
            if end != end_then {
                open.extend(beyond(&region, end).map(|region| (region, cuts, end)));
                continue;
            }
            let own = Undecided::for_node(&self.graph, &region, node);
            let count = |id| cuts.iter().filter(|&&cut| cut == id).count();
            let cut = own.condition().or_else(|| Undecided::of(&self.graph, &region).assumption());
            let cut = cut.filter(|_| branches.next().is_some());
            match cut.or_else(|| halves.next().and_then(|_| own.input(count))) {
                Some((id, place)) => {
                    let parts = region.cut(id, place).filter_map(|part| beyond(&part, end));
                    open.extend(parts.map(|part| (part, [&cuts[..], &[id]].concat(), end)));
                }
                None => end = Some(self.far_end(&region, node, is_upper)),
            }
        }
        end
    }

    /// The upper or lower end of a float's range, without the halves there that narrowing refutes.
    fn far_end(&self, region: &Region, node: NodeId, is_upper: bool) -> i128 {
        let (Range { low, high }, ty) = (region.ranges[node], self.graph.nodes[node].ty);
        let (near, mut far) = if is_upper { (low, high) } else { (high, low) };
        for _ in 0..MOST_HALVINGS {
            let middle = number_at(ty, near) / 2.0 + number_at(ty, far) / 2.0;
            if !ty.is_float() || !middle.is_finite() {
                break;
            }
            let (middle, mut half) = (place_of_number(ty, middle), region.clone());
            let range = Range { low: middle.min(far), high: middle.max(far) };
            if half.restrict(node, range).and_then(|()| half.narrow(&self.graph)).is_some() {
                break;
            }
            far = middle;
        }
        far
    }
}
