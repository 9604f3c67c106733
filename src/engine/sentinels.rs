//! Proves that loops over strings stay in bounds.
//!
//! `while (s[i] != 0) i++;` is safe if some cell from `i` on holds a zero. No invariant over the
//! program's variables need say which, so this engine adds a variable `z` that remembers where a
//! zero was last stored. The invariant is then `i <= z && s[z] == 0`, and the certificate has `z`
//! as a counter.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::visit::EdgeRef;

use super::Search;
use crate::analysis::cases;
use crate::analysis::inference::Inference;
use crate::certificate::{Certificate, Invariants, Move, Piece, Witness};
use crate::logic::{Kind, Location, Sort, Stepper, Term};
use crate::program::{Action, Edge, Expression, NodeId, Program, Type, Variable, VariableId};
use crate::smt::Effort;

/// For each stage of the inference, in each round.
const EFFORTS: [Effort; 2] = [Effort::nominal_ms(3000), Effort::nominal_ms(60_000)];

pub fn search(search: &Search) {
    if !scans_for_zero(search.stepper) {
        return;
    }
    let (program, markers) = with_markers(search.program);
    let stepper = Stepper::new(&program);
    let mut inference = Inference::new(&stepper, search.question);
    for (&array, &marker) in &markers {
        inference.suspect_sentinel(stepper.variable(array), stepper.variable(marker));
    }
    let markers = markers.into_values().collect_vec();
    for effort in EFFORTS {
        inference.run(effort, |_, proof| {
            proof.map(|proof| search.propose(&enclosure(&stepper, &markers, &proof)));
        });
    }
}

/// Whether some loop goes on only while the cell at an advancing index is not zero.
fn scans_for_zero(stepper: &Stepper) -> bool {
    let arrivals = || stepper.locations().flat_map(|from| &stepper.step(from).arrivals);
    let advances = |index: Term| {
        let mut values = arrivals().map(|a| stepper.substitution(&a.state).apply(index));
        values.any(|value| cases::values(value).contains(&(index + Term::from(1))))
    };
    let tests = arrivals().flat_map(|arrival| arrival.condition.conjuncts()).unique();
    tests.flat_map(|test| test.subterms().map(move |part| (test, part))).any(|(test, part)| {
        matches!(*part.kind(), Kind::Cell(_, index) if part.sort() == Sort::Integer
            && test.substitute([(part, 0.into())]) == Term::truth(false)
            && advances(cases::unwrapped(index)))
    })
}

/// The program with a marker for each array that gets a zero, and those markers by their arrays.
fn with_markers(original: &Program) -> (Program, BTreeMap<VariableId, VariableId>) {
    let (mut program, mut markers) = (original.clone(), BTreeMap::new());
    for edge in original.graph.edge_references() {
        let Action::Store { array, index, value: Expression::Constant(Type::Machine(_), 0) } =
            &edge.weight().action
        else {
            continue;
        };
        let marker = *markers.entry(*array).or_insert_with(|| {
            let name = format!("{}.$zero", original[*array].name);
            let ty = Type::Integer;
            program.variables.push(Variable { name, ty, is_array: false, source: None });
            let marker = VariableId(program.variables.len() as u32 - 1);
            let zero = Expression::Constant(ty, 0);
            prepend(&mut program, original.start, Action::Assign(marker, zero));
            marker
        });
        let index = Expression::Convert(Type::Integer, Box::new(index.clone()));
        prepend(&mut program, edge.source(), Action::Assign(marker, index));
    }
    // An invariant can speak only of live variables, so a marker is read wherever its array is.
    for node in original.graph.node_indices() {
        let action = original.graph.edges(node).next().map(|edge| &edge.weight().action);
        let read = action.filter(|action| !matches!(action, Action::Store { .. }));
        for marker in read.iter().flat_map(|a| a.read()).unique().filter_map(|a| markers.get(&a)) {
            let same = Expression::Variable(Type::Integer, *marker);
            prepend(&mut program, node, Action::Assign(*marker, same));
        }
    }
    (program, markers)
}

/// Has the action carried out before the edges that leave the node.
fn prepend(program: &mut Program, node: NodeId, action: Action) {
    let graph = &mut program.graph;
    let Some(position) = graph.edges(node).next().map(|edge| edge.weight().position) else {
        return;
    };
    let next = graph.add_node(None);
    while let Some((id, target)) = graph.edges(node).next().map(|edge| (edge.id(), edge.target())) {
        graph.remove_edge(id).map(|edge| graph.add_edge(next, target, edge));
    }
    graph.add_edge(node, next, Edge { action, position });
}

/// The invariants of the program with markers, as a proof for the one without.
fn enclosure(stepper: &Stepper, markers: &[VariableId], proof: &Invariants) -> Certificate {
    let step = |from: Location| {
        let new_value = |marker: &VariableId| {
            let (symbol, arrivals) = (stepper.variable(*marker), &stepper.step(from).arrivals);
            let values = arrivals.iter().filter_map(|a| Some((a.condition, *a.state.get(marker)?)));
            (symbol, values.fold(symbol, |rest, (condition, value)| condition.choose(value, rest)))
        };
        let changed = markers.iter().map(new_value).filter(|(old, new)| old != new);
        Move { counters: changed.collect(), ..Move::default() }
    };
    let piece = |head| {
        let at = Location::Head(head);
        Piece { head, region: proof.of(at), rank: Vec::new(), next: step(at) }
    };
    Certificate::Enclosure(Witness {
        counters: markers.iter().map(|&marker| stepper.variable(marker)).collect(),
        start: step(Location::Start),
        pieces: stepper.program.loop_ids().map(piece).collect(),
        ..Witness::default()
    })
}
