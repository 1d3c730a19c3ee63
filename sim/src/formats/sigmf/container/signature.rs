//! What a file is, from its first bytes.

use super::Data;
use crate::formats::input::{self, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Npy,
    Wav,
    Mat,
    Tar,
    Gzip,
    Unread { name: &'static str, remedy: &'static str },
}

const fn unread(name: &'static str, remedy: &'static str) -> Container {
    Container::Unread { name, remedy }
}

const SOX: &str = "convert it with `sox FILE -L out.wav`";
const EXPORT: &str = "load it with the instrument's own software or library, and save I and Q as a \
                      MATLAB v7 .mat file, a NumPy .npy file or SigMF";
const HDF5: Container = unread(
    "an HDF5 file",
    "convert it in Python: `numpy.save('out.npy', h5py.File(FILE)[DATASET][:])`",
);
const PACKETS: Container = unread(
    "a capture of network packets",
    "take the samples out of the packets, and save them as SigMF with `core:global_index` at each loss",
);
const PICKLE: Container =
    unread("a Python pickle", "save the array with `numpy.save('out.npy', samples)` instead");

/// Each signature, with its place. The first that matches counts.
#[rustfmt::skip]
const SIGNATURES: &[(usize, &[u8], Container)] = &[
    (0, b"\x93NUMPY", Container::Npy),
    (257, b"ustar", Container::Tar),
    (0, b"MATLAB 7.3", unread("a MATLAB v7.3 file, a kind of HDF5", "save it with `save(FILE, '-v7')`")),
    (0, b"MATLAB 5.0", Container::Mat),
    (0, b"\x89HDF\r\n\x1a\n", HDF5),
    (512, b"\x89HDF\r\n\x1a\n", HDF5),
    (1024, b"\x89HDF\r\n\x1a\n", HDF5),
    (2048, b"\x89HDF\r\n\x1a\n", HDF5),
    (0, b"PK\x03\x04", unread("a zip archive, such as .npz or .sigmf.zip", "run `unzip` on it, and name the .npy or .sigmf-meta file inside")),
    (0, b"\xfd7zXZ\0", unread("a file compressed with xz", "pipe it in: `xz -dc FILE | firstpath receive - ...`")),
    (0, b"\x28\xb5\x2f\xfd", unread("a file compressed with zstd", "pipe it in: `zstd -dc FILE | firstpath receive - ...`")),
    (4, b"1AY&SY", unread("a file compressed with bzip2", "pipe it in: `bzip2 -dc FILE | firstpath receive - ...`")),
    (0, b"7z\xbc\xaf\x27\x1c", unread("a 7-Zip archive", "unpack it with `7z x FILE`")),
    (0, b"Octave-1-", unread("a file in Octave's binary format", "save it with `save -v7`")),
    (0, b"# Created by Octave", unread("a file in Octave's text format", "save it with `save -v7`")),
    (0, b"BLUE", unread("a MIDAS Blue file", "convert it with `sigmf_convert`, of the sigmf Python package")),
    (0, b"TDSm", unread("an NI TDMS file", "read it with the npTDMS Python package, and save I and Q with `numpy.save`")),
    (0, b"{TYPE:", unread("a Rohde & Schwarz waveform", EXPORT)),
    (0, b"RSASIQHT", unread("a Tektronix SIQ file", EXPORT)),
    (0, b"<DataFile", unread("a Tektronix TIQ file", EXPORT)),
    (2, b":WFM#", unread("a Tektronix waveform", EXPORT)),
    (0, b"AG10", unread("a Keysight waveform", EXPORT)),
    (11, b"WAVEDESC", unread("a LeCroy waveform", EXPORT)),
    (0, b"\xd4\xc3\xb2\xa1", PACKETS),
    (0, b"\x4d\x3c\xb2\xa1", PACKETS),
    (0, b"\x0a\x0d\x0d\x0a", PACKETS),
    (0, b"RIFX", unread("a big-endian WAV file", SOX)),
    (0, b"riff\x2e\x91", unread("a Wave64 file", SOX)),
    (0, b"fLaC", unread("a FLAC file", SOX)),
    (0, b".snd", unread("an AU sound file", SOX)),
    (8, b"AIFF", unread("an AIFF file", SOX)),
    (8, b"AIFC", unread("an AIFF file", SOX)),
    (0, b"caff\0\x01", unread("a CAF sound file", SOX)),
    (8, b"WAVE", Container::Wav),
    (0, b"PAR1", unread("a Parquet table", "save its I and Q columns with `numpy.save`")),
];

