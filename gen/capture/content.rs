//! What the packets of a synthetic recording carry.

use firstpath_model::Invalid;
use firstpath_model::phy::Payload;
use firstpath_model::receiver::Schedule;
use firstpath_sim::recordings::Scene;

use super::MakeCapture;

/// The octets in a payload.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A broadcast data frame, with the profile's `psdu_octets` or else 20.
    #[default]
    Example,
    /// The same with this many octets, FCS included.
    Octets(usize),
    /// A MAC frame, to which the FCS is added.
    Frame(Vec<u8>),
    /// A PSDU, sent as it is.
    Psdu(Vec<u8>),
}

impl MakeCapture {
    pub(super) fn payload(&self, scene: &Scene) -> Result<Payload, Invalid> {
        let (format, code) = (&scene.config.format, scene.config.preamble.code());
        let is_set = self.content != Content::Example || self.ranging || self.gap_index > 0;
        if is_set && !format.sp.has_payload() && !matches!(scene.config.schedule, Schedule::Fira(_))
        {
            let cause = "an SP3 packet has no header or payload";
            return Err(Invalid::new("sp", cause, "add `--sp 0`, `--sp 1` or `--sp 2`"));
        }
        let (mode, most) = (format.mode_for(code).name(), format.max_octets(code));
        let mut payload = match &self.content {
            Content::Example => scene.payload.clone(),
            &Content::Octets(octets) => {
                Invalid::check_range("--octets", octets, 0..=most)?;
                Scene::broadcast(format, octets)
            }
            Content::Frame(frame) => Payload::new(format.fcs.append(frame)),
            Content::Psdu(psdu) => Payload::new(psdu.clone()),
        };
        if payload.psdu.len() > most {
            let cause = format!("the PSDU has {} octets, with any FCS", payload.psdu.len());
            return Err(Invalid::new("psdu", cause, format!("give at most {most} for `{mode}`")));
        }
        if self.gap_index > 0 && format.sts_gaps.is_none() {
            let remedy = "give `sts_gaps` in the profile's `[phy]`";
            return Err(Invalid::new(
                "gap_index",
                "`--gap-index` has no gaps to pick from",
                remedy,
            ));
        }
        Invalid::check_range("--gap-index", self.gap_index, 0..=3)?;
        (payload.ranging, payload.gap_index) = (self.ranging, self.gap_index);
        Ok(payload)
    }
}
