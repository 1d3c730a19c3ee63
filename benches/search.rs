//! How fast `receive` searches a recording on one core, beside merely reading the same file.
//!
//! Each file has just been written, so both read from the page cache. That makes the reading as
//! fast, and the ratio as large, as they can be.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::path::Path;
use std::time::Instant;

use firstpath_model::phy::{Code, Preamble, Response, Sfd};
use firstpath_model::{Complex, SAMPLE_RATE_HZ};
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::formats::sigmf::{Datatype, Reader, Writer};
use firstpath_sim::recordings::{self, Scene};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 5;
const SAMPLES: f64 = 40e6;

/// The sample type, the rate, the code, the SYNC symbols, and the packets in the file.
const CASES: [(Datatype, f64, u32, u32, u32); 7] = [
    (Datatype::Ci16Le, SAMPLE_RATE_HZ, 25, 64, 1),
    (Datatype::Ci8, SAMPLE_RATE_HZ, 10, 64, 1),
    (Datatype::Cf32Le, 1e9, 25, 64, 1),
    (Datatype::Ci16Le, 499.2e6, 25, 64, 1),
    (Datatype::Ci16Le, 2e9, 25, 64, 1),
    (Datatype::Ci16Le, SAMPLE_RATE_HZ, 25, 16, 1),
    (Datatype::Ci16Le, SAMPLE_RATE_HZ, 25, 64, 40),
];

fn fastest_seconds(mut job: impl FnMut() -> Result<()>) -> Result<f64> {
    (0..RUNS).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        job().map(|()| best.min(start.elapsed().as_secs_f64()))
    })
}

fn merely_read(path: &Path) -> Result<()> {
    let (mut file, mut block) = (File::open(path)?, vec![0; 1 << 16]);
    while file.read(black_box(&mut block))? > 0 {}
    Ok(())
}

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("search.sigmf-data");
    println!(
        "| type | file MS/s | code | SYNC | packets | search MS/s | read MS/s | time / read |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for (datatype, rate_hz, code, sync_symbols, packets) in CASES {
        let mut scene = Scene::new(Profile::example().config);
        scene.config.preamble = Preamble::new(Code::new(code)?, sync_symbols, Sfd::standard(2)?)?;
        scene.response = Response::from_paths([(0.0, Complex::new(30.0, 0.0))]);
        (scene.noise_power, scene.rate_hz, scene.packets) = (200.0, rate_hz, packets);
        scene.pause_samples = SAMPLES * SAMPLE_RATE_HZ / rate_hz / f64::from(packets);
        let mut writer = Writer::create(&path, datatype, rate_hz, "")?;
        scene.render(|block| writer.write(block))?;
        writer.finish()?;

        let read = fastest_seconds(|| merely_read(&path))?;
        let search = fastest_seconds(|| {
            let mut reader = Reader::open(&path, None, None)?;
            let scan = recordings::scan(&mut reader, &scene.config, false, 0, |_| ())?;
            let secure = scan.packets.iter().filter(|packet| packet.rmarker.is_ok());
            assert_eq!(secure.count(), packets as usize, "a fast search must still find them");
            Ok(())
        })?;
        let speed = |seconds: f64| scene.samples() as f64 / seconds / 1e6;
        println!(
            "| {} | {} | {code} | {sync_symbols} | {packets} | {:.0} | {:.0} | {:.1} |",
            datatype.name(),
            rate_hz / 1e6,
            speed(search),
            speed(read),
            search / read
        );
    }
    Ok(())
}
