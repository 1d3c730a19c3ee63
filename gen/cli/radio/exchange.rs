//! `firstpath exchange`.

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use firstpath::exchange::{self, ExchangeReport, Run};
use firstpath_model::link::exchange::{Message, Setup, Threat};
use firstpath_model::link::{Attack, Channel, Indoor, Path, Relay, Strategy};
use firstpath_model::receiver::Config;
use firstpath_sim::formats::{input, output};
use firstpath_sim::montecarlo::read_responses;

use super::{Hardware, one_of};
use crate::cli::receive::{Keys, note_key_source};
use crate::cli::ui::{self, Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The true distance, 0 to 1000
    #[arg(long, value_name = "M", value_parser = number, allow_hyphen_values = true)]
    distance_m: f64,
    /// How fast B's clock runs against A's
    #[arg(long, value_name = "PPM", default_value = "0", value_parser = number, allow_hyphen_values = true)]
    clock_ppm: f64,
    /// The first path's peak over the noise in one sample
    #[arg(long, value_name = "DB", default_value = "10", value_parser = number, allow_hyphen_values = true)]
    snr_db: f64,
    /// An echo: how many samples at 998.4 MS/s it follows the first path by, and its gain over
    /// that. Repeat it for more
    #[arg(long = "echo", value_name = "DELAY:DB", value_parser = echo, allow_hyphen_values = true, group = "channel")]
    echoes: Vec<Path>,
    /// An IEEE 802.15.4a channel, drawn afresh for each exchange
    #[arg(long, value_name = "MODEL", value_parser = indoor(), ignore_case = true, group = "channel")]
    indoor: Option<Indoor>,
    /// Measured channels, in the CSV form that scenarios take. Exchanges take them in turn
    #[arg(long, value_name = "FILE", group = "channel")]
    responses: Option<PathBuf>,
    /// An attacker who tries to make every packet early
    #[arg(long, value_name = "KIND", value_parser = threats(), ignore_case = true)]
    attack: Option<Threat>,
    /// The attacker's path over the first path
    #[arg(long, value_name = "DB", default_value = "0", value_parser = number, allow_hyphen_values = true)]
    #[arg(requires = "attack")]
    attack_db: f64,
    /// How much of the distance the attacker tries to take off
    #[arg(long, value_name = "M", default_value = "3", value_parser = number, allow_hyphen_values = true)]
    #[arg(requires = "attack")]
    advance_m: f64,
    /// Lose this packet of the first exchange
    #[arg(long, value_name = "PACKET", value_parser = messages(), ignore_case = true)]
    lose: Option<Message>,
    /// How many exchanges to run, one after another
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: u32,
    /// B's reply time and A's, from RMARKER to RMARKER [default: about the shortest, and unequal]
    #[arg(long, value_name = "B,A", value_parser = replies)]
    reply_us: Option<[f64; 2]>,
    /// Each antenna's delay each way, in ticks of 15.65 ps. The radios are told it
    #[arg(long, value_name = "TICKS", default_value_t = 16_400)]
    antenna_ticks: u32,
    /// The packets, the core and the security [default: HPRF, code 25, and the [radio] core]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    #[command(flatten)]
    hardware: Hardware,
    /// Draw the last exchange's timeline and channels as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Chooses the noise, the channel and an attacker's guesses
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn number(text: &str) -> Result<f64, &'static str> {
    input::number(text).ok_or("give a number with no unit, such as 7.77 or -20")
}

fn echo(text: &str) -> Result<Path, &'static str> {
    let (delay, gain_db) = text.split_once(':').unwrap_or((text, "0"));
    let path = input::number(delay).zip(input::number(gain_db));
    let path = path.map(|(delay, gain_db)| Path::new(delay, gain_db));
    path.ok_or("give a delay in samples and a gain in dB, such as 21.5:6")
}

fn replies(text: &str) -> Result<[f64; 2], &'static str> {
    let (b, a) = text.split_once(',').unwrap_or((text, text));
    let both = input::number(b).zip(input::number(a));
    both.map(Into::into).ok_or("give one or two times in microseconds, such as 400,1000")
}

fn indoor() -> impl TypedValueParser<Value = Indoor> {
    one_of([("cm1", Indoor::Cm1), ("cm2", Indoor::Cm2), ("cm3", Indoor::Cm3), ("cm4", Indoor::Cm4)])
}

fn messages() -> impl TypedValueParser<Value = Message> {
    one_of(Message::ALL.map(|message| (message.name(), message)))
}

fn threats() -> impl TypedValueParser<Value = Threat> {
    let attacks = [
        ("adaptive", Strategy::Adaptive { step: 2, history: 15 }),
        ("cicada", Strategy::Cicada { period: 4 }),
        ("forged_sync", Strategy::ForgedSync),
        ("ghost_peak", Strategy::GhostPeak),
        ("relay", Strategy::Relay(Relay::default())),
        ("silent", Strategy::Silent),
        ("slow_clock", Strategy::SlowClock { clock_ppm: 0.0 }),
    ];
    let attacks = attacks.map(|(name, strategy)| (name, Threat::Attack(Attack::new(strategy))));
    one_of(attacks.into_iter().chain([("replay", Threat::Replay { gain_db: 0.0 })]))
}

impl Args {
    fn setup(&self, config: Config) -> input::Result<Setup> {
        let mut setup = Setup::new(config, self.distance_m);
        setup.channel = match (self.indoor, &self.responses) {
            (Some(model), _) => Channel::Indoor { model, delay: 0.0 },
            (_, Some(file)) => Channel::Measured { responses: read_responses(file)?, delay: 0 },
            _ => Channel::Paths([&[Path::new(0.0, 0.0)], &self.echoes[..]].concat()),
        };
        setup.threat = self.attack;
        if let Some(Threat::Attack(Attack { gain_db, .. }) | Threat::Replay { gain_db }) =
            &mut setup.threat
        {
            *gain_db = self.attack_db;
        }
        (setup.clock_ppm, setup.snr_db, setup.seed) = (self.clock_ppm, self.snr_db, self.seed);
        (setup.reply_us, setup.advance_m) = (self.reply_us, self.advance_m);
        setup.antenna_delay_ticks = [[self.antenna_ticks; 2]; 2];
        Ok(setup)
    }
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let (choice, secrets) = (args.hardware.choice(), args.keys.secrets(args.profile.is_some()));
    let profile = exchange::profile(args.profile.as_deref(), &secrets, choice)?;
    note_key_source(profile.key_from_variable);
    if args.profile.is_some() {
        profile.notes.iter().for_each(ui::note);
    }
    let inputs: Vec<_> =
        args.profile.iter().chain(&profile.key_file).chain(&args.responses).collect();
    ui::check_distinct(&inputs, args.plot.as_slice())?;
    let setup = args.setup(profile.config)?;
    // Before the run, which may take minutes.
    let plot = args.plot.as_deref().map(output::Pending::create).transpose()?;
    let run = Run { count: args.count, lost: args.lose, with_estimates: plot.is_some() };
    let outcomes = exchange::run(&setup, run, choice, ui::counting("Ranging"))?;
    if let (Some(mut file), Some(last)) = (plot, outcomes.last()) {
        file.append(exchange::svg(&setup, last)?.as_bytes())?;
        file.commit()?;
    }
    let report = ExchangeReport::new(&setup, choice.engine, &outcomes);
    ui.result(&report, || &report)?;
    Ok(Outcome::of(report.ok))
}
