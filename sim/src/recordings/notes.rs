//! Notes that follow from the results, with no second look at the samples.

use firstpath_model::SAMPLE_RATE_HZ;
use firstpath_model::receiver::{Config, Refusal, Schedule, Tone};

use super::Summary;
use crate::formats::sigmf::{BAD_INDEX, Reader};

pub(super) const WRONG_FREQUENCY: &str = "`core:frequency` was ignored: the packets are at the \
    centre of the recording, and not where it puts them.";

pub(super) const TAKEN_AS_DIRECT: &str = "The samples were taken as those of the carrier itself.";
pub(super) const OFFSETS: &str = "The converter's offsets, which repeat every 8 samples or fewer, \
    were taken out.";

pub(super) fn of_wrong_frequency(reader: &Reader) -> String {
    match reader.is_real() {
        true => format!(
            "`core:frequency` was ignored: the packets are not where a mixer at that frequency \
             puts them. {TAKEN_AS_DIRECT}"
        ),
        false => WRONG_FREQUENCY.into(),
    }
}

pub(super) fn of_results(
    packets: &[Summary],
    tones: &[Tone],
    reader: &Reader,
    config: &Config,
) -> impl Iterator<Item = String> {
    let notes = [
        of_tones(tones),
        of_gaps(reader, config),
        of_sync(packets, reader, config),
        of_rise(packets, config),
        of_look_back(packets),
        of_overlap(packets),
        of_sp2(packets),
        of_repeats(packets, config),
        of_first_slot(packets, config),
    ];
    notes.into_iter().flatten()
}

fn of_tones(tones: &[Tone]) -> Option<String> {
    let one = |tone: &Tone| {
        let mhz = (tone.offset_hz / 1e4).round() / 100.0;
        let place = if mhz == 0.0 { "DC".into() } else { format!("{mhz:+} MHz") };
        format!("{place} ({:.0} dB)", tone.snr_db.round() + 0.0)
    };
    let what = match tones.len() {
        0 => return None,
        1 => "A steady tone was".into(),
        count => format!("{count} steady tones were"),
    };
    let blended: Vec<_> = tones.iter().filter(|tone| tone.blended).map(one).collect();
    let doubt = match blended.is_empty() {
        true => String::new(),
        false => format!(
            " At {} there are several close tones, or one that wanders. Some of that may be left \
             in the STS, where it can hide a weak first path and make a timestamp late.",
            blended.join(", ")
        ),
    };
    Some(format!(
        "{what} taken out: {}. Frequencies are from the channel's centre, and levels are over the \
         noise.{doubt}",
        tones.iter().map(one).collect::<Vec<_>>().join(", ")
    ))
}

fn of_gaps(reader: &Reader, config: &Config) -> Option<String> {
    let breaks = &reader.segments()[1..];
    let lost = breaks.iter().fold(0u64, |sum, segment| sum.saturating_add(segment.lost_samples));
    let comparable = !reader.notes().iter().any(|note| note == BAD_INDEX);
    let advice = match (comparable, config.is_public()) {
        (true, false) => " Take intervals from `time_s`, which counts them.",
        (true, true) => " Take intervals from `first_path_s`, which counts them.",
        (false, _) => "",
    };
    Some(format!(
        "The metadata declares {1} gap(s) or change(s) of frequency, the first at sample {0}, with \
         {lost} samples lost in all.{advice}",
        breaks.first()?.start,
        breaks.len()
    ))
}

/// Two packets that are too close to have the profile's SYNC between them.
fn of_sync(packets: &[Summary], reader: &Reader, config: &Config) -> Option<String> {
    let Config { preamble, layout, .. } = config;
    let sts = f64::from(layout.segments()) * layout.segment_stride_samples() as f64;
    let sent = f64::from(preamble.sync_symbols());
    let unbroken = reader.segments().len() == 1;
    packets.windows(2).enumerate().filter(|_| unbroken).find_map(|(index, pair)| {
        let apart = pair[1].strongest_path? - pair[0].strongest_path?;
        let sts = if pair[0].rmarker == Err(Refusal::NoSts) { 0.0 } else { sts };
        let quiet = apart * SAMPLE_RATE_HZ / reader.sample_rate_hz() - sts;
        let symbols = quiet / preamble.code().symbol_samples() as f64;
        let room = (symbols - preamble.sfd().symbols().len() as f64).ceil();
        (0.0 < room && room < 0.75 * sent).then(|| {
            format!(
                "Packets {index} and {} leave room for at most {room} symbols of SYNC, and the \
                 profile has {sent}. Check `sync_symbols`: too large a value can lose packets.",
                index + 1
            )
        })
    })
}

