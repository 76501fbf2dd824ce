//! The terms of one index, each with its number.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Entry, Id, Key};

#[derive(Debug, Default)]
pub struct Terms {
    entries: Vec<Entry>,
    /// It holds only the numbers, since the entries have the keys.
    ids: HashTable<Id>,
}

impl Terms {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn id(&self, key: Key) -> Option<Id> {
        self.ids.find(FxBuildHasher.hash_one(key), |&id| self.entries[id as usize].key == key).copied()
    }

    pub fn intern(&mut self, key: Key, entry: impl FnOnce() -> Entry) -> Id {
        if let Some(id) = self.id(key) {
            return id;
        }
        let id = self.entries.len() as Id;
        self.entries.push(entry());
        let hash_of = |&id: &Id| FxBuildHasher.hash_one(self.entries[id as usize].key);
        self.ids.insert_unique(hash_of(&id), id, hash_of);
        id
    }

    pub fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
    }
}
