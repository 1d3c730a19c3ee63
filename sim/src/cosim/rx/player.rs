//! One script and a stream of any length, on the model or on the gates.

use firstpath_model::radio::host::{Outcome, RESULT_CLOCKS};
use firstpath_model::radio::rx::acquisition::State;
use firstpath_model::radio::rx::{Event, Probe, RxModel};

use super::host::RxHost;
use super::script::{Action, Log, Script};
use super::wires;
use crate::cosim::live::Device;
use crate::formats::input::Result;

/// The stream goes on while the bus is in use, so more beats wait than a result takes to read.
const WAITING_BEATS: usize = 8192;

pub(super) struct Model {
    receiver: RxModel,
    script: Script,
    pub clock: u64,
    pub log: Log,
}

impl Model {
    pub fn new(script: Script) -> Self {
        let receiver = RxModel::new(script.core, script.settings);
        Self { receiver, script, clock: 0, log: Log::default() }
    }

    pub fn clock(&mut self, beat: Option<&[i16]>, probe: &mut impl FnMut(Probe)) {
        let action = self.script.actions.pop_front_if(|it| it.0 == self.clock).map(|it| it.1);
        match action {
            Some(Action::Listen) => self.receiver.listen(),
            Some(Action::ListenOnce) => self.receiver.listen_once(self.script.timeout_clocks),
            Some(Action::Stop) => self.receiver.stop(),
            Some(Action::Load(key, v)) => self.receiver.load(key, v),
            Some(Action::AskState) | None => {}
        }
        let event = self.receiver.clock_probed(beat, &mut |shown| {
            if matches!(action, Some(Action::AskState)) && shown.block == "acquisition" {
                self.log.tracking.push(shown.values[0] == State::Track as i32);
            }
            probe(shown);
        });
        match event {
            Some(Event::Packet(report)) => {
                wires::of_result(&report, self.script.core.energy_rule, probe);
                let mut outcome = Outcome::from(*report);
                if !self.script.wants_estimate(self.log.results.len()) {
                    outcome = outcome.without_estimate();
                }
                self.log.results.push((self.clock, outcome));
            }
            Some(Event::MissingSfd) => {
                self.log.missing_sfds = self.log.missing_sfds.wrapping_add(1)
            }
            _ => {}
        }
        self.clock += 1;
    }
}

enum Subject {
    Model(Box<Model>),
    Gates(Box<RxHost>),
}

pub(super) struct Player {
    subject: Subject,
    beats: u64,
}

impl Player {
    /// With no device, the model.
    pub fn new(device: Option<Device>, script: Script) -> Result<Self> {
        let subject = match device {
            Some(device) => Subject::Gates(RxHost::new(device, script)?.into()),
            None => Subject::Model(Model::new(script).into()),
        };
        Ok(Self { subject, beats: 0 })
    }

    /// The next beat, or None for a lost one.
    pub fn play(&mut self, beat: Option<&[i16]>) -> Result<()> {
        self.beats += 1;
        match &mut self.subject {
            Subject::Model(model) => model.clock(beat, &mut |_| ()),
            Subject::Gates(gates) => {
                gates.device.feed(beat);
                if gates.device.queued() > WAITING_BEATS {
                    gates.run_to(gates.clock() + 1)?;
                }
            }
        }
        Ok(())
    }

    /// Ends the stream, and waits for the last result.
    pub fn finish(self) -> Result<Log> {
        match self.subject {
            Subject::Model(mut model) => {
                (0..RESULT_CLOCKS).for_each(|_| model.clock(None, &mut |_| ()));
                Ok(model.log)
            }
            Subject::Gates(mut gates) => {
                gates.run_to(self.beats + RESULT_CLOCKS)?;
                gates.count_missing_sfds()?;
                Ok(gates.log)
            }
        }
    }
}
