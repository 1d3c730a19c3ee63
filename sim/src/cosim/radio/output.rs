//! What leaves a transmitter's ports.

use firstpath_model::link::exchange::Beat;
use firstpath_model::radio::host::unwrap_ticks;
use firstpath_model::radio::tx::{Refusal, TxPacket};
use firstpath_model::radio::{TICKS_PER_CLOCK, TICKS_PER_SAMPLE};
use firstpath_model::receiver::Config;
use firstpath_model::{SAMPLES_PER_BEAT, Sample, phy};

use crate::cosim::live::Device;
use crate::formats::input::{Error, Result};

/// A stretch of a transmitter's samples and chips, a beat for each clock.
pub(super) struct Output {
    /// The samples' port, and then the chips'.
    ports: [&'static str; 3],
    /// The device's count of clocks at the first beat.
    pub first_clock: u64,
    pub beats: Vec<Beat>,
    /// The two ports' values.
    chips: Vec<[u8; 2]>,
}

impl Output {
    /// Starts with the beat that is on `device`'s `samples` port now.
    pub fn watch(device: &mut Device, samples: &'static str) -> Self {
        let ports = [samples, "chips_plus", "chips_minus"];
        ports.iter().for_each(|port| device.watch(port));
        Self { ports, first_clock: device.clocks(), beats: Vec::new(), chips: Vec::new() }
    }

    /// Adds all that has left since the last call.
    pub fn collect(&mut self, device: &mut Device) -> Result<()> {
        let (from, to) = (self.beats.len(), (device.clocks() - self.first_clock) as usize + 1);
        self.beats.resize(to, self.beats.last().copied().unwrap_or_default());
        self.chips.resize(to, self.chips.last().copied().unwrap_or_default());
        for (index, port) in self.ports.iter().enumerate() {
            let changes = device.changes(port)?;
            let place = |clock: u64| from.max(clock.saturating_sub(self.first_clock) as usize);
            let ends = changes.iter().skip(1).map(|change| place(change.0)).chain([to]);
            for ((clock, fields), end) in changes.iter().zip(ends) {
                let held = place(*clock)..end;
                let sample = |n: usize| Sample::new(fields[2 * n] as i16, fields[2 * n + 1] as i16);
                match index {
                    0 => self.beats[held].fill(std::array::from_fn(sample)),
                    _ => self.chips[held].iter_mut().for_each(|it| it[index - 1] = fields[0] as u8),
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
        let sounding =
            |samples: &[Sample]| samples.iter().filter(|&&it| it != Sample::ZERO).count();
        let samples = packet.samples();
        if packet.pulses.len() != beats || packet.chips().filter(|&it| it != 0).count() != chips {
            Err(broken("sent chips that are not where its RMARKER puts the packet"))
        } else if !self.beats[first..].as_flattened().starts_with(&samples)
            || sounding(self.beats.as_flattened()) != sounding(&samples)
        {
            Err(broken("gave samples that are not the pulses of its chips"))
        } else {
            Ok(packet)
        }
    }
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
