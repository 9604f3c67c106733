//! C files as they come: in any encoding, under any name, broken, or past the limits.

use std::path::Path;
use std::process::Command;

use crate::common::{Folder, Output};

/// The error is on line 6.
const BUG: &str = "void reach_error(void); int __VERIFIER_nondet_int(void);\n\
    /* Déjà vu,\n   on two lines. */\n\
    int main(void) { // naïve\n\
    \x20 if (__VERIFIER_nondet_int() == sizeof \"café\")\n\
    \x20   reach_error();\n\
    }\n";

fn verify(source: impl AsRef<[u8]>) -> Output {
    let folder = Folder::new();
    folder.write("input.c", source);
    folder.farreach(&["input.c"])
}

fn assert_finds_the_bug(output: &Output, place: &str) {
    assert_eq!(output.verdict(), "false", "{output}");
    assert!(output.stdout.contains(place), "{output}");
}

fn assert_refused(output: &Output, parts: &[&str]) {
    assert_eq!(output.status, Some(2), "{output}");
    assert_eq!(
        output.stderr.matches("error: ").count() - output.stderr.matches("syntax error: ").count(),
        1,
        "{output}"
    );
    assert!(parts.iter().all(|part| output.stderr.contains(part)), "{parts:?} in {output}");
}

#[test]
fn every_common_encoding_gives_the_same_line() {
    let encodings: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            format!("\u{feff}{text}")
                .chars()
                .flat_map(|next| u32::from(next).to_le_bytes())
                .collect()
        },
    ];
    for encode in encodings {
        for text in [BUG.to_owned(), format!("{BUG}#define PREPROCESSED\n")] {
            assert_finds_the_bug(&verify(encode(&text)), "input.c:6");
        }
    }
}

#[test]
fn a_preprocessed_file_may_have_comments_and_line_markers() {
    let folder = Folder::new();
    folder.write("input.i", format!("# 40 \"other.c\" 1\n{BUG}"));
    assert_finds_the_bug(&folder.farreach(&["input.i"]), "input.i:7");
}

#[test]
fn a_preprocessed_file_is_not_preprocessed_again() {
    let folder = Folder::new();
    let main =
        "int main(void) { int unix = 2, __ONCE__ = 3; if (unix + __ONCE__ == 5) reach_error(); }";
    folder.write("input.i", format!("#define __ONCE__ (__ONCE__ + 1)\n{main}"));
    assert_finds_the_bug(&folder.farreach(&["input.i"]), "input.i:2");
}

#[test]
fn a_string_keeps_the_bytes_of_its_file() {
    let main: &[u8] = b"int main(void) { const char *mixed = \"\xe9\xc3\xa9\";\n\
        if (mixed[0] == '\\xe9' && mixed[1] == '\\xc3' && !mixed[3]) reach_error(); }\n";
    for ending in [&b""[..], b"#define PREPROCESSED\n"] {
        assert_finds_the_bug(&verify([main, ending].concat()), "input.c:2");
    }
}

