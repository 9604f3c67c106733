//! What gcc's attributes and pragmas mean. Each is modelled, known to be harmless, or unsupported.

use itertools::Itertools;

use super::Problem;
use super::token::{Kind, Token, after_parentheses, text_at};
use crate::program::Position;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Attribute {
    Packed,
    /// On a record after any `#pragma pack`: the alignment in bytes that a member has at most.
    Pack(Option<u32>),
    /// In bytes, if that is known. A variable can do without knowing it.
    Aligned(Option<u32>),
    /// The text of an alignment that has yet to be worked out.
    AlignedBy(String),
    /// The bits of an integer type; `None` for those of a pointer.
    Mode(Option<u8>),
    NoReturn,
    Weak,
    /// With the name of a function.
    Cleanup(String),
    /// With a priority.
    Constructor(u32),
    Destructor(u32),
    GnuInline,
    AlwaysInline,
    /// A clause of a contract for CBMC.
    Contract,
    /// The name that an `asm` label gives the linker.
    Symbol(String),
    /// The function of this file that a function is another name for.
    Alias(String),
    /// With its name. What it is on can be declared, but not used.
    Unknown(String),
}

impl Attribute {
    /// Whether it makes a function run that nothing calls.
    pub fn runs_by_itself(&self) -> bool {
        matches!(self, Attribute::Constructor(_) | Attribute::Destructor(_))
    }
}

/// The alignment that a bare `aligned` asks for.
const LARGEST_ALIGNMENT: u32 = 16;

/// They steer warnings, optimisation, instrumentation or how a call is made, or they promise
/// something. None changes what a valid program computes. gcc ignores the last line on x86 Linux.
const HARMLESS_ATTRIBUTES: &str = "
    access alloc_align alloc_size artificial assume_aligned cdecl cf_check cold common
    const deprecated designated_init error externally_visible fallthrough fastcall fd_arg
    fd_arg_read fd_arg_write flatten force_align_arg_pointer format format_arg function_return
    gcc_struct hot indirect_branch interrupt no_caller_saved_registers leaf malloc may_alias ms_abi no_icf
    no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address
    no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_address_safety_analysis
    no_split_stack no_stack_limit no_stack_protector nocf_check noclone nocommon noinline noipa
    nonnull nonstring noplt nothrow null_terminated_string_arg patchable_function_entry pure regparm
    retain returns_nonnull returns_twice sentinel simd stack_protect stdcall sysv_abi tainted_args
    target    thiscall tls_model transparent_union unavailable uninitialized unused used visibility
    warn_if_not_aligned warn_unused warn_unused_result warning zero_call_used_regs
    annotate isr long_call short_call signal dllexport dllimport maybe_unused nodebug nodiscard optnone";

/// These have an effect even if the declaration that they are on is never used.
const ACTIVE_ATTRIBUTES: [&str; 4] = ["copy", "ifunc", "symver", "weakref"];

/// The priority of a constructor or a destructor that is given none.
const LAST_PRIORITY: u32 = 65535;

/// The loader runs what is in the sections whose names start so, or keeps it from being written.
const SPECIAL_SECTIONS: [&str; 6] =
    [".init_array", ".preinit_array", ".fini_array", ".ctors", ".dtors", ".data.rel.ro"];

/// By their first word, or their second after `GCC`, `STDC` or `clang`. The last line is of other
/// compilers, and gcc ignores it.
const HARMLESS_PRAGMAS: &str = "
    dependency diagnostic ivdep message novector once poison pop_macro pop_options push_macro
    push_options reset_options system_header target unroll visibility warning CX_LIMITED_RANGE FENV_ACCESS
    FP_CONTRACT
    CPROVER alloc_text comment endregion function ident intrinsic loop mark merger nounroll region";

