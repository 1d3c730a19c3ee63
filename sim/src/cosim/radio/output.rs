//! What leaves a transmitter's ports.

use firstpath_model::radio::host::unwrap_ticks;
use firstpath_model::radio::tx::{Refusal, TxPacket};
use firstpath_model::radio::{TICKS_PER_CLOCK, TICKS_PER_SAMPLE};
use firstpath_model::receiver::Config;
use firstpath_model::{SAMPLES_PER_BEAT, phy};

use crate::cosim::live::Device;
use crate::formats::input::{Error, Result};

/// A stretch of a transmitter's samples and chips, a beat for each clock.
pub(super) struct Output {
    /// The samples' port, and then the chips'.
    ports: [&'static str; 3],
    /// The device's count of clocks at the first beat.
    pub first_clock: u64,
    pub words: Vec<i16>,
    beat_words: usize,
    /// The two ports' values.
    chips: Vec<[u8; 2]>,
}

impl Output {
    /// Starts with the beat that is on `device`'s `samples` port now.
    pub fn watch(device: &mut Device, samples: &'static str, config: &Config) -> Self {
        let ports = [samples, "chips_plus", "chips_minus"];
        ports.iter().for_each(|port| device.watch(port));
        let beat_words = config.core.radio.unwrap_or_default().dac_words() as usize;
        Self {
            ports,
            first_clock: device.clocks(),
            words: Vec::new(),
            beat_words,
            chips: Vec::new(),
        }
    }

    /// Adds all that has left since the last call.
    pub fn collect(&mut self, device: &mut Device) -> Result<()> {
        let (from, to) = (self.chips.len(), (device.clocks() - self.first_clock) as usize + 1);
        let last =
            self.words.rchunks(self.beat_words).next().map_or(vec![0; self.beat_words], Vec::from);
        self.words.extend(last.repeat(to - from));
        self.chips.resize(to, self.chips.last().copied().unwrap_or_default());
        for (index, port) in self.ports.iter().enumerate() {
            let changes = device.changes(port)?;
            let place = |clock: u64| from.max(clock.saturating_sub(self.first_clock) as usize);
            let ends = changes.iter().skip(1).map(|change| place(change.0)).chain([to]);
            for ((clock, fields), end) in changes.iter().zip(ends) {
                let held = place(*clock)..end;
                if index == 0 {
                    let words =
                        &mut self.words[held.start * self.beat_words..held.end * self.beat_words];
                    words
                        .iter_mut()
                        .zip(fields.iter().cycle())
                        .for_each(|(word, &it)| *word = it as i16);
                } else {
                    self.chips[held].iter_mut().for_each(|it| it[index - 1] = fields[0] as u8);
                }
            }
        }
        Ok(())
    }

    /// The packet that the transmitter says it sent, if the first beat was on its clock `clock`.
    /// It is an error if anything left outside it, or if the samples are not the chips' pulses.
    pub fn packet(
        &self,
        config: &Config,
        (clock, delay_ticks): (u64, u32),
        rmarker_ticks: u64,
    ) -> Result<TxPacket> {
        let before_samples = config.preamble.rmarker_samples() as u64;
        let at_port = unwrap_ticks(rmarker_ticks, clock * TICKS_PER_CLOCK) - i64::from(delay_ticks);
        let first_clock =
            (at_port as u64).wrapping_sub(before_samples * TICKS_PER_SAMPLE) / TICKS_PER_CLOCK;
        let first = first_clock.wrapping_sub(clock) as usize;
        let beats =
            phy::Transmitter::packet_samples(&config.preamble, &config.layout) / SAMPLES_PER_BEAT;
        let pulse = |&[plus, minus]: &[u8; 2]| (plus & 1) as i8 - (minus & 1) as i8;
        let pulses = self.chips.iter().skip(first).take(beats).map(pulse).collect();
        let packet = TxPacket::new(first_clock, rmarker_ticks, pulses);

        let chips: usize =
            self.chips.as_flattened().iter().map(|it| it.count_ones() as usize).sum();
        let sounding = |words: &[i16]| words.iter().filter(|&&it| it != 0).count();
        let words = words_of(&packet, config)?;
        if packet.pulses.len() != beats || packet.chips().filter(|&it| it != 0).count() != chips {
            Err(broken("sent chips that are not where its RMARKER puts the packet"))
        } else if !self.words[first * self.beat_words..].starts_with(&words)
            || sounding(&self.words) != sounding(&words)
        {
            Err(broken("gave samples that are not the pulses of its chips"))
        } else {
            Ok(packet)
        }
    }
}

/// What the model puts on the DAC's port.
pub(super) fn words_of(packet: &TxPacket, config: &Config) -> Result<Vec<i16>> {
    let radio = config.core.radio.unwrap_or_default();
    let channel = if radio.has_real_dac() { radio.channel_at(config.carrier_hz)? } else { 0 };
    Ok(packet.words(&radio, channel))
}

/// None for the cause of a packet that was sent.
pub(super) fn refusal(cause: i64) -> Result<Option<Refusal>> {
    match Refusal::ALL.iter().find(|&&refusal| refusal as i64 == cause) {
        None if cause != 0 => Err(broken("gave a cause that there is none of")),
        refusal => Ok(refusal.copied()),
    }
}

pub(super) fn broken(what: &str) -> Error {
    Error::new(format!("the hardware {what}"), "check that the Verilog is as `generate` wrote it")
}
