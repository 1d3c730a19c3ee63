//! A soft-decision Viterbi decoder in which each survivor cancels the echoes of its own pulses.
//!
//! One trellis thus decodes and equalises, and no decision is made before the code has had its say.

use crate::phy::Mode;

/// Sums are taken this many at a time, so that the compiler uses vectors. It divides every symbol.
const LANES: usize = 8;

pub(super) struct Trellis {
    mode: Mode,
    response: Vec<f32>,
    /// For each state, which is the latest inputs: how far its path is from the signal.
    costs: Vec<f32>,
    /// For each state, `echo_chips` values: what its path's pulses add to the chips still to come.
    echoes: Vec<f32>,
    echo_chips: usize,
    /// For each symbol, a bit for each state: the input that its path has just shifted out.
    oldest: Vec<u64>,
}

impl Trellis {
    /// `before` is each pulse that is known to come ahead of the first symbol: by how many chips, and
    /// its polarity.
    pub fn new(mode: Mode, response: &[f32], before: impl Iterator<Item = (usize, f32)>) -> Self {
        // K = 3 needs only 4 states. With 16, a decision also waits for the nearer echoes.
        let states = if mode.is_k3() { 16 } else { 64 };
        let echo_chips = response.len().next_multiple_of(LANES);
        let mut echoes = vec![0.0; states * echo_chips];
        for (chips, polarity) in before {
            add(&mut echoes, response.get(chips..).unwrap_or_default(), polarity);
        }
        let mut costs = vec![f32::INFINITY; states];
        costs[0] = 0.0;
        Self { mode, response: response.into(), costs, echoes, echo_chips, oldest: Vec::new() }
    }

    /// How many symbols it has taken.
    pub fn symbols(&self) -> usize {
        self.oldest.len()
    }

    /// Takes a symbol's `chips`. `pulses` gives those of each of the encoder's four outputs. The input
    /// of a tail's symbol is known to be 0.
    pub fn step<P>(&mut self, chips: &[f32], pulses: impl Fn(usize) -> P, in_tail: bool)
    where
        P: Iterator<Item = (usize, f32)>,
    {
        let (states, length, reached) =
            (self.costs.len(), self.echo_chips, self.echo_chips.min(chips.len()));
        // For each output, the signal less its pulses. That runs on past the symbol.
        let left: [Vec<f32>; 4] = std::array::from_fn(|symbol| {
            let mut left = chips.to_vec();
            left.resize(chips.len() + length, 0.0);
            pulses(symbol).for_each(|(chip, sign)| add(&mut left[chip..], &self.response, -sign));
            left
        });
        let unreached = left
            .each_ref()
            .map(|left| left[reached..chips.len()].iter().map(|value| value * value).sum::<f32>());

        let (mut costs, mut echoes) = (vec![f32::INFINITY; states], vec![0.0; states * length]);
        let mut oldest = 0;
        for state in (0..states).step_by(if in_tail { 2 } else { 1 }) {
            let [low, high] = [state, state + states].map(|inputs| {
                let (symbol, from) = (self.mode.symbol(inputs), inputs >> 1);
                let echo = &self.echoes[from * length..][..length];
                let cost = distance(&left[symbol][..reached], echo) + unreached[symbol];
                (self.costs[from] + cost, symbol, echo)
            });
            oldest |= u64::from(high.0 < low.0) << state;
            let (cost, symbol, echo) = if high.0 < low.0 { high } else { low };
            costs[state] = cost;
            let next = &mut echoes[state * length..][..length];
            next[..length - reached].copy_from_slice(&echo[reached..]);
            add(next, &left[symbol][chips.len()..], -1.0);
        }
        let least = costs.iter().copied().fold(f32::INFINITY, f32::min);
        costs.iter_mut().for_each(|cost| *cost -= least);
        (self.costs, self.echoes) = (costs, echoes);
        self.oldest.push(oldest);
    }

    /// For each symbol of the best path from number `first` on, the encoder's inputs, latest lowest.
    pub fn best_path(&self, first: usize) -> Vec<usize> {
        let states = self.costs.len();
        let mut state = self.costs.iter().position(|&cost| cost == 0.0).unwrap_or(0);
        let back = self.oldest[first..].iter().rev().map(|oldest| {
            let inputs = state + states * (oldest >> state & 1) as usize;
            state = inputs >> 1;
            inputs
        });
        let mut path = Vec::from_iter(back);
        path.reverse();
        path
    }
}

fn add(sums: &mut [f32], values: &[f32], factor: f32) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * factor);
}

fn distance(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + (a[lane] - b[lane]).powi(2));
    }
    sums.iter().sum()
}
