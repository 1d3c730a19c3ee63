//! NumPy's `.npy` files.

use std::io::Seek;

use npyz::{DType, NpyHeader, Order};

use super::{Contents, Data, Datatype, Overrides, Part, Shape, damaged, either_type, real_type};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::datatype::Kind;

const REMEDY: &str = "save one row of complex samples, or two columns of I and Q";

pub(super) fn unwrap(mut data: Data, overrides: &Overrides) -> Result<Contents> {
    let mut file = data.file_at(0)?;
    let header = NpyHeader::from_reader(&mut file).and_then(|it| Ok((it, file.stream_position()?)));
    let (header, start) =
        header.map_err(|error| match error.to_string().contains("type string") {
            true => unknown_type(&data),
            false => damaged(&data, "NumPy", error),
        })?;
    let mut sizes = header.shape().to_vec();
    if header.order() == Order::Fortran {
        sizes.reverse();
    }
    let dtype = header.dtype();
    let bytes = dtype.num_bytes().and_then(|bytes| {
        sizes.iter().try_fold(bytes as u64, |product, &size| product.checked_mul(size))
    });
    data.narrow(start, u64::MAX);
    let label = parts(&dtype);
    let (Some(part), Some(bytes)) =
        (overrides.datatype.map(Datatype::part).or(label.map(|it| it.0)), bytes)
    else {
        return Err(unknown_type(&data));
    };
    if bytes > data.len() {
        return Err(damaged(&data, "NumPy", format!("it has {} of {bytes} bytes", data.len())));
    }
    let extra = data.len() - bytes;
    data.narrow(0, bytes);

    let paired = label.is_some_and(|(_, paired)| paired);
    let kind = if paired { "complex" } else { "real" };
    let cause = format!("this NumPy array is {kind}, with shape {:?}", header.shape());
    let mut contents = match (Shape::of(sizes.into_iter()), paired, real_type(overrides)) {
        (Shape::Vector, false, datatype @ Some(_)) => Contents { datatype, ..Contents::bare(data) },
        (_, _, Some(_)) => {
            let remedy = "save real samples as one real row, or leave the real type out";
            return Err(data.refuse(cause, remedy));
        }
        (Shape::Vector, false, _) if overrides.datatype.is_none() => {
            return Err(data.refuse(cause, either_type(Some(part))));
        }
        (Shape::Vector, ..) | (Shape::Interleaved, false, _) => {
            Contents::of_parts(data, part, false)?
        }
        (Shape::Planar, false, _) => Contents::of_parts(data, part, true)?,
        _ => return Err(data.refuse(cause, REMEDY)),
    };
    if extra > 0 {
        contents
            .notes
            .push(format!("Only the first array was read; {extra} more bytes follow it."));
    }
    Ok(contents)
}

fn unknown_type(data: &Data) -> Error {
    let cause = "this NumPy array holds neither integers nor floats of 32 or 64 bits";
    data.refuse(cause, "save the samples alone, with `.astype(numpy.complex64)`")
}

/// The type of the numbers in an element, and whether the element is a pair of them.
fn parts(dtype: &DType) -> Option<(Part, bool)> {
    match dtype {
        DType::Plain(name) => {
            let name = name.to_string();
            let bytes: usize = name.get(2..)?.parse().ok()?;
            let (kind, count) = match name.get(1..2)? {
                "c" => (Kind::Float, 2),
                "f" => (Kind::Float, 1),
                "i" => (Kind::Signed, 1),
                "u" => (Kind::Unsigned, 1),
                _ => return None,
            };
            Some((Part::new(kind, bytes / count, name.starts_with('>'))?, count == 2))
        }
        // How complex integers are kept, as NumPy has no type for them.
        DType::Record(fields) => match &fields[..] {
            [re, im] if re.dtype == im.dtype => {
                parts(&re.dtype).filter(|(_, paired)| !paired).map(|(part, _)| (part, true))
            }
            _ => None,
        },
        DType::Array(..) => None,
    }
}
