//! The PHY header and the payload, in every mode and packet type.

mod command;
mod damage;
mod decoding;
mod published;
mod sensitivity;
mod sp2;

use firstpath_model::phy::{self, FrameFault, Iq, Mode, PacketType, Payload};
use firstpath_model::receiver::Packet;
use firstpath_model::{Prf, StsLayout};
use firstpath_sim::recordings::Scene;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{preamble, receive, scene};

/// One packet of 32 SYNC symbols, the shortest STS and a PSDU of `octets`, over one path.
fn framed(mode: Mode, sp: PacketType, octets: usize, snr_db: f64) -> Scene {
    let mut scene = scene(snr_db);
    let (code, prf) =
        if mode.name().starts_with("bprf") { (9, Prf::Bprf) } else { (25, Prf::Hprf) };
    scene.config.preamble = preamble(code, 32, "2");
    scene.config.layout = StsLayout::new(prf, 16, 1).unwrap();
    (scene.config.format.mode, scene.config.format.sp) = (Some(mode), sp);
    fill(&mut scene, octets);
    scene
}

/// Gives the scene a PSDU that follows from its seed. In SP2 its length is agreed.
fn fill(scene: &mut Scene, octets: usize) {
    let (fcs, random) = (scene.config.format.fcs, Xoshiro256PlusPlus::seed_from_u64(scene.seed));
    let frame: Vec<u8> = random.random_iter().take(octets - fcs.octets()).collect();
    scene.payload = Payload::new(fcs.append(&frame));
    let format = &mut scene.config.format;
    format.psdu_octets = (format.sp == PacketType::Sp2).then_some(octets);
}

fn is_decoded(scene: &Scene, packet: &Packet) -> bool {
    let frame = packet.frame.as_ref();
    frame.is_some_and(|it| it.fcs_ok && it.psdu.as_ref() == Some(&scene.payload.psdu))
}

fn fault(packet: &Packet) -> Option<FrameFault> {
    packet.frame.as_ref().expect("the packet type has a frame").fault
}

/// Where the first packet ends in the recording.
fn end_of(scene: &Scene) -> usize {
    let config = &scene.config;
    let samples = config.format.packet_samples(&config.preamble, &config.layout, &scene.payload);
    scene.start_samples as usize + samples.unwrap()
}

/// Adds noise 30 dB over a path.
fn jam(samples: &mut [Iq]) {
    phy::add_noise(samples, 1e3, &mut Xoshiro256PlusPlus::seed_from_u64(5));
}

#[track_caller]
fn only_packet(scene: &Scene, samples: &[Iq]) -> Packet {
    let mut found = receive(&scene.config, scene.rate_hz, samples);
    assert_eq!(found.len(), 1, "{:?}", scene.config.format);
    found.remove(0)
}
