//! The AES-128 key schedule, 16 bits a clock, on the cipher's own S-boxes.

use super::aes::STEP_BITS;
use crate::prelude::*;

const ROUND_CLOCKS: usize = 12;

/// AES-128 key schedule, 16 bits a clock.
#[derive(Block, Default)]
pub struct KeySchedule {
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
    /// What is added to the last round key's half-word: the same half of the word before it.
    feedback: Num<Reg>,
}

impl KeySchedule {
    pub fn new() -> Self {
        let mut halves = unsigned(HALF_WORD_BITS).times(ROUND_CLOCKS as u32);
        // Yosys ends its shift-register LUTs a stage after this, so the last is in quicker flip-flops.
        halves[ROUND_CLOCKS - 3] = unsigned(HALF_WORD_BITS).kept();
        Self {
            step: unsigned(STEP_BITS),
            key_half: unsigned(HALF_WORD_BITS),
            round_constant: unsigned(BYTE_BITS),
            substituted: unsigned(HALF_WORD_BITS),
            rotated: unsigned(HALF_WORD_BITS),
            round_key: unsigned(HALF_WORD_BITS),
            halves,
            feedback: unsigned(HALF_WORD_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for KeySchedule {
    fn update(&mut self) {
        self.round_key.next = self.halves[0].val();
        if self.step.val().get_bit(0) {
            self.rotated.next = wrap((self.halves[1].val() << 8) | (self.halves[2].val() >> 8));
        } else {
            self.rotated.next = wrap((self.halves[1].val() << 8) | (self.halves[0].val() >> 8));
        }

        if self.step.val() == 15 {
            self.feedback.next = self.substituted.val() ^ (self.round_constant.val() << 8);
        } else if self.step.val() == 0 {
            self.feedback.next = self.substituted.val();
        } else {
            self.feedback.next = self.halves[0].val();
        }

        if self.first_round.val() {
            self.halves[0].next = self.key_half.val();
        } else {
            self.halves[0].next = self.halves[ROUND_CLOCKS - 1].val() ^ self.feedback.val();
        }
        for age in 1..ROUND_CLOCKS {
            self.halves[age].next = self.halves[age - 1].val();
        }
    }
}
