//! Statements. `break`, `continue` and `case` become jumps to labels.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lang_c::ast::{self, BlockItem, Expression, ForInitializer};
use lang_c::span::{Node, Span};
use rustc_hash::FxHashMap;

use super::expression::is_named;
use super::operator::promoted;
use super::{Checker, Result, deferred};
use crate::frontend::source::COMPUTED_GOTO;
use crate::frontend::tree::{
    Block, BlockId, Body, CType, CleanupId, DeclarationId, FunctionId, Label, LabelId, Loop, Site,
    Statement, StatementKind, Switch, Term, TermKind,
};
use crate::program::{IntegerType, LoopKind, Value};

/// What is known of the function whose body is being checked.
#[derive(Default)]
pub struct FunctionState {
    pub id: FunctionId,
    pub body: Body,
    pub(super) block: BlockId,
    /// Each with its first mention.
    named_labels: FxHashMap<String, (LabelId, Span)>,
    break_target: Option<LabelId>,
    continue_target: Option<LabelId>,
    switch: Option<Cases>,
    /// The cleanup of the innermost variable in scope that has one.
    pub(super) cleanup: Option<CleanupId>,
    /// The expression of the statement that is being checked, whose value is not used.
    pub discarded: Option<Span>,
}

struct Cases {
    ty: IntegerType,
    /// By first value: the last value, and the label.
    ranges: BTreeMap<Value, (Value, LabelId)>,
    default: Option<LabelId>,
}

/// The parts of a `while`, `do` or `for`.
struct WrittenLoop<'a> {
    kind: LoopKind,
    condition: Option<&'a Node<Expression>>,
    step: Option<&'a Node<Expression>>,
    body: &'a Node<ast::Statement>,
}

