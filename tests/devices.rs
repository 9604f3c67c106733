//! Random accesses under `--volatile input`. What changes from outside can be read as any value,
//! whatever was stored, and all other memory keeps its values.

use fastrand::Rng;
use itertools::Itertools;

use crate::common::Folder;
use crate::seeds::seeds;

const DECLARATIONS: &str = "#include <string.h>
void reach_error(void);
typedef struct { T plain; volatile T changing[2]; } block;
T plain, copy; volatile T changing, cells[3]; block own, *blocks[] = {&own, (block *)0x4000};
T *pointers[] = {&plain, (T *)&cells[1], (T *)0x8000};\n";

const CHANGING: [&str; 7] = [
    "changing",
    "cells[2]",
    "own.changing[1]",
    "blocks[1]->plain",
    "blocks[0]->changing[0]",
    "*pointers[1]",
    "*pointers[2]",
];
const PLAIN: [&str; 2] = ["*pointers[0]", "blocks[0]->plain"];

fn read(random: &mut Rng, place: &str) -> String {
    match random.u8(..3) {
        0 if !place.contains("changing[") => {
            format!("(memcpy(&copy, (void *)&{place}, sizeof copy), copy)")
        }
        1 => format!("({place} |= 0)"),
        _ => place.into(),
    }
}

#[test]
fn only_devices_change_by_themselves() {
    for seed in seeds(4) {
        let (mut random, folder) = (Rng::with_seed(seed), Folder::new());
        let ty = random.choice(["unsigned char", "short", "unsigned", "long"]).unwrap();
        let stores = PLAIN.iter().chain(&CHANGING).map(|place| format!("{place} = 1;")).join(" ");
        let mut differ = |places: &[&str], junction| {
            places.iter().map(|place| format!("{} != 1", read(&mut random, place))).join(junction)
        };
        for (condition, verdict) in
            [(differ(&CHANGING, " && "), "false"), (differ(&PLAIN, " || "), "true")]
        {
            let main = format!("int main(void) {{ {stores} if ({condition}) reach_error(); }}");
            folder.write("a.c", format!("typedef {ty} T;\n{DECLARATIONS}{main}"));
            let output = folder.farreach(&["a.c", "--volatile", "input"]);
            assert_eq!(output.verdict(), verdict, "seed {seed}: {main}\n{output}");
        }
    }
}
