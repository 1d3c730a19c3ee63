//! Two radios that measure their distance, on the models or in gates.

mod plot;
mod report;

use std::path::Path;

use firstpath_hdl::Top;
use firstpath_model::link::exchange::{Message, ModelRadio, Outcome, Radio, Session, Setup};
use firstpath_model::phy::PacketType;
use firstpath_model::radio::rx::Settings;
use firstpath_model::{CoreParams, Invalid};
use firstpath_sim::cosim::radio::RadioHost;
use firstpath_sim::cosim::{Engine, Hardware, check_clock_limit, stated_radio};
use firstpath_sim::formats::profile::{Profile, Secrets};

pub use plot::svg;
pub use report::ExchangeReport;

use crate::{Error, Result};

/// What stands for the hardware.
#[derive(Clone, Copy, Debug)]
pub struct Choice<'a> {
    pub engine: Engine,
    /// Verilog to run as it stands.
    pub rtl: Option<&'a Path>,
}

impl Choice<'_> {
    /// None for the models.
    pub(crate) fn hardware(&self, core: &CoreParams, top: Top) -> Result<Option<Hardware>> {
        match self.rtl {
            Some(_) if !self.engine.reads_verilog() => {
                let cause =
                    format!("the engine `{}` does not run Verilog files", self.engine.name());
                Err(Error::new(cause, "with `--rtl`, use icarus, verilator or netlist"))
            }
            Some(folder) => Hardware::read(folder, core, top).map(Some),
            None if self.engine == Engine::Model => Ok(None),
            None => Hardware::emit("firstpath", core, top).map(Some),
        }
    }
}

/// What both radios are set to. The core is the one in `choice`'s Verilog, or else the `[radio]`
/// default, with whatever the profile says over it.
pub fn profile(path: Option<&Path>, secrets: &Secrets, choice: Choice) -> Result<Profile> {
    let stated = choice.rtl.map(|folder| stated_radio(folder, "_radio"));
    let core = stated.unwrap_or(Ok(CoreParams::for_radio()))?;
    let Some(path) = path else {
        let Secrets { key_file, key_order, v, v_order, .. } = secrets;
        if key_file.is_some() || v.is_some() || key_order.or(*v_order).is_some() {
            let cause = "the flags for the key and V change a profile, and none is given";
            return Err(Error::new(cause, "add `--profile`"));
        }
        let mut example = Profile::example();
        example.config.core = core;
        return Ok(example);
    };
    let profile = Profile::read_for_gates(path, secrets, core)?;
    let config = &profile.config;
    let refuse = |cause: &str, remedy| Err(Error::in_file(path, cause, remedy));
    if config.format.sp != PacketType::Sp3 {
        refuse("the radio sends only SP3 packets", "set `sp = 3`")
    } else if config.check_one_secret_key().is_err() {
        refuse(
            "an exchange needs one secret key and V",
            "give only `key` and `v` for them in `[sts]`",
        )
    } else if let Err(invalid) = Settings::of(config) {
        refuse(&invalid.cause, "change it in the profile")
    } else {
        Ok(profile)
    }
}

/// A run of exchanges between one pair of radios.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub count: u32,
    /// The message of the first exchange that nobody hears.
    pub lost: Option<Message>,
    /// Each packet's channel estimate is wanted, which takes the gates longer.
    pub with_estimates: bool,
}

/// Runs them, and tells `progress` how many are done, of how many.
pub fn run(
    setup: &Setup,
    run: Run,
    choice: Choice,
    progress: impl Fn(usize, usize),
) -> Result<Vec<Outcome>> {
    Invalid::check_range("--count", run.count, 1..=Setup::MAX_EXCHANGES)?;
    setup.validate()?;
    let config = &setup.config;
    choice.rtl.iter().try_for_each(|it| check_clock_limit(it, "_radio", config.max_clock_ppm))?;
    match choice.hardware(&config.core, Top::Radio)? {
        None => Ok(run.on(Session::new(setup, |end| ModelRadio::new(config, end))?, progress)?),
        Some(hardware) => {
            let radio = |end| {
                RadioHost::new(hardware.start(choice.engine)?, config, end, run.with_estimates)
            };
            run.on(Session::new(setup, radio)?, progress)
        }
    }
}

impl Run {
    fn on<R: Radio>(
        self,
        mut session: Session<R>,
        progress: impl Fn(usize, usize),
    ) -> Result<Vec<Outcome>, R::Error> {
        let exchange = |number: usize| {
            progress(number, self.count as usize);
            session.exchange(self.lost.filter(|_| number == 0))
        };
        (0..self.count as usize).map(exchange).collect()
    }
}
