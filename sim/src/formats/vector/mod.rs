//! Test vectors: one packet's core, STS, samples and lane settings, and what to expect of them.

mod case;

pub use case::Case;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use firstpath_model::lane::{self, LaneResult};
use firstpath_model::sts::{self, Key};
use firstpath_model::{
    Complex, CoreParams, Invalid, LaneSettings, SAMPLE_RATE_HZ, Sample, StsLayout,
};

use crate::formats::input::{self, Document, Error, Keys, Result, Table, Value};
use crate::formats::output;
use crate::formats::sigmf::{self, Datatype, Reader};

/// Every table of a vector.
#[doc(hidden)]
pub const KEYS: &[Keys] = &[TOP_LEVEL, STS, SAMPLES, LANE, EXPECT];

#[rustfmt::skip]
const TOP_LEVEL: Keys = Keys {
    path: "",
    rows: &[
        (&["cases"], r#"A list of fault cases to run first, such as `["abort"]`"#, "None"),
        (&["core"], "A table, as in a configuration", ""),
    ],
};

const STS: Keys = Keys {
    path: "sts",
    rows: &[(input::STS_KEYS, "As in a profile", "The key and V are required")],
};

#[rustfmt::skip]
const SAMPLES: Keys = Keys {
    path: "samples",
    rows: &[
        (&["file"], "A recording of whole numbers that fit `sample_bits`, at 998.4 MS/s, up to the last pulse", "Required"),
        (&["sts_start"], "The sample at which the first segment starts", "0"),
    ],
};

#[rustfmt::skip]
const LANE: Keys = Keys {
    path: "lane",
    rows: &[
        (&["tap"], "0 to 255: the candidate, in samples after the start of the STS", "Required"),
        (&["weight"], "`[real, imaginary]`, each of `weight_bits`", "Required"),
        (&["cancel"], "A list of such pairs, from one pulse after `tap`, each of `sample_bits` + `cancel_frac_bits`", "None"),
        (&["shift"], "0 to 31. A sign core ignores it", "0"),
        (&["threshold"], "1 to 131,072 times the clamp's limit", "Required"),
        (&["energy_shift"], "0 to 15", "Required with the energy rule, and refused without"),
        (&["expect"], "The results that the lane must give", "The model's"),
    ],
};

#[rustfmt::skip]
const EXPECT: Keys = Keys {
    path: "lane.expect",
    rows: &[
        (&["metric", "energy", "accept", "accept_pulses"], "Any of the lane's results", "The model's"),
    ],
};

/// One packet, and all that a core needs to judge it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vector {
    /// Written as a comment at the top of the file, and not read back.
    pub description: String,
    /// The core that it is for.
    pub core: CoreParams,
    /// The STS's pulses and segments.
    pub layout: StsLayout,
    /// The STS's key.
    pub key: Key,
    /// V of the STS's first block.
    pub v: u128,
    /// From the start of the first segment. Reading stops at the last sample that a lane needs.
    pub samples: Vec<Sample>,
    /// One for each of the core's lanes.
    pub lanes: Vec<Lane>,
    /// What a co-simulation puts the core through before the packet.
    pub cases: Vec<Case>,
}

/// One candidate first path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lane {
    /// What the lane is told.
    pub settings: LaneSettings,
    /// What it must answer.
    pub expect: Expect,
}

/// The results that a file states. The bit-true model supplies those left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expect {
    /// The sum of x times the polarity.
    pub metric: Option<i64>,
    /// The sum of x squared.
    pub energy: Option<u64>,
    /// The verdict.
    pub accept: Option<bool>,
    /// In a sequential core, the pulses summed at the first test that passed. Otherwise 0.
    pub accept_pulses: Option<u32>,
}

