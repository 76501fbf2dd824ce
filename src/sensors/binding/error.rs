//! Why a name means no room or device, and why a declared sensor cannot be used.

use super::Target;

/// So many candidates make the ambiguity plain.
const MAX_SHOWN_TARGETS: usize = 4;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BindError {
    #[error("the models are still loading")]
    StillLoading,
    #[error("there is no building {0:?}; if the colon is a part of the name, write it as %3A")]
    UnknownBuilding(String),
    #[error("its building {0:?} is not loaded; to mean another, put <building>: before it")]
    BuildingGone(String),
    #[error("in the building {0:?}, {1}")]
    InBuilding(String, Box<BindError>),
    /// `hints` is empty, or begins with a semicolon.
    #[error("there is no {noun} {name:?}{hints}")]
    Unknown { noun: &'static str, name: String, hints: String },
    #[error("{name:?} is ambiguous, as it fits {fits}: {advice}")]
    Ambiguous { name: String, fits: String, advice: &'static str },
    #[error("{0:?} is not one topic")]
    NotOneTopic(String),
    #[error("the unit {unit} does not convert to that of a {class}")]
    WrongUnit { unit: String, class: String },
    #[error("the id {id:?} is already that of another room or quantity, on {topic:?}")]
    IdTaken { id: String, topic: String },
}

impl BindError {
    pub fn ambiguous(name: &str, targets: &[&Target]) -> Self {
        let shown: Vec<String> = targets.iter().take(MAX_SHOWN_TARGETS).map(|target| target.id_stem()).collect();
        let mut fits = shown.join(", ");
        if targets.len() > shown.len() {
            fits += ", …";
        }
        let are_in_different_buildings = targets.windows(2).all(|pair| pair[0].building != pair[1].building);
        let advice = if are_in_different_buildings { "put <building>: before it" } else { "use a GlobalId" };
        Self::Ambiguous { name: name.to_owned(), fits, advice }
    }
}
