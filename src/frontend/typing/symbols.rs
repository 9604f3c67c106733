//! Makes one variable or function of those that several files declare under one name.
//!
//! ```c
//! extern const char days[];                              // a.c
//! __attribute__((weak)) int first(void) { return 0; }
//!
//! const char days[12] = {31, 28};                        // b.c
//! int first(void) { return 1; }
//! ```
//!
//! A name has one place in the [`Unit`], so no term has to change when files are linked. While a file
//! is read, the place holds that file's view of the name. At the end it gets the definition that a
//! linker would choose, and the other views have to agree with that.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::Error;
use crate::frontend::source::located;
use crate::frontend::tree::{CType, Declaration, Duration, Function, Length, Rank, Record, Unit};
use crate::program::{Position, SourceFile};

/// The names with external linkage.
#[derive(Clone, Default)]
pub struct Symbols {
    pub variables: Table<Declaration>,
    pub functions: Table<Function>,
}

/// For each name, the index of its place, and the views of the files before the latest.
#[derive(Clone)]
pub struct Table<T>(BTreeMap<String, (usize, Vec<T>)>);

/// Why the files cannot be linked.
pub struct Clash {
    cause: String,
    position: Position,
    other: Position,
}

/// A stronger definition replaces a weaker one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Undefined,
    Inline,
    Weak,
    /// The strength of `int x;`, unless `-fno-common` is given.
    Tentative,
    Strong,
}

/// What one file says of a variable or a function.
trait View: Sized {
    fn position(&self) -> Position;
    fn strength(&self) -> Strength;
    fn is_used(&self) -> bool;
    /// Whether the file that has this view can work with the definition.
    fn agrees_with(&self, definition: &Self) -> bool;
    /// Takes over what another file does with it.
    fn absorb(&mut self, other: Self);
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(BTreeMap::new())
    }
}

impl<T> Table<T> {
    /// Takes the last item, which is a file's first declaration of the name, to the name's place.
    pub fn share(&mut self, name: &str, items: &mut Vec<T>) -> usize {
        match self.0.entry(name.into()) {
            Entry::Vacant(entry) => entry.insert((items.len() - 1, Vec::new())).0,
            Entry::Occupied(entry) => {
                let (place, views) = entry.into_mut();
                views.push(items.swap_remove(*place));
                *place
            }
        }
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.0.get(name).map(|(place, _)| *place)
    }
}

impl Clash {
    pub fn explain(self, files: &[SourceFile]) -> Error {
        let at =
            |position: Position, text| located(&files[position.file.0 as usize], position, text);
        let (first, second) = (at(self.position, &self.cause), at(self.other, "the other is here"));
        Error::Invalid(format!("{first}\n{second}"))
    }
}

impl Symbols {
    pub fn resolve(mut self, unit: &mut Unit, files: &[SourceFile]) -> Result<(), Clash> {
        for (name, (place, earlier)) in &self.variables.0 {
            let views = earlier.iter().chain([&unit.declarations[*place]]);
            let defined = views.filter(|view| view.strength() >= Strength::Tentative).collect_vec();
            let is_doubtful = |view: &&Declaration| {
                view.strength() == Strength::Tentative && view.linkage.is_common.is_none()
            };
            if defined.len() > 1 && defined.iter().any(is_doubtful) {
                let paths =
                    defined.iter().map(|it| files[it.position.file.0 as usize].path.display());
                unit.assumptions.push(format!(
                    "`{name}` is defined in {}, and is one variable, as with -fcommon.",
                    paths.format(" and in ")
                ));
            }
        }
        choose_definitions(&mut self.variables, &mut unit.declarations)?;
        choose_definitions(&mut self.functions, &mut unit.functions)?;
        for (name, (place, _)) in &self.variables.0 {
            let Some(function) = self.functions.place(name) else { continue };
            let (variable, function) = (&unit.declarations[*place], &unit.functions[function]);
            if matters(variable) && matters(function) {
                let cause = format!("`{name}` is a variable here, and a function in another file");
                return Err(Clash { cause, position: variable.position, other: function.position });
            }
        }
        Ok(())
    }
}

fn matters(view: &impl View) -> bool {
    view.is_used() || view.strength() > Strength::Undefined
}

fn choose_definitions<T: View + Clone>(table: &mut Table<T>, items: &mut [T]) -> Result<(), Clash> {
    for (name, (place, earlier)) in table.0.iter_mut().filter(|(_, (_, views))| !views.is_empty()) {
        let mut views = std::mem::take(earlier);
        views.push(items[*place].clone());
        // Among equals, the first file wins.
        views.sort_by_key(|view| std::cmp::Reverse((view.strength(), matters(view))));
        let mut chosen = views.remove(0);
        for view in views.into_iter().filter(matters) {
            let cause = if view.strength() == Strength::Strong {
                "is defined twice"
            } else if view.agrees_with(&chosen) {
                chosen.absorb(view);
                continue;
            } else {
                "has another type in another file"
            };
            let cause = format!("`{name}` {cause}");
            return Err(Clash { cause, position: view.position(), other: chosen.position() });
        }
        items[*place] = chosen;
    }
    Ok(())
}

impl View for Declaration {
    fn position(&self) -> Position {
        self.position
    }

    fn strength(&self) -> Strength {
        match self.duration {
            Duration::External => Strength::Undefined,
            _ if self.linkage.is_weak => Strength::Weak,
            Duration::Static(None) if self.linkage.is_common != Some(false) => Strength::Tentative,
            _ => Strength::Strong,
        }
    }

