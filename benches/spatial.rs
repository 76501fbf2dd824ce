//! Spatial operators beside their plain versions.

fn main() {}
