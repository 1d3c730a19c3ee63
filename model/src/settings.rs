//! From a channel estimate to a lane's integer settings.
