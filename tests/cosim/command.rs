//! The `cosim` and `vector` commands as a user meets them.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::common::{Run, Sandbox};
use crate::support::{SMALL, generated, plant};

const CLEAN: &str = "vectors/clean-1.toml";

#[test]
fn bad_vectors_are_refused_with_the_place() {
    let sandbox = generated(SMALL);
    let good = sandbox.read(CLEAN);
    for (from, to, words) in [
        ("sample_bits = 12", "sample_bits = 17", ["bad.toml:5:", "sample_bits"]),
        ("segments = 1", "segmnets = 1", ["bad.toml:", "segmnets"]),
        ("segments = 1", "segments = 2", ["clean-1.sigmf-data", "too short"]),
        ("lanes = 2", "lanes = 3", ["bad.toml:", "[[lane]]"]),
    ] {
        assert!(good.contains(from));
        sandbox.write("vectors/bad.toml", good.replace(from, to));
        let run = sandbox.firstpath(["cosim", CLEAN, "vectors/bad.toml", "--junit", "j.xml"]);
        assert_eq!(run.refused(&words).stdout, "");
        assert!(!sandbox.path("j.xml").exists());
    }
    sandbox.firstpath(["cosim", "absent.toml"]).refused(&["absent.toml"]);
    sandbox.firstpath(["vector", "--out", "x", "--segment-length", "17"]).refused(&["16, 32"]);
}

#[test]
fn a_wrong_expectation_fails_and_reaches_the_junit_file() {
    let sandbox = generated(SMALL);
    let odd_name = "vectors/a&b <\"1\">.toml";
    sandbox.write(odd_name, sandbox.read(CLEAN).replacen("accept = true", "accept = false", 1));
    let run =
        sandbox.firstpath(["cosim", CLEAN, odd_name, "--engine=model,cycle", "--junit=j.xml"]);
    let failure = "lane 0: `accept` is true, expected false";
    assert!(run.exits(1).stdout.contains(failure));

    let text = sandbox.read("j.xml");
    let xml = roxmltree::Document::parse(&text).unwrap();
    assert_eq!(
        ["tests", "failures"].map(|key| xml.root_element().attribute(key)),
        [Some("4"), Some("2")]
    );
    let failed = xml.descendants().filter(|node| node.has_tag_name("failure")).map(|node| {
        let case = node.parent().unwrap();
        [case.attribute("classname"), case.attribute("name"), node.attribute("message")]
            .map(Option::unwrap)
    });
    let expected = ["core.model", "core.cycle"].map(|class| [class, odd_name, failure]);
    assert_eq!(failed.collect::<Vec<_>>(), expected);
}

#[test]
fn the_waveform_holds_both_sides_of_a_mismatch() {
    let sandbox = generated(SMALL);
    plant(&sandbox, "accumulator", "<= negative;", "<= !negative;");
    let run = sandbox.firstpath(["cosim", CLEAN, "--rtl", "out/rtl", "--vcd", "run.vcd", "--json"]);
    let json = run.exits(1).json();
    let (mismatch, vcd) = (&json["results"][0]["mismatch"], sandbox.read("run.vcd"));

    let clock = mismatch["clock"].as_u64().unwrap();
    let moment =
        vcd.split(&format!("\n#{}\n", clock * 8012)).nth(1).unwrap().split("\n#").next().unwrap();
    let ids = vcd
        .lines()
        .filter(|line| line.ends_with(" metric $end"))
        .map(|line| line.split(' ').nth(3));
    let lane = usize::from(mismatch["signal"] == "metric[1]");
    let values: Vec<i32> = ids
        .map(|id| {
            let bits =
                moment.lines().find_map(|line| line.strip_suffix(&format!(" {}", id.unwrap())));
            (u64::from_str_radix(&bits.unwrap()[1..], 2).unwrap() >> (32 * lane)) as i32
        })
        .collect();
    assert_eq!(
        serde_json::json!(values),
        serde_json::json!([mismatch["observed"], mismatch["expected"]])
    );
}