impl Checker<'_> {
    pub(super) fn body(
        &mut self,
        id: FunctionId,
        parameters: Vec<DeclarationId>,
        block: &Node<ast::Statement>,
    ) -> Result<Body> {
        let is_built_in = self.source.files.is_empty();
        let blocks = vec![self.new_block(None, block.span)];
        self.shared.initialized += 1;
        let order = self.shared.initialized;
        let body = Body { parameters, blocks, order, is_built_in, ..Body::default() };
        self.function = Some(FunctionState { id, body, ..FunctionState::default() });
        let position = self.position(block.span);
        let lengths = self.pending_lengths.drain(..).map(StatementKind::Evaluate);
        let mut statements: Vec<_> = lengths.map(|kind| Statement { kind, position }).collect();
        statements.extend(self.items(block_items(block))?);
        let state = self.function.take().unwrap_or_default();
        let missing =
            state.named_labels.iter().filter(|(_, (id, _))| state.body[*id].site.is_none());
        match missing.min_by_key(|(_, (id, _))| *id) {
            Some((name, (_, span))) => self.invalid(*span, format!("there is no label `{name}`")),
            None => Ok(Body { statements, ..state.body }),
        }
    }

    pub(super) fn state(&mut self) -> &mut FunctionState {
        self.function.get_or_insert_default()
    }

    pub(super) fn add_to_block(&mut self, local: DeclarationId) {
        let state = self.state();
        state.body[state.block].locals.push(local);
    }

    fn new_block(&self, parent: Option<BlockId>, span: Span) -> Block {
        Block { parent, end: self.source.position(span.end - 1), ..Block::default() }
    }

    fn in_block<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(BlockId, T)> {
        let (outer, cleanup) = (self.state().block, self.state().cleanup);
        let (new, state) = (self.new_block(Some(outer), span), self.state());
        let block = BlockId(state.body.blocks.len());
        state.body.blocks.push(new);
        state.block = block;
        let result = self.in_scope(check);
        let state = self.state();
        (state.block, state.cleanup) = (outer, cleanup);
        state.body[outer].has_label |= state.body[block].has_label;
        Ok((block, result?.0))
    }

    fn items(&mut self, items: &[Node<BlockItem>]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for (index, item) in items.iter().enumerate() {
            match &item.node {
                BlockItem::Declaration(node) => statements.extend(self.declaration(node)?),
                BlockItem::StaticAssert(node) => self.static_assertion(node)?,
                BlockItem::Statement(node) => {
                    statements.push(self.statement(node)?);
                    self.place_label_at_next_statement(node, items.get(index + 1));
                }
            }
        }
        Ok(statements)
    }

    /// A label in a block stands on an empty statement, so the one that it is for comes next.
    fn place_label_at_next_statement(
        &mut self,
        node: &Node<ast::Statement>,
        next: Option<&Node<BlockItem>>,
    ) {
        if let (ast::Statement::Labeled(labelled), Some(next)) = (&node.node, next)
            && let ast::Label::Identifier(name) = &labelled.node.label.node
        {
            let (id, site) = (self.named_label(name), self.site(next.span));
            self.state().body[id].site = Some(site);
        }
    }

    /// A selection or a loop is a block, even without braces.
    fn statement(&mut self, node: &Node<ast::Statement>) -> Result<Statement> {
        use ast::Statement::{DoWhile, If, Switch, While};
        match node.node {
            If(_) | Switch(_) | While(_) | DoWhile(_) => self.substatement(node),
            _ => self.bare_statement(node),
        }
    }

    /// So is each statement that one controls. In C90, neither is.
    fn substatement(&mut self, node: &Node<ast::Statement>) -> Result<Statement> {
        if self.source.dialect().is_c90 {
            return self.bare_statement(node);
        }
        let (block, statement) = self.in_block(node.span, |this| this.bare_statement(node))?;
        if self.state().body[block].locals.is_empty() {
            return Ok(statement);
        }
        let position = statement.position;
        Ok(Statement { kind: StatementKind::Sequence(Some(block), vec![statement]), position })
    }

    fn bare_statement(&mut self, node: &Node<ast::Statement>) -> Result<Statement> {
        use ast::Statement as Written;
        let kind = match &node.node {
            Written::Compound(items) => {
                let (block, statements) = self.in_block(node.span, |this| this.items(items))?;
                StatementKind::Sequence(Some(block), statements)
            }
            Written::Expression(None) => StatementKind::Sequence(None, Vec::new()),
            Written::Expression(Some(expression))
                if let Expression::BinaryOperator(jump) = &expression.node
                    && is_named(&jump.node.lhs, COMPUTED_GOTO) =>
            {
                let target = self.scalar(&jump.node.rhs)?.converted(&CType::Void.pointer());
                StatementKind::ComputedGoto(target)
            }
            Written::Expression(Some(expression)) => {
                StatementKind::Evaluate(self.effect(expression)?)
            }
            Written::If(choice) => self.choice(&choice.node)?,
            Written::Switch(switch) => self.switch(&switch.node)?,
            Written::While(Node {
                node: ast::WhileStatement { expression, statement }, ..
            }) => {
                let condition = Some(&**expression);
                self.repetition(
                    WrittenLoop { kind: LoopKind::While, condition, step: None, body: statement },
                    node.span,
                )?
            }
            Written::DoWhile(Node {
                node: ast::DoWhileStatement { expression, statement },
                ..
            }) => {
                let condition = Some(&**expression);
                self.repetition(
                    WrittenLoop { kind: LoopKind::Do, condition, step: None, body: statement },
                    node.span,
                )?
            }
            Written::For(written)
                if self.source.dialect().is_c90
                    && !matches!(written.node.initializer.node, ForInitializer::Declaration(_)) =>
            {
                StatementKind::Sequence(None, self.for_loop(written)?)
            }
            Written::For(written) => {
                let (block, statements) =
                    self.in_block(node.span, |this| this.for_loop(written))?;
                StatementKind::Sequence(Some(block), statements)
            }
            Written::Labeled(labelled) => self.labelled(labelled)?,
            Written::Goto(name) => StatementKind::Goto(self.named_label(name)),
            Written::Continue => match self.state().continue_target {
                Some(target) => StatementKind::Goto(target),
                None => return self.invalid(node.span, "`continue` is not inside a loop"),
            },
            Written::Break => match self.state().break_target {
                Some(target) => StatementKind::Goto(target),
                None => {
                    return self.invalid(node.span, "`break` is not inside a loop or a `switch`");
                }
            },
            Written::Return(value) => {
                StatementKind::Return(value.as_ref().map(|value| self.returned(value)).transpose()?)
            }
            Written::Asm(_) => StatementKind::Evaluate(deferred(
                self.unsupported(node.span, "inline assembly"),
                &CType::Void,
            )?),
        };
        Ok(Statement { kind, position: self.position(node.span) })
    }

    fn effect(&mut self, expression: &Node<Expression>) -> Result<Term> {
        self.state().discarded = Some(expression.span);
        deferred(self.value(expression), &CType::Void)
    }

    fn condition(&mut self, expression: &Node<Expression>) -> Result<Term> {
        let position = self.position(expression.span);
        deferred(self.scalar(expression).map(|term| Term { position, ..term }), &CType::INT)
    }

    fn returned(&mut self, expression: &Node<Expression>) -> Result<Term> {
        let id = self.state().id;
        let ty = self.unit[id].signature.result.clone();
        let value = self.value(expression).and_then(|value| match ty {
            CType::Void => Ok(value.converted(&ty)),
            _ => self.assignable(value, &ty),
        });
        deferred(value, &ty)
    }

    fn choice(&mut self, node: &ast::IfStatement) -> Result<StatementKind> {
        let (condition, then) =
            (self.condition(&node.condition)?, self.substatement(&node.then_statement)?);
        // The `else` arm ends with its `if`, so they can share a block. That keeps long chains flat.
        let otherwise =
            node.else_statement.as_ref().map(|node| self.bare_statement(node)).transpose()?;
        Ok(StatementKind::If(Box::new(condition), Box::new(then), otherwise.map(Box::new)))
    }

    fn for_loop(&mut self, node: &Node<ast::ForStatement>) -> Result<Vec<Statement>> {
        let mut statements = match &node.node.initializer.node {
            ForInitializer::Declaration(declaration) => self.declaration(declaration)?,
            ForInitializer::Expression(expression) => {
                let kind = StatementKind::Evaluate(self.effect(expression)?);
                vec![Statement { kind, position: self.position(expression.span) }]
            }
            ForInitializer::Empty | ForInitializer::StaticAssert(_) => Vec::new(),
        };
        let (condition, step) = (node.node.condition.as_deref(), node.node.step.as_deref());
        let written =
            WrittenLoop { kind: LoopKind::While, condition, step, body: &node.node.statement };
        let kind = self.repetition(written, node.span)?;
        statements.push(Statement { kind, position: self.position(node.span) });
        Ok(statements)
    }

    fn repetition(&mut self, written: WrittenLoop, span: Span) -> Result<StatementKind> {
        let (site, next, exit) = (self.site(span), self.new_label(), self.new_label());
        let condition = written.condition.map(|condition| self.condition(condition)).transpose()?;
        let step = written.step.map(|step| self.effect(step)).transpose()?;
        let state = self.state();
        let outer = (state.continue_target.replace(next), state.break_target.replace(exit));
        let body = self.substatement(written.body);
        let state = self.state();
        (state.continue_target, state.break_target) = outer;
        let kind = written.kind;
        state.body.loops.push((kind, site.position));
        Ok(StatementKind::Loop(Box::new(Loop {
            kind,
            site,
            condition,
            body: body?,
            step,
            next,
            exit,
        })))
    }

    fn switch(&mut self, node: &ast::SwitchStatement) -> Result<StatementKind> {
        let value = promoted(deferred(self.integer(&node.expression), &CType::INT)?);
        let ty = value.ty.machine().and_then(|ty| ty.representation());
        let cases = ty.map(|ty| Cases { ty, ranges: BTreeMap::new(), default: None });
        let exit = self.new_label();
        let state = self.state();
        let outer = (std::mem::replace(&mut state.switch, cases), state.break_target.replace(exit));
        let body = self.substatement(&node.statement);
        let state = self.state();
        state.break_target = outer.1;
        let found = std::mem::replace(&mut state.switch, outer.0);
        let default = found.as_ref().and_then(|found| found.default).unwrap_or(exit);
        let ranges = found.into_iter().flat_map(|found| found.ranges);
        let cases = ranges.map(|(first, (last, label))| (first..=last, label)).collect();
        Ok(StatementKind::Switch(Box::new(Switch { value, cases, default, body: body?, exit })))
    }

    fn labelled(&mut self, node: &Node<ast::LabeledStatement>) -> Result<StatementKind> {
        let label = match &node.node.label.node {
            ast::Label::Identifier(name) => self.define_label(name, node.node.statement.span)?,
            ast::Label::Default => self.case(None, node.span)?,
            ast::Label::Case(value) => {
                let value = self.integer_constant(value)?;
                self.case(Some(value..=value), node.span)?
            }
            ast::Label::CaseRange(range) => {
                let range = self.integer_constant(&range.node.low)?
                    ..=self.integer_constant(&range.node.high)?;
                self.case(Some(range), node.span)?
            }
        };
        let state = self.state();
        state.body[state.block].has_label = true;
        let label =
            Statement { kind: StatementKind::Label(label), position: self.position(node.span) };
        Ok(StatementKind::Sequence(None, vec![label, self.statement(&node.node.statement)?]))
    }

    /// `None` stands for `default`.
    fn case(&mut self, values: Option<RangeInclusive<Value>>, span: Span) -> Result<LabelId> {
        let label = self.new_label();
        let Some(cases) = &mut self.state().switch else {
            return self.invalid(span, "this label is not inside a `switch`");
        };
        let is_repeated = match values {
            None => cases.default.replace(label).is_some(),
            Some(values) => {
                let (first, last) = (cases.ty.wrap(*values.start()), cases.ty.wrap(*values.end()));
                let below = cases.ranges.range(..=last).next_back();
                below.is_some_and(|(_, (end, _))| *end >= first)
                    || cases.ranges.insert(first, (last, label)).is_some()
            }
        };
        if is_repeated {
            self.invalid(span, "the `switch` already has this case")
        } else {
            Ok(label)
        }
    }

    fn define_label(&mut self, name: &Node<ast::Identifier>, statement: Span) -> Result<LabelId> {
        let (id, site) = (self.named_label(name), self.site(statement));
        let state = self.state();
        (state.body[id].block, state.body[id].cleanup) = (state.block, state.cleanup);
        state.body[id].name = Some(name.node.name.clone());
        match state.body[id].site.replace(site) {
            None => Ok(id),
            Some(_) => {
                self.invalid(name.span, format!("the label `{}` is defined twice", name.node.name))
            }
        }
    }

    pub(super) fn named_label(&mut self, name: &Node<ast::Identifier>) -> LabelId {
        if let Some(&(id, _)) = self.state().named_labels.get(&name.node.name) {
            return id;
        }
        let id = self.new_label();
        self.state().named_labels.insert(name.node.name.clone(), (id, name.span));
        id
    }

    pub(super) fn new_label(&mut self) -> LabelId {
        let state = self.state();
        state.body.labels.push(Label {
            block: state.block,
            cleanup: state.cleanup,
            ..Label::default()
        });
        LabelId(state.body.labels.len() - 1)
    }

    pub(super) fn site(&mut self, span: Span) -> Site {
        Site { position: self.position(span), scope: self.scope().latest }
    }

    pub(super) fn statement_expression(&mut self, node: &Node<ast::Statement>) -> Result<Term> {
        if self.function.is_none() {
            return self.invalid(node.span, "a statement outside any function");
        }
        let (block, mut statements) =
            self.in_block(node.span, |this| this.items(block_items(node)))?;
        let last = statements.pop_if(|last| matches!(last.kind, StatementKind::Evaluate(_)));
        let value = match last.map(|last| last.kind) {
            Some(StatementKind::Evaluate(Term {
                kind: TermKind::Unsupported(construct), ..
            })) => {
                return self.unsupported(node.span, construct);
            }
            Some(StatementKind::Evaluate(value)) => Some(Box::new(value)),
            _ => None,
        };
        let ty = value.as_ref().map_or(CType::Void, |value| value.ty.clone());
        Ok(Term::new(TermKind::Statements(block, statements, value), ty, self.position(node.span)))
    }
}

fn block_items(block: &Node<ast::Statement>) -> &[Node<BlockItem>] {
    if let ast::Statement::Compound(items) = &block.node { items } else { &[] }
}
