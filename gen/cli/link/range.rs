//! `firstpath range`.

use firstpath_model::Invalid;
use firstpath_model::ranging::{MAX_DRIFT_PPM_PER_S, Timestamps};
use firstpath_sim::formats::input::Error;
use serde_json::json;

use super::number;
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// A sends the poll. Each timestamp is a count of 15.65 ps, in decimal or 0x hex
    #[arg(value_parser = timestamp)]
    poll_tx: u64,
    /// B receives the poll
    #[arg(value_parser = timestamp)]
    poll_rx: u64,
    /// B sends the response
    #[arg(value_parser = timestamp)]
    response_tx: u64,
    /// A receives the response
    #[arg(value_parser = timestamp)]
    response_rx: u64,
    /// A sends the final message
    #[arg(value_parser = timestamp)]
    final_tx: u64,
    /// B receives the final message
    #[arg(value_parser = timestamp)]
    final_rx: u64,
    /// Exit with 1 if the timestamps show clocks further apart than this
    #[arg(long, value_name = "PPM", default_value = "40", value_parser = number, allow_hyphen_values = true)]
    max_clock_ppm: f64,
    /// How many bits the timestamps have: 40, or 32 if they were cut to their low 32
    #[arg(long, value_name = "N", default_value_t = 40)]
    bits: u32,
    /// The headroom of the poll, the response and the final message, as `receive` gives them. Adds
    /// the distance that the devices are at most apart
    #[arg(long, value_name = "A,B,C", value_parser = headrooms, allow_hyphen_values = true)]
    headroom_ns: Option<[f64; 3]>,
    /// The most that another clock allows from before the poll was sent to after the final message
    /// was received. "At most" needs it with fewer than 40 bits
    #[arg(long, value_name = "MS", value_parser = number, allow_hyphen_values = true, requires = "headroom_ns")]
    elapsed_ms: Option<f64>,
    /// How fast the two clocks' offset may change, for "at most"
    #[arg(long, value_name = "RATE", default_value_t = MAX_DRIFT_PPM_PER_S, value_parser = number, allow_hyphen_values = true, requires = "headroom_ns")]
    max_drift_ppm_per_s: f64,
}

fn timestamp(text: &str) -> Result<u64, &'static str> {
    let digits = text.to_lowercase().replace(|c: char| c.is_whitespace() || "_:".contains(c), "");
    let value = match digits.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok(),
        // Bytes between colons are hex even when every digit is decimal.
        None if text.contains(':') => u64::from_str_radix(&digits, 16).ok(),
        None => digits.parse().ok(),
    };
    value.ok_or("give a count in decimal, or in hex after 0x")
}

fn headrooms(text: &str) -> Result<[f64; 3], &'static str> {
    let values = text.split(',').map(number).collect::<Result<Vec<_>, _>>().ok();
    let three = values.and_then(|values| values.try_into().ok());
    three.ok_or("give three numbers of nanoseconds, such as 1.4,1.5,2.1")
}

impl Args {
    /// The distance that the devices are at most apart, if a bound holds, and a note on it.
    fn at_most(&self, timestamps: &Timestamps) -> Result<(Option<f64>, Option<String>), Invalid> {
        let Some(headroom_ns) = self.headroom_ns else { return Ok((None, None)) };
        let at_most_m =
            timestamps.exchange().at_most_with_drift_m(headroom_ns, self.max_drift_ppm_per_s)?;
        Ok(match timestamps.doubt_of_turns(self.elapsed_ms)? {
            None => (Some(at_most_m), None),
            // Any time-out of the caller's rules out a turn of 17.2 s.
            Some(doubt) if self.bits == 40 && self.elapsed_ms.is_none() => (
                Some(at_most_m),
                Some(format!("\"At most\" assumes that no packet was held. {doubt}")),
            ),
            Some(doubt) => (None, Some(format!("There is no \"at most\". {doubt}"))),
        })
    }
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let Args { poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx, .. } = *args;
    let ticks = [poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx];
    let timestamps = Timestamps::new(ticks, args.bits).map_err(Error::from)?;
    let doubt = timestamps.doubt(args.max_clock_ppm).map_err(Error::from)?;
    let exchange = timestamps.exchange();
    let at_most = args.at_most(&timestamps).map_err(Error::from)?;
    let (at_most_m, of_turns) = if doubt.is_none() { at_most } else { (None, None) };
    let (offset_ppm, distance_m) = (exchange.clock_offset_ppm(), exchange.distance_m());
    let notes = Vec::from_iter(timestamps.note(args.max_clock_ppm).into_iter().chain(of_turns));
    let json = json!({
        "ok": doubt.is_none(),
        "distance_m": distance_m,
        "at_most_m": at_most_m,
        "flight_ns": exchange.flight_ns(),
        "flight_ticks": exchange.flight_ticks(),
        "clock_offset_ppm": offset_ppm,
        "reason": doubt,
        "notes": notes,
    });
    let distrust = doubt.as_ref().map(|doubt| format!("Do not trust this distance: {doubt}"));
    let warnings = Vec::from_iter(distrust.into_iter().chain(notes));
    warnings.iter().filter(|_| ui.json).for_each(ui::note);
    ui.result(&json, || {
        let lines = [
            Some(format!("distance        {distance_m:.3} m")),
            // Upwards, as it is a bound.
            at_most_m.map(|m| format!("at most         {:.3} m", (m * 1e3).ceil() / 1e3)),
            Some(format!("time of flight  {:.3} ns", exchange.flight_ns())),
            Some(format!("clock offset    {offset_ppm:+.2} ppm, B against A")),
        ];
        lines.into_iter().flatten().chain(warnings).collect::<Vec<_>>().join("\n")
    })?;
    Ok(Outcome::of(doubt.is_none()))
}