#[test]
fn what_is_not_understood_is_never_ignored() {
    let cases = [
        ("#pragma GCC optimize(\"no-strict-overflow\")\nvoid f(void) {}", "`#pragma GCC optimize`"),
        ("#pragma omp declare simd\nvoid f(void) {}", "`#pragma omp`"),
        ("__attribute__((optimize(\"-fwrapv\"))) void f(void) {}", "attribute `optimize`"),
        ("__attribute__((naked)) void f(void) {}", "attribute `naked`"),
        ("int __attribute__((novel)) x; void f(void) { x = 1; }", "attribute novel"),
        ("void f(void) {} void (*g)(void) __attribute__((section(\".ctors\"))) = f;", "`section`"),
        ("int x __asm__(\"y\"); extern int y; void f(void) { y = 1; }", "asm label"),
        ("void f(void) { __CPROVER_array_set(0, 0); }", "`__CPROVER_array_set`"),
        ("_Noreturn void f(void) {}", "a return from `f`"),
        ("int fork(void); void f(void) { fork(); }", "`fork`"),
        ("int printf(); char n, *s = \"%hhn\"; void f(void) { printf(s, &n); }", "format"),
        ("#line 7\nvoid f(void) { if (__LINE__ != 7) reach_error(); }", "`#line`"),
        ("union { char c; _Bool b; } u = {2}; void f(void) { if (u.b) reach_error(); }", "`_Bool`"),
        ("extern long timezone; void f(void) { if (timezone) reach_error(); }", "`timezone`"),
        ("int x = 2147483647 + 1; void f(void) { if (x) reach_error(); }", "static initialiser"),
        ("int x[] = {1, 1e20}; void f(void) { if (x[0]) reach_error(); }", "static initialiser"),
        (
            "struct s { char c __attribute__((aligned(__real__ 8))); } v; void f(void) { v.c = 1; }",
            "layout of `struct s`",
        ),
        (
            "struct p { int x, y; }; struct { struct p p; } v = {.p = (struct p){1, 2}, .p.y = 3}; void f(void) { if (v.p.x) reach_error(); }",
            "set as a whole",
        ),
        (
            "int n; void f(void) { struct { int a[2], b; } s[2] = {[0 ... 1] = {{[0 ... 1] = n}}, [1].b = 1}; if (s[1].a[0]) reach_error(); }",
            "set as a whole",
        ),
        (
            "struct s { int n, last[2]; } v[2]; void f(void) { struct s *p = v; p->last[2] = 1; }",
            "past the last array",
        ),
        (
            "union { struct { int n, last[1]; } s; int room[4]; } v; void f(void) { v.s.last[2] = 1; }",
            "past the last array",
        ),
        ("void f(void) { int x; asm(\"\" : \"=r\"(x)); }", "inline assembly"),
        (
            "void f(void) { int *p = 0; again:; int v[2] = {1, p ? *p : 5}; if (!p) { p = v + 1; goto again; } if (v[1]) reach_error(); }",
            "order",
        ),
    ];
    for (definitions, reason) in cases {
        let folder = Folder::new();
        folder.write("input.c", format!("{definitions}\nint main(void) {{ f(); }}\n"));
        let output = folder.farreach(&["input.c"]);
        assert!(
            output.verdict() == "unknown" && output.stdout.contains(reason),
            "{definitions}: {output}"
        );
    }
}

#[test]
fn a_header_is_found_beside_a_file_with_an_awkward_path() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("-l'été dernier")).unwrap();
    folder.write("-l'été dernier/mon entête.h", BUG);
    folder.write("-l'été dernier/a \"b\".c", "#include \"mon entête.h\"\n");
    assert_finds_the_bug(&folder.farreach(&["./-l'été dernier/a \"b\".c"]), "mon entête.h:6");
}

#[test]
fn a_file_that_is_no_program_is_one_clear_error() {
    assert_refused(&verify(""), &["input.c:1:1: the file is empty"]);
    assert_refused(&verify(b"\x7fELF\x02\x01\x01\0\0\0"), &["input.c", "binary"]);
    assert_refused(&verify("int other(void) { return 0; }"), &["no function `main`"]);
    assert_refused(&verify(vec![b' '; 33 << 20]), &["larger than the limit"]);
    assert_refused(&Folder::new().farreach(&["missing.c"]), &["missing.c", "No such file"]);
}

#[test]
fn invalid_c_is_shown_with_its_line() {
    let cases = [
        ("  if (1) {", "2:10: unexpected end of file"),
        ("  /* cut off", "2:3: this comment is never closed"),
        ("#include <no_such_header.h>\n}", "2:10: no_such_header.h: No such file"),
        ("  int x = 1 return x; }", "2:13: syntax error: expected `;` before `return`"),
        ("  return nowhere; }", "2:10: `nowhere` is not declared"),
        ("  struct s { int a; } v; return v; }", "2:33: cannot convert `struct s` to `int`"),
        ("  struct s { int a; } v; v.b = 1; }", "2:28: `struct s` has no member `b`"),
        ("  int x; return *x; }", "2:18: expected a pointer, found `int`"),
        ("  return 1.5 % 2; }", "2:10: `%` cannot take `double` and `int`"),
        ("  const int x = 1; x++; }", "2:20: this is `const`"),
        ("  int x; int x; }", "2:14: `x` is declared twice"),
        ("  return main(1); }", "2:10: the call has 1 arguments, and the function takes 0"),
        ("  goto nowhere; }", "2:8: there is no label `nowhere`"),
        ("  break; }", "2:3: `break` is not inside a loop"),
        ("  switch (1) { case 1: case 1: ; } }", "2:24: the `switch` already has this case"),
        ("} void unused(void) { int a[-1]; }", "2:29: the length of this array is negative"),
    ];
    for (text, message) in cases {
        let output = verify(format!("int main(void) {{\n{text}"));
        assert_refused(&output, &[&format!("input.c:{message}"), text.lines().next().unwrap()]);
    }
}

