//! Why a FiRa session's packets do not match: its id, its first slot, or its rotation.

use firstpath_model::fira::{Ladder, Session, Slot, StsMode};
use firstpath_model::phy::Frame;
use firstpath_model::receiver::{Config, Refusal, Schedule};

use super::{Doctor, PROBED_PACKETS, Summary};
use crate::formats::input::Result;

/// How far either way a refused packet's STS is looked for.
const PROBED_SLOTS: u32 = Config::MAX_RESYNC / 2;
const PROBED_ROTATION_RATES: std::ops::Range<u8> = 0..20;

impl Doctor<'_> {
    pub(super) fn session(
        &mut self,
        ladder: &Ladder,
        frames: &[Option<Frame>],
    ) -> Result<Option<String>> {
        let (packets, session) = (self.packets, ladder.session());
        let none_matched = packets.iter().all(|packet| packet.first_path.is_none());
        if none_matched && let Some(note) = announced(packets, frames, ladder) {
            return Ok(Some(note));
        }
        let refused = packets.iter().enumerate();
        let refused = refused.filter(|(_, it)| it.rmarker == Err(Refusal::NoPathValidated));
        for (index, packet) in refused.take(PROBED_PACKETS) {
            let Some(expected) = packet.slot else { continue };
            let back = session.slot(session.number(expected).saturating_sub(PROBED_SLOTS.into()));
            let found = self.in_session(packet, |it| it.first = back, 2 * PROBED_SLOTS)?;
            if let Some(found) = found.filter(|&found| found != expected) {
                let fact = format!("Packet {index} carries the STS of {found}");
                return Ok(Some(match none_matched {
                    true => format!("{fact}. {}", move_first(session, expected, found)),
                    false => format!(
                        "{fact}, but its time puts it in {expected}. Either it is a replay, or the \
                         recording has an undeclared gap, or `slots_per_block` is wrong."
                    ),
                }));
            }
            if let Some(advice) = self.rotation(packet, session)? {
                return Ok(Some(format!("Packet {index} matches {advice}.")));
            }
        }
        Ok(None)
    }

    /// The slot that `packet` matches alone, in the session as `change` leaves it.
    fn in_session(
        &mut self,
        packet: &Summary,
        change: impl FnOnce(&mut Session),
        resync: u32,
    ) -> Result<Option<Slot>> {
        let found = self.again(packet, self.feed, |config| {
            config.resync = resync;
            if let Schedule::Fira(session) = &mut config.schedule {
                change(session);
            }
        })?;
        Ok(found.and_then(|it| it.first_path.and(it.slot)))
    }

    fn rotation(&mut self, packet: &Summary, session: &Session) -> Result<Option<String>> {
        let block = packet.slot.map_or(0, |slot| slot.block);
        // Rates that give this block the same key cannot be told apart.
        let since = |rate: Option<u8>| rate.map_or(0, |rate| block >> rate << rate);
        let mut tried = vec![since(session.rotation_rate)];
        for rate in std::iter::once(None).chain(PROBED_ROTATION_RATES.map(Some)) {
            if matches!(session.mode, StsMode::Static { .. }) || tried.contains(&since(rate)) {
                continue;
            }
            tried.push(since(rate));
            if self.in_session(packet, |it| it.rotation_rate = rate, 0)?.is_some() {
                return Ok(Some(rate.map_or("with no `rotation_rate`".into(), |rate| {
                    format!("with `rotation_rate = {rate}`; later blocks may call for a larger one")
                })));
            }
        }
        Ok(None)
    }
}

/// What the header of a frame says against the profile.
fn announced(packets: &[Summary], frames: &[Option<Frame>], ladder: &Ladder) -> Option<String> {
    let session = ladder.session();
    let (index, (id, slot)) = frames.iter().enumerate().find_map(|(index, frame)| {
        let psdu = frame.as_ref().filter(|frame| frame.fcs_ok)?.psdu.as_ref()?;
        Some((index, ladder.announced(psdu)?))
    })?;
    let fact = format!("The header of packet {index} names");
    if id != session.id {
        return Some(format!("{fact} another session: try `session_id = {id:#010x}`."));
    }
    // A static session's header is in the clear, so it does not show that the digest is right.
    let (slot, expected) = (slot?, packets[index].slot?);
    (slot != expected && !matches!(session.mode, StsMode::Static { .. }))
        .then(|| format!("{fact} {slot}. {}", move_first(session, expected, slot)))
}

/// The advice for a packet that is in slot `found`, where `first` puts it in `expected`.
fn move_first(session: &Session, expected: Slot, found: Slot) -> String {
    let [first_us, expected_us, found_us] =
        [session.first, expected, found].map(|slot| session.start_us(session.number(slot)));
    let moved_us = first_us + found_us - expected_us;
    if moved_us < -f64::from(session.slot_us) / 2.0 {
        return "The recording's first packet is then from before the session began. Cut it off, and \
                give the slot of the next as `first`."
            .into();
    }
    let Slot { block, round, slot } = session.slot(session.nearest(moved_us));
    format!("Try `first = {{ block = {block}, round = {round}, slot = {slot} }}`.")
}
