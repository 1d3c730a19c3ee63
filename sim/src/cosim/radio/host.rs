//! A host that runs `NAME_radio` through its registers.

use firstpath_hdl::registers::Map;
use firstpath_model::link::exchange::{End, Radio, Window};
use firstpath_model::radio::host::{Outcome, RESULT_CLOCKS, unwrap_ticks};
use firstpath_model::radio::rx::Settings;
use firstpath_model::radio::tx::{Refusal, TxPacket};
use firstpath_model::radio::{TICKS_PER_CLOCK, TIME_BITS};
use firstpath_model::receiver::Config;
use firstpath_model::{SAMPLES_PER_BEAT, phy};

use super::output::{Output, broken, refusal};
use crate::cosim::live::Device;
use crate::cosim::rx::registers;
use crate::formats::input::{Error, Result};

const MAP: Map = Map::RADIO;
/// How often the interrupt is looked at.
const POLL_CLOCKS: u64 = 128;
/// More than a new V takes to settle.
const READY_CLOCKS: u64 = 400;

/// One radio in gates.
pub struct RadioHost<'a> {
    /// For a test's own host.
    pub device: Device,
    config: &'a Config,
    end: End,
    /// The device's count when the radio's was the end's `start_clock`.
    origin: u64,
    /// Each result's channel estimate is read too.
    reads_estimates: bool,
    /// With the radio's clock at its first beat.
    output: Option<(u64, Output)>,
}

impl<'a> RadioHost<'a> {
    /// Resets `device`, and sets its time and nothing else.
    pub fn timed(mut device: Device, config: &'a Config, end: End) -> Result<Self> {
        device.reset()?;
        let turn_clocks = (1 << TIME_BITS) / TICKS_PER_CLOCK;
        device.write(MAP.address("SET_TIME"), (end.start_clock % turn_clocks) as u32)?;
        // The time base takes the value one clock after the write's response.
        device.run(1)?;
        Ok(Self {
            origin: device.clocks(),
            device,
            config,
            end,
            reads_estimates: false,
            output: None,
        })
    }

    /// Sets it up as `config` says too.
    pub fn new(
        device: Device,
        config: &'a Config,
        end: End,
        reads_estimates: bool,
    ) -> Result<Self> {
        let mut gates = Self { reads_estimates, ..Self::timed(device, config, end)? };
        for (address, word) in registers::settings(&Settings::of(config)?, 0) {
            gates.device.write(address, word)?;
        }
        gates.write("ANTENNA_DELAY", end.rx_delay_ticks)?;
        gates.write("TX_DELAY", end.tx_delay_ticks)?;
        gates.write("TX_INTERRUPT", MAP.word(&[("TX_INTERRUPT_ENABLE", 1)]))?;
        Ok(gates)
    }

    /// The radio's count of clocks, without its wrap.
    pub fn clock(&self) -> u64 {
        self.end.start_clock + self.device.clocks() - self.origin
    }

    /// Keeps all that the radio sends from here on.
    pub fn record(&mut self) {
        self.output =
            Some((self.clock(), Output::watch(&mut self.device, "m_axis_tdata", self.config)));
    }

    /// What was recorded, once the send has ended.
    ///
    /// # Panics
    /// If nothing was being recorded.
    pub fn sent(&mut self) -> Result<Result<TxPacket, Refusal>> {
        let (clock, mut output) = self.output.take().expect("a recording was begun");
        let start = (clock, self.end.tx_delay_ticks);
        output.collect(&mut self.device)?;
        if let Some(refusal) = refusal(MAP.value("TX_STATUS_CAUSE", self.read("TX_STATUS")?))? {
            return Ok(Err(refusal));
        }
        let [low, high] = [self.read("TX_RMARKER_LOW")?, self.read("TX_RMARKER_HIGH")?];
        output.packet(self.config, start, u64::from(high) << 32 | u64::from(low)).map(Ok)
    }

    fn write(&mut self, register: &str, word: u32) -> Result<()> {
        self.device.write(MAP.address(register), word)
    }

    fn read(&mut self, register: &str) -> Result<u32> {
        self.device.read(MAP.address(register))
    }

    fn run_to(&mut self, clock: u64) -> Result<()> {
        self.device.run(clock.saturating_sub(self.clock()))
    }

    fn await_interrupt(&mut self, last_clock: u64) -> Result<()> {
        loop {
            self.device.run(POLL_CLOCKS)?;
            if self.device.is_high("irq")? {
                return Ok(());
            } else if self.clock() > last_clock {
                return Err(broken("gave no interrupt in time"));
            }
        }
    }
}

impl Radio for RadioHost<'_> {
    type Error = Error;

    fn set_counter(&mut self, counter: u32) -> Result<()> {
        self.write("V", counter)
    }

    fn send(&mut self, at_ticks: u64) -> Result<Result<TxPacket, Refusal>> {
        let ready_by = self.clock() + READY_CLOCKS;
        while MAP.value("TX_STATUS_READY", self.read("TX_STATUS")?) == 0 && self.clock() < ready_by
        {
        }
        self.write("TX_AT_LOW", at_ticks as u32)?;
        self.write("TX_AT_HIGH", (at_ticks >> 32) as u32)?;
        let Config { preamble, layout, .. } = self.config;
        let at_clock =
            unwrap_ticks(at_ticks, self.clock() * TICKS_PER_CLOCK) as u64 / TICKS_PER_CLOCK;
        let clocks = (phy::Transmitter::packet_samples(preamble, layout) / SAMPLES_PER_BEAT) as u64;
        // So that a long reply's silence is not recorded.
        self.run_to(at_clock.saturating_sub(2 * clocks))?;
        self.record();
        self.write("TX_CONTROL", MAP.word(&[("TX_CONTROL_SEND_AT", 1)]))?;
        self.await_interrupt(at_clock.max(self.clock()) + clocks)?;
        let sent = self.sent()?;
        self.write("TX_CONTROL", MAP.word(&[("TX_CONTROL_ACKNOWLEDGE", 1)]))?;
        Ok(sent)
    }

    fn receive(&mut self, window: &Window) -> Result<Outcome> {
        self.run_to(window.first_clock - Window::LEAD_CLOCKS)?;
        self.write("TIMEOUT", window.closing_clock.saturating_sub(self.clock()).max(1) as u32)?;
        self.write("CONTROL", MAP.word(&[("CONTROL_LISTEN_ONCE", 1)]))?;
        self.run_to(window.first_clock)?;
        let missed = (self.clock() - window.first_clock) as usize;
        let beats =
            window.words.chunks(self.config.core.radio.unwrap_or_default().adc_words() as usize);
        beats.skip(missed).for_each(|beat| self.device.feed(Some(beat)));
        self.device.run(self.device.queued() as u64)?;
        self.await_interrupt(self.clock() + RESULT_CLOCKS)?;

        let (mut outcome, word) = registers::result(&self.config.core, |at| self.device.read(at))?;
        if self.reads_estimates && !outcome.lanes.is_empty() {
            registers::estimate(&mut outcome.report, |at| self.device.read(at))?;
        }
        self.write("ACKNOWLEDGE", word)?;
        Ok(outcome)
    }
}
