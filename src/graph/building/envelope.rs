//! The areas by which each room meets the outdoors and the ground.

use roomtwin_export::ground_height;
use roomtwin_spatial::envelopes;

use super::writer::Writer;
use crate::vocab::facts;

impl Writer<'_> {
    pub fn write_envelopes(&mut self) {
        let twin = self.twin;
        for (index, envelope) in envelopes(twin, ground_height(twin)).into_iter().enumerate() {
            let Some(envelope) = envelope else { continue };
            let room = self.rooms[index];
            self.out.measure(room, facts::ROOF_AREA, envelope.roof);
            self.out.measure(room, facts::SKYLIGHT_AREA, envelope.skylights);
            self.out.measure(room, facts::GROUND_AREA, envelope.ground);
            self.out.measure(room, facts::EXPOSED_FLOOR_AREA, envelope.exposed_floor);
            for (way, facade) in envelope.facades {
                let node = self.node(&[&twin.rooms[index].space.identity.id, way.word()]);
                self.out.link(room, facts::FACADE, node);
                self.out.text(node, facts::DIRECTION, way.word());
                self.out.measure(node, facts::WALL_AREA, facade.wall);
                self.out.measure(node, facts::WINDOW_AREA, facade.windows);
                self.out.measure(node, facts::CURTAIN_WALL_AREA, facade.curtain_wall);
            }
        }
    }
}
