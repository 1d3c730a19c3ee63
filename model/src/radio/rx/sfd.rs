//! Finds the end of the SFD, as the first symbol at which all of it is likelier than any part.

use super::Settings;

/// A symbol as large as SYNC's has this value.
pub(super) const UNIT: i32 = 8;
/// A cost that no run of symbols can bring under 0.
const UNLIKELY: i32 = 1023;

/// The `sfd` block.
pub struct Sfd {
    pattern: Vec<i32>,
    /// For each count of symbols: their cost as the SFD's first, over their cost as SYNC, and their
    /// correlation with those, less half of what it should be.
    scores: Vec<[i32; 2]>,
}

impl Sfd {
    /// For the pattern in `settings`.
    pub fn new(settings: &Settings) -> Self {
        let symbol = |at: u32| {
            let bit = |mask: u32| (mask >> at & 1) as i32;
            bit(settings.sfd_nonzero) * (1 - 2 * bit(settings.sfd_negative))
        };
        let pattern: Vec<i32> = (0..settings.sfd_length.clamp(1, 32)).map(symbol).collect();
        Self { scores: vec![[UNLIKELY, 0]; pattern.len()], pattern }
    }

    /// Whether `value`, from -15 to 15, ends the SFD. Until `settled`, a symbol is no part of one.
    pub fn symbol(&mut self, value: i32, settled: bool) -> bool {
        let (mut shorter, mut least, mut found) = ([0, 0], 0, false);
        for (score, &expected) in self.scores.iter_mut().zip(&self.pattern) {
            let [cost, correlation] = match expected {
                1 => [shorter[0], shorter[1] + value - UNIT / 2],
                -1 => [shorter[0] + 2 * value, shorter[1] - value - UNIT / 2],
                _ => [shorter[0] + value - UNIT / 2, shorter[1]],
            };
            let new = if settled { [cost, correlation] } else { [UNLIKELY, 0] };
            shorter = std::mem::replace(score, new);
            found = new[0] < least && new[1] >= 0;
            least = least.min(new[0]);
        }
        found
    }
}
