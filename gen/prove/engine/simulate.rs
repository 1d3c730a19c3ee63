//! Runs a proof's own circuit on random packets, which lie too deep for a solver to reach.

use std::hash::{DefaultHasher, Hasher};

use super::aig::{Aig, Literal, Runs};

/// A cover that takes longer than this counts as not reached.
const COVER_CLOCKS: u32 = 12_000;

pub struct Circuit {
    pub aig: Aig,
    pub guided: Literal,
    pub failing: Vec<Literal>,
    pub reached: Vec<Literal>,
    /// Each wire's name, a bit of it, and that bit's value.
    pub wires: Vec<(String, usize, Literal)>,
}

pub enum Stimulus {
    Random,
    /// Each input on each clock.
    Given(Vec<Vec<bool>>),
}

/// Where a check first fails.
pub struct Failure {
    pub check: usize,
    pub clock: u32,
    pub run: u32,
}

impl Circuit {
    /// From the files of Yosys's `write_aiger -map`, or `-vmap`.
    pub fn parse(aiger: &[u8], map: &str) -> Option<Self> {
        let aig = Aig::parse(aiger)?;
        let (mut guided, mut failing, mut reached, mut wires) = (None, vec![], vec![], vec![]);
        for line in map.lines() {
            let &[kind, index, bit, name] = &line.split(' ').collect::<Vec<_>>()[..] else {
                continue;
            };
            let (Ok(index), Ok(bit)) = (index.parse::<usize>(), bit.parse()) else { continue };
            match (kind, name) {
                ("latch", "guided") => guided = Some(aig.latch(index)),
                ("output", "failing") => failing.push((bit, *aig.outputs.get(index)?)),
                ("latch", "reached") => reached.push((bit, aig.latch(index))),
                ("wire", _) => wires.push((name.into(), bit, index)),
                _ => {}
            }
        }
        // Yosys leaves an output that is constant out of the map.
        let in_order = |bits: Vec<(usize, Literal)>| {
            let mut literals = vec![0; bits.iter().map(|it| it.0 + 1).max().unwrap_or(0)];
            bits.iter().for_each(|&(bit, literal)| literals[bit] = literal);
            literals
        };
        let (failing, reached) = (in_order(failing), in_order(reached));
        Some(Self { aig, guided: guided?, failing, reached, wires })
    }

    /// Shows `watched` to `look` on each clock from power-up, until it returns false.
    pub fn run(
        &self,
        stimulus: &Stimulus,
        watched: &[Literal],
        mut look: impl FnMut(u32, &Runs) -> bool,
    ) {
        let mut runs = Runs::new(&self.aig, watched);
        if matches!(stimulus, Stimulus::Random) {
            runs.set(self.guided);
        }
        for clock in 0.. {
            match stimulus {
                Stimulus::Random => runs.settle(|input| random(clock, input)),
                Stimulus::Given(clocks) => {
                    let Some(inputs) = clocks.get(clock as usize) else { return };
                    runs.settle(|input| u64::from(inputs.get(input) == Some(&true)));
                }
            }
            if !look(clock, &runs) {
                return;
            }
            runs.clock();
        }
    }

    /// The clock on which each cover is first reached.
    pub fn covers(&self) -> Vec<Option<u32>> {
        let mut clocks = vec![None; self.reached.len()];
        self.run(&Stimulus::Random, &self.reached, |clock, runs| {
            for (first, &cover) in clocks.iter_mut().zip(&self.reached) {
                *first = first.or((runs.get(cover) != 0).then(|| clock - 1));
            }
            clock < COVER_CLOCKS && clocks.contains(&None)
        });
        clocks
    }

    pub fn first_failure(&self, stimulus: &Stimulus, clocks: u32) -> Option<Failure> {
        let mask = if matches!(stimulus, Stimulus::Random) { u64::MAX } else { 1 };
        let mut failure = None;
        self.run(stimulus, &self.failing, |clock, runs| {
            failure = self.failing.iter().enumerate().find_map(|(check, &literal)| {
                let failed = runs.get(literal) & mask;
                (failed != 0).then(|| Failure { check, clock, run: failed.trailing_zeros() })
            });
            failure.is_none() && clock < clocks
        });
        failure
    }
}

/// A function of its place alone, so that a run repeats whatever is watched.
fn random(clock: u32, input: usize) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write_u64(u64::from(clock) << 32 | input as u64);
    hasher.finish()
}
