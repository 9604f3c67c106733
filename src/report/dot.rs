//! The control-flow graph for Graphviz, with the actions as the front end has lowered them.

use itertools::Itertools;

use super::blocks::{self, Block};
use super::text::printable;
use super::trace::literal;
use crate::program::{Action, Expression, Program, Type, UnaryOperator};

pub fn dot(program: &Program) -> String {
    let mut lines = vec!["node [shape=box, fontname=monospace]".to_string()];
    for (first, block) in blocks::blocks(program) {
        let name = first.index();
        lines.push(format!("{name} [label=\"{}\"]", label(&block, program)));
        lines.extend(block.successors.iter().map(|(next, truth)| {
            let label = truth.map(|truth| format!(" [label={truth}]")).unwrap_or_default();
            format!("{name} -> {}{label}", next.index())
        }));
    }
    format!("digraph program {{\n  {}\n}}\n", lines.join("\n  "))
}

fn label(block: &Block, program: &Program) -> String {
    let head = block.head.map(|head| format!("{}:", program[head].name));
    let actions = block.edges.iter().filter_map(|edge| {
        Some(format!("{}  // line {}", action(&edge.action, program)?, edge.position.line))
    });
    let escaped =
        |line: String| printable(&line).replace('\\', "\\\\").replace('"', "\\\"") + "\\l";
    head.into_iter().chain(actions).chain(block.ending()).map(escaped).join("")
}

fn action(action: &Action, program: &Program) -> Option<String> {
    let show = |value| expression(value, program);
    let name = action.written().map_or("", |id| &program[id].name);
    Some(match action {
        Action::Skip => return None,
        Action::Assume(condition, _) => format!("if {}", show(condition)),
        Action::Assign(_, value) => format!("{name} = {}", show(value)),
        Action::Input(_, input) => format!("{name} = {}", program[*input].name),
        Action::Store { index, value, .. } => format!("{name}[{}] = {}", show(index), show(value)),
        Action::Fill(_, value) => format!("{name}[*] = {}", show(value)),
    })
}

fn expression(value: &Expression, program: &Program) -> String {
    let show = |part| expression(part, program);
    match value {
        Expression::Constant(ty, value) => literal(&ty.number(*value).into(), *ty),
        Expression::Variable(_, id) => program[*id].name.clone(),
        Expression::Cell(_, id, index) => format!("{}[{}]", program[*id].name, show(index)),
        Expression::Convert(Type::Machine(ty), operand) => {
            format!("{}{}({})", if ty.signed { 'i' } else { 'u' }, ty.bits, show(operand))
        }
        Expression::Convert(ty, operand) => format!("{ty:?}({})", show(operand)),
        Expression::Unary(UnaryOperator::Negate, operand) => format!("-{}", show(operand)),
        Expression::Unary(UnaryOperator::Complement, operand) => format!("~{}", show(operand)),
        Expression::Unary(operator, operand) => format!("{operator:?}({})", show(operand)),
        Expression::Binary(operator, a, b) => {
            format!("({} {} {})", show(a), operator.symbol(), show(b))
        }
        Expression::Conditional(a, b, c) => format!("({} ? {} : {})", show(a), show(b), show(c)),
    }
}
