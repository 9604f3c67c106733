//! Step 1: a witness with unknowns in it.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::guess::Guess;
use super::seeds::Seeds;
use super::size::{Inputs, Size};
use super::strategy::{self, Choices};
use super::{Problem, phases};
use crate::algebra::linear::null_space;
use crate::algebra::{Monomial, Polynomial, Rational};
use crate::certificate::{Advice, Move, Piece, PieceId, Witness};
use crate::logic::{Domain, Location, Model, Substitution, Term};
use crate::system::{Constraint, Relation};

#[derive(Clone, Default)]
pub struct Sketch {
    /// The start, and then a node for each piece of the witness.
    pub nodes: Vec<Node>,
    /// A symbol that counts the steps from loop heads.
    pub counter: Option<Term>,
    /// The unknown values of inputs.
    pub inputs: BTreeSet<Term>,
    /// The unknown coefficients of rows and ranks.
    pub coefficients: BTreeSet<Term>,
    /// Whether its alternatives stand for every strategy.
    pub covers_all_strategies: bool,
    pub advice: Advice,
}

#[derive(Clone)]
pub struct Node {
    pub location: Location,
    /// What its templates speak of.
    pub variables: Vec<Term>,
    /// The part of the region that needs no proof on arrival: an invariant, or what tells this
    /// node from the others at its location.
    pub given: Vec<Constraint>,
    /// The rest of the region.
    pub rows: Vec<Constraint>,
    /// The start has none.
    pub rank: Option<Term>,
    /// In each state of the region, one of these has to succeed.
    pub alternatives: Vec<Choices>,
    /// Indices of nodes.
    pub successors: Vec<usize>,
}

impl Sketch {
    /// The paper's templates: a node for each location or each of its phases, as yet without ranks.
    pub fn at_loop_heads(
        problem: Problem,
        seeds: &Seeds,
        guess: Option<&Guess>,
        size: Size,
    ) -> Sketch {
        let mut sketch = Sketch { covers_all_strategies: guess.is_none(), ..Sketch::default() };
        let start = sketch.choices(problem, Location::Start, guess);
        sketch.nodes.push(Node::new(Location::Start, start));
        for head in problem.useful_heads() {
            let mut known = seeds[&head].clone();
            if let Some(guess) = guess {
                let Some(equalities) = guess.equalities.get(&head) else { continue };
                known.extend_from_slice(equalities);
            }
            let variables = independent(&problem.system.variables[&head], &known);
            let phases = if size.is_split { phases::of(problem, head) } else { vec![Vec::new()] };
            for phase in phases {
                let choices = sketch.choices(problem, head, guess);
                let mut node = Node::new(head, choices.clone());
                node.rows = sketch.rows(&variables, size);
                node.given = Constraint::tightest(known.iter().cloned().chain(phase));
                node.variables = variables.clone();
                let mut covered = 0;
                if size.inputs == Inputs::Adaptive {
                    node.alternatives = strategy::alternatives(problem, head, &choices);
                    covered = strategy::switches(problem, head).len();
                }
                sketch.covers_all_strategies &= covered == choices.len();
                sketch.nodes.push(node);
            }
        }
        let pieces = (1..sketch.nodes.len()).collect_vec();
        sketch.nodes.iter_mut().for_each(|node| node.successors = pieces.clone());
        sketch
    }

    /// The guessed choices at a location, or else new unknowns for them.
    fn choices(&mut self, problem: Problem, at: Location, guess: Option<&Guess>) -> Choices {
        if let Some(guess) = guess {
            return guess.choices[&at].clone();
        }
        let choices = strategy::unknown_choices(problem, at);
        self.inputs.extend(choices.values());
        choices
    }

    fn rows(&mut self, variables: &[Term], size: Size) -> Vec<Constraint> {
        let mut row = || self.template("c", variables, size.degree).polynomial();
        let mut rows = Vec::from_iter(size.has_equation.then(|| Constraint::zero(row())));
        rows.extend((2 * rows.len()..size.rows).map(|_| Constraint::non_negative(row())));
        rows
    }

    /// A polynomial with an unknown coefficient for each monomial up to the degree.
    fn template(&mut self, name: &str, variables: &[Term], degree: usize) -> Term {
        let terms = Monomial::up_to(variables, degree).into_iter().map(|monomial| {
            let coefficient = Term::fresh(name, Domain::REAL);
            self.coefficients.insert(coefficient);
            (monomial.times(&Monomial::of([coefficient])), Rational::ONE)
        });
        Term::from(terms.collect::<Polynomial<Term>>())
    }

