//! Tells a path from what a filter puts ahead of a stronger one. Both carry the STS, so the lanes
//! would accept either.
//!
//! A wrong guess here makes a timestamp early or late by mistake. It gives an attacker nothing, as
//! the headroom holds for whichever candidate is validated.

use super::{Band, Envelope, POINTS, REACH};
use crate::SAMPLE_RATE_HZ;
use crate::receiver::numeric::{C64, energy};

const SAMPLE: i64 = POINTS as i64;
/// Nothing under this share of a later pulse is trusted.
const FLOOR: f64 = 0.003;
/// Nearer to a pulse than this, its own tail hides the twin of what comes ahead of it.
const TWIN_FROM: i64 = 6 * SAMPLE;

impl Envelope<'_> {
    /// Keeps the `peaks` that are more than a filter could make of the pulses after them.
    pub(super) fn drop_ringing(&self, peaks: &mut Vec<i64>) {
        let paired: Vec<_> = peaks.iter().filter_map(|&peak| self.paired_echo(peak)).collect();
        let sidelobe = |samples: f64| (2.9 / samples.powi(3)).clamp(FLOOR, 0.25);
        peaks.retain(|&peak| {
            // The filter that copied the strongest path copied the whole response.
            let is_a_copy = |&(lead, share): &(i64, f64)| {
                let copy = share * self.response.at(peak + lead).norm();
                self.size(peak) < 1.5 * copy + 2.0 * self.noise().sqrt()
            };
            self.louder(peak, self.size(peak), sidelobe).next().is_none()
                && !self.is_at_the_edges_of(self.band, peak)
                && !self.rings_at_the_chip_rate(peak)
                && !paired.iter().any(is_a_copy)
                && !self.may_be_a_precursor(peak)
        });
    }

    /// The later points that reach `size` at `point`, if each leaves `share` of itself that many
    /// samples ahead.
    fn louder(
        &self,
        point: i64,
        size: f64,
        share: impl Fn(f64) -> f64,
    ) -> impl Iterator<Item = i64> {
        let later = (point..(point + REACH).min(-Self::START - 1))
            .zip(self.sizes_from(point))
            .filter(move |later| *later.1 > size);
        let reaches = move |(at, later): &(i64, &f64)| {
            *later * share((at - point) as f64 / POINTS as f64) >= size
        };
        later.filter(reaches).map(|later| later.0)
    }

    /// How much of the pulse's band is cut off, from 0 to 0.8.
    fn cut(&self) -> f64 {
        (self.band.edge_height() - 0.2).max(0.0)
    }

    /// The size at `point` less what noise may have added to ringing, down to `least` of it.
    fn sure_size(&self, point: i64, least: f64) -> f64 {
        let noise = 1.5 * self.noise().sqrt() * (3.0 * self.cut()).min(1.0);
        (self.size(point) - noise).max(least * self.size(point))
    }

    /// A sharp filter rings at the edges of its band, and a path fills the middle too. The ringing
    /// of several paths adds up, so this looks at peaks several times larger than one could cause.
    fn is_at_the_edges_of(&self, band: Band, point: i64) -> bool {
        let height = band.edge_height() - 0.1;
        let ringing = |samples: f64| height * (3.0 / samples).min(0.6);
        let mut causes = self.louder(point, self.sure_size(point, 0.5), ringing);
        causes.any(|cause| cause - point >= 2 * SAMPLE)
            && band.middle(self.response, point).norm() < 0.65 * self.size(point)
    }

    /// Upsampling from one sample a chip leaves images that widen the band and hide its edges.
    /// Its ringing still goes on ahead of the peak, where a first path has quiet.
    fn rings_at_the_chip_rate(&self, point: i64) -> bool {
        let mut lead_in = (point - 5 * SAMPLE..point - 2 * SAMPLE).map(|point| self.size(point));
        lead_in.any(|size| size > 0.35 * self.size(point))
            && self.is_at_the_edges_of(self.band.within(SAMPLE_RATE_HZ / 2.0), point)
    }

    /// Ripple in a linear-phase filter's passband makes two small copies of a pulse, equally far
    /// ahead and behind, with opposite phases. They fill the band as a path does.
    ///
    /// If `point` is such a copy of the strongest path, gives its lead and its share of that path.
    fn paired_echo(&self, point: i64) -> Option<(i64, f64)> {
        let strongest = self.strongest;
        let (lead, size) = (strongest - point, self.size(point) / self.size(strongest));
        // Real paths can be as symmetric, so more is forgiven where the band shows a filter.
        if lead < 4 * SAMPLE || size > if self.cut() > 0.15 { 0.07 } else { 0.02 } {
            return None;
        }
        let [ahead, pulse, behind] = [point, strongest, 2 * strongest - point].map(|centre| {
            [-1, 1].map(|side| self.band.middle(self.response, centre + side * SAMPLE * 3 / 2))
        });
        let share: C64 = (ahead[0] * pulse[0].conj() + ahead[1] * pulse[1].conj()) / energy(&pulse);
        let misfit = [0, 1].map(|side| behind[side] - share.conj() * pulse[side]);
        (energy(&misfit) < 0.16 * share.norm_sqr() * energy(&pulse)).then_some((lead, size))
    }

    /// Whether a later pulse's precursor could be this large, as where a filter's taps end. A filter
    /// that looks ahead leaves a twin as far behind the pulse, so quiet there clears the peak.
    fn may_be_a_precursor(&self, point: i64) -> bool {
        let ringing = 0.2 + 0.6 * self.cut();
        let precursor =
            |samples: f64| (2.9 / samples.powi(3)).max(ringing / samples).min(0.2 + ringing / 4.0);
        let loud = (0.4 * self.size(point)).powi(2);
        self.louder(point, self.sure_size(point, 0.6), precursor).any(|cause| {
            let mut twin =
                (-3 * SAMPLE..=3 * SAMPLE).map(|k| self.response.at(2 * cause - point + k));
            cause - point < TWIN_FROM
                || self.is_a_top(cause) && twin.any(|value| value.norm_sqr() > loud)
        })
    }
}
