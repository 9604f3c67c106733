//! What `--check` can ask for.

use serde::{Deserialize, Serialize};

use crate::certificate::Property;
use crate::program::{Subproperties, Subproperty};

/// Something that must not happen in any run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Check {
    /// A call of `reach_error`, or a failing assertion.
    Assertions,
    /// An invalid access, or an invalid `free`.
    Memory,
    /// The loss of the last pointer to an allocated block.
    Leaks,
    /// A signed overflow.
    Overflow,
    /// Any undefined behaviour that is detected, memory errors and overflows included.
    Undefined,
    /// `Assertions`, `Undefined` and `Leaks`.
    All,
    /// A run that never ends. It cannot be combined with the others.
    Termination,
}

impl Check {
    pub(crate) const NAMED: [(&'static str, Check); 7] = [
        ("assertions", Check::Assertions),
        ("memory", Check::Memory),
        ("leaks", Check::Leaks),
        ("overflow", Check::Overflow),
        ("undefined", Check::Undefined),
        ("all", Check::All),
        ("termination", Check::Termination),
    ];

    pub(crate) fn subproperties(self) -> Subproperties {
        use Subproperty::*;
        Subproperties::of(match self {
            Check::Assertions => &[UnreachCall],
            Check::Memory => &[ValidDeref, ValidFree],
            Check::Leaks => &[ValidMemtrack],
            Check::Overflow => &[NoOverflow],
            Check::Undefined => &[ValidDeref, ValidFree, NoOverflow, DefBehavior],
            Check::All => {
                &[UnreachCall, ValidDeref, ValidFree, NoOverflow, DefBehavior, ValidMemtrack]
            }
            Check::Termination => &[],
        })
    }

    /// The property that asks for all of these, or why there is none.
    pub(crate) fn together(checks: &[Check]) -> Result<Property, &'static str> {
        let parts = checks.iter().map(|check| check.subproperties());
        match parts.fold(Subproperties::NONE, Subproperties::with) {
            Subproperties::NONE => Ok(Property::Termination),
            _ if checks.contains(&Check::Termination) => {
                Err("`termination` cannot be checked together with anything else")
            }
            all => Ok(Property::Safety(all)),
        }
    }
}
