//! gcc's flags. Each is passed to the preprocessor, modelled, known to be harmless, or refused.
//!
//! Only listed flags reach gcc, so a compilation database cannot make it load a plugin or write a file.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::program::DataModel;

/// How one file is compiled.
#[derive(Clone, Debug, Default)]
pub struct Flags {
    /// What gcc is given, with absolute paths.
    pub(super) passed: Vec<OsString>,
    /// The flags that gcc is given only if the program names a macro that they change.
    held_back: Vec<OsString>,
    /// Whether they matter even to a file that has no directive.
    pub(super) need_preprocessing: bool,
    pub data_model: Option<DataModel>,
    pub dialect: Dialect,
}

/// What flags change in the meaning of C.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub char_is_unsigned: bool,
    pub signed_arithmetic_wraps: bool,
    pub has_short_enumerations: bool,
    pub is_c90: bool,
    /// Whether gcc may compute `a * b + c` with one rounding.
    pub may_fuse: bool,
    /// For each of [`BUILT_INS`], whether gcc is kept from using its own version.
    disabled_built_ins: [bool; BUILT_INS.len()],
    /// Whether `inline` is as in GNU C90, if a flag says so.
    pub has_gnu_inline: Option<bool>,
    /// Whether `int x;` may stand in several files, if a flag says so.
    pub has_common_symbols: Option<bool>,
}

/// gcc's own versions of these differ from the functions that would be linked.
const BUILT_INS: [&str; 9] =
    ["isdigit", "strcmp", "strncmp", "memcmp", "bcmp", "abs", "labs", "llabs", "imaxabs"];

impl Dialect {
    /// Whether a flag makes each call by this name go to the C library.
    pub fn disables_built_in(&self, name: &str) -> bool {
        BUILT_INS.iter().zip(self.disabled_built_ins).any(|it| it == (&name, true))
    }
}

/// A path follows these, in the same word or the next.
const WITH_PATH: [&str; 8] =
    ["-I", "-iquote", "-isystem", "-idirafter", "-include", "-imacros", "-isysroot", "--sysroot"];
const WITH_MACRO: [&str; 2] = ["-D", "-U"];
/// These have a value too, but are about files that farreach neither reads nor writes.
const WITH_UNUSED_VALUE: [&str; 8] = ["-o", "-MF", "-MT", "-MQ", "-MJ", "-L", "-l", "--param"];

/// They change nothing but macros, or where headers are found. `*` stands for any ending.
const FOR_THE_PREPROCESSOR: &str = "
    -nostdinc -undef -trigraphs -pthread -ffreestanding -fhosted -fopenmp -march=* -mtune=* -msse*
    -mssse3 -mavx* -mfma -mbmi* -mpopcnt -mlzcnt -maes -mpclmul -msha -mmmx -mcx16 -mf16c";

/// They steer warnings, optimisation, instrumentation, linking or gcc's output, or ask for what is
/// the default. A flag that starts with `-fno-` is harmless if it is listed without that.
const HARMLESS: &str = "
    -c -w -pipe -pedantic* -W* -g* -O -O0 -O1 -O2 -O3 -Og -Os -Oz -M -MM -MD -MMD -MP -pg --coverage
    -static* -shared -pie -no-pie -rdynamic -nostdlib -nostartfiles -nodefaultlibs -save-temps*
    -fPIC -fpic -fPIE -fpie -fplt -flto* -ffat-lto-objects -fuse-ld=* -fuse-linker-plugin
    -fvisibility* -fsemantic-interposition -ffunction-sections -fdata-sections -fbuiltin*
    -fstrict-aliasing -fdelete-null-pointer-checks -fomit-frame-pointer -finline* -funroll-*
    -ftree-* -fipa-* -falign-* -foptimize-sibling-calls -fjump-tables -fmerge-constants -fident
    -fstack-protector* -fstack-clash-protection -fstack-usage -fstack-check* -fcf-protection*
    -fsanitize* -fprofile-* -ftest-coverage -fanalyzer -fexceptions -funwind-tables
    -fasynchronous-unwind-tables -fdiagnostics-* -fcolor-diagnostics -fmessage-length=*
    -fmax-errors=* -fdebug-prefix-map=* -ffile-prefix-map=* -fmacro-prefix-map=* -fvar-tracking*
    -frecord-gcc-switches -fmath-errno -ftrapping-math -fexcess-precision=* -ffp-contract=*
    -fdollars-in-identifiers -fsyntax-only -fno-fast-math -fno-pack-struct -fno-short-wchar
    -mfpmath=sse -mno-red-zone -mno-omit-leaf-frame-pointer -mcmodel=*";

