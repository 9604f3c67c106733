//! Constrained Horn clauses over the integers, solved by Z3's Spacer.
//!
//! What is not linear arithmetic is relaxed first. Spacer's answers have been wrong at times, so a
//! solution is a guess for the checker to judge.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use z3::ast::{Ast, Bool, Dynamic, Int};
use z3::{AstKind, DeclKind, Fixedpoint, FuncDecl, Params, SatResult};

use super::integers::{Integers, read_numeral};
use super::watchdog::{Rate, metered};
use super::{Effort, Relaxation};
use crate::logic::{Sort, Term};

#[derive(Clone, Default)]
pub struct Horn {
    /// Each predicate's parameters.
    pub predicates: Vec<Vec<Term>>,
    pub rules: Vec<Rule>,
}

/// An unknown relation, numbered from 0 in the order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predicate(pub usize);

/// A predicate applied to integer terms.
#[derive(Clone)]
pub struct Atom {
    pub predicate: Predicate,
    pub arguments: Vec<Term>,
}

#[derive(Clone)]
pub struct Rule {
    pub body: Vec<Atom>,
    pub constraint: Term,
    pub head: Option<Atom>,
}

impl Horn {
    /// Declares a relation over these integer symbols.
    pub fn predicate(&mut self, parameters: Vec<Term>) -> Predicate {
        self.predicates.push(parameters);
        Predicate(self.predicates.len() - 1)
    }

    /// Requires that the body and the constraint imply the head, or without one, never hold.
    pub fn rule(&mut self, body: &[Atom], constraint: Term, head: Option<Atom>) {
        if !constraint.is_false() {
            self.rules.push(Rule { body: body.to_vec(), constraint, head });
        }
    }

    /// For each predicate a formula over its parameters, such that all the rules hold.
    pub fn solve(&self, effort: Effort) -> Option<Vec<Term>> {
        let spacer = Fixedpoint::new();
        spacer.set_params(&parameters());
        let declare = |name: String, arity: usize| {
            let relation = FuncDecl::new(name, &vec![&z3::Sort::int(); arity], &z3::Sort::bool());
            spacer.register_relation(&relation);
            relation
        };
        let numbered = self.predicates.iter().enumerate();
        let relations = numbered.map(|(n, p)| declare(format!("p#{n}"), p.len())).collect_vec();
        let failure = declare("failure#".into(), 0).apply(&[]).as_bool()?;
        for rule in &self.rules {
            spacer.add_rule(&rule.encode(&relations, &failure)?, None);
        }
        if metered(effort.into(), Rate::Nonlinear, || spacer.query(&failure)) != SatResult::Unsat {
            return None;
        }
        let solution = |(relation, parameters): (&FuncDecl, &Vec<Term>)| {
            let formula = spacer.get_cover_delta(-1, relation)?;
            Reader { parameters, known: FxHashMap::default() }.read(&Dynamic::from_ast(&formula))
        };
        relations.iter().zip(&self.predicates).map(solution).collect()
    }
}

fn parameters() -> Params {
    let mut parameters = Params::new();
    parameters.set_symbol("engine", "spacer");
    // A predicate that is rewritten away comes back with quantifiers, or not at all.
    for rewriting in ["slice", "inline_linear", "inline_eager", "subsumption_checker"] {
        parameters.set_bool(format!("xform.{rewriting}"), false);
    }
    parameters
}

impl Rule {
    fn encode(&self, relations: &[FuncDecl], failure: &Bool) -> Option<Bool> {
        let (mut integers, mut relaxation) = (Integers::default(), Relaxation::to_arithmetic());
        let mut symbols = Vec::new();
        let mut apply = |atom: &Atom| {
            let arguments = atom.arguments.iter().map(|&term| relaxation.apply(term)).collect_vec();
            symbols.extend(arguments.iter().flat_map(|argument| argument.symbols()));
            let encoded: Vec<Int> =
                arguments.iter().map(|&term| integers.integer(term)).collect::<Option<_>>()?;
            let encoded = encoded.iter().map(|argument| argument as &dyn Ast).collect_vec();
            relations[atom.predicate.0].apply(&encoded).as_bool()
        };
        let mut body: Vec<Bool> = self.body.iter().map(&mut apply).collect::<Option<_>>()?;
        let head = self.head.as_ref().map_or(Some(failure.clone()), apply)?;
        let constraint = relaxation.apply(self.constraint) & relaxation.take_lemmas();
        body.push(integers.formula(constraint)?);
        let symbols = symbols.into_iter().chain(constraint.symbols()).unique();
        let bound = symbols.map(|symbol| match symbol.sort() {
            Sort::Boolean => Some(Dynamic::from_ast(&integers.formula(symbol)?)),
            _ => Some(Dynamic::from_ast(&integers.integer(symbol)?)),
        });
        let bound: Vec<Dynamic> = bound.collect::<Option<_>>()?;
        body.extend(integers.take_facts());
        let bound = bound.iter().map(|symbol| symbol as &dyn Ast).collect_vec();
        Some(z3::ast::forall_const(&bound, &[], &Bool::and(&body).implies(head)))
    }
}

