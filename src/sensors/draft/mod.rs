//! Drafts a point list from the names that a gateway exports. Only this module guesses, and a person reviews its guesses.
//!
//! A name is cut into atoms. [`scheme`] learns from all names where the site puts room numbers, [`rooms`] then
//! finds each point's room, and [`classes`] its Brick class from the [`vocabulary`].

mod atoms;
mod classes;
mod drafter;
mod equipment;
mod error;
mod heard;
mod model_rooms;
mod names;
mod output;
mod rooms;
mod scheme;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use drafter::{Confidence, DraftedRow, draft};
pub use error::DraftError;
pub use names::{NamedPoint, Templates, read_names};
pub use output::DraftedList;
pub use vocabulary::Vocabulary;
