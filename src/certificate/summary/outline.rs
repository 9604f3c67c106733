//! Rewires a program's calls and returns, as the parent module describes.

use std::collections::BTreeSet;

use petgraph::visit::{Dfs, Walker};

use super::{SummaryError, condition};
use crate::logic::{Domain, Term};
use crate::program::{Action, Call, Edge, End, Expression, Input, InputId, Loop, LoopKind};
use crate::program::{NodeId, Origin, Position, Procedure, Program, Type, Variable, VariableId};

/// The summarised program, with gaps where the summaries go.
#[derive(Clone)]
pub struct Outline<'a> {
    original: &'a Program,
    program: Program,
    pub sites: Vec<Site>,
    /// For each procedure, the variables that its summary speaks of.
    pub interfaces: Vec<Interface>,
    /// Terms tell variables and inputs apart by name alone.
    names: BTreeSet<String>,
}

#[derive(Clone)]
pub struct Interface {
    /// Each integer parameter or shared variable, and a new variable for its value at the entry.
    pub before: Vec<(VariableId, VariableId)>,
    /// The integer results and shared variables.
    pub after: Vec<VariableId>,
}

/// A node at which a summary is assumed or required. No edge leaves it yet.
#[derive(Clone)]
pub struct Site {
    pub procedure: usize,
    pub node: NodeId,
    /// What stands here for each of the summary's symbols.
    pub values: Vec<VariableId>,
    /// Where a skipped call goes on; `None` at the procedure's exit.
    pub resumes: Option<NodeId>,
    pub position: Position,
}

impl<'a> Outline<'a> {
    pub fn of(original: &'a Program) -> Self {
        let variables = original.variables.iter().map(|variable| &variable.name);
        let inputs = original.inputs.iter().map(|input| &input.name);
        let names = variables.chain(inputs).chain(original.loops.iter().map(|found| &found.name));
        let mut outline = Outline {
            original,
            program: Program {
                procedures: Vec::new(),
                heap: Default::default(),
                description: None,
                ..original.clone()
            },
            sites: Vec::new(),
            interfaces: Vec::new(),
            names: names.cloned().collect(),
        };
        for (index, procedure) in original.procedures.iter().enumerate() {
            outline.rewire_body(index, procedure);
            for call in &procedure.calls {
                outline.rewire_call(index, procedure, call);
            }
        }
        outline
    }

    /// What a procedure's summary may speak of: the values at its entry, then those at its exit.
    pub fn symbols(&self, procedure: usize) -> Vec<Term> {
        let symbol = |id| {
            let Variable { name, ty, .. } = &self.program[id];
            Term::symbol(name, Domain::of_type(*ty))
        };
        self.interfaces[procedure].variables().into_iter().map(symbol).collect()
    }

    pub fn with_summaries(mut self, summaries: &[Term]) -> Result<Program, SummaryError> {
        if summaries.len() != self.interfaces.len() {
            return Err(SummaryError::Count);
        }
        for site in self.sites.clone() {
            let procedure = &self.original.procedures[site.procedure];
            if !condition::is_small(summaries[site.procedure]) {
                return Err(SummaryError::Size(procedure.name.clone()));
            }
            let values = site.values.iter().map(|&id| self.read(id));
            let values = self.symbols(site.procedure).into_iter().zip(values).collect();
            let holds = condition::translate(summaries[site.procedure], &values)
                .ok_or_else(|| SummaryError::Form(procedure.name.clone()))?;
            // This keeps the values live, so an invariant's scope is the same for every summary.
            let node = site.values.iter().fold(site.node, |node, &id| {
                self.append(node, Action::Assign(id, self.read(id)), site.position)
            });
            let [kept, broken] = self.branch(node, holds, site.position);
            match site.resumes {
                Some(after) => self.connect(kept, after, Action::Skip, site.position),
                None => self.end(broken, broken_summary(procedure, site.position)),
            }
        }
        Ok(self.finish())
    }

    /// The program, without the edges that no run can come to any more.
    pub fn finish(mut self) -> Program {
        let graph = &mut self.program.graph;
        let reached: BTreeSet<NodeId> =
            Dfs::new(&*graph, self.program.start).iter(&*graph).collect();
        graph.retain_edges(|graph, edge| {
            graph.edge_endpoints(edge).is_some_and(|(source, _)| reached.contains(&source))
        });
        self.program
    }

    /// Makes the entry a loop head, since descending calls form cycles, and the exit none.
    fn rewire_body(&mut self, index: usize, procedure: &Procedure) {
        let position = self.cut(procedure.exit);
        for found in self.program.loops.iter_mut().filter(|found| found.head == procedure.exit) {
            found.head = self.program.graph.add_node(None);
        }
        if self.program.loops.iter().all(|found| found.head != procedure.entry) {
            let name = self.unused_name(format!("{}.entry", procedure.name));
            let (head, function) = (procedure.entry, procedure.name.clone());
            let (kind, in_scope) = (LoopKind::Synthetic, Vec::new());
            self.program.loops.push(Loop { name, head, kind, position, function, in_scope });
        }
        let original = self.original;
        let with_shared = |own: &[VariableId]| {
            let mut all = [own, &procedure.shared].concat();
            all.retain(|&id| !original[id].is_array && is_integer(original[id].ty));
            all
        };
        let before = with_shared(&procedure.parameters);
        let before = before.into_iter().map(|id| (id, self.twin(id, "old"))).collect();
        let interface = Interface { before, after: with_shared(&procedure.results) };
        let (node, values) = (procedure.exit, interface.variables());
        self.sites.push(Site { procedure: index, node, values, resumes: None, position });
        self.interfaces.push(interface);
    }