/// Turns Z3's formulas of linear arithmetic back into terms.
struct Reader<'a> {
    parameters: &'a [Term],
    known: FxHashMap<Dynamic, Term>,
}

impl Reader<'_> {
    fn read(&mut self, ast: &Dynamic) -> Option<Term> {
        if let Some(&known) = self.known.get(ast) {
            return Some(known);
        }
        let term = match ast.kind() {
            AstKind::Numeral => Term::number(read_numeral(ast)?),
            AstKind::Var => {
                let context = ast.get_ctx().get_z3_context();
                // SAFETY: the term is live, and is a bound variable.
                let index = unsafe { z3_sys::Z3_get_index_value(context, ast.get_z3_ast()) };
                *self.parameters.get(index as usize)?
            }
            AstKind::App => {
                let operands = ast.children().iter().map(|child| self.read(child)).collect_vec();
                apply(ast.decl().kind(), operands.into_iter().collect::<Option<_>>()?)?
            }
            _ => return None,
        };
        self.known.insert(ast.clone(), term);
        Some(term)
    }
}

fn apply(operator: DeclKind, operands: Vec<Term>) -> Option<Term> {
    Some(match (operator, &operands[..]) {
        (DeclKind::True, _) => Term::truth(true),
        (DeclKind::False, _) => Term::truth(false),
        (DeclKind::Not, &[a]) => !a,
        (DeclKind::And, _) => Term::all(operands),
        (DeclKind::Or, _) => Term::any(operands),
        (DeclKind::Implies, &[a, b]) => a.implies(b),
        (DeclKind::Ite, &[a, b, c]) => a.choose(b, c),
        (DeclKind::Eq, &[a, b]) if a.sort() == Sort::Boolean => a.choose(b, !b),
        (DeclKind::Eq, &[a, b]) => a.equals(b),
        (DeclKind::Le, &[a, b]) => a.at_most(b),
        (DeclKind::Ge, &[a, b]) => a.at_least(b),
        (DeclKind::Lt, &[a, b]) => a.less_than(b),
        (DeclKind::Gt, &[a, b]) => a.greater_than(b),
        (DeclKind::Add, _) => Term::sum(operands),
        (DeclKind::Sub, &[a, b]) => a - b,
        (DeclKind::Uminus, &[a]) => -a,
        (DeclKind::Mul, _) => operands.into_iter().reduce(|a, b| a * b)?,
        (DeclKind::Idiv, &[a, b]) => a.quotient(b),
        (DeclKind::Mod, &[a, b]) => a.modulo(b),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Domain;
    use crate::smt::proves;

    const LIMIT: Effort = Effort::UNLIMITED;

    /// The summary of `f(n) = n <= 0 ? 1 : f(n - 1) + f(n - 2)`, if it is never below `least`.
    fn summary(least: i64) -> Option<Term> {
        let [n, result, a, b] = ["n", "result", "a", "b"].map(|s| Term::symbol(s, Domain::INTEGER));
        let mut horn = Horn::default();
        let predicate = horn.predicate(vec![n, result]);
        let call = |argument, value| Atom { predicate, arguments: vec![argument, value] };
        horn.rule(&[], n.at_most(0), Some(call(n, 1.into())));
        horn.rule(&[call(n - 1, a), call(n - 2, b)], n.at_least(1), Some(call(n, a + b)));
        horn.rule(&[call(n, result)], result.less_than(least), None);
        Some(horn.solve(LIMIT)?[0].implies(result.at_least(least)))
    }

    #[test]
    fn solves_rules_with_two_calls() {
        assert!(proves(summary(1).expect("the result is positive"), LIMIT));
        assert_eq!(summary(2), None);
    }

    #[test]
    fn stops_when_its_effort_is_spent() {
        let x = Term::symbol("x", Domain::INTEGER);
        let mut horn = Horn::default();
        let predicate = horn.predicate(vec![x]);
        let at = |value| Atom { predicate, arguments: vec![value] };
        horn.rule(&[], Term::truth(true), Some(at(0.into())));
        horn.rule(&[at(x)], Term::truth(true), Some(at(x + 1)));
        horn.rule(&[at(x)], x.equals(1_000_000), None);
        let (effort, cost) = (Effort::nominal_ms(5), crate::smt::Budget::unlimited());
        assert_eq!(horn.solve(effort), None);
        assert!((effort..effort * 2).contains(&cost.spent()), "{}", cost.spent());
    }
}
