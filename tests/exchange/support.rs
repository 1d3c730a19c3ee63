//! What these tests share. All of them run one build of the default radio.

use firstpath_hdl::Top;
use firstpath_hdl::registers::Map;
use firstpath_model::link::exchange::Setup;
use firstpath_model::{CoreParams, Prf, StsLayout};
use firstpath_sim::cosim::live::Device;
use firstpath_sim::cosim::radio::RadioHost;
use firstpath_sim::cosim::{Engine, Hardware};
use firstpath_sim::formats::profile::{EXAMPLE_PROFILE, Profile};
use serde_json::Value;

use crate::common::{Run, Sandbox};

/// What Qorvo states for its chips.
pub const TOLERANCE_M: f64 = 0.06;

/// Runs `exchange` where `short.toml` is a profile with the shortest STS.
pub fn run(arguments: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("short.toml", short_profile());
    sandbox.firstpath(["exchange"].into_iter().chain(arguments.split(' ')))
}

pub fn exchange(arguments: &str) -> Value {
    run(&format!("{arguments} --json")).ok().json()
}

pub fn short_profile() -> String {
    EXAMPLE_PROFILE.replace("segment_length = 64", "segment_length = 16")
}

pub fn short_setup(distance_m: f64) -> Setup {
    let mut config = Profile::example().config;
    (config.core, config.layout) =
        (CoreParams::for_radio(), StsLayout::new(Prf::Hprf, 16, 1).unwrap());
    Setup::new(config, distance_m)
}

pub fn verilated_radio() -> Device {
    let hardware = Hardware::emit("firstpath", &CoreParams::for_radio(), Top::Radio).unwrap();
    hardware.start(Engine::Verilator).unwrap()
}

/// An exchange over one path at +10 dB.
#[track_caller]
pub fn assert_right(exchange: &Value, truth_m: f64) {
    assert_eq!(exchange["secure"], true, "{exchange:#}");
    let [distance_m, at_most_m] =
        ["distance_m", "at_most_m"].map(|it| exchange[it].as_f64().unwrap());
    assert!((distance_m - truth_m).abs() < TOLERANCE_M, "{distance_m} m for {truth_m} m");
    assert!((truth_m..truth_m + 1.0).contains(&at_most_m), "at most {at_most_m} m for {truth_m} m");
}

/// A folder with the default radio generated in `out`.
pub fn generated() -> Sandbox {
    generated_with("format = 1\n[radio]\n")
}

/// The same for any configuration.
pub fn generated_with(tables: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("radio.toml", tables);
    sandbox.firstpath(["generate", "radio.toml", "--out", "out"]).ok();
    sandbox
}

const MAP: Map = Map::RADIO;

/// A radio's registers, by name.
pub struct Host<'a>(pub RadioHost<'a>);

impl Host<'_> {
    /// Writes 1 to a field, and waits.
    pub fn command(&mut self, register: &str, field: &str, clocks: u64) {
        self.write(register, MAP.word(&[(&format!("{register}_{field}"), 1)]));
        self.0.device.run(clocks).unwrap();
    }

    pub fn write(&mut self, register: &str, word: u32) {
        self.0.device.write(MAP.address(register), word).unwrap();
    }

    pub fn read(&mut self, register: &str, field: &str) -> i64 {
        MAP.value(
            &format!("{register}_{field}"),
            self.0.device.read(MAP.address(register)).unwrap(),
        )
    }
}
