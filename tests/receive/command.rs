//! `receive` and `make-capture`, from files to outputs.

use std::fs;

use serde_json::Value;

use crate::common::{Run, Sandbox, firstpath, repo};

pub const RECEIVE: &str = "receive demo --profile demo.profile.toml";

pub fn run(sandbox: &Sandbox, line: &str) -> Run {
    Run::of(sandbox.command().env_remove("FIRSTPATH_KEY").args(line.split_whitespace()))
}

/// A folder with `demo`, and the true RMARKER of each packet in it.
pub fn demo(flags: &str) -> (Sandbox, Vec<f64>) {
    let sandbox = Sandbox::new();
    let made = run(&sandbox, &format!("make-capture --out demo --json {flags}")).ok().json();
    (sandbox, rmarkers(&made))
}

pub fn rmarkers(json: &Value) -> Vec<f64> {
    json["packets"].as_array().unwrap().iter().filter_map(|p| p["rmarker"].as_f64()).collect()
}

#[track_caller]
pub fn assert_finds(sandbox: &Sandbox, line: &str, truth: &[f64]) -> Value {
    let json = run(sandbox, &format!("{line} --json")).ok().json();
    let found = rmarkers(&json);
    let close = found.iter().zip(truth).all(|(found, truth)| (found - truth).abs() < 0.6);
    assert!(close && found.len() == truth.len(), "{line}: wanted {truth:?} in {json:#}");
    json
}

pub fn edit(sandbox: &Sandbox, name: &str, old: &str, new: &str) {
    let text = sandbox.read(name);
    assert!(text.contains(old), "no {old} in {name}");
    sandbox.write(name, text.replace(old, new));
}

#[test]
fn independent_captures_give_their_expected_results() {
    let expected = fs::read_to_string(repo("tests/receive/captures/expected.toml")).unwrap();
    let expected: toml::Table = expected.parse().unwrap();
    assert_eq!(expected.len(), 6);
    for (name, fields) in expected {
        let stem = format!("tests/receive/captures/{name}");
        let json = firstpath(["receive", &stem, "--profile", &format!("{stem}.toml"), "--json"]);
        let json = json.ok().json();
        let [packet] = &json["packets"].as_array().unwrap()[..] else { panic!("{json:#}") };
        assert_eq!(packet["secure"].as_bool(), fields["secure"].as_bool(), "{name}");
        assert_eq!(packet["secure"], !packet["rmarker"].is_null());
        assert_eq!(packet["secure"], packet["reason"].is_null());
        for (key, bounds) in fields.as_table().unwrap().iter().filter(|(_, value)| value.is_array())
        {
            let bound = |index: usize| bounds[index].to_string().parse::<f64>().unwrap();
            assert!((bound(0)..=bound(1)).contains(&packet[key].as_f64().unwrap()), "{name} {key}");
        }
    }
}

#[test]
fn resync_regains_a_counter_that_is_one_block_ahead() {
    let stem = "tests/receive/captures/counter-out-of-step";
    let profile = format!("{stem}.toml");
    let json =
        firstpath(["receive", stem, "--profile", &profile, "--resync=2", "--json"]).ok().json();
    assert_eq!(json["packets"][0]["skipped_blocks"], 1);
    assert_eq!(json["packets"][0]["refusal"], "overlapping_sts");
    crate::recorder::assert_notes(&json, 1, &["`--resync-packets`", "`--v`"]);
    assert_eq!(json["next_v"], "362eeb34c44fa8fbd37ec3ca1f9a3e25");
}

#[test]
fn a_saved_packet_replays_through_the_verilog() {
    let (sandbox, truth) = demo("--forge 40 --rate 1e9");
    assert_finds(&sandbox, &format!("{RECEIVE} --packet 1 --vector out/packet.toml"), &truth);
    let json = run(&sandbox, "cosim out/packet.toml --engine icarus --json").ok().json();
    let lanes = json["results"][0]["lanes"].as_array().unwrap();
    let accepted: Vec<_> = lanes.iter().map(|lane| lane["accept"] == true).collect();
    assert_eq!(accepted, [false, false, false, true]);
}

