//! MATLAB's `.mat` files, versions 5 to 7. The whole file is loaded.

use std::io::{self, Read};

use matfile::{Array, MatFile, NumericData};

use super::{Contents, Data, Datatype, Overrides, Part, Shape, damaged, real_type};
use crate::formats::input::{Result, quoted};
use crate::formats::sigmf::datatype::Kind;

const LIMIT_BYTES: u64 = 2 << 30;
/// Names for a scalar that holds the rate, and for vectors that hold I and Q apart.
const RATES: [&str; 5] = ["fs", "sample_rate", "samplerate", "samp_rate", "rate"];
const PAIRS: [[&str; 2]; 3] = [["i", "q"], ["re", "im"], ["real", "imag"]];
const REMEDY: &str = "save the samples at the top level, not in a struct or a cell: as a complex \
                      vector, as two columns, or as vectors `I` and `Q`; for a vector of real \
                      samples, give `--datatype rf32`";

/// An array's values, converted as they are read.
type Values<'a> = Box<dyn Iterator<Item = f64> + 'a>;

pub(super) fn unwrap(data: Data, overrides: &Overrides) -> Result<Contents> {
    let files = variables(&data)?;
    let all = || files.iter().flat_map(MatFile::arrays);
    let named = |name: &str| all().find(|array| array.name().eq_ignore_ascii_case(name));
    let arrays = || all().filter(|array| count(array) > 2);
    let names = |arrays: &[&Array]| {
        arrays.iter().take(12).map(|array| quoted(array.name())).collect::<Vec<_>>().join(", ")
    };

    let is_real = real_type(overrides).is_some();

    // A complex vector is surely samples. Two real columns may be something else beside it.
    let mut found: Vec<_> = match &overrides.variable {
        Some(name) => arrays().filter(|array| array.name() == name).collect(),
        None if is_real => Vec::new(),
        None => arrays().filter(|it| is_complex(it) && shape(it) == Shape::Vector).collect(),
    };
    if found.is_empty() && overrides.variable.is_none() {
        found = arrays().filter(|array| samples(array, overrides).is_some()).collect();
    }
    let apart = PAIRS.iter().find_map(|names| {
        let usable = |it: &&Array| !is_complex(it) && shape(it) == Shape::Vector && count(it) > 2;
        let [re, im] = names.map(|name| named(name).filter(usable));
        re.zip(im).filter(|(re, im)| count(re) == count(im) && overrides.variable.is_none())
    });
    let chosen = match (&found[..], apart) {
        ([array], _) => samples(array, overrides),
        (_, Some((re, im))) if !is_real && !found.iter().any(|it| is_complex(it)) => {
            Some([values(re).0, values(im).0])
        }
        ([], _) => None,
        _ => {
            let cause =
                format!("this MATLAB file has several arrays of samples: {}", names(&found));
            return Err(data.refuse(cause, "choose one with `--variable`"));
        }
    };
    let Some([re, im]) = chosen else {
        let all: Vec<_> = arrays().collect();
        let wanted = overrides.variable.as_ref().map(|name| format!(" in {}", quoted(name)));
        let has = if all.is_empty() { "none".into() } else { names(&all) };
        let cause = format!(
            "this MATLAB file has no {}{}; its numeric arrays are: {has}",
            if is_real { "real vector" } else { "I and Q" },
            wanted.unwrap_or_default()
        );
        let for_real =
            "save real samples as one vector at the top level, or leave the real type out";
        return Err(data.refuse(cause, if is_real { for_real } else { REMEDY }));
    };

    let datatype = if is_real { Datatype::Rf32Le } else { Datatype::Cf32Le };
    let data = data.rewrite(|_, out| {
        re.zip(im).try_for_each(|pair| {
            let parts = <[f64; 2]>::from(pair).map(|part| (part as f32).to_le_bytes());
            out(parts[..datatype.parts()].as_flattened())
        })
    })?;
    let scalar = |name| named(name).filter(|it| count(it) == 1).and_then(|it| values(it).0.next());
    // Keysight's analysers save the time from one sample to the next.
    let sample_rate_hz = RATES.into_iter().find_map(scalar).or(scalar("xdelta").map(f64::recip));
    Ok(Contents { datatype: Some(datatype), sample_rate_hz, ..Contents::bare(data) })
}

