//! What differs when the receiver is the one in gates, or its model.

use firstpath_model::CoreParams;
use firstpath_model::phy::PacketType;
use firstpath_model::receiver::{Config, Refusal};
use firstpath_sim::cosim::{self, Engine, rx};
use firstpath_sim::formats::input::{Error, Result};
use firstpath_sim::formats::profile::Profile;
use firstpath_sim::formats::sigmf::Reader;
use firstpath_sim::recordings::Scan;

use super::{Receive, RecordingReport};

impl Receive {
    /// The profile, with the core that the engine has.
    pub(super) fn read_profile(&self) -> Result<Profile> {
        let Some(engine) = self.engine else {
            if self.rtl.is_some() {
                let cause = "the floating-point receiver has no Verilog for `--rtl` to name";
                return Err(Error::new(cause, "add `--engine verilator`, or leave `--rtl` out"));
            }
            return Profile::read(&self.profile, &self.secrets);
        };
        if engine == Engine::Cycle {
            let cause = "the engine `cycle` is of the core alone";
            return Err(Error::new(cause, "use `model`, which is of the whole receiver"));
        }
        for (path, flag, what) in
            [(&self.vector, "--vector", "samples"), (&self.pcap, "--pcap", "frames")]
        {
            if path.is_some() {
                let cause = format!("the receiver in gates keeps no {what} for `{flag}`");
                return Err(Error::new(
                    cause,
                    format!("use `--engine float`, or leave `{flag}` out"),
                ));
            }
        }
        let stated = self.rtl.as_ref().map(|folder| cosim::stated_radio(folder, "_rx"));
        let core = stated.unwrap_or(Ok(CoreParams::for_radio()))?;
        Profile::read_for_gates(&self.profile, &self.secrets, core)
    }

    pub(super) fn scan_in_gates(
        &self,
        engine: Engine,
        reader: &mut Reader,
        config: &Config,
        progress: impl FnMut(u64),
    ) -> Result<Scan> {
        let is_wanted = self.plot.is_some() || self.packet == Scan::KEEP_ALL;
        let (rtl, keep) = (self.rtl.as_deref(), is_wanted.then_some(self.packet));
        let choice = rx::Choice { engine, rtl, swap_iq: self.swap_iq, keep };
        let scan = rx::scan(reader, config, choice, progress)?;
        let kept = scan.packets.get(self.packet).zip(scan.channels.first());
        if kept
            .is_some_and(|(it, channel)| it.strongest_path.is_some() && channel.response.is_empty())
        {
            let cause = format!(
                "the next packet replaced the channel of packet {} as it was read",
                self.packet
            );
            return Err(Error::new(cause, "plot it with `--engine model`"));
        }
        Ok(scan)
    }
}

impl RecordingReport {
    pub(super) fn of_gates(scan: &Scan, config: &Config, sample_rate_hz: f64) -> Self {
        // No payload was read, so none is damaged.
        let mut config = config.clone();
        config.format.sp = PacketType::Sp3;
        let mut report = Self::new(scan, &config, sample_rate_hz);
        for packet in &mut report.packets {
            if packet.refusal == Some(Refusal::SamplesLost.name()) {
                packet.reason = Some("a declared gap or another SYNC falls inside it".into());
            }
        }
        report
    }
}
