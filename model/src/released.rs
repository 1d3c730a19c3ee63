//! The names of earlier releases. Each module of the crate takes its own from here.

pub mod in_link {
    pub use crate::link::ReceiverKind as Receiver;
}

pub mod in_receiver {
    pub use crate::receiver::{FloatPacket as Packet, FloatReceiver as Receiver};
}

pub mod in_rx {
    pub use crate::radio::rx::{RxModel as Receiver, RxReport as Report};
}

pub mod in_tx {
    pub use crate::radio::tx::TxPacket as Packet;
}