impl Vector {
    /// A vector that expects what the bit-true model gives.
    pub fn new(
        core: CoreParams,
        layout: StsLayout,
        key: Key,
        v: u128,
        samples: Vec<Sample>,
        settings: Vec<LaneSettings>,
    ) -> Result<Self, Invalid> {
        let count = core.lanes as usize;
        Invalid::check_range("lane", settings.len(), count..=count)?;
        let polarities = sts::polarities(&key, v, layout.pulses());
        let lanes = settings.into_iter().map(|settings| {
            let LaneResult { metric, energy, accept, accept_pulses, .. } =
                lane::run(&core, &layout, &settings, &polarities, &samples)?;
            let expect = Expect {
                metric: Some(metric),
                energy: core.energy_rule.then_some(energy),
                accept: Some(accept),
                accept_pulses: core.sequential.then_some(accept_pulses),
            };
            Ok(Lane { settings, expect })
        });
        let lanes = lanes.collect::<Result<_, Invalid>>()?;
        Ok(Self {
            description: String::new(),
            core,
            layout,
            key,
            v,
            samples,
            lanes,
            cases: Vec::new(),
        })
    }

    /// Reads a vector's file, and the recording that it names.
    pub fn read(path: &Path) -> Result<Self> {
        let document = Document::read(path)?;
        let root = document.root(&Keys::at_top_level(KEYS))?;
        let cases = Case::read_all(&root)?;
        let core = input::core(&root)?;
        let sts = root.section(&STS)?;
        let layout = input::layout(&sts)?;
        let key = input::key(&sts)?.ok_or_else(|| sts.missing("key"))?;
        let v = input::v(&sts)?.ok_or_else(|| sts.missing("v"))?;

        let tables = root.sections(&LANE)?;
        if tables.len() != core.lanes as usize {
            let (found, lanes) = (tables.len(), core.lanes);
            let cause = format!("`lanes` is {lanes}, but the file has {found} `[[lane]]`");
            let table = root.table("core", input::core_keys())?;
            return Err(table.error("lanes", cause, "give one `[[lane]]` for each lane"));
        }
        let lanes: Vec<Lane> =
            tables.iter().map(|table| read_lane(table, &core)).collect::<Result<_>>()?;

        let latest_tap = lanes.iter().map(|lane| lane.settings.tap).max().unwrap_or(0);
        let table = root.section(&SAMPLES)?;
        let samples = read_samples(&table, &core, layout.samples_needed(latest_tap))?;
        Ok(Self { description: String::new(), core, layout, key, v, samples, lanes, cases })
    }

    /// Writes `path` and a SigMF recording of the same stem beside it: all three files, or none.
    pub fn write(&self, path: &Path) -> Result<()> {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).ok_or_else(|| {
            Error::in_file(path, "this is not a name for a vector", "use one such as packet.toml")
        })?;
        let [(_, toml), meta, data] = self.files(stem);
        let [meta, data] = [meta, data].map(|(name, bytes)| (path.with_file_name(name), bytes));
        output::write_files(&[data, meta, (path.into(), toml)])
    }

    /// The names and contents of `STEM.toml`, `STEM.sigmf-meta` and `STEM.sigmf-data`.
    pub fn files(&self, stem: &str) -> [(String, Vec<u8>); 3] {
        let meta_name = format!("{stem}.sigmf-meta");
        let meta = sigmf::metadata(Datatype::Ci16Le, SAMPLE_RATE_HZ, &self.description);
        let parts = self.samples.iter().flat_map(|sample| [sample.re, sample.im]);
        [
            (format!("{stem}.toml"), self.to_toml(&meta_name).into()),
            (meta_name, meta.into()),
            (format!("{stem}.sigmf-data"), parts.flat_map(i16::to_le_bytes).collect()),
        ]
    }

    fn to_toml(&self, recording: &str) -> String {
        let comment = |line: &str| format!("# {}\n", line.replace(char::is_control, " "));
        let mut text: String = self.description.lines().map(comment).collect();
        text += "format = 1\n";
        if !self.cases.is_empty() {
            let names: Vec<&str> = self.cases.iter().map(|case| case.name()).collect();
            let _ = writeln!(text, "cases = {names:?}");
        }
        let _ = write!(
            text,
            "\n{}\n[sts]\nkey = \"{:032x}\"\nv = \"{:032x}\"\nprf = \"{}\"\n\
             segment_length = {}\nsegments = {}\n\n[samples]\nfile = {}\nsts_start = 0\n",
            input::core_toml(&self.core),
            self.key.expose(),
            self.v,
            self.layout.prf().name(),
            self.layout.segment_length(),
            self.layout.segments(),
            toml::Value::from(recording),
        );
        let pair = |value: &Complex<i32>| format!("[{}, {}]", value.re, value.im);
        for Lane { settings, expect } in &self.lanes {
            let LaneSettings { tap, shift, threshold, energy_shift, .. } = settings;
            let weight = pair(&settings.weight);
            let cancel = settings.cancel.iter().map(pair).collect::<Vec<_>>().join(", ");
            let _ = write!(
                text,
                "\n[[lane]]\ntap = {tap}\nweight = {weight}\nshift = {shift}\n\
                 cancel = [{cancel}]\nthreshold = {threshold}\n"
            );
            if self.core.energy_rule {
                let _ = writeln!(text, "energy_shift = {energy_shift}");
            }
            let stated = [
                expect.metric.map(|metric| format!("metric = {metric}")),
                expect.energy.map(|energy| format!("energy = {energy}")),
                expect.accept.map(|accept| format!("accept = {accept}")),
                expect.accept_pulses.map(|pulses| format!("accept_pulses = {pulses}")),
            ];
            let stated: Vec<String> = stated.into_iter().flatten().collect();
            if !stated.is_empty() {
                let _ = writeln!(text, "expect = {{ {} }}", stated.join(", "));
            }
        }
        text
    }
}

