//! Links the pinned Z3, which is taken from its PyPI wheel unless `FARREACH_Z3_DIR` names a folder
//! that holds `libz3.so`.
//!
//! The wheel is kept in the user's data folder and not under `target`, since a binary from
//! `cargo install` needs it after its build folder is gone.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::{Duration, SystemTime};
use std::{env, io};

const Z3_WHEEL: &str = "z3-solver==5.5.0.0";
const LIBRARY: &str = "libz3.so";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=FARREACH_Z3_DIR");
    let Err(error) = link_z3() else { return ExitCode::SUCCESS };
    eprintln!("error: cannot get Z3: {error}");
    eprintln!("Install pip (apt-get install python3-pip), so that {Z3_WHEEL} can be fetched,");
    eprintln!("or set FARREACH_Z3_DIR to a folder with the {LIBRARY} of Z3 5.3 or later.");
    ExitCode::FAILURE
}

fn link_z3() -> Outcome<()> {
    let folder = match env::var_os("FARREACH_Z3_DIR") {
        Some(folder) => PathBuf::from(folder),
        None => pinned_z3()?,
    };
    if !folder.join(LIBRARY).exists() {
        return Err(format!("{} has no {LIBRARY}", folder.display()).into());
    }
    let folder = folder.canonicalize()?;
    println!("cargo::rerun-if-changed={}", folder.join(LIBRARY).display());
    // Cargo lets the tests and runs of a dependent crate load libraries from under `target` only.
    let links = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?).join("z3");
    remove(&links)?;
    std::os::unix::fs::symlink(&folder, &links)?;
    println!("cargo::rustc-link-search=native={}", links.display());
    // The archive has Z3 in the first of these folders.
    println!("cargo::rustc-link-arg=-Wl,-rpath,$ORIGIN/../lib:{}", folder.display());
    Ok(())
}

fn pinned_z3() -> Outcome<PathBuf> {
    let data = env::var_os("XDG_DATA_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let data = data.or_else(|| Some(env::home_dir()?.join(".local/share")));
    let data = data.ok_or("there is no home folder")?.join("farreach");
    let wheel = data.join(Z3_WHEEL.replace("==", "-"));
    let folder = wheel.join("z3/lib");
    if !folder.join(LIBRARY).exists() {
        fs::create_dir_all(&data)?;
        let lock = File::create(data.join("lock"))?;
        lock.lock()?;
        // Another build may have fetched it while this one waited.
        if !folder.join(LIBRARY).exists() {
            fetch(&wheel)?;
        }
    }
    Ok(folder)
}

/// The folder appears whole or not at all.
fn fetch(wheel: &Path) -> Outcome<()> {
    let partial = wheel.with_file_name("partial");
    remove(&partial)?;
    let pip = Command::new("python3")
        .args(["-m", "pip", "install", "--quiet", "--no-deps", "--only-binary=:all:", Z3_WHEEL])
        .arg("--target")
        .arg(&partial)
        .output()
        .map_err(|error| format!("python3: {error}"))?;
    if !pip.status.success() {
        return Err(String::from_utf8_lossy(&pip.stderr).trim().into());
    }
    // Cargo would take a file that is younger than this run for a change, and build again.
    let long_ago = SystemTime::now() - Duration::from_secs(24 * 60 * 60);
    File::open(partial.join("z3/lib").join(LIBRARY))?.set_modified(long_ago)?;
    remove(wheel)?;
    Ok(fs::rename(partial, wheel)?)
}

/// Removes a folder, or a link to one, if it is there.
fn remove(path: &Path) -> io::Result<()> {
    if path.symlink_metadata().is_ok() { fs::remove_dir_all(path) } else { Ok(()) }
}
