//! The encoder against other people's packets.

use firstpath_model::phy::{Format, PacketType, ParameterSet, Payload, Preamble};
use firstpath_model::{Prf, StsLayout, sts};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::support::preamble;

#[derive(Deserialize)]
struct File {
    key: String,
    v: String,
    packets: Vec<Published>,
}

#[derive(Deserialize)]
struct Published {
    name: String,
    code: u32,
    sync_symbols: u32,
    sfd: u32,
    sp: usize,
    segments: Option<u32>,
    segment_length: Option<u32>,
    mode: Option<String>,
    octets: Option<usize>,
    gap_index: Option<usize>,
    gap_length: Option<u8>,
    last_chip: usize,
    sha256: String,
}

impl Published {
    fn shape(&self) -> (Preamble, StsLayout, Format) {
        let prf = if self.name.starts_with("bprf") { Prf::Bprf } else { Prf::Hprf };
        let layout =
            StsLayout::new(prf, self.segment_length.unwrap_or(64), self.segments.unwrap_or(1));
        let mut format = Format::default();
        format.sp = PacketType::ALL[self.sp];
        format.mode = self.mode.as_ref().map(|name| name.parse().unwrap());
        format.sts_gaps = self.gap_length.map(|length| {
            std::array::from_fn(|index| if Some(index) == self.gap_index { length } else { 0 })
        });
        (preamble(self.code, self.sync_symbols, &self.sfd.to_string()), layout.unwrap(), format)
    }
}

fn file() -> File {
    toml::from_str(include_str!("packets.toml")).unwrap()
}

#[test]
fn all_59_packets_match_chip_for_chip() {
    let File { key, v, packets } = file();
    let [key, v] = [key, v].map(|hex| u128::from_str_radix(&hex, 16).unwrap());
    assert_eq!(packets.len(), 59);
    for packet in packets {
        let (preamble, layout, format) = packet.shape();
        let long = packet.octets == Some(127);
        let mut payload =
            Payload::new(if long { vec![0xab; 127] } else { [0xba, 0xbe].repeat(10) });
        payload.gap_index = packet.gap_index.unwrap_or(0);
        let polarities = sts::polarities(&sts::Key::new(key), v, layout.pulses());

        let mut chips =
            vec![b'0'; format.packet_samples(&preamble, &layout, &payload).unwrap() / 2];
        for (time, amplitude) in format.pulses(&preamble, &layout, &polarities, &payload).unwrap() {
            chips[time / 2] = if amplitude > 0.0 { b'+' } else { b'-' };
        }
        let found = (chips.len(), format!("{:x}", Sha256::digest(&chips)));
        assert_eq!(found, (packet.last_chip, packet.sha256), "{}", packet.name);
    }
}

#[test]
fn each_named_set_has_the_settings_of_its_packet() {
    // The document's `bprf_5` is a further test case, and not FiRa's set of that name.
    let named = |it: &Published| it.name.parse().ok().filter(|_| it.name != "bprf_5");
    let mut checked = 0;
    for packet in file().packets {
        let Some(ParameterSet { sync_symbols, sfd, sp, layout, mode, .. }) = named(&packet) else {
            continue;
        };
        let (preamble, their_layout, format) = packet.shape();
        let theirs = (preamble.sync_symbols(), preamble.sfd(), format.sp, their_layout);
        assert_eq!((sync_symbols, &sfd, sp, layout), theirs, "{}", packet.name);
        assert_eq!(mode, format.mode_for(preamble.code()), "{}", packet.name);
        checked += 1;
    }
    assert_eq!(checked, 4 + 31);
}