/// Each numeric variable, parsed as a file of its own: the parser gives up on a whole file for one
/// variable that it does not know, such as a string or a date.
fn variables(data: &Data) -> Result<Vec<MatFile>> {
    const MATRIX: u64 = 14;
    const COMPRESSED: u64 = 15;
    let too_large = || {
        let cause = "this MATLAB file holds more than the limit of 2 GiB";
        data.refuse(cause, "write the samples with `fwrite`, as I and Q in turn")
    };
    let header = data.bytes(0, 128)?;
    let word = Part::new(Kind::Unsigned, 4, header.ends_with(b"MI")).expect("a known size");
    let field = |bytes: &[u8], at: usize| bytes.get(at..at + 4).map_or(0, |bytes| word.word(bytes));
    let (mut files, mut place, mut room) = (Vec::new(), 128, LIMIT_BYTES);
    while place + 8 <= data.len() {
        let tag = data.bytes(place, 8)?;
        let (kind, bytes) = (field(&tag, 0), 8 + field(&tag, 4));
        if place + bytes > data.len() || ![MATRIX, COMPRESSED].contains(&kind) {
            return Err(damaged(
                data,
                "MATLAB",
                format!("there is no whole variable at byte {place}"),
            ));
        } else if bytes > room {
            return Err(too_large());
        }
        let mut element = data.bytes(place, bytes)?;
        if kind == COMPRESSED {
            element =
                inflate(&element[8..], room).map_err(|error| damaged(data, "MATLAB", error))?;
        }
        room = room.checked_sub(element.len() as u64).ok_or_else(too_large)?;
        place += bytes;

        let class = field(&element, 16) & 0xff;
        let sizes =
            (0..field(&element, 28).min(256) as usize / 4).map(|n| field(&element, 32 + 4 * n));
        let fits = sizes.fold(1, |all: u64, size| all.saturating_mul(size.max(1))) < 1 << 31;
        if field(&element, 0) == MATRIX && (6..=15).contains(&class) && fits {
            // The parser mistakes `int32`, but takes the same values in a `double`.
            if class == 12 {
                element[if header.ends_with(b"MI") { 19 } else { 16 }] = 6;
            }
            files.extend(MatFile::parse(header.as_slice().chain(&element[..])));
        }
    }
    Ok(files)
}

/// Stops just past `limit_bytes`.
fn inflate(packed: &[u8], limit_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    libflate::zlib::Decoder::new(packed)?.take(limit_bytes + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// I and Q, if `array` holds the kind of samples that is wanted. Real ones have a Q of 0.
fn samples<'a>(array: &'a Array, overrides: &Overrides) -> Option<[Values<'a>; 2]> {
    let real = || values(array).0;
    let in_turn = || [0, 1].map(|first| Box::new(real().skip(first).step_by(2)) as Values);
    match (shape(array), values(array).1) {
        (Shape::Vector, None) if real_type(overrides).is_some() => {
            Some([real(), Box::new(std::iter::repeat(0.0))])
        }
        _ if real_type(overrides).is_some() => None,
        (Shape::Vector, Some(imaginary)) => Some([real(), imaginary]),
        (Shape::Vector, None) if overrides.datatype.is_some() => Some(in_turn()),
        (Shape::Interleaved, None) => Some(in_turn()),
        (Shape::Planar, None) => Some([real(), Box::new(real().skip(count(array) / 2))]),
        _ => None,
    }
}

fn count(array: &Array) -> usize {
    array.size().iter().fold(1, |product, &size| product.saturating_mul(size))
}

fn shape(array: &Array) -> Shape {
    Shape::of(array.size().iter().rev().map(|&size| size as u64))
}

fn is_complex(array: &Array) -> bool {
    values(array).1.is_some()
}

/// The real parts, and the imaginary ones if there are any.
fn values(array: &Array) -> (Values<'_>, Option<Values<'_>>) {
    macro_rules! each {
        ($($class:ident),*) => {
            match array.data() {$(
                NumericData::$class { real, imag } => {
                    let widen = |it| Box::new(<[_]>::iter(it).map(|&x| x as f64)) as Values;
                    (widen(real.as_slice()), imag.as_deref().map(widen))
                }
            )*}
        };
    }
    each!(Double, Single, Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64)
}
