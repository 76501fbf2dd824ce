//! IGES 5.3.

mod entities;
mod file;

pub use entities::write;
