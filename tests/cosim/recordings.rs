//! `receive --engine`: users' recordings through the model of the gates, and through the gates.

use std::fs::{self, File};

use serde_json::{Value, json};

use crate::common::{Run, Sandbox};

/// The shortest packet that the gates take.
const PROFILE: &str = "[phy]\ncode = 25\nsync_symbols = 32\nsfd = 2\nchannel = 9\n[sts]\n\
                       key = '000102030405060708090a0b0c0d0e0f'\n\
                       v = '362eeb34c44fa8fbd37ec3caffffffe0'\nsegment_length = 16\n";

struct Recorded {
    sandbox: Sandbox,
    rmarkers: Vec<f64>,
}

impl Recorded {
    fn new(flags: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("p.toml", PROFILE);
        let line = format!("make-capture --out r --profile p.toml --snr-db 20 --json {flags}");
        let made = sandbox.firstpath(line.split_whitespace()).ok().json();
        let rmarkers = made["packets"].as_array().unwrap().iter();
        Self { rmarkers: rmarkers.map(|it| it["rmarker"].as_f64().unwrap()).collect(), sandbox }
    }

    fn run(&self, flags: &str) -> Run {
        self.sandbox.firstpath(format!("receive r --profile p.toml {flags}").split_whitespace())
    }

    fn json(&self, flags: &str) -> Value {
        self.run(&format!("--json {flags}")).ok().json()
    }

    fn edit_metadata(&self, edit: impl FnOnce(&mut Value)) {
        let mut metadata = serde_json::from_str(&self.sandbox.read("r.sigmf-meta")).unwrap();
        edit(&mut metadata);
        self.sandbox.write("r.sigmf-meta", metadata.to_string());
    }

    fn edit_samples(&self, edit: impl FnOnce(&mut Vec<u8>)) {
        let mut bytes = fs::read(self.sandbox.path("r.sigmf-data")).unwrap();
        edit(&mut bytes);
        self.sandbox.write("r.sigmf-data", bytes);
    }

