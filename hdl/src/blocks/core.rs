//! One generator, one sequencer and the lanes, wired together.

use super::lane::{Lane, LoadPlan};
use super::{Control, Generator, Sequencer};
use crate::prelude::*;

/// Secure IEEE 802.15.4z first-path validator: 8 samples a clock in, a verdict for each lane out.
#[derive(Block, Default)]
pub struct Core {
    title: Title,
    /// Ends any packet with no accept, and sets fault. The key, V and cancel taps stay.
    pub rst: Flag<In>,
    /// The AES key. Its first byte is in the high bits.
    pub key: Bus<In>,
    /// Writes each byte of key. All 16 must be written once.
    pub key_load: Bus<In, bool>,
    /// Erases the key and aborts any packet.
    pub key_wipe: Flag<In>,
    /// V. Its low 32 bits are the counter.
    pub v: Bus<In>,
    /// Writes each byte of v. A write during a packet is for the next.
    pub v_load: Bus<In, bool>,
    /// 1 for a pulse every 16 samples, 0 for every 8. Taken with start.
    pub bprf: Flag<In>,
    /// A segment has 16384 << length_code samples, 0 to 4. Taken with start.
    pub length_code: Num<In>,
    /// Segments after the first. Taken with start.
    pub extra_segments: Num<In>,
    /// Each lane's candidate first path, in samples. Taken with start.
    pub tap: Bus<In>,
    /// Each lane's weight, signed, re then im. Taken with start.
    pub weight: Bus<In>,
    /// Each lane's right shift before the clamp. Taken with start.
    pub shift: Bus<In>,
    /// Each lane's threshold. Taken with start.
    pub threshold: Bus<In>,
    /// Each lane's k of the energy rule. Taken with start.
    pub energy_shift: Bus<In>,
    /// Writes each field of cancel. A write during a packet is for the next.
    pub cancel_write: Bus<In, bool>,
    /// Which tap is written: 0 is one pulse after the lane's own.
    pub cancel_index: Num<In>,
    /// Each lane's cancel tap, signed, re then im.
    pub cancel: Bus<In>,
    /// The settings are complete. A start while this is low fails.
    pub armed: Flag<In>,
    /// Ends a packet with no accept.
    pub halt: Flag<In>,
    /// samples holds a beat. There is no back-pressure.
    pub valid: Flag<In>,
    /// This valid beat holds the first sample of the STS.
    pub start: Flag<In>,
    /// Which of its 8 samples that is.
    pub start_phase: Num<In>,
    /// Samples were lost. Ends a packet with no accept, even without valid.
    pub lost: Flag<In>,
    /// 8 samples, earliest first, signed, each I then Q.
    pub samples: Bus<In>,
    /// A whole key has been written since the last wipe.
    pub keyed: Flag<Out>,
    /// The next packet can start.
    pub ready: Flag<Out>,
    /// A packet is in progress.
    pub busy: Flag<Out>,
    /// The low 32 bits of the next packet's V. Every start without rst moves it on.
    pub counter: Num<Out>,
    /// High for one clock when a packet ends, with a verdict or a fault.
    pub done: Flag<Out>,
    /// 0 none, 1 lost, 2 abort, 3 reset, 4 second start, 5 not ready, 6 illegal.
    pub fault: Num<Out>,
    /// Each lane's verdict, from done until the next start or reset.
    pub accept: Bus<Out, bool>,
    /// Each lane's sum of x s so far, signed.
    pub metric: Bus<Out>,
    /// Each lane's sum of x^2 so far, or 0 without the energy rule.
    pub energy: Bus<Out>,
    /// Each lane's pulses at the first test that passed, or 0 unless accept.
    pub accept_pulses: Bus<Out>,
    /// The STS, 3 clocks after each pulse's beat. No top shows it.
    pub shown_valid: Bus<Out, bool>,
    pub shown_negative: Bus<Out, bool>,

    starting: Flag<Wire>,
    illegal: Bus<Wire, bool>,
    beat_valid: Flag<Reg>,
    beat: Bus<Reg>,

    control: Control,
    plan: LoadPlan,
    sequencer: Sequencer,
    sts: Generator,
    lanes: Vec<Lane>,
}

