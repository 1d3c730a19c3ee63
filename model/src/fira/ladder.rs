//! From a session's settings and its key to each slot's key and V.

use aes::Aes128;
use cmac::{Cmac, Mac};

use super::{Session, Slot, StsMode};
use crate::Invalid;
use crate::phy::{Fcs, Format, Mode, Preamble, Sfd};
use crate::sts::Key;

/// FiRa starts both of its counters with the top bit clear.
const LOW_31_BITS: u32 = u32::MAX >> 1;

/// A session's key derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ladder {
    pub(super) session: Session,
    configuration: [u8; 17],
    digest: u128,
    data_protection_key: Key,
    pub(super) privacy_key: Key,
    sts_index_init: u32,
}

/// Every rung of the ladder in one block, under FiRa's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keys {
    /// The settings that `config_digest` covers.
    pub configuration: [u8; 17],
    /// It ties the keys to the settings.
    pub config_digest: u128,
    /// The root of all but the privacy key.
    pub data_protection_key: Key,
    /// It hides each frame's session id and STS index, outside static mode.
    pub privacy_key: Key,
    /// The STS index of the session's first slot.
    pub sts_index_init: u32,
    /// V is made from it.
    pub authentication_iv: u128,
    /// The STS key.
    pub authentication_key: Key,
    /// It seals each frame's payload.
    pub payload_key: Key,
}

fn cmac(key: Key, parts: &[&[u8]]) -> u128 {
    let mut mac = <Cmac<Aes128> as Mac>::new(&key.expose().to_be_bytes().into());
    parts.iter().for_each(|part| mac.update(part));
    u128::from_be_bytes(mac.finalize().into_bytes().into())
}

/// NIST's derivation in counter mode, for 128 bits, with no zero after the label.
fn derive(key: Key, label: &[u8; 8], context: u128) -> u128 {
    cmac(key, &[&1u32.to_be_bytes(), label, &context.to_be_bytes(), &128u32.to_be_bytes()])
}

fn configuration(
    session: &Session,
    preamble: &Preamble,
    format: &Format,
) -> Result<[u8; 17], Invalid> {
    let is_sent = |&number: &u8| Sfd::standard(number.into()).as_ref() == Ok(preamble.sfd());
    let sfd = (0..=4).find(is_sent).ok_or_else(|| {
        Invalid::new(
            "sfd",
            "FiRa's keys depend on the SFD's number, and this has none",
            "use 0 to 4",
        )
    })?;
    let sync = match preamble.sync_symbols() {
        32 => 0,
        64 => 1,
        other => {
            let cause =
                format!("FiRa's keys depend on SYNC's length, and none is known for {other}");
            return Err(Invalid::new("sync_symbols", cause, "use 32 or 64, as the session does"));
        }
    };
    let mode = match session.mode {
        StsMode::Static { .. } => 0,
        StsMode::Dynamic(_) => 1,
        StsMode::Provisioned(_) => 3,
    };
    let rate = match format.mode_for(preamble.code()) {
        Mode::Bprf | Mode::BprfFastPhr | Mode::Hprf6m81 => 0,
        Mode::Hprf7m80 => 1,
        Mode::Hprf27m2 => 2,
        Mode::Hprf31m2 => 3,
    };
    let (fcs, sp) = (u8::from(format.fcs == Fcs::Crc32), format.sp.index() as u8);
    let mut bytes = [0; 17];
    bytes[..4].copy_from_slice(&[
        session.round_usage,
        mode,
        session.multi_node_mode,
        session.channel,
    ]);
    bytes[4..6].copy_from_slice(&session.slot_us.to_be_bytes());
    bytes[6..13].copy_from_slice(&[fcs, sp, preamble.code().index() as u8, sfd, rate, sync, 3]);
    bytes[13..].copy_from_slice(&session.id.to_be_bytes());
    Ok(bytes)
}

impl Ladder {
    /// For a session whose ranging packets have this preamble and format.
    pub fn new(session: &Session, preamble: &Preamble, format: &Format) -> Result<Self, Invalid> {
        session.validate()?;
        let configuration = configuration(session, preamble, format)?;
        let (digest, key) = (cmac(Key::new(0), &[&configuration]), session.mode.session_key());
        let data_protection_key = Key::new(derive(key, b"DataPrtK", digest));
        Ok(Self {
            session: session.clone(),
            configuration,
            digest,
            data_protection_key,
            privacy_key: Key::new(derive(key, b"PrivacyK", digest)),
            sts_index_init: derive(data_protection_key, b"StsIndIn", digest) as u32 & LOW_31_BITS,
        })
    }

    /// The session.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// The keys in force in `block`.
    pub fn keys(&self, block: u64) -> Keys {
        let rotated = self.session.rotation_rate.map_or(0, |rate| block >> rate << rate);
        let index = match self.session.mode {
            StsMode::Static { .. } => 0,
            _ => self.sts_index(Slot { block: rotated, round: 0, slot: 0 }),
        };
        let derived =
            |label| derive(self.data_protection_key, label, self.digest << 32 | u128::from(index));
        Keys {
            configuration: self.configuration,
            config_digest: self.digest,
            data_protection_key: self.data_protection_key,
            privacy_key: self.privacy_key,
            sts_index_init: self.sts_index_init,
            authentication_iv: derived(b"DerAuthI"),
            authentication_key: Key::new(derived(b"DerAuthK")),
            payload_key: Key::new(derived(b"DerPaylK")),
        }
    }

    /// The index that `slot`'s frames carry. It comes round again after 2^32 slots.
    pub fn sts_index(&self, slot: Slot) -> u32 {
        self.sts_index_init.wrapping_add(self.session.number(slot) as u32)
    }

    /// What tells `slot` from the others in V and in a frame's nonce.
    pub(super) fn crypto_index(&self, slot: Slot) -> u32 {
        match self.session.mode {
            StsMode::Static { .. } => slot.slot,
            _ => self.sts_index(slot),
        }
    }

    /// The STS key of `slot`, and V of its first block.
    pub fn sts(&self, slot: Slot) -> (Key, u128) {
        let Keys { authentication_key, authentication_iv: iv, .. } = self.keys(slot.block);
        let upper = match self.session.mode {
            StsMode::Static { v_upper64 } => v_upper64.into(),
            _ => iv >> 64,
        };
        let (index, counter) = (self.crypto_index(slot), iv as u32 & LOW_31_BITS);
        (authentication_key, upper << 64 | u128::from(index) << 32 | u128::from(counter))
    }
}
