//! The proof itself: Yosys makes one circuit of the design and its harness, and ABC shows by
//! induction that no check in it can ever fail.

use std::collections::BTreeSet;

use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::tools::Scratch;
use firstpath_sim::tools::tool::{self, Tool};

use super::harness::Harness;
use super::proof::{Method, Proof};
use super::rtl::{self, Rtl};
use super::simulate::{Circuit, Stimulus};
use super::yosys::{TIMEOUT, read, run_yosys};

/// What ABC prints.
const CLEAN: &str = "No output asserted in ";
const FAILED: &str = "was asserted in frame ";

/// The search from power-up, when induction fails, stops at whichever of these comes first.
const SEARCH_CLOCKS: u32 = 300;
const SEARCH_SECONDS: u32 = 30;
/// Matching registers settles generated Verilog. For any other, ABC may try this much longer.
const REACH_SECONDS: u32 = 5;

/// `techmap` is slow, so it gets only the cells that no other pass can take.
const TO_GATES: &str = "wreduce -keepdc t:$dff t:$mul %u %n\ntechmap -map multiplier.v\n\
    opt_expr -keepdc t:$shl\nalumacc t:$l[te] t:$g[te]\npmuxtree\ntechmap t:$*sh* t:$neg t:$eqx t:$nex t:$div t:$mod t:$pow\n\
    simplemap t:$dff\nopt_clean\nsetundef -undriven -anyseq\naigmap\n";

/// Folds the reference's table into gates once, before it is copied.
const FOLD_SBOX: &str = "simplemap reference_sbox\nopt_expr -mux_bool reference_sbox\n\
    opt_merge reference_sbox\nopt_clean -purge reference_sbox\n";

pub enum Induction {
    Holds,
    /// With the check that the step could not show, if the solver names one.
    Fails(Option<usize>),
}

pub enum Search {
    Found(Stimulus),
    /// No claim fails within this many clocks.
    Bounded(u32),
}

/// A proof's files, in a folder in which the tools run.
pub struct Workspace<'a> {
    scratch: Scratch,
    proof: &'a Proof,
    harness: &'a Harness,
}

/// All that is needed to repeat a proof: the design, the harness, and scripts for Yosys and ABC.
pub fn files(proof: &Proof, rtl: &Rtl, harness: &Harness) -> Vec<(&'static str, String)> {
    let (depth, clocks) = (harness.depth_clocks, harness.depth_clocks + 1);
    let check = match proof.method {
        // The base case runs from power-up. The step starts anywhere, and checks only its last clock.
        Method::Induction => format!(
            "scleanup\nwrite_aiger whole.aig\nbmc3 -g -F {clocks}\nread whole.aig\n\
             logic\ninit -d\nundc\nstrash\nzero\nbmc3 -g -S {depth} -F {clocks}\n"
        ),
        Method::MatchRegisters => {
            let first = if proof.suite.has_slow_reads { "lcorr\nscorr -l -F 3\n" } else { "" };
            format!("scleanup\n{first}scorr\norpos\ndprove -rmj -V 0 -T {REACH_SECONDS}\n")
        }
        Method::Paths(_) => unreachable!("a proof of paths has no harness"),
        Method::FromAnyState => format!("frames -i -F {clocks}\norpos\niprove\n"),
    };
    let write = "write_aiger -zinit -map circuit.map circuit.aig\n";
    let mut files = vec![
        (rtl::FILE, rtl.text.clone()),
        ("harness.v", harness.text.clone()),
        ("multiplier.v", include_str!("../harness/multiplier.v").into()),
        ("circuit.ys", circuit(proof, harness, true) + write),
        ("prove.abc", format!("read circuit.aig\nstrash\n{check}")),
    ];
    files.extend((!harness.models.is_empty()).then(|| (rtl::MODELS, harness.models.clone())));
    files
}

