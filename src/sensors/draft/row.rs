//! A drafted row of a point list.

use serde::Serialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    #[default]
    Low,
    Medium,
    High,
}

/// A row of a point list. What is doubtful is empty.
#[derive(Clone, Debug, Default, Serialize)]
pub struct DraftedRow {
    pub topic: String,
    pub path: String,
    pub room: String,
    pub quantity: String,
    pub unit: String,
    pub states: String,
    pub equipment: String,
    pub equipment_class: String,
    pub building: String,
    pub name: String,
    pub confidence: Confidence,
    pub reason: String,
    pub candidates: String,
}

impl DraftedRow {
    pub(super) fn add_candidate(&mut self, candidate: &str) {
        if !self.candidates.is_empty() {
            self.candidates += " | ";
        }
        self.candidates += candidate;
    }

    pub(super) fn add_reason(&mut self, reason: &str) {
        self.reason += "; ";
        self.reason += reason;
    }

    pub(super) fn mark_for_review(&mut self, reason: &str) {
        self.confidence = Confidence::Low;
        self.add_reason(reason);
    }
}
