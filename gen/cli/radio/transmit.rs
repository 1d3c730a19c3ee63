//! `firstpath transmit`.

use std::path::PathBuf;

use firstpath::transmit::{self, TransmitReport};
use firstpath_sim::formats::profile::Profile;

use super::Hardware;
use crate::cli::receive::{Keys, note_key_source};
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The preamble, the STS layout, the key and V
    #[arg(long, value_name = "FILE")]
    profile: PathBuf,
    /// Write STEM.sigmf-meta and STEM.sigmf-data, as ci16_le at 998.4 MS/s, or ri16_le at the
    /// profile's radio.dac_rate_msps
    #[arg(long, value_name = "STEM")]
    out: PathBuf,
    /// Also write the packet's chips, as the characters +, - and 0
    #[arg(long, value_name = "FILE")]
    chips: Option<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    hardware: Hardware,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let profile = Profile::read(&args.profile, &args.keys.secrets(true))?;
    note_key_source(profile.key_from_variable);
    profile.notes.iter().for_each(ui::note);
    let (choice, chips) = (args.hardware.choice(), args.chips.as_deref());
    let waiting = ui::waiting("Sending");
    let report = transmit::run((&profile, &args.profile), choice, &args.out, chips)?;
    drop(waiting);
    ui.result(&report, || {
        let TransmitReport { ok, capture, samples, rmarker, next_v, .. } = &report;
        let failure =
            if *ok { "" } else { "\nFAILED: the packet is not the one that the model sends." };
        format!(
            "Wrote {capture}: {samples} samples, with RMARKER at {rmarker:.2}.\n\
             The next packet's V is {next_v}.{failure}"
        )
    })?;
    Ok(Outcome::of(report.ok))
}
