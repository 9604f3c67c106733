//! Tests that random programs of several files, each with its own flags, are linked as gcc links
//! them: with the same checksum, or not at all.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use itertools::Itertools;

use super::seeds::seeds;
use super::whole_programs::run;
use crate::frontend::{self, Error, File, Flags, Options};
use crate::program::End;
use crate::program::interpreter::Stop;

const DEFAULT_SEEDS: u64 = 24;
const FILES: usize = 3;
const NAMES: usize = 3;
const FLAGS: [&str; 3] = ["-funsigned-char", "-fshort-enums", "-fgnu89-inline"];

/// In these, `@` stands for the name and `#` for a number.
const VARIABLES: [&str; 5] = [
    "extern int @;",
    "static int @ = #;",
    "static int @; extern int @;",
    "int @;",
    "__attribute__((weak)) int @ = #;",
];
const FUNCTIONS: [&str; 6] = [
    "int @(int);",
    "int @();",
    "static int @(int n) { static int calls; return n ? @(n - 1) + # : ++calls; }",
    "static int @(int); int @(int n) { return n + #; }",
    "__attribute__((weak)) int @(int n) { return n * #; }",
    "extern inline __attribute__((gnu_inline)) int @(int n) { return #; }",
];
/// Whether the last two define the function depends on `-fgnu89-inline`.
const DEFINITIONS: [&str; 3] = [
    "int @(int n) { return n - #; }",
    "inline int @(int n) { return 7; }",
    "extern inline int @(int n) { return 7; }",
];

const HEADER: &str = "struct pair { char tag; long value; };
extern unsigned long long checksum; extern struct pair pairs[]; extern int (*latest)(int);
struct pair swap(struct pair); void part0(void), part1(void), part2(void);
#define MIX(value) (checksum = checksum * 31 + (value))\n";

const MAIN: &str = "unsigned long long checksum; struct pair pairs[3]; int (*latest)(int);
struct pair swap(struct pair pair) { return (struct pair){pair.value, pair.tag}; }
void reach_error(void); int printf(const char *, ...);
int main(void) {
  part0(); part1(); part2(); part0();
#ifdef EXPECTED
  if (checksum == EXPECTED) reach_error();
#else
  printf(\"%lluull\", checksum);
#endif
}\n";

fn part(random: &mut Rng, file: usize, owners: [usize; NAMES]) -> String {
    let (mut declarations, mut uses) = (String::new(), String::new());
    for (name, owner) in owners.into_iter().enumerate() {
        let mut choose = |others: &[&'static str], definitions: &[&'static str]| {
            let is_defined = owner == file || random.u8(..24) == 0;
            *random.choice(if is_defined { definitions } else { others }).unwrap()
        };
        let variable =
            choose(&VARIABLES, &["int @ = #;", "int @;"]).replace('@', &format!("v{name}"));
        let function = choose(&FUNCTIONS, &DEFINITIONS).replace('@', &format!("f{name}"));
        declarations +=
            &format!("{variable}\n{function}\n").replace('#', &random.u8(..).to_string());
        uses += &format!(
            "MIX(v{name}++); MIX(f{name}(2)); MIX(latest == f{name}); latest = f{name}; MIX(latest(1));\n"
        );
    }
    let (padding, index) = (random.u8(1..9), random.u8(..3));
    format!(
        "{HEADER}{declarations}
        static struct own {{ char padding[{padding}]; enum {{ A, B }} last; }} own;
        void part{file}(void) {{
          {uses} MIX(sizeof own + own.last++); MIX((char)200 + '\\xff' + \"\\x80\"[0]);
          int large = 2147483647 - (checksum & 1); MIX(-(large + 2) * 3 << 1);
          pairs[{index}].value += {padding}; pairs[{index}] = swap(pairs[{index}]); MIX(pairs[{index}].tag);
        }}\n"
    )
}

/// What the program prints, or else the linker's complaint.
fn native(folder: &Path, files: &[(String, Vec<&str>)]) -> Result<String, String> {
    let gcc = || {
        let mut command = Command::new("gcc");
        command.arg("-w").current_dir(folder).env("LC_ALL", "C");
        command
    };
    for (name, flags) in files {
        assert!(gcc().args(["-c", name]).args(flags).status().unwrap().success());
    }
    let linked =
        gcc().args(files.iter().map(|(name, _)| name.replace(".c", ".o"))).output().unwrap();
    if !linked.status.success() {
        return Err(String::from_utf8_lossy(&linked.stderr).into());
    }
    Ok(String::from_utf8(Command::new(folder.join("a.out")).output().unwrap().stdout).unwrap())
}

#[test]
fn files_are_linked_as_gcc_links_them() {
    let mut compared = 0;
    for seed in seeds(DEFAULT_SEEDS) {
        let (mut random, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let owners = [(); NAMES].map(|()| random.usize(..FILES));
        let mut texts = (0..FILES).map(|file| part(&mut random, file, owners)).collect_vec();
        texts.insert(random.usize(..=FILES), format!("{HEADER}{MAIN}"));
        let write = |(index, text)| {
            let name = format!("file{index}.c");
            std::fs::write(folder.path().join(&name), text).unwrap();
            let mut flags = FLAGS.into_iter().filter(|_| random.bool()).collect_vec();
            flags.extend(["-fwrapv", if random.u8(..8) == 0 { "-fno-common" } else { "-fcommon" }]);
            (name, flags)
        };
        let files = texts.iter().enumerate().map(write).collect_vec();
        let outcome = native(folder.path(), &files);
        let expected = format!("-DEXPECTED={}", outcome.as_deref().unwrap_or("0"));
        let file = |(name, words): &(String, Vec<&str>)| {
            let words = words.iter().chain([&&*expected]).map(OsString::from).collect_vec();
            let mut flags = Flags::default();
            flags.add(&words, folder.path()).unwrap();
            File { path: folder.path().join(name), flags }
        };
        let loaded = frontend::load(&files.iter().map(file).collect_vec(), &Options::default());
        let agrees = match (&outcome, &loaded) {
            (Ok(_), Ok(program)) => {
                matches!(run(program, [0; 2]), Some(Stop::End(End::Error { .. })))
            }
            (Err(complaint), loaded) => {
                let is_clash =
                    matches!(loaded, Err(Error::Invalid(it)) if it.contains("defined twice"));
                is_clash == complaint.contains("multiple definition")
            }
            _ => false,
        };
        assert!(
            agrees,
            "seed {seed}: {outcome:?} {:?} {files:?}\n{}",
            loaded.err(),
            texts.join("\n")
        );
        compared += u64::from(outcome.is_ok());
    }
    assert!(4 * compared >= seeds(DEFAULT_SEEDS).count() as u64, "too few programs were linked");
}
