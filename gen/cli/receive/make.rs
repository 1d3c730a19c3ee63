//! `make-capture`.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use firstpath_model::phy::{Response, pulse};
use firstpath_model::{Complex, Invalid, SAMPLE_RATE_HZ};
use firstpath_sim::capture::{EXAMPLE_PROFILE, Profile, Scene};
use firstpath_sim::input::{self, Error};
use firstpath_sim::output::Pending;
use firstpath_sim::sigmf::{Datatype, Writer};
use serde_json::json;

use super::{Keys, explained, rate_hz};
use crate::ui::{self, Ui, check_distinct};

const DESCRIPTION: &str = "Synthetic SP3 packets.";
const MAX_PACKETS: u32 = 100_000;
const MAX_PATHS: usize = 256;
const MAX_SAMPLES: u64 = 1 << 32;

#[derive(clap::Args)]
pub struct MakeCapture {
    /// Write STEM.sigmf-meta, STEM.sigmf-data and, without --profile, STEM.profile.toml
    #[arg(long, value_name = "STEM")]
    out: PathBuf,
    /// What to send [default: HPRF, code 25, and the standard's example key]
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    keys: Keys,
    /// A path: its delay in samples at 998.4 MS/s, and its gain. Repeat it for more
    #[arg(long = "path", value_name = "DELAY:DB", value_parser = path)]
    #[arg(default_values = ["0:-20", "21.5:0", "37:-8"])]
    paths: Vec<(f64, f64)>,
    /// A measured response in place of paths: taps at 998.4 MS/s, pulse included. The strongest
    /// counts as 0 dB, and the true RMARKER is that of the first tap
    #[arg(long, value_name = "I,Q,I,Q...", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(conflicts_with = "paths")]
    taps: Vec<f64>,
    /// The power of a 0 dB path's peak over the noise in one sample
    #[arg(long, value_name = "DB", default_value_t = 12.0, allow_negative_numbers = true)]
    snr_db: f64,
    /// How fast the sender's clock is
    #[arg(long, value_name = "PPM", default_value_t = 12.0, allow_negative_numbers = true)]
    clock_ppm: f64,
    /// Add a forged preamble this many samples early, at -6 dB, with a guessed STS
    #[arg(long, value_name = "SAMPLES")]
    forge: Option<f64>,
    /// How many packets to send
    #[arg(long, value_name = "N", default_value_t = 3)]
    packets: u32,
    /// The quiet time after each packet, in microseconds
    #[arg(long, value_name = "US", default_value_t = 20.0)]
    pause_us: f64,
    /// Samples a second
    #[arg(long, value_name = "HZ", value_parser = rate_hz, default_value = "998.4M")]
    rate: f64,
    /// Sample type: cf32, ci16 or ci8, with _be for big-endian
    #[arg(long, value_name = "TYPE", value_parser = explained::<Datatype>, default_value = "ci16")]
    datatype: Datatype,
    /// Chooses the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn path(text: &str) -> Result<(f64, f64), String> {
    let (delay, gain_db) = text.split_once(':').unwrap_or((text, "0"));
    let path = input::number(delay).zip(input::number(gain_db));
    path.ok_or_else(|| "give a delay in samples and a gain in dB, such as 21.5:-6".into())
}

fn amplitude(gain_db: f64) -> f64 {
    10f64.powf(gain_db / 20.0)
}

/// A real recording, or a profile with a real key, could not be made again.
fn check_ours(path: &Path, is_ours: impl Fn(&str) -> bool) -> input::Result<()> {
    if std::fs::read_to_string(path).is_ok_and(|text| is_ours(&text)) {
        return Ok(());
    }
    let cause = "this would replace a file that `make-capture` did not write";
    Err(Error::in_file(path, cause, "choose another `--out`, or move the file away"))
}

