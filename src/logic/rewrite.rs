//! Replacing parts of a term.

use rustc_hash::FxHashMap;

use super::{Kind, Term};

/// A simultaneous replacement of terms, which remembers its results.
///
/// A symbol's range may have gone into simplifying a term. So the result means what one expects
/// only where each new value lies in the domain of the symbol that it replaces.
#[derive(Clone, Default)]
pub struct Substitution(FxHashMap<Term, Term>);

impl FromIterator<(Term, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Self {
        Substitution(pairs.into_iter().collect())
    }
}

impl Substitution {
    pub fn apply(&mut self, term: Term) -> Term {
        if let Some(&known) = self.0.get(&term) {
            return known;
        }
        let result = term.map_children(&mut |child| self.apply(child));
        self.0.insert(term, result);
        result
    }
}

impl Term {
    /// Applies a [`Substitution`] once.
    pub fn substitute(self, pairs: impl IntoIterator<Item = (Term, Term)>) -> Term {
        Substitution::from_iter(pairs).apply(self)
    }

    /// The same operation on the children's images. A child that cannot matter is not visited.
    pub fn map_children(self, image: &mut dyn FnMut(Term) -> Term) -> Term {
        match *self.kind() {
            Kind::Symbol(..) | Kind::Truth(_) => self,
            Kind::Choice(condition, then, otherwise) => {
                let condition = image(condition);
                match condition.as_truth() {
                    Some(truth) => image(if truth { then } else { otherwise }),
                    None => condition.choose(image(then), image(otherwise)),
                }
            }
            Kind::Sum(ref polynomial) => Term::evaluate_polynomial(polynomial, image),
            Kind::Product(a, b) => image(a) * image(b),
            Kind::Quotient(a, b) => image(a).quotient(image(b)),
            Kind::Modulo(a, b) => image(a).modulo(image(b)),
            Kind::Reciprocal(a) => Term::number(1).over(image(a)),
            Kind::Floor(a) => image(a).floor(),
            Kind::PowerOfTwo(a) => image(a).power_of_two(),
            Kind::Bitwise(operator, a, b) => image(a).bitwise(operator, image(b)),
            Kind::Float(operator, ref operands) => {
                Term::float(operator, &operands.iter().map(|&a| image(a)).collect::<Vec<_>>())
            }
            Kind::Cell(array, index) => image(array).cell(image(index)),
            Kind::Uniform(value) => image(value).uniform(),
            Kind::Table(body) => Term::table_of(image(body)),
            Kind::Store(array, index, value) => image(array).store(image(index), image(value)),
            Kind::NonNegative(a) => image(a).at_least(0),
            Kind::Zero(a) => image(a).equals(0),
            Kind::Not(a) => !image(a),
            Kind::And(ref parts) => Term::all(parts.iter().map(|&part| image(part))),
            Kind::Or(ref parts) => Term::any(parts.iter().map(|&part| image(part))),
            Kind::ForAll(..) => self.map_body(image),
        }
    }
}
