//! The paths of earlier releases. Each module of the crate takes its own from here.

pub mod in_root {
    #[doc(hidden)]
    pub use super::capture;
    #[doc(hidden)]
    pub use crate::cosim::axi;
    #[doc(hidden)]
    pub use crate::formats::{config, input, sigmf, vector};
    #[doc(hidden)]
    pub use crate::tools::{tool, yosys};

    #[doc(hidden)]
    pub mod output {
        pub use crate::formats::output::*;
        pub use crate::tools::{Scratch, cached, clean_up_on_signals};
    }
}

/// The earlier home of [`recordings`](crate::recordings) and [`profile`](crate::formats::profile).
pub mod capture {
    pub use crate::formats::input::WordOrder;
    pub use crate::formats::profile::{EXAMPLE_PROFILE, KEY_VARIABLE, Profile, Secrets, read_key};
    pub use crate::recordings::{Scan, Scene, Sent, Summary, annotations, scan, vector};
}

pub mod in_cosim {
    pub use crate::cosim::VectorReport as Report;
}

pub mod in_montecarlo {
    pub use crate::montecarlo::ScenarioReport as Report;
}