/// Harmless flags that change macros all the same. Under `-O2` the C library's headers have much that
/// is not supported, so these reach gcc only if one of the macros is asked for.
const HELD_BACK: &str = "
    -O* -fPIC -fpic -fPIE -fpie -finline -fsanitize=* -fstack-protector* -fcf-protection* -fexceptions
    -fmath-errno -ftrapping-math";
const THEIR_MACROS: &str = "
    __OPTIMIZE_ __NO_INLINE__ __PIC__ __pic__ __PIE__ __pie__ __SANITIZE_ __SSP_ __CET__ __EXCEPTIONS
    __NO_MATH_ERRNO__ __NO_TRAPPING_MATH__ __USE_FORTIFY_LEVEL";

/// With these, the linker would give a name another meaning.
const RENAMING: [&str; 4] = ["-wrap", "-defsym", "muldefs", "-allow-multiple-definition"];

fn lists(list: &str, flag: &str) -> bool {
    list.split_whitespace().any(|listed| match listed.strip_suffix('*') {
        Some(start) => flag.starts_with(start),
        None => flag == listed,
    })
}

fn with_value() -> impl Iterator<Item = &'static str> {
    WITH_PATH.into_iter().chain(WITH_MACRO).chain(WITH_UNUSED_VALUE).chain(["-x"])
}

impl Flags {
    /// Whether the word after this one is its value.
    pub fn takes_next_word(flag: &OsStr) -> bool {
        with_value().any(|name| flag == name)
    }