#[test]
fn the_table_plot_and_annotations_describe_the_packets() {
    let (sandbox, truth) = demo("--forge 40 --packets 2");
    let old = r#""annotations": [{"core:sample_start": 150000, "core:label": "mine"}]"#;
    edit(&sandbox, "demo.sigmf-meta", r#""annotations": []"#, old);
    let before = sandbox.read("demo.sigmf-meta");
    let text =
        run(&sandbox, &format!("{RECEIVE} --plot p.svg --annotate a.sigmf-meta")).ok().stdout;
    assert!(text.contains("2 of 2 secure") && text.contains("earlier rejected"), "{text}");
    assert!(text.contains("11.2 ns") && text.contains("3.5 of look-ahead"), "{text}");

    let svg = sandbox.read("p.svg");
    roxmltree::Document::parse(&svg).unwrap();
    assert!(["Accepted", "Rejected", "(ns)", "(dB)"].iter().all(|word| svg.contains(word)));

    // The new file is a recording in its own right, and annotating it again adds nothing.
    let again = "receive a.sigmf-meta --profile demo.profile.toml --annotate b.sigmf-meta";
    assert_finds(&sandbox, again, &truth);
    assert_eq!(sandbox.read("a.sigmf-meta"), sandbox.read("b.sigmf-meta"));
    assert_eq!(sandbox.read("demo.sigmf-meta"), before);
    let metadata: Value = serde_json::from_str(&sandbox.read("a.sigmf-meta")).unwrap();
    let annotations = metadata["annotations"].as_array().unwrap();
    let labels: Vec<_> = annotations.iter().map(|annotation| &annotation["core:label"]).collect();
    assert_eq!(labels, ["secure", "secure", "mine"]);
    assert_eq!(annotations[0]["core:sample_start"], 5001);
}

#[test]
fn no_output_replaces_an_input_or_appears_alone() {
    let (sandbox, _) = demo("--packets 1");
    for flags in [
        "--annotate ./demo.sigmf-meta",
        "--vector demo.toml",
        "--vector demo.profile.toml",
        "--vector v.toml --annotate v.sigmf-meta",
    ] {
        run(&sandbox, &format!("{RECEIVE} {flags}")).refused(&["would replace"]);
    }
    run(&sandbox, &format!("{RECEIVE} --annotate a.sigmf-meta --plot p.svg --packet 1"))
        .refused(&["no packet 1", "0 to 0"]);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}

#[test]
fn a_packet_cut_off_by_the_end_of_the_file_is_listed() {
    let (sandbox, truth) = demo("--packets 2");
    let bytes = fs::read(sandbox.path("demo.sigmf-data")).unwrap();
    sandbox.write("demo.sigmf-data", &bytes[..4 * 220_000]);
    assert_eq!(assert_finds(&sandbox, RECEIVE, &truth[..1])["packets"][1]["refusal"], "cut_off");
    run(&sandbox, &format!("{RECEIVE} --packet 1 --vector v.toml")).refused(&["cut off"]);
}

#[test]
fn a_wrong_code_or_sfd_is_named() {
    for (old, new, advice) in [
        ("code = 25", "code = 26", "try `code = 25`"),
        ("code = 25", "code = 9", "try `code = 25`"),
        ("sfd = 2", "sfd = 0", "try `sfd = \"2\"`"),
        ("sfd = 2", "sfd = \"decawave8\"", "try `sfd = \"2\"`"),
    ] {
        let (sandbox, _) = demo("--packets 1");
        edit(&sandbox, "demo.profile.toml", old, new);
        let text = run(&sandbox, RECEIVE).ok().stdout;
        assert!(text.contains("No packet was found") && text.contains(advice), "{new}: {text}");
    }
    let text = run(&demo("--snr-db -60 --packets 1").0, RECEIVE).ok().stdout;
    assert!(text.contains("No other preamble code fits"), "{text}");
}

#[test]
fn swapped_i_and_q_are_named() {
    for clock_ppm in [-38, 12] {
        let (sandbox, truth) = demo(&format!("--packets 1 --datatype ci8 --clock-ppm {clock_ppm}"));
        let mut bytes = fs::read(sandbox.path("demo.sigmf-data")).unwrap();
        bytes.chunks_mut(2).for_each(<[u8]>::reverse);
        sandbox.write("demo.sigmf-data", bytes);
        let text = run(&sandbox, RECEIVE).ok().stdout;
        assert!(text.contains("I and Q seem swapped: try `--swap-iq`"), "{text}");
        let json = assert_finds(&sandbox, &format!("{RECEIVE} --swap-iq"), &truth);
        crate::recorder::assert_notes(&json, 0, &[]);
    }
}

#[test]
fn make_capture_replaces_only_its_own_files() {
    for theirs in ["demo.sigmf-data", "demo.sigmf-meta", "demo.profile.toml"] {
        let sandbox = crate::common::Sandbox::new();
        sandbox.write(theirs, "mine");
        run(&sandbox, "make-capture --out demo").refused(&["did not write"]);
        assert_eq!(sandbox.read(theirs), "mine");
        for _ in 0..2 {
            run(&sandbox, "make-capture --out other").ok();
        }
    }
}
