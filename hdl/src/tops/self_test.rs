//! `NAME_selftest`: a transmitter sends the core a right STS and then a wrong one, for a board's LEDs.

use super::core::Core;
use super::{Description, header};
use crate::blocks::Generator;
use crate::prelude::*;

pub(super) const TOP: Description = Description {
    name: "selftest",
    about: "A transmitter, the core and four LEDs, for a board",
    clock: "clk",
    build: |core| Box::new(SelfTest::new(core)),
    header: |core, ports| vec![header::configuration(core), ports],
    attributes: |_| Default::default(),
};

/// The example key and V of IEEE 802.15.4. They are public: never range with them.
const KEY: u128 = 0x14148674_d1d336aa_f86050a8_14eb220f;
const V: u128 = 0x362eeb34_c44fa8fb_d37ec3ca_1f9a3de4;
/// One HPRF segment of length 16: 2,048 pulses.
const BLOCKS: i64 = 16;
/// The largest that every sample width holds.
const AMPLITUDE: i64 = 7;

const LOAD: i64 = 0;
const WAIT: i64 = 1;
const RUN: i64 = 2;
const FINISHED: i64 = 3;
const STATE_BITS: u32 = 2;

/// Feeds the core a right STS and a wrong one, and shows the verdicts.
#[derive(Block, Default)]
#[block(name = "selftest")]
pub struct SelfTest {
    /// Runs the test again. It also runs once at power-up.
    pub rst: Flag<In>,
    /// 0: finished. 1: the right STS was accepted. 2: the wrong one was rejected. 3: failed.
    pub led: Bus<Out, bool>,

    /// The button is not synchronous.
    reset_sync: Vec<Flag<Reg>>,
    reset: Flag<Wire>,
    state: Num<Reg>,
    /// The transmitter's V is off by one bit.
    wrong_turn: Flag<Reg>,
    right_accepted: Flag<Reg>,
    wrong_rejected: Flag<Reg>,
    was_valid: Flag<Reg>,
    /// The standard's example key and V, least significant byte first. Never range with them.
    key: Vec<Num<Const>>,
    v: Vec<Num<Const>>,
    /// Half of what the right STS gives.
    threshold: Num<Const>,
    transmitter: Generator,
    core: Core,
}

impl SelfTest {
    pub fn new(core: &CoreParams) -> Self {
        let clamped = (AMPLITUDE << core.cancel_frac_bits).min(core.clamp_limit().into());
        Self {
            led: flag().bus(4),
            reset_sync: flag().times(2),
            state: unsigned(STATE_BITS),
            key: KEY.to_le_bytes().map(|byte| constant(byte).address()).into(),
            v: V.to_le_bytes().map(|byte| constant(byte).address()).into(),
            threshold: constant(BLOCKS * 128 * clamped / 2),
            transmitter: Generator::new(),
            core: Core::new(core),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for SelfTest {
    fn update(&mut self) {
        self.reset_sync[0].next = self.rst.val();
        self.reset_sync[1].next = self.reset_sync[0].val();
        self.reset.next = self.reset_sync[1].val();
        if self.reset.val() {
            self.state.next = LOAD;
            self.wrong_turn.next = false;
            self.right_accepted.next = false;
            self.wrong_rejected.next = false;
        } else if self.state.val() == LOAD {
            self.state.next = WAIT;
        } else if self.state.val() == WAIT && self.transmitter.busy.val() {
            self.state.next = RUN;
        } else if self.state.val() == RUN && self.core.done.val() {
            if self.wrong_turn.val() {
                self.wrong_rejected.next = self.core.fault.val() == 0 && !self.core.accept.any();
                self.state.next = FINISHED;
            } else {
                self.right_accepted.next = self.core.accept.all();
                self.wrong_turn.next = true;
                self.state.next = LOAD;
            }
        }
        self.led[0].next = self.state.val() == FINISHED;
        self.led[1].next = self.right_accepted.val();
        self.led[2].next = self.wrong_rejected.val();
        self.led[3].next = self.state.val() == FINISHED
            && !(self.right_accepted.val() && self.wrong_rejected.val());

        for i in 0..self.key.len() {
            self.transmitter.key[i].next = self.key[i].val();
            self.transmitter.key_load[i].next = self.state.val() == LOAD;
            self.transmitter.v[i].next = self.v[i].val();
            self.transmitter.v_load[i].next = self.state.val() == LOAD;
            self.core.key[i].next = self.key[i].val();
            self.core.key_load[i].next = self.state.val() == LOAD;
            self.core.v[i].next = self.v[i].val();
            self.core.v_load[i].next = self.state.val() == LOAD;
        }
        self.transmitter.v[0].next = self.v[0].val() ^ unsigned_cast(self.wrong_turn.val());
        join!(self => self.transmitter: rst = reset);
        self.transmitter.key_wipe.next = false;
        self.transmitter.start.next =
            self.state.val() == WAIT && self.transmitter.ready.val() && self.core.ready.val();
        self.transmitter.blocks.next = BLOCKS;
        self.transmitter.halt.next = false;
        self.transmitter.advance.next = true;

        for i in 0..self.core.samples.len() {
            self.core.samples[i].next = 0;
        }
        /// Each pulse is the real part of its beat's first sample, which is tap 0.
        if self.transmitter.negative.val() {
            self.core.samples[0].next = -AMPLITUDE;
        } else {
            self.core.samples[0].next = AMPLITUDE;
        }
        self.was_valid.next = self.transmitter.valid.val();
        self.core.valid.next = self.transmitter.valid.val();
        self.core.start.next = self.state.val() == RUN && !self.was_valid.val();
        self.core.start_phase.next = 0;
        self.core.lost.next = false;
        join!(self => self.core: rst = reset);
        self.core.key_wipe.next = false;
        self.core.halt.next = false;
        self.core.armed.next = true;
        self.core.bprf.next = false;
        self.core.length_code.next = 0;
        self.core.extra_segments.next = 0;
        self.core.cancel_index.next = 0;
        for k in 0..self.core.tap.len() {
            self.core.tap[k].next = 0;
            self.core.weight[2 * k].next = 1;
            self.core.weight[2 * k + 1].next = 0;
            self.core.shift[k].next = 0;
            self.core.threshold[k].next = self.threshold.val();
            self.core.energy_shift[k].next = 15;
            for part in 0..2 {
                self.core.cancel_write[2 * k + part].next = false;
                self.core.cancel[2 * k + part].next = 0;
            }
        }
    }
}
