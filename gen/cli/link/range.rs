//! `firstpath range`.

use firstpath_model::ranging::Timestamps;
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
    let sane = |three: &[f64; 3]| three.iter().all(|ns| (0.0..=10_000.0).contains(ns));
    three
        .filter(sane)
        .ok_or("give three numbers of nanoseconds from 0 to 10000, such as 1.4,1.5,2.1")
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let Args { poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx, .. } = *args;
    let ticks = [poll_tx, poll_rx, response_tx, response_rx, final_tx, final_rx];
    let timestamps = Timestamps::new(ticks, args.bits).map_err(Error::from)?;
    let doubt = timestamps.doubt(args.max_clock_ppm).map_err(Error::from)?;
    let exchange = timestamps.exchange();
    let at_most_m = args.headroom_ns.map(|headroom_ns| exchange.at_most_m(headroom_ns));
    let at_most_m = at_most_m.transpose().map_err(Error::from)?.filter(|_| doubt.is_none());
    let (offset_ppm, distance_m) = (exchange.clock_offset_ppm(), exchange.distance_m());
    let note = timestamps.note(args.max_clock_ppm);
    let json = json!({
        "ok": doubt.is_none(),
        "distance_m": distance_m,
        "at_most_m": at_most_m,
        "flight_ns": exchange.flight_ns(),
        "flight_ticks": exchange.flight_ticks(),
        "clock_offset_ppm": offset_ppm,
        "reason": doubt,
        "notes": note.as_slice(),
    });
    let warning =
        doubt.as_ref().map(|doubt| format!("Do not trust this distance: {doubt}")).or(note);
    warning.iter().filter(|_| ui.json).for_each(ui::note);
    ui.result(&json, || {
        let lines = [
            Some(format!("distance        {distance_m:.3} m")),
            // Upwards, as it is a bound.
            at_most_m.map(|m| format!("at most         {:.3} m", (m * 1e3).ceil() / 1e3)),
            Some(format!("time of flight  {:.3} ns", exchange.flight_ns())),
            Some(format!("clock offset    {offset_ppm:+.2} ppm, B against A")),
            warning,
        ];
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
    })?;
    Ok(Outcome::of(doubt.is_none()))
}
