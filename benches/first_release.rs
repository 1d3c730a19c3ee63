//! `receive` with a packet every millisecond, beside the first release's on the same recording.
//!
//! That release is built from the history, once. `FIRSTPATH_BASELINE` names another binary instead.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RELEASE: &str = "484bc08";
const PACKETS: usize = 100;
const RUNS: usize = 15;

fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn first_release() -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("FIRSTPATH_BASELINE") {
        return Ok(std::path::absolute(path)?);
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    let run = |program: &str, flags: &str| {
        output(Command::new(program).args(flags.split(' ')).current_dir(&folder))
    };
    std::fs::create_dir_all(&folder)?;
    eprintln!("Building {RELEASE}, which takes some minutes the first time.");
    let mut git = Command::new("git");
    git.current_dir(env!("CARGO_MANIFEST_DIR")).args(["archive", RELEASE, "--output"]);
    output(git.arg(folder.join("source.tar")))?;
    run("tar", "-xf source.tar")?;
    run(env!("CARGO"), "build --release --locked --target-dir target")?;
    Ok(folder.join("target/release/firstpath"))
}

fn median(mut rounds: [f64; RUNS]) -> f64 {
    rounds.sort_by(f64::total_cmp);
    rounds[RUNS / 2]
}

fn main() -> Result<()> {
    let (folder, baseline) = (tempfile::tempdir()?, first_release()?);
    let ours = Path::new(env!("CARGO_BIN_EXE_firstpath"));
    let run = |program: &Path, threads: &str, line: &str| {
        let mut command = Command::new(program);
        command.current_dir(&folder).env("RAYON_NUM_THREADS", threads).env_remove("FIRSTPATH_KEY");
        output(command.args(line.split(' ')))
    };
    run(ours, "1", &format!("make-capture --out a --packets {PACKETS} --pause-us 877"))?;

    let cases = [("first release", &*baseline, "1"), ("this", ours, "1"), ("this", ours, "2")];
    let (mut seconds, mut reports) = ([[0.0; RUNS]; 3], [const { String::new() }; 3]);
    // In turns, so that a change in the machine's load falls on all alike.
    for (round, index) in (0..RUNS).flat_map(|round| [0, 1, 2].map(|index| (round, index))) {
        let ((_, program, threads), start) = (cases[index], Instant::now());
        reports[index] = run(program, threads, "receive a --profile a.profile.toml --json")?;
        seconds[index][round] = start.elapsed().as_secs_f64();
        let secure = reports[index].matches("\"secure\": true").count();
        assert_eq!(secure, PACKETS, "a fast receiver must still validate them");
    }
    assert!(reports[1] == reports[2], "the results depend on the number of threads");

    println!("| receiver | threads | ms a packet | speed over the row above |");
    println!("|---|---|---|---|");
    for (index, (name, _, threads)) in cases.into_iter().enumerate() {
        let (own, above) = (seconds[index], seconds[index.saturating_sub(1)]);
        let ms = median(own) * 1e3 / PACKETS as f64;
        let speed = median(std::array::from_fn(|round| above[round] / own[round]));
        println!("| {name} | {threads} | {ms:.1} | {speed:.2} |");
    }
    Ok(())
}
