//! The signal from the sender's chips to the receiver's ADC.
//!
//! Times are in samples at [`SAMPLE_RATE_HZ`](crate::SAMPLE_RATE_HZ), two to a chip.
//!
//! ```
//! use firstpath_model::phy::{self, Adc, Arrival, Code, Preamble, Response, Sfd};
//! use firstpath_model::{Complex, StsLayout, sts};
//!
//! let preamble = Preamble::new(Code::new(25)?, 64, Sfd::standard(2)?)?;
//! let layout = StsLayout::default();
//! let polarities = sts::polarities(&sts::Key::new(1), 0, layout.pulses());
//! let pulses = phy::sp3_pulses(&preamble, &layout, &polarities);
//!
//! let response = Response::from_paths([(0.0, Complex::new(1.0, 0.0))]);
//! let mut waveform = vec![Complex::ZERO; 120_000];
//! Arrival::at(100.25).with_clock(18.0, phy::carrier_hz(9)?).add(pulses, &response, &mut waveform);
//! let samples = Adc::settle(8, &waveform[..preamble.sync_samples()]).convert_all(&waveform);
//! assert_eq!(samples.len(), waveform.len());
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

pub(crate) mod frame;
mod front_end;
mod noise;
mod packet;
pub mod pulse;
mod sets;
mod tables;
mod transmitter;
mod waveform;
#[doc(hidden)]
pub mod words;

pub use frame::{Fcs, Format, Frame, FrameFault, Mode, PacketType, Payload};
pub use front_end::Adc;
pub(crate) use noise::Noise;
pub use noise::add_noise;
#[doc(hidden)]
pub use packet::cycles_per_chip;
pub use packet::{Code, Preamble, Sfd, carrier_hz, sp3_pulses, sts_pulses};
pub use sets::ParameterSet;
pub use transmitter::Transmitter;
pub(crate) use waveform::windowed_sinc;
pub use waveform::{Arrival, Response};

/// One sample before the ADC, or from a recording.
pub type Iq = crate::Complex<f32>;
