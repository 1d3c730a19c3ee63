//! The edge lane: one uninterpolated sample on the rise of each pulse, against the STS.
//!
//! It keeps only signs, so it needs no gain, canceller or energy. With a x = +-1/4 the energy rule
//! adds 1/4 - 1/32 for a sign that agrees with the STS, and -1/4 - 1/32 for one that does not.
//!
//! It reads on the converter's own clock, and follows no offset. So nothing but the down-converter
//! looks ahead for it, and no sender can move the time of a later sample.

use firstpath_model::radio::TICKS_PER_SAMPLE;

use super::bound::{CORE_DELAY_CLOCKS, EDGE_DELAY_CLOCKS, EDGE_WAIT_CLOCKS};
use super::down_converter::DownConverter;
use super::front::Front;
use super::widths::*;
use crate::parts::{Delay, DotProduct, ShiftRegister};
use crate::prelude::*;

/// The score counts the logarithm of the odds against chance, with this many bits of fraction.
const SCORE_FRACTION_BITS: u32 = 5;
const WIN: i64 = 7;
const LOSS: i64 = -9;
/// Enough for the longest packet's losses.
const SCORE_BITS: u32 = PULSES_BITS + 4;
const TEST_MASK: i64 = (1 << TEST_INTERVAL_BITS) - 1;

const SAMPLE_TICKS_BITS: u32 = TICKS_PER_SAMPLE.ilog2();
const ROUND_UP_TICKS: i64 = TICKS_PER_SAMPLE as i64 - 1;
const CLOCK_TICKS_BITS: u32 = TICKS_BITS - NOW_BITS;
/// The lane can read any sample of this many beats, as a power of 2.
const BEATS_BITS: u32 = 6;
/// The core shows a pulse's polarity 3 clocks after its beat, and the line takes one more. The
/// sample has its wait, its choice and its product.
const MEET_CLOCKS: u32 = EDGE_WAIT_CLOCKS + 1 + DotProduct::LATENCY_CLOCKS - 4;
const OPEN_CLOCKS: i64 = MEET_CLOCKS as i64;
const TAG_VALID: usize = 0;
const TAG_NEGATIVE: usize = 1;

const _: () =
    assert!(EDGE_DELAY_CLOCKS == CORE_DELAY_CLOCKS + Front::OLDEST_CLOCKS + EDGE_WAIT_CLOCKS);

/// Accepts at the first test, one after every 32 pulses, at which its score reaches the threshold.
/// That gives no timestamp. It only shows how late the first path can be.
#[derive(Block, Default)]
pub struct EdgeLane {
    /// The core starts.
    pub start: Flag<In>,
    pub now: Num<In>,
    /// These three are taken with start.
    pub origin_ticks: Num<In>,
    /// It reads the first whole sample from this time on, after the origin.
    pub aim_ticks: Num<In>,
    pub weight: Bus<In>,
    /// As the core's lanes have it.
    pub threshold: Num<In>,
    /// The beat that holds its sample 0 comes 2 clocks after start.
    pub samples: Bus<In>,
    /// The core's STS.
    pub sts_valid: Flag<In>,
    pub sts_negative: Flag<In>,
    pub accept: Flag<OutReg>,
    /// The pulses at the test that passed, if one has.
    pub accept_pulses: Num<OutReg>,
    /// When it would read a pulse on RMARKER, after the origin.
    pub read_ticks: Num<OutReg>,

    /// From its sample 0 to the origin, a gap later. The resampler's memory keeps that in range.
    grid_ticks: Num<Reg>,
    held_aim_ticks: Num<Reg>,
    held_weight: Bus<Reg>,
    /// Its sample for the first pulse.
    tap: Num<Reg>,
    phase: Num<Wire>,
    in_phase: Vec<Num<Wire>>,
    quadrature: Vec<Num<Wire>>,
    sample: Bus<Reg>,
    /// Until this is high, the line gives what it took before the start.
    is_open: Flag<Reg>,
    waited_clocks: Num<Reg>,
    /// What this pulse adds to the score.
    stake: Num<Wire>,
    score: Num<Reg>,
    pulses: Num<Reg>,
    /// From the time of its sample 0 to the start, and a gap more.
    behind_ticks: Num<Const>,
    /// The threshold has this many bits of fraction.
    clamp_bits: Num<Const>,
    product: DotProduct,
    line: ShiftRegister,
    tag: Delay<i64>,
}

