//! Synthetic recordings, and the profile that reads them.

use std::borrow::Cow;
use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use firstpath_model::fira::Slot;
use firstpath_model::phy::{PacketType, Response, pulse};
use firstpath_model::{Complex, Invalid, SAMPLE_RATE_HZ};
use firstpath_sim::formats::input::{self, Document, Error};
use firstpath_sim::formats::output::{Pending, check_distinct};
use firstpath_sim::formats::profile::{EXAMPLE_PROFILE, Profile, Secrets};
use firstpath_sim::formats::sigmf::{Datatype, Writer};
use firstpath_sim::recordings::Scene;

use super::{Content, Script};

pub(super) const MAX_PACKETS: u32 = 100_000;
/// Ends the line that gives the length of an SP2 example, without which it would not be secure.
const LENGTH_REMARK: &str = " # as sent\n";
const MAX_PATHS: usize = 256;
const MAX_SAMPLES: u64 = 1 << 32;

/// Packets through a channel, in noise. Delays are in samples at 998.4 MS/s.
#[derive(Clone)]
#[non_exhaustive]
pub struct MakeCapture {
    /// The stem of the files.
    pub out: PathBuf,
    /// What to send. With none, an example is sent, and written as `STEM.profile.toml`.
    pub profile: Option<PathBuf>,
    /// A key, V and packet type in place of the profile's.
    pub secrets: Secrets,
    /// Each path's delay, and its gain in dB.
    pub paths: Vec<(f64, f64)>,
    /// In place of `paths`, I and Q of each tap of a measured response. The strongest counts as 0 dB.
    pub taps: Vec<f64>,
    /// The power of a 0 dB path's peak over the noise in one sample.
    pub snr_db: f64,
    /// How fast the sender's clock is.
    pub clock_ppm: f64,
    /// Adds a forged preamble this much early, at -6 dB, with a guessed STS.
    pub forge: Option<f64>,
    /// How many packets to send.
    pub packets: u32,
    /// The quiet time after each.
    pub pause_us: f64,
    /// Samples a second.
    pub rate_hz: f64,
    /// The type of the samples.
    pub datatype: Datatype,
    /// Chooses the noise.
    pub seed: u64,
    /// What each packet of SP0 to SP2 carries.
    pub content: Content,
    /// The header's ranging bit.
    pub ranging: bool,
    /// Which of the profile's `sts_gaps` an SP2 header picks.
    pub gap_index: usize,
    /// A FiRa session's rounds, and packets that are missing or replayed.
    pub script: Script,
}

/// A recording that has been written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Made {
    /// Its `.sigmf-meta` file.
    pub capture: PathBuf,
    /// The profile that reads it.
    pub profile: PathBuf,
    /// Its length.
    pub samples: u64,
    /// Where each packet's RMARKER truly is, in its samples.
    pub rmarkers: Vec<f64>,
    /// Each packet in full.
    pub packets: Vec<MadePacket>,
    /// Whether the key was that of [`Secrets::key_variable`].
    pub key_from_variable: bool,
}

/// The truth about one packet of a recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MadePacket {
    /// Where its RMARKER is, in the recording's samples.
    pub rmarker: f64,
    /// The same in seconds from the first sample, with declared gaps counted.
    pub time_s: f64,
    /// Its place in a FiRa session.
    pub slot: Option<Slot>,
    /// What it carries, unless it is SP3.
    pub psdu: Option<Vec<u8>>,
}

fn amplitude(gain_db: f64) -> f64 {
    10f64.powf(gain_db / 20.0)
}

fn description(sp: PacketType) -> String {
    format!("Synthetic SP{} packets.", sp.index())
}

fn example_profile(sp: PacketType) -> String {
    match sp {
        PacketType::Sp3 => EXAMPLE_PROFILE.into(),
        _ => EXAMPLE_PROFILE.replace("\n\n[sts]", &format!("\nsp = {}\n\n[sts]", sp.index())),
    }
}

/// A real recording, or a profile with a real key, could not be made again.
fn check_ours(path: &Path, is_ours: impl Fn(&str, PacketType) -> bool) -> input::Result<()> {
    if std::fs::read_to_string(path)
        .is_ok_and(|text| PacketType::ALL.iter().any(|&sp| is_ours(&text, sp)))
    {
        return Ok(());
    }
    let cause = "this would replace a file that `make-capture` did not write";
    Err(Error::in_file(path, cause, "choose another `--out`, or move the file away"))
}

