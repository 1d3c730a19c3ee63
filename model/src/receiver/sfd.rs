//! Decides, from the symbols so far, whether the SFD has just ended.
//!
//! It never waits for a better match. A later symbol would hold the STS, and a choice made with it
//! would give an attacker a second try.

use super::numeric::{C64, energy, strongest_tone};

/// A pattern's energy over one symbol's noise that random symbols reach about once in 10^8 tries.
const CLEAR_MATCH: f64 = 30.0;

/// The energy that `pattern` explains, at the best frequency within `reach` cycles a symbol.
fn explained(symbols: &[C64], pattern: impl Iterator<Item = i8>, reach: f64) -> (f64, f64) {
    let signs: Vec<f64> = pattern.take(symbols.len()).map(f64::from).collect();
    let stripped: Vec<_> = symbols.iter().zip(&signs).map(|(symbol, sign)| symbol * sign).collect();
    let (cycles, power) = strongest_tone(&stripped, reach);
    (cycles, power / signs.iter().map(|sign| sign * sign).sum::<f64>())
}

fn is_clear(symbols: &[C64], explained: f64, margin: f64) -> bool {
    explained * (symbols.len() - 1) as f64 > margin * (energy(symbols) - explained)
}

/// The frequency of `symbols`, in cycles a symbol, if they are beyond doubt SYNC.
pub(super) fn sync_tone(symbols: &[C64], reach: f64) -> Option<f64> {
    let (cycles, fit) = explained(symbols, std::iter::repeat(1), reach);
    (symbols.len() >= 4 && is_clear(symbols, fit, 2.0 * CLEAR_MATCH)).then_some(cycles)
}

/// Whether `symbols` end with at least 4 and up to `lead` symbols of SYNC and then `sfd`.
pub(super) fn ends_with(symbols: &[C64], lead: usize, sfd: &[i8], reach: f64) -> bool {
    let lead = lead.min(symbols.len().saturating_sub(sfd.len()));
    if lead < 4 {
        return false;
    }
    let symbols = &symbols[symbols.len() - lead - sfd.len()..];
    let pattern = |unseen| std::iter::repeat_n(1, lead + unseen).chain(sfd.iter().copied());
    let (cycles, fit) = explained(symbols, pattern(0), reach);
    if !is_clear(symbols, fit, CLEAR_MATCH)
        || (1..=sfd.len()).any(|unseen| explained(symbols, pattern(unseen), reach).1 >= fit)
    {
        return false;
    }

    // Another SFD can be nearer to this one than to SYNC, but it leaves more error than SYNC does.
    let turn = |index: usize| C64::cis(-std::f64::consts::TAU * cycles * index as f64);
    let steady: Vec<_> = (symbols.iter().zip(pattern(0)).enumerate())
        .map(|(index, (symbol, sign))| (symbol * turn(index), f64::from(sign)))
        .collect();
    let gain = steady.iter().map(|(symbol, sign)| symbol * sign).sum::<C64>()
        / steady.iter().map(|(_, sign)| sign * sign).sum::<f64>();
    let errors: Vec<_> = steady.iter().map(|(symbol, sign)| symbol - gain * sign).collect();
    let (in_sync, in_sfd) = errors.split_at(lead);
    energy(in_sfd) / sfd.len() as f64 <= 5.0 * energy(in_sync) / lead as f64 + 0.1 * gain.norm_sqr()
}
