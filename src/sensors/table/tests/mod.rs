//! The table from outside: messages and buildings go in, points and batches come out.

mod bad_input;
mod discovery;
mod families;
mod files;
mod gateways;
mod own_topics;
mod rig;
mod sparkplug;
mod times;
