//! Real samples, and the rise from a loopback. NumPy makes the recordings, in `air.py`.

mod command;
mod rates;
mod relay;
mod rise;

use std::process::Command;

use firstpath_model::receiver::Config;
use firstpath_model::{phy, sts};
use firstpath_sim::formats::input::Result;
use firstpath_sim::formats::profile::{Profile, Secrets};
use firstpath_sim::formats::sigmf::Reader;
use firstpath_sim::recordings::{self, Scan};
use serde_json::{Value, json};

use crate::common::{Run, Sandbox, repo, venv};

/// One packet's pulses, and its profile on each channel as `5.toml` and so on.
struct Air {
    sandbox: Sandbox,
}

/// What went into a recording.
struct Truth {
    name: String,
    case: Value,
    rmarker: f64,
    rise_ns: f64,
}

impl Air {
    /// BPRF, with this many SYNC symbols and this length of STS.
    fn new(length: u32) -> Self {
        let air = Self { sandbox: Sandbox::new() };
        for channel in [3, 5, 9] {
            let profile = format!(
                "phy = {{ code = 10, sync_symbols = {length}, sfd = 2, channel = {channel} }}\n\
                 sts = {{ key = '{0}', v = '{0}', prf = 'bprf', segment_length = {length} }}",
                "5c1e".repeat(8)
            );
            air.sandbox.write(&format!("{channel}.toml"), profile);
        }
        let Config { preamble, layout, key, v, .. } = &air.config(5);
        let polarities = sts::polarities(key, *v, layout.pulses());
        let pulses = phy::sp3_pulses(preamble, layout, &polarities);
        let numbers = pulses.flat_map(|(time, sign)| [time as f64, sign.into()]);
        air.sandbox.write("pulses", Vec::from_iter(numbers.flat_map(f64::to_le_bytes)));
        air
    }

    fn config(&self, channel: u64) -> Config {
        let path = self.sandbox.path(&format!("{channel}.toml"));
        Profile::read(&path, &Secrets::default()).unwrap().config
    }

    /// Each case has a `channel`, and fields of `air.py`'s own. They are named 0, 1 and so on.
    fn record(&self, cases: impl IntoIterator<Item = Value>) -> Vec<Truth> {
        let (cases, rmarker) = (Vec::from_iter(cases), self.config(5).preamble.rmarker_samples());
        let full = cases.iter().enumerate().map(|(index, case)| {
            let mut case = case.clone();
            let channel = case.as_object_mut().unwrap().remove("channel").unwrap();
            let carrier_hz = phy::carrier_hz(channel.as_u64().unwrap() as u32).unwrap();
            case["carrier_hz"] = carrier_hz.into();
            (case["name"], case["pulses"]) = (index.to_string().into(), "pulses".into());
            case["rmarker_samples"] = rmarker.into();
            case
        });
        self.sandbox.write("cases.json", json!(Vec::from_iter(full)).to_string());
        let mut python = Command::new(venv("python3"));
        python.arg(repo("tests/receive/real/air.py")).arg("cases.json").env("OMP_NUM_THREADS", "1");
        let made = Run::of(python.current_dir(self.sandbox.path(""))).ok().json();
        let truth = |(index, case)| {
            let [rmarker, rise_ns] =
                ["rmarker", "rise_ns"].map(|it| made[index][it].as_f64().unwrap());
            Truth { name: format!("{index}"), case, rmarker, rise_ns }
        };
        cases.into_iter().enumerate().map(truth).collect()
    }

    fn open(&self, truth: &Truth) -> (Reader, Config) {
        let reader = Reader::open(&self.sandbox.path(&truth.name), None, None).unwrap();
        (reader, self.config(truth.case["channel"].as_u64().unwrap()))
    }

    fn scan(&self, truth: &Truth) -> Result<Scan> {
        let (mut reader, config) = self.open(truth);
        recordings::scan(&mut reader, &config, false, 0, |_| ())
    }
}

impl Truth {
    fn late_ns(&self, rmarker: f64) -> f64 {
        (rmarker - self.rmarker) / self.case["rate_hz"].as_f64().unwrap() * 1e9
    }
}