impl Core {
    pub fn new(core: &CoreParams) -> Self {
        let lanes = core.lanes;
        Self {
            key: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            key_load: flag().bus(BLOCK_BYTES),
            v: unsigned(BYTE_BITS).bus(BLOCK_BYTES),
            v_load: flag().bus(BLOCK_BYTES),
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            tap: unsigned(TAP_BITS).bus(lanes),
            weight: signed(core.weight_bits).bus(PARTS * lanes),
            shift: unsigned(SHIFT_BITS).bus(lanes),
            threshold: unsigned(WORD_BITS).bus(lanes),
            energy_shift: unsigned(ENERGY_SHIFT_BITS).bus(lanes),
            cancel_write: flag().bus(PARTS * lanes),
            cancel_index: unsigned(CANCEL_INDEX_BITS),
            cancel: signed(core.cancel_bits()).bus(PARTS * lanes),
            start_phase: unsigned(PHASE_BITS),
            samples: signed(core.sample_bits).bus(PARTS * BEAT_SAMPLES),
            counter: unsigned(COUNTER_BITS),
            fault: unsigned(FAULT_BITS),
            accept: flag().bus(lanes),
            metric: signed(WORD_BITS).bus(lanes),
            energy: unsigned(WORD_BITS).bus(lanes),
            accept_pulses: unsigned(PULSES_BITS).bus(if core.sequential { lanes } else { 0 }),
            illegal: flag().bus(lanes),
            beat: signed(core.sample_bits).bus(PARTS * BEAT_SAMPLES),
            control: Control::new(core),
            plan: LoadPlan::new(core),
            sequencer: Sequencer::new(),
            sts: Generator::new(),
            lanes: (0..lanes).map(|_| Lane::new(core)).collect(),
            ..Self::default()
        }
    }

    /// The same for a receiver whose edge lane needs the STS. It is a module of its own, so that
    /// `NAME_core` keeps its ports.
    pub fn showing_sts(self) -> Self {
        let (shown_valid, shown_negative) = (flag().bus(1), flag().bus(1));
        Self { title: Title::new("receivers_core"), shown_valid, shown_negative, ..self }
    }
}

#[logic]
impl Logic for Core {
    fn update(&mut self) {
        self.starting.next = self.valid.val() && self.start.val() && !self.rst.val();
        join!(self => self: beat_valid = valid, beat = samples);

        join!(self => self.control: rst, start = starting, armed, lost);
        self.control.halt.next = self.halt.val() || self.key_wipe.val();
        self.control.illegal.next = self.sequencer.illegal.val() || self.illegal.any();
        self.control.tap_written.next = self.cancel_write.any();
        join!(self.sts => self.control: sts_ready = ready);
        join!(self.control => self: ready, busy, done, fault, accept);
        join!(self.control => self.plan: loading, load_step);

        join!(self => self.sequencer: busy, bprf, length_code, extra_segments, beat = beat_valid);

        join!(self => self.sts: rst, key, key_load, key_wipe, v, v_load, start = starting);
        join!(self.sequencer => self.sts: blocks, advance);
        self.sts.halt.next = !self.busy.val();
        join!(self.sts => self: keyed, counter);
        for _shown in 0..self.shown_valid.len() {
            join!(self.sts => self: shown_valid = valid, shown_negative = negative);
        }

        for k in 0..self.lanes.len() {
            join!(self => self.lanes[k]: busy, start_phase, cancel_index, beat);
            join!(share(self, k) => self.lanes[k]: tap, weight, shift, threshold, energy_shift,
                cancel_write, cancel);
            join!(self.control => self.lanes[k]: deciding);
            join!(self.plan => self.lanes[k]: filling, tap_index, shift_taps, parent, subtract,
                write, entry);
            join!(self.sequencer => self.lanes[k]: late_beat, late_gap, kilopulses);
            join!(self.sts => self.lanes[k]: sts_valid = valid, sts_negative = negative);
            self.lanes[k].clear.next = self.starting.val() || self.rst.val();
            self.lanes[k].verdict_clock.next = self.control.verdict_clock.val();

            join!(self.lanes[k] => share(self.control, k): full, passes);
            join!(self.lanes[k] => share(self, k): illegal, metric, energy);
        }
        for k in 0..self.accept_pulses.len() {
            self.accept_pulses[k].next = 0;
            if self.accept[k].val() {
                join!(self.lanes[k] => share(self, k): accept_pulses = crossing_pulses);
            }
        }
    }
}
