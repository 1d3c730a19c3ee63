//! One packet from the transmitter, as a recording.

use std::path::{Path, PathBuf};

use firstpath_hdl::Top;
use firstpath_model::phy::{Iq, PacketType};
use firstpath_model::radio::TICKS_PER_SAMPLE;
use firstpath_model::radio::tx::Transmitter;
use firstpath_model::{CoreParams, SAMPLE_RATE_HZ, sts};
use firstpath_sim::cosim::radio::{Transmission, transmit};
use firstpath_sim::formats::output::{Pending, check_distinct};
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::formats::sigmf::{Datatype, Writer};
use serde::Serialize;

use crate::exchange::Choice;
use crate::{Error, Result};

const DESCRIPTION: &str = "One SP3 packet from firstpath's transmitter.";

/// What was written.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    /// The hardware gave exactly what its model does.
    pub ok: bool,
    pub engine: &'static str,
    pub capture: String,
    pub samples: usize,
    /// Where a pulse on the RMARKER chip would peak, in samples from the start of the file.
    pub rmarker: f64,
    /// V for the next packet, which must not have this one's.
    pub next_v: String,
}

/// Sends the first packet of `profile`, which was read from `path`, to the recording `stem`, and as
/// text to `chips`. It replaces only a recording that it wrote itself.
pub fn run(
    (profile, path): (&Profile, &Path),
    choice: Choice,
    stem: &Path,
    chips: Option<&Path>,
) -> Result<Report> {
    let config = &profile.config;
    if config.format.sp != PacketType::Sp3 {
        let remedy = "set `sp = 3`, or use `firstpath make-capture` for a packet with a frame";
        return Err(Error::in_file(path, "the transmitter sends only SP3 packets", remedy));
    }
    Transmitter::new(config.preamble.clone(), config.layout, config.key, config.v)
        .map_err(|invalid| Error::in_file(path, invalid.cause, invalid.remedy))?;
    let named = stem.extension().is_some_and(|it| it == "sigmf-meta" || it == "sigmf-data");
    let stem = if named { stem.with_extension("") } else { stem.into() };
    let [meta, data] = ["sigmf-meta", "sigmf-data"].map(|end| stem.with_added_extension(end));
    let inputs: Vec<&Path> = profile.key_file.iter().map(|it| &**it).chain([path]).collect();
    let outputs: Vec<PathBuf> = [&*meta, &data].into_iter().chain(chips).map(Into::into).collect();
    check_distinct(&inputs, &outputs)?;
    let is_ours = std::fs::read_to_string(&meta).is_ok_and(|text| text.contains(DESCRIPTION));
    if (meta.exists() || data.exists()) && !is_ours {
        let cause = "this would replace a recording that `transmit` did not write";
        return Err(Error::in_file(&meta, cause, "choose another `--out`, or move the file away"));
    }

    let mut writer = Writer::create(&meta, Datatype::Ci16Le, SAMPLE_RATE_HZ, DESCRIPTION)?;
    let mut text = chips.map(Pending::create).transpose()?;
    let hardware = choice.hardware(&CoreParams::for_radio(), Top::Tx)?;
    let device = hardware.map(|hardware| hardware.start(choice.engine)).transpose()?;
    let Transmission { packet, samples, matches_model } = transmit(config, device)?;
    writer.write(&Vec::from_iter(samples.iter().map(|it| Iq::new(it.re.into(), it.im.into()))))?;
    let letters: Vec<u8> = packet.chips().map(|chip| b"-0+"[(chip + 1) as usize]).collect();
    text.iter_mut().try_for_each(|file| file.append(&letters))?;
    writer.finish()?;
    text.map(Pending::commit).transpose()?;
    Ok(Report {
        ok: matches_model,
        engine: choice.engine.name(),
        capture: meta.to_string_lossy().into(),
        samples: samples.len(),
        rmarker: packet.rmarker_ticks as f64 / TICKS_PER_SAMPLE as f64,
        next_v: format!("{:032x}", sts::advance(config.v, config.layout.blocks())),
    })
}
