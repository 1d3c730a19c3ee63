//! The generated folder, under tools that know nothing of firstpath.

use std::process::Command;

use firstpath_sim::formats::config::Config;
use firstpath_sim::formats::input::Document;

use crate::common::{Run, Sandbox, repo, venv};
use crate::snapshot;

fn bundle(example: &str) -> Sandbox {
    let (sandbox, config) = (Sandbox::new(), repo(&format!("examples/{example}.toml")));
    sandbox.firstpath(["generate", config.to_str().unwrap(), "--out", "."]).ok();
    sandbox
}

fn tool(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> Run {
    let mut command = Command::new(venv(program));
    command.args(arguments).current_dir(sandbox.path("")).env_remove("MAKEFLAGS");
    // FuseSoC keeps its own state there.
    let homes = ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"];
    Run::of(command.envs(homes.map(|home| (home, sandbox.path("home")))))
}

/// Changes one line of a file, and returns the file as it was.
fn plant(sandbox: &Sandbox, file: &str, line_has: &str, becomes: &str) -> String {
    let good = sandbox.read(file);
    let line = good.lines().rfind(|line| line.contains(line_has)).expect(line_has);
    sandbox.write(file, good.replace(line, becomes));
    good
}

#[test]
fn the_bytes_are_the_same_on_every_run_and_in_every_folder() {
    let (first, second) = (bundle("default"), Sandbox::new());
    second.firstpath(["generate", "--out", "a b/é"]).ok();
    assert!(snapshot(&first.path("")) == snapshot(&second.path("a b/é")));
}

#[test]
fn the_datasheet_is_for_this_configuration() {
    let datasheet = bundle("rfsoc").read("datasheet.md");
    let toml = datasheet.split("```").nth(1).unwrap().trim_start_matches("toml");
    let stated = Config::from_document(&Document::parse("datasheet", toml).unwrap()).unwrap();
    assert_eq!(stated, Config::read(&repo("examples/rfsoc.toml")).unwrap());
    let row = |start: &str| datasheet.lines().find(|line| line.starts_with(start)).expect(start);
    assert!(row("| `samples`").contains("16 x 12"));
    assert!(row("| Each sample's").contains("-2048"));
    assert!(!datasheet.contains("accept_pulses"));
    assert!(bundle("sequential").read("datasheet.md").contains("| `accept_pulses`"));
    // The energy rule's reference threshold for 8,192 pulses at 2^-48.
    assert!(bundle("default").read("datasheet.md").contains("4259, shift 8"));
}

#[test]
#[ignore = "slow"]
fn fusesoc_lints_and_simulates_and_both_catch_a_fault() {
    let sandbox = bundle("minimal");
    let fusesoc = |target: &str| {
        tool(
            &sandbox,
            "fusesoc",
            &["--cores-root", ".", "run", "--clean", "--target", target, "minimal"],
        )
    };
    fusesoc("lint").ok();
    let run = fusesoc("sim").ok();
    assert!(run.stdout.contains("PASS"), "{}", run.stdout);

    let good = plant(&sandbox, "rtl/minimal_core.v", "endmodule", "wire spare;\nendmodule");
    assert_ne!(fusesoc("lint").code, Some(0));
    sandbox.write("rtl/minimal_core.v", good);
    plant(&sandbox, "rtl/minimal_sbox.v", "8'h00: word", "8'h00: word = 8'h64;");
    assert_ne!(fusesoc("sim").code, Some(0));
}

#[test]
fn the_self_test_lights_its_leds() {
    let leds = |sandbox: &Sandbox, name: &str| {
        let (bench, top) = (repo("tests/front/self_test_tb.v"), format!("{name}_selftest"));
        let arguments =
            ["-g2005", &format!("-DTOP={top}"), "-f", &format!("{top}.f"), bench.to_str().unwrap()];
        tool(sandbox, "iverilog", &arguments).ok();
        tool(sandbox, "vvp", &["-n", "a.out"]).ok().stdout.lines().next().unwrap_or("").to_owned()
    };
    assert_eq!(leds(&bundle("default"), "firstpath"), "0111 0000 0111");

    // A core that never accepts shows "failed", with the light for the right STS dark.
    let sandbox = bundle("minimal");
    let top = sandbox.read("rtl/minimal_selftest.v");
    let dead = "initial force core.accept = 1'b0;\nendmodule";
    sandbox.write("rtl/minimal_selftest.v", top.replace("endmodule", dead));
    assert_eq!(leds(&sandbox, "minimal"), "1101 0000 1101");
}
