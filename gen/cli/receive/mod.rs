//! `receive`, from a capture to secure timestamps, and `make-capture`, which gives it one to read.

mod make;
mod plot;
mod report;

use std::path::{Path, PathBuf};

use firstpath_model::Invalid;
use firstpath_model::receiver::{Config, Packet};
use firstpath_sim::capture::{self, KEY_VARIABLE, Profile, Scan, Secrets, WordOrder};
use firstpath_sim::input::{self, Error};
use firstpath_sim::output;
use firstpath_sim::sigmf::{Datatype, Reader};

use crate::ui::{self, Outcome, Ui, check_distinct};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find each packet in an IQ capture and give its secure timestamp
    #[command(after_help = "Example:\n  firstpath make-capture --out demo\n  \
        firstpath receive demo.sigmf-meta --profile demo.profile.toml --plot channel.svg")]
    Receive(Receive),
    /// Write a synthetic capture, and the profile that reads it
    #[command(after_help = "Example:\n  \
        firstpath make-capture --out demo --path 0:-25 --path 21.5:0 --forge 60 --clock-ppm 18")]
    MakeCapture(make::MakeCapture),
}

pub fn run(command: Command, ui: &Ui) -> miette::Result<Outcome> {
    match command {
        Command::Receive(receive) => receive.run(ui)?,
        Command::MakeCapture(make) => make.run(ui)?,
    }
    Ok(Outcome::Passed)
}

#[derive(clap::Args)]
pub struct Receive {
    /// A SigMF recording (either file, or the stem), or a raw .cfile, .sc16 or .bin
    capture: PathBuf,
    /// The sender's preamble and STS, and the core and security to check them with
    #[arg(long, value_name = "FILE")]
    profile: PathBuf,
    /// Sample type: cf32, ci16 or ci8, with _be for big-endian [default: from the metadata or the
    /// extension]
    #[arg(long, value_name = "TYPE", value_parser = explained::<Datatype>)]
    datatype: Option<Datatype>,
    /// Samples a second, such as 1e9 or 998.4M [default: from the metadata]
    #[arg(long, value_name = "HZ", value_parser = rate_hz)]
    rate: Option<f64>,
    /// Exchange I and Q
    #[arg(long)]
    swap_iq: bool,
    #[command(flatten)]
    keys: Keys,
    /// When a packet fails, also try the counter 1 to N blocks ahead and 1 to N packets ahead.
    /// rho is shared among the tries
    #[arg(long, value_name = "N", default_value_t = 0)]
    resync: u32,
    /// Write the metadata, with an annotation for each packet, to a new .sigmf-meta file
    #[arg(long, value_name = "FILE")]
    annotate: Option<PathBuf>,
    /// Draw a packet's channel and candidates as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Save a packet as a vector for `cosim`. The vector holds the key
    #[arg(long, value_name = "FILE")]
    vector: Option<PathBuf>,
    /// The packet to plot or save, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    packet: usize,
}

/// The key is never a flag's value, as other users can read a command line.
#[derive(clap::Args)]
struct Keys {
    /// A file with the key as 32 hex digits [default: $FIRSTPATH_KEY, or else the profile's]
    #[arg(long, value_name = "FILE")]
    key_file: Option<PathBuf>,
    /// The key's word order: standard, or qorvo for least significant word first
    #[arg(long, value_name = "ORDER", value_parser = explained::<WordOrder>)]
    key_order: Option<WordOrder>,
    /// V of the first packet, in place of the profile's
    #[arg(long, value_name = "HEX")]
    v: Option<String>,
    /// V's word order: standard or qorvo
    #[arg(long, value_name = "ORDER", value_parser = explained::<WordOrder>)]
    v_order: Option<WordOrder>,
}

impl Keys {
    fn profile(&self, path: &Path) -> input::Result<Profile> {
        let mut secrets = Secrets::default();
        let variable = std::env::var_os(KEY_VARIABLE).filter(|value| !value.is_empty());
        secrets.key_variable = variable.map(|value| value.to_string_lossy().into_owned());
        secrets.key_file.clone_from(&self.key_file);
        secrets.v.clone_from(&self.v);
        (secrets.key_order, secrets.v_order) = (self.key_order, self.v_order);
        if secrets.key_variable.is_some() && secrets.key_file.is_none() {
            ui::note(format!("The key comes from {KEY_VARIABLE}."));
        }
        Profile::read(path, &secrets)
    }
}

