//! A simulator that runs `harness.v`, and the words that pass to and from it.

use std::process::Command;
use std::time::Duration;

use super::device::{Change, Signal};
use crate::cosim::trace::Field;
use crate::formats::input::{Error, Result};
use crate::tools::Dialogue;

const RUN: usize = 0xfff;
const WATCH: usize = 0xffe;
const ANSWER: usize = 0xffd;

/// No pipe holds less, so a write never waits for a simulator that is itself waiting to write.
const BATCH_BYTES: usize = 12_000;
/// With this, the time for an answer and the memory for its changes have a bound.
const BATCH_CLOCKS: u64 = 1024;
const ANSWER_TIMEOUT: Duration = Duration::from_secs(30 * 60);

pub(in crate::cosim) struct Process {
    dialogue: Dialogue,
    unsent: Vec<u8>,
    unsent_clocks: u64,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self> {
        let dialogue = Dialogue::start(command, ANSWER_TIMEOUT)?;
        Ok(Self { dialogue, unsent: Vec::new(), unsent_clocks: 0 })
    }

    pub(super) fn set(&mut self, index: usize, signal: &Signal, fields: &[i64]) {
        let mut words = vec![0u64; signal.bits.div_ceil(64) as usize + 1];
        for (lowest, &field) in (0..signal.bits).step_by(signal.field_bits as usize).zip(fields) {
            let bits = u128::from(field as u64 & signal.mask()) << (lowest % 64);
            words[lowest as usize / 64] |= bits as u64;
            words[lowest as usize / 64 + 1] |= (bits >> 64) as u64;
        }
        self.command(index, &words);
    }

    pub(super) fn watch(&mut self, index: usize) {
        self.command(WATCH, &[index as u64]);
    }

    pub(super) fn clock(&mut self) {
        self.command(RUN, &[1]);
        self.unsent_clocks += 1;
    }

    /// Whether it is time to [`Self::catch_up`].
    pub(super) fn is_behind(&self) -> bool {
        self.unsent.len() > BATCH_BYTES || self.unsent_clocks >= BATCH_CLOCKS
    }

    /// Waits for all that has been asked, and adds the changes to `signals`.
    pub(super) fn catch_up(&mut self, signals: &mut [Signal]) -> Result<()> {
        if self.unsent.is_empty() {
            return Ok(());
        }
        self.command(ANSWER, &[0]);
        self.dialogue.say(&self.unsent)?;
        self.unsent.clear();
        self.unsent_clocks = 0;
        loop {
            // A user's Verilog may print too.
            match self.dialogue.hear()?.rsplit_once("@live ") {
                None => {}
                Some((_, "done")) => return Ok(()),
                Some((_, change)) => note(change, signals).ok_or_else(|| {
                    let cause = format!("the simulation printed `{change}`, which is no change");
                    Error::new(cause, "print no line with `@live` from the Verilog")
                })?,
            }
        }
    }

    /// `words` are the value's, least significant first.
    fn command(&mut self, code: usize, words: &[u64]) {
        push_hex(&mut self.unsent, &[code as u64]);
        self.unsent.push(b' ');
        push_hex(&mut self.unsent, words);
        self.unsent.push(b'\n');
    }
}

fn push_hex(text: &mut Vec<u8>, words: &[u64]) {
    let top = words.iter().rposition(|&word| word != 0).unwrap_or(0);
    for digit in (0..=16 * top + words[top].max(1).ilog2() as usize / 4).rev() {
        text.push(b"0123456789abcdef"[(words[digit / 16] >> (digit % 16 * 4) & 15) as usize]);
    }
}

/// Takes a line of the clock, the signal's index and its value, which may be in binary.
fn note(line: &str, signals: &mut [Signal]) -> Option<()> {
    let mut words = line.split(' ');
    let clock = u64::from_str_radix(words.next()?, 16).ok()?;
    let signal = signals.get_mut(usize::from_str_radix(words.next()?, 16).ok()?)?;
    let digits = words.next()?.as_bytes();
    let digit_bits = if digits.len() == signal.bits as usize { 1 } else { 4 };
    let field = |lowest: u32| -> Field {
        let places = lowest / digit_bits..(lowest + signal.field_bits).div_ceil(digit_bits);
        let bits = places.rev().try_fold(0u128, |upper, place| {
            let digit = digits.get(digits.len().checked_sub(place as usize + 1)?)?;
            Some(upper << digit_bits | u128::from(char::from(*digit).to_digit(16)?))
        });
        Some((bits? >> (lowest % digit_bits)) as u64 & signal.mask())
    };
    let fields = (0..signal.bits).step_by(signal.field_bits as usize).map(field).collect();
    signal.change(Change { clock, fields });
    Some(())
}
