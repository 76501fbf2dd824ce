//! The sample office and its simulated sensors.
