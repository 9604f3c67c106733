//! How large an encoding is, and the order in which the sizes are tried.

use itertools::{Itertools, iproduct};

use super::guess::MOST_GUESSES;
use super::{Problem, phases, strategy};
use crate::system::Transition;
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
    /// Whether the first two rows are opposite, and so are one equation with half the unknowns.
    pub has_equation: bool,
    /// The paper's d.
    pub degree: usize,
    /// Whether each phase of a loop has a region of its own.
    pub is_split: bool,
    pub inputs: Inputs,
    pub theorem: Theorem,
    pub products: Products,
}

/// How the inputs get their values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inputs {
    /// Each is an unknown constant.
    Unknown,
    /// Those that select a branch may also depend on the state.
    Adaptive,
    /// They are those of the guess with this index.
    Guessed(usize),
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
    ///
    /// A template that is smaller than a pinned one is the same with some coefficients zero, and
    /// far cheaper to solve. So a pinned k or d is where the sizes stop growing.
    pub fn all(problem: Problem) -> Vec<(usize, Size)> {
        let settings = problem.search.settings;
        let (most_rows, highest_degree) = match problem.has_loops() {
            true => (settings.rows.unwrap_or(MOST_ROWS), settings.degree.unwrap_or(HIGHEST_DEGREE)),
            false => (0, 1),
        };
        // Each dimension's cost is the number of steps that it has grown by.
        let products = [(0, Products::Limited(1)), (1, Products::Limited(2)), (2, Products::Full)];
        let degrees = (1..=highest_degree).enumerate();
        let plain_rows = (0..=most_rows).map(|rows| (rows.saturating_sub(1), (rows, false)));
        let rows = plain_rows.chain((2..=most_rows).map(|rows| (rows - 1, (rows, true))));
        let rows = rows.sorted_by_key(|&(cost, (_, has_equation))| (cost, !has_equation));
        let splits = [false, true].into_iter().take(1 + usize::from(phases::exist(problem)));
        let mut sizes = Vec::new();
        for ((a, products), (b, degree), (c, (rows, has_equation)), (d, is_split), inputs) in
            iproduct!(products, degrees, rows, splits.enumerate(), inputs(problem))
        {
            let growth = a + b + c + d;
            let theorems = theorems(problem, settings.degree.unwrap_or(degree));
            for (steps, theorem) in theorems.into_iter().enumerate() {
                let size = Size { rows, has_equation, degree, is_split, inputs, theorem, products };
                sizes.push((inputs.cost(growth + steps), size));
            }
        }
        // With seeded rows alone, unknowns are seldom multiplied, so one way to treat products is enough.
        let is_seeded = |size: &Size| size.rows == 0 && problem.has_loops();
        sizes.retain(|(_, size)| !is_seeded(size) || size.products == Products::Limited(1));
        sizes
    }

    /// The sizes for a sketch whose rows are all known.
    pub fn for_routes(problem: Problem) -> impl Iterator<Item = Size> + use<> {
        // A route's closed forms may be polynomial even where the system is linear.
        theorems(problem, 2).into_iter().take(THEOREMS_FOR_ROUTES).map(|theorem| Size {
            rows: 0,
            has_equation: false,
            degree: 1,
            is_split: false,
            inputs: Inputs::Unknown,
            theorem,
            products: Products::Limited(1),
        })
    }

    /// The degree of the seeds, which cost little and so are as many as the user allows.
    pub fn highest_degree(self, problem: Problem) -> usize {
        problem.search.settings.degree.unwrap_or(self.degree)
    }
}

impl Inputs {
    /// The cost of a size whose other dimensions have grown by so many steps.
    fn cost(self, growth: usize) -> usize {
        match self {
            Inputs::Unknown => growth,
            Inputs::Adaptive => growth + 1,
            // A guess leaves fewer variables, so its systems grow more slowly.
            Inputs::Guessed(index) => (growth + index) / 2 + 1,
        }
    }
}

fn inputs(problem: Problem) -> Vec<Inputs> {
    let adaptive = strategy::can_adapt(problem).then_some(Inputs::Adaptive);
    let guesses = (0..MOST_GUESSES).map(Inputs::Guessed);
    [Inputs::Unknown].into_iter().chain(adaptive).chain(guesses).collect()
}

/// The cheapest first, and only one where all pairs are linear. As in the paper, Putinar's theorem
/// is the first choice for a polynomial system, and Handelman's where only the target is one.
fn theorems(problem: Problem, degree: usize) -> Vec<Theorem> {
    if let Some(degrees) = problem.search.settings.multiplier_degrees {
        return vec![Theorem::Putinar { degrees }];
    }
    let mut onward = problem.system.transitions.iter().filter(|way| way.to.location().is_some());
    let is_polynomial = degree > 1 || !onward.all(Transition::is_linear);
    let both = |step: usize| {
        let putinar = Theorem::Putinar { degrees: [2 * step, 2 * step, 2 + step, 2 * step] };
        let handelman = Theorem::Handelman { extra_degree: step };
        if is_polynomial { [putinar, handelman] } else { [handelman, putinar] }
    };
    let count = if degree == 1 && problem.system.is_linear() { 1 } else { usize::MAX };
    (0..GROWTH_STEPS).flat_map(both).take(count).collect()
}
