//! What a threshold guarantees: how much earlier than the truth an accepted timestamp can be.
