//! What a scan notices on its way.

use firstpath_model::phy::Iq;
use firstpath_model::receiver::Tone;

#[derive(Default)]
pub(in crate::formats::capture) struct Clues {
    pub tones: Vec<Tone>,
    position: u64,
    pub loudest_level: f32,
    pub loudest_position: u64,
    pub missing_sfds: u64,
    pub first_missing_sfd: Option<f64>,
    pub other_sfd: Option<&'static str>,
}

impl Clues {
    /// Takes the next block of the recording, and returns its place.
    pub fn hear(&mut self, block: &[Iq]) -> u64 {
        // A stride that shares no factor with the pulses' spacing.
        let level = block.iter().step_by(31).map(Iq::l1_norm).sum();
        if level > self.loudest_level {
            (self.loudest_level, self.loudest_position) = (level, self.position);
        }
        self.position += block.len() as u64;
        self.position - block.len() as u64
    }

    pub fn missing_sfd(&mut self, position: f64, found: Option<&'static str>) {
        self.missing_sfds += 1;
        self.first_missing_sfd.get_or_insert(position);
        self.other_sfd = self.other_sfd.or(found);
    }
}
