//! Says what may be wrong with a recording or a profile. Nothing here leads to a timestamp.

use firstpath_model::phy::{Code, Iq};
use firstpath_model::receiver::{self, Config, Event, Receiver};

use super::Summary;
use crate::formats::input::Result;
use crate::formats::sigmf::Reader;

/// How much is looked at again: this around the loudest place, and this at the start.
const STRETCH_SAMPLES: u64 = 1 << 21;

const NOTHING_FITS: &str = "No other preamble code fits, and I and Q do not seem swapped. Check \
    the sample rate, the sample type and its byte order, `channel`, and that the recorder was \
    tuned to within 80 ppm of that channel's centre.";

pub(super) fn swap(samples: &mut [Iq]) {
    samples.iter_mut().for_each(|sample| *sample = Iq::new(sample.im, sample.re));
}

/// What a scan notices on its way.
#[derive(Default)]
pub(super) struct Clues {
    position: u64,
    loudest_level: f32,
    loudest_position: u64,
    missing_sfds: u64,
    first_missing_sfd: Option<(f64, Option<&'static str>)>,
}

impl Clues {
    /// Takes the next block of the recording.
    pub fn hear(&mut self, block: &[Iq]) {
        // A stride that shares no factor with the pulses' spacing.
        let level = block.iter().step_by(31).map(Iq::l1_norm).sum();
        if level > self.loudest_level {
            (self.loudest_level, self.loudest_position) = (level, self.position);
        }
        self.position += block.len() as u64;
    }

    pub fn missing_sfd(&mut self, position: f64, found: Option<&'static str>) {
        self.missing_sfds += 1;
        self.first_missing_sfd.get_or_insert((position, found));
    }

    pub fn notes(
        &self,
        packets: &[Summary],
        reader: &mut Reader,
        config: &Config,
        swap_iq: bool,
    ) -> Result<Vec<String>> {
        let mut notes = Vec::from_iter(self.first_missing_sfd.map(|(position, found)| {
            let advice = found.map_or("Check `sfd` in the profile.".into(), |name| {
                format!("Another SFD fits: try `sfd = \"{name}\"`.")
            });
            format!(
                "SYNC without the profile's SFD was seen {} time(s), first before sample \
                 {position:.0}. {advice}",
                self.missing_sfds
            )
        }));
        let mut swapped = packets.iter().any(|packet| packet.iq_seem_swapped);
        if !swapped && packets.iter().all(|packet| packet.rmarker.is_err()) {
            let (rate_hz, mut samples) = (reader.sample_rate_hz(), Vec::new());
            // SYNC comes before the loudest place, which is often in the STS or the payload.
            let later = self.loudest_position.saturating_sub(STRETCH_SAMPLES * 3 / 4);
            for start in [Some(0), (later > 0).then_some(later)].into_iter().flatten() {
                reader.seek(start)?;
                reader.read(&mut samples, STRETCH_SAMPLES as usize)?;
                if !swap_iq {
                    swap(&mut samples);
                }
                let events = Receiver::new(config.clone(), rate_hz)?.push(&samples)?;
                swapped |= events.iter().any(|event| {
                    matches!(event, Event::Packet(found) if packets.is_empty() || found.outcome.is_ok())
                });
                if packets.is_empty() && !swapped {
                    let best = receiver::best_code(config, rate_hz, &samples)?;
                    if let Some(code) = best.filter(|code| code != config.preamble.code()) {
                        return Ok(vec![other_code(&code)]);
                    }
                }
            }
        }

        if swapped {
            let verb = if swap_iq { "drop" } else { "try" };
            notes.push(format!("I and Q seem swapped: {verb} `--swap-iq`."));
        } else if let Some(odd) = packets.iter().find(|p| p.clock_ppm != p.carrier_ppm) {
            notes.push(format!(
                "A sender's carrier is off by {:+.1} ppm, but its chips by {:+.1} ppm. Check \
                 `channel`, the sample rate and the recorder's tuning.",
                odd.carrier_ppm, odd.clock_ppm
            ));
        } else if packets.is_empty() && notes.is_empty() {
            let silent = self.loudest_level == 0.0;
            notes.push(
                if silent { "The recording seems to hold only zeros." } else { NOTHING_FITS }
                    .into(),
            );
        }
        Ok(notes)
    }
}

fn other_code(code: &Code) -> String {
    let spreading = match code.index() {
        1..=8 => format!(" and `spreading = {}`", code.spreading()),
        _ => String::new(),
    };
    format!("Preamble code {0} fits this recording: try `code = {0}`{spreading}.", code.index())
}
