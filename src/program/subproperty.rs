//! The things that a run must not do, under the names that SV-COMP gives them.

use serde::{Deserialize, Serialize};

use super::{End, Hazard, MemoryErrorKind, Use};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Subproperty {
    /// No call of `reach_error`, and without a property file no failing assertion.
    UnreachCall,
    /// No run comes to a certain label.
    UnreachLabel,
    NoOverflow,
    ValidDeref,
    ValidFree,
    /// No allocated block is lost.
    ValidMemtrack,
    /// No allocated block is lost, or is left when a run ends.
    ValidMemcleanup,
    /// No undefined behaviour of any kind.
    DefBehavior,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subproperties(u8);

use Subproperty::*;

impl Subproperty {
    pub const ALL: [Subproperty; 8] = [
        UnreachCall,
        UnreachLabel,
        NoOverflow,
        ValidDeref,
        ValidFree,
        ValidMemtrack,
        ValidMemcleanup,
        DefBehavior,
    ];

    pub fn name(self) -> &'static str {
        match self {
            UnreachCall => "unreach-call",
            UnreachLabel => "unreach-label",
            NoOverflow => "no-overflow",
            ValidDeref => "valid-deref",
            ValidFree => "valid-free",
            ValidMemtrack => "valid-memtrack",
            ValidMemcleanup => "valid-memcleanup",
            DefBehavior => "def-behavior",
        }
    }
}

impl Subproperties {
    pub const NONE: Subproperties = Subproperties(0);
    pub const MEMORY_SAFETY: Subproperties = Self::of(&[ValidFree, ValidDeref, ValidMemtrack]);

    pub const fn of(members: &[Subproperty]) -> Subproperties {
        match members {
            [] => Self::NONE,
            [first, rest @ ..] => Subproperties(1 << *first as u8).with(Self::of(rest)),
        }
    }

    pub const fn with(self, others: Subproperties) -> Subproperties {
        Subproperties(self.0 | others.0)
    }

    pub fn contains(self, member: Subproperty) -> bool {
        self.includes(Self::of(&[member]))
    }

    pub fn includes(self, others: Subproperties) -> bool {
        self.with(others) == self
    }

    pub fn iter(self) -> impl Iterator<Item = Subproperty> {
        Subproperty::ALL.into_iter().filter(move |&member| self.contains(member))
    }

    /// Whether some invalid access or invalid `free` is a violation.
    pub fn mention_memory_errors(self) -> bool {
        [ValidDeref, ValidFree, DefBehavior].into_iter().any(|member| self.contains(member))
    }

    /// Whether every invalid access and every invalid `free` is a violation.
    pub fn cover_memory_errors(self) -> bool {
        self.contains(DefBehavior) || self.includes(Self::of(&[ValidDeref, ValidFree]))
    }

    pub fn cover_overflows(self) -> bool {
        self.contains(NoOverflow) || self.contains(DefBehavior)
    }

    /// Whether the loss of a block is a violation.
    pub fn cover_leaks(self) -> bool {
        self.contains(ValidMemtrack) || self.contains(ValidMemcleanup)
    }

    /// The most specific of these that a run violates if it ends so.
    pub fn violated_by(self, end: &End) -> Option<Subproperty> {
        let candidates: &[Subproperty] = match end {
            End::Exit | End::Unsupported { .. } => &[],
            End::Error { .. } => &[UnreachCall, UnreachLabel],
            End::Undefined(Hazard::SignedOverflow, _) => &[NoOverflow, DefBehavior],
            End::Undefined(Hazard::OutOfBounds | Hazard::InvalidPointer, _) => {
                &[ValidDeref, DefBehavior]
            }
            End::Undefined(..) => &[DefBehavior],
            End::Memory(error) => match error.kind {
                MemoryErrorKind::Invalid(Use::Free, _) => &[ValidFree, DefBehavior],
                MemoryErrorKind::Invalid(..) => &[ValidDeref, DefBehavior],
                MemoryErrorKind::Lost => &[ValidMemtrack, ValidMemcleanup],
                MemoryErrorKind::Left => &[ValidMemcleanup],
            },
        };
        candidates.iter().copied().find(|&candidate| self.contains(candidate))
    }
}
