//! What a host asks of a radio, and the models' answer.

use super::{End, TIME_MASK};
use crate::Invalid;
use crate::radio::TICKS_PER_CLOCK;
use crate::radio::host::Outcome;
use crate::radio::rx::{Cause, Event, RxModel, Settings};
use crate::radio::tx::{Refusal, Transmitter, TxPacket};
use crate::receiver::Config;
use crate::sts::Key;

/// One receive window. The converter gives no samples outside it, so no result depends on how long
/// a host takes over its registers.
#[derive(Clone, Debug)]
pub struct Window {
    /// The radio's count of clocks at the first beat.
    pub first_clock: u64,
    /// When it gives up, unless it has found an SFD.
    pub closing_clock: u64,
    /// The ADC's, for whole clocks, until the latest packet that it could take has ended.
    pub words: Vec<i16>,
}

impl Window {
    /// A host opens it this long before the first beat.
    pub const LEAD_CLOCKS: u64 = 300;
}

/// `NAME_radio`, or its models. Its count of clocks begins at its [`End`]'s, and does not wrap.
pub trait Radio {
    /// What stops a run.
    type Error: From<Invalid>;

    /// Writes the low 32 bits of V, for both directions.
    fn set_counter(&mut self, counter: u32) -> Result<(), Self::Error>;

    /// Schedules a packet, and waits until it has gone.
    fn send(&mut self, at_ticks: u64) -> Result<Result<TxPacket, Refusal>, Self::Error>;

    /// Listens once, and waits for the result. Its times are at the antenna.
    fn receive(&mut self, window: &Window) -> Result<Outcome, Self::Error>;
}

/// The bit-true receiver and transmitter, on one time base and one V.
pub struct ModelRadio {
    end: End,
    beat_words: usize,
    key: Key,
    v: u128,
    clock: u64,
    /// Clocks that the receiver's model was not given, as it was idle.
    skipped_clocks: u64,
    receiver: RxModel,
    transmitter: Transmitter,
}

impl ModelRadio {
    /// After this many lost beats, more change nothing.
    const FLUSH_CLOCKS: u64 = 4096;

    /// Set as `config` says.
    pub fn new(config: &Config, end: End) -> Result<Self, Invalid> {
        let (key, v) = (config.key, config.v);
        let transmitter = Transmitter::new(config.preamble.clone(), config.layout, key, v)?;
        Ok(Self {
            end,
            beat_words: config.core.radio.unwrap_or_default().adc_words() as usize,
            key,
            v,
            clock: end.start_clock,
            skipped_clocks: end.start_clock,
            receiver: RxModel::new(config.core, Settings::of(config)?),
            transmitter: transmitter.with_delay(end.tx_delay_ticks)?,
        })
    }

    fn idle_until(&mut self, clock: u64) {
        let clocks = clock.saturating_sub(self.clock);
        (0..clocks.min(Self::FLUSH_CLOCKS)).for_each(|_| drop(self.receiver.clock(None)));
        self.skipped_clocks += clocks.saturating_sub(Self::FLUSH_CLOCKS);
        self.clock += clocks;
    }
}

impl Radio for ModelRadio {
    type Error = Invalid;

    fn set_counter(&mut self, counter: u32) -> Result<(), Invalid> {
        self.v = self.v >> 32 << 32 | u128::from(counter);
        Ok(())
    }

    fn send(&mut self, at_ticks: u64) -> Result<Result<TxPacket, Refusal>, Invalid> {
        self.transmitter.load(self.key, self.v);
        let sent = self.transmitter.send(self.clock, Some(at_ticks));
        self.v = self.transmitter.v();
        sent.iter().for_each(|it| self.idle_until(it.first_clock + it.pulses.len() as u64));
        Ok(sent)
    }

    fn receive(&mut self, window: &Window) -> Result<Outcome, Invalid> {
        self.receiver.load(self.key, self.v);
        self.idle_until(window.first_clock - Window::LEAD_CLOCKS);
        self.receiver.listen_once(window.closing_clock.saturating_sub(self.clock).max(1) as u32);
        let mut report = None;
        let beats = window.words.chunks(self.beat_words);
        while report.is_none() || self.clock < window.first_clock + beats.len() as u64 {
            let index = self.clock.checked_sub(window.first_clock);
            let beat = index.and_then(|index| beats.clone().nth(index as usize));
            if let Some(Event::Packet(ended)) = self.receiver.clock_words(beat) {
                report = Some(*ended);
            }
            self.clock += 1;
        }
        self.v = self.receiver.v();

        let mut report = report.expect("the loop waits for it");
        let later_ticks =
            self.skipped_clocks * TICKS_PER_CLOCK - u64::from(self.end.rx_delay_ticks);
        let at_antenna = |ticks: &mut u64| *ticks = (*ticks + later_ticks) & TIME_MASK;
        if report.cause == Cause::Secure {
            at_antenna(&mut report.rmarker_ticks);
        }
        if !report.taps.is_empty() {
            at_antenna(&mut report.strongest_ticks);
        }
        Ok(report.into())
    }
}
