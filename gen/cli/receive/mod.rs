//! `receive`, from a capture to secure timestamps, `make-capture`, which gives it one to read, and
//! `rise`, which measures one's pulse.

mod make;
mod rise;

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use firstpath::capture::{self, Datatype, Overrides, Secrets, WordOrder};
use firstpath_model::Invalid;
use firstpath_model::phy::PacketType;
use firstpath_sim::cosim::Engine;
use firstpath_sim::formats::input;
use firstpath_sim::formats::profile::KEY_VARIABLE;

use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find each packet in a recording and give its secure timestamp
    #[command(after_help = "Example:\n  firstpath make-capture --out demo\n  \
        firstpath receive demo.sigmf-meta --profile demo.profile.toml --plot channel.svg")]
    Receive(Receive),
    /// Write a synthetic capture, and the profile that reads it
    #[command(after_help = "Example:\n  \
        firstpath make-capture --out demo --path 0:-25 --path 21.5:0 --forge 60 --clock-ppm 18")]
    MakeCapture(make::MakeCapture),
    /// Measure your link's rise from a recording of your own packets over a cable
    #[command(
        after_help = "Example:\n  firstpath make-capture --out loop --path 0 --snr-db 40\n  \
        firstpath rise loop --profile loop.profile.toml"
    )]
    Rise(rise::Rise),
}

pub fn run(command: Command, ui: &Ui) -> miette::Result<Outcome> {
    match command {
        Command::Receive(receive) => receive.run(ui)?,
        Command::MakeCapture(make) => make.run(ui)?,
        Command::Rise(rise) => rise.run(ui)?,
    }
    Ok(Outcome::Passed)
}

#[derive(clap::Args)]
pub struct Receive {
    /// A SigMF recording (either file, the stem or an archive), a .npy, .wav or .mat file, raw
    /// samples, or - for standard input
    capture: PathBuf,
    /// The sender's preamble and STS, and the core and security to check them with
    #[arg(long, value_name = "FILE")]
    profile: PathBuf,
    /// The receiver: float, the bit-true model of the gates, or the gates on one of four simulators
    #[arg(long, value_name = "E", value_parser = engine_names(), default_value = FLOAT)]
    engine: String,
    /// Run the Verilog in this folder as it stands, instead of generating it
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
    #[command(flatten)]
    samples: Samples,
    /// The packet type, 0 to 3: a frame, an STS and then a frame, a frame and then an STS, or only
    /// an STS [default: the profile's, or else 3]
    #[arg(long, value_name = "TYPE", value_parser = explained::<PacketType>)]
    sp: Option<PacketType>,
    #[command(flatten)]
    keys: Keys,
    /// When a packet fails, also try the counter 1 to N whole packets ahead, or N more slots or
    /// entries of a list. rho is shared among the tries
    #[arg(long, value_name = "N", default_value_t = 0)]
    resync_packets: u32,
    /// The same, and for a counter also 1 to N blocks ahead. Those overlap, so its packets then get a
    /// first path and are not secure
    #[arg(long, value_name = "N", default_value_t = 0)]
    resync: u32,
    /// Also try the last N values of V that no packet validated. Such an STS may have been on the
    /// air, so a match vouches only for the packet that its V names. rho is shared among the tries
    #[arg(long, value_name = "N", default_value_t = 0)]
    look_back: u32,
    /// Write the metadata, with an annotation for each packet, to a new .sigmf-meta file
    #[arg(long, value_name = "FILE")]
    annotate: Option<PathBuf>,
    /// Write the frames as pcapng, for Wireshark
    #[arg(long, value_name = "FILE", alias = "pcapng")]
    pcap: Option<PathBuf>,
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

/// What the user says of a recording.
#[derive(clap::Args)]
struct Samples {
    /// Sample type: any type of SigMF, such as cf32, ci16, cu16_be or the real ri16 [default: from
    /// the metadata, the header or the extension]
    #[arg(long, value_name = "TYPE", value_parser = explained::<Datatype>)]
    datatype: Option<Datatype>,
    /// Samples a second, such as 1e9 or 998.4M [default: from the metadata or the header]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    rate: Option<f64>,
    /// What the recorder was tuned to, such as 7997.2M. For real samples, what an analogue mixer
    /// took to 0 [default: core:frequency, or else the channel's centre, or no mixer]
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    frequency: Option<f64>,
    /// The array to read from a .mat file that holds several
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Exchange I and Q
    #[arg(long)]
    swap_iq: bool,
}

impl Samples {
    fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        (overrides.datatype, overrides.sample_rate_hz) = (self.datatype, self.rate);
        (overrides.frequency_hz, overrides.variable) = (self.frequency, self.variable.clone());
        overrides
    }
}

