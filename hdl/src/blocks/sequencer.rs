//! Counts beats through segments and gaps, and asks for an STS bit where a pulse begins.
//!
//! It counts beats and not clocks, so a stalled input changes nothing.

use super::Generator;
use crate::parts::Delay;
use crate::prelude::*;

const LAST_BEAT_OF_GAP: i64 = GAP_BEATS as i64 - 1;

/// Finds the STS pulses and the gaps among the beats.
#[derive(Block, Default)]
pub struct Sequencer {
    pub busy: Flag<In>,
    /// The layout, which freezes while `busy`.
    pub bprf: Flag<In>,
    pub length_code: Num<In>,
    pub extra_segments: Num<In>,
    /// A beat came in on the last clock.
    pub beat: Flag<In>,
    /// AES blocks in a packet of the layout at the inputs.
    pub blocks: Num<Out>,
    /// The frozen layout's pulses, over 1,024.
    pub kilopulses: Num<OutReg>,
    pub illegal: Flag<OutReg>,
    pub advance: Flag<Out>,
    /// `beat`, and whether it lay in a gap, delayed to meet the generator's bit. Outside a packet
    /// every clock is a beat of gap, which flushes the lanes.
    pub late_beat: Flag<Out>,
    pub late_gap: Flag<Out>,

    legal_code: Num<Wire>,
    frozen_bprf: Flag<Reg>,
    /// One bit set: K / 16.
    frozen_length: Num<Reg>,
    /// Beats since the segment began.
    position: Num<Reg>,
    in_gap: Flag<Wire>,
    beat_delay: Delay<bool>,
    gap_delay: Delay<bool>,
}

impl Sequencer {
    pub fn new() -> Self {
        Self {
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            blocks: unsigned(BLOCKS_BITS),
            kilopulses: unsigned(KILOPULSES_BITS),
            legal_code: unsigned(LENGTH_CODE_BITS),
            frozen_length: unsigned(LONGEST_LENGTH_CODE as u32 + 1),
            position: unsigned(SHORTEST_SEGMENT_BITS + LONGEST_LENGTH_CODE as u32 + 1),
            beat_delay: Delay::new(flag(), Generator::LATENCY_CLOCKS),
            gap_delay: Delay::new(flag(), Generator::LATENCY_CLOCKS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Sequencer {
    fn update(&mut self) {
        /// An illegal length counts as the longest, so that the counter passes any STS that was sent.
        self.legal_code.next = self.length_code.val();
        if self.length_code.val().get_bit(2) {
            self.legal_code.next = LONGEST_LENGTH_CODE;
        }
        if self.bprf.val() {
            self.blocks.next = wrap((self.extra_segments.val() + 1) << self.legal_code.val() << 3);
        } else {
            self.blocks.next = wrap((self.extra_segments.val() + 1) << self.legal_code.val() << 4);
        }
        if !self.busy.val() {
            self.frozen_bprf.next = self.bprf.val();
            self.frozen_length.next = wrap(1 << self.legal_code.val());
            self.kilopulses.next = self.blocks.val() >> 3;
            self.illegal.next = self.length_code.val() > LONGEST_LENGTH_CODE;
        }

        /// A segment has 128 K beats, and a gap has 128.
        self.in_gap.next =
            (self.position.val() >> SHORTEST_SEGMENT_BITS) & self.frozen_length.val() != 0;
        if !self.busy.val()
            || (self.beat.val()
                && self.in_gap.val()
                && self.position.val() & LAST_BEAT_OF_GAP == LAST_BEAT_OF_GAP)
        {
            self.position.next = 0;
        } else if self.beat.val() {
            self.position.next = wrap(self.position.val() + 1);
        }
        self.advance.next = self.busy.val()
            && self.beat.val()
            && !self.in_gap.val()
            && !(self.frozen_bprf.val() && self.position.val().get_bit(0));

        self.beat_delay.now.next = self.beat.val() || !self.busy.val();
        self.gap_delay.now.next = self.in_gap.val() || !self.busy.val();
        join!(self.beat_delay => self: late_beat = late);
        join!(self.gap_delay => self: late_gap = late);
    }
}
