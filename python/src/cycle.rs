//! The models that go a clock at a time.

use firstpath_model::radio::rx::{self, Event, Settings};
use firstpath_model::sts::Key;
use firstpath_model::{Complex, CoreParams, Invalid, SAMPLES_PER_BEAT, Sample, cycle};
use firstpath_sim::formats::profile::Profile;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use serde_json::json;

use crate::ports::{self, Inputs};
use crate::receive::Source;
use crate::{Configuration, Result, models};

fn keys(ports: &mut Inputs) -> Result<cycle::KeyInputs> {
    let mut keys = cycle::KeyInputs::default();
    (keys.key, keys.v) = (Key::new(ports.word("key", 128)?), ports.word("v", 128)?);
    keys.key_load = ports.word("key_load", 16)? as u16;
    keys.v_load = ports.word("v_load", 16)? as u16;
    keys.key_wipe = ports.flag("key_wipe")?;
    Ok(keys)
}

#[pyclass(module = "firstpath._native")]
pub struct Generator(cycle::Generator);

#[pymethods]
impl Generator {
    #[new]
    fn new() -> Self {
        Self(cycle::Generator::default())
    }

    fn clock(&mut self, inputs: &Bound<PyDict>) -> Result<()> {
        let (mut ports, mut inputs) = (Inputs::new(inputs)?, cycle::GeneratorInputs::default());
        (inputs.rst, inputs.keys) = (ports.flag("rst")?, keys(&mut ports)?);
        (inputs.start, inputs.blocks) = (ports.flag("start")?, ports.word("blocks", 11)? as u32);
        (inputs.halt, inputs.advance) = (ports.flag("halt")?, ports.flag("advance")?);
        ports.finish().map(|()| self.0.clock(&inputs))
    }

    fn outputs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let it = self.0.outputs();
        let outputs: [(_, u32); 6] = [
            ("keyed", it.keyed.into()),
            ("ready", it.ready.into()),
            ("busy", it.busy.into()),
            ("counter", it.counter),
            ("valid", it.valid.into()),
            ("negative", it.negative.into()),
        ];
        outputs.into_py_dict(py)
    }
}

#[pyclass(module = "firstpath._native")]
pub struct Core {
    params: CoreParams,
    model: cycle::Core,
}

impl Core {
    fn read_lanes(&self, ports: &mut Inputs, inputs: &mut cycle::Inputs) -> Result<()> {
        let CoreParams { lanes, weight_bits, .. } = self.params;
        let (tap, threshold) =
            (ports.fields("tap", lanes, 8)?, ports.fields("threshold", lanes, 32)?);
        let (shift, k) =
            (ports.fields("shift", lanes, 5)?, ports.fields("energy_shift", lanes, 4)?);
        let weight = ports.signed("weight", 2 * lanes, weight_bits)?;
        let cancel = ports.signed("cancel", 2 * lanes, self.params.cancel_bits())?;
        let write = ports.fields("cancel_write", 2 * lanes, 1)?;
        for (index, lane) in inputs.lanes.iter_mut().enumerate().take(lanes as usize) {
            let (re, im) = (2 * index, 2 * index + 1);
            (lane.tap, lane.threshold) = (tap[index] as u32, threshold[index] as u32);
            (lane.shift, lane.energy_shift) = (shift[index] as u32, k[index] as u32);
            lane.weight = Complex::new(weight[re], weight[im]);
            lane.cancel = Complex::new(cancel[re], cancel[im]);
            lane.cancel_write = [write[re] == 1, write[im] == 1];
        }
        Ok(())
    }
}

#[pymethods]
impl Core {
    #[new]
    fn new(core: Configuration) -> Result<Self> {
        let params = core.core()?;
        Ok(Self { params, model: cycle::Core::new(params)? })
    }