/// The key is never a flag's value, as other users can read a command line.
#[derive(clap::Args)]
pub struct Keys {
    /// A file with the key or the FiRa session key as 32 hex digits [default: $FIRSTPATH_KEY, or else the profile's]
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
    /// The environment's key counts only for a profile of the user's.
    pub fn secrets(&self, has_profile: bool) -> Secrets {
        let mut secrets = Secrets::default();
        let variable =
            std::env::var_os(KEY_VARIABLE).filter(|value| has_profile && !value.is_empty());
        secrets.key_variable = variable.map(|value| value.to_string_lossy().into_owned());
        secrets.key_file.clone_from(&self.key_file);
        secrets.v.clone_from(&self.v);
        (secrets.key_order, secrets.v_order) = (self.key_order, self.v_order);
        secrets
    }
}

const FLOAT: &str = "float";

fn engine_names() -> PossibleValuesParser {
    let gates = Engine::ALL.iter().filter(|&&engine| engine != Engine::Cycle);
    PossibleValuesParser::new([FLOAT].into_iter().chain(gates.map(|engine| engine.name())))
}

pub fn note_key_source(from_variable: bool) {
    if from_variable {
        ui::note(format!("The key comes from {KEY_VARIABLE}."));
    }
}

/// Parses a flag's value, with the remedy in the message.
pub fn explained<T: std::str::FromStr<Err = Invalid>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|bad: Invalid| format!("{}; {}", bad.cause, bad.remedy))
}

/// `1e9`, `998.4M`, `1 GS/s` or `500 MHz`.
fn hertz(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_lowercase();
    let bare = ["s/s", "sps", "hz"].iter().find_map(|unit| lower.strip_suffix(unit));
    let bare = bare.unwrap_or(&lower);
    let prefixed = [('k', 3), ('m', 6), ('g', 9)].into_iter().find_map(|(prefix, power)| {
        input::number(&format!("{}e{power}", bare.strip_suffix(prefix)?.trim()))
    });
    let rate = prefixed.or_else(|| input::number(bare));
    rate.ok_or_else(|| "give a number a second, such as 1e9 or 998.4M".into())
}

/// Shows the library's progress as a bar, until it is dropped.
fn follow(doing: &str) -> impl FnMut(u64, u64) {
    let mut bar = None;
    move |done, all| bar.get_or_insert_with(|| ui::progress(all, doing)).set_position(done)
}

impl Receive {
    fn run(self, ui: &Ui) -> miette::Result<()> {
        let mut receive = capture::Receive::new(self.capture, self.profile);
        receive.secrets = self.keys.secrets(true);
        receive.secrets.sp = self.sp;
        receive.engine = Engine::ALL.iter().copied().find(|engine| engine.name() == self.engine);
        receive.rtl = self.rtl;
        (receive.overrides, receive.swap_iq) = (self.samples.overrides(), self.samples.swap_iq);
        (receive.resync, receive.look_back) = (self.resync, self.look_back);
        receive.resync_packets = self.resync_packets;
        (receive.annotate, receive.plot, receive.vector) = (self.annotate, self.plot, self.vector);
        (receive.packet, receive.pcap) = (self.packet, self.pcap);

        let reception = receive.run(follow("Searching"))?;
        note_key_source(reception.key_from_variable);
        // The reason that a packet is missing matters most when that stops the command.
        let (saved, report) = (reception.save(), &reception.report);
        if ui.json || saved.is_err() {
            report.notes.iter().for_each(ui::note);
        }
        saved?;
        ui.result(report, || report)
    }
}
