//! Decides, from the symbols so far, whether the SFD has just ended.
//!
//! It never waits for a better match. A later symbol would hold the STS, and a choice made with it
//! would give an attacker a second try.

use super::numeric::{C64, energy, quantile, strongest_tone};

/// A pattern's energy over one symbol's noise that random symbols reach about once in 10^8 tries.
const CLEAR_MATCH: f64 = 30.0;

/// The frequency within `reach` cycles a symbol at which `pattern` explains the most energy, and
/// that energy.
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
    let fit = explained(symbols, pattern(0), reach).1;
    if !is_clear(symbols, fit, CLEAR_MATCH)
        || (1..=sfd.len()).rev().any(|unseen| explained(symbols, pattern(unseen), reach).1 >= fit)
    {
        return false;
    }

    // Another SFD can be nearer to this one than to SYNC. It then leaves more error than SYNC
    // does alone, or it starts within the lead, where SYNC seems to change sign.
    let sync = &symbols[..lead];
    let sync_fit = explained(sync, std::iter::repeat(1), reach).1;
    let (noise, power) = ((energy(sync) - sync_fit) / (lead - 1) as f64, sync_fit / lead as f64);
    let error = (energy(symbols) - fit) - (energy(sync) - sync_fit);
    let steps = || sync.windows(2).map(|pair| (pair[1] - pair[0]).norm_sqr());
    let flip = 20.0 * quantile(steps(), 0.5) + 2.0 * power;
    error / sfd.len() as f64 <= 5.0 * noise + 0.1 * power && steps().all(|step| step < flip)
}