fn circuit(proof: &Proof, harness: &Harness, with_lemmas: bool) -> String {
    let defines = if with_lemmas { "" } else { "-DCLAIMS_ONLY " };
    let cuts = connect("", harness.cuts.iter().cloned());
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
    let probes = harness.probes.iter().map(|(wire, (_, paths))| (wire.clone(), paths.clone()));
    let probes = connect("-nounset ", probes);
    let fold_sbox = if harness.text.contains("reference_sbox") { FOLD_SBOX } else { "" };
    let any_state = match proof.method {
        Method::FromAnyState => "setattr -unset init w:dut.* w:twin.*\n",
        _ => "",
    };
    // A deferred module is made only if it is used and has no model. Its memories become registers.
    let read = match harness.models.is_empty() {
        true => format!("read_verilog -mem2reg {}", rtl::FILE),
        false => {
            format!("read_verilog {}\nread_verilog -defer -mem2reg {}", rtl::MODELS, rtl::FILE)
        }
    };
    format!(
        "{read}\nread_verilog {defines}harness.v\nhierarchy -check -top harness\nproc -noopt -norom\n\
         {fold_sbox}setattr -mod -unset keep_hierarchy\nflatten\ncd harness\nsetattr -unset keep w:*.*\nexpose -input a:free\n{cuts}{sharing}{probes}cd ..\n{any_state}\
         opt_clean\nopt_expr -keepdc\nopt_merge -keepdc t:$dff %n\nopt_clean\ncheck -assert\n{TO_GATES}"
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

impl<'a> Workspace<'a> {
    pub fn new(proof: &'a Proof, rtl: &Rtl, harness: &'a Harness) -> Result<Self> {
        let scratch = Scratch::new()?;
        for (name, text) in files(proof, rtl, harness) {
            scratch.write(name, text)?;
        }
        Ok(Self { scratch, proof, harness })
    }

    /// The circuit that is proved, with its covers.
    pub fn circuit(&self) -> Result<Circuit> {
        run_yosys(self.scratch.path(), &["-s", "circuit.ys"])?;
        self.read_circuit("circuit")
    }

    /// Whether every claim and lemma of [`Self::circuit`] holds on every clock, for ever.
    pub fn induct(&self) -> Result<Induction> {
        let log = self.abc(&["-f", "prove.abc"])?;
        let holds = match self.proof.method {
            Method::FromAnyState => log.contains("UNSATISFIABLE"),
            Method::MatchRegisters => {
                log.contains("UNSATISFIABLE") || log.contains("Networks are equivalent")
            }
            Method::Paths(_) => false,
            // Neither run has a limit, so each ends in this line or in a counterexample.
            Method::Induction => {
                let base = number_after(&log, CLEAN) > Some(self.harness.depth_clocks);
                base && log.matches(CLEAN).count() == 2 && !log.contains(FAILED)
            }
        };
        if holds {
            return Ok(Induction::Holds);
        }
        let output = format!("output {} ", number_after(&log, "Output ").unwrap_or(u32::MAX));
        let check = number_after(&self.read_text("circuit.map")?, &output)
            .filter(|_| matches!(self.proof.method, Method::Induction));
        Ok(Induction::Fails(check.map(|check| check as usize)))
    }

    /// The circuit without its lemmas, and with every wire's name.
    pub fn claims(&self) -> Result<Circuit> {
        let write = "write_aiger -zinit -vmap claims.map claims.aig\n";
        self.scratch.write("claims.ys", circuit(self.proof, self.harness, false) + write)?;
        run_yosys(self.scratch.path(), &["-s", "claims.ys"])?;
        self.read_circuit("claims")
    }

    /// The path in `dut` of each instance that has a wire in the circuit.
    pub fn instances(&self) -> Result<BTreeSet<String>> {
        let write = "write_aiger -zinit -vmap named.map named.aig\n";
        self.scratch.write("named.ys", circuit(self.proof, self.harness, true) + write)?;
        run_yosys(self.scratch.path(), &["-s", "named.ys"])?;
        let instance = |path: &str| Some(path.strip_prefix("dut")?.rsplit_once('.')?.0.to_owned());
        Ok(self.read_circuit("named")?.wires.iter().filter_map(|it| instance(&it.0)).collect())
    }

    /// Looks for inputs under which one of [`Self::claims`] fails soon after power-up.
    pub fn search(&self) -> Result<Search> {
        let script = format!(
            "read claims.aig; strash; scleanup; orpos; \
             bmc3 -g -F {SEARCH_CLOCKS} -T {SEARCH_SECONDS}; write_cex -a trace.aiw"
        );
        let log = self.abc(&["-c", &script])?;
        if !log.contains(FAILED) {
            return Ok(Search::Bounded(number_after(&log, CLEAN).unwrap_or(0)));
        }
        // The first line is the latches' values.
        let trace = self.read_text("trace.aiw")?;
        let clocks = trace.lines().skip(1).map(|line| line.chars().map(|it| it == '1').collect());
        Ok(Search::Found(Stimulus::Given(clocks.collect())))
    }

    fn read_circuit(&self, stem: &str) -> Result<Circuit> {
        let aiger = read(&self.scratch.path().join(format!("{stem}.aig")))?;
        Circuit::parse(&aiger, &self.read_text(&format!("{stem}.map"))?).ok_or_else(|| {
            Error::new("Yosys wrote a circuit that cannot be read", "try Yosys 0.23 or later")
        })
    }

    fn read_text(&self, name: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(&read(&self.scratch.path().join(name))?).into_owned())
    }

    /// ABC exits with 0 whatever it finds, so only its log tells. `-s` skips the user's `abc.rc`.
    fn abc(&self, arguments: &[&str]) -> Result<String> {
        let mut command = Tool::ABC.command()?;
        command.arg("-s").args(arguments).current_dir(self.scratch.path());
        Ok(tool::run(&mut command, TIMEOUT)?.checked()?.stdout)
    }
}

fn number_after(log: &str, words: &str) -> Option<u32> {
    log.split_once(words)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
