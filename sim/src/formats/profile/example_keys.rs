//! Keys that are in print, and so are no secret.

use firstpath_model::fira::StsMode;
use firstpath_model::receiver::{Config, Schedule};
use firstpath_model::sts::Key;

use crate::formats::input::WordOrder;

const IEEE: &str = "IEEE's example key, which Qorvo's examples use too";
const FIRA: &str = "a key of FiRa's test vectors";

const PUBLISHED: [(u128, &str); 10] = [
    (0x14148674_d1d336aa_f86050a8_14eb220f, IEEE),
    (0x4a5572bc_90798c8e_518d2449_092f1b55, "the key of IEEE's and MathWorks' example packets"),
    (u128::from_be_bytes(*b"StaticTSStaticTS"), FIRA),
    (u128::from_be_bytes(*b"DynamicSTSNoRot0"), FIRA),
    // The STS keys that those two sessions derive.
    (0xdd9897f2_b85c9dc8_a7dec01c_ca5b61db, FIRA),
    (0x91a2de58_ff3b5e85_153358d6_156464ff, FIRA),
    (0x00010203_04050607_08090a0b_0c0d0e0f, "an example key of AES"),
    (0x2b7e1516_28aed2a6_abf71588_09cf4f3c, "an example key of AES"),
    (0, "a blank key"),
    (u128::MAX, "a blank key"),
];

/// What `key` is known as, in any order of its words and bytes.
fn name(key: Key) -> Option<&'static str> {
    let orders = [key.expose(), WordOrder::Qorvo.apply(key.expose())];
    let is_it = |known: u128| orders.contains(&known) || orders.contains(&known.swap_bytes());
    PUBLISHED.iter().find(|it| is_it(it.0)).map(|it| it.1)
}

/// A warning, if a key that `config` takes to be secret is one of them. It does not show the key.
pub(super) fn note(config: &Config) -> Option<String> {
    if config.is_public() || !config.format.sp.has_sts() {
        return None;
    }
    let name = match &config.schedule {
        Schedule::Fira(session) => match session.mode {
            StsMode::Dynamic(key) | StsMode::Provisioned(key) => name(key),
            _ => None,
        },
        Schedule::List(entries) => entries.iter().find_map(|entry| name(entry.0)),
        _ => name(config.key),
    }?;
    Some(format!(
        "Anyone can know the key: it is {name}. That serves for a test, but on the air no bound \
         holds with it. Use a secret, random key."
    ))
}
