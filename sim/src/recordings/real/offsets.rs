//! The DC offsets of converters that take turns, which make spurs at multiples of 1/8 of the rate.

use firstpath_model::phy::Iq;

/// An RFSoC has four or eight. The receiver takes out what more of them leave, as tones.
const CONVERTERS: usize = 8;
/// The means must have this many times the power that chance gives them. SYNC gives up to 5.
const OVER_CHANCE: f64 = 10.0;

/// By each sample's place in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::recordings) struct Offsets([Iq; CONVERTERS]);

impl Offsets {
    /// All 0 unless they plainly are not. `first` is the place of `samples[0]`.
    pub fn measure(samples: &[Iq], first: u64) -> Self {
        let rounds = samples.as_chunks::<CONVERTERS>().0;
        let count = rounds.len() as f64;
        let mut means: [Iq; CONVERTERS] = std::array::from_fn(|turn| {
            let sum = |part: fn(Iq) -> f32| -> f64 {
                rounds.iter().map(|round| f64::from(part(round[turn]))).sum()
            };
            Iq::new((sum(|it| it.re) / count) as f32, (sum(|it| it.im) / count) as f32)
        });
        let power = |it: Iq| f64::from(it.re).powi(2) + f64::from(it.im).powi(2);
        let rest = rounds.iter().flat_map(|round| round.iter().zip(&means));
        let chance = rest.map(|(sample, mean)| power(sample - mean)).sum::<f64>() / count.powi(2);
        let is_plain = means.into_iter().map(power).sum::<f64>() > OVER_CHANCE * chance;
        means.rotate_right((first % CONVERTERS as u64) as usize);
        if is_plain && rounds.len() >= 64 { Self(means) } else { Self::default() }
    }

    pub fn remove(&self, samples: &mut [Iq], first: u64) {
        let mut means = self.0;
        means.rotate_left((first % CONVERTERS as u64) as usize);
        for round in samples.chunks_mut(CONVERTERS) {
            round.iter_mut().zip(&means).for_each(|(sample, mean)| *sample -= mean);
        }
    }
}
