//! Runs the Python tests beside this file, on the library that cargo has just built.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn pytest(file: &str) {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    let package = folder.path().join("firstpath");
    fs::create_dir(&package).unwrap();
    for entry in fs::read_dir(here.join("firstpath")).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            fs::copy(entry.path(), package.join(entry.file_name())).unwrap();
        }
    }
    let name = format!("{DLL_PREFIX}firstpath_python{DLL_SUFFIX}");
    let library = env::current_exe().unwrap().with_file_name(name);
    fs::copy(library, package.join("_native.abi3.so")).unwrap();

    let local = here.join("../.venv/bin/python3");
    let output = Command::new(if local.exists() { local } else { "python3".into() })
        .args(["-m", "pytest", "-q", "-p", "no:cacheprovider"])
        .arg(here.join("tests").join(file))
        .current_dir(folder.path())
        .env("PYTHONPATH", folder.path())
        .env("PYTHONDONTWRITEBYTECODE", "1")
        .env_remove("FIRSTPATH_KEY")
        .output()
        .unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success(), "{stdout}{stderr}");
}

#[test]
fn receive() {
    pytest("test_receive.py");
}

#[test]
fn models() {
    pytest("test_models.py");
}

#[test]
fn command_and_types() {
    pytest("test_package.py");
}

#[test]
fn cocotb() {
    pytest("test_cocotb.py");
}
