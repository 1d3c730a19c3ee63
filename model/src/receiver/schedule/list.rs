//! A key and V for each packet.

use crate::sts::Key;

/// Whether each entry's `blocks` blocks of STS are its own, and shared with no other entry.
pub(super) fn unshared(entries: &[(Key, u128)], blocks: u32) -> Vec<bool> {
    let sequence = |&index: &usize| (entries[index].0.expose(), entries[index].1 >> 32);
    let mut order: Vec<_> = (0..entries.len()).collect();
    order.sort_by_key(|index| (sequence(index), entries[*index].1));
    let mut unshared = vec![true; entries.len()];
    for run in order.chunk_by(|a, b| sequence(a) == sequence(b)).filter(|run| run.len() > 1) {
        // The count wraps, so the first follows the last.
        for (&this, &next) in run.iter().zip(run.iter().cycle().skip(1)) {
            if (entries[next].1 as u32).wrapping_sub(entries[this].1 as u32) < blocks {
                (unshared[this], unshared[next]) = (false, false);
            }
        }
    }
    unshared
}
