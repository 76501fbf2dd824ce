//! Folder watching, reloading, wiring and systemd.