impl MakeCapture {
    pub(super) fn run(self, ui: &Ui) -> miette::Result<()> {
        let profile = self.profile.as_ref().map(|path| self.keys.profile(path)).transpose()?;
        let Profile { config, key_file, .. } = profile.unwrap_or_else(Profile::example);
        let mut scene = Scene::new(config);
        self.check().map_err(Error::from)?;
        let first_peak = self.fill(&mut scene);
        Invalid::check_range("samples", scene.samples(), 1..=MAX_SAMPLES).map_err(|bad| {
            Error::new(bad.cause, format!("{}: lower `--packets` or `--pause-us`", bad.remedy))
        })?;

        let named =
            matches!(self.out.extension(), Some(e) if e == "sigmf-meta" || e == "sigmf-data");
        let stem = if named { self.out.with_extension("") } else { self.out.clone() };
        let [meta, data, new_profile] =
            ["sigmf-meta", "sigmf-data", "profile.toml"].map(|end| stem.with_added_extension(end));
        let inputs: Vec<&Path> = self.profile.iter().chain(&key_file).map(|p| &**p).collect();
        check_distinct(&inputs, &[meta.clone(), data.clone()])?;
        if meta.exists() || data.exists() {
            check_ours(&meta, |text| text.contains(DESCRIPTION))?;
        }
        if self.profile.is_none() && new_profile.exists() {
            check_ours(&new_profile, |text| text == EXAMPLE_PROFILE)?;
        }

        let mut example =
            self.profile.is_none().then(|| Pending::create(&new_profile)).transpose()?;
        example.iter_mut().try_for_each(|file| file.append(EXAMPLE_PROFILE.as_bytes()))?;
        let mut writer = Writer::create(&meta, self.datatype, self.rate, DESCRIPTION)?;
        let bar = ui::progress(scene.samples(), "Writing");
        scene.render(|block| {
            bar.inc(block.len() as u64);
            writer.write(block)
        })?;
        drop(bar);
        writer.finish()?;
        example.map(Pending::commit).transpose()?;

        let profile = self.profile.as_ref().unwrap_or(&new_profile);
        let rmarkers: Vec<_> = (0..self.packets).map(|n| scene.rmarker(n, first_peak)).collect();
        let json = json!({
            "capture": meta.to_string_lossy(),
            "profile": profile.to_string_lossy(),
            "samples": scene.samples(),
            "packets": rmarkers.iter().map(|at| json!({ "rmarker": at })).collect::<Vec<_>>(),
        });
        ui.result(&json, || {
            let rows =
                rmarkers.iter().enumerate().map(|(n, at)| vec![n.to_string(), format!("{at:.2}")]);
            let table = ui::table(&["packet", "true RMARKER"], rows);
            format!("{table}\n\nWrote {}. Its profile is {}.", meta.display(), profile.display())
        })
    }

    fn check(&self) -> Result<(), Invalid> {
        let Keys { key_file, key_order, v, v_order } = &self.keys;
        let keyed = key_file.is_some() || v.is_some() || key_order.or(*v_order).is_some();
        if keyed && self.profile.is_none() {
            let cause = "the flags for the key and V change a profile, and none is given";
            return Err(Invalid::new("profile", cause, "add `--profile`"));
        }
        firstpath_model::receiver::check_rate(self.rate)?;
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
        let sum = |phase: usize| taps[phase..].iter().step_by(8).map(|tap| tap.norm()).sum();
        let signal = 1.2 * (0..8).map(sum).fold(0.0, f64::max);
        let (noise, forged) =
            (amplitude(-self.snr_db), self.forge.map_or(0.0, |_| amplitude(-6.0)));
        let full_scale = match self.datatype.sample_bytes() {
            2 => 127.0,
            4 => 32767.0,
            _ => 1.0,
        };
        let gain = full_scale / (signal + forged + 3.0 * noise);

        let (response, start, rmarker) = self.channel(gain);
        scene.response = response;
        scene.forger = (self.forge)
            .map(|early| Response::from_paths([(start - early, Complex::from(gain * forged))]));
        scene.noise_power = (gain * noise).powi(2);
        (scene.clock_ppm, scene.rate_hz) = (self.clock_ppm, self.rate);
        (scene.packets, scene.seed) = (self.packets, self.seed);
        scene.pause_samples = self.pause_us * 1e-6 * SAMPLE_RATE_HZ;
        rmarker
    }
}
