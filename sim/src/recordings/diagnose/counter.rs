//! Why a packet does not match a counter or a list: the receiver is out of step with the sender.

use firstpath_model::receiver::{Refusal, Schedule};
use firstpath_model::sts;

use super::{Doctor, PROBED_PACKETS};
use crate::formats::input::Result;
use crate::recordings::notes;

/// How many packets either way a refused packet's STS is looked for.
const PROBED_BACK: usize = 32;
const PROBED_AHEAD: u32 = 16;

impl Doctor<'_> {
    /// Looks for the entry of a list that a refused packet does carry.
    pub(super) fn list(&mut self) -> Result<Option<String>> {
        let Schedule::List(entries) = &self.config.schedule else { return Ok(None) };
        let refused = self.packets.iter().enumerate();
        let refused = refused.filter(|(_, it)| it.rmarker == Err(Refusal::NoPathValidated));
        for (index, packet) in refused.take(PROBED_PACKETS) {
            let Some(expected) = packet.entry else { continue };
            let from = expected.saturating_sub(PROBED_BACK);
            let found = self.again(packet, self.feed, |config| {
                config.resync = (expected - from) as u32 + PROBED_AHEAD;
                let near = entries[from..].iter().take(config.resync as usize + 1);
                config.schedule = Schedule::List(near.copied().collect());
            })?;
            let Some(entry) = found.and_then(|it| Some(from + it.first_path.and(it.entry)?)) else {
                continue;
            };
            let flag = if entry > expected { "--resync" } else { "--look-back" };
            return Ok(Some(format!(
                "Packet {index} carries the STS of entry {entry} of the list, where entry \
                 {expected} was expected: try `{flag} {}`.",
                entry.abs_diff(expected)
            )));
        }
        Ok(None)
    }

    /// Looks for the V that a refused packet does carry.
    pub(super) fn counter(&mut self) -> Result<Option<String>> {
        let (packets, blocks) = (self.packets, self.config.layout.blocks());
        let refused = |&index: &usize| packets[index].rmarker == Err(Refusal::NoPathValidated);
        let mut refused = (0..packets.len()).filter(refused);
        let last = refused.next_back();
        for index in refused.take(PROBED_PACKETS - 1).chain(last) {
            let (packet, back) = (&packets[index], index.min(PROBED_BACK) as u32);
            let found = self.again(packet, self.feed, |config| {
                config.v = sts::advance(packet.v, (back * blocks).wrapping_neg());
                config.resync = back + PROBED_AHEAD;
            })?;
            let Some(found) = found.filter(|found| found.first_path.is_some()) else { continue };
            let ahead = (found.v as u32).wrapping_sub(packet.v as u32).cast_signed();
            let earlier = || (0..index).rev().filter(|&before| packets[before].v == found.v);
            let spent = earlier().find(|&before| packets[before].first_path.is_some());
            return Ok(Some(match (spent, earlier().next()) {
                (Some(spent), _) => notes::repeats(index, spent),
                (_, Some(missed)) => format!(
                    "Packet {index} carries the STS that was expected of packet {missed}, which may \
                     be a frame with no STS, or the sender reloads V. The counter is then ahead: \
                     try `--look-back {}`.",
                    index - missed
                ),
                _ if ahead > 0 => {
                    let ahead = ahead.cast_unsigned();
                    let whole = ahead.is_multiple_of(blocks);
                    let (steps, unit, flag) = match whole {
                        true => (ahead / blocks, "packet", "--resync-packets"),
                        false => (ahead, "block", "--resync"),
                    };
                    format!(
                        "Packet {index} carries an STS {steps} {unit}(s) ahead of the counter: try \
                         `{flag} {steps}`."
                    )
                }
                _ => continue,
            }));
        }
        Ok(None)
    }
}