impl MakeCapture {
    /// Three packets of the example profile, whose first path is 20 dB under an echo.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            out: out.into(),
            profile: None,
            secrets: Secrets::default(),
            paths: vec![(0.0, -20.0), (21.5, 0.0), (37.0, -8.0)],
            taps: Vec::new(),
            snr_db: 12.0,
            clock_ppm: 12.0,
            forge: None,
            packets: 3,
            pause_us: 20.0,
            rate_hz: SAMPLE_RATE_HZ,
            datatype: Datatype::Ci16Le,
            seed: 1,
            content: Content::Example,
            ranging: false,
            gap_index: 0,
            script: Script::default(),
        }
    }

    /// Writes the files, and tells `progress` how many samples are done, of how many. It replaces
    /// only files that it wrote itself.
    pub fn run(&self, mut progress: impl FnMut(u64, u64)) -> input::Result<Made> {
        let mut example_text = example_profile(self.secrets.sp.unwrap_or_default());
        let Profile { config, key_file, key_from_variable, .. } = match &self.profile {
            Some(path) => Profile::read(path, &self.secrets)?,
            None => Profile::from_document(
                &Document::parse("example.toml", &example_text)?,
                &Secrets::default(),
            )?,
        };
        let (sp, mut scene) = (config.format.sp, Scene::new(config));
        self.check()?;
        if self.datatype.is_real() {
            firstpath_sim::recordings::check_real_band(scene.config.carrier_hz, self.rate_hz)?;
        }
        scene.payload = self.payload(&scene)?;
        if sp == PacketType::Sp2 {
            let length =
                format!("sp = 2\npsdu_octets = {}{LENGTH_REMARK}", scene.payload.psdu.len());
            example_text = example_text.replace("sp = 2\n", &length);
        }
        let first_peak = self.fill(&mut scene);
        let cast = self.script.stage(&mut scene, self.content != Content::Example)?;
        Invalid::check_range("samples", scene.samples(), 1..=MAX_SAMPLES).map_err(|bad| {
            let remedy = match self.script.continuous {
                true => "leave out `--continuous`, or send less",
                false => "lower `--packets` or `--pause-us`",
            };
            Error::new(bad.cause, format!("{}: {remedy}", bad.remedy))
        })?;

        let named =
            matches!(self.out.extension(), Some(e) if e == "sigmf-meta" || e == "sigmf-data");
        let stem = if named { self.out.with_extension("") } else { self.out.clone() };
        let [meta, data, new_profile] =
            ["sigmf-meta", "sigmf-data", "profile.toml"].map(|end| stem.with_added_extension(end));
        let inputs: Vec<&Path> = self.profile.iter().chain(&key_file).map(|p| &**p).collect();
        check_distinct(&inputs, &[meta.clone(), data.clone()])?;
        if meta.exists() || data.exists() {
            check_ours(&meta, |text, sp| text.contains(&description(sp)))?;
        }
        if self.profile.is_none() && new_profile.exists() {
            let is_kept = |line: &&str| !line.ends_with(LENGTH_REMARK);
            check_ours(&new_profile, |text, sp| {
                text.split_inclusive('\n').filter(is_kept).collect::<String>()
                    == example_profile(sp)
            })?;
        }

        let mut example =
            self.profile.is_none().then(|| Pending::create(&new_profile)).transpose()?;
        example.iter_mut().try_for_each(|file| file.append(example_text.as_bytes()))?;
        let mut writer =
            Writer::with_gaps(&meta, self.datatype, self.rate_hz, &description(sp), &cast.gaps)?;
        let (mut done, samples) = (0, scene.samples());
        let cycles = (scene.config.carrier_hz / self.rate_hz).fract();
        scene.render(|block| {
            let mut block = Cow::from(block);
            if self.datatype.is_real() {
                firstpath_model::receiver::retune(block.to_mut(), done, cycles);
            }
            done += block.len() as u64;
            progress(done, samples);
            writer.write(&block)
        })?;
        writer.finish()?;
        example.map(Pending::commit).transpose()?;

        let packets = cast.packets(&scene, first_peak);
        let rmarkers = packets.iter().map(|packet| packet.rmarker).collect();
        let profile = self.profile.clone().unwrap_or(new_profile);
        Ok(Made { capture: meta, profile, samples, rmarkers, packets, key_from_variable })
    }

    fn check(&self) -> Result<(), Invalid> {
        let Secrets { key_file, key_order, v, v_order, .. } = &self.secrets;
        let keyed = key_file.is_some() || v.is_some() || key_order.or(*v_order).is_some();
        if keyed && self.profile.is_none() {
            let cause = "the flags for the key and V change a profile, and none is given";
            return Err(Invalid::new("profile", cause, "add `--profile`"));
        }
        firstpath_model::receiver::check_rate(self.rate_hz)?;
        Invalid::check_range("--path count", self.paths.len(), 1..=MAX_PATHS)?;
        for &(delay, gain_db) in &self.paths {
            Invalid::check_range("--path delay", delay, 0.0..=Scene::MAX_DELAY_SAMPLES)?;
            Invalid::check_range("--path gain", gain_db, -100.0..=100.0)?;
        }
        let most = 2 * Scene::MAX_DELAY_SAMPLES as usize;
        let usable = self.taps.len().is_multiple_of(2)
            && self.taps.len() <= most
            && self.taps.iter().map(|part| part * part).sum::<f64>().is_normal();
        if !self.taps.is_empty() && !usable {
            let remedy = format!("give I and Q of up to {} taps, finite and not all 0", most / 2);
            return Err(Invalid::new("taps", "`--taps` is not a response", remedy));
        }
        Invalid::check_range("--forge", self.forge.unwrap_or(0.0), 0.0..=Scene::MAX_DELAY_SAMPLES)?;
        Invalid::check_range("--snr-db", self.snr_db, -100.0..=200.0)?;
        Invalid::check_range("--clock-ppm", self.clock_ppm, -200.0..=200.0)?;
        Invalid::check_range("--packets", self.packets, 0..=MAX_PACKETS)?;
        Invalid::check_range("--pause-us", self.pause_us, 0.0..=1e6)
    }

    /// The channel with a 0 dB path at `gain`, the delay at which it starts, and that of its true
    /// RMARKER.
    fn channel(&self, gain: f64) -> (Response, f64, f64) {
        if !self.taps.is_empty() {
            let taps = || self.taps.chunks(2).map(|tap| Complex::new(tap[0], tap[1]));
            let scale = gain / taps().map(|tap| tap.norm()).fold(0.0, f64::max);
            return (Response::measured(0.0, taps().map(|tap| tap * scale)), 0.0, 0.0);
        }
        // Multiples of the golden ratio give phases that are spread out and always the same.
        let paths = self.paths.iter().zip(1..).map(|(&(delay, gain_db), index)| {
            (delay, Complex::from_polar(gain * amplitude(gain_db), TAU * 0.618 * f64::from(index)))
        });
        let first = self.paths.iter().map(|path| path.0).fold(f64::MAX, f64::min);
        (Response::from_paths(paths), first, first + pulse::PEAK_SAMPLES)
    }

    /// Sets `scene` from the flags, and returns the delay of the true RMARKER.
    fn fill(&self, scene: &mut Scene) -> f64 {
        // The loudest that a sample can be, bar rare noise, is put at the type's full scale.
        let taps = self.channel(1.0).0.taps(2 * Scene::MAX_DELAY_SAMPLES as usize);
        let has_bursts = scene.config.format.sp.has_payload() || scene.config.mixed();
        let spacing = if has_bursts { 2 } else { 8 };
        let sum = |phase: usize| taps[phase..].iter().step_by(spacing).map(|tap| tap.norm()).sum();
        let signal = 1.2 * (0..spacing).map(sum).fold(0.0, f64::max);
        let (noise, forged) =
            (amplitude(-self.snr_db), self.forge.map_or(0.0, |_| amplitude(-6.0)));
        let gain = self.datatype.full_scale()
            / (signal + forged * if has_bursts { 2.0 } else { 1.0 } + 3.0 * noise);

        let (response, start, rmarker) = self.channel(gain);
        scene.response = response;
        scene.forger = (self.forge)
            .map(|early| Response::from_paths([(start - early, Complex::from(gain * forged))]));
        scene.noise_power = (gain * noise).powi(2);
        (scene.clock_ppm, scene.rate_hz) = (self.clock_ppm, self.rate_hz);
        (scene.packets, scene.seed) = (self.packets, self.seed);
        scene.pause_samples = self.pause_us * 1e-6 * SAMPLE_RATE_HZ;
        rmarker
    }
}