#[test]
fn a_folder_is_checked_as_it_stands_or_refused() {
    let sandbox = generated(SMALL);
    let core = sandbox.read("out/rtl/radio_core.v");
    sandbox.write("out/rtl/radio_core.v", format!("\u{feff}{}", core.replace('\n', "\r\n")));
    sandbox.write("out/rtl/-my other; core.v", "module other_core;\nendmodule\n");
    sandbox.firstpath(["cosim", CLEAN, "--rtl", "out"]).ok();

    let with_rtl = |vector, folder, engine| {
        sandbox.firstpath(["cosim", vector, "--rtl", folder, "--engine", engine])
    };
    with_rtl(CLEAN, "out", "rust-hdl").refused(&["does not run Verilog"]);
    with_rtl(CLEAN, "vectors", "icarus").refused(&["`_core`"]);
    with_rtl(CLEAN, "absent", "icarus").refused(&["absent"]);
    sandbox.firstpath(["vector", "--out", "default", "--kind", "noise"]).ok();
    with_rtl("default/noise-1.toml", "out", "icarus").refused(&[
        "radio_core.v",
        "another `[core]`",
        "`cancel_taps` is 3 here, not 31",
    ]);

    plant(&sandbox, "lane", "endmodule", "initial #1 $finish;\nendmodule");
    with_rtl(CLEAN, "out", "icarus").refused(&["stopped before its last clock"]);
    plant(&sandbox, "lane", "endmodule", "nonsense endmodule");
    with_rtl(CLEAN, "out", "icarus").refused(&["radio_lane.v"]);
}

#[test]
fn a_build_is_reused_until_the_verilog_changes() {
    let sandbox = generated(SMALL);
    let log = sandbox.write("builds", "");
    let script = format!("#!/bin/sh\necho >> '{}'\nexec iverilog \"$@\"\n", log.display());
    let compiler = sandbox.write("counting-iverilog", script);
    fs::set_permissions(&compiler, fs::Permissions::from_mode(0o755)).unwrap();
    let builds_after_a_run = || {
        let mut command = sandbox.command();
        command
            .env("FIRSTPATH_IVERILOG", &compiler)
            .env("FIRSTPATH_CACHE", sandbox.path("a cache"));
        Run::of(command.args(["cosim", CLEAN, "--rtl", "out"])).ok();
        sandbox.read("builds").len()
    };
    assert_eq!([builds_after_a_run(), builds_after_a_run()], [1, 1]);
    plant(&sandbox, "lane", "endmodule", "// Edited.\nendmodule");
    assert_eq!(builds_after_a_run(), 2);
}

#[test]
fn the_default_engine_needs_no_tool_and_the_others_say_what_to_install() {
    let sandbox = Sandbox::new();
    let bare = |arguments: &[&str]| Run::of(sandbox.command().env("PATH", "").args(arguments));
    let made = bare(&["vector", "--out=v", "--kind=clean", "--segment-length=16", "--json"]).ok();
    assert_eq!(made.json()["vectors"], serde_json::json!(["v/clean-1.toml"]));
    assert!(bare(&["cosim", "v/clean-1.toml"]).ok().stdout.contains("rust-hdl"));
    for (engine, package) in
        [("icarus", "iverilog"), ("verilator", "verilator"), ("netlist", "yosys")]
    {
        bare(&["cosim", "v/clean-1.toml", "--engine", engine])
            .refused(&[&format!("install {package}")]);
    }
}

#[test]
fn a_users_own_files_are_never_replaced() {
    let sandbox = crate::common::Sandbox::new();
    let make = ["vector", "--out", ".", "--kind", "clean", "--segment-length", "16"];
    sandbox.write("clean-1.toml", "mine");
    sandbox.firstpath(make).refused(&["clean-1.toml"]);
    assert_eq!(sandbox.read("clean-1.toml"), "mine");

    sandbox.firstpath(make.iter().chain(&["--seed", "2"])).ok();
    for flag in ["--junit", "--vcd"] {
        sandbox
            .firstpath(["cosim", "clean-2.toml", flag, "./clean-2.toml"])
            .refused(&["would replace"]);
    }
}

#[test]
fn the_text_says_what_a_fault_case_showed() {
    let sandbox = generated(SMALL);
    let text = |flag: &[&str]| {
        sandbox.firstpath([&["cosim", CLEAN, "--engine", "cycle"], flag].concat()).ok().stdout
    };
    assert!(text(&["--faults"]).contains("came first, and ended as the model's did"));
    assert!(!text(&[]).contains("came first"));
}

#[test]
fn a_slow_run_says_what_it_is_doing_when_piped() {
    let sandbox = generated(SMALL);
    sandbox.write(
        "slow",
        "#!/bin/sh\n[ -e \"$0.ran\" ] || sleep 7\ntouch \"$0.ran\"\nexec vvp \"$@\"\n",
    );
    fs::set_permissions(sandbox.path("slow"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = sandbox.command();
    command.args(["cosim", CLEAN, "--engine", "icarus"]).env("FIRSTPATH_VVP", sandbox.path("slow"));
    let run = Run::of(&mut command).ok();
    assert!(run.stderr.contains("Co-simulating: "), "{}", run.stderr);
}
