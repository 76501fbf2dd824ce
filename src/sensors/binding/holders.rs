//! What points belong to that have no room: equipment, zones, storeys and the building.

use std::collections::BTreeMap;
use std::sync::Arc;

use roomtwin_core::model::{Identity, folded};
use roomtwin_core::twin::Twin;
use rustc_hash::FxHashMap;

use super::Wanted;
use super::directory::{Directory, Found};
use super::error::BindError;
use crate::list::{EquipmentRow, without_decimal_zeros};
use crate::{Holder, HolderKind};

/// What a `building` cell may hold in place of the building's name.
const YES: [&str; 6] = ["yes", "true", "x", "1", "ja", "building"];

/// By kind, and by folded name or GlobalId.
#[derive(Default)]
pub struct Holders(FxHashMap<(HolderKind, String), Vec<Arc<Holder>>>);

impl Holders {
    pub fn of_model(building: &str, twin: &Twin) -> Self {
        let mut holders = Self::default();
        for zone in &twin.zones {
            holders.add_place(HolderKind::Zone, &zone.identity);
        }
        for storey in &twin.storeys {
            holders.add_place(HolderKind::Storey, &storey.identity);
        }
        let first = twin.project.buildings.first();
        let whole = Arc::new(holder(HolderKind::Building, building, first.map(|first| first.id.clone())));
        let names = twin.project.buildings.iter().filter_map(|identity| identity.name.as_deref());
        for name in YES.into_iter().chain([building]).chain(names) {
            holders.0.insert((HolderKind::Building, folded(name)), vec![whole.clone()]);
        }
        holders
    }

    /// Adds the equipment that the rows name, and gives what is wrong with them.
    pub fn add_equipment<'a>(
        &mut self,
        rows: &[&'a EquipmentRow],
        directory: &Directory,
    ) -> Vec<(&'a EquipmentRow, String)> {
        let mut by_name = BTreeMap::<String, Vec<&EquipmentRow>>::new();
        for &row in rows {
            by_name.entry(folded(&row.name)).or_default().push(row);
        }
        let mut faults = Vec::new();
        for (key, rows) in &by_name {
            let name = &rows[0].name;
            let mut equipment = holder(HolderKind::Equipment, name, device_id(name, directory));
            for &row in rows {
                if let (Some(first), Some(second)) = (equipment.class, row.class)
                    && first != second
                {
                    faults.push((row, format!("{name:?} is a {first} above, so {second} is ignored")));
                }
                equipment.class = equipment.class.or(row.class);
                for fed in &row.feeds {
                    if let Some(id) = self.fed_id(fed, directory).or_else(|| device_id(fed, directory)) {
                        equipment.feeds.push(id);
                    } else if let Some(other) = by_name.get(&folded(fed)) {
                        equipment.feeds_equipment.push(other[0].name.clone());
                    } else {
                        faults.push((row, format!("{name:?} feeds {fed:?}, which is not one room, zone or equipment")));
                    }
                }
            }
            if !rows.iter().any(|row| row.has_point) {
                faults.push((rows[0], format!("no point belongs to {name:?}, so it is not in the graph")));
            }
            for list in [&mut equipment.feeds, &mut equipment.feeds_equipment] {
                list.sort_unstable();
                list.dedup();
            }
            self.0.insert((HolderKind::Equipment, key.clone()), vec![Arc::new(equipment)]);
        }
        faults
    }

    pub fn find(&self, kind: HolderKind, name: &str) -> Result<Arc<Holder>, BindError> {
        let named = |name: &str| self.0.get(&(kind, folded(name)));
        match named(name).or_else(|| named(without_decimal_zeros(name)?)).map(Vec::as_slice) {
            Some([holder]) => Ok(holder.clone()),
            Some(several) => {
                let fits = format!("{} of that name", several.len());
                Err(BindError::Ambiguous { name: name.to_owned(), fits, advice: "use a GlobalId" })
            }
            None => Err(BindError::Unknown { noun: kind.word(), name: name.to_owned(), hints: String::new() }),
        }
    }

    fn fed_id(&self, name: &str, directory: &Directory) -> Option<String> {
        match directory.find_cell(name, Wanted::Room) {
            Found::One(target, _) => Some(target.thing().to_owned()),
            Found::Several(_) => None,
            Found::Nothing => self.find(HolderKind::Zone, name).ok()?.id.clone(),
        }
    }

    fn add_place(&mut self, kind: HolderKind, identity: &Identity) {
        let name = identity.name.as_deref().unwrap_or(&identity.id);
        let place = Arc::new(holder(kind, name, Some(identity.id.clone())));
        self.0.entry((kind, folded(name))).or_default().push(place.clone());
        if name != identity.id {
            self.0.entry((kind, folded(&identity.id))).or_default().push(place);
        }
    }
}

fn device_id(name: &str, directory: &Directory) -> Option<String> {
    match directory.find(name, Wanted::Device) {
        Found::One(target, _) => Some(target.thing().to_owned()),
        _ => None,
    }
}

fn holder(kind: HolderKind, name: &str, id: Option<String>) -> Holder {
    Holder { kind, name: name.to_owned(), id, class: None, feeds: Vec::new(), feeds_equipment: Vec::new() }
}
