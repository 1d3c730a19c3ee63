//! `rise`, from a loopback recording to the rise that a configuration should declare.

use std::path::PathBuf;

use firstpath_sim::formats::profile::Profile;
use firstpath_sim::formats::sigmf::Reader;
use firstpath_sim::recordings;

use super::{Keys, Samples, follow, note_key_source};
use crate::cli::ui::{self, Ui};

#[derive(clap::Args)]
pub struct Rise {
    /// Your own packets over a cable, as the converter gave them, in any form that `receive` takes
    recording: PathBuf,
    /// The sender's preamble and STS
    #[arg(long, value_name = "FILE")]
    profile: PathBuf,
    #[command(flatten)]
    samples: Samples,
    #[command(flatten)]
    keys: Keys,
}

impl Rise {
    pub(super) fn run(self, ui: &Ui) -> miette::Result<()> {
        let profile = Profile::read(&self.profile, &self.keys.secrets(true))?;
        let mut reader = Reader::open_with(&self.recording, &self.samples.overrides())?;
        let (mut done, all, mut bar) = (0, reader.samples(), follow("Searching"));
        let progress = move |samples| {
            done += samples;
            bar(done, all);
        };
        let rise =
            recordings::measure_rise(&mut reader, &profile.config, self.samples.swap_iq, progress)?;
        note_key_source(profile.key_from_variable);
        rise.notes.iter().for_each(ui::note);
        ui.result(&rise, || text(&rise))
    }
}

fn text(rise: &recordings::Rise) -> String {
    let recordings::Rise { rise_ns, visible_ns, depth_db, packets, .. } = rise;
    format!(
        "The average of {packets} packet(s) first shows a polarity {visible_ns:.1} ns before its \
         peak.\n\
         Anything earlier is at least {depth_db} dB under the peak. A weaker trace is not ruled \
         out, so if a data sheet gives a longer filter, count that.\n\n\
         With what the noise and the samples' spacing may hide, put this in your configuration's \
         [radio] and your profile's [phy]:\n\n\
         rise_ns = {rise_ns:.1}"
    )
}
