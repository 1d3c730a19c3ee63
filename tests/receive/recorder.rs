//! Short packets, and a recorder that can lose samples or be tuned away.

use firstpath_model::phy::Iq;
use firstpath_model::receiver::retune;
use firstpath_sim::formats::profile::EXAMPLE_PROFILE;
use firstpath_sim::recordings::Scene;
use serde_json::{Value, json};

use crate::command::run;
use crate::common::Sandbox;
use crate::support::{render, short_scene};

pub const CARRIER_HZ: f64 = 7987.2e6;

pub struct Recorder {
    pub sandbox: Sandbox,
    pub scene: Scene,
    pub samples: Vec<Iq>,
    pub global: Value,
    pub captures: Vec<Value>,
}

impl Recorder {
    /// With `packets` packets, and their profile as `p.toml`.
    pub fn new(packets: u32) -> Self {
        Self::of(packets, |_| ())
    }

    pub fn of(packets: u32, change: impl FnOnce(&mut Scene)) -> Self {
        let mut scene = short_scene(10.0);
        scene.config.preamble = crate::support::preamble(25, 32, "2");
        (scene.packets, scene.clock_ppm) = (packets, 11.0);
        change(&mut scene);
        let sandbox = Sandbox::new();
        let profile = EXAMPLE_PROFILE.replace("symbols = 64", "symbols = 32");
        sandbox.write("p.toml", profile.replace("length = 64", "length = 16"));
        Self {
            global: json!({ "core:datatype": "cf32_le", "core:sample_rate": scene.rate_hz }),
            captures: vec![json!({ "core:sample_start": 0, "core:global_index": 0 })],
            samples: render(&scene),
            sandbox,
            scene,
        }
    }

    /// Where a packet's RMARKER was before any samples were lost.
    pub fn rmarker(&self, packet: u32) -> f64 {
        self.scene.rmarker(packet, firstpath_model::phy::pulse::PEAK_SAMPLES)
    }

    /// Loses `count` samples from `start` on, and declares it. Later losses come later.
    pub fn lose(&mut self, start: f64, count: usize) {
        let (last, index) = (&self.captures[self.captures.len() - 1], start as usize);
        let field = |name: &str| last[name].as_u64().unwrap() as usize;
        let start = index - (field("core:global_index") - field("core:sample_start"));
        self.samples.drain(start..start + count);
        self.captures
            .push(json!({ "core:sample_start": start, "core:global_index": index + count }));
    }

    /// Tunes `offset_hz` higher from `start` on, without declaring it.
    pub fn tune(&mut self, start: usize, offset_hz: f64) {
        retune(&mut self.samples[start..], 0, -offset_hz / self.scene.rate_hz);
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.samples.iter().flat_map(|it| [it.re, it.im]).flat_map(f32::to_le_bytes).collect()
    }

    /// Writes the recording as `r`, and returns what `receive` makes of it.
    #[track_caller]
    pub fn receive(&self, flags: &str) -> Value {
        let metadata = json!({ "global": self.global, "captures": self.captures });
        self.sandbox.write("r.sigmf-meta", metadata.to_string());
        self.sandbox.write("r.sigmf-data", self.bytes());
        run(&self.sandbox, &format!("receive r --profile p.toml --json {flags}")).ok().json()
    }

    /// Just the `secure` packets are stamped, each at its true time, and the rest are `refused`.
    #[track_caller]
    pub fn assert_gives(&self, json: &Value, secure: &[u32], refused: &[&str]) {
        let packets = json["packets"].as_array().unwrap();
        let times: Vec<_> = packets.iter().filter_map(|packet| packet["time_s"].as_f64()).collect();
        let refusals: Vec<_> = packets.iter().filter_map(|it| it["refusal"].as_str()).collect();
        let truth = secure.iter().map(|&packet| self.rmarker(packet) / self.scene.rate_hz);
        let close = times.iter().zip(truth).all(|(time, truth)| (time - truth).abs() < 0.7e-9);
        assert!(close && times.len() == secure.len() && refusals == refused, "{json:#}");
    }
}

/// Each of `words` is in a note, and there are `count` notes besides one on an example key.
#[track_caller]
pub fn assert_notes(json: &Value, count: usize, words: &[&str]) {
    let notes = json["notes"].as_array().unwrap().iter().flat_map(Value::as_str);
    let notes: Vec<_> = notes.filter(|note| !note.starts_with("Anyone can know the key")).collect();
    let said = |word: &&str| notes.iter().any(|note| note.contains(word));
    assert!(notes.len() == count && words.iter().all(said), "wanted {words:?} in {json:#}");
}
