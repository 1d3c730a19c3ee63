//! The bit-true lane and a whole Monte Carlo trial, as multiples of NumPy's speed in the same run.
//!
//! `$PYTHON` (default `python3`) must have NumPy. The lane and the trial take turns with it, and
//! the median of those rounds is given, so that a change in the machine's load falls on both alike.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use criterion::Criterion;
use firstpath_model::link::{Estimator, Link, ReceiverKind, Simulator, Whole};
use firstpath_model::{Complex, SAMPLE_RATE_HZ, lane, sts};
use firstpath_sim::montecarlo;

const SNR_DB: f64 = -21.0;
const ROUNDS: usize = 21;

/// Measures `job`, which does `units` of work, and gives the least seconds for one unit.
fn best_seconds<T>(
    criterion: &mut Criterion,
    name: &str,
    units: u64,
    mut job: impl FnMut() -> T,
) -> f64 {
    let mut best = f64::NAN;
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|runs| {
            let start = Instant::now();
            (0..runs).for_each(|_| drop(black_box(job())));
            let elapsed = start.elapsed();
            // A short batch could be lucky in a way that NumPy's batches cannot.
            if elapsed >= Duration::from_millis(20) {
                best = best.min(elapsed.as_secs_f64() / (runs * units) as f64);
            }
            elapsed
        });
    });
    best
}

/// Seconds for NumPy's lane and for its trial, on one thread.
fn numpy_seconds() -> [f64; 2] {
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let output = Command::new(&python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/numpy_lane.py"))
        .envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")])
        .output()
        .unwrap_or_else(|error| panic!("cannot run {python:?}: {error}; use `make bench`"));
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{stderr}\n{python:?} needs NumPy; use `make bench`");
    let times: serde_json::Value = serde_json::from_slice(&output.stdout).expect("it prints JSON");
    ["model", "trial"].map(|job| times[job].as_f64().expect("it prints both times"))
}

/// Our seconds and NumPy's, for the lane and for the trial, in the round with the median ratio.
fn beside_numpy(lane: impl Fn(), trials: impl Fn(u64)) -> [[f64; 2]; 2] {
    // Batches about as long as NumPy's.
    let (lanes, count) = (8192, 8192);
    let seconds = |units: u64, batch: &dyn Fn()| {
        let start = Instant::now();
        batch();
        start.elapsed().as_secs_f64() / units as f64
    };
    let mut rounds = [(); ROUNDS].map(|()| {
        let ours = seconds(lanes, &|| (0..lanes).for_each(|_| lane()));
        let numpy = numpy_seconds();
        [[ours, numpy[0]], [seconds(count, &|| trials(count)), numpy[1]]]
    });
    [0, 1].map(|job| {
        let ratio = |round: &[[f64; 2]; 2]| round[job][1] / round[job][0];
        rounds.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        rounds[ROUNDS / 2][job]
    })
}

fn main() {
    let second = Duration::from_secs(1);
    let criterion =
        Criterion::default().sample_size(20).warm_up_time(second).measurement_time(3 * second);
    let criterion = &mut criterion.configure_from_args();

    let mut link = Link::default();
    let (core, layout) = (link.core, link.layout);
    let mut simulator = Simulator::new(&link).unwrap();
    let recording = simulator.record(SNR_DB, 0);
    let polarities = sts::polarities(&recording.key, recording.v, layout.pulses());
    let samples = &recording.samples[recording.sts_start..];
    // All 31 taps in use, as in the baseline's lane. Its trial and ours cancel only the three echoes.
    let mut settings = recording.settings[0].clone();
    settings.cancel.resize(core.cancel_taps as usize, Complex::new(1, -1));
    let [fast, plain] =
        [("lane", lane::run as fn(_, _, _, _, _) -> _), ("plain lane", lane::run_plain)].map(
            |(name, run)| {
                best_seconds(criterion, name, 1, || {
                    run(&core, &layout, &settings, &polarities, black_box(samples))
                })
            },
        );

    let mut trials = |name: &str, simulator: &Simulator, threads| {
        let batch = if simulator.link().is_whole() { 32 } else { 2048 };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let count = || montecarlo::count(simulator, SNR_DB, 0..batch, drop);
        best_seconds(criterion, name, batch, || pool.install(count))
    };
    let (one, two) =
        (trials("trials, 1 thread", &simulator, 1), trials("trials, 2 threads", &simulator, 2));
    let mut varied = link.clone();
    varied.core.sequential = true;
    let sequential = trials("sequential trials", &Simulator::new(&varied).unwrap(), 1);
    varied.receiver = ReceiverKind::Whole(Whole::default());
    let whole = trials("whole-receiver trials", &Simulator::new(&varied).unwrap(), 1);
    link.estimator = Estimator::Sync;
    let from_sync = trials("trials with SYNC", &Simulator::new(&link).unwrap(), 1);
    criterion.final_summary();
    if [fast, plain, one, two, sequential, whole, from_sync].iter().all(|seconds| seconds.is_nan())
    {
        return;
    }

    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let [[lane, numpy_lane], [trial, numpy_trial]] = beside_numpy(
        || drop(black_box(lane::run(&core, &layout, &settings, &polarities, samples))),
        |count| {
            black_box(pool.install(|| montecarlo::count(&simulator, SNR_DB, 0..count, drop)));
        },
    );
    let on_air = layout.pulse_offset_samples(layout.pulses() - 1) as f64 / SAMPLE_RATE_HZ;
    println!("{:<26} {:>9}  {:<24} {:>9} {:>7}  Target", "Job", "us", "Against", "us", "Ratio");
    for (job, seconds, against, baseline, target) in [
        ("Lane, 8,192 pulses", lane, "NumPy's lane", numpy_lane, "35"),
        ("Lane, 8,192 pulses", fast, "the packet on air", on_air, ""),
        ("Lane, 8,192 pulses", fast, "the plain lane", plain, ""),
        ("Trial, 1 thread", trial, "NumPy's trial", numpy_trial, "30"),
        ("Trial, 2 threads", two, "1 thread", one, "1.8"),
        ("Sequential trial, 1 thread", sequential, "a trial", one, ""),
        ("Trial with SYNC, 1 thread", from_sync, "a trial", one, ""),
        ("Trial, 1 thread", one, "the whole receiver's", whole, ""),
    ] {
        let (us, baseline_us, ratio) = (seconds * 1e6, baseline * 1e6, baseline / seconds);
        println!("{job:<26} {us:>9.1}  {against:<24} {baseline_us:>9.1} {ratio:>7.2}  {target}");
    }
}
