//! Who a record is, and where it stands in the model.

use ifc_lite_core::DecodedEntity;
use roomtwin_core::model::Identity;
use rustc_hash::FxHashMap;

use crate::attributes::ifc_root;
use crate::step::text;

/// From a record's number to its index in the model.
pub type Positions = FxHashMap<u32, usize>;

pub fn positions<'a>(identities: impl Iterator<Item = &'a Identity>) -> Positions {
    identities.enumerate().map(|(position, identity)| (identity.entity, position)).collect()
}

pub fn identity(entity: &DecodedEntity) -> Identity {
    let global_id = text(entity, ifc_root::GLOBAL_ID).unwrap_or_default();
    Identity {
        id: if global_id.is_empty() { format!("entity-{}", entity.id) } else { global_id.clone() },
        global_id,
        ifc_class: entity.ifc_type.name().to_owned(),
        name: text(entity, ifc_root::NAME),
        file: 0,
        entity: entity.id,
    }
}
