//! What a program can be made of.

use fastrand::Rng;

use super::{Generator, Theme};
use Feature::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Arrays,
    Structs,
    Unions,
    BitFields,
    Enums,
    Packing,
    Floats,
    StoredPointers,
    Designators,
    CompoundLiterals,

    Loops,
    Switch,
    Goto,
    Calls,
    ParameterInLoop,
    Recursion,
    Copies,
    PartialCopies,
    UnionMembers,
    ByteStorage,
    Heap,
    FlexibleMembers,
    Aliases,
    PointerArithmetic,
    FloatBits,
    LongDouble,
    Addresses,
    AlignedBlocks,
    ByteSwaps,
    SharedOperands,
    GenericAccess,
    PartsOfNumbers,
}

pub type Statement = fn(&mut Generator);

/// The features that shape types and values. A program has each with a chance of two in five.
const DATA: [Feature; 10] = [
    Arrays,
    Structs,
    Unions,
    BitFields,
    Enums,
    Packing,
    Floats,
    StoredPointers,
    Designators,
    CompoundLiterals,
];

/// The features that are statements. A program has two or three, and uses each at least once.
const STATEMENTS: [(Feature, Statement); 22] = [
    (Loops, Generator::any_loop),
    (Switch, Generator::switch),
    (Goto, Generator::goto),
    (Calls, Generator::call),
    (ParameterInLoop, Generator::parameter_in_loop),
    (Recursion, Generator::recursion),
    (Copies, Generator::whole_copy),
    (PartialCopies, Generator::partial_copy),
    (UnionMembers, Generator::union_members),
    (ByteStorage, Generator::byte_storage),
    (Heap, Generator::allocation),
    (FlexibleMembers, Generator::flexible_member),
    (Aliases, Generator::aliases),
    (PointerArithmetic, Generator::pointer_arithmetic),
    (FloatBits, Generator::float_bits),
    (LongDouble, Generator::long_double),
    (Addresses, Generator::address_as_number),
    (AlignedBlocks, Generator::aligned_blocks),
    (ByteSwaps, Generator::swap_bytes),
    (SharedOperands, Generator::shared_operands),
    (GenericAccess, Generator::generic_access),
    (PartsOfNumbers, Generator::part_of_a_number),
];

pub fn choose(random: &mut Rng, theme: Theme) -> Vec<Feature> {
    if theme == Theme::HeapGraph {
        return vec![Loops, Switch, Goto];
    }
    let mut features = STATEMENTS.map(|(feature, _)| feature).to_vec();
    random.shuffle(&mut features);
    features.truncate(random.usize(2..=3));
    features.extend(DATA.into_iter().filter(|_| random.u8(..5) < 2));
    features
}

impl Generator {
    /// The statements among the program's features.
    pub(super) fn feature_statements(&self) -> Vec<Statement> {
        let row = |feature: &Feature| STATEMENTS.iter().find(|(listed, _)| listed == feature);
        self.features.iter().filter_map(row).map(|&(_, statement)| statement).collect()
    }
}
