//! The frames that a session sends between its ranging packets.

use aes::Aes128;
use aes::cipher::{BlockDecrypt, BlockEncrypt, KeyInit};
use ccm::aead::AeadInPlace;
use ccm::consts::{U8, U13};

use super::{Ladder, Slot, StsMode};
use crate::Invalid;
use crate::sts::Key;

/// A secured data frame of version 2, with IEs, a short destination and no source.
const FRAME_CONTROL: [u8; 2] = [0x49, 0x2b];
/// Encryption with an 8-byte tag.
const SECURITY_LEVEL: u8 = 6;
const NO_FRAME_COUNTER: u8 = 0x20;
/// A vendor's header IE of 19 octets, and FiRa's OUI.
const HEADER_IE: [u8; 5] = [0x13, 0x00, 0xff, 0x18, 0x5a];
const PADDING: [u8; 8] = [8; 8];
const HEADER_END: [u8; 2] = [0x00, 0x3f];

fn cipher(key: Key) -> Aes128 {
    Aes128::new(&key.expose().to_be_bytes().into())
}

impl Ladder {
    /// The frame that carries `payload` in `slot`, between two short addresses. It has no FCS.
    pub fn seal(
        &self,
        slot: Slot,
        source: u16,
        destination: u16,
        payload: &[u8],
    ) -> Result<Vec<u8>, Invalid> {
        let mut fields = aes::Block::default();
        fields[..8].copy_from_slice(&PADDING);
        fields[8..12].copy_from_slice(&self.session.id.to_le_bytes());
        fields[12..].copy_from_slice(&self.sts_index(slot).to_le_bytes());
        if !matches!(self.session.mode, StsMode::Static { .. }) {
            cipher(self.privacy_key).encrypt_block(&mut fields);
        }
        let security = [NO_FRAME_COUNTER | SECURITY_LEVEL];
        let to = destination.to_le_bytes();
        let header =
            [&FRAME_CONTROL[..], &to, &security, &HEADER_IE, &fields, &HEADER_END].concat();

        let index = self.crypto_index(slot).to_be_bytes();
        let nonce = [&[0; 6][..], &source.to_be_bytes(), &index, &[SECURITY_LEVEL]].concat();
        let ccm = ccm::Ccm::<_, U8, U13>::from(cipher(self.keys(slot.block).payload_key));
        let mut sealed = payload.to_vec();
        let tag = (ccm.encrypt_in_place_detached(nonce[..].into(), &header, &mut sealed)).map_err(
            |_| Invalid::new("payload", "the payload is too long", "keep it under 64 KiB"),
        )?;
        Ok([&header[..], &sealed, &tag].concat())
    }

    /// The session id in `frame`'s header, and its slot if that id is this session's. None if the
    /// header is not FiRa's, or is hidden under another key. Neither value is authenticated.
    pub fn announced(&self, frame: &[u8]) -> Option<(u32, Option<Slot>)> {
        let start = frame.windows(HEADER_IE.len()).position(|octets| octets == HEADER_IE)?;
        let mut fields = *frame[start + HEADER_IE.len()..].first_chunk::<16>()?;
        if !fields.starts_with(&PADDING) {
            cipher(self.privacy_key).decrypt_block((&mut fields).into());
        }
        let (id, index) = fields.strip_prefix(&PADDING)?.split_first_chunk()?;
        let (id, index) = (u32::from_le_bytes(*id), u32::from_le_bytes(*index.first_chunk()?));
        let number = index.wrapping_sub(self.sts_index(Slot::default()));
        Some((id, (id == self.session.id).then(|| self.session.slot(number.into()))))
    }
}