const HEAD_BYTES: u64 = 4096;

pub(super) fn container(data: &Data) -> Result<Option<Container>> {
    let head = data.bytes(0, HEAD_BYTES)?;
    let has = |at: usize, bytes: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(bytes));
    let listed = SIGNATURES.iter().find(|(at, bytes, _)| has(*at, bytes)).map(|entry| entry.2);
    let holds = |word: &[u8]| head.windows(word.len()).take(200).any(|bytes| bytes == word);
    Ok(listed.or(match head[..] {
        [0x1f, 0x8b, 8, 0..0x20, ..] => Some(Container::Gzip),
        [0x80, 2..=5, ..] if holds(b"numpy") => Some(PICKLE),
        [9, 7, 2, ..] if holds(b"rx_rate") => {
            Some(unread("a GNU Radio file with headers inline", GNU_RADIO))
        }
        _ => is_mat_4(&head).then_some(unread(
            "a MATLAB v4 file",
            "save it with `save(FILE, '-v7')`, or SciPy's `savemat` with `format='5'`",
        )),
    }))
}

const GNU_RADIO: &str = "pass it through a File Meta Source into a File Sink";

/// It has no signature, but starts with five small numbers and a name.
fn is_mat_4(head: &[u8]) -> bool {
    let words: Vec<_> = head.as_chunks().0.iter().take(5).map(|w| u32::from_le_bytes(*w)).collect();
    let [0..=52, (1..), (1..), 0 | 1, length @ 2..=64] = words[..] else { return false };
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    matches!(head.get(20..20 + length as usize), Some([name @ .., 0])
        if name[0].is_ascii_alphabetic() && name.iter().all(is_letter))
}

/// What bytes that are no recording at all seem to be, and the remedy.
pub(in crate::formats::sigmf) fn other_kind(
    data: &Data,
) -> Result<Option<(&'static str, &'static str)>> {
    const CHECK: &str = "check that this is the right file";
    let head = data.bytes(0, HEAD_BYTES)?;
    let known = [
        (&b"\x89PNG\r\n"[..], "a PNG image"),
        (b"\xff\xd8\xff\xe0\0\x10", "a JPEG image"),
        (b"%PDF-", "a PDF document"),
        (b"\x7fELF", "a program"),
    ];
    if let Some((_, kind)) = known.iter().find(|(signature, _)| head.starts_with(signature)) {
        return Ok(Some((kind, CHECK)));
    }
    let text = input::decode(&head);
    let plain = text.chars().filter(|c| c.is_ascii_graphic() || c.is_ascii_whitespace()).count();
    let broken = text.contains(['\n', ',', ' ']);
    if plain < 16 || !broken || plain * 20 < text.chars().count() * 19 {
        return Ok(None);
    }
    Ok(Some(if text.contains("\"global\"") {
        ("SigMF metadata", "end its name in .sigmf-meta, and keep the .sigmf-data file beside it")
    } else if text.contains("format = ") || text.contains("[sts]") {
        (
            "a TOML file, such as a profile",
            "name the recording first, and the profile after `--profile`",
        )
    } else if text.starts_with("version https://git-lfs") {
        ("a Git LFS pointer", "fetch the samples with `git lfs pull`")
    } else {
        (
            "text",
            "convert columns of I and Q with `numpy.save('out.npy', numpy.loadtxt(FILE, delimiter=','))`",
        )
    }))
}
