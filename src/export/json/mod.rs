//! The twin JSON, whole and room by room.

mod document;
mod records;
mod solid;

pub use document::{room_documents, write};
