//! What to do to a top and what it must then show, in steps that suit ports and buses alike.
//!
//! A plan knows the rules of a packet and the bit-true model, and nothing of clocks.

use firstpath_model::cycle::{Fault, STS_SETTLE_CLOCKS, SUM_LATENCY_CLOCKS};
use firstpath_model::lane::Stages;
use firstpath_model::sts::{self, Key};
use firstpath_model::{CoreParams, LaneSettings, SAMPLES_PER_BEAT, StsLayout};

use super::stream::{self, Beat};
use crate::formats::vector::{Case, Expect, Vector};

/// On both tops, a step that writes a setting, the key or V also disarms.
pub(super) enum Step {
    /// What follows belongs to this case.
    Case(Case),
    /// Writes the bytes whose bits are set.
    Key {
        key: Key,
        bytes: u16,
    },
    V(u128),
    /// With a length code that may be illegal in place of the layout's own.
    Layout {
        layout: StsLayout,
        length_code: Option<u32>,
    },
    Lanes {
        lanes: Vec<LaneSettings>,
        with_cancel: bool,
    },
    Arm,
    AwaitReady,
    Beat(Beat),
    /// Clocks with no beat, while the stream's flags are these.
    Stall {
        clocks: u32,
        start: bool,
        lost: bool,
    },
    Abort,
    Wipe,
    Reset,
    AwaitEnd,
    /// Checks the last packet's result, and acknowledges it.
    Result(Outcome),
    /// Checks a top that has been left alone for long enough to be ready if it has a key.
    Idle {
        keyed: bool,
        armed: bool,
        packet: u32,
    },
    /// Tries every register of a bus, and leaves any values in the settings.
    Registers,
    /// Non-secure writes to every register of a bus that refuses them.
    NonSecureWrites,
}

pub(super) struct Outcome {
    pub fault: Fault,
    /// Whether it replaced a result that had not been acknowledged.
    pub overrun: bool,
    pub packet: u32,
    /// When the packet started, and now.
    pub counter: u32,
    pub next_counter: u32,
    pub lanes: Vec<Expect>,
}

pub(super) struct Plan {
    pub core: CoreParams,
    pub steps: Vec<Step>,
    /// Starts so far, which is the last packet's number.
    pub packets: u32,
    /// The next packet's V and blocks, and the last one's counter.
    v: u128,
    blocks: u32,
    counter: u32,
}

impl Plan {
    pub fn new(core: &CoreParams) -> Self {
        Self { core: *core, steps: Vec::new(), packets: 0, v: 0, blocks: 0, counter: 0 }
    }

    pub fn then(&mut self, step: Step) -> &mut Self {
        match &step {
            Step::V(v) => self.v = *v,
            Step::Layout { layout, length_code } => {
                // An illegal length counts as the longest.
                let stretch = length_code.map_or(1, |_| 256 / layout.segment_length());
                self.blocks = layout.blocks() * stretch;
            }
            Step::Beat(Beat { start: Some(_), .. }) => {
                (self.packets, self.counter) = (self.packets + 1, self.v as u32);
                self.v = sts::advance(self.v, self.blocks);
            }
            _ => {}
        }
        self.steps.push(step);
        self
    }

    /// Writes all that a packet needs, but for the cancel taps unless `with_cancel`.
    pub fn write(&mut self, packet: &Vector, with_cancel: bool) -> &mut Self {
        self.then(Step::Key { key: packet.key, bytes: u16::MAX }).then(Step::V(packet.v));
        self.then(Step::Layout { layout: packet.layout, length_code: None });
        self.then(Step::Lanes { lanes: settings_of(packet), with_cancel })
    }

    pub fn arm(&mut self) -> &mut Self {
        self.then(Step::Arm).then(Step::AwaitReady)
    }

    pub fn load(&mut self, packet: &Vector) -> &mut Self {
        self.write(packet, true).arm()
    }

    pub fn send(&mut self, beats: &[Beat]) -> &mut Self {
        beats.iter().fold(self, |plan, &beat| plan.then(Step::Beat(beat)))
    }

    pub fn stall(&mut self, clocks: u32) -> &mut Self {
        self.then(Step::Stall { clocks, start: false, lost: false })
    }

    /// The packet that was sent whole must give what its vector expects.
    pub fn expect_verdict(&mut self, packet: &Vector) -> &mut Self {
        let lanes = packet.lanes.iter().map(|lane| lane.expect).collect();
        self.then(Step::AwaitEnd).expect(Fault::None, false, lanes)
    }

    pub fn expect_fault(&mut self, fault: Fault) -> &mut Self {
        // A reset leaves no result to wait for.
        if fault != Fault::Reset {
            self.then(Step::AwaitEnd);
        }
        self.expect(fault, false, vec![self.no_accept(); self.core.lanes as usize])
    }

    /// The same for a packet that ends while the last one's result is still waiting.
    pub fn expect_overrun(&mut self, fault: Fault) -> &mut Self {
        self.stall(4);
        self.expect(fault, true, vec![self.no_accept(); self.core.lanes as usize])
    }

    /// Sends a packet's first `beats` and aborts it. The sums so far show which key, V and settings
    /// it ran on, in far fewer clocks than a whole packet would.
    pub fn sample(&mut self, packet: &Vector, beats: usize) -> &mut Self {
        let (samples, phase) = stream::stream_of(packet);
        let sent = &samples[..samples.len().min(beats * SAMPLES_PER_BEAT - phase)];
        let polarities = sts::polarities(&packet.key, self.v, beats.next_multiple_of(128));
        let sums = |settings: &LaneSettings| {
            let picked = sent.iter().skip(settings.tap as usize);
            let picked = picked.step_by(packet.layout.prf().spacing_samples()).enumerate();
            let (mut metric, mut energy) = (0, 0);
            for (pulse, &sample) in picked {
                let (earlier, polarity) = (&polarities[..pulse], polarities[pulse]);
                let x = Stages::of_pulse(&self.core, settings, sample, earlier, polarity).clamped;
                metric += i64::from(x * i32::from(polarity));
                energy += (x * x) as u64;
            }
            let energy = self.core.energy_rule.then_some(energy);
            Expect { metric: Some(metric), energy, ..self.no_accept() }
        };
        let lanes = packet.lanes.iter().map(|lane| sums(&lane.settings)).collect();
        let beats: Vec<Beat> = (0..).map_while(|index| stream::beat(sent, phase, index)).collect();
        self.send(&beats).stall(SUM_LATENCY_CLOCKS).then(Step::Abort).then(Step::AwaitEnd);
        self.expect(Fault::Aborted, false, lanes)
    }

    pub fn expect_idle(&mut self, keyed: bool, armed: bool) -> &mut Self {
        let packet = self.packets;
        self.stall(STS_SETTLE_CLOCKS + 4).then(Step::Idle { keyed, armed, packet })
    }

    fn no_accept(&self) -> Expect {
        let accept_pulses = self.core.sequential.then_some(0);
        Expect { accept: Some(false), accept_pulses, ..Expect::default() }
    }

    fn expect(&mut self, fault: Fault, overrun: bool, lanes: Vec<Expect>) -> &mut Self {
        let (packet, counter, next_counter) = (self.packets, self.counter, self.v as u32);
        self.then(Step::Result(Outcome { fault, overrun, packet, counter, next_counter, lanes }))
    }
}

pub(super) fn settings_of(packet: &Vector) -> Vec<LaneSettings> {
    packet.lanes.iter().map(|lane| lane.settings.clone()).collect()
}
