//! Packets a second through the bit-true model of the receiver in gates, on every core, beside the
//! floating-point receiver and beside only making the same recordings.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use firstpath_model::link::{Channel, Link, Path, ReceiverKind, Simulator, Whole};
use firstpath_model::phy::{Code, Preamble, Sfd};
use firstpath_model::{CoreParams, Prf, StsLayout};
use rayon::prelude::*;

const PACKETS: u64 = 1000;
const SNR_DB: f64 = 0.0;

fn link(prf: Prf, gates: bool) -> Result<Link, Box<dyn Error>> {
    let (mut link, mut whole) = (Link::default(), Whole::default());
    whole.gates = gates;
    (link.core, link.receiver) = (CoreParams::for_radio(), ReceiverKind::Whole(whole));
    let code = Code::new(if prf == Prf::Bprf { 9 } else { 25 })?;
    link.preamble = Preamble::new(code, 64, Sfd::standard(2)?)?;
    link.layout = StsLayout::new(prf, 64, 1)?;
    link.channel = Channel::Paths(vec![Path::new(126.0, 0.0)]);
    (link.clock_ppm, link.clock_spread_ppm) = (-38.0, 76.0);
    Ok(link)
}

fn seconds(link: &Link, job: fn(&mut Simulator, u64) -> bool) -> Result<f64, Box<dyn Error>> {
    let (simulator, start) = (Simulator::new(link)?, Instant::now());
    let done = (0..PACKETS).into_par_iter().map_init(|| simulator.clone(), job);
    let done = done.filter(|&done| done).count() as u64;
    assert!(done >= PACKETS * 99 / 100, "a fast receiver must still stamp them");
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("Seconds for {PACKETS} packets on {} threads:\n", rayon::current_num_threads());
    println!("| PRF | making them | floating point | gates' model | model / floating point |");
    println!("|---|---|---|---|---|");
    for prf in [Prf::Bprf, Prf::Hprf] {
        let (float, gates) = (link(prf, false)?, link(prf, true)?);
        let making = seconds(&float, |it, n| black_box(it.capture(SNR_DB, n)).is_some())?;
        let receive = |it: &mut Simulator, n| it.trial(SNR_DB, n).accepted();
        let (float, gates) = (seconds(&float, receive)?, seconds(&gates, receive)?);
        println!(
            "| {} | {making:.1} | {float:.1} | {gates:.1} | {:.2} |",
            prf.name(),
            gates / float
        );
    }
    Ok(())
}
