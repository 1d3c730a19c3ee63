//! `firstpath._native`. It only carries values across: arrays as little-endian bytes, and results as
//! JSON. `python/firstpath` gives them their Python types.

mod cycle;
mod models;
mod ports;
mod receive;

use std::path::PathBuf;

use firstpath_model::{CoreParams, Invalid};
use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::{self, Document};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    firstpath,
    Error,
    PyValueError,
    "Bad input, as the command reports it. `message` says what is wrong, and `remedy` what to do."
);

/// Anything that a call can raise.
enum Failure {
    Input(input::Error),
    Python(PyErr),
}

type Result<T> = std::result::Result<T, Failure>;

impl From<input::Error> for Failure {
    fn from(error: input::Error) -> Self {
        Self::Input(error)
    }
}

impl From<Invalid> for Failure {
    fn from(invalid: Invalid) -> Self {
        Self::Input(invalid.into())
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(error) => error,
            Failure::Input(error) => Python::attach(|py| {
                let (message, remedy) = (error.to_string(), error.remedy());
                let raised = Error::new_err(format!("{message}\nhelp: {remedy}"));
                let value = raised.value(py);
                let set = value.setattr("message", message).and(value.setattr("remedy", remedy));
                set.err().unwrap_or(raised)
            }),
        }
    }
}

/// A count from Python, whose integers may be negative.
fn count<T: TryFrom<i128>>(name: &'static str, value: i128) -> Result<T> {
    let cause = || format!("`{name}` is {value}, which is out of range");
    let remedy = "use a whole number that is not negative, and not so large";
    Ok(T::try_from(value).map_err(|_| Invalid::new(name, cause(), remedy))?)
}

/// A configuration: its file, or the keys of its `[core]` as TOML.
#[derive(FromPyObject)]
struct Configuration(Option<PathBuf>, String);

impl Configuration {
    fn core(&self) -> Result<CoreParams> {
        let config = match &self.0 {
            Some(path) => Config::read(path)?,
            None => {
                Config::from_document(&Document::parse("core", format!("[core]\n{}", self.1))?)?
            }
        };
        Ok(*config.core())
    }
}

// PyO3 would otherwise declare it fit for free-threaded Python, on which it has never run.
#[pymodule(gil_used = true)]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::Error;
    #[pymodule_export]
    use super::cycle::{Core, Generator, Receiver};
    #[pymodule_export]
    use super::models::{lane, sts_blocks, sts_polarities, threshold};
    #[pymodule_export]
    use super::receive::{receive, waveform};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python, words: Vec<OsString>) -> u8 {
        py.detach(|| firstpath::cli::run(words))
    }
}