fn read_lane(table: &Table, core: &CoreParams) -> Result<Lane> {
    let required = |key, range| table.require::<Value>(key)?.ranged::<u32>(range);
    let pair = |value: Value, range: std::ops::RangeInclusive<i32>| {
        let Complex { re, im } = value.read::<Complex<Value>>()?;
        Ok(Complex::new(re.ranged(range.clone())?, im.ranged(range)?))
    };
    let mut settings = LaneSettings::new(
        required("tap", 0..=LaneSettings::MAX_TAP)?,
        pair(table.require("weight")?, core.weight_range())?,
        required("threshold", 1..=core.max_threshold())?,
    );
    let cancel: Vec<Value> = table.get_or("cancel", Vec::new())?;
    settings.cancel =
        cancel.into_iter().map(|tap| pair(tap, core.cancel_range())).collect::<Result<_>>()?;
    settings.shift = table.ranged("shift", 0..=31)?.unwrap_or(0);
    if core.energy_rule {
        settings.energy_shift = required("energy_shift", 0..=15)?;
    } else if let Some(value) = table.value("energy_shift") {
        let cause = "`energy_shift` is given, but the core has no energy rule";
        return Err(value.error(cause, "remove it, or set `energy_rule = true` in `[core]`"));
    }
    table.locate(settings.validate(core))?;

    let stated = table.section(&EXPECT)?;
    let expect = Expect {
        metric: stated.get("metric")?,
        energy: stated.get("energy")?,
        accept: stated.get("accept")?,
        accept_pulses: stated.get("accept_pulses")?,
    };
    Ok(Lane { settings, expect })
}

fn read_samples(table: &Table, core: &CoreParams, needed: usize) -> Result<Vec<Sample>> {
    let path: PathBuf = table.require("file")?;
    let start: u64 = table.get_or("sts_start", 0)?;
    let at_file = |error: Error| table.error("file", &error, error.remedy());
    let mut reader = Reader::open_at_core_rate(&path).map_err(at_file)?;
    let found = reader.samples().saturating_sub(start);
    if found < needed as u64 {
        let cause = format!(
            "{} is too short: the lanes need {needed} samples from sample {start} on, and it has \
             {found}",
            reader.data_path().display()
        );
        return Err(table.error("file", cause, "check the recording, `sts_start` and `[sts]`"));
    }
    let mut raw = Vec::new();
    reader.seek(start).and_then(|()| reader.read(&mut raw, needed)).map_err(at_file)?;

    let range = core.sample_range();
    let fits = |part: f32| part.fract() == 0.0 && range.contains(&(part as i32));
    if let Some(at) = raw.iter().position(|sample| !fits(sample.re) || !fits(sample.im)) {
        let cause = format!(
            "sample {} of {} is ({}, {}), which does not fit `sample_bits = {}`",
            start + at as u64,
            reader.data_path().display(),
            raw[at].re,
            raw[at].im,
            core.sample_bits,
        );
        let remedy = format!("use whole numbers from {} to {}", range.start(), range.end());
        return Err(table.error("file", cause, remedy));
    }
    Ok(raw.iter().map(|sample| Sample::new(sample.re as i16, sample.im as i16)).collect())
}