    /// Lets gcc have the flags that were held back, if a text may depend on them. Says whether it does.
    pub(super) fn release_for<'a>(&mut self, mut texts: impl Iterator<Item = &'a str>) -> bool {
        let names_macro = |text: &str| THEIR_MACROS.split_whitespace().any(|it| text.contains(it));
        let is_needed = !self.held_back.is_empty() && texts.any(names_macro);
        if is_needed {
            self.passed.append(&mut self.held_back);
        }
        is_needed
    }

    /// Adds the words of a command that runs in `folder`, or says which one is refused. Later flags
    /// overrule earlier ones.
    pub fn add(&mut self, words: &[OsString], folder: &Path) -> Result<(), String> {
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let split = |name| Some((name, word.as_bytes().strip_prefix(str::as_bytes(name))?));
            match with_value().find_map(split) {
                None => self.add_switch(&word.to_string_lossy(), folder)?,
                Some((name, [])) => {
                    let value = words.next().ok_or_else(|| format!("`{name}` needs a value"))?;
                    self.add_with_value(name, value, folder)?;
                }
                Some((name, [b'=', value @ ..] | value)) => {
                    self.add_with_value(name, OsStr::from_bytes(value), folder)?
                }
            }
        }
        Ok(())
    }

    fn add_with_value(&mut self, name: &str, value: &OsStr, folder: &Path) -> Result<(), String> {
        let is_header = ["-include", "-imacros"].contains(&name);
        self.need_preprocessing |= is_header || WITH_MACRO.contains(&name);
        let path = folder.join(".").join(value);
        // A header that is not in the folder is looked for as by `#include`.
        if WITH_MACRO.contains(&name) || is_header && !path.exists() {
            // gcc would read further flags from the file that such a word names.
            if value.as_bytes().starts_with(b"@") {
                return Err(format!("`{name}` cannot take `{}`", value.display()));
            }
            self.passed.extend([name.into(), value.into()]);
        } else if WITH_PATH.contains(&name) {
            let path = std::path::absolute(path).map_err(|error| format!("`{name}`: {error}"))?;
            self.passed.extend([name.into(), path.into()]);
        } else if name == "-x" && value != "c" {
            return Err(format!("the language `{}` is not supported", value.display()));
        }
        Ok(())
    }

    /// Adds the flags of a `-Wp,`, which have commas between them.
    fn add_for_preprocessor(&mut self, list: &str, folder: &Path) -> Result<(), String> {
        let (mut words, mut rest) = (Vec::new(), list.split(','));
        while let Some(word) = rest.next() {
            match word {
                // Here the name of an output follows them.
                "-MD" | "-MMD" => drop(rest.next()),
                _ => words.push(word.into()),
            }
        }
        let first = self.passed.len();
        self.add(&words, folder)?;
        // They stay marked, since gcc applies them after all other `-D`, `-U` and `-I`.
        let added = self.passed.split_off(first);
        self.passed.extend(added.into_iter().flat_map(|word| ["-Xpreprocessor".into(), word]));
        Ok(())
    }

    fn add_switch(&mut self, flag: &str, folder: &Path) -> Result<(), String> {
        if let Some(list) = flag.strip_prefix("-Wp,") {
            return self.add_for_preprocessor(list, folder);
        }
        let (is_on, positive) = match flag.strip_prefix("-fno-") {
            Some(name) => (false, format!("-f{name}")),
            None => (true, flag.into()),
        };
        let renames = flag.starts_with("-Wl,") && RENAMING.iter().any(|name| flag.contains(name));
        let dialect = &mut self.dialect;
        dialect.may_fuse |= lists("-mfma -mavx512* -march=*", flag);
        for (is_disabled, name) in dialect.disabled_built_ins.iter_mut().zip(BUILT_INS) {
            *is_disabled |=
                lists(&format!("-fno-builtin -fno-builtin-{name} -ffreestanding"), flag);
        }
        match positive.as_str() {
            "-m32" | "-m64" => {
                self.data_model =
                    Some(if flag == "-m32" { DataModel::Ilp32 } else { DataModel::Lp64 });
                return Ok(());
            }
            "-funsigned-char" => dialect.char_is_unsigned = is_on,
            "-fsigned-char" => dialect.char_is_unsigned = !is_on,
            "-fwrapv" => dialect.signed_arithmetic_wraps = is_on,
            "-ftrapv" => dialect.signed_arithmetic_wraps &= !is_on,
            "-fstrict-overflow" => dialect.signed_arithmetic_wraps = !is_on,
            "-fshort-enums" => dialect.has_short_enumerations = is_on,
            "-fgnu89-inline" => dialect.has_gnu_inline = Some(is_on),
            "-fcommon" => dialect.has_common_symbols = Some(is_on),
            "-ansi" => dialect.is_c90 = true,
            _ if flag.starts_with("-std=") && !flag.contains("++") => {
                dialect.is_c90 = ["89", "90", "199409"].iter().any(|year| flag.ends_with(year));
            }
            _ if lists(FOR_THE_PREPROCESSOR, flag) => {}
            _ if !renames && (lists(HARMLESS, flag) || lists(HARMLESS, &positive)) => {
                self.held_back.extend(lists(HELD_BACK, &positive).then(|| flag.into()));
                return Ok(());
            }
            _ => {
                return Err(format!(
                    "the flag `{flag}` is not supported, and may change what the program means"
                ));
            }
        }
        self.passed.push(flag.into());
        self.need_preprocessing = true;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(command: &str) -> Result<Flags, String> {
        let (mut flags, words) = (Flags::default(), command.split(' ').map(OsString::from));
        flags.add(&words.collect::<Vec<_>>(), Path::new("/build")).map(|()| flags)
    }

    #[test]
    fn only_what_the_preprocessor_needs_reaches_gcc() {
        let command = "-c -O2 -Wall -Iinc -isystem /opt -o a.o -MF a.d -Wp,-DA=1 -UB -fno-plt -lm";
        let passed = flags(command).unwrap().passed.join(OsStr::new(" "));
        assert_eq!(passed, "-I /build/inc -isystem /opt -Xpreprocessor -D -Xpreprocessor A=1 -U B");
    }

    #[test]
    fn the_last_flag_counts() {
        let dialect =
            flags("-funsigned-char -fwrapv -fsigned-char -ansi -std=c11").unwrap().dialect;
        assert!(!dialect.char_is_unsigned && dialect.signed_arithmetic_wraps && !dialect.is_c90);
    }

    #[test]
    fn what_may_change_the_meaning_is_refused() {
        let refused = "-fpack-struct -ffast-math -Ofast -mthumb -mfpmath=387 -fplugin=a.so -B. \
            -fshort-wchar -fno-signed-bitfields -Wl,--wrap=f -std=c++17 -xc++ -Wp,-fpack-struct -I -D@a";
        for flag in refused.split_whitespace() {
            assert!(flags(flag).is_err(), "{flag}");
        }
    }
}
