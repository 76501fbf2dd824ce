//! Writing to InfluxDB 1, 2 and 3 over their HTTP APIs.

mod client;
mod line;
mod sender;
mod settings;
#[cfg(test)]
mod tests;

pub use line::write_line;
pub use sender::Sender;
pub use settings::{Influx, InfluxSettings};
