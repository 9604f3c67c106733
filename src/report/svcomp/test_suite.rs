//! A Test-Comp suite whose one test runs into the error.

use maud::{Markup, html};

use crate::program::DataModel;
use crate::report::trace::{self, Trace};
use crate::report::{Artifact, Subject};

/// The format lists every input, so a deeper bug has no test.
const MOST_INPUTS: usize = 1_000_000;

/// The suite's files, or why there are none.
pub fn test_suite(subject: &Subject, trace: &Trace) -> Result<[(Artifact, String); 2], String> {
    let program = subject.program;
    let inputs = trace.inputs.of(|input| subject.is_call(input));
    if !trace.has_all_inputs || inputs.count() > MOST_INPUTS.into() {
        return Err("no test suite was written, since the run has too many inputs to list".into());
    }
    if inputs.drawn().any(|input| program[input].origin.library_source().is_some()) {
        return Err(
            "no test suite was written, since the run gets input through the C library".into()
        );
    }
    let source = &program.files[0];
    let metadata = html! {
        test-metadata {
            "\n" sourcecodelang { "C" }
            "\n" producer { (env!("CARGO_PKG_NAME")) " " (env!("CARGO_PKG_VERSION")) }
            "\n" specification { (subject.specification) }
            "\n" programfile { (source.path.display().to_string()) }
            "\n" programhash { (source.sha256) }
            "\n" entryfunction { (subject.entry) }
            "\n" architecture { @if subject.data_model == DataModel::Ilp32 { "32bit" } @else { "64bit" } }
            "\n" creationtime { (super::now()) }
            "\n"
        }
    };
    let case = html! {
        testcase coversError="true" {
            @for (id, value) in inputs.draws() {
                "\n" input { (trace::literal(&value, program[id].ty)) }
            }
            "\n"
        }
    };
    Ok([
        (Artifact::TestMetadata, document("test-metadata", &metadata)),
        (Artifact::TestCase, document("testcase", &case)),
    ])
}

fn document(root: &str, content: &Markup) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n\
         <!DOCTYPE {root} PUBLIC \"+//IDN sosy-lab.org//DTD test-format {root} 1.1//EN\" \
         \"https://sosy-lab.org/test-format/{root}-1.1.dtd\">\n{}\n",
        content.0
    )
}
