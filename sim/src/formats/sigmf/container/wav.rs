//! WAV and RF64 files, with I and Q as two channels, or real samples as one.
//!
//! The header is taken chunk by chunk. Readers made for sound refuse these files, whose rate in
//! bytes a second overflows its field.

use riff::Chunk;

use super::{Contents, Data, Datatype, Overrides, Part, damaged, either_type, real_type};
use crate::formats::input::Result;
use crate::formats::sigmf::datatype::Kind;

const PCM: u64 = 1;
const FLOAT: u64 = 3;
const EXTENSIBLE: u64 = 0xfffe;
const MAX_CHUNKS: usize = 1000;

pub(super) fn unwrap(mut data: Data, overrides: &Overrides) -> Result<Contents> {
    let (mut format, mut long_length, mut place) = (Vec::new(), None, 12);
    let mut length = None;
    for _ in 0..MAX_CHUNKS {
        let Ok(chunk) = Chunk::read(&mut data.file_at(0)?, place) else { break };
        place += 8;
        match &chunk.id().value {
            b"fmt " => format = data.bytes(place, u64::from(chunk.len()).min(40))?,
            b"ds64" => long_length = Some(field(&data.bytes(place, 16)?, 8, 8)),
            b"data" => {
                length = Some(long_length.unwrap_or(chunk.len().into()));
                break;
            }
            _ => {}
        }
        place += u64::from(chunk.len()).next_multiple_of(2);
    }
    let (Some(length), 16..) = (length, format.len()) else {
        return Err(damaged(&data, "WAV", "it lacks a `fmt` or a `data` chunk"));
    };

    let (channels, frame_bytes) = (field(&format, 2, 2), field(&format, 12, 2));
    let (real, cause) = (real_type(overrides), format!("this WAV file has {channels} channel(s)"));
    if channels != 1 && (channels != 2 || real.is_some()) {
        let remedy = "save I and Q as two channels, with no real type, or real samples as one";
        return Err(data.refuse(cause, remedy));
    }
    let (tag, bytes) = (field(&format, 0, 2), (frame_bytes / channels) as usize);
    let label = match if tag == EXTENSIBLE { field(&format, 24, 2) } else { tag } {
        PCM => Part::new(if bytes == 1 { Kind::Unsigned } else { Kind::Signed }, bytes, false),
        FLOAT => Part::new(Kind::Float, bytes, false),
        _ => None,
    };
    if channels == 1 && overrides.datatype.is_none() {
        return Err(data.refuse(cause, either_type(label)));
    }
    let Some(part) = overrides.datatype.map(Datatype::part).or(label) else {
        let cause = "this WAV file holds neither plain integers nor floats";
        return Err(data.refuse(cause, "convert it with `sox FILE -e signed -b 16 out.wav`"));
    };

    // A writer that streams or is stopped cannot fill the length in, and past 4 GiB it wraps.
    data.narrow(place, u64::MAX);
    let unknown = length == 0 || length > data.len() || (data.len() - length) >> 32 > 0;
    let width = (real.map_or(2, Datatype::parts) * part.bytes) as u64;
    data.narrow(0, if unknown { data.len() } else { length } / width * width);
    let note = format!("The WAV header gives {length} bytes of samples; {} were read.", data.len());
    let mut contents = match real {
        Some(_) => Contents { datatype: real, ..Contents::bare(data) },
        None => Contents::of_parts(data, part, false)?,
    };
    contents.sample_rate_hz = Some(field(&format, 4, 4) as f64);
    contents.notes.extend(unknown.then_some(note));
    Ok(contents)
}

/// The little-endian number in the `count` bytes from `start` on.
fn field(bytes: &[u8], start: usize, count: usize) -> u64 {
    bytes.iter().skip(start).take(count).rfold(0, |word, &byte| word << 8 | u64::from(byte))
}
