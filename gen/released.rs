//! The names of earlier releases. Each module of the crate takes its own from here.

pub mod in_build {
    #[doc(hidden)]
    pub use crate::build::PacketCheck as Packet;
}

pub mod in_capture {
    #[doc(hidden)]
    pub use crate::capture::{PacketReport as Packet, RecordingReport as Report};
}

pub mod in_report {
    #[doc(hidden)]
    pub use crate::report::SynthesisReport as Report;
}

pub mod in_simulate {
    #[doc(hidden)]
    pub use crate::simulate::ScenarioReport as Report;
}
