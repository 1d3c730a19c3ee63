//! The cipher.
//!
//! One bit a clock is one block in 128 clocks. A block needs 200 S-box look-ups, key schedule
//! included, so two S-boxes are the fewest that keep up. ShiftRows costs nothing, as it is the
//! order in which the state's RAM is read.

use super::key_schedule::KeySchedule;
use super::mix_columns::MixColumns;
use super::sbox::sbox;
use crate::parts::{Choice, Ram, Rom};
use crate::prelude::*;

pub(super) const STEP_BITS: u32 = 4;
/// Which half-word of a block.
const POSITION_BITS: u32 = BLOCK_HALF_WORDS.ilog2();
/// The low byte of the field's polynomial, which is also the ninth round constant.
pub(super) const POLYNOMIAL: i64 = 0x1b;

/// AES-128 encryption, 16 bits wide, on two S-boxes, in exactly 128 clocks a block.
///
/// A round has the 12 steps 14, 15, 0, 1 ... 9. Half-column i of the state is read in step i - 2,
/// substituted in step i - 1, aligned in step i, and mixed, keyed and written in step i + 1. The key
/// schedule takes the S-boxes in the two steps when the state does not. The first round only adds
/// the key, so it has no steps 14 and 15, and the last has no steps 8 and 9: 10 + 9 x 12 + 10 = 128.
#[derive(Block, Default)]
pub struct Aes {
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
    input_word: Num<Wire>,
    upper_halves: Vec<Num<Wire>>,
    lower_halves: Vec<Num<Wire>>,
    addend: Num<Wire>,
    columns: Vec<Num<Wire>>,
    sbox_input: Num<Reg>,
    sbox_output: Num<Wire>,
    substituted: Num<Reg>,
    /// The plaintext's half-word comes from one of these, in the first round, and `own_half` is
    /// then 0. A choice of four is one LUT, and a register's reset does the rest.
    upper_plaintext: Num<Reg>,
    lower_plaintext: Num<Reg>,
    own_half: Num<Reg>,
    other_half: Num<Reg>,

    /// Rows 0 and 2, then rows 1 and 3.
    state: Vec<Ram>,
    sboxes: Vec<Rom>,
    /// From the key's even half-words, and from its odd ones.
    key_halves: Vec<Choice>,
    mix: MixColumns,
    schedule: KeySchedule,
}

impl Aes {
    pub const BLOCK_CLOCKS: u32 = 128;

