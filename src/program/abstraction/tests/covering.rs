//! Random states over so few values that all they stand for can be listed.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use itertools::{Itertools, iproduct};

use super::points::Point;
use super::{program_with, seeds};
use crate::program::{IntegerType, Type, VariableId};

#[test]
fn a_state_covers_only_states_whose_points_it_has() {
    let ty = Type::Machine(IntegerType { bits: 2, signed: true });
    let program = &program_with(&[(ty, false), (ty, false), (ty, true)]);
    let [x, y, array] = [0, 1, 2].map(VariableId);
    let places = [(x, None), (y, None), (array, None), (array, Some(0)), (array, Some(1))];
    let values = places.map(|_| -2..=1).into_iter().multi_cartesian_product();
    let points = values.map(|values| Point(places.into_iter().zip(values).collect())).collect_vec();
    let mut proper_coverings = 0;
    for seed in seeds(4) {
        let mut random = Rng::with_seed(seed);
        // States around a few points are often inside each other, or nearly so.
        let centres = random.choose_multiple(&points, 2);
        let states = (0..120).map(|turn| {
            let state = centres[turn % 2].surroundings(program, &mut random);
            let inside: FixedBitSet = points.iter().positions(|it| it.is_in(&state)).collect();
            assert!(state.covers(&state, program), "seed {seed}");
            (state, inside)
        });
        let states = states.collect_vec();
        for ((outer, its_points), (inner, inner_points)) in iproduct!(&states, &states) {
            assert_eq!(outer.packed() == inner.packed(), outer == inner, "seed {seed}");
            if outer.covers(inner, program) {
                assert!(inner_points.is_subset(its_points), "seed {seed}");
                proper_coverings += usize::from(outer != inner);
            }
        }
    }
    assert!(proper_coverings > 100);
}
