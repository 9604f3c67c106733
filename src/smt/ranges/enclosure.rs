//! Bounds on the values of terms in the models of a formula. Only searches use them.

use super::branching::Undecided;
use super::graph::{self, Graph, NodeId};
use super::range::{Range, number_at, place_of_number};
use super::region::Region;
use crate::logic::Term;
use crate::program::Type;

/// For each term, so many branches are looked at one by one. The others are joined.
const MOST_CUTS: usize = 48;
/// How often the distance between a bound and the one that is known may be halved.
const MOST_HALVINGS: usize = 14;

/// The models of a formula, as far as ranges tell.
pub struct Enclosure {
    graph: Graph,
    region: Region,
    /// For each term.
    nodes: Vec<Option<NodeId>>,
}

impl Enclosure {
    /// `None` if the formula was found to have no model.
    pub fn of(formula: Term, terms: &[(Term, Type)]) -> Option<Enclosure> {
        let (mut graph, mut cells) = (Graph::default(), graph::relate_cells(formula));
        let root = graph.formula(cells.apply(formula));
        let nodes = terms.iter().map(|&(term, ty)| graph.node(cells.apply(term), ty)).collect();
        let mut region = Region::all(&graph);
        region.restrict(root, Range::TRUE)?;
        region.narrow(&graph)?;
        Some(Enclosure { graph, region, nodes })
    }

    /// A range with the known one and with all values of a term, which is given by its index. It is
    /// `None` if there are neither.
    pub fn extend(&self, term: usize, mut known: Option<Range>) -> Option<Range> {
        let Some(node) = self.nodes[term] else { return Range::new(i128::MIN, i128::MAX) };
        if known.is_some_and(|known| self.region.ranges[node].is_within(known)) {
            return known;
        }
        let (mut open, mut cuts) = (vec![self.region.clone()], 0..MOST_CUTS);
        while let Some(mut region) = open.pop() {
            // Narrowing may refute the values outside, where it cannot bound all values.
            if let Some(known) = known.filter(|it| it.intersection(region.ranges[node]).is_some()) {
                let is_outside = |part: &Region| known.intersection(part.ranges[node]).is_none();
                open.extend(region.cut(node, known.low).take(1).filter(is_outside));
                open.extend(
                    region.cut(node, known.high.saturating_add(1)).last().filter(is_outside),
                );
                continue;
            }
            if region.narrow(&self.graph).is_none() {
                continue;
            }
            let range = region.ranges[node];
            // What bounds the value may be stated in each of several alternatives.
            let is_unbounded = range.finite(self.graph.nodes[node].ty).is_none();
            let any = || Undecided::of(&self.graph, &region).condition().filter(|_| is_unbounded);
            let cut = Undecided::for_node(&self.graph, &region, node).condition().or_else(any);
            match (cut.filter(|_| cuts.next().is_some()), known) {
                (Some((id, place)), _) => open.extend(region.cut(id, place)),
                (None, None) => known = Some(range),
                (None, Some(old)) => {
                    let far = self.far_end(&region, node, range.low > old.high);
                    known = Some(old.hull(Range::point(far)));
                }
            }
        }
        known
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
