//! Linear bounds on products, quotients, remainders and masks, for provers that take those for mere
//! names. Where `a >= 0` and `b >= 1`, for example, `a * b >= a`.

use itertools::iproduct;

use crate::logic::{BitOperator, Kind, Sort, Term};

/// Conditions, each with a bound that it puts on the product of the factors. The conditions give
/// each of two factors one of the signs.
pub fn lemmas(factors: &[Term], signs: &[i64]) -> Vec<(Term, Term)> {
    let vanishes = |a: Term, b: Term| (a.equals(0), (a * b).equals(0));
    match *factors {
        [a, b] if a == b && a.sort() == Sort::Integer => {
            // The chords of a parabola between neighbouring integers.
            let chord = |at: i64| (Term::truth(true), ((a - at) * (a - at - 1)).at_least(0));
            (-3..3).map(chord).chain([vanishes(a, a)]).collect()
        }
        [a, b] => {
            let signed = iproduct!(signs, signs).map(|(&first, &second)| (a * first, b * second));
            let grows = |((a, b), least): ((Term, Term), i64)| {
                (a.at_least(0) & b.at_least(least), (a * b).at_least(a * least))
            };
            let pairs = signed.flat_map(|(a, b)| [(a, b), (b, a)]);
            iproduct!(pairs, 0..=2).map(grows).chain([vanishes(a, b), vanishes(b, a)]).collect()
        }
        [atom] => match *atom.kind() {
            Kind::Quotient(a, b) if b.as_constant().is_none() => vec![
                (a.at_least(0) & b.at_least(1), atom.at_least(0)),
                (a.at_least(0) & b.at_least(1), atom.at_most(a)),
                (a.at_least(0) & b.at_least(2), (atom * 2).at_most(a)),
            ],
            Kind::Modulo(a, b) => vec![
                (b.at_least(1), atom.at_least(0)),
                (b.at_least(1), atom.less_than(b)),
                (b.at_most(-1), atom.at_least(0)),
                (b.at_most(-1), atom.less_than(-b)),
                (a.at_least(0), atom.at_most(a)),
            ],
            Kind::Bitwise(BitOperator::And, a, b) => {
                let below =
                    |a: Term| [atom.at_least(0), atom.at_most(a)].map(|b| (a.at_least(0), b));
                [below(a), below(b)].concat()
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Domain, Model};

    #[test]
    fn each_lemma_holds_at_each_small_point() {
        let [a, b] = ["a", "b"].map(|name| Term::symbol(name, Domain::INTEGER));
        let atoms =
            [a.quotient(b), a.modulo(b), a.bitwise(BitOperator::And, b)].map(|atom| vec![atom]);
        for factors in atoms.into_iter().chain([vec![a, a], vec![a, b]]) {
            let lemmas = lemmas(&factors, &[1, -1]);
            assert!(!lemmas.is_empty());
            for (x, y, (condition, bound)) in iproduct!(-5..6, -5..6, lemmas) {
                let model = Model::from_iter([(a, Term::number(x)), (b, Term::number(y))]);
                assert!(model.satisfies(condition.implies(bound)), "{bound} at {x}, {y}");
            }
        }
    }
}
