//! The proof itself: Yosys makes one circuit of the design and its harness, and ABC shows by
//! induction that no check in it can ever fail.

use std::path::Path;
use std::time::Duration;

use firstpath_sim::input::Result;
use firstpath_sim::output::Scratch;
use firstpath_sim::tool::{self, Tool};

use super::catalog::Proof;
use super::harness::{Harness, probe};
use super::rtl::{self, Rtl};

pub const ABC: Tool = Tool::new("yosys-abc", "sudo apt-get install yosys");
const TIMEOUT: Duration = Duration::from_secs(3600);

/// Clocks of history that each induction may use.
const DEPTH_CLOCKS: u32 = 3;

/// What ABC prints.
const CLEAN: &str = "No output asserted in ";
const FAILED: &str = "was asserted in frame ";

/// The search from power-up, when induction fails, stops at whichever of these comes first.
const SEARCH_CLOCKS: u32 = 200;
const SEARCH_SECONDS: u32 = 30;

/// `techmap` is slow, so it gets only the cells that `aigmap` cannot take.
const NO_GATES_IN_AIGMAP: &str = "t:$*sh* t:$l[te] t:$g[te] t:$neg t:$pmux t:$eqx t:$nex";

pub enum Search {
    /// A claim fails on this clock.
    Refuted { clock: u32, waveform: Vec<u8> },
    /// No claim fails within this many clocks.
    Bounded { clocks: u32 },
}

