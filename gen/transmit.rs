//! One packet from the transmitter, as a recording.

use std::path::{Path, PathBuf};

use firstpath_hdl::Top;
use firstpath_model::phy::{Iq, PacketType};
use firstpath_model::radio::TICKS_PER_SAMPLE;
use firstpath_model::radio::tx::Transmitter;
use firstpath_model::{CoreParams, sts};
use firstpath_sim::cosim::radio::{Transmission, transmit};
use firstpath_sim::cosim::stated_radio;
use firstpath_sim::formats::output::{Pending, check_distinct};
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::formats::sigmf::{Datatype, Writer};
use serde::Serialize;

use crate::exchange::Choice;
use crate::{Error, Result};

const DESCRIPTION: &str = "One SP3 packet from firstpath's transmitter.";

/// What was written.
#[derive(Clone, Debug, Serialize)]
pub struct TransmitReport {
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
) -> Result<TransmitReport> {
    let (mut config, rtl) =
        (profile.config.clone(), choice.rtl.filter(|_| choice.engine.reads_verilog()));
    config.core = rtl.map_or(Ok(CoreParams::for_radio()), |it| stated_radio(it, "_tx"))?;
    let radio = config.core.radio.get_or_insert_default();
    radio.dac_oversampling = profile.dac_oversampling.unwrap_or(radio.dac_oversampling);
    let (radio, config) = (*radio, &config);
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

    let (datatype, parts) =
        if radio.has_real_dac() { (Datatype::Ri16Le, 1) } else { (Datatype::Ci16Le, 2) };
    let mut writer = Writer::create(&meta, datatype, radio.dac_rate_hz(), DESCRIPTION)?;
    let mut text = chips.map(Pending::create).transpose()?;
    let hardware = choice.hardware(&config.core, Top::Tx)?;
    let device = hardware.map(|hardware| hardware.start(choice.engine)).transpose()?;
    let Transmission { packet, words, matches_model } = transmit(config, device)?;
    let sample =
        |words: &[i16]| Iq::new(words[0].into(), words.get(1).map_or(0.0, |&it| it.into()));
    let samples = Vec::from_iter(words.chunks(parts).map(sample));
    writer.write(&samples)?;
    let letters: Vec<u8> = packet.chips().map(|chip| b"-0+"[(chip + 1) as usize]).collect();
    text.iter_mut().try_for_each(|file| file.append(&letters))?;
    writer.finish()?;
    text.map(Pending::commit).transpose()?;
    Ok(TransmitReport {
        ok: matches_model,
        engine: choice.engine.name(),
        capture: meta.to_string_lossy().into(),
        samples: samples.len(),
        rmarker: packet.rmarker_ticks as f64 / TICKS_PER_SAMPLE as f64
            * f64::from(radio.dac_oversampling),
        next_v: format!("{:032x}", sts::advance(config.v, config.layout.blocks())),
    })
}