#[test]
fn only_a_file_with_directives_needs_the_preprocessor() {
    let folder = Folder::new();
    folder.write("plain.c", BUG);
    folder.write("macros.c", format!("#define UNUSED\n{BUG}"));
    let without_gcc = |file: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_farreach"));
        command.arg(file).current_dir(folder.path()).env("PATH", folder.path()).output().unwrap()
    };
    assert_eq!(without_gcc("plain.c").status.code(), Some(10));
    let refusal = without_gcc("macros.c");
    assert_eq!(refusal.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("cannot run the preprocessor"));
}

#[test]
fn valid_c_that_cannot_be_read_is_unknown() {
    let output = verify("int main(void) {\n  int inner(void) { return 0; }\n  return inner();\n}");
    assert_eq!(output.verdict(), "unknown", "{output}");
    assert!(output.stdout.contains("line 2"), "{output}");
}

#[test]
fn a_program_past_a_limit_is_refused_with_the_limit() {
    let nested =
        |open: &str, close: &str, count| format!("{}1{}", open.repeat(count), close.repeat(count));
    // A function that reads its `...` is copied for each call, however many those are.
    let start = "(int n, ...) { __builtin_va_list rest; __builtin_va_start(rest, n);";
    let doubling = |level| format!("void f{}{start} f{level}(0); f{level}(0); }}\n", level + 1);
    let calls: String = (0..40).map(doubling).collect();
    let cases = [
        (
            format!("int main(void) {{ return {}; }}", nested("(", ")", 100_000)),
            "nested parentheses",
        ),
        (format!("int main(void) {{ {} }}", nested("{", ";}", 100_000)), "nested braces"),
        (
            format!("int main(void) {{ return {}; }}", nested("- ", "", 100_000)),
            "tokens in an expression",
        ),
        (format!("int main(void) {{ {}; }}", nested("if (0) ; else ", "", 100_000)), "`else` arms"),
        (
            format!("void f0(int n) {{}}\n{calls}int main(void) {{ f40(0); }}"),
            "once calls are inlined",
        ),
    ];
    for (text, limit) in cases {
        let output = verify(text);
        assert_eq!(output.verdict(), "unknown", "{output}");
        assert!(output.stdout.contains(limit), "{output}");
    }
}

#[test]
fn a_program_just_within_the_limits_is_verified() {
    let (sum, arms) = (" + x".repeat(9_000), "if (x == 0) ; else ".repeat(2_000));
    let body = format!("unsigned x = 1; {arms} if (x{sum} == 9001) reach_error();");
    let output =
        verify(format!("int main(void) {{ {}{body}{} }}", "{".repeat(1_900), "}".repeat(1_900)));
    assert_eq!(output.verdict(), "false", "{output}");
}

/// Replaces, removes or repeats a few words and characters.
fn mutate(source: &str, random: &mut fastrand::Rng) -> String {
    const EXTRAS: [&str; 10] =
        ["0", "-1", "9223372036854775807", "1.5", "void", "*", "&", "[]", "{", "\""];
    let mut pieces: Vec<&str> =
        source.split_inclusive(|next: char| !next.is_alphanumeric()).collect();
    for _ in 0..random.usize(1..4) {
        let (here, there) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        match random.u8(..4) {
            0 => pieces[here] = "",
            1 => pieces.insert(here, EXTRAS[there % EXTRAS.len()]),
            _ => pieces[here] = pieces[there],
        }
    }
    pieces.concat()
}

#[test]
fn a_mutated_program_never_crashes_or_hangs_the_front_end() {
    let language = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/language");
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    folder.write("check.h", std::fs::read(language.join("check.h")).unwrap());
    // Checking against this reads the program, and then stops without a search.
    folder.write("none.yml", "no certificate");
    for name in [
        "bit-fields",
        "function-pointers",
        "gnu-extensions",
        "initialisers",
        "jumps",
        "pointers",
        "unions",
    ] {
        let source = std::fs::read_to_string(language.join(name).with_extension("c")).unwrap();
        for _ in 0..16 {
            let mutant = mutate(&source, &mut random);
            folder.write("mutant.c", &mutant);
            let output = folder.farreach(&["check", "mutant.c", "none.yml"]);
            let is_answered = output.status == Some(2) || output.stdout.contains("at line");
            assert!(is_answered && !output.stderr.contains("panicked"), "{output}\n{mutant}");
        }
    }
}
