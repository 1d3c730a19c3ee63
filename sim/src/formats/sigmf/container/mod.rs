//! Files that wrap their samples in a header. Each is known by its signature, whatever its name.

mod archive;
mod mat;
mod npy;
mod signature;
mod wav;

pub(super) use signature::other_kind;

use std::io::BufReader;

use super::data::Data;
use super::datatype::Part;
use super::metadata::Metadata;
use super::{Datatype, Overrides};
use crate::formats::input::{Error, Result};
use signature::Container;

/// The samples with the wrapping taken off, and what it said of them.
pub(super) struct Contents {
    pub data: Data,
    /// It has taken account of [`Overrides::datatype`].
    pub datatype: Option<Datatype>,
    pub sample_rate_hz: Option<f64>,
    pub metadata: Option<Metadata>,
    pub notes: Vec<String>,
}

impl Contents {
    pub fn bare(data: Data) -> Self {
        Self { data, datatype: None, sample_rate_hz: None, metadata: None, notes: Vec::new() }
    }

    /// From values of one `part` type. With `planar`, every I comes before the first Q.
    fn of_parts(data: Data, part: Part, planar: bool) -> Result<Self> {
        if let (Some(datatype), false) = (part.datatype(), planar) {
            return Ok(Self { datatype: Some(datatype), ..Self::bare(data) });
        }
        const BLOCK: u64 = 1 << 14;
        let (width, samples) = (part.bytes as u64, data.len() / (2 * part.bytes as u64));
        let data = data.rewrite(|data, out| {
            for first in (0..samples).step_by(BLOCK as usize) {
                let count = BLOCK.min(samples - first);
                let values = |start: u64, count: u64| -> Result<Vec<f32>> {
                    let bytes = data.bytes(start * width, count * width)?;
                    Ok(bytes.chunks(part.bytes).map(|bytes| part.value(bytes) as f32).collect())
                };
                let values = match planar {
                    true => (values(first, count)?.into_iter())
                        .zip(values(samples + first, count)?)
                        .flat_map(<[f32; 2]>::from)
                        .collect(),
                    false => values(2 * first, 2 * count)?,
                };
                out(&values.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<_>>())?;
            }
            Ok(())
        })?;
        Ok(Self { datatype: Some(Datatype::Cf32Le), ..Self::bare(data) })
    }
}

/// The type that the user gave, if it is a real one.
fn real_type(overrides: &Overrides) -> Option<Datatype> {
    overrides.datatype.filter(|datatype| datatype.is_real())
}

/// One row of numbers may be real samples, or I and Q in turn. Only the user can say which.
fn either_type(label: Option<Part>) -> String {
    let names = label.and_then(|part| part.real_datatype().zip(part.datatype()));
    let Some((real, complex)) = names else {
        return "save the values as 16-bit integers, and give `--datatype ri16` for real samples, or \
                `--datatype ci16` for I and Q in turn"
            .into();
    };
    format!(
        "give `--datatype {}` for real samples, or `--datatype {}` for I and Q in turn",
        real.name(),
        complex.name()
    )
}

/// Takes off any wrapping that is read, and refuses one that is not.
pub(super) fn unwrap(mut data: Data, overrides: &Overrides) -> Result<Contents> {
    if signature::container(&data)? == Some(Container::Gzip) {
        let packed = libflate::gzip::MultiDecoder::new(BufReader::new(data.file_at(0)?));
        data = data.replaced_by(packed.map_err(|error| damaged(&data, "gzip", error))?)?;
    }
    match signature::container(&data)? {
        None => Ok(Contents::bare(data)),
        Some(Container::Npy) => npy::unwrap(data, overrides),
        Some(Container::Wav) => wav::unwrap(data, overrides),
        Some(Container::Mat) => mat::unwrap(data, overrides),
        Some(Container::Tar) => archive::unwrap(data),
        Some(Container::Gzip) => Err(data.refuse("it is compressed twice", "run `gunzip` on it")),
        Some(Container::Unread { name, remedy }) => {
            Err(data.refuse(format!("this is {name}, which is not read"), remedy))
        }
    }
}

fn damaged(data: &Data, format: &str, error: impl std::fmt::Display) -> Error {
    // A parser's message may quote the file.
    let detail: String =
        error.to_string().chars().take_while(|c| !c.is_control()).take(80).collect();
    let cause = format!("this {format} file is damaged or cut short: {detail}");
    data.refuse(cause, "check that the copy is complete, or save it again")
}

/// Where I and Q are in an array.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// One row or one column.
    Vector,
    /// Two columns or two rows, stored so that I and Q take turns.
    Interleaved,
    /// The same, stored one after the other.
    Planar,
    Other,
}

impl Shape {
    /// From the array's `sizes`, the one whose index changes most slowly first.
    fn of(sizes: impl Iterator<Item = u64>) -> Self {
        match sizes.filter(|&size| size != 1).collect::<Vec<_>>()[..] {
            [] | [_] => Self::Vector,
            [_, 2] => Self::Interleaved,
            [2, _] => Self::Planar,
            _ => Self::Other,
        }
    }
}
