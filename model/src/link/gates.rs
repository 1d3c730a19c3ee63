//! Trials of the receiver in gates, on its bit-true model.

use super::attack::Stakes;
use super::{Capture, Reception, Stamp};
use crate::phy::pulse;
use crate::radio::TICKS_PER_SAMPLE;
use crate::radio::host::{Converter, RESULT_CLOCKS, TICKS_PER_NS};
use crate::radio::rx::{Cause, Event, RxModel, RxReport, Settings};
use crate::receiver::{RateConverter, Refusal};
use crate::sts::Key;

impl Capture {
    /// What the receiver in gates is given: the converter's words, at its rate. The gain puts
    /// the noise at one level, whatever the SNR.
    #[doc(hidden)]
    pub fn words(&self) -> Vec<i16> {
        let radio = self.config.core.radio.unwrap_or_default();
        let converter = Converter::for_noise(&radio, self.noise_power);
        match self.rate_hz == radio.adc_rate_hz() {
            true => converter.words(self.samples.iter().copied()).collect(),
            false => {
                converter.words(RateConverter::new(self.rate_hz).push(&self.samples)).collect()
            }
        }
    }

    /// Every result of the model of the gates.
    fn reports(&self) -> Vec<RxReport> {
        let settings = Settings::of(&self.config).expect("the link was checked");
        let (mut receiver, words) = (RxModel::new(self.config.core, settings), self.words());
        receiver.listen();
        let beats = words
            .chunks_exact(self.config.core.radio.unwrap_or_default().adc_words() as usize)
            .map(Some);
        let events =
            beats.chain((0..RESULT_CLOCKS).map(|_| None)).filter_map(|it| receiver.clock_words(it));
        events.filter_map(|it| if let Event::Packet(it) = it { Some(*it) } else { None }).collect()
    }

    /// The truth on the gates' counter.
    fn rmarker_ticks(&self) -> f64 {
        self.rmarker / self.rate_hz * 1e9 * TICKS_PER_NS
    }

    pub(super) fn receive_in_gates(&self) -> Reception {
        let reports = self.reports();
        let secure = reports.iter().find(|report| report.cause == Cause::Secure).map(|it| Stamp {
            advance_ns: (self.rmarker_ticks() - it.rmarker_ticks as f64) / TICKS_PER_NS,
            headroom_ns: f64::from(it.headroom_ticks) / TICKS_PER_NS,
        });
        let refused = || Refusal::of_gates(reports.first()?.cause).map(Reception::Refused);
        secure.map(Reception::Secure).or_else(refused).unwrap_or(Reception::Missed)
    }

    /// As [`Self::stakes`].
    pub(super) fn stakes_in_gates(mut self, lead: f64) -> Option<Stakes> {
        self.config.key = Key::new(0);
        let report = self.reports().into_iter().next()?;
        let own_ticks =
            self.rmarker_ticks() - lead * TICKS_PER_SAMPLE as f64 - report.origin_ticks as f64;
        let lanes = report.lanes.iter().flatten().filter(|lane| {
            let apart = (f64::from(lane.position_ticks) - own_ticks) / TICKS_PER_SAMPLE as f64;
            apart.abs() < pulse::PEAK_SAMPLES
        });
        let lanes = lanes.filter_map(|lane| Some((lane.result?.energy, &lane.settings)));
        let (energy, settings) = lanes.max_by_key(|lane| lane.0)?;
        let x = (energy as f64 / self.config.layout.pulses() as f64).sqrt();
        Some(Stakes::of_lane(&self.config.core, settings, x))
    }
}
