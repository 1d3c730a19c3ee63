//! The STS, thresholds and the bit-true lane.

use firstpath::headroom::{Guarantee, Request};
use firstpath_model::sts::{self, Key};
use firstpath_model::threshold::Bound;
use firstpath_model::{Complex, Invalid, LaneSettings, Prf, Sample, StsLayout};
use firstpath_sim::formats::input;
use pyo3::prelude::*;

use crate::{Configuration, Result, count};

/// As for the `sts` command.
const MAX_BLOCKS: i128 = 1 << 20;

fn key_and_v(key: &str, v: &str) -> Result<(Key, u128)> {
    Ok((Key::new(input::hex128("key", key)?), input::hex128("v", v)?))
}

fn prf(name: &str) -> Result<Prf> {
    Ok(input::choose("prf", name, &[Prf::Hprf, Prf::Bprf].map(|prf| (prf.name(), prf)))?)
}

#[pyfunction]
pub fn sts_blocks(py: Python, key: &str, v: &str, blocks: i128) -> Result<Vec<u128>> {
    let (key, v) = key_and_v(key, v)?;
    Invalid::check_range("blocks", blocks, 0..=MAX_BLOCKS)?;
    Ok(py.detach(|| sts::blocks(&key, v).take(blocks as usize).collect()))
}

#[pyfunction]
pub fn sts_polarities(py: Python, key: &str, v: &str, pulses: i128) -> Result<Vec<u8>> {
    let (key, v) = key_and_v(key, v)?;
    Invalid::check_range("pulses", pulses, 0..=MAX_BLOCKS * 128)?;
    let polarities = || sts::polarities(&key, v, pulses as usize);
    Ok(py.detach(|| polarities().into_iter().map(i8::cast_unsigned).collect()))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ThresholdArgs {
    rho: String,
    pulses: i128,
    bound: Option<String>,
    clamp_bits: Option<i128>,
    energy_shift: Option<i128>,
    candidates: i128,
    snr_db: Option<f64>,
    prf: String,
    segments: i128,
    max_clock_ppm: f64,
    rise_ns: Option<f64>,
}

#[pyfunction]
pub fn threshold(py: Python, args: ThresholdArgs) -> Result<String> {
    let bounds: Vec<_> = Bound::ALL.iter().map(|&bound| (bound.name(), bound)).collect();
    let mut request = Request::default();
    request.bound = args.bound.map(|name| input::choose("bound", &name, &bounds)).transpose()?;
    (request.rho, request.prf) = (input::rho(&args.rho)?, prf(&args.prf)?);
    request.pulses = count("pulses", args.pulses)?;
    request.clamp_bits = args.clamp_bits.map(|bits| count("clamp_bits", bits)).transpose()?;
    request.energy_shift = args.energy_shift.map(|k| count("energy_shift", k)).transpose()?;
    request.candidates = count("candidates", args.candidates)?;
    request.segments = count("segments", args.segments)?;
    (request.snr_db, request.rise_ns) = (args.snr_db, args.rise_ns);
    request.max_clock_ppm = args.max_clock_ppm;
    if args.snr_db.is_some_and(|snr_db| !snr_db.is_finite()) {
        Err(Invalid::new("snr_db", "`snr_db` is not a finite number", "give one such as -20"))?;
    }
    Ok(serde_json::json!(py.detach(|| Guarantee::new(&request))?).to_string())
}

/// Each pair of doubles as a complex integer. Nothing is rounded, as the models are exact.
fn whole(name: &'static str, bytes: &[u8], limit: f64) -> Result<Vec<Complex<i32>>> {
    let part = |bytes: &[u8; 8]| match f64::from_le_bytes(*bytes) {
        value if value.fract() == 0.0 && (-limit..limit).contains(&value) => Ok(value as i32),
        value => Err(Invalid::new(
            name,
            format!("`{name}` holds {value}, which the hardware cannot take"),
            format!("scale and round it to whole numbers from -{limit} to {}", limit - 1.0),
        )),
    };
    let pairs = bytes.as_chunks::<8>().0.as_chunks::<2>().0;
    pairs.iter().map(|[re, im]| Ok(Complex::new(part(re)?, part(im)?))).collect()
}

pub fn samples(name: &'static str, bytes: &[u8]) -> Result<Vec<Sample>> {
    let narrow = |it: Complex<i32>| Sample::new(it.re as i16, it.im as i16);
    Ok(whole(name, bytes, -f64::from(i16::MIN))?.into_iter().map(narrow).collect())
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct LaneArgs {
    core: Configuration,
    prf: String,
    segment_length: i128,
    segments: i128,
    tap: i128,
    shift: i128,
    threshold: i128,
    energy_shift: i128,
}

/// `weight_and_cancel` is the weight, and then each cancel tap.
#[pyfunction]
pub fn lane(
    py: Python,
    samples: &[u8],
    polarities: &[u8],
    weight_and_cancel: &[u8],
    args: LaneArgs,
) -> Result<(i64, u64, bool, u32)> {
    py.detach(|| {
        let length = count("segment_length", args.segment_length)?;
        let layout = StsLayout::new(prf(&args.prf)?, length, count("segments", args.segments)?)?;
        let mut cancel = whole("weight and cancel", weight_and_cancel, -f64::from(i32::MIN))?;
        let weight = cancel.drain(..cancel.len().min(1)).next().unwrap_or_default();
        let (tap, threshold) = (count("tap", args.tap)?, count("threshold", args.threshold)?);
        let mut settings = LaneSettings::new(tap, weight, threshold);
        (settings.cancel, settings.shift) = (cancel, count("shift", args.shift)?);
        settings.energy_shift = count("energy_shift", args.energy_shift)?;

        let polarities: Vec<_> = polarities.iter().map(|byte| byte.cast_signed()).collect();
        let (core, samples) = (args.core.core()?, self::samples("samples", samples)?);
        let it = firstpath_model::lane::run(&core, &layout, &settings, &polarities, &samples)?;
        Ok((it.metric, it.energy, it.accept, it.accept_pulses))
    })
}
