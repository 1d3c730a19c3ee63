//! The AES-128 key schedule, 16 bits a clock, on the cipher's own S-boxes.

use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct KeySchedule {
    title: Title,
    /// The cipher's step. Half-word i of the round key is made in step i, and shows in the next.
    pub step: Num<In>,
    pub first_round: Flag<In>,
    /// Half-word `step` of the cipher key.
    pub key_half: Num<In>,
    pub round_constant: Num<In>,
    /// SubWord of `rotated`, in steps 15 and 0.
    pub substituted: Num<In>,
    /// RotWord of the last word, in steps 8 and 9.
    pub rotated: Num<Out>,
    pub round_key: Num<Out>,
    /// A round's worth of clocks, newest first. It shifts on every clock, because Yosys 0.23 drops
    /// the enable of a fixed shift register.
    halves: Vec<Num<Reg>>,
    feedback: Num<Reg>,
}

impl KeySchedule {
    pub fn new() -> Self {
        Self {
            title: Title::new("key_schedule", "AES-128 key schedule, 16 bits a clock."),
            step: unsigned(4),
            key_half: unsigned(16),
            round_constant: unsigned(8),
            substituted: unsigned(16),
            rotated: unsigned(16),
            round_key: unsigned(16),
            halves: unsigned(16).times(12),
            feedback: unsigned(16),
            ..Self::default()
        }
    }
}

impl Logic for KeySchedule {
    #[hdl_gen]
    fn update(&mut self) {
        self.round_key.next = self.halves[0].val();
        if self.step.val().get_bit(0) {
            self.rotated.next = (self.halves[1].val() << 8) | (self.halves[2].val() >> 8);
            self.feedback.next = self.substituted.val() ^ (self.round_constant.val() << 8);
        } else {
            self.rotated.next = (self.halves[1].val() << 8) | (self.halves[0].val() >> 8);
            self.feedback.next = self.substituted.val();
        }

        if self.first_round.val() {
            self.halves[0].next = self.key_half.val();
        } else if self.step.val().get_bits::<2>(1) == 0 {
            self.halves[0].next = self.halves[11].val() ^ self.feedback.val();
        } else {
            self.halves[0].next = self.halves[11].val() ^ self.halves[1].val();
        }
        for age in 1..12 {
            self.halves[age].next = self.halves[age - 1].val();
        }
    }
}
