//! Where each of the model's probes is in `NAME_rx`.

use firstpath_model::CoreParams;
use firstpath_model::radio::rx::{Probe, RxReport};

/// One block's output.
pub(super) struct Watched {
    pub block: &'static str,
    /// The model's name for it.
    pub probe: &'static str,
    /// The path of the instance that `wires` are in.
    pub scope: &'static str,
    /// Their fields, end to end, are the probe's values.
    pub wires: &'static [&'static str],
    pub when: When,
}

impl Watched {
    /// Whether the receiver of `core` has this block.
    pub fn is_in(&self, core: &CoreParams) -> bool {
        match self.block {
            "down_converter" => core.radio.unwrap_or_default().has_real_adc(),
            "aim" | "edge" => core.has_edge_lane(),
            _ => true,
        }
    }
}

/// Each path here is whole.
pub(super) enum When {
    /// On every clock, this many after the model.
    Always(u64),
    /// With each pulse of this wire. They are 0 between.
    With(&'static str),
    /// On the clock after each.
    After(&'static str),
    /// The model gives a table at once. The gates have it by the time that these are all high.
    Table(&'static [&'static str], Rows),
}

pub(super) enum Rows {
    /// The wires are the only row.
    One,
    /// They are stored while `write` is high, in row `index`. Each further flag of `write` has
    /// [`ROWS_PER_FLAG`] rows of its own.
    Written { write: &'static str, index: &'static str },
    /// Each is a bus with a share for every lane, and a lane that is `used` has a row.
    Lanes { used: &'static str },
}

pub(super) const ROWS_PER_FLAG: usize = 64;

/// The core works this far behind the front end.
const DELAY_CLOCKS: u64 = 2816;

const ESTIMATED: &[&str] = &["receiver.planner.survey.done", "receiver.planner.schedule.planning"];
const PLANNED: &[&str] = &["receiver.planner.schedule.due"];
const STAMPED: &[&str] = &["receiver.stamp.done"];
const CHOSEN: Rows = Rows::Lanes { used: "receiver.planner.lanes.chosen" };

macro_rules! watched {
    ($($block:ident = $probe:ident in $scope:literal: $($wire:ident)*, $when:expr;)*) => {
        /// Upstream first.
        pub(super) const WATCHED: &[Watched] = &[$(Watched {
            block: stringify!($block),
            probe: stringify!($probe),
            scope: concat!("receiver.", $scope),
            wires: &[$(stringify!($wire)),*],
            when: $when,
        }),*];
    };
}

use Rows::*;
use When::*;

watched! {
    down_converter = intake in "down_converter_0": beat, Always(0);
    input = input in "front.dc": centred, Always(0);
    search = search in "front.search": level chip, Always(0);
    rake = rake in "front.rake": taps, After("receiver.front.rake.ending");
    tracker = tracker in "front.tracker": phase_nudge frequency_nudge keep miss incoherent sfd,
        With("receiver.front.tracker.read");
    acquisition = acquisition in "front.acquisition": state element clear fold found spoiled, Always(0);
    gain = gain in "front.gain": halvings, Always(0);
    oscillator = oscillator in "front.oscillator": phasor, Always(0);
    rotator = rotator in "front.rotator": rotated, Always(0);
    drift = drift in "front.drift": clock_offset position, Always(0);
    resampler = resampler in "front.resampler": samples, Always(0);
    beat_delay = resampler in "core_delay": late_samples, Always(DELAY_CLOCKS);
    fold = fold in "planner.fold": sums, Table(ESTIMATED, Written {
        write: "receiver.planner.fold.write_delay.late",
        index: "receiver.planner.fold.address_delay.late",
    });
    estimate = estimate in "planner.estimate": tap, Table(ESTIMATED, Written {
        write: "receiver.planner.estimate.valid",
        index: "receiver.planner.estimate.index",
    });
    survey = level in "planner.survey": peak_level tap_noise_level noise_level, Table(ESTIMATED, One);
    picker = picker in "planner.lanes": position_ticks level, Table(PLANNED, CHOSEN);
    lanes = lanes in "planner.lanes": tap weight shift, Table(PLANNED, CHOSEN);
    lanes = cancel in "planner.lanes": cancel, Table(STAMPED, Written {
        write: "receiver.planner.lanes.cancel_write",
        index: "receiver.planner.lanes.cancel_index",
    });
    aim = aim in "planner.aim": aim_ticks, Table(PLANNED, One);
    core = metric in "core": metric, Table(STAMPED, CHOSEN);
    core = energy in "core": energy, Table(STAMPED, CHOSEN);
    edge = edge in "edge_0": accept accept_pulses, Table(STAMPED, One);
}

/// The probes that are in the model's result, if its lanes ran to the end.
pub(super) fn of_result(report: &RxReport, has_energy: bool, probe: &mut impl FnMut(Probe)) {
    let mut show = |block, values: &[i32]| probe(Probe { block, values });
    for lane in &report.lanes {
        let judged = lane.as_ref().and_then(|lane| Some((&lane.settings.cancel, lane.result?)));
        // Every lane is offered the same tap, and has a flag for each of its parts.
        for row in 0..2 * ROWS_PER_FLAG {
            let tap = judged.and_then(|(cancel, _)| cancel.get(row));
            show("cancel", &Vec::from_iter(tap.into_iter().flat_map(|tap| [tap.re, tap.im])));
        }
        if let Some((_, result)) = judged {
            show("metric", &[result.metric as i32]);
            if has_energy {
                show("energy", &[result.energy as i32]);
            }
        }
    }
}