    /// Whether an atom has a value once the unknowns have.
    pub fn is_unknown(&self, atom: Term) -> bool {
        let is_ours = |symbol| self.coefficients.contains(symbol) || self.inputs.contains(symbol);
        if atom.is_symbol() { is_ours(&atom) } else { atom.symbols().iter().all(is_ours) }
    }

    /// The sketch with a template for the rank of each piece.
    pub fn with_ranks(&self, degree: usize) -> Sketch {
        let mut sketch = self.clone();
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            sketch.nodes[index].rank = Some(sketch.template("d", &node.variables, degree));
        }
        sketch
    }

    /// The sketch with the model's rows and choices.
    pub fn with_regions_from(&self, model: &Model) -> Sketch {
        let mut solved = self.substitution(model);
        let mut sketch = self.clone();
        for node in &mut sketch.nodes {
            node.rows.iter_mut().for_each(|row| *row = row.substitute(&mut solved));
            let values = node.alternatives.iter_mut().flat_map(Choices::values_mut);
            values.for_each(|value| *value = solved.apply(*value));
        }
        sketch
    }

    fn substitution(&self, model: &Model) -> Substitution {
        let unknowns = self.inputs.iter().chain(&self.coefficients);
        unknowns.map(|&unknown| (unknown, model.evaluate(unknown))).collect()
    }

    /// The witness for some values of the unknowns. `failures` says, for each alternative of each
    /// node, in which states it does not succeed.
    pub fn witness(&self, problem: Problem, model: &Model, failures: &[Vec<Term>]) -> Witness {
        let mut solved = self.substitution(model);
        let mut witness = Witness { advice: self.advice.clone(), ..Witness::default() };
        witness.counters.extend(self.counter);
        for (node, failures) in self.nodes.iter().zip(failures) {
            let mut next = node.next(problem, failures, &mut solved);
            let Location::Head(head) = node.location else {
                witness.start = next;
                continue;
            };
            next.counters.extend(self.counter.map(|counter| (counter, counter + 1)));
            let region = Term::all(node.region().map(|row| row.substitute(&mut solved).formula()));
            let rank = node.rank.iter().map(|&rank| solved.apply(rank)).collect();
            witness.pieces.push(Piece { head, region, rank, next });
        }
        witness
    }
}

impl Node {
    /// A node with every state of the location, which leads nowhere yet.
    pub fn new(location: Location, choices: Choices) -> Node {
        let (variables, given, rows, rank, successors) = Default::default();
        Node { location, variables, given, rows, rank, alternatives: vec![choices], successors }
    }

    pub fn region(&self) -> impl Iterator<Item = &Constraint> {
        self.given.iter().chain(&self.rows)
    }

    /// The move that takes the first alternative that does not fail.
    fn next(&self, problem: Problem, failures: &[Term], solved: &mut Substitution) -> Move {
        let choose = |(symbol, input)| {
            let values = self.alternatives.iter().map(|choices: &Choices| choices[&symbol]);
            let cases = failures.iter().copied().zip(values).collect_vec();
            let (last, earlier) = cases.split_last()?;
            let first = |later, &(fails, value): &(Term, Term)| fails.choose(later, value);
            Some((input, solved.apply(earlier.iter().rev().fold(last.1, first))))
        };
        let choices = strategy::choosable(problem, self.location).into_iter().filter_map(choose);
        let successors = Some(self.successors.iter().map(|node| PieceId(node - 1)).collect());
        Move { choices: choices.collect(), successors, ..Move::default() }
    }
}

/// Variables in whose terms the known linear equations give all the others.
fn independent(variables: &[Term], known: &[Constraint]) -> Vec<Term> {
    let equations = known.iter().filter(|c| c.relation == Relation::Zero).map(|c| &c.polynomial);
    let row = |equation: &Polynomial<Term>| {
        variables.iter().map(|&variable| equation.coefficient(&Monomial::of([variable]))).collect()
    };
    let rows = equations.filter(|equation| equation.degree() == 1).map(row);
    let last_place = |vector: Vec<Rational>| vector.iter().rposition(|entry| !entry.is_zero());
    let places = null_space(rows, variables.len()).into_iter().filter_map(last_place);
    places.map(|place| variables[place]).collect()
}
