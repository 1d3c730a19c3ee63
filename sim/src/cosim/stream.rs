//! A packet's samples as beats.

use firstpath_model::{SAMPLES_PER_BEAT, Sample};

use crate::formats::vector::Vector;

/// One clock of the sample stream, on either top.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Beat {
    pub samples: [Sample; SAMPLES_PER_BEAT],
    /// Which of the samples is the first of the STS, if one is.
    pub start: Option<usize>,
    pub lost: bool,
}

/// Beat `index` of a stream in which `samples` starts `phase` samples into beat 0.
pub(super) fn beat(samples: &[Sample], phase: usize, index: usize) -> Option<Beat> {
    let first = index * SAMPLES_PER_BEAT;
    let at = |offset: usize| samples.get((first + offset).checked_sub(phase)?).copied();
    (first < phase + samples.len()).then(|| Beat {
        samples: std::array::from_fn(|offset| at(offset).unwrap_or_default()),
        start: (index == 0).then_some(phase),
        lost: false,
    })
}

/// The samples that some lane needs, and where in its beat the first one goes. A vector does not
/// say where, so V decides, and different vectors try different places.
pub(super) fn stream_of(vector: &Vector) -> (&[Sample], usize) {
    let latest_tap = vector.lanes.iter().map(|lane| lane.settings.tap).max().unwrap_or(0);
    let needed = vector.layout.samples_needed(latest_tap).min(vector.samples.len());
    (&vector.samples[..needed], vector.v as usize % SAMPLES_PER_BEAT)
}

pub(super) fn beats(vector: &Vector) -> Vec<Beat> {
    let (samples, phase) = stream_of(vector);
    (0..).map_while(|index| beat(samples, phase, index)).collect()
}
