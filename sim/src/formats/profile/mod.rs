//! Profiles: what a sender transmits, and how strictly it is checked.

mod example_keys;
mod fira;
mod key;
mod key_list;
mod notes;
mod phy;

use std::path::{Path, PathBuf};

use firstpath_model::CoreParams;
use firstpath_model::fira::Ladder;
use firstpath_model::phy::carrier_hz;
use firstpath_model::radio::RadioParams;
use firstpath_model::radio::rx::Settings;
use firstpath_model::receiver::{Config, Schedule};
use firstpath_model::sts::Key;
use firstpath_model::threshold::Bound;

use fira::{FIRA, refuse_any};
pub use key::{KEY_VARIABLE, Secrets, read_key};
use key::{KeyNames, Origin};
use phy::PHY;

use crate::formats::input::{self, Document, Keys, Result, Table, Value};

/// A profile with the standard's example key, for synthetic captures.
pub const EXAMPLE_PROFILE: &str = include_str!("example.toml");

/// Every table of a profile.
#[doc(hidden)]
pub const KEYS: &[Keys] = &[PHY, STS, FIRA, HARDWARE, SECURITY];

#[rustfmt::skip]
const STS: Keys = Keys {
    path: "sts",
    rows: &[
        (&["key", "key_file", "v"], "[The key](#keys) or a file that holds it, and the first packet's V", "Required"),
        (&["key_list"], "In their place, [a list of keys](sessions.md#a-list-of-keys)", ""),
        (&["key_order", "v_order"], r#"`"standard"` or `"qorvo"`"#, r#"`"standard"`"#),
        (&["public"], "`true` if others know the key, or the sender reloads V", "`false`"),
        (&["prf"], r#"`"hprf"` or `"bprf"`"#, r#"`"hprf"`, or with `[fira]` the code's"#),
        (&["segment_length", "segments"], "16, 32, 64, 128 or 256; and 1 to 4", "64, 1"),
    ],
};

#[rustfmt::skip]
const HARDWARE: Keys = Keys {
    path: "",
    rows: &[
        (&["core", "radio"], "Tables, as in a configuration. The software receiver uses `lanes` only for `--vector`, and of `[radio]` only `rise_ns`. `receive` takes the ADC's rate from the recording", "`sequential` is on, unless the bound is `binomial`"),
    ],
};

#[rustfmt::skip]
const SECURITY: Keys = Keys {
    path: "security",
    rows: &[
        (&["rho"], "It is an error if the STS is too short to reach it", r#"`"2^-48"`"#),
        (&["bound"], r#"`"energy"`, `"azuma"` or `"binomial"`, [as the core allows](security.md#the-bound)"#, "The core's"),
        (&["max_clock_ppm"], "0 to 200. A sender further off is refused. Above 40, every headroom grows", "40"),
        (&["max_headroom_cm"], "0.01 to 1,000,000. A packet with more is refused", "No limit"),
    ],
};

/// A profile that has been read and checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// What the receiver is told.
    pub config: Config,
    /// The file that the key came from, if it has one of its own.
    pub key_file: Option<PathBuf>,
    /// Sentences on what is doubtful in it.
    pub notes: Vec<String>,
    /// Whether the key is that of [`Secrets::key_variable`].
    pub key_from_variable: bool,
    /// The HRP channel's number.
    pub channel: u32,
    /// The DAC's rate over 998.4 MS/s, if `[radio]` gives one.
    #[doc(hidden)]
    pub dac_oversampling: Option<u32>,
}

impl Profile {
    /// Reads a profile. `secrets` override its key and V.
    pub fn read(path: &Path, secrets: &Secrets) -> Result<Self> {
        Self::from_document(&Document::read(path)?, secrets)
    }

    /// [`EXAMPLE_PROFILE`], parsed.
    pub fn example() -> Self {
        let document = Document::parse("example.toml", EXAMPLE_PROFILE);
        let profile = document.and_then(|doc| Self::from_document(&doc, &Secrets::default()));
        profile.expect("the example is valid")
    }

    /// The same from a file that has been parsed.
    pub fn from_document(document: &Document, secrets: &Secrets) -> Result<Self> {
        Self::parse(document, secrets, None)
    }

    /// Reads a profile for the receiver in gates. What its `[core]` and `[radio]` leave out is as in
    /// `radio`.
    #[doc(hidden)]
    pub fn read_for_gates(path: &Path, secrets: &Secrets, radio: CoreParams) -> Result<Self> {
        Self::parse(&Document::read(path)?, secrets, Some(radio))
    }

    fn parse(document: &Document, secrets: &Secrets, gates: Option<CoreParams>) -> Result<Self> {
        let root = document.root(&Keys::at_top_level(KEYS))?;
        let phy = root.section(&PHY)?;
        if !phy.is_present() {
            let cause = "there is no `[phy]` table, so this is not a profile";
            return Err(root.error(
                "phy",
                cause,
                "`firstpath make-capture` writes one to start from",
            ));
        }
        let sts = root.section(&STS)?;
        let fira = root.section(&FIRA)?;
        let (preamble, layout, format) = phy::read(&phy, &sts, fira.is_present())?;
        let channel = phy.require::<Value>("channel")?.ranged(0..=15)?;
        let mut config = Config::new(preamble, carrier_hz(channel)?, Key::new(0), 0);
        (config.layout, config.format) = (layout, format);
        config.format.sp = secrets.sp.unwrap_or(config.format.sp);
        let origin = read_schedule(&mut config, [&root, &sts, &fira], channel as u8, secrets)?;
        config.core = core(&root, gates)?;
        config.rise_ns = phy.get_or("rise_ns", config.rise_ns)?;
        let radio_rise_ns = radio_rise_ns(&root, gates)?;

        let security = root.section(&SECURITY)?;
        config.rho = security.parsed("rho", input::rho)?.unwrap_or(config.rho);
        let bounds: Vec<_> = Bound::ALL.iter().map(|&bound| (bound.name(), bound)).collect();
        config.bound = security.choice("bound", &bounds)?;
        config.max_clock_ppm = security.get_or("max_clock_ppm", config.max_clock_ppm)?;
        config.max_headroom_cm = security.get("max_headroom_cm")?;
        let core = root.table("core", input::core_keys())?;
        let sequential =
            gates.is_none_or(|it| it.sequential) && config.bound != Some(Bound::Binomial);
        config.core.sequential = core.get_or("sequential", sequential)?;
        root.locate(config.validate())?;
        config.rise_ns = config.rise_ns.max(radio_rise_ns);
        if gates.is_some() {
            root.locate(config.check_one_secret_key().and_then(|()| Settings::of(&config)))?;
        }
        let key_from_variable = matches!(origin, Origin::Variable);
        let key_file = if let Origin::File(path) = origin { Some(path) } else { None };
        let mut notes = notes::of_profile(&config, channel);
        notes.extend(gates.and(notes::of_pull_in(&config)));
        let dac_oversampling = radio_giving(&root, "dac_rate_msps")?.map(|it| it.dac_oversampling);
        Ok(Self { config, key_file, notes, key_from_variable, channel, dac_oversampling })
    }
}

/// The `[radio]` table, if it has `key`.
fn radio_giving(root: &Table, key: &'static str) -> Result<Option<RadioParams>> {
    let is_given = root.table("radio", input::RADIO_KEYS)?.value(key).is_some();
    Ok(input::radio(root)?.filter(|_| is_given))
}

/// The longer of the rises that the gates' radio and `[radio] rise_ns` declare, or else 0.
fn radio_rise_ns(root: &Table, gates: Option<CoreParams>) -> Result<f64> {
    let radios = [radio_giving(root, "rise_ns")?, gates.and_then(|core| core.radio)];
    Ok(radios.iter().flatten().map(RadioParams::rise_ns).fold(0.0, f64::max))
}

/// The floating-point receiver has no radio.
fn core(root: &Table, gates: Option<CoreParams>) -> Result<CoreParams> {
    let Some(mut base) = gates else { return input::core(root) };
    base.radio = input::radio_over(root, base.radio.unwrap_or_default())?.or(base.radio);
    let (mut core, table) =
        (input::core_over(root, base)?, root.table("core", input::core_keys())?);
    core.energy_rule &= table.get_or("energy_rule", base.energy_rule)?;
    Ok(core)
}

/// Sets how the key and V go from packet to packet, and those of the first.
fn read_schedule(
    config: &mut Config,
    [root, sts, fira]: [&Table; 3],
    channel: u8,
    secrets: &Secrets,
) -> Result<Origin> {
    config.public_key = sts.get_or("public", false)?;
    if fira.is_present() {
        let replaced = ["key", "key_file", "key_list", "key_order", "v", "v_order"];
        refuse_any(sts, &replaced, "`[fira]` gives each slot's key and V")?;
        let (session, origin) = fira::session(fira, channel, secrets)?;
        let ladder = root.locate(Ladder::new(&session, &config.preamble, &config.format))?;
        (config.key, config.v) = ladder.sts(session.first);
        config.schedule = Schedule::Fira(session);
        return Ok(origin);
    }
    if let Some(path) = sts.get::<PathBuf>("key_list")? {
        refuse_any(sts, &["key", "key_file", "v"], "`key_list` gives each packet's key and V")?;
        let entries = secrets.list(sts, &path)?;
        (config.key, config.v) = entries[0];
        config.schedule = Schedule::List(entries);
        return Ok(Origin::File(path));
    }
    let unneeded = (!config.format.sp.has_sts()).then_some(0);
    let key =
        secrets.key(sts, &KeyNames::STS)?.or(unneeded.map(|it| (Key::new(it), Origin::Profile)));
    let (key, origin) = key.ok_or_else(|| KeyNames::STS.missing(sts))?;
    (config.key, config.v) = (key, secrets.v(sts)?.or(unneeded).ok_or_else(|| sts.missing("v"))?);
    Ok(origin)
}
