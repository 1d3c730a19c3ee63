//! `make-capture`.

use std::path::PathBuf;

use firstpath::capture::{self, Content, Datatype, Made, MadePacket};
use firstpath_model::phy::PacketType;
use firstpath_sim::formats::input;
use serde_json::json;

use super::{Keys, explained, follow, hertz, note_key_source};
use crate::cli::ui::{self, Ui};

#[derive(clap::Args)]
pub struct MakeCapture {
    /// Write STEM.sigmf-meta, STEM.sigmf-data and, without --profile, STEM.profile.toml
    #[arg(long, value_name = "STEM")]
    out: PathBuf,
    /// What to send [default: HPRF, code 25, and the standard's example key]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// The packet type, 0 to 3 [default: the profile's, or else 3]
    #[arg(long, value_name = "TYPE", value_parser = explained::<PacketType>)]
    sp: Option<PacketType>,
    /// The MAC frame to send in SP0 to SP2. The FCS is added [default: a broadcast data frame]
    #[arg(long, value_name = "HEX", value_parser = |text: &str| octets(text).map(Content::Frame))]
    frame: Option<Content>,
    /// The whole PSDU, sent as it is
    #[arg(long, value_name = "HEX", value_parser = |text: &str| octets(text).map(Content::Psdu))]
    #[arg(conflicts_with = "frame")]
    psdu: Option<Content>,
    /// The length of the broadcast frame, with its FCS [default: the profile's psdu_octets, or else 20]
    #[arg(long, value_name = "N", conflicts_with_all = ["frame", "psdu"])]
    octets: Option<usize>,
    /// Set the header's ranging bit
    #[arg(long)]
    ranging: bool,
    /// Which of the profile's sts_gaps an SP2 header picks, 0 to 3
    #[arg(long, value_name = "N", default_value_t = 0)]
    gap_index: usize,
    /// A path: its delay in samples at 998.4 MS/s, and its gain. Repeat it for more
    #[arg(long = "path", value_name = "DELAY:DB", value_parser = path)]
    #[arg(default_values = ["0:-20", "21.5:0", "37:-8"])]
    paths: Vec<(f64, f64)>,
    /// A measured response in place of paths: taps at 998.4 MS/s, pulse included. The strongest
    /// counts as 0 dB, and the true RMARKER is that of the first tap
    #[arg(long, value_name = "I,Q,I,Q...", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(conflicts_with = "paths")]
    taps: Vec<f64>,
    /// The power of a 0 dB path's peak over the noise in one sample
    #[arg(long, value_name = "DB", default_value_t = 12.0, allow_negative_numbers = true)]
    snr_db: f64,
    /// How fast the sender's clock is
    #[arg(long, value_name = "PPM", default_value_t = 12.0, allow_negative_numbers = true)]
    clock_ppm: f64,
    /// Add a forged preamble this many samples early, at -6 dB, with a guessed STS
    #[arg(long, value_name = "SAMPLES")]
    forge: Option<f64>,
    /// How many packets to send
    #[arg(long, value_name = "N", default_value_t = 3)]
    packets: u32,
    /// In place of --packets, this many rounds of the profile's FiRa session, one in each block
    #[arg(long, value_name = "N", conflicts_with = "packets")]
    rounds: Option<u32>,
    /// Keep all the time between a FiRa session's packets, in place of declaring gaps
    #[arg(long)]
    continuous: bool,
    /// Leave out this packet, counted from 0 among those sent. Repeat it for more
    #[arg(long, value_name = "N", value_delimiter = ',')]
    omit: Vec<u32>,
    /// Give packet N the STS of the earlier packet M. Repeat it for more
    #[arg(long, value_name = "N:M", value_parser = replay)]
    replay: Vec<(u32, u32)>,
    /// The quiet time after each packet, in microseconds
    #[arg(long, value_name = "US", default_value_t = 20.0)]
    pause_us: f64,
    /// Samples a second
    #[arg(long, value_name = "HZ", value_parser = hertz, default_value = "998.4M")]
    rate: f64,
    /// Sample type: any type of SigMF, such as cf32, ci16 or cu16_be. A real one, such as ri16, needs
    /// a rate such as 2995.2M
    #[arg(long, value_name = "TYPE", value_parser = explained::<Datatype>, default_value = "ci16")]
    datatype: Datatype,
    /// Chooses the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn path(text: &str) -> Result<(f64, f64), String> {
    let (delay, gain_db) = text.split_once(':').unwrap_or((text, "0"));
    let path = input::number(delay).zip(input::number(gain_db));
    path.ok_or_else(|| "give a delay in samples and a gain in dB, such as 21.5:-6".into())
}