    /// The procedure's own variables may belong to the caller too, so the arguments and results of
    /// a call pass through twins of them.
    fn rewire_call(&mut self, index: usize, procedure: &Procedure, call: &Call) {
        let position = self.cut(call.before);
        let Interface { before, after } = self.interfaces[index].clone();
        let arguments = procedure.parameters.iter().copied().zip(call.arguments.iter().cloned());
        let shared = before.iter().map(|&(id, _)| id).filter(|id| procedure.shared.contains(id));
        let shared: Vec<_> = shared.map(|id| (id, self.read(id))).collect();
        let (mut node, mut passed) = (call.before, Vec::new());
        for (id, value) in arguments.chain(shared) {
            let twin = self.twin(id, "passed");
            node = self.append(node, Action::Assign(twin, value), position);
            passed.push((id, twin));
        }
        let choice = self.declare(format!("{}@descends", procedure.name), Type::BOOL);
        node = self.draw(node, choice, position).0;
        let [mut descent, mut skip] = self.branch(node, self.read(choice), position);

        for &(id, twin) in &passed {
            descent = self.append(descent, Action::Assign(id, self.read(twin)), position);
        }
        for &(id, old) in &before {
            descent = self.append(descent, Action::Assign(old, self.read(id)), position);
        }
        self.connect(descent, procedure.entry, Action::Skip, position);

        let returned: Vec<_> =
            procedure.results.iter().map(|&id| (id, self.twin(id, "returned"))).collect();
        for id in returned.iter().map(|&(_, twin)| twin).chain(procedure.shared.iter().copied()) {
            skip = self.draw(skip, id, position).0;
        }
        let resumes = self.program.graph.add_node(None);
        let values = before.iter().map(|&(id, _)| stand_in(id, &passed));
        let values = values.chain(after.iter().map(|&id| stand_in(id, &returned))).collect();
        self.sites.push(Site {
            procedure: index,
            node: skip,
            values,
            resumes: Some(resumes),
            position,
        });
        node = resumes;
        for (&target, &(_, twin)) in call.targets.iter().zip(&returned) {
            node = self.append(node, Action::Assign(target, self.read(twin)), position);
        }
        self.connect(node, call.after, Action::Skip, position);
    }

    /// Removes the edges that leave the node, and gives their position.
    fn cut(&mut self, node: NodeId) -> Position {
        let (graph, mut position) = (&mut self.program.graph, Position::default());
        while let Some(edge) = graph.first_edge(node, petgraph::Outgoing) {
            position = graph[edge].position;
            graph.remove_edge(edge);
        }
        position
    }

    pub fn connect(&mut self, from: NodeId, to: NodeId, action: Action, position: Position) {
        self.program.graph.add_edge(from, to, Edge { action, position });
    }

    pub fn end(&mut self, node: NodeId, end: End) {
        self.program.graph[node] = Some(end);
    }

    fn append(&mut self, from: NodeId, action: Action, position: Position) -> NodeId {
        let to = self.program.graph.add_node(None);
        self.connect(from, to, action, position);
        to
    }

    /// The nodes for where the condition holds and where it fails. Each ends the run harmlessly
    /// unless something is added to it.
    pub fn branch(&mut self, from: NodeId, test: Expression, position: Position) -> [NodeId; 2] {
        [true, false].map(|flag| self.append(from, Action::Assume(test.clone(), flag), position))
    }

    /// Gives the variable any value, by a new input.
    pub fn draw(&mut self, from: NodeId, id: VariableId, position: Position) -> (NodeId, InputId) {
        let (label, ty) = (self.program[id].name.clone(), self.program[id].ty);
        let name = self.unused_name(format!("{label}@input"));
        let (origin, function) = (Origin::Uninitialised, String::new());
        let input = InputId(self.program.inputs.len() as u32);
        self.program.inputs.push(Input { name, ty, origin, label, position, function });
        (self.append(from, Action::Input(id, input), position), input)
    }

    pub fn read(&self, id: VariableId) -> Expression {
        Expression::Variable(self.program[id].ty, id)
    }

    /// A new variable of the same type.
    pub fn twin(&mut self, id: VariableId, role: &str) -> VariableId {
        self.declare(format!("{}@{role}", self.program[id].name), self.program[id].ty)
    }

    pub fn declare(&mut self, name: String, ty: Type) -> VariableId {
        let name = self.unused_name(name);
        self.program.variables.push(Variable { name, ty, is_array: false, source: None });
        VariableId(self.program.variables.len() as u32 - 1)
    }

    fn unused_name(&mut self, wanted: String) -> String {
        let (mut name, mut count) = (wanted.clone(), 1);
        while !self.names.insert(name.clone()) {
            count += 1;
            name = format!("{wanted}{count}");
        }
        name
    }
}

impl Interface {
    /// One for each of the summary's symbols.
    pub fn variables(&self) -> Vec<VariableId> {
        self.before.iter().map(|&(_, old)| old).chain(self.after.iter().copied()).collect()
    }
}

/// How a run ends that returns against the summary.
fn broken_summary(procedure: &Procedure, position: Position) -> End {
    let construct = format!("a return from {} that breaks its summary", procedure.name);
    End::Unsupported { construct, position }
}

fn stand_in(id: VariableId, twins: &[(VariableId, VariableId)]) -> VariableId {
    twins.iter().find(|&&(own, _)| own == id).map_or(id, |&(_, twin)| twin)
}

fn is_integer(ty: Type) -> bool {
    matches!(ty, Type::Machine(_) | Type::Integer)
}