fn lists(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

/// Those that matter in `((a, b(c)))`.
pub fn attributes(tokens: &[Token]) -> Result<Vec<Attribute>, Problem> {
    let mut attributes = Vec::new();
    let mut index = 2;
    while let Some(token) = tokens.get(index) {
        let end = (text_at(tokens, index + 1) == "(").then(|| after_parentheses(tokens, index + 1));
        let end = end.flatten().unwrap_or(index + 1);
        if token.kind == Kind::Word {
            attributes.extend(attribute(token, &tokens[index + 1..end])?);
        }
        index = end;
    }
    Ok(attributes)
}

/// `arguments` includes the parentheses.
fn attribute(name: &Token, arguments: &[Token]) -> Result<Option<Attribute>, Problem> {
    let word = name.text.trim_matches('_');
    let argument = if arguments.len() == 3 { arguments[1].text.trim_matches('_') } else { "" };
    let priority = if arguments.len() <= 2 { Some(LAST_PRIORITY) } else { number(arguments) };
    let is_active = match (word, strings(arguments)) {
        ("section", Some(section)) if [".init", ".fini"].contains(&&*section) => true,
        ("section", Some(section)) => SPECIAL_SECTIONS.iter().any(|name| section.starts_with(name)),
        ("constructor" | "destructor", _) => priority.is_none(),
        ("cleanup", _) => arguments.len() != 3,
        _ => word == "section" || ACTIVE_ATTRIBUTES.contains(&word),
    };
    if is_active {
        return Err(Problem::unsupported(name.position, format!("the `{word}` attribute")));
    }
    Ok(Some(match (word, argument) {
        ("packed", _) => Attribute::Packed,
        ("noreturn", _) => Attribute::NoReturn,
        ("always_inline", _) => Attribute::AlwaysInline,
        ("gnu_inline", _) => Attribute::GnuInline,
        ("weak", _) => Attribute::Weak,
        ("cleanup", _) => Attribute::Cleanup(arguments[1].text.into()),
        ("constructor", _) => Attribute::Constructor(priority.unwrap_or_default()),
        ("destructor", _) => Attribute::Destructor(priority.unwrap_or_default()),
        ("aligned", _) if arguments.is_empty() => Attribute::Aligned(Some(LARGEST_ALIGNMENT)),
        ("aligned", _) => match number(arguments) {
            Some(bytes) => Attribute::Aligned(Some(bytes).filter(|bytes| bytes.is_power_of_two())),
            None => Attribute::AlignedBy(spelling(arguments)),
        },
        ("alias", _) => Attribute::Alias(strings(arguments).unwrap_or_default()),
        ("mode", "QI" | "byte") => Attribute::Mode(Some(8)),
        ("mode", "HI") => Attribute::Mode(Some(16)),
        ("mode", "SI") => Attribute::Mode(Some(32)),
        ("mode", "DI") => Attribute::Mode(Some(64)),
        ("mode", "TI") => Attribute::Mode(Some(128)),
        ("mode", "word" | "pointer") => Attribute::Mode(None),
        ("section", _) => return Ok(None),
        ("optimize", _) if arguments.iter().all(|option| keeps_meaning(option.text)) => {
            return Ok(None);
        }
        _ if lists(HARMLESS_ATTRIBUTES, word) => return Ok(None),
        _ => Attribute::Unknown(word.into()),
    }))
}

pub fn spelling(tokens: &[Token]) -> String {
    tokens.iter().flat_map(|token| [if token.is_spaced { " " } else { "" }, token.text]).collect()
}

/// The value of a decimal or hexadecimal number in any parentheses.
fn number(arguments: &[Token]) -> Option<u32> {
    let inner = arguments.iter().filter(|token| !["(", ")"].contains(&token.text));
    let digits = inner.exactly_one().ok()?.text.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => digits.parse().ok().filter(|_| !digits.starts_with('0')),
    }
}

/// The text of `("a" "b")`, if it has no escapes.
pub fn strings(arguments: &[Token]) -> Option<String> {
    let pieces = arguments.get(1..arguments.len().checked_sub(1)?)?.iter();
    let unquoted = pieces.map(|piece| piece.text.strip_prefix('"')?.strip_suffix('"'));
    unquoted.collect::<Option<String>>().filter(|text| !text.contains('\\'))
}

/// Whether these options of `optimize` only ask for faster or smaller code.
fn keeps_meaning(options: &str) -> bool {
    let words = options.split(|next: char| "\"(), \t".contains(next));
    words.map(|word| word.trim_start_matches('-')).all(|word| {
        word.is_empty()
            || lists("0 1 2 3 O O0 O1 O2 O3 Og Os Oz inline unroll-loops tree-vectorize", word)
    })
}

/// What pragmas have said so far. gcc confirms each layout that `#pragma pack` shapes.
#[derive(Default)]
pub struct Pragmas {
    /// `None` before the first.
    pack: Option<Option<u32>>,
    pushed_packs: Vec<Option<u32>>,
    /// The names that `#pragma weak` lists, each with its place.
    pub weak: Vec<(String, Position)>,
}

impl Pragmas {
    pub fn packing(&self) -> Option<Attribute> {
        self.pack.map(Attribute::Pack)
    }

    pub fn read(&mut self, pragma: &Token) -> Result<(), Problem> {
        let body = pragma.directive().unwrap_or_default();
        let words = body.split(|next: char| !next.is_alphanumeric() && next != '_');
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).skip(1).collect();
        let current = self.pack.flatten();
        match words.as_slice() {
            [] => {}
            ["weak", name] if body.is_ascii() && !body.contains('$') => {
                self.weak.push((name.to_string(), pragma.position))
            }
            ["pack"] => self.pack = Some(None),
            ["pack", "pop", ..] => self.pack = Some(self.pushed_packs.pop().unwrap_or(current)),
            ["pack", arguments @ ..] => {
                if arguments[0] == "push" {
                    self.pushed_packs.push(current);
                }
                let bytes = arguments.iter().find_map(|word| word.parse::<u32>().ok());
                self.pack = Some(bytes.or(current).filter(|bytes| bytes.is_power_of_two()));
            }
            ["GCC", "optimize", ..]
                if body.split_once("optimize").is_some_and(|(_, rest)| keeps_meaning(rest)) => {}
            ["GCC" | "STDC" | "clang", name, ..] | [name, ..] if lists(HARMLESS_PRAGMAS, name) => {}
            [space @ ("GCC" | "STDC"), name, ..] => {
                let construct = format!("`#pragma {space} {name}`");
                return Err(Problem::unsupported(pragma.position, construct));
            }
            [name, ..] => {
                return Err(Problem::unsupported(pragma.position, format!("`#pragma {name}`")));
            }
        }
        Ok(())
    }
}
