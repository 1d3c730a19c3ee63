//! One trial as files that other commands read.

use firstpath_model::link::{Link, ReceiverKind, Recording, Trial, Whole};
use firstpath_model::sts::Key;
use firstpath_model::threshold::Bound;
use firstpath_model::{SAMPLE_RATE_HZ, Sample};

use super::Scenario;
use crate::formats::input::{self, Result};
use crate::formats::sigmf::{self, Datatype};
use crate::formats::vector::Vector;

/// A file's name and contents.
type File = (String, Vec<u8>);

/// Runs one trial, and gives its verdicts and its files: `capture.sigmf-*` and `profile.toml` for
/// `receive`, and for the bit-true receiver `vector.toml` and its samples for `cosim`.
pub fn trial_files(scenario: &Scenario, snr_db: f64, trial: u64) -> Result<(Trial, Vec<File>)> {
    let link = scenario.simulator().link();
    let mut simulator = scenario.simulator().clone();
    let description = format!("Simulated: trial {trial} of {} at {snr_db} dB.", scenario.name());
    let capture = |datatype, rate_hz, data, profile: String| -> Vec<File> {
        vec![
            ("capture.sigmf-meta".into(), sigmf::metadata(datatype, rate_hz, &description).into()),
            ("capture.sigmf-data".into(), data),
            ("profile.toml".into(), profile.into()),
        ]
    };
    if let Some(raw) = simulator.capture(snr_db, trial) {
        let text = profile(link, raw.config.key, raw.config.v);
        let files = if matches!(link.receiver, ReceiverKind::Whole(whole) if whole.gates) {
            // The converter's own words, so that the gates are given just what their model was.
            let radio = link.core.radio.unwrap_or_default();
            let rise = format!("[phy]\nrise_ns = {:?}", raw.config.rise_ns);
            let text = text.replace("[phy]", &rise) + &input::radio_toml(&link.core);
            let datatype = if radio.has_real_adc() { Datatype::Ri16Le } else { Datatype::Ci16Le };
            capture(
                datatype,
                radio.adc_rate_hz(),
                raw.words().into_iter().flat_map(i16::to_le_bytes).collect(),
                text,
            )
        } else {
            let parts = raw.samples.iter().flat_map(|sample| [sample.re, sample.im]);
            capture(Datatype::Cf32Le, raw.rate_hz, parts.flat_map(f32::to_le_bytes).collect(), text)
        };
        return Ok((simulator.trial(snr_db, trial), files));
    }
    let recording = simulator.record(snr_db, trial);
    let text = profile(link, recording.key, recording.v);
    let mut files = capture(Datatype::Ci16Le, SAMPLE_RATE_HZ, words(&recording.samples), text);
    let Recording { trial, key, v, samples, sts_start, mut settings, .. } = recording;
    if let Some(last) = settings.last().cloned() {
        settings.resize(link.core.lanes as usize, last);
        let latest = link.taps.iter().copied().max().unwrap_or(0);
        let samples = samples[sts_start..][..link.layout.samples_needed(latest)].to_vec();
        let mut vector = Vector::new(link.core, link.layout, key, v, samples, settings)?;
        vector.description = description;
        files.extend(vector.files("vector"));
    }
    Ok((trial, files))
}

fn words(samples: &[Sample]) -> Vec<u8> {
    samples.iter().flat_map(|sample| [sample.re, sample.im]).flat_map(i16::to_le_bytes).collect()
}

fn profile(link: &Link, key: Key, v: u128) -> String {
    let Link { preamble, layout, core, rho, .. } = link;
    let sfd: String =
        preamble.sfd().symbols().iter().map(|&s| ['-', '0', '+'][(s + 1) as usize]).collect();
    let sound = |bound: &Bound| *bound != Bound::Gaussian && bound.check_fits(core).is_ok();
    let bound = link.bound.filter(sound).unwrap_or(Bound::default_for(core));
    let whole =
        if let ReceiverKind::Whole(whole) = link.receiver { whole } else { Whole::default() };
    let limit =
        whole.max_headroom_cm.map_or(String::new(), |cm| format!("max_headroom_cm = {cm:?}\n"));
    format!(
        "format = 1\n\n[phy]\ncode = {}\nspreading = {}\nsync_symbols = {}\nsfd = \"{sfd}\"\n\
         channel = {}\n\n[sts]\nkey = \"{:032x}\"\nv = \"{:032x}\"\nprf = \"{}\"\n\
         segment_length = {}\nsegments = {}\n\n{}\n[security]\nrho = {rho:e}\nbound = \"{}\"\n\
         max_clock_ppm = {:?}\n{limit}",
        preamble.code().index(),
        preamble.code().spreading(),
        preamble.sync_symbols(),
        whole.channel,
        key.expose(),
        v,
        layout.prf().name(),
        layout.segment_length(),
        layout.segments(),
        input::core_toml(core),
        bound.name(),
        whole.max_clock_ppm,
    )
}
