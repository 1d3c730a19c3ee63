//! A profile's packets: received from a recording, or drawn as a waveform.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use firstpath::capture::{Receive, Secrets};
use firstpath_model::Invalid;
use firstpath_model::phy::{Payload, pulse};
use firstpath_sim::cosim::Engine;
use firstpath_sim::formats::input;
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::recordings::{ChannelView, Scan, Scene};
use pyo3::prelude::*;
use serde_json::json;

use crate::{Result, count};

/// How long Ctrl-C may go unnoticed.
const POLL: Duration = Duration::from_millis(50);

/// A profile, and what overrides it.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Source {
    pub profile: PathBuf,
    key_file: Option<PathBuf>,
    key_variable: Option<String>,
    v: Option<String>,
    sp: Option<String>,
}

impl Source {
    pub fn secrets(&self) -> Result<Secrets> {
        let mut secrets = Secrets::default();
        (secrets.key_file, secrets.v) = (self.key_file.clone(), self.v.clone());
        secrets.key_variable.clone_from(&self.key_variable);
        secrets.sp = self.sp.as_deref().map(str::parse).transpose()?;
        Ok(secrets)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ReceiveArgs {
    rate_hz: Option<f64>,
    frequency_hz: Option<f64>,
    datatype: Option<String>,
    engine: String,
    swap_iq: bool,
    resync: i128,
    resync_packets: i128,
    look_back: i128,
}

/// Runs `work` on a thread of its own, as Python handles signals only on the one that called. After
/// a signal, `work` ends at its next call of the function that it is given.
fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&(dyn Fn() + Sync)) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (stop, (sender, results)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let stopped = Arc::clone(&stop);
    // Unlike a panic, this unwinds without a message.
    let check = move || {
        if stopped.load(Ordering::Relaxed) {
            panic::resume_unwind(Box::new(()));
        }
    };
    // As much as a program's main thread has.
    let builder = thread::Builder::new().stack_size(8 << 20);
    let worker = builder.spawn(move || drop(sender.send(work(&check)))).map_err(PyErr::from)?;
    py.detach(move || {
        loop {
            match results.recv_timeout(POLL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                    .inspect_err(|_| stop.store(true, Ordering::Relaxed))?,
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(worker.join().expect_err("it sent no result"))
                }
            }
        }
    })
}

/// A packet's channel as pairs of doubles, and each candidate's position, SNR and verdict.
type Detail = (Vec<u8>, Vec<(f64, f64, Option<bool>)>);

fn detail(packet: &ChannelView) -> Detail {
    let channel = packet.response.iter().flat_map(|&(position, power_db)| [position, power_db]);
    let candidates = packet.candidates.iter().map(|it| (it.position, it.snr_db, it.accept));
    (channel.flat_map(f64::to_le_bytes).collect(), candidates.collect())
}

#[pyfunction]
pub fn receive(
    py: Python,
    capture: PathBuf,
    source: Source,
    args: ReceiveArgs,
) -> Result<(String, Vec<Detail>)> {
    let mut receive = Receive::new(capture, &source.profile);
    let engines = [("float", None), (Engine::Model.name(), Some(Engine::Model))];
    receive.engine = input::choose("engine", &args.engine, &engines)?;
    (receive.secrets, receive.packet) = (source.secrets()?, Scan::KEEP_ALL);
    receive.overrides.datatype = args.datatype.as_deref().map(str::parse).transpose()?;
    receive.overrides.sample_rate_hz = args.rate_hz;
    (receive.overrides.frequency_hz, receive.swap_iq) = (args.frequency_hz, args.swap_iq);
    receive.resync = count("resync", args.resync)?;
    receive.resync_packets = count("resync_packets", args.resync_packets)?;
    receive.look_back = count("look_back", args.look_back)?;
    interruptible(py, move |check| {
        let reception = receive.run(|_, _| check())?;
        let details = reception.channels().iter().map(detail).collect();
        Ok((json!(reception.report).to_string(), details))
    })
}

/// The samples as pairs of floats, and where RMARKER is among them.
#[pyfunction]
pub fn waveform(
    py: Python,
    source: Source,
    rate_hz: f64,
    clock_ppm: f64,
    psdu: Option<Vec<u8>>,
) -> Result<(Vec<u8>, f64)> {
    py.detach(|| {
        let mut scene = Scene::new(Profile::read(&source.profile, &source.secrets()?)?.config);
        (scene.rate_hz, scene.clock_ppm) = (rate_hz, clock_ppm);
        if let Some(psdu) = psdu {
            if !scene.config.format.sp.has_payload() {
                Err(Invalid::new(
                    "psdu",
                    "an SP3 packet has no payload",
                    "give `sp` as 0, 1 or 2",
                ))?;
            }
            scene.payload = Payload::new(psdu);
        }
        let mut bytes = Vec::new();
        scene.render(|block| {
            bytes.extend(block.iter().flat_map(|it| [it.re, it.im]).flat_map(f32::to_le_bytes));
            Ok::<_, Invalid>(())
        })?;
        Ok((bytes, scene.rmarker(0, pulse::PEAK_SAMPLES)))
    })
}
