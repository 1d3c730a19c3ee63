//! A recording and a profile in; a report, annotations, a plot, frames and a vector out.

use std::path::{Path, PathBuf};

use firstpath_model::receiver::Config;
use firstpath_sim::cosim::Engine;
use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::formats::output::{self, check_distinct};
use firstpath_sim::formats::pcapng;
use firstpath_sim::formats::profile::{Profile, Secrets};
use firstpath_sim::formats::sigmf::{Overrides, Reader};
use firstpath_sim::recordings::{self, ChannelView, Scan, Summary};

use super::{RecordingReport, plot};

/// What to receive, and what to save of it.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Receive {
    /// The recording, or `-` for standard input.
    pub capture: PathBuf,
    /// The sender's preamble and STS, and the core and security to check them with.
    pub profile: PathBuf,
    /// What runs the receiver in gates. None is the floating-point receiver.
    pub engine: Option<Engine>,
    /// A folder of Verilog for `engine` to run as it stands, in place of generated Verilog.
    pub rtl: Option<PathBuf>,
    /// A key and V in place of the profile's.
    pub secrets: Secrets,
    /// A sample type, rate and tuning in place of the recording's.
    pub overrides: Overrides,
    /// Exchange I and Q.
    pub swap_iq: bool,
    /// Also try the counter 1 to this many blocks, and as many packets, ahead. No packet of a
    /// counter is then secure.
    pub resync: u32,
    /// Also try the counter 1 to this many whole packets ahead.
    pub resync_packets: u32,
    /// Also try this many of the latest values of V that no packet validated.
    pub look_back: u32,
    /// Where to save SigMF metadata with an annotation for each packet.
    pub annotate: Option<PathBuf>,
    /// Where to save a packet's channel and candidates as SVG.
    pub plot: Option<PathBuf>,
    /// Where to save a packet as a vector. It holds the key.
    pub vector: Option<PathBuf>,
    /// Where to save the frames as pcapng.
    pub pcap: Option<PathBuf>,
    /// The packet to plot or save, counted from 0.
    pub packet: usize,
}

/// A recording that has been searched.
#[non_exhaustive]
pub struct Reception {
    /// What was found.
    pub report: RecordingReport,
    /// Whether the key was that of [`Secrets::key_variable`].
    pub key_from_variable: bool,
    request: Receive,
    scan: Scan,
    reader: Reader,
    config: Config,
    channel: u32,
}

impl Receive {
    /// With nothing overridden, and nothing to save.
    pub fn new(capture: impl Into<PathBuf>, profile: impl Into<PathBuf>) -> Self {
        Self { capture: capture.into(), profile: profile.into(), ..Self::default() }
    }

    /// Searches the whole recording, and tells `progress` how many samples are done, of how many.
    pub fn run(&self, mut progress: impl FnMut(u64, u64)) -> Result<Reception> {
        let Profile { mut config, key_file, notes, key_from_variable, channel, .. } =
            self.read_profile()?;
        (config.resync, config.look_back) = (self.resync, self.look_back);
        config.resync_packets = self.resync_packets;
        config.validate()?;
        if self.pcap.is_some() && !config.format.sp.has_payload() && !config.mixed() {
            let cause = "SP3 packets have no frames for `--pcap` to write";
            return Err(Error::new(cause, "give the packet type with `--sp`, or as `phy.sp`"));
        }
        let mut reader = Reader::open_with(&self.capture, &self.overrides)?;
        self.check_outputs(reader.data_path(), key_file)?;

        let (mut done, all, rate_hz) = (0, reader.samples(), reader.sample_rate_hz());
        let mut scan = match self.engine {
            Some(engine) => {
                self.scan_in_gates(engine, &mut reader, &config, |at| progress(at, all))
            }
            None => recordings::scan(&mut reader, &config, self.swap_iq, self.packet, |samples| {
                done += samples;
                progress(done, all);
            }),
        }?;
        scan.notes.extend(notes);
        let report = match self.engine {
            Some(_) => RecordingReport::of_gates(&scan, &config, rate_hz),
            None => RecordingReport::new(&scan, &config, rate_hz),
        };
        let request = self.clone();
        Ok(Reception { report, key_from_variable, request, scan, reader, config, channel })
    }

