//! How large an encoding is, and the order in which the sizes are tried.

use itertools::iproduct;

use super::Problem;
use super::strategy;
use crate::system::refutation::Theorem;

/// The greatest k and d that are tried unasked. The solver has no hope with larger systems.
const MOST_ROWS: usize = 6;
const HIGHEST_DEGREE: usize = 4;
/// How many steps the degrees of the multipliers grow by.
const GROWTH_STEPS: usize = 3;
/// A route is only a guess, so it gets the cheapest theorems and then makes way for the next.
const THEOREMS_FOR_ROUTES: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The paper's k: the unknown inequalities at each loop head, beside the seeded ones.
    pub rows: usize,
    /// The paper's d.
    pub degree: usize,
    /// Whether the choices may depend on the state.
    pub is_adaptive: bool,
    pub theorem: Theorem,
    pub products: Products,
}

/// What becomes of a product of unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Products {
    /// One factor is a whole number of at most this size, which makes the product linear.
    Limited(u8),
    /// It stays, as in the paper.
    Full,
}

impl Size {
    /// The sizes that agree with the settings, each with a rough logarithm of its cost.
    pub fn all(problem: Problem) -> Vec<(usize, Size)> {
        let settings = problem.search.settings;
        let grow = |pinned: Option<usize>, least, most| match pinned {
            _ if !problem.has_loops() => least..=least,
            Some(value) => value..=value,
            None => 1..=most,
        };
        let rows = grow(settings.rows, 0, MOST_ROWS).enumerate();
        let degrees = grow(settings.degree, 1, HIGHEST_DEGREE).enumerate();
        let count = 1 + usize::from(strategy::can_adapt(problem));
        let strategies = [false, true].into_iter().take(count).enumerate();
        let products =
            [Products::Limited(1), Products::Limited(2), Products::Full].into_iter().enumerate();
        let mut sizes = Vec::new();
        // Each dimension's cost is the number of steps that it has grown by.
        for (product, degree, rows, strategy) in iproduct!(products, degrees, rows, strategies) {
            let cost = product.0 + degree.0 + rows.0 + strategy.0;
            let (products, degree, rows, is_adaptive) = (product.1, degree.1, rows.1, strategy.1);
            for (steps, theorem) in theorems(problem, degree).into_iter().enumerate() {
                sizes.push((cost + steps, Size { rows, degree, is_adaptive, theorem, products }));
            }
        }
        if settings.rows.is_none() && problem.has_loops() {
            sizes.insert(0, (0, Size { rows: 0, ..sizes[0].1 }));
        }
        sizes
    }

    /// The sizes for a sketch whose rows are all known.
    pub fn for_routes(problem: Problem) -> impl Iterator<Item = Size> + use<> {
        let (rows, degree, products) = (0, 1, Products::Limited(1));
        // A route's closed forms may be polynomial even where the system is linear.
        let theorems = theorems(problem, 2).into_iter().take(THEOREMS_FOR_ROUTES);
        theorems.map(move |theorem| Size { rows, degree, is_adaptive: false, theorem, products })
    }
}

/// The cheapest first, and only one where all pairs are linear.
fn theorems(problem: Problem, degree: usize) -> Vec<Theorem> {
    if let Some(degrees) = problem.search.settings.multiplier_degrees {
        return vec![Theorem::Putinar { degrees }];
    }
    let both = |step: usize| {
        let degrees = [2 * step, 2 * step, 2 + step, 2 * step];
        [Theorem::Handelman { extra_degree: step }, Theorem::Putinar { degrees }]
    };
    let count = if degree == 1 && problem.system.is_linear() { 1 } else { usize::MAX };
    (0..GROWTH_STEPS).flat_map(both).take(count).collect()
}
