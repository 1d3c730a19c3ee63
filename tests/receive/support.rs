//! Scenes, and the receiver run over them in memory.

use firstpath_model::phy::{Code, Iq, Preamble, Response, pulse};
use firstpath_model::receiver::{Config, Event, Packet, Receiver};
use firstpath_model::{Complex, Invalid, Prf, SAMPLE_RATE_HZ, StsLayout};
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::recordings::Scene;

/// One packet of the example profile, over a path `snr_db` above the noise.
pub fn scene(snr_db: f64) -> Scene {
    let mut scene = Scene::new(Profile::example().config);
    scene.noise_power = 10f64.powf(-snr_db / 10.0);
    scene
}

/// The same with the shortest SYNC and STS, for tests that need many packets.
pub fn short_scene(snr_db: f64) -> Scene {
    let mut scene = scene(snr_db);
    scene.config.preamble = preamble(25, 16, "2");
    scene.config.layout = StsLayout::new(Prf::Hprf, 16, 1).unwrap();
    scene
}

pub fn preamble(code: u32, sync_symbols: u32, sfd: &str) -> Preamble {
    Preamble::new(Code::new(code).unwrap(), sync_symbols, sfd.parse().unwrap()).unwrap()
}

/// From delays and gains in dB. Each path's phase follows from its delay.
pub fn paths(paths: &[(f64, f64)]) -> Response {
    Response::from_paths(paths.iter().map(|&(delay, gain_db)| {
        (delay, Complex::from_polar(10f64.powf(gain_db / 20.0), 1.0 + 37.0 * delay))
    }))
}

pub fn render(scene: &Scene) -> Vec<Iq> {
    let mut samples = Vec::new();
    let keep = |block: &[Iq]| {
        samples.extend(block);
        Ok::<_, Invalid>(())
    };
    scene.render(keep).unwrap();
    samples
}

pub fn receive(config: &Config, rate_hz: f64, samples: &[Iq]) -> Vec<Packet> {
    let mut receiver = Receiver::new(config.clone(), rate_hz).unwrap();
    let packets = receiver.push(samples).unwrap().into_iter().filter_map(|event| match event {
        Event::Packet(packet) => Some(*packet),
        _ => None,
    });
    packets.collect::<Vec<_>>().into_iter().chain(receiver.finish()).collect()
}

pub fn packets(scene: &Scene) -> Vec<Packet> {
    receive(&scene.config, scene.rate_hz, &render(scene))
}

/// How late `packet` number `index` is stamped, in samples at the core's rate, for a first path
/// of delay 0.
pub fn error(scene: &Scene, index: usize, packet: &Packet) -> Option<f64> {
    let late = packet.rmarker()? - scene.rmarker(index as u32, pulse::PEAK_SAMPLES);
    Some(late * SAMPLE_RATE_HZ / scene.rate_hz)
}

/// Every packet that was sent is found and stamped to within `samples`, and there are no others.
#[track_caller]
pub fn assert_stamped(scene: &Scene, found: &[Packet], samples: f64) {
    let errors: Vec<_> =
        found.iter().enumerate().map(|(n, packet)| error(scene, n, packet)).collect();
    let close = errors.iter().filter(|error| error.is_some_and(|error| error.abs() <= samples));
    assert_eq!(
        [close.count(), found.len()],
        [scene.packets as usize; 2],
        "{errors:?} in {scene:?}"
    );
}
