//! Ports as a simulator has them: each one an unsigned integer, with field 0 in its low bits.

use firstpath_model::Invalid;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::Result;

/// The inputs of one clock. One that is left out is 0.
pub struct Inputs<'py> {
    /// Those that have not been read yet.
    given: Bound<'py, PyDict>,
    known: Vec<&'static str>,
}

impl<'py> Inputs<'py> {
    pub fn new(given: &Bound<'py, PyDict>) -> Result<Self> {
        Ok(Self { given: given.copy()?, known: Vec::new() })
    }

    /// A port of `count` fields. No message shows its value, which may be a key.
    pub fn fields(&mut self, name: &'static str, count: u32, bits: u32) -> Result<Vec<u128>> {
        self.known.push(name);
        let Some(mut rest) = self.given.get_item(name)? else { return Ok(vec![0; count as usize]) };
        self.given.del_item(name)?;
        let width: u64 = rest.call_method0(intern!(rest.py(), "bit_length"))?.extract()?;
        if rest.lt(0)? || width > u64::from(count * bits) {
            let cause = format!("the value of `{name}` does not fit its {} bits", count * bits);
            let remedy = "give it unsigned, with each signed field in two's complement";
            Err(Invalid::new(name, cause, remedy))?;
        }
        let field = |_| {
            let field = rest.bitand(u128::MAX >> (u128::BITS - bits))?.extract()?;
            rest = rest.rshift(bits)?;
            Ok(field)
        };
        (0..count).map(field).collect()
    }

    pub fn signed(&mut self, name: &'static str, count: u32, bits: u32) -> Result<Vec<i32>> {
        let extend = |field: u128| (field as i32) << (32 - bits) >> (32 - bits);
        Ok(self.fields(name, count, bits)?.into_iter().map(extend).collect())
    }

    pub fn word(&mut self, name: &'static str, bits: u32) -> Result<u128> {
        Ok(self.fields(name, 1, bits)?[0])
    }

    pub fn flag(&mut self, name: &'static str) -> Result<bool> {
        Ok(self.word(name, 1)? == 1)
    }

    /// Refuses any input that was not read.
    pub fn finish(self) -> Result<()> {
        match self.given.keys().iter().next() {
            None => Ok(()),
            Some(name) => {
                let remedy = format!("the inputs are: {}", self.known.join(", "));
                Err(Invalid::new("port", format!("there is no input `{name}`"), remedy).into())
            }
        }
    }
}

/// Sets the output `name` to the low `bits` of each field.
pub fn set(
    outputs: &Bound<PyDict>,
    name: &str,
    bits: u32,
    fields: impl DoubleEndedIterator<Item = u64>,
) -> PyResult<()> {
    let mut port = 0u8.into_pyobject(outputs.py())?.into_any();
    for field in fields.rev() {
        port = port.lshift(bits)?.bitor(field & u64::MAX >> (u64::BITS - bits))?;
    }
    outputs.set_item(name, port)
}
