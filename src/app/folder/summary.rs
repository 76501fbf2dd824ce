//! What the status and the metrics say of a twin, so that they need not unpack it.

use roomtwin_core::model::Warning;
use roomtwin_core::twin::{Role, Twin};

#[derive(Default)]
pub struct Summary {
    pub storeys: usize,
    pub rooms: usize,
    pub areas: usize,
    pub zones: usize,
    pub elements: usize,
    pub openings: usize,
    pub devices: usize,
    pub warnings: Vec<Warning>,
}

impl Summary {
    pub fn of(twin: &Twin) -> Self {
        let rooms = twin.rooms.iter().filter(|room| room.role == Role::Room).count();
        Self {
            storeys: twin.storeys.len(),
            rooms,
            areas: twin.rooms.len() - rooms,
            zones: twin.zones.len(),
            elements: twin.elements.len(),
            openings: twin.openings.len(),
            devices: twin.devices.len(),
            warnings: twin.warnings.clone(),
        }
    }
}
