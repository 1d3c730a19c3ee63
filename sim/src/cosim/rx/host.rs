//! A host that runs `NAME_rx` through its ports, and takes each result on the interrupt.

use firstpath_hdl::registers::Map;
use firstpath_model::radio::rx::acquisition::State;
use firstpath_model::radio::{TICKS_PER_CLOCK, TIME_BITS};

use super::registers;
use super::script::{Action, Log, Script};
use crate::cosim::live::Device;
use crate::formats::input::Result;

const MAP: Map = Map::RX;

/// How often the interrupt is looked at.
pub(super) const POLL_CLOCKS: u64 = 64;
/// More than any one access takes.
const ACCESS_CLOCKS: u64 = 16;
/// From the last setting to the first beat, for the key schedule and the code.
const SETUP_CLOCKS: u64 = 300;

/// From the start of an access to the clock on which the front end sees it, or is seen.
fn lead_clocks(action: Action) -> u64 {
    match action {
        Action::Listen | Action::ListenOnce | Action::Stop | Action::Load(..) => 3,
        Action::AskState => 5,
    }
}

pub(super) struct RxHost {
    pub device: Device,
    script: Script,
    /// The device's count at the script's clock 0.
    pub first_clock: u64,
    pub log: Log,
}

impl RxHost {
    /// Resets `device`, and writes its settings.
    pub fn new(mut device: Device, script: Script) -> Result<Self> {
        device.reset()?;
        for (address, word) in registers::settings(&script.settings, script.timeout_clocks) {
            device.write(address, word)?;
        }
        device.run(SETUP_CLOCKS)?;
        Ok(Self { first_clock: device.clocks(), device, script, log: Log::default() })
    }

    pub fn clock(&self) -> u64 {
        self.device.clocks() - self.first_clock
    }

    /// Runs to `clock`, or past it if there is a result to read. The beats must be queued.
    pub fn run_to(&mut self, clock: u64) -> Result<()> {
        while self.clock() < clock {
            if !self.act_within(POLL_CLOCKS)? {
                self.device.run(POLL_CLOCKS)?;
            }
            if self.device.is_high("irq")? {
                self.take_result()?;
            }
        }
        Ok(())
    }

    pub fn count_missing_sfds(&mut self) -> Result<()> {
        self.log.missing_sfds = MAP.value("MISSED_SFDS", self.read(MAP.address("MISSED"))?) as u16;
        Ok(())
    }

    fn take_result(&mut self) -> Result<()> {
        let (clock, core) = (self.clock(), self.script.core);
        let (mut outcome, acknowledgement) = registers::result(&core, |at| self.read(at))?;
        if self.script.wants_estimate(self.log.results.len()) && !outcome.lanes.is_empty() {
            registers::estimate(&mut outcome.report, |at| self.read(at))?;
        }
        self.act_within(ACCESS_CLOCKS)?;
        self.device.write(MAP.address("ACKNOWLEDGE"), acknowledgement)?;

        // A time that there is none of stays 0.
        let report = &mut outcome.report;
        for ticks in [&mut report.rmarker_ticks, &mut report.strongest_ticks] {
            if *ticks != 0 {
                *ticks = ticks.wrapping_sub(self.first_clock * TICKS_PER_CLOCK) % (1 << TIME_BITS);
            }
        }
        self.log.results.push((clock, outcome));
        Ok(())
    }

    fn read(&mut self, address: u32) -> Result<u32> {
        self.act_within(ACCESS_CLOCKS)?;
        self.device.read(address)
    }

    /// Waits for the next action and takes it, if it must start within `clocks`.
    fn act_within(&mut self, clocks: u64) -> Result<bool> {
        let now = self.clock();
        let start = |&(clock, action): &(u64, Action)| clock - lead_clocks(action);
        let Some(next) = self.script.actions.pop_front_if(|it| start(it) <= now + clocks) else {
            return Ok(false);
        };
        self.device.run(start(&next).saturating_sub(now))?;
        let mut command = |bit| self.device.write(MAP.address("CONTROL"), MAP.word(&[(bit, 1)]));
        match next.1 {
            Action::Listen => command("CONTROL_LISTEN")?,
            Action::ListenOnce => command("CONTROL_LISTEN_ONCE")?,
            Action::Stop => command("CONTROL_STOP")?,
            Action::Load(key, v) => {
                registers::secrets(key, v)
                    .try_for_each(|(at, word)| self.device.write(at, word))?;
            }
            Action::AskState => {
                let state = MAP.value("STATUS_STATE", self.device.read(MAP.address("STATUS"))?);
                self.log.tracking.push(state == State::Track as i64);
            }
        }
        Ok(true)
    }
}
