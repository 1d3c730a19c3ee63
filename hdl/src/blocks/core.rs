//! `NAME_core`: one generator, one sequencer and the lanes, wired together.

use super::control::Control;
use super::lane::Lane;
use super::sequencer::Sequencer;
use super::sts::Generator;
use crate::ports::top_ports;
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Core {
    title: Title,
    pub rst: Flag<In>,
    pub key: Bus<In>,
    pub key_load: Bus<In, bool>,
    pub key_wipe: Flag<In>,
    pub v: Bus<In>,
    pub v_load: Bus<In, bool>,
    pub bprf: Flag<In>,
    pub length_code: Num<In>,
    pub extra_segments: Num<In>,
    pub tap: Bus<In>,
    pub weight: Bus<In>,
    pub shift: Bus<In>,
    pub threshold: Bus<In>,
    pub energy_shift: Bus<In>,
    pub cancel_write: Bus<In, bool>,
    pub cancel_index: Num<In>,
    pub cancel: Bus<In>,
    pub armed: Flag<In>,
    pub halt: Flag<In>,
    pub valid: Flag<In>,
    pub start: Flag<In>,
    pub start_phase: Num<In>,
    pub lost: Flag<In>,
    pub samples: Bus<In>,
    pub keyed: Flag<Out>,
    pub ready: Flag<Out>,
    pub busy: Flag<Out>,
    pub counter: Num<Out>,
    pub done: Flag<Out>,
    pub fault: Num<Out>,
    pub accept: Bus<Out, bool>,
    pub metric: Bus<Out>,
    pub energy: Bus<Out>,

    starting: Flag<Wire>,
    illegal: Bus<Wire, bool>,
    beat_valid: Flag<Reg>,
    beat: Bus<Reg>,

    control: Control,
    sequencer: Sequencer,
    sts: Generator,
    lanes: Vec<Lane>,
}

top_ports!(Core {
    rst: "Ends any packet with no accept. The key, V and cancel taps stay.",
    key: "The AES key. Its first byte is in the high bits.",
    key_load: "Writes each byte of key. All 16 must be written once.",
    key_wipe: "Erases the key and aborts any packet.",
    v: "V. Its low 32 bits are the counter.",
    v_load: "Writes each byte of v. A write during a packet is for the next.",
    bprf: "1 for a pulse every 16 samples, 0 for every 8. Taken with start.",
    length_code: "A segment has 16384 << length_code samples, 0 to 4. Taken with start.",
    extra_segments: "Segments after the first. Taken with start.",
    tap: "Each lane's candidate first path, in samples. Taken with start.",
    weight: "Each lane's weight, signed, re then im. Taken with start.",
    shift: "Each lane's right shift before the clamp. Taken with start.",
    threshold: "Each lane's threshold. Taken with start.",
    energy_shift: "Each lane's k of the energy rule. Taken with start.",
    cancel_write: "Writes each field of cancel. A write during a packet is for the next.",
    cancel_index: "Which tap is written: 0 is one pulse after the lane's own.",
    cancel: "Each lane's cancel tap, signed, re then im.",
    armed: "The settings are complete. A start while this is low fails.",
    halt: "Ends a packet with no accept.",
    valid: "samples holds a beat. There is no back-pressure.",
    start: "This valid beat holds the first sample of the STS.",
    start_phase: "Which of its 8 samples that is.",
    lost: "Samples were lost. Ends a packet with no accept, even without valid.",
    samples: "8 samples, earliest first, signed, each I then Q.",
    keyed: "A whole key has been written since the last wipe.",
    ready: "The next packet can start.",
    busy: "A packet is in progress.",
    counter: "The low 32 bits of the next packet's V. Every start moves it on.",
    done: "High for one clock when a packet ends, with a verdict or a fault.",
    fault: "0 none, 1 lost, 2 abort, 3 reset, 4 second start, 5 not ready, 6 illegal.",
    accept: "Each lane's verdict, from done until the next start or reset.",
    metric: "Each lane's sum of x s so far, signed.",
    energy: "Each lane's sum of x^2 so far, or 0 without the energy rule.",
});

