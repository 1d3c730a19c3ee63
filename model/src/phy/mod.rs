//! The transmitted packet and the radio's front end.