    fn clock(&mut self, inputs: &Bound<PyDict>) -> Result<()> {
        let (mut ports, mut inputs) = (Inputs::new(inputs)?, cycle::Inputs::default());
        (inputs.rst, inputs.keys) = (ports.flag("rst")?, keys(&mut ports)?);
        (inputs.halt, inputs.bprf) = (ports.flag("halt")?, ports.flag("bprf")?);
        inputs.length_code = ports.word("length_code", 3)? as u32;
        inputs.extra_segments = ports.word("extra_segments", 2)? as u32;
        self.read_lanes(&mut ports, &mut inputs)?;
        inputs.cancel_index = ports.word("cancel_index", 6)? as u32;
        (inputs.armed, inputs.valid) = (ports.flag("armed")?, ports.flag("valid")?);
        (inputs.start, inputs.lost) = (ports.flag("start")?, ports.flag("lost")?);
        inputs.start_phase = ports.word("start_phase", 3)? as u32;
        let parts =
            ports.signed("samples", 2 * SAMPLES_PER_BEAT as u32, self.params.sample_bits)?;
        inputs.samples =
            std::array::from_fn(|at| Sample::new(parts[2 * at] as i16, parts[2 * at + 1] as i16));
        ports.finish().map(|()| self.model.clock(&inputs))
    }

    fn outputs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let it = self.model.outputs();
        let shared: [(_, u32); 6] = [
            ("keyed", it.keyed.into()),
            ("ready", it.ready.into()),
            ("busy", it.busy.into()),
            ("counter", it.counter),
            ("done", it.done.into()),
            ("fault", it.fault as u32),
        ];
        let outputs = shared.into_py_dict(py)?;
        let lanes = || it.lanes[..self.params.lanes as usize].iter();
        ports::set(&outputs, "accept", 1, lanes().map(|lane| lane.accept.into()))?;
        ports::set(&outputs, "metric", 32, lanes().map(|lane| lane.metric.cast_unsigned()))?;
        ports::set(&outputs, "energy", 32, lanes().map(|lane| lane.energy))?;
        if self.params.sequential {
            ports::set(&outputs, "accept_pulses", 18, lanes().map(|it| it.accept_pulses.into()))?;
        }
        Ok(outputs)
    }
}

#[pyclass(module = "firstpath._native")]
pub struct Receiver(rx::RxModel);

#[pymethods]
impl Receiver {
    #[new]
    fn new(source: Source) -> Result<Self> {
        let (path, secrets) = (&source.profile, source.secrets()?);
        let config = Profile::read_for_gates(path, &secrets, CoreParams::for_radio())?.config;
        Ok(Self(rx::RxModel::new(config.core, Settings::of(&config)?)))
    }

    fn listen(&mut self) {
        self.0.listen();
    }

    fn stop(&mut self) {
        self.0.stop();
    }

    /// A clock for each beat of `samples`, or one whose beat was lost. Gives the results as JSON.
    fn run(&mut self, py: Python, samples: Option<&[u8]>) -> Result<Vec<String>> {
        let samples = samples.map(|bytes| models::samples("samples", bytes)).transpose()?;
        let beats: Vec<_> = match samples.as_deref().map(<[_]>::as_chunks) {
            None => vec![None],
            Some((beats, [])) => beats.iter().map(Some).collect(),
            Some(_) => {
                let cause = "the samples do not fill their last beat";
                Err(Invalid::new("samples", cause, "give a multiple of 8"))?
            }
        };
        let result = |beat| match self.0.clock(beat)? {
            Event::Packet(report) => Some(result(&report)),
            _ => None,
        };
        Ok(py.detach(|| beats.into_iter().filter_map(result).collect()))
    }
}

fn result(report: &rx::RxReport) -> String {
    let json = json!({
        "cause": report.cause.name(),
        "rmarker_ticks": report.rmarker_ticks,
        "headroom_ticks": report.headroom_ticks,
        "strongest_ticks": report.strongest_ticks,
        "snr": report.snr,
        "clock_offset": report.clock_offset,
        "carrier_offset": report.carrier_offset,
        "gain_step": report.gain_step,
        "counter": report.counter,
        "lane": report.lane,
    });
    json.to_string()
}
