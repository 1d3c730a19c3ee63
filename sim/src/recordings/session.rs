//! What a whole recording shows of a session that one pass through it could not.

use firstpath_model::fira::Ladder;
use firstpath_model::receiver::Refusal;

use super::Summary;
use crate::formats::sigmf::Reader;

/// Counts the slot of each packet that has no STS to name it from the nearest one that has. Its
/// first label may be out after a long gap, or while `first` was still being searched for.
pub(super) fn place_between_matches(packets: &mut [Summary], ladder: &Ladder, reader: &Reader) {
    let session = ladder.session();
    let time_us = |packet: &Summary| Some(reader.time_s(packet.strongest_path?) * 1e6);
    let names_its_slot = |packet: &Summary| {
        packet.first_path.is_some() && packet.rmarker != Err(Refusal::RepeatedSts)
    };
    let marks: Vec<_> = (packets.iter().enumerate().filter(|(_, packet)| names_its_slot(packet)))
        .filter_map(|(index, it)| Some((index, time_us(it)?, session.number(it.slot?))))
        .collect();
    for (index, packet) in packets.iter_mut().enumerate().filter(|it| !names_its_slot(it.1)) {
        let Some(now_us) = time_us(packet) else { continue };
        let after = marks.partition_point(|mark| mark.0 < index);
        let either_side = &marks[after.saturating_sub(1)..marks.len().min(after + 1)];
        let away = |mark: &(usize, f64, u64)| (now_us - mark.1).abs();
        let Some(&(_, then_us, number)) =
            either_side.iter().min_by(|a, b| away(a).total_cmp(&away(b)))
        else {
            return;
        };
        let slot = session.slot(session.nearest(session.start_us(number) + now_us - then_us));
        packet.slot = Some(slot);
        if packet.first_path.is_none() {
            (packet.key, packet.v) = ladder.sts(slot);
        }
    }
}