/// What `induct` runs, beside the design: the harness, then the scripts for Yosys and for ABC.
pub fn files(proof: &Proof, harness: &Harness) -> [(&'static str, String); 4] {
    let clocks = DEPTH_CLOCKS + 1;
    // The base case runs from power-up. The step starts anywhere, and checks only its last clock.
    let check = match proof.from_any_state {
        true => format!("frames -i -F {clocks}\norpos\niprove\n"),
        false => format!(
            "scleanup\nwrite_aiger whole.aig\nbmc3 -F {clocks}\nread whole.aig\n\
             logic\ninit -d\nundc\nstrash\nzero\nbmc3 -g -S {DEPTH_CLOCKS} -F {clocks}\n"
        ),
    };
    [
        ("harness.v", harness.formal.clone()),
        ("multiplier.v", include_str!("harness/multiplier.v").into()),
        ("circuit.ys", circuit(proof, harness, true)),
        ("prove.abc", format!("read circuit.aig\nfold\nstrash\n{check}")),
    ]
}

fn circuit(proof: &Proof, harness: &Harness, with_lemmas: bool) -> String {
    let defines = if with_lemmas { "" } else { "-DCLAIMS_ONLY " };
    let cuts = connect(
        "",
        harness
            .cuts
            .iter()
            .map(|(signal, bits, source)| (signal.clone(), format!("{source}[{}:0]", bits - 1))),
    );
    // Sharing makes the two copies' logic one, which no solver could otherwise see through. It is
    // sound only beside the lemmas that check it.
    let mut sharing = String::new();
    if with_lemmas && !harness.shared.is_empty() {
        let wires: String = harness.shared.iter().map(|path| format!(" w:twin.{path}")).collect();
        let readers =
            harness.shared.iter().map(|path| (format!("twin.{path}.i"), format!("dut.{path}")));
        sharing =
            format!("expose -cut{wires}\ndelete -port w:twin.*\n{}", connect("-nounset ", readers));
    }
    let probes =
        connect("-nounset ", harness.probes.iter().map(|path| (probe(path), path.clone())));
    let any_state =
        if proof.from_any_state { "setattr -unset init w:dut.* w:twin.*\n" } else { "" };
    format!(
        "{}\nread_verilog -formal {defines}harness.v\nhierarchy -check -top harness\nproc -noopt -norom\n\
         setattr -mod -unset keep_hierarchy\nflatten\ncd harness\nexpose -input a:free\n{cuts}{sharing}{probes}cd ..\n{any_state}\
         opt_expr -keepdc\nopt_merge -keepdc t:$dff %n\nopt_clean\ncheck -assert\nwrite_rtlil circuit.il\n\
         techmap -map multiplier.v\ntechmap {NO_GATES_IN_AIGMAP}\nsimplemap t:$dff\n\
         setundef -undriven -anyseq\naigmap\n\
         write_aiger -zinit -map circuit.map circuit.aig\n",
        rtl::READ
    )
}

/// One command that drives the first of each pair from the second.
fn connect(flags: &str, pairs: impl Iterator<Item = (String, String)>) -> String {
    let (targets, sources): (Vec<_>, Vec<_>) = pairs.unzip();
    match targets.is_empty() {
        true => String::new(),
        false => {
            format!("connect -nomap {flags}-set {} {}\n", targets.join(","), sources.join(","))
        }
    }
}

/// Whether every claim and lemma holds on every clock, for ever.
pub fn induct(proof: &Proof, rtl: &Rtl, harness: &Harness) -> Result<bool> {
    let scratch = workspace(proof, rtl, harness)?;
    yosys(scratch.path(), &["-s", "circuit.ys"])?;
    let log = abc(scratch.path(), &["-f", "prove.abc"])?;
    if proof.from_any_state {
        return Ok(log.contains("UNSATISFIABLE"));
    }
    // Neither run has a limit, so each ends in this line or in a counterexample.
    let base = clean_clocks(&log).is_some_and(|clocks| clocks > DEPTH_CLOCKS);
    Ok(base && log.matches(CLEAN).count() == 2 && !log.contains(FAILED))
}

/// Looks for a claim that fails within some clocks of power-up.
pub fn search(proof: &Proof, rtl: &Rtl, harness: &Harness) -> Result<Search> {
    let scratch = workspace(proof, rtl, harness)?;
    scratch.write("circuit.ys", circuit(proof, harness, false))?;
    yosys(scratch.path(), &["-s", "circuit.ys"])?;
    let script = format!(
        "read circuit.aig; fold; strash; orpos; bmc3 -F {SEARCH_CLOCKS} -T {SEARCH_SECONDS}; write_cex -a trace.aiw"
    );
    let log = abc(scratch.path(), &["-c", &script])?;
    let Some(clock) = number_after(&log, FAILED) else {
        return Ok(Search::Bounded { clocks: clean_clocks(&log).unwrap_or(0) });
    };
    // ABC drops idle registers from its trace, so the replay takes the inputs alone.
    let map =
        String::from_utf8_lossy(&super::read(&scratch.path().join("circuit.map"))?).into_owned();
    let inputs: Vec<&str> = map.lines().filter(|line| line.starts_with("input ")).collect();
    scratch.write("circuit.map", inputs.join("\n"))?;
    let replay =
        "read_rtlil circuit.il; sim -q -clock clk -r trace.aiw -map circuit.map -vcd trace.vcd";
    yosys(scratch.path(), &["-p", replay])?;
    Ok(Search::Refuted { clock, waveform: super::read(&scratch.path().join("trace.vcd"))? })
}

fn workspace(proof: &Proof, rtl: &Rtl, harness: &Harness) -> Result<Scratch> {
    let scratch = Scratch::new()?;
    scratch.write(rtl::FILE, &rtl.text)?;
    for (name, text) in files(proof, harness) {
        scratch.write(name, text)?;
    }
    Ok(scratch)
}

fn yosys(folder: &Path, arguments: &[&str]) -> Result<()> {
    let mut command = Tool::YOSYS.command()?;
    tool::run(command.arg("-q").args(arguments).current_dir(folder), TIMEOUT)?.checked().map(drop)
}

/// ABC exits with 0 whatever it finds, so only its log tells. `-s` skips the user's `abc.rc`.
fn abc(folder: &Path, arguments: &[&str]) -> Result<String> {
    let mut command = ABC.command()?;
    Ok(tool::run(command.arg("-s").args(arguments).current_dir(folder), TIMEOUT)?.checked()?.stdout)
}

fn clean_clocks(log: &str) -> Option<u32> {
    number_after(log, CLEAN)
}

fn number_after(log: &str, words: &str) -> Option<u32> {
    log.split_once(words)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
