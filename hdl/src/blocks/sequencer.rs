//! Counts beats through segments and gaps, and asks for an STS bit where a pulse begins.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Sequencer {
    title: Title,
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
    pub late_beat: Flag<OutReg>,
    pub late_gap: Flag<OutReg>,

    legal_code: Num<Wire>,
    frozen_bprf: Flag<Reg>,
    /// One bit set: K / 16.
    frozen_length: Num<Reg>,
    /// Beats since the segment began.
    position: Num<Reg>,
    in_gap: Flag<Wire>,
    delayed_beat: Flag<Reg>,
    delayed_gap: Flag<Reg>,
}

impl Sequencer {
    pub fn new() -> Self {
        Self {
            title: Title::new("sequencer", "Finds the STS pulses and the gaps among the beats."),
            length_code: unsigned(3),
            extra_segments: unsigned(2),
            blocks: unsigned(11),
            kilopulses: unsigned(8),
            legal_code: unsigned(3),
            frozen_length: unsigned(5),
            position: unsigned(16),
            ..Self::default()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        // An illegal length counts as the longest, so that the counter passes any STS that was sent.
        self.legal_code.next = self.length_code.val();
        if self.length_code.val().get_bit(2) {
            self.legal_code.next = 4;
        }
        if self.bprf.val() {
            self.blocks.next = (self.extra_segments.val() + 1) << self.legal_code.val() << 3;
        } else {
            self.blocks.next = (self.extra_segments.val() + 1) << self.legal_code.val() << 4;
        }
        if !self.busy.val() {
            self.frozen_bprf.next = self.bprf.val();
            self.frozen_length.next = 1 << self.legal_code.val();
            self.kilopulses.next = self.blocks.val() >> 3;
            self.illegal.next = self.length_code.val() > 4;
        }

        // A segment has 128 K beats, and a gap has 128.
        self.in_gap.next = (self.position.val() >> 11) & self.frozen_length.val() != 0;
        if !self.busy.val()
            || (self.beat.val() && self.in_gap.val() && self.position.val() & 127 == 127)
        {
            self.position.next = 0;
        } else if self.beat.val() {
            self.position.next = self.position.val() + 1;
        }
        self.advance.next = self.busy.val()
            && self.beat.val()
            && !self.in_gap.val()
            && !(self.frozen_bprf.val() && self.position.val().get_bit(0));

        self.delayed_beat.next = self.beat.val() || !self.busy.val();
        self.delayed_gap.next = self.in_gap.val() || !self.busy.val();
        self.late_beat.next = self.delayed_beat.val();
        self.late_gap.next = self.delayed_gap.val();
    }
}