fn of_rise(packets: &[Summary], config: &Config) -> Option<String> {
    let mut rises: Vec<_> = packets.iter().filter_map(|packet| packet.observed_rise_ns).collect();
    rises.sort_by(f64::total_cmp);
    // One faded packet can seem to rise slowly.
    let measured = packets.iter().filter(|packet| packet.strongest_path.is_some()).count();
    let seen_ns = rises.get(rises.len() / 2).filter(|_| 2 * rises.len() >= measured)?;
    Some(format!(
        "SYNC shows a pulse that takes at least {seen_ns:.1} ns to rise, and `phy.rise_ns` is {}. A \
         filter may have lengthened it, and the headroom may then be too small. \
         Declare the rise of your sender and recorder together.",
        config.rise_ns
    ))
}

fn of_look_back(packets: &[Summary]) -> Option<String> {
    let count = packets.iter().filter(|packet| packet.looked_back).count();
    (count > 0).then(|| {
        format!(
            "{count} packet(s) matched a V that the counter had passed. That STS may have been on \
             the air, so check that each `v` is the one that your exchange gave that packet."
        )
    })
}

fn of_overlap(packets: &[Summary]) -> Option<String> {
    packets.iter().any(|packet| packet.rmarker == Err(Refusal::OverlappingSts)).then(|| {
        "`--resync` allows for a sender that is a few blocks ahead. A relay could copy such a \
         sender's STS along, and so be 128 pulses early for each block. If packets were only missed, \
         use `--resync-packets` instead. Otherwise get V from the sender, and give it with `--v`."
            .into()
    })
}

fn of_sp2(packets: &[Summary]) -> Option<String> {
    packets.iter().any(|packet| packet.rmarker == Err(Refusal::LengthNotAgreed)).then(|| {
        "In SP2 only the header ties RMARKER to the STS, and anyone can forge one: a longer payload \
         or gap makes RMARKER early by the time that it takes. Give the sender's length as \
         `phy.psdu_octets`, and its gap, if it has one, as the only value of `phy.sts_gaps`."
            .into()
    })
}

fn of_repeats(packets: &[Summary], config: &Config) -> Option<String> {
    let index = packets.iter().position(|packet| packet.rmarker == Err(Refusal::RepeatedSts))?;
    let same = |it: &Summary| {
        it.first_path.is_some() && (it.key, it.v) == (packets[index].key, packets[index].v)
    };
    let earlier = packets[..index].iter().rposition(same);
    Some(match (&config.schedule, earlier) {
        (Schedule::Counter, Some(earlier)) => repeats(index, earlier),
        (Schedule::Counter, None) => format!(
            "Packet {index} carries an STS that the sender had already gone past, so it is a replay."
        ),
        (Schedule::Fira(_), Some(earlier)) => format!(
            "Packet {index} repeats the STS of packet {earlier}, out of its slot. It is a replay, \
             unless the session has started again."
        ),
        (Schedule::Fira(_), None) => format!(
            "Packet {index} carries the STS of a slot whose time is past. It is a replay, unless \
             `first` or the recording's own time is wrong."
        ),
        _ => format!(
            "Packet {index} carries an STS that the sender had gone past, or that another packet or \
             entry of the list has too. An STS counts once."
        ),
    })
}

/// For a counter whose packet `index` has the STS that packet `earlier` matched.
pub(super) fn repeats(index: usize, earlier: usize) -> String {
    format!(
        "Packet {index} repeats the STS of packet {earlier}. Either it is a replay, or the sender \
         reloads V, as Qorvo's examples do for every exchange. If it does, no bound holds for the \
         earlier packet either, as its STS may have been sent before the recording began. An STS \
         counts once, even with `--look-back`: let the sender's counter run on."
    )
}

fn of_first_slot(packets: &[Summary], config: &Config) -> Option<String> {
    let Schedule::Fira(session) = &config.schedule else { return None };
    let found = packets.iter().find_map(|packet| packet.slot).filter(|&it| it != session.first)?;
    Some(format!("The STS puts the first packet in {found}, and not where `fira.first` does."))
}