/// Parses a flag's value, with the remedy in the message.
fn explained<T: std::str::FromStr<Err = Invalid>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|bad: Invalid| format!("{}; {}", bad.cause, bad.remedy))
}

/// `1e9`, `998.4M`, `1 GS/s` or `500 MHz`.
fn rate_hz(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_lowercase();
    let bare = ["s/s", "sps", "hz"].iter().find_map(|unit| lower.strip_suffix(unit));
    let bare = bare.unwrap_or(&lower);
    let prefixed = [('k', 3), ('m', 6), ('g', 9)].into_iter().find_map(|(prefix, power)| {
        input::number(&format!("{}e{power}", bare.strip_suffix(prefix)?.trim()))
    });
    let rate = prefixed.or_else(|| input::number(bare));
    rate.ok_or_else(|| "give samples a second, such as 1e9 or 998.4M".into())
}

impl Receive {
    fn run(self, ui: &Ui) -> miette::Result<()> {
        let Profile { mut config, key_file, .. } = self.keys.profile(&self.profile)?;
        config.resync = self.resync;
        config.validate().map_err(Error::from)?;
        let mut reader = Reader::open(&self.capture, self.datatype, self.rate)?;

        let data_path = reader.data_path().to_owned();
        let metadata = [&data_path, &self.capture].map(|path| path.with_extension("sigmf-meta"));
        let mut inputs = vec![&*self.profile, &*self.capture, &*data_path];
        inputs.extend(metadata.iter().chain(&key_file).filter(|p| p.exists()).map(|p| &**p));
        let outputs = self.annotate.iter().chain(&self.plot).cloned().chain(self.vector_paths());
        check_distinct(&inputs, &outputs.collect::<Vec<_>>())?;

        let bar = ui::progress(reader.samples(), "Searching");
        let scan = capture::scan(&mut reader, &config, self.swap_iq, self.packet, |n| bar.inc(n));
        drop(bar);
        let scan = scan?;
        // The reason that a packet is missing matters most when that stops the command.
        let files = self.files(&scan, &reader, &config);
        if ui.json || files.is_err() {
            scan.notes.iter().for_each(ui::note);
        }
        output::write_files(&files?)?;
        let report = report::Report::new(&scan, &config, reader.sample_rate_hz());
        ui.result(&report, || report.text())
    }

    /// The vector, and the recording beside it, in the order of `Vector::files`.
    fn vector_paths(&self) -> impl Iterator<Item = PathBuf> {
        let beside = |path: &PathBuf| {
            [path.clone(), path.with_extension("sigmf-meta"), path.with_extension("sigmf-data")]
        };
        self.vector.iter().flat_map(beside)
    }

    fn files(
        &self,
        scan: &Scan,
        reader: &Reader,
        config: &Config,
    ) -> miette::Result<Vec<(PathBuf, Vec<u8>)>> {
        let mut files = Vec::new();
        if let Some(path) = &self.annotate {
            let text = capture::annotations(path, reader, config, &scan.packets)?;
            files.push((path.clone(), text.into()));
        }
        if let Some(path) = &self.plot {
            let svg = plot::channel(self.chosen(scan)?, self.packet, reader.sample_rate_hz())?;
            files.push((path.clone(), svg.into()));
        }
        if let Some(path) = &self.vector {
            let mut vector = capture::vector(self.chosen(scan)?, config).map_err(Error::from)?;
            let name = reader.data_path().file_name().unwrap_or_default().display();
            vector.description = format!("Packet {} of {name}.", self.packet);
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            files.extend(self.vector_paths().zip(vector.files(&stem).map(|(_, bytes)| bytes)));
        }
        Ok(files)
    }

    fn chosen<'a>(&self, scan: &'a Scan) -> input::Result<&'a Packet> {
        scan.kept.as_ref().ok_or_else(|| {
            let remedy = match scan.packets.len() {
                0 => "leave out `--plot` and `--vector`, as no packet was found".into(),
                found => format!("give `--packet` a value from 0 to {}", found - 1),
            };
            Error::in_file(&self.capture, format!("there is no packet {}", self.packet), remedy)
        })
    }
}
