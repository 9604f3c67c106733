//! Programs of several files, gcc's flags and compilation databases.

use crate::common::{Folder, Output};

fn project(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        folder.write(name, text);
    }
    folder
}

fn run(folder: &Folder, command: &str) -> Output {
    folder.farreach(&command.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn assert_says(output: &Output, status: i32, texts: &[&str]) {
    assert_eq!(output.status, Some(status), "{output}");
    for text in texts {
        assert!(output.to_string().contains(text), "{text} is not in {output}");
    }
}

#[test]
fn reports_name_the_file_of_each_place() {
    let folder = project(&[
        ("main.c", "int level(void);\nint main(void) { return level(); }"),
        ("lib/limit.h", "#include <assert.h>\nstatic inline void limit(int x) { assert(x != 9); }"),
        (
            "lib/level.c",
            "#include \"limit.h\"\nint sense(void);\nint level(void) {\n  int x = sense();\n  limit(x);\n  return x;\n}",
        ),
    ]);
    let output = run(&folder, "main.c lib/level.c --sarif --report");
    assert_says(
        &output,
        10,
        &["lib/limit.h:2:", "from lib/level.c:5:3", "(line 4 of lib/level.c)"],
    );
    for file in ["report.sarif", "report.html", "witness.yml"] {
        let text = folder.read(&format!("output/{file}"));
        assert!(text.contains("lib/level.c") && text.contains("lib/limit.h"), "{text}");
    }
    let check = || run(&folder, "check main.c --timeout 50 lib/level.c output/certificate.yml");
    assert_says(&check(), 0, &["valid"]);
    folder.write("lib/level.c", folder.read("lib/level.c") + "\n");
    assert_says(&check(), 0, &["another content"]);
    assert_says(&run(&folder, "check main.c"), 2, &["then the certificate"]);
    folder.write("task.yml", "input_files: [main.c, 'lib/*.c']");
    assert_says(&run(&folder, "task.yml"), 10, &[]);
    assert_says(&run(&folder, "main.c task.yml"), 2, &["only C files"]);
}

#[test]
fn a_clash_is_an_error_with_both_places() {
    let clashes = [
        ("int x = 1;", "int x = 2;", "`x` is defined twice"),
        ("int x(void) { return 1; }", "int x(void) { return 1; }", "`x` is defined twice"),
        ("extern int x;", "long x;", "another type"),
        ("extern char *x;", "char x[4];", "another type"),
        ("extern int x[3];", "int x[4];", "another type"),
        ("extern struct s { int a, b; } x;", "struct s { int b, a; } x;", "another type"),
        ("int x(int);", "int x(double a) { return 0; }", "another type"),
        ("int x();", "double x(void) { return 0; }", "another type"),
        ("extern int x;", "int x(void) { return 0; }", "a function in another file"),
    ];
    for (first, second, cause) in clashes {
        let first = format!("{first}\nint main(void) {{ return !&x; }}");
        let folder = project(&[("a.c", &first), ("b.c", &format!("\n\n{second}"))]);
        assert_says(&run(&folder, "a.c b.c"), 2, &[cause, "a.c:1:", "b.c:3:"]);
    }
}

#[test]
fn tentative_definitions_are_one_variable_unless_that_is_forbidden() {
    let main = "int x; void set(void); int main(void) { set(); assert(x == 1); }";
    let folder =
        project(&[("a.c", main), ("b.c", "int x; void set(void) { x = 1; }"), ("c.c", "")]);
    assert_says(&run(&folder, "a.c b.c c.c"), 0, &["as with -fcommon"]);
    assert_says(&run(&folder, "a.c b.c -fno-common"), 2, &["`x` is defined twice"]);
}

#[test]
fn a_static_function_is_not_the_one_that_another_file_lacks() {
    let other = "static int get(void) { return 1; } int (*kept)(void) = get;";
    let main = "int get(void); int main(void) { assert(get() == 1); }";
    assert_says(&run(&project(&[("a.c", main), ("b.c", other)]), "a.c b.c"), 10, &["no body"]);
}

#[test]
fn an_alias_that_only_another_file_calls_is_defined() {
    let main = "void on_timer(void); int main(void) { on_timer(); }";
    let other = r#"void trap(void) { reach_error(); }
        extern void on_timer(void) __attribute__((weak, alias("trap")));"#;
    let folder = project(&[("a.c", main), ("b.c", other), ("c.c", "void on_timer(void) {}")]);
    assert_says(&run(&folder, "a.c b.c"), 10, &["false(unreach-call)"]);
    assert_says(&run(&folder, "a.c b.c c.c"), 0, &[]);
}

#[test]
fn an_alias_stays_with_a_weak_function_that_is_replaced() {
    let main = r#"__attribute__((weak)) void idle(void) {}
        void on_timer(void) __attribute__((alias("idle")));
        int main(void) { assert(on_timer == idle); }"#;
    let folder = project(&[("a.c", main), ("b.c", "void idle(void) {}")]);
    assert_says(&run(&folder, "a.c"), 0, &[]);
    assert_says(&run(&folder, "a.c b.c"), 10, &["false(unreach-call)"]);
}

#[test]
fn what_replaces_a_weak_constructor_is_not_skipped() {
    let main = "__attribute__((weak, constructor)) void set_up(void) {} int main(void) {}";
    let folder = project(&[("a.c", main), ("b.c", "void set_up(void) { reach_error(); }")]);
    assert_says(&run(&folder, "a.c b.c"), 20, &["`set_up` as a constructor"]);
}

#[test]
fn a_variable_is_volatile_in_a_file_that_does_not_say_so() {
    let main = "extern int ready; int main(void) { assert(!ready); }";
    let folder = project(&[("a.c", main), ("b.c", "volatile int ready;")]);
    assert_says(&run(&folder, "a.c b.c --volatile input"), 10, &["false(unreach-call)"]);
}

#[test]
fn a_later_file_may_define_abs() {
    let main = "int abs(int); int main(void) { int x = -4; assert(abs(x) == 4); }";
    let folder = project(&[("a.c", main), ("b.c", "int abs(int x) { return x; }")]);
    assert_says(&run(&folder, "a.c b.c -fwrapv -fno-builtin"), 10, &["false(unreach-call)"]);
}

#[test]
fn a_definition_that_is_always_inlined_is_not_replaced() {
    let main = "inline __attribute__((always_inline)) int get(void) { return 1; }
        int main(void) { assert(get() == 2); }";
    let folder = project(&[("a.c", main), ("b.c", "int get(void) { return 2; }")]);
    assert_says(&run(&folder, "a.c b.c"), 20, &["differs between files"]);
}

#[test]
fn flags_are_honoured_or_refused() {
    let folder = project(&[("config.h", "#define A 1"), ("system/s.h", "#define A 2")]);
    let cases = [
        ("A == 1", "-include config.h"),
        ("A == 2", "-isystem system -include s.h -O2 -Wall -g -fPIC"),
        ("A == 3", "-DA=1 -U A -D A=3"),
        ("A == 4", "-Wp,-MD,a.d,-DA=4"),
        ("A == 5", "-Wp,-DA=5 -UA -DA=6"),
        ("A == 2", "-Wp,-isystem,system,-include,s.h"),
        ("__STDC_VERSION__ == 199901", "-std=c99"),
        ("sizeof(long) == 4 && 2147483648 > -1 == 0", "-m32 -std=gnu89"),
        ("isdigit('4' + !!&main) == 2048", "-fno-builtin"),
        ("isdigit('4' + !!&main) == 2048", "-fno-builtin-isdigit"),
        ("__OPTIMIZE__ && __PIC__ == 1", "-O2 -fpic"),
        ("(char)255 == 255", "-funsigned-char"),
        ("sizeof(enum { E }) == 1", "-fshort-enums"),
        ("({ int x = 2147483647; x + 1 < 0; })", "-fwrapv --check all"),
        ("({ int x = -2147483647 - 1; abs(x) < 0; })", "-fwrapv --check all"),
        ("({ int *p = 0; if (!p) p = (int[]){4}; *p; })", "-std=gnu89"),
    ];
    for (condition, flags) in cases {
        folder.write("a.c", format!("int main(void) {{ if ({condition}) reach_error(); }}"));
        assert_says(&run(&folder, &format!("{flags} a.c")), 10, &["false(unreach-call)"]);
    }
    folder.write("b.c", "int main(void) { int x = 2147483647; return x + 1; }");
    assert_says(&run(&folder, "b.c -ftrapv -fwrapv --check overflow"), 0, &[]);
    assert_says(&run(&folder, "b.c -fwrapv -ftrapv --check overflow"), 10, &["false(no-overflow)"]);
    folder.write("b.c", "int main(void) { return 0; }");
    assert_says(&run(&folder, "b.c -O2 -mfma"), 0, &["-ffp-contract=off"]);
    assert_says(&run(&folder, "a.c -fpack-struct"), 2, &["`-fpack-struct` is not supported"]);
    assert_says(&run(&folder, "a.c -m32 --data-model LP64"), 2, &["contradicts"]);
    assert_says(&run(&folder, "a.c -include missing.h"), 2, &["missing.h"]);
}

#[test]
fn a_database_gives_each_file_its_flags() {
    let database = r#"[
        {"directory": ".", "file": "../a.c", "command": "cc -I../inc '-DN=(1 + 1)' -o a.o -c ../a.c"},
        {"directory": "..", "file": "b.c", "arguments": ["cc", "@build/flags", "-c", "b.c"]},
        {"directory": "..", "file": "arm.c", "arguments": ["cc", "-mthumb", "-c", "arm.c"]}]"#;
    let folder = project(&[
        ("build/compile_commands.json", database),
        ("build/flags", "-D N=5"),
        ("inc/api.h", "int a(void), b(void);"),
        ("a.c", "#include <api.h>\nint a(void) { return N; }"),
        ("b.c", "int b(void) { return N; }"),
        ("arm.c", ""),
        ("test.c", "#include <api.h>\nint main(void) { assert(a() == N && b() == 5); }"),
    ]);
    for path in ["build", "build/compile_commands.json"] {
        assert_says(&run(&folder, &format!("test.c a.c b.c -p {path}")), 0, &["test.c is not in"]);
    }
    assert_says(&run(&folder, "test.c a.c b.c -p build -DN=4"), 10, &[]);
    assert_says(&run(&folder, "test.c arm.c -p build"), 2, &["arm.c", "`-mthumb`"]);
    assert_says(&run(&folder, "test.c -p inc"), 2, &["inc/compile_commands.json: cannot read"]);
    assert_says(&run(&folder, "test.c -p b.c"), 2, &["b.c:1:1: this is no compilation database"]);
}

#[test]
fn the_library_links_files_too() {
    let main = "extern char x; int main(void) { assert(x < 0); }";
    let folder = project(&[("a.c", main), ("b.c", "char x = 200;")]);
    let options = farreach::Options::new().link(folder.path().join("b.c"));
    let verdict = |options| farreach::verify(folder.path().join("a.c"), options).unwrap();
    assert_eq!(*verdict(&options).verdict(), farreach::Verdict::True);
    assert_eq!(
        *verdict(&options.clone().flag("-funsigned-char")).verdict(),
        farreach::Verdict::False
    );
}
