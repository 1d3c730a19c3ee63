//! AES-128 encryption on two S-boxes, in exactly 128 clocks a block.
//!
//! A round has the 12 steps 14, 15, 0, 1 ... 9. Half-column i of the state is read in step i - 2,
//! substituted in step i - 1, aligned in step i, and mixed, keyed and written in step i + 1. The key
//! schedule takes the S-boxes in the two steps when the state does not. The first round only adds
//! the key, so it has no steps 14 and 15, and the last has no steps 8 and 9: 10 + 9 x 12 + 10 = 128.

use super::key_schedule::KeySchedule;
use super::mix_columns::MixColumns;
use super::sbox::sbox;
use crate::memory::{Ram, Rom};
use crate::prelude::*;

#[derive(LogicBlock, Default)]
pub struct Aes {
    title: Title,
    /// Drops the block in progress.
    pub restart: Flag<In>,
    /// Allows a block to begin. One that has begun always runs to its end.
    pub run: Flag<In>,
    /// Half-words, least significant first. Both are read in a block's first 8 clocks.
    pub key: Bus<In>,
    pub plaintext: Bus<In>,
    pub valid: Flag<OutReg>,
    /// Which half-word `ciphertext` is, from the most significant.
    pub position: Num<OutReg>,
    pub ciphertext: Num<Out>,

    step: Num<Reg>,
    first_round: Flag<Reg>,
    last_round: Flag<Reg>,
    round_constant: Num<Reg>,
    /// The half of the state RAM that this round reads; it writes the other.
    bank: Flag<Reg>,
    writing: Flag<Reg>,
    input_half: Num<Wire>,
    columns: Vec<Num<Wire>>,
    sbox_input: Num<Reg>,
    sbox_output: Num<Wire>,
    substituted: Num<Reg>,
    own_half: Num<Reg>,
    other_half: Num<Reg>,

    /// Rows 0 and 2, then rows 1 and 3.
    state: Vec<Ram>,
    sboxes: Vec<Rom>,
    mix: MixColumns,
    schedule: KeySchedule,
}

impl Aes {
    pub fn new() -> Self {
        Self {
            title: Title::new("aes", "AES-128 encryption, 16 bits wide: one block in 128 clocks."),
            key: unsigned(16).bus(8),
            plaintext: unsigned(16).bus(8),
            position: unsigned(3),
            ciphertext: unsigned(16),
            step: unsigned(4),
            first_round: flag().initially(true),
            round_constant: unsigned(8),
            input_half: unsigned(3),
            columns: unsigned(2).times(2),
            sbox_input: unsigned(16),
            sbox_output: unsigned(16),
            substituted: unsigned(16),
            own_half: unsigned(16),
            other_half: unsigned(16),
            state: vec![Ram::new(4, 8), Ram::new(4, 8)],
            sboxes: vec![sbox(), sbox()],
            mix: MixColumns::new(),
            schedule: KeySchedule::new(),
            ..Self::default()
        }
    }
}

impl Logic for Aes {
    #[hdl_gen]
    fn update(&mut self) {
        if self.restart.val() || (self.last_round.val() && self.step.val() == 7) {
            self.step.next = 0;
            self.first_round.next = true;
            self.last_round.next = false;
        } else if self.step.val() == 9 {
            self.step.next = 14;
            self.first_round.next = false;
            self.last_round.next = self.round_constant.val() == 0x1b;
            self.bank.next = !self.bank.val();
        } else if self.run.val() || !self.first_round.val() || self.step.val() != 0 {
            self.step.next = self.step.val() + 1;
        }
        if self.first_round.val() {
            self.round_constant.next = 1;
        } else if self.step.val() == 9 {
            self.round_constant.next =
                (self.round_constant.val() << 1) ^ (-(self.round_constant.val() >> 7) & 0x1b);
        }
        self.writing.next = !self.step.val().get_bit(3);
        self.valid.next =
            !self.step.val().get_bit(3) && self.last_round.val() && !self.restart.val();
        self.position.next = self.step.val();

        // ShiftRows is the read address: row r of column c comes from column c + r.
        self.columns[0].next = (self.step.val() >> 1) + (self.step.val() << 1) + 1;
        self.columns[1].next = (self.step.val() >> 1) + (self.step.val() << 1) + 2;
        for side in 0..2 {
            self.state[side].read_address.next = (unsigned_cast(self.bank.val()) << 3)
                | (self.columns[side].val() << 1)
                | (self.step.val() & 1);
            self.state[side].write_address.next =
                (unsigned_cast(!self.bank.val()) << 3) | self.position.val();
            self.state[side].write.next = self.writing.val();
        }
        if self.step.val() >> 1 == 4 {
            self.sbox_input.next = self.schedule.rotated.val();
        } else {
            self.sbox_input.next =
                (self.state[0].read_data.val() << 8) | self.state[1].read_data.val();
        }

        self.sboxes[0].address.next = self.sbox_input.val() >> 8;
        self.sboxes[1].address.next = self.sbox_input.val();
        self.sbox_output.next = (self.sboxes[0].data.val() << 8) | self.sboxes[1].data.val();
        self.substituted.next = self.sbox_output.val();

        self.input_half.next = !self.step.val();
        if self.first_round.val() {
            self.own_half.next = self.plaintext[self.input_half.val().index()].val();
        } else {
            self.own_half.next = self.substituted.val();
        }
        if self.step.val().get_bit(0) {
            self.other_half.next = self.own_half.val();
        } else {
            self.other_half.next = self.sbox_output.val();
        }

        self.schedule.step.next = self.step.val();
        self.schedule.first_round.next = self.first_round.val();
        self.schedule.key_half.next = self.key[self.input_half.val().index()].val();
        self.schedule.round_constant.next = self.round_constant.val();
        self.schedule.substituted.next = self.own_half.val();

        self.mix.own.next = self.own_half.val();
        self.mix.other.next = self.other_half.val();
        if self.first_round.val() || self.last_round.val() {
            self.ciphertext.next = self.own_half.val() ^ self.schedule.round_key.val();
        } else {
            self.ciphertext.next = self.mix.mixed.val() ^ self.schedule.round_key.val();
        }
        self.state[0].write_data.next = self.ciphertext.val() >> 8;
        self.state[1].write_data.next = self.ciphertext.val();
    }
}
