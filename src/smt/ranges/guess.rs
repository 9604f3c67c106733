//! Guesses a model in a region. The caller evaluates the formula on it, so nothing here is trusted.

use fastrand::Rng;

use super::form::Form;
use super::graph::{Graph, NodeId};
use super::range::{Range, value_at};
use super::region::Region;
use crate::logic::{Model, Sort, Term};

/// Tries one point, and gives the leaves' values if the root holds there. Mostly the point is the
/// corner that suits the constraint with the least room.
pub fn model(
    graph: &Graph,
    root: NodeId,
    region: &Region,
    constraints: &[Form],
    random: &mut Rng,
) -> Option<Model> {
    let room = |form: &&Form| form.center / form.radius();
    let tightest = constraints.iter().min_by(|a, b| room(a).total_cmp(&room(b)));
    let slopes = tightest.filter(|_| random.u8(..4) > 0).map_or(&[][..], |form| &form.terms);
    let mut point = Region::all(graph);
    for &(id, _) in &graph.unknowns {
        let Range { low, high } = region.ranges[id];
        let others = [low, high, 0.clamp(low, high), random.i128(low..=high)];
        point.ranges[id] = Range::point(match slopes.binary_search_by_key(&id, |term| term.0) {
            Ok(term) if slopes[term].1 > 0.0 => high,
            Ok(_) => low,
            Err(_) => others[random.usize(..others.len())],
        });
    }
    point.forwards(graph).filter(|()| point.ranges[root] == Range::TRUE)?;
    let value = |&(id, term): &(NodeId, Term)| {
        let value = value_at(graph.nodes[id].ty, point.ranges[id].low);
        let is_formula = term.sort() == Sort::Boolean;
        (term, if is_formula { Term::truth(value == 1) } else { Term::number(value) })
    };
    Some(graph.unknowns.iter().map(value).collect())
}
