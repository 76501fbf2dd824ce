//! The real binary, over real sockets. Tests that need an outside server are ignored here, and run by `.ci/checks`.
#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "helpers fail their test by panicking")]

mod alerts;
mod api;
mod bad_input;
mod binding;
mod cache;
mod chain;
mod clock;
mod commands;
mod folder;
mod found_rooms;
mod full_disk;
mod gateways;
mod harness;
mod kills;
mod mirror;
mod mosquitto;
mod openapi;
mod payloads;
mod replay;
mod restart;
mod rules;
mod security;
mod standing;
mod storage;
mod systemd;
mod table;
mod transfer;