    pub fn new() -> Self {
        Self {
            key: unsigned(HALF_WORD_BITS).bus(BLOCK_HALF_WORDS),
            plaintext: unsigned(HALF_WORD_BITS).bus(BLOCK_HALF_WORDS),
            position: unsigned(POSITION_BITS),
            ciphertext: unsigned(HALF_WORD_BITS),
            step: unsigned(STEP_BITS),
            first_round: flag().initially(true),
            round_constant: unsigned(BYTE_BITS),
            input_half: unsigned(POSITION_BITS),
            input_word: unsigned(POSITION_BITS - 1),
            upper_halves: unsigned(HALF_WORD_BITS).times(BLOCK_HALF_WORDS / 2),
            lower_halves: unsigned(HALF_WORD_BITS).times(BLOCK_HALF_WORDS / 2),
            addend: unsigned(HALF_WORD_BITS),
            columns: unsigned(2).times(2),
            sbox_input: unsigned(HALF_WORD_BITS),
            sbox_output: unsigned(HALF_WORD_BITS),
            substituted: unsigned(HALF_WORD_BITS),
            upper_plaintext: unsigned(HALF_WORD_BITS),
            lower_plaintext: unsigned(HALF_WORD_BITS),
            own_half: unsigned(HALF_WORD_BITS),
            other_half: unsigned(HALF_WORD_BITS),
            state: vec![
                Ram::new(POSITION_BITS + 1, BYTE_BITS),
                Ram::new(POSITION_BITS + 1, BYTE_BITS),
            ],
            sboxes: vec![sbox(), sbox()],
            key_halves: vec![Choice::new(HALF_WORD_BITS), Choice::new(HALF_WORD_BITS)],
            mix: MixColumns::new(),
            schedule: KeySchedule::new(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Aes {
    fn update(&mut self) {
        if self.restart.val() || (self.last_round.val() && self.step.val() == 7) {
            self.step.next = 0;
            self.first_round.next = true;
            self.last_round.next = false;
        } else if self.step.val() == 9 {
            self.step.next = 14;
            self.first_round.next = false;
            self.last_round.next = self.round_constant.val() == POLYNOMIAL;
            self.bank.next = !self.bank.val();
        } else if self.run.val() || !self.first_round.val() || self.step.val() != 0 {
            self.step.next = wrap(self.step.val() + 1);
        }
        if self.first_round.val() {
            self.round_constant.next = 1;
        } else if self.step.val() == 9 {
            self.round_constant.next = wrap(
                (self.round_constant.val() << 1) ^ (-(self.round_constant.val() >> 7) & POLYNOMIAL),
            );
        }
        self.writing.next = !self.step.val().get_bit(3);
        self.valid.next =
            !self.step.val().get_bit(3) && self.last_round.val() && !self.restart.val();
        self.position.next = wrap(self.step.val());

        /// ShiftRows is the read address: row r of column c comes from column c + r.
        self.columns[0].next = wrap((self.step.val() >> 1) + (self.step.val() << 1) + 1);
        self.columns[1].next = wrap((self.step.val() >> 1) + (self.step.val() << 1) + 2);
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
        self.sboxes[1].address.next = wrap(self.sbox_input.val());
        self.sbox_output.next = (self.sboxes[0].data.val() << 8) | self.sboxes[1].data.val();
        self.substituted.next = self.sbox_output.val();

        self.input_half.next = wrap(!self.step.val());
        for word in 0..4 {
            self.upper_halves[word].next = self.plaintext[2 * word + 1].val();
            self.lower_halves[word].next = self.plaintext[2 * word].val();
        }
        self.input_word.next = self.input_half.val() >> 1;
        self.upper_plaintext.next = 0;
        self.lower_plaintext.next = 0;
        if self.first_round.val() {
            if self.input_half.val().get_bit(0) {
                self.upper_plaintext.next = self.upper_halves[self.input_word.val().index()].val();
            } else {
                self.lower_plaintext.next = self.lower_halves[self.input_word.val().index()].val();
            }
            self.own_half.next = 0;
        } else {
            self.own_half.next = self.substituted.val();
        }
        if self.step.val().get_bit(0) {
            self.other_half.next = self.own_half.val();
        } else {
            self.other_half.next = self.sbox_output.val();
        }

        join!(self => self.schedule: step, first_round, round_constant, substituted = own_half);
        for parity in 0..2 {
            for word in 0..4 {
                self.key_halves[parity].words[word].next = self.key[2 * word + parity].val();
            }
            self.key_halves[parity].index.next = self.input_word.val();
        }
        if self.input_half.val().get_bit(0) {
            self.schedule.key_half.next = self.key_halves[1].chosen.val();
        } else {
            self.schedule.key_half.next = self.key_halves[0].chosen.val();
        }

        join!(self => self.mix: own = own_half, other = other_half);
        self.addend.next =
            self.schedule.round_key.val() ^ self.upper_plaintext.val() ^ self.lower_plaintext.val();
        if self.first_round.val() || self.last_round.val() {
            self.ciphertext.next = self.own_half.val() ^ self.addend.val();
        } else {
            self.ciphertext.next = self.mix.mixed.val() ^ self.addend.val();
        }
        self.state[0].write_data.next = self.ciphertext.val() >> 8;
        self.state[1].write_data.next = wrap(self.ciphertext.val());
    }
}