    #[track_caller]
    fn assert_stamped(&self, json: &Value) {
        assert_eq!(verdicts(json), vec!["secure"; self.rmarkers.len()], "{json:#}");
        let tolerance = 0.4 * number(&json["sample_rate_hz"]) / 998.4e6;
        for (packet, truth) in json["packets"].as_array().unwrap().iter().zip(&self.rmarkers) {
            assert!((number(&packet["rmarker"]) - truth).abs() < tolerance, "{truth}: {json:#}");
            assert!(number(&packet["headroom_ns"]) <= number(&json["headroom"]["total_ns"]));
        }
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn verdicts(json: &Value) -> Vec<&str> {
    let packets = json["packets"].as_array().unwrap().iter();
    packets.map(|packet| packet["refusal"].as_str().unwrap_or("secure")).collect()
}

#[test]
fn the_model_gives_the_fields_of_the_floating_point_receiver_and_nearly_its_values() {
    let recorded = Recorded::new("--forge 44");
    let [float, model] = ["float", "model"].map(|it| recorded.json(&format!("--engine {it}")));
    recorded.assert_stamped(&model);
    assert_eq!(model["next_v"], float["next_v"]);
    let (float, model) = (&float["packets"][2], &model["packets"][2]);
    let keys = |packet: &Value| packet.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(keys(model), keys(float));
    assert_eq!((&model["v"], &model["rejected_earlier"]), (&float["v"], &json!(1)));
    for (field, within) in [
        ("cfo_hz", 3e3),
        ("clock_ppm", 0.5),
        ("strongest_path", 0.3),
        ("snr_db", 3.0),
        ("time_s", 1e-9),
    ] {
        assert!((number(&model[field]) - number(&float[field])).abs() < within, "{field}");
    }
}

#[test]
fn any_type_and_rate_is_converted_and_its_look_ahead_is_counted() {
    let headroom_ns = |flags| {
        let recorded = Recorded::new(&format!("--packets 2 --path 0:0 {flags}"));
        let json = recorded.json("--engine model");
        recorded.assert_stamped(&json);
        assert!(json["notes"].to_string().contains("converted"), "{json:#}");
        number(&json["packets"][0]["headroom_ns"])
    };
    let plain_ns = headroom_ns("--datatype cf32");
    assert!((headroom_ns("--datatype cu8") - plain_ns).abs() < 1.1);
    for rate in ["--rate 1e9", "--rate 2457.6M --datatype ci8", "--rate 737.28M"] {
        assert!(headroom_ns(rate) > plain_ns + 1.5, "{rate}");
    }
}

#[test]
fn the_scale_suits_tiny_floats_with_a_spike_but_a_converter_s_words_are_left_alone() {
    let recorded = Recorded::new("--packets 1 --datatype cf32");
    recorded.edit_samples(|bytes| {
        let parts = bytes.as_chunks_mut().0;
        parts.iter_mut().for_each(|it| *it = (f32::from_le_bytes(*it) * 1e-9).to_le_bytes());
        *parts.last_mut().unwrap() = 1e6f32.to_le_bytes();
    });
    recorded.assert_stamped(&recorded.json("--engine model"));

    let recorded = Recorded::new("--packets 1");
    recorded.edit_samples(|bytes| {
        let words = bytes.as_chunks_mut().0.iter_mut();
        words.for_each(|it| *it = (i16::from_le_bytes(*it) / 4096).to_le_bytes());
    });
    let notes = recorded.json("--engine model")["notes"].to_string();
    assert!(notes.contains("at the top") && !notes.contains("converted"), "{notes}");
}

#[test]
fn standard_input_and_a_wrong_centre_frequency_change_nothing() {
    let recorded = Recorded::new("--packets 1");
    let packets = recorded.json("--engine model")["packets"].take();
    let mut command = recorded.sandbox.command();
    let line = "receive - --datatype ci16 --rate 998.4M --profile p.toml --engine model --json";
    command.args(line.split(' ')).stdin(File::open(recorded.sandbox.path("r.sigmf-data")).unwrap());
    assert_eq!(Run::of(&mut command).ok().json()["packets"], packets);

    recorded.edit_metadata(|it| it["captures"][0]["core:frequency"] = 7_997_200_000u64.into());
    assert_eq!(recorded.json("--engine model")["packets"], packets);
}

#[test]
fn a_recording_that_ends_inside_a_packet_is_cut_off_and_one_that_ends_with_it_is_not() {
    let recorded = Recorded::new("--packets 1 --path 0:0");
    let sts_end = 1024.0 + 16_384.0;
    for (after_rmarker, verdict) in [
        (sts_end, &["secure"][..]),
        (sts_end - 30.0, &["cut_off"]),
        (3000.0, &["cut_off"]),
        (-100.0, &["cut_off"]),
        (-8000.0, &["cut_off"]),
        (-28_000.0, &[]),
    ] {
        let samples = (recorded.rmarkers[0] + after_rmarker) as usize;
        recorded.edit_samples(|bytes| bytes.truncate(4 * samples));
        assert_eq!(verdicts(&recorded.json("--engine model")), verdict, "{after_rmarker}");
    }
}

/// Three packets: the first has a gap in its STS, and the file ends in the third's SYNC.
fn troubled() -> Recorded {
    let recorded = Recorded::new("");
    let (gap, end) = (recorded.rmarkers[0] as u64 + 5003, recorded.rmarkers[2] as usize - 7000);
    recorded.edit_samples(|bytes| bytes.truncate(4 * end));
    recorded.edit_metadata(|metadata| {
        metadata["captures"] = json!([
            { "core:sample_start": 0, "core:global_index": 0 },
            { "core:sample_start": gap, "core:global_index": gap + 998_400 },
        ]);
    });
    recorded
}

#[test]
fn a_declared_gap_fails_its_packet_and_is_counted_in_later_times() {
    let recorded = troubled();
    let json = recorded.json("--engine model");
    assert_eq!(verdicts(&json), ["samples_lost", "secure", "cut_off"]);
    let second = &json["packets"][1];
    assert!((number(&second["rmarker"]) - recorded.rmarkers[1]).abs() < 0.4, "{second:#}");
    assert!((number(&second["time_s"]) - 1e-3 - recorded.rmarkers[1] / 998.4e6).abs() < 1e-9);
}

#[test]
#[ignore = "slow"]
fn the_gates_give_the_same_json_and_the_same_plot_as_their_model() {
    let recorded = troubled();
    let [model, gates] = ["model", "verilator"].map(|engine| {
        let json = recorded.json(&format!("--engine {engine} --plot c.svg --packet 1"));
        (json, recorded.sandbox.read("c.svg"))
    });
    assert_eq!(gates.0, model.0);
    assert!(gates.1 == model.1 && model.1.contains("Timestamp"));
}

#[test]
fn the_core_is_the_radio_s_or_the_profile_s_or_that_of_the_verilog() {
    let recorded = Recorded::new("--packets 1");
    let candidates = |flags| recorded.json(flags)["packets"][0]["candidates"].take();
    assert_eq!(candidates("--engine model"), 3);
    recorded.sandbox.write("c.toml", "name = 'own'\n[core]\nlanes = 2\n[radio]\nadc_bits = 14\n");
    recorded.sandbox.firstpath(["generate", "c.toml", "--out", "ip"]).ok();
    assert_eq!(candidates("--engine model --rtl ip"), 2);

    recorded
        .sandbox
        .write("p.toml", format!("{PROFILE}[core]\nlanes = 1\n[radio]\nadc_bits = 9\n"));
    assert_eq!(candidates("--engine model"), 1);
    let words = ["own_rx.v", "`lanes` is 2 here", "`adc_bits` is 14 here"];
    recorded.run("--engine icarus --rtl ip").refused(&words);
}

#[test]
fn what_the_gates_cannot_do_is_refused_with_a_remedy() {
    let recorded = Recorded::new("--packets 1");
    for flags in ["--resync 2", "--look-back 1", "--sp 0", "--sp 2", "--vector v.toml"] {
        recorded.run(&format!("--engine verilator {flags}")).refused(&["--engine float"]);
    }
    recorded.run("--engine float --rtl ip").refused(&["--rtl", "verilator"]);
    recorded.run("--engine verilator --rtl nowhere").refused(&["nowhere"]);
    recorded.sandbox.write("p.toml", PROFILE.replace("sync_symbols = 32", "sync_symbols = 16"));
    recorded.run("--engine model").refused(&["p.toml:3", "32 symbols or more"]);
}
