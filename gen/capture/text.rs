//! What was found in a recording, as a table and a few sentences.

use std::fmt::{self, Write};

use firstpath_model::receiver::Refusal;

use super::report::{Keying, centimetres, rounded};
use super::{PacketReport, RecordingReport, WorstHeadroom};
use crate::table::table;

/// The most of a payload that the table shows.
const SHOWN_OCTETS: usize = 16;

type Column = (&'static str, fn(&PacketReport) -> Option<String>);

fn number(value: Option<f64>, places: usize) -> Option<String> {
    value.map(|value| format!("{value:.places$}"))
}

/// Each is shown only if a packet has something in it.
const PLACE: [Column; 5] = [
    ("block", |it| Some(it.block?.to_string())),
    ("round", |it| Some(it.round?.to_string())),
    ("slot", |it| Some(it.slot?.to_string())),
    ("entry", |it| Some(it.entry?.to_string())),
    ("first path", |it| number(it.first_path.filter(|_| !it.secure), 2)),
];
const FRAME: [Column; 1] = [("frame", PacketReport::frame)];

const ALWAYS: [Column; 8] = [
    ("RMARKER", |it| number(it.rmarker, 2)),
    // Upwards, as they are bounds.
    ("headroom ns", |it| number(it.headroom_ns.map(|ns| (ns * 100.0).ceil() / 100.0), 2)),
    ("cm", |it| number(it.headroom_ns.map(|ns| centimetres(ns).ceil()), 0)),
    ("SNR dB", |it| number(it.snr_db, 1)),
    ("strongest path", |it| number(it.strongest_path, 2)),
    ("CFO Hz", |it| number(Some(rounded(it.cfo_hz, 0)), 0)),
    ("ppm", |it| number(Some(rounded(it.clock_ppm, 1)), 1)),
    ("verdict", |it| Some(it.verdict())),
];

impl PacketReport {
    fn is(&self, refusal: Refusal) -> bool {
        self.refusal == Some(refusal.name())
    }

    /// Whether a path matched the STS, though nothing limits how early it can be.
    fn has_no_bound(&self) -> bool {
        self.first_path.is_some() && self.headroom_ns.is_none()
    }

    fn verdict(&self) -> String {
        if self.is(Refusal::NoSts) {
            return "no STS".into();
        } else if self.is(Refusal::PublicSts) {
            return "not secure: public STS".into();
        } else if self.is(Refusal::RepeatedSts) {
            return "not secure: repeated STS".into();
        } else if let Some(reason) = &self.reason {
            let word = if self.has_no_bound() { "not secure" } else { "refused" };
            return format!("{word}: {reason}");
        }
        let mut verdict = String::from("secure");
        if let Some(count @ 1..) = self.rejected_earlier {
            let _ = write!(verdict, "; {count} earlier rejected");
        }
        if self.skipped_blocks > 0 {
            let _ = write!(verdict, "; counter moved on by {}", self.skipped_blocks);
        }
        if self.looked_back {
            let _ = write!(verdict, "; looked back to V = {}", self.v);
        }
        verdict
    }

    fn frame(&self) -> Option<String> {
        let state = match self.fcs_ok? {
            true => "FCS valid".into(),
            false => format!("damaged ({})", self.frame_fault.unwrap_or("cut_off")),
        };
        let Some(psdu) = &self.psdu else { return Some(state) };
        let (shown, rest) = psdu.split_at(psdu.len().min(2 * SHOWN_OCTETS));
        let more = if rest.is_empty() { "" } else { "..." };
        Some(format!("{state}, {} octets: {shown}{more}", psdu.len() / 2))
    }
}

impl RecordingReport {
    fn table(&self) -> String {
        let is_used = |column: &&Column| self.packets.iter().any(|it| column.1(it).is_some());
        let columns =
            PLACE.iter().filter(is_used).chain(&ALWAYS).chain(FRAME.iter().filter(is_used));
        let (names, cells): (Vec<_>, Vec<_>) = columns.copied().unzip();
        let rows = self.packets.iter().enumerate().map(|(index, packet)| {
            let cells = cells.iter().map(|cell| cell(packet).unwrap_or_default());
            std::iter::once(index.to_string()).chain(cells).collect::<Vec<_>>()
        });
        table(&[&["packet"], &names[..]].concat(), rows)
    }

    fn summary(&self) -> String {
        let count = |is: fn(&PacketReport) -> bool| self.packets.iter().filter(|it| is(it)).count();
        let (secure, frames) = (count(|it| it.secure), count(|it| it.is(Refusal::NoSts)));
        let mut tally = match (self.keying, self.packets.len() - frames) {
            (Keying::None, _) => format!("{} packet(s), with no STS.", self.packets.len()),
            (_, rest) if frames > 0 => {
                format!("{secure} of {rest} secure, and {frames} with no STS.")
            }
            (_, all) => format!("{secure} of {all} secure."),
        };
        let rate = self.sample_rate_hz / 1e6;
        let _ = write!(tally, " Times are samples from the start of the file, at {rate} MS/s.");
        let mut lines = vec![tally];

        let WorstHeadroom { pulse_ns, slow_clock_ns, look_ahead_ns, total_ns, total_cm } =
            self.headroom;
        let public = count(|it| it.is(Refusal::PublicSts)) > 0;
        let has_bound = secure > 0 || count(PacketReport::has_no_bound) == 0;
        if self.keying != Keying::None && has_bound {
            lines.push(format!(
                "A timestamp is early by more than its headroom with a chance of at most {:.1e}.\n\
                 The worst case is {total_ns:.1} ns ({total_cm:.0} cm): {pulse_ns:.1} ns of pulse, \
                 {slow_clock_ns:.1} of slow clock and {look_ahead_ns:.1} of look-ahead.",
                self.rho
            ));
        }
        if public || count(|it| it.is(Refusal::RepeatedSts)) > 0 {
            lines.push(
                "No bound holds for a public or repeated STS: an attacker knows it, and can send it \
                 early. Its first path is a measurement, and no proof of distance."
                    .into(),
            );
        }
        if self.keying == Keying::Counter {
            lines.push(format!("The next V is {}.", self.next_v));
        }
        lines.join("\n")
    }

    fn causes_of_a_mismatch(&self) -> &'static str {
        match self.keying {
            Keying::Fira => {
                "A packet with the wrong STS is forged, is a damaged frame with no STS, or does not \
                 match the profile. The session's key, id, mode, `slot_us`, `round_usage` and \
                 `multi_node_mode` all go into the STS, as do `v_upper64` and the `[phy]` table."
            }
            Keying::List => {
                "A packet with the wrong STS is forged, is a damaged frame with no STS, or does not \
                 match its entry in `key_list`, the word order, `prf` or segments. If a packet was \
                 missed, try `--resync`."
            }
            Keying::Counter | Keying::None => {
                "A packet with the wrong STS is forged, has no STS, or does not match the \
                 profile's key, word order, `v`, `prf` or segments. If the sender's counter may \
                 be ahead, try `--resync-packets`, and if a payload comes before the STS, `--sp 2`."
            }
        }
    }
}

impl fmt::Display for RecordingReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = match self.packets.is_empty() {
            true => vec!["No packet was found.".into()],
            false => vec![self.table(), self.summary()],
        };
        parts.extend(self.notes.iter().cloned());
        if !self.explained && self.packets.iter().any(|it| it.is(Refusal::NoPathValidated)) {
            parts.push(self.causes_of_a_mismatch().into());
        }
        f.write_str(&parts.join("\n\n"))
    }
}
