//! What a scan notices on its way.

use firstpath_model::receiver::Tone;

#[derive(Default)]
pub(in crate::recordings) struct Clues {
    pub tones: Vec<Tone>,
    pub loudest_level: f32,
    pub loudest_position: u64,
    pub missing_sfds: u64,
    pub first_missing_sfd: Option<f64>,
    pub other_sfd: Option<&'static str>,
}

impl Clues {
    pub fn hear(&mut self, position: u64, level: f32) {
        if level > self.loudest_level {
            (self.loudest_level, self.loudest_position) = (level, position);
        }
    }

    pub fn missing_sfd(&mut self, position: f64, found: Option<&'static str>) {
        self.missing_sfds += 1;
        self.first_missing_sfd.get_or_insert(position);
        self.other_sfd = self.other_sfd.or(found);
    }
}
