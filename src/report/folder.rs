//! The output folder. A file in it is whole, and belongs to the latest run.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// A file that a run may write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Artifact {
    Certificate,
    Witness,
    Harness,
    TestMetadata,
    TestCase,
    Page,
    Sarif,
    Graph,
    System,
    Constraints,
}

impl Artifact {
    const PATHS: [(Artifact, &str); 10] = [
        (Artifact::Certificate, "certificate.yml"),
        (Artifact::Witness, "witness.yml"),
        (Artifact::Harness, "harness.c"),
        (Artifact::TestMetadata, "test-suite/metadata.xml"),
        (Artifact::TestCase, "test-suite/testcase-1.xml"),
        (Artifact::Page, "report.html"),
        (Artifact::Sarif, "report.sarif"),
        (Artifact::Graph, "cfg.dot"),
        (Artifact::System, "system.txt"),
        (Artifact::Constraints, "constraints.smt2"),
    ];

    pub fn path_in(self, folder: &Path) -> PathBuf {
        let listed = Artifact::PATHS.iter().find(|(artifact, _)| *artifact == self);
        folder.join(listed.expect("each artifact has a path").1)
    }
}

/// Makes the folder, proves it writable, and removes what an earlier run left there. It refuses to
/// remove the run's own inputs.
pub fn prepare(folder: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    tempfile::tempfile_in(folder)?;
    let inputs: Vec<_> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    let paths = Artifact::PATHS.map(|(artifact, _)| artifact.path_in(folder));
    let is_input = |path: &&PathBuf| path.canonicalize().is_ok_and(|path| inputs.contains(&path));
    if let Some(path) = paths.iter().find(is_input) {
        return Err(io::Error::other(format!("the input {} would be replaced", path.display())));
    }
    for path in paths.iter().filter(|path| path.symlink_metadata().is_ok()) {
        // Another run that shares the folder may have been faster.
        fs::remove_file(path).or_else(|error| if path.exists() { Err(error) } else { Ok(()) })?;
        if let Some(subfolder) = path.parent().filter(|&parent| parent != folder) {
            // This fails, as it should, while anything else is in there.
            let _ = fs::remove_dir(subfolder);
        }
    }
    Ok(())
}

/// The file appears whole or not at all.
pub fn write(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    write_unnamed(folder, path, text).or_else(|_| {
        let permissions = fs::Permissions::from_mode(0o666);
        let mut file = tempfile::Builder::new().permissions(permissions).tempfile_in(folder)?;
        file.write_all(text.as_bytes())?;
        file.persist(path)?;
        Ok(())
    })
}

/// A file that gets its name last leaves no trace even after SIGKILL. Not all file systems can do
/// this.
fn write_unnamed(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
    let mut file = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder)?;
    file.write_all(text.as_bytes())?;
    let from = CString::new(format!("/proc/self/fd/{}", file.as_raw_fd()))?;
    let to = CString::new(path.as_os_str().as_bytes())?;
    let (here, follow) = (libc::AT_FDCWD, libc::AT_SYMLINK_FOLLOW);
    // SAFETY: both paths are C strings that outlive the call.
    match unsafe { libc::linkat(here, from.as_ptr(), here, to.as_ptr(), follow) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