impl Core {
    pub fn new(core: &CoreParams) -> Self {
        let lanes = core.lanes;
        Self {
            title: Title::new(
                "core",
                "Secure IEEE 802.15.4z first-path validator: 8 samples a clock in, a verdict for each lane out.",
            ),
            key: unsigned(8).bus(16),
            key_load: flag().bus(16),
            v: unsigned(8).bus(16),
            v_load: flag().bus(16),
            length_code: unsigned(3),
            extra_segments: unsigned(2),
            tap: unsigned(8).bus(lanes),
            weight: signed(core.weight_bits).bus(2 * lanes),
            shift: unsigned(5).bus(lanes),
            threshold: unsigned(32).bus(lanes),
            energy_shift: unsigned(4).bus(lanes),
            cancel_write: flag().bus(2 * lanes),
            cancel_index: unsigned(6),
            cancel: signed(core.cancel_bits()).bus(2 * lanes),
            start_phase: unsigned(3),
            samples: signed(core.sample_bits).bus(16),
            counter: unsigned(32),
            fault: unsigned(3),
            accept: flag().bus(lanes),
            metric: signed(32).bus(lanes),
            energy: unsigned(32).bus(lanes),
            illegal: flag().bus(lanes),
            beat: signed(core.sample_bits).bus(16),
            control: Control::new(core),
            sequencer: Sequencer::new(),
            sts: Generator::new(),
            lanes: (0..lanes).map(|_| Lane::new(core)).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        self.starting.next = self.valid.val() && self.start.val() && !self.rst.val();
        self.beat_valid.next = self.valid.val();
        for i in 0..16 {
            self.beat[i].next = self.samples[i].val();
        }

        self.control.rst.next = self.rst.val();
        self.control.start.next = self.starting.val();
        self.control.armed.next = self.armed.val();
        self.control.halt.next = self.halt.val() || self.key_wipe.val();
        self.control.lost.next = self.lost.val();
        self.control.illegal.next = self.sequencer.illegal.val() || self.illegal.any();
        self.control.sts_ready.next = self.sts.ready.val();
        self.control.tap_written.next = self.cancel_write.any();
        self.ready.next = self.control.ready.val();
        self.busy.next = self.control.busy.val();
        self.done.next = self.control.done.val();
        self.fault.next = self.control.fault.val();

        self.sequencer.busy.next = self.busy.val();
        self.sequencer.bprf.next = self.bprf.val();
        self.sequencer.length_code.next = self.length_code.val();
        self.sequencer.extra_segments.next = self.extra_segments.val();
        self.sequencer.beat.next = self.beat_valid.val();

        self.sts.rst.next = self.rst.val();
        for i in 0..16 {
            self.sts.key[i].next = self.key[i].val();
            self.sts.key_load[i].next = self.key_load[i].val();
            self.sts.v[i].next = self.v[i].val();
            self.sts.v_load[i].next = self.v_load[i].val();
        }
        self.sts.key_wipe.next = self.key_wipe.val();
        self.sts.start.next = self.starting.val();
        self.sts.blocks.next = self.sequencer.blocks.val();
        self.sts.halt.next = !self.busy.val();
        self.sts.advance.next = self.sequencer.advance.val();
        self.keyed.next = self.sts.keyed.val();
        self.counter.next = self.sts.counter.val();

        for k in 0..self.lanes.len() {
            self.lanes[k].busy.next = self.busy.val();
            self.lanes[k].clear.next = self.starting.val() || self.rst.val();
            self.lanes[k].start_phase.next = self.start_phase.val();
            self.lanes[k].tap.next = self.tap[k].val();
            self.lanes[k].shift.next = self.shift[k].val();
            self.lanes[k].threshold.next = self.threshold[k].val();
            self.lanes[k].energy_shift.next = self.energy_shift[k].val();
            self.lanes[k].cancel_index.next = self.cancel_index.val();
            for part in 0..2 {
                self.lanes[k].weight[part].next = self.weight[2 * k + part].val();
                self.lanes[k].cancel_write[part].next = self.cancel_write[2 * k + part].val();
                self.lanes[k].cancel[part].next = self.cancel[2 * k + part].val();
            }
            self.lanes[k].loading.next = self.control.loading.val();
            self.lanes[k].load_step.next = self.control.load_step.val();
            for i in 0..16 {
                self.lanes[k].beat[i].next = self.beat[i].val();
            }
            self.lanes[k].late_beat.next = self.sequencer.late_beat.val();
            self.lanes[k].late_gap.next = self.sequencer.late_gap.val();
            self.lanes[k].sts_valid.next = self.sts.valid.val();
            self.lanes[k].sts_negative.next = self.sts.negative.val();
            self.lanes[k].kilopulses.next = self.sequencer.kilopulses.val();
            self.lanes[k].verdict_clock.next = self.control.verdict_clock.val();

            self.illegal[k].next = self.lanes[k].illegal.val();
            self.control.full[k].next = self.lanes[k].full.val();
            self.control.passes[k].next = self.lanes[k].passes.val();
            self.accept[k].next = self.control.accept[k].val();
            self.metric[k].next = self.lanes[k].metric.val();
            self.energy[k].next = self.lanes[k].energy.val();
        }
    }
}
