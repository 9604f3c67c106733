//! The shape of the programs that the front end makes. What they compute is tested through the
//! verdicts in `tests/programs/language`.

use petgraph::algo::is_cyclic_directed;

use super::{File, Options, load, load_text};
use crate::program::{
    Action, Arithmetic, End, Liveness, LoopKind, Origin, Position, Program, Type,
};

fn program(text: &str) -> Program {
    load_text(text, &Options::default()).unwrap()
}

fn variables(program: &Program) -> Vec<&str> {
    program.variables.iter().map(|variable| variable.name.as_str()).collect()
}

fn place(position: Position) -> (u32, u32) {
    (position.line, position.column)
}

fn errors(program: &Program) -> Vec<(u32, u32)> {
    let position = |end: &End| match end {
        End::Error { position, .. } => Some(place(*position)),
        _ => None,
    };
    program.graph.node_weights().flatten().filter_map(position).collect()
}

#[test]
fn every_test_program_keeps_the_promises_of_the_graph() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/language");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| std::fs::read_to_string(file).unwrap().contains("int main")) {
        let program =
            load(&[File { path: file.clone(), ..File::default() }], &Options::default()).unwrap();
        let heads = program.heads();
        let without_heads = program
            .graph
            .filter_map(|node, _| heads[node.index()].is_none().then_some(()), |_, _| Some(()));
        assert!(!is_cyclic_directed(&without_heads), "{file:?}");
        assert_eq!(Liveness::of(&program).at(program.start), [], "{file:?}");
        let is_input = |action: &&Action| matches!(action, Action::Input(..));
        let inputs = program.graph.edge_weights().map(|edge| &edge.action).filter(is_input);
        assert_eq!(inputs.count(), program.inputs.len(), "{file:?}");
    }
}

#[test]
fn positions_are_physical_after_comments_macros_and_line_markers() {
    let body = "/* é */ int x = ONE   + __VERIFIER_nondet_int( );\n\
        # 90 \"elsewhere.c\"\n\
        \tx += ONE;  while (x < 9) x++;   if (x == SAME(__VERIFIER_nondet_int())) reach_error();\n}";
    let openings =
        ["#define ONE (1 + 0)\n#define SAME(x) (x)", "enum { ONE = 1 };\nSAME(x) { return x; }"];
    for opening in openings {
        let program = program(&format!("{opening}\nint main(void) {{\n{body}"));
        let inputs: Vec<_> = program.inputs.iter().map(|input| place(input.position)).collect();
        assert_eq!(inputs, [(4, 48), (6, 70)]);
        assert_eq!(place(program.loops[0].position), (6, 13));
        assert_eq!(errors(&program), [(6, 74)]);
    }
}

#[test]
fn memory_that_is_a_scalar_in_disguise_becomes_one() {
    let program = program(
        "struct meter { int limit; unsigned total; };
        void add(struct meter *meter, int amount) { meter->total += amount; }
        int main(void) {
            struct meter m = {100}, *p;
            for (p = &m; p->total < p->limit;) add(p, 3);
            if (m.total == 102) reach_error();
        }",
    );
    assert_eq!(variables(&program), ["m.total"]);
    assert_eq!(program.variables[0].source.as_deref(), Some("m.total"));
    assert_eq!(program.loops[0].in_scope.len(), 1);
}

#[test]
fn an_array_of_structs_is_an_array_for_each_member() {
    let program = program(
        "struct point { int x; char tag; } points[50];
        void mark(struct point *all, int count) { for (int i = 0; i < count; i++) all[i].tag = all[i].x = i; }
        int main(void) { mark(points, 50); if (points[7].tag != points[9].x) reach_error(); }",
    );
    let arrays = program.variables.iter().filter(|variable| variable.is_array);
    assert_eq!(arrays.map(|array| &array.name).collect::<Vec<_>>(), ["points.x", "points.tag"]);
}

#[test]
fn generic_code_keeps_the_members_of_its_items_apart() {
    let program = program(
        "struct item { long key; int *value; } items[50];
        struct table { long size; } table;
        void *at(struct table *table, void *base, unsigned long index) { return (char *)base + index * table->size; }
        int main(void) {
            int shared = 1;
            table.size = sizeof *items;
            for (int i = 0; i < 50; i++) *(struct item *)at(&table, items, i) = (struct item){i, &shared};
            struct item *item = at(&table, items, __VERIFIER_nondet_int());
            if (item->key == *item->value) reach_error();
        }",
    );
    let arrays = program.variables.iter().filter(|variable| variable.is_array);
    let names: Vec<_> = arrays.map(|array| &array.name).collect();
    assert_eq!(names, ["items.key", "items.value.$object"]);
}

#[test]
fn only_cycles_are_loops_and_each_copy_has_its_names() {
    let program = program(
        "void wait(void) { for (int i = 0; i < 5; i++) {} }
        int main(void) {
            do { wait(); } while (0);
            while (1) { wait(); break; }
            int i = 0;
            again: if (++i < 5) goto again;
        }",
    );
    let loops: Vec<_> =
        program.loops.iter().map(|found| (found.name.as_str(), found.kind)).collect();
    assert_eq!(
        loops,
        [
            ("wait.loop1", LoopKind::While),
            ("wait.loop2", LoopKind::While),
            ("main.loop1", LoopKind::Goto)
        ]
    );
    assert_eq!(variables(&program), ["i", "i@wait", "i@wait@2"]);
}

#[test]
fn calls_for_input_stay_and_unread_uninitialised_values_go() {
    let program = program(
        "int unused(void), sensor(void), *source(void), puts(const char *);
        void never(void) { source(); }
        int main(void) { int unread, x; x = sensor(); puts(\"\"); }",
    );
    assert_eq!(program.graph.edge_count(), 1);
    assert_eq!(program.inputs[0].origin, Origin::Call("sensor".into()));
    assert_eq!(program.inputs[0].label, "x");
    let externals: Vec<_> =
        program.externals.iter().map(|found| (&*found.name, &*found.result)).collect();
    assert_eq!(externals, [("sensor", "int"), ("source", "void *")]);
    assert_eq!(program.assumptions.len(), 1);
}

#[test]
fn unbounded_integers_take_inputs_of_their_c_type() {
    let options = Options { arithmetic: Arithmetic::UnboundedSigned, ..Options::default() };
    let text = "int main(void) { int x = __VERIFIER_nondet_int(); while (x > 0) x++; }";
    let program = load_text(text, &options).unwrap();
    assert_eq!((program.variables[0].ty, program.inputs[0].ty), (Type::Integer, Type::INT));
}