    fn check_outputs(&self, data_path: &Path, key_file: Option<PathBuf>) -> Result<()> {
        let metadata = [data_path, &self.capture].map(|path| path.with_extension("sigmf-meta"));
        let mut inputs = vec![&*self.profile, &*self.capture, data_path];
        inputs.extend(metadata.iter().chain(&key_file).filter(|p| p.exists()).map(|p| &**p));
        let outputs = [&self.annotate, &self.plot, &self.pcap]
            .into_iter()
            .flatten()
            .cloned()
            .chain(self.vector_paths());
        check_distinct(&inputs, &outputs.collect::<Vec<_>>())
    }

    /// The vector, and the recording beside it, in the order of `Vector::files`.
    fn vector_paths(&self) -> impl Iterator<Item = PathBuf> {
        let beside = |path: &PathBuf| {
            [path.clone(), path.with_extension("sigmf-meta"), path.with_extension("sigmf-data")]
        };
        self.vector.iter().flat_map(beside)
    }
}

impl Reception {
    /// Writes the annotations, the plot, the frames and the vector that were asked for: all of them, or
    /// none.
    pub fn save(&self) -> Result<()> {
        let Self { request, scan, reader, config, .. } = self;
        let mut files: Vec<(PathBuf, Vec<u8>)> = Vec::new();
        if let Some(path) = &request.annotate {
            let text = recordings::annotations(path, reader, config, &scan.packets)?;
            files.push((path.clone(), text.into()));
        }
        if let Some(path) = &request.plot {
            let svg = plot::channel(
                self.chosen()?,
                &scan.channels[0],
                request.packet,
                reader.sample_rate_hz(),
            )?;
            files.push((path.clone(), svg.into()));
        }
        if let Some(path) = &request.pcap {
            files.push((path.clone(), self.pcapng()));
        }
        if let Some(path) = &request.vector {
            let kept = self.chosen().map(|_| scan.kept.as_ref())?;
            let mut vector =
                recordings::vector(kept.expect("the gates refuse `--vector`"), config)?;
            let name = reader.data_path().file_name().unwrap_or_default().display();
            vector.description = format!("Packet {} of {name}.", request.packet);
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            files.extend(request.vector_paths().zip(vector.files(&stem).map(|(_, bytes)| bytes)));
        }
        output::write_files(&files)
    }

    /// Each packet's channel and candidates, if [`Receive::packet`] was [`Scan::KEEP_ALL`].
    #[doc(hidden)]
    pub fn channels(&self) -> &[ChannelView] {
        &self.scan.channels
    }

    fn pcapng(&self) -> Vec<u8> {
        let packets = self.report.packets.iter().zip(&self.scan.packets).zip(&self.scan.frames);
        let frames = packets.enumerate().filter_map(|(index, ((packet, summary), frame))| {
            let time_s = self.reader.time_s(summary.first_path.or(summary.strongest_path)?);
            let slot = summary.slot.map(|slot| format!(", {slot}")).unwrap_or_default();
            let verdict = packet.refusal.unwrap_or("secure");
            Some((time_s, frame.as_ref()?, format!("Packet {index}{slot}: {verdict}")))
        });
        pcapng::file_on_channel(frames, self.config.format.fcs, Some(self.channel as u8))
    }

    fn chosen(&self) -> Result<&Summary> {
        self.scan.packets.get(self.request.packet).ok_or_else(|| {
            let remedy = match self.scan.packets.len() {
                0 => "leave out `--plot` and `--vector`, as no packet was found".into(),
                found => format!("give `--packet` a value from 0 to {}", found - 1),
            };
            let cause = format!("there is no packet {}", self.request.packet);
            Error::in_file(&self.request.capture, cause, remedy)
        })
    }
}