impl EdgeLane {
    pub fn new(core: &CoreParams) -> Self {
        let to_rotated = DownConverter::latency_clocks(core) + Front::ROTATED_CLOCKS;
        let behind_clocks = to_rotated + EDGE_DELAY_CLOCKS - EDGE_WAIT_CLOCKS + GAP_BEATS;
        Self {
            now: unsigned(NOW_BITS),
            origin_ticks: unsigned(TICKS_BITS),
            aim_ticks: signed(POSITION_BITS + 1),
            weight: signed(core.weight_bits).bus(PARTS),
            threshold: unsigned(WORD_BITS),
            samples: stream(),
            accept_pulses: unsigned(PULSES_BITS),
            read_ticks: signed(READ_BITS),
            grid_ticks: unsigned(POSITION_BITS),
            held_aim_ticks: signed(POSITION_BITS + 1),
            held_weight: signed(core.weight_bits).bus(PARTS),
            tap: unsigned(BEATS_BITS + PHASE_BITS),
            phase: unsigned(PHASE_BITS),
            in_phase: signed(STREAM_BITS).times(BEAT_SAMPLES),
            quadrature: signed(STREAM_BITS).times(BEAT_SAMPLES),
            sample: signed(STREAM_BITS).bus(PARTS),
            waited_clocks: unsigned(BEATS_BITS + 1),
            stake: signed(SCORE_FRACTION_BITS),
            score: signed(SCORE_BITS),
            pulses: unsigned(PULSES_BITS),
            behind_ticks: constant(behind_clocks << CLOCK_TICKS_BITS),
            clamp_bits: constant(core.clamp_bits),
            product: DotProduct::new(STREAM_BITS, core.weight_bits).with_no_addend(),
            line: ShiftRegister::new(BEATS_BITS, 2),
            tag: Delay::new(unsigned(2), MEET_CLOCKS).in_flip_flops(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for EdgeLane {
    fn update(&mut self) {
        if self.start.val() {
            self.grid_ticks.next = wrap(
                self.origin_ticks.val() - (self.now.val() << CLOCK_TICKS_BITS)
                    + self.behind_ticks.val(),
            );
            join!(self => self: held_aim_ticks = aim_ticks, held_weight = weight);
        }
        self.tap.next = wrap(
            (self.grid_ticks.val() + self.held_aim_ticks.val() + ROUND_UP_TICKS)
                >> SAMPLE_TICKS_BITS,
        );
        self.read_ticks.next = (self.tap.val() << SAMPLE_TICKS_BITS) - self.grid_ticks.val();

        for i in 0..self.in_phase.len() {
            self.in_phase[i].next = self.samples[2 * i].val();
            self.quadrature[i].next = self.samples[2 * i + 1].val();
        }
        self.phase.next = wrap(self.tap.val());
        self.sample[0].next = self.in_phase[self.phase.val().index()].val();
        self.sample[1].next = self.quadrature[self.phase.val().index()].val();
        join!(self => self.product: a = sample, b = held_weight);
        self.product.addend.next = 0;

        self.line.shift.next = true;
        self.line.newest.next = (unsigned_cast(self.sts_negative.val()) << TAG_NEGATIVE)
            | unsigned_cast(self.sts_valid.val());
        self.line.age.next = self.tap.val() >> PHASE_BITS;
        join!(self.line => self.tag: now = chosen);
        self.waited_clocks.next = wrap(self.waited_clocks.val() + 1);
        if self.waited_clocks.val() == (self.tap.val() >> PHASE_BITS) + OPEN_CLOCKS {
            self.is_open.next = true;
        }

        self.stake.next = LOSS;
        if (self.product.sum.val() < 0) == self.tag.late.val().get_bit(TAG_NEGATIVE) {
            self.stake.next = WIN;
        }
        if self.is_open.val() && self.tag.late.val().get_bit(TAG_VALID) {
            self.pulses.next = wrap(self.pulses.val() + 1);
            self.score.next = wrap(self.score.val() + self.stake.val());
        }
        if !self.accept.val() {
            self.accept_pulses.next = self.pulses.val() >> TEST_INTERVAL_BITS << TEST_INTERVAL_BITS;
            self.accept.next = self.pulses.val() & TEST_MASK == 0
                && self.score.val() << self.clamp_bits.val()
                    >= self.threshold.val() << SCORE_FRACTION_BITS;
        }
        if self.start.val() {
            self.waited_clocks.next = 0;
            self.is_open.next = false;
            self.pulses.next = 0;
            self.score.next = 0;
            self.accept.next = false;
        }
    }
}
