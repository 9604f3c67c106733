//! Random programs whose bugs are far too deep to walk to.

mod firmware;
mod generator;

use crate::common::{Folder, PRELUDE};
use crate::seeds::seeds;
use firmware::Firmware;
use generator::Task;

const MILLION: u64 = 1_000_000;
const CERTIFICATE: &str = "output/certificate.yml";

/// A folder with the task's bug and the certificate for it.
fn find_bug(task: &Task) -> Folder {
    let folder = Folder::new();
    folder.write("bug.c", format!("{PRELUDE}{}", task.bug()));
    let output = folder.farreach(&["bug.c", "--engine", "acceleration"]);
    assert_eq!(output.verdict(), "false", "{}\n{output}", task.bug());
    assert!(output.tells_steps(), "{}\n{output}", task.bug());
    folder
}

#[test]
fn each_bug_has_a_witness_that_fails_on_its_safe_twin() {
    for seed in seeds(8) {
        let task = Task::random(seed, MILLION);
        let folder = find_bug(&task);
        folder.write("safe.c", format!("{PRELUDE}{}", task.safe_twin()));
        let output = folder.farreach(&["check", "safe.c", CERTIFICATE]);
        assert_eq!(output.status, Some(1), "{}\n{output}", task.safe_twin());
    }
}

#[test]
fn a_million_times_the_bounds_leave_the_certificate_small() {
    for seed in 0..4 {
        let size = |scale| find_bug(&Task::random(seed, scale)).read(CERTIFICATE).len();
        let (shallow, deep) = (size(1), size(MILLION));
        assert!(deep < 2 * shallow, "seed {seed}: {shallow} bytes, then {deep}");
    }
}

#[test]
fn firmware_and_its_twin_get_their_verdicts() {
    for seed in seeds(6) {
        let (firmware, folder) = (Firmware::random(seed), Folder::new());
        let property = folder.property("unreach-call");
        for (source, verdict) in [(firmware.bug(), "false"), (firmware.safe_twin(), "true")] {
            folder.write("firmware.c", &source);
            let output = folder.farreach(&["firmware.c", "--engine=periods", "--spec", property]);
            assert_eq!(output.verdict(), verdict, "seed {seed}:\n{source}\n{output}");
            assert_eq!(
                output.tells_steps(),
                verdict == "false",
                "seed {seed}:\n{source}\n{output}"
            );
        }
    }
}
