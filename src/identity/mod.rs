//! Keeps a room's id when a new export changes its GlobalId.
