//! `firstpath range`.

use firstpath_model::Invalid;
use firstpath_model::ranging::Exchange;
use firstpath_sim::input::Error;
use serde_json::json;

use super::number;
use crate::ui::{Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// A sends the poll. Each timestamp is a 40-bit count of 15.65 ps, in decimal or 0x hex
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
}

fn timestamp(text: &str) -> Result<u64, &'static str> {
    let digits = text.to_lowercase().replace(|c: char| c.is_whitespace() || "_:".contains(c), "");
    let value = match digits.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok(),
        // Bytes between colons are hex even when every digit is decimal.
        None if text.contains(':') => u64::from_str_radix(&digits, 16).ok(),
        None => digits.parse().ok(),
    };
    value.ok_or("give a 40-bit count in decimal, or in hex after 0x")
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    Invalid::check_range("max_clock_ppm", args.max_clock_ppm, 0.0..=1000.0).map_err(Error::from)?;
    let a = [args.poll_tx, args.response_rx, args.final_tx];
    let b = [args.poll_rx, args.response_tx, args.final_rx];
    let exchange = Exchange::new(a, b).map_err(Error::from)?;
    let (offset_ppm, distance_m) = (exchange.clock_offset_ppm(), exchange.distance_m());
    // Clocks 20 ppm either side of true are 40.0008 ppm apart, and each span is rounded to a tick.
    let slack_ppm = 1e-3 + 2e6 / (exchange.round_a + exchange.reply_a) as f64;
    let ok = offset_ppm.abs() <= args.max_clock_ppm + slack_ppm;
    let json = json!({
        "ok": ok,
        "distance_m": distance_m,
        "flight_ns": exchange.flight_ns(),
        "flight_ticks": exchange.flight_ticks(),
        "clock_offset_ppm": offset_ppm,
    });
    ui.result(&json, || {
        let (ns, limit) = (exchange.flight_ns(), args.max_clock_ppm);
        let doubt = format!(
            "Do not trust this distance: the clocks are over {limit} ppm apart. \
             Check the order of the timestamps."
        );
        format!(
            "distance        {distance_m:.3} m\ntime of flight  {ns:.3} ns\n\
             clock offset    {offset_ppm:+.2} ppm, B against A\n{}",
            if ok { "" } else { &doubt }
        )
    })?;
    Ok(Outcome::of(ok))
}
