//! A scenario's `[channel]`.

use std::path::PathBuf;

use firstpath_model::link::{self, Channel, Indoor, Link};

use super::{GAIN_DB, Scenario, only_with, span};
use crate::formats::input::{Keys, Result, Table, Value};
use crate::montecarlo::read_responses;

#[rustfmt::skip]
pub(super) const CHANNEL: Keys = Keys {
    path: "channel",
    rows: &[
        (&["snr_db"], "1 to 1,000 values from -100 to 200: a number, a list or `{ from, to, step }`", "Required"),
        (&["snr_of"], "`first_path`, or `total` for the energy of the whole response", "`first_path`"),
        (&["paths"], "A list of 1 to 1,024 paths", "The paper's channel at 126"),
        (&["model"], "Or IEEE 802.15.4a's `cm1` to `cm4`: home and office, with and without line of sight", ""),
        (&["file", "rows"], "Or measured channels, and which to use, counted from 1", "All rows"),
        (&["delay"], "Where the first path of a model or file starts", "126"),
        (&["cfo_hz", "clock_ppm"], "For lanes, offsets that were not removed, up to 1e6 and 1,000. For `whole`, the sender's clock, which may be a range, and a further carrier offset", "0; under `relay`, the fastest honest clock"),
    ],
};

#[rustfmt::skip]
pub(super) const PATHS: Keys = Keys {
    path: "channel.paths",
    rows: &[
        (&["delay"], "0 to 688, or for an echo a range", "Required"),
        (&["gain_db", "phase_deg"], "The path's gain and phase", "0 dB; random"),
    ],
};

pub(super) fn channel(table: &Table, files: &mut Vec<PathBuf>) -> Result<Channel> {
    let sources: Vec<_> =
        ["paths", "model", "file"].into_iter().filter(|key| table.value(key).is_some()).collect();
    if let [first, second, ..] = sources[..] {
        let cause = format!("the channel has both `{first}` and `{second}`");
        return Err(table.error(second, cause, "give one of `paths`, `model` and `file`"));
    }
    only_with(table, "rows", sources == ["file"], "`file`")?;
    only_with(table, "delay", sources == ["file"] || sources == ["model"], "`model` or `file`")?;
    let default_delay = Channel::paper().first_delay();

    let models =
        [("cm1", Indoor::Cm1), ("cm2", Indoor::Cm2), ("cm3", Indoor::Cm3), ("cm4", Indoor::Cm4)];
    if let Some(model) = table.choice("model", &models)? {
        let delay = table.ranged("delay", 0.0..=Channel::MAX_DELAY)?.unwrap_or(default_delay);
        return Ok(Channel::Indoor { model, delay });
    }
    if let Some(path) = table.get::<PathBuf>("file")? {
        let rows = read_responses(&path)?;
        files.push(path);
        let numbers = match table.get::<Vec<Value>>("rows")? {
            Some(values) if values.len() > rows.len() => {
                let cause = format!("`rows` lists more than the file's {} responses", rows.len());
                return Err(table.error("rows", cause, "list each row once"));
            }
            Some(values) => values.iter().map(|row| row.ranged(1..=rows.len())).collect(),
            None => Ok((1..=rows.len()).collect::<Vec<_>>()),
        };
        let responses = numbers?.iter().map(|number| rows[number - 1].clone()).collect();
        let delay = table.ranged("delay", 0..=Channel::MAX_DELAY as u32)?;
        return Ok(Channel::Measured { responses, delay: delay.unwrap_or(default_delay as u32) });
    }
    if sources.is_empty() {
        return Ok(Channel::paper());
    }
    let path = |table: &Table| {
        let [delay, latest] = span(table, "delay", 0.0..=Channel::MAX_DELAY)?
            .ok_or_else(|| table.missing("delay"))?;
        let mut path = link::Path::new(delay, table.ranged("gain_db", GAIN_DB)?.unwrap_or(0.0));
        path.delay_spread = latest - delay;
        path.phase_deg = table.ranged("phase_deg", -360.0..=360.0)?;
        Ok(path)
    };
    let paths = table.sections(&PATHS)?;
    if paths.is_empty() {
        return Err(table.error("paths", "`paths` is empty", "list from 1 to 1024"));
    }
    paths.iter().map(path).collect::<Result<_>>().map(Channel::Paths)
}

/// One SNR, a list, or `{ from, to, step }`.
pub(super) fn snrs_db(channel: &Table) -> Result<Vec<f64>> {
    let value = channel.value("snr_db").ok_or_else(|| channel.missing("snr_db"))?;
    let read = |value: Value| value.ranged(Link::SNR_RANGE_DB);
    let snrs: Vec<f64> = if value.is_table() {
        let range = value.table(&["from", "to", "step"])?;
        let (from, to) = (read(range.require("from")?)?, read(range.require("to")?)?);
        let step = range.ranged("step", 0.001..=300.0)?.unwrap_or(1.0);
        // Rounded, so that a step of 0.1 gives the numbers that a list would have.
        let steps = (0..).map(|n| ((from + f64::from(n) * step) * 1e9).round() / 1e9);
        steps.take_while(|&snr| snr <= to + 1e-9).collect()
    } else {
        value.read::<Vec<Value>>()?.into_iter().map(read).collect::<Result<_>>()?
    };
    if !(1..=Scenario::MAX_POINTS).contains(&snrs.len()) {
        let remedy =
            format!("give from 1 to {}, with `from` at or below `to`", Scenario::MAX_POINTS);
        return Err(value.error(format!("`snr_db` has {} values", snrs.len()), remedy));
    }
    Ok(snrs)
}
