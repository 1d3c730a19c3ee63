//! Refuses floats that no radio gives. Integers read as floats are mostly vast, tiny or NaN.

use super::Datatype;
use super::datatype::Part;

/// The cause and the remedy, if `bytes` do not seem to hold floats of `datatype`.
pub(super) fn doubt(datatype: Datatype, bytes: &[u8]) -> Option<(String, String)> {
    let part = datatype.part();
    let (least, usual_nan) = match part.bytes {
        4 => (f32::MIN_POSITIVE.into(), f32::NAN.to_bits().into()),
        _ => (f64::MIN_POSITIVE, f64::NAN.to_bits()),
    };
    let wild = |part: Part| {
        let is_wild = |bytes: &&[u8]| {
            let size = part.value(bytes).abs();
            // Arithmetic gives one NaN, and that has a message of its own.
            let odd_nan = size.is_nan()
                && part.word(bytes) & (u64::MAX >> (65 - 8 * part.bytes)) != usual_nan;
            (size > 0.0 && size < least) || (size > 1e15 && size.is_finite()) || odd_nan
        };
        bytes.chunks_exact(part.bytes).filter(is_wild).count()
    };
    let values = bytes.chunks_exact(part.bytes).filter(|bytes| part.value(bytes) != 0.0).count();
    if wild(part) * 5 <= values {
        return None;
    }
    let (seems, remedy) = match wild(part.reversed()) {
        0 => ("floats of the other byte order", "swap `_le` and `_be` in the type"),
        _ if datatype.is_real() => {
            ("integers, not floats", "set the type to one such as ri16 or ri8")
        }
        _ => ("integers, not floats", "set the type to one such as ci16 or ci8"),
    };
    Some((
        format!("the type is {}, but the file seems to hold {seems}", datatype.name()),
        format!("{remedy}, in `core:datatype` or with `--datatype`"),
    ))
}