    fn is_used(&self) -> bool {
        self.is_used
    }

    fn agrees_with(&self, definition: &Declaration) -> bool {
        are_alike(&self.ty, &definition.ty)
    }

    fn absorb(&mut self, other: Declaration) {
        self.is_used |= other.is_used;
        // Only memory notices a write to a constant or a plain read of what is `volatile`, and can be
        // read with either sign.
        self.is_addressed |= other.is_addressed
            || self.qualifiers.is_const && !other.qualifiers.is_const
            || self.qualifiers.is_volatile && !other.qualifiers.is_volatile
            || self.ty.machine() != other.ty.machine();
        self.linkage.is_weak &= other.linkage.is_weak;
        self.linkage.symbol = self.linkage.symbol.take().or(other.linkage.symbol);
    }
}

impl View for Function {
    fn position(&self) -> Position {
        self.position
    }

    fn strength(&self) -> Strength {
        match &self.linkage {
            linkage if !linkage.is_defined => Strength::Undefined,
            linkage if linkage.inline_text.is_some() => Strength::Inline,
            linkage if linkage.is_weak => Strength::Weak,
            _ => Strength::Strong,
        }
    }

    fn is_used(&self) -> bool {
        self.is_used
    }

    /// Arguments without a prototype are compared where they are passed.
    fn agrees_with(&self, definition: &Function) -> bool {
        let (ours, theirs) = (&self.signature, &definition.signature);
        let parameters_agree = match (&ours.parameters, &theirs.parameters) {
            (Some(left), Some(right)) => {
                left.len() == right.len()
                    && ours.is_variadic == theirs.is_variadic
                    && left.iter().zip(right).all(|(left, right)| are_alike(left, right))
            }
            (None, Some(parameters)) => !parameters.contains(&CType::Float),
            (_, None) => true,
        };
        let is_implicit = ours.parameters.is_none() && ours.result == CType::INT;
        let results_agree =
            are_alike(&ours.result, &theirs.result) || is_implicit && theirs.result == CType::Void;
        !definition.linkage.is_defined || parameters_agree && results_agree
    }

    fn absorb(&mut self, other: Function) {
        let (ours, theirs) = (&self.linkage, &other.linkage);
        let are_inline = ours.inline_text.is_some() && theirs.inline_text.is_some();
        let keeps_its_own =
            theirs.inline_text.is_some() && theirs.is_always_inlined && other.is_used;
        // The loader would run the definition that has replaced it.
        let ran_by_itself = theirs.is_defined && theirs.constructor.or(theirs.destructor).is_some();
        let is_ambiguous = ran_by_itself
            || are_inline && ours.inline_text != theirs.inline_text
            || keeps_its_own && !ours.is_always_inlined
            || !ours.is_defined && self.name != other.name
            || ours.symbol != theirs.symbol;
        if is_ambiguous {
            self.unsupported = Some(format!("`{}`, which differs between files", self.name));
        } else if !theirs.is_defined {
            self.unsupported = self.unsupported.take().or(other.unsupported);
        }
        self.is_used |= other.is_used;
        if ran_by_itself {
            self.linkage.constructor = Some(0);
        }
        self.is_addressed |= other.is_addressed;
        self.has_contract |= other.has_contract;
        self.never_returns |= other.never_returns;
        self.linkage.is_weak &= other.linkage.is_weak;
    }
}

/// Whether the machine stores two types in the same way. What has no model cannot be used anyway.
fn are_alike(left: &CType, right: &CType) -> bool {
    match (left, right) {
        _ if left.is_opaque() || right.is_opaque() => true,
        (CType::Pointer { .. }, CType::Pointer { .. }) => true,
        (CType::Integer(_), CType::Integer(_)) => outline(left) == outline(right),
        (CType::Array(left, ours), CType::Array(right, theirs)) => {
            (ours == theirs || [ours, theirs].contains(&&Length::Unknown)) && are_alike(left, right)
        }
        (CType::Record(_), CType::Record(_)) => {
            left == right || left.layout().is_none() || right.layout().is_none()
        }
        _ => left == right,
    }
}

/// Makes one type of the structs or unions that have the same tag and the same members. Each of
/// `records` comes after the types of its members.
pub fn identify_records(records: &[Rc<Record>]) {
    let mut classes = FxHashMap::default();
    for record in records {
        let Some(Some(layout)) = record.layout.get() else { continue };
        let members = layout.members.iter().map(|it| (&it.name, it.offset, outline(&it.ty)));
        let key = (&record.tag, record.is_union, layout.size, members.collect_vec());
        let next = classes.len();
        record.class.set(Some(*classes.entry(key).or_insert(next)));
    }
    let roomy = records.iter().filter(|record| record.may_have_room.get());
    let roomy: FxHashSet<usize> = roomy.filter_map(|record| record.class.get()).collect();
    for record in records.iter().filter(|it| it.class.get().is_some_and(|it| roomy.contains(&it))) {
        record.may_have_room.set(true);
    }
}

/// Equal for the types that are stored in the same way.
fn outline(ty: &CType) -> String {
    match ty {
        CType::Pointer { .. } => "pointer".into(),
        // Its sign depends on a file's flags.
        CType::Integer(integer) if integer.rank == Rank::Char => format!("char {}", integer.width),
        CType::Integer(integer) => format!("{:?}", integer.machine()),
        CType::Array(element, length) => format!("{length:?} of {}", outline(element)),
        CType::Record(record) => format!("record {:?}", record.class.get()),
        other => other.to_string(),
    }
}
