//! Drafts a point list from the names that a gateway exports. Only this module guesses, and a person reviews its guesses.
//!
//! A name is cut into atoms. [`scheme`] learns from all names where the site puts room numbers, [`rooms`] then
//! finds each point's room, and [`classes`] its Brick class from the [`vocabulary`].

mod atoms;
mod boxes;
mod classes;
mod codes;
mod drafter;
mod equipment;
mod error;
mod heard;
mod mention;
mod model_rooms;
mod named_point;
mod names;
mod output;
mod parsed_point;
mod point_words;
mod rooms;
mod row;
mod scheme;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use drafter::draft;
pub use error::DraftError;
pub use named_point::NamedPoint;
pub use names::{Templates, read_names};
pub use output::DraftedList;
pub use row::{Confidence, DraftedRow};
pub use vocabulary::Vocabulary;
