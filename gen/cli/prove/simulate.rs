//! Runs a harness in Icarus on whole packets, which lie too deep for a solver to reach.

use std::time::Duration;

use firstpath_sim::input::{Error, Result};
use firstpath_sim::output::Scratch;
use firstpath_sim::tool::{self, Tool};
use serde::Serialize;

use super::harness::Harness;
use super::rtl::{self, Rtl};

const TIMEOUT: Duration = Duration::from_secs(3600);
/// The search for a counterexample is some short runs and then a long one.
const SHORT_RUNS: u32 = 8;
const SHORT_CLOCKS: u32 = 500;
const LONG_CLOCKS: u32 = 12_000;
/// A cover that takes longer than this counts as not reached.
const COVER_CLOCKS: u32 = 60_000;

#[derive(Serialize)]
pub struct Cover {
    pub name: String,
    /// When it was first reached, counted from power-up.
    pub clock: Option<u32>,
}

pub enum Run {
    Clean(Vec<Cover>),
    Refuted { claim: String, clock: u32, waveform: Vec<u8> },
}

/// Stops at the first claim that fails, or once every cover is reached unless it is `searching`.
pub fn run(rtl: &Rtl, harness: &Harness, searching: bool) -> Result<Run> {
    let scratch = Scratch::new()?;
    scratch.write(rtl::FILE, &rtl.text)?;
    scratch.write("harness.v", &harness.simulated)?;
    scratch.write("bench.v", include_str!("harness/bench.v"))?;
    let mut compile = Tool::IVERILOG.command()?;
    compile.args(["-g2005", "-s", "bench", "-o", "bench", rtl::FILE, "harness.v", "bench.v"]);
    tool::run(compile.current_dir(scratch.path()), TIMEOUT)?.checked()?;

    if !searching {
        return simulate(&scratch, 0, 2, COVER_CLOCKS);
    }
    // Some claims get one chance a run, and others need whole packets.
    for seed in 1..=SHORT_RUNS {
        if let refuted @ Run::Refuted { .. } = simulate(&scratch, seed, SHORT_CLOCKS, SHORT_CLOCKS)?
        {
            return Ok(refuted);
        }
    }
    simulate(&scratch, 0, LONG_CLOCKS, LONG_CLOCKS)
}

fn simulate(scratch: &Scratch, seed: u32, min_clocks: u32, max_clocks: u32) -> Result<Run> {
    let vvp = |flags: &[&str]| {
        let mut vvp = Tool::VVP.command()?;
        vvp.args(["-n", "bench", &format!("+seed={seed}")]).args(flags).current_dir(scratch.path());
        vvp.args([format!("+min_clocks={min_clocks}"), format!("+max_clocks={max_clocks}")]);
        Ok::<_, Error>(tool::run(&mut vvp, TIMEOUT)?.checked()?.stdout)
    };

    let mut covers = Vec::new();
    for line in vvp(&[])?.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["wanted", name] => covers.push(Cover { name: name.into(), clock: None }),
            ["covered", name, clock] => {
                covers
                    .iter_mut()
                    .filter(|it| it.name == name)
                    .for_each(|it| it.clock = clock.parse().ok());
            }
            ["refuted", claim, clock] => {
                // The run repeats exactly, so only a failing one pays for a waveform.
                vvp(&["+vcd"])?;
                let waveform = super::read(&scratch.path().join("counterexample.vcd"))?;
                return Ok(Run::Refuted {
                    claim: claim.into(),
                    clock: clock.parse().unwrap_or(0),
                    waveform,
                });
            }
            ["finished", _] => return Ok(Run::Clean(covers)),
            _ => {}
        }
    }
    Err(Error::new("the simulation stopped early", "check the Verilog for a `$finish`"))
}