fn replay(text: &str) -> Result<(u32, u32), String> {
    let numbers = |(to, from): (&str, &str)| to.trim().parse().ok().zip(from.trim().parse().ok());
    let pair = text.split_once(':').and_then(numbers);
    pair.ok_or_else(|| "give the numbers of two packets, the later first, such as 9:7".into())
}

/// Hex as it is typed, or copied from Wireshark or from C.
fn octets(text: &str) -> Result<Vec<u8>, String> {
    let words = text.split(|c: char| c.is_whitespace() || ",:-_{}[]".contains(c));
    let words =
        words.map(|word| word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word));
    let octet = |pair: &[u8]| match pair {
        &[high, low] => {
            Some((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8)
        }
        _ => None,
    };
    let octets: Option<_> = words.flat_map(|word| word.as_bytes().chunks(2)).map(octet).collect();
    octets.ok_or_else(|| "give two hex digits for each octet, such as 02006a or 02:00:6a".into())
}

impl MakeCapture {
    pub(super) fn run(self, ui: &Ui) -> miette::Result<()> {
        let mut make = capture::MakeCapture::new(self.out);
        make.secrets = self.keys.secrets(self.profile.is_some());
        make.secrets.sp = self.sp;
        make.content =
            self.frame.or(self.psdu).or(self.octets.map(Content::Octets)).unwrap_or_default();
        (make.ranging, make.gap_index) = (self.ranging, self.gap_index);
        (make.profile, make.paths, make.taps) = (self.profile, self.paths, self.taps);
        (make.snr_db, make.clock_ppm, make.forge) = (self.snr_db, self.clock_ppm, self.forge);
        (make.packets, make.pause_us, make.seed) = (self.packets, self.pause_us, self.seed);
        (make.rate_hz, make.datatype) = (self.rate, self.datatype);
        (make.script.rounds, make.script.continuous) = (self.rounds, self.continuous);
        (make.script.omit, make.script.replay) = (self.omit, self.replay);
        let Made { capture, profile, samples, packets, key_from_variable, .. } =
            make.run(follow("Writing"))?;
        note_key_source(key_from_variable);

        let json = json!({
            "capture": capture.to_string_lossy(),
            "profile": profile.to_string_lossy(),
            "samples": samples,
            "packets": packets.iter().map(truth).collect::<Vec<_>>(),
        });
        ui.result(&json, || {
            let rows = packets.iter().enumerate().map(|(index, packet)| {
                let cells = [index.to_string(), format!("{:.2}", packet.rmarker)];
                cells.into_iter().chain(packet.slot.map(|slot| slot.to_string())).collect()
            });
            let columns = if packets.iter().any(|packet| packet.slot.is_some()) { 3 } else { 2 };
            let table = ui::table(&["packet", "true RMARKER", "slot"][..columns], rows);
            format!("{table}\n\nWrote {}. Its profile is {}.", capture.display(), profile.display())
        })
    }
}

fn truth(packet: &MadePacket) -> serde_json::Value {
    let hex = |psdu: &Vec<u8>| String::from_iter(psdu.iter().map(|octet| format!("{octet:02x}")));
    json!({
        "rmarker": packet.rmarker,
        "time_s": packet.time_s,
        "psdu": packet.psdu.as_ref().map(hex),
        "block": packet.slot.map(|it| it.block),
        "round": packet.slot.map(|it| it.round),
        "slot": packet.slot.map(|it| it.slot),
    })
}
