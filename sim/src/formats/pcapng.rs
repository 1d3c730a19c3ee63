//! Frames as pcapng, for Wireshark.
//!
//! The link type is IEEE 802.15.4 TAP, as that can give the channel and the length of the FCS.

use firstpath_model::phy::{Fcs, Frame};

const SECTION_HEADER: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER: u32 = 0x1a2b_3c4d;
const LINKTYPE_IEEE802_15_4_TAP: u32 = 283;

const OPTION_COMMENT: u16 = 1;
const OPTION_APPLICATION: u16 = 4;
const OPTION_RESOLUTION: u16 = 9;
const TAP_FCS_TYPE: u16 = 0;
const TAP_CHANNEL: u16 = 3;
const HRP_CHANNEL_PAGE: u8 = 4;

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn padded(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

/// A type, a length and a value, as both an option and a field of the TAP header are written.
fn field(kind: u16, value: &[u8]) -> Vec<u8> {
    padded([&kind.to_le_bytes(), &(value.len() as u16).to_le_bytes(), value].concat())
}

/// With one option, and the mark that ends the options.
fn block(kind: u32, body: Vec<u8>, option: Vec<u8>) -> Vec<u8> {
    let body = [padded(body), option, field(0, &[])].concat();
    let length = body.len() as u32 + 12;
    [words(&[kind, length]), body, words(&[length])].concat()
}

/// A whole file. Each frame comes with its time in seconds, which is kept to the nanosecond, and a
/// comment. One that has no PSDU is left out.
pub fn file<'a>(frames: impl Iterator<Item = (f64, &'a Frame, String)>, fcs: Fcs) -> Vec<u8> {
    file_on_channel(frames, fcs, None)
}

/// The same with the HRP channel that they were heard on.
pub fn file_on_channel<'a>(
    frames: impl Iterator<Item = (f64, &'a Frame, String)>,
    fcs: Fcs,
    channel: Option<u8>,
) -> Vec<u8> {
    // Version 1.0, and a section of unstated length.
    let section = words(&[BYTE_ORDER, 1, u32::MAX, u32::MAX]);
    let mut bytes = block(SECTION_HEADER, section, field(OPTION_APPLICATION, b"firstpath"));
    let interface = words(&[LINKTYPE_IEEE802_15_4_TAP, 0]);
    bytes.extend(block(INTERFACE, interface, field(OPTION_RESOLUTION, &[9])));

    let mut fields = field(TAP_FCS_TYPE, &[fcs.octets() as u8 / 2]);
    fields.extend(channel.iter().flat_map(|&it| field(TAP_CHANNEL, &[it, 0, HRP_CHANNEL_PAGE])));
    let tap = [words(&[(4 + fields.len() as u32) << 16]), fields].concat();
    for (time_s, frame, comment) in frames {
        let Some(psdu) = &frame.psdu else { continue };
        let (ns, length) = ((time_s * 1e9).round() as u64, (tap.len() + psdu.len()) as u32);
        let head = words(&[0, (ns >> 32) as u32, ns as u32, length, length]);
        let comment = &comment[..comment.floor_char_boundary(u16::MAX.into())];
        let option = field(OPTION_COMMENT, comment.as_bytes());
        bytes.extend(block(ENHANCED_PACKET, [&head[..], &tap, psdu].concat(), option));
    }
    bytes
}
