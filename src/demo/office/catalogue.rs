//! The types of the office's walls, radiators and fire door.

use crate::IfcWriter;
use crate::writer::ProductType;

pub fn add_types(ifc: &mut IfcWriter, plant_room: &str) {
    let wall = ProductType {
        class: "IFCWALLTYPE",
        last_attributes: ".STANDARD.",
        set: "Pset_WallCommon",
        ..ProductType::default()
    };
    let fire_door = format!("Door {plant_room}");
    ifc.types = vec![
        ProductType {
            name: "Insulated masonry 350",
            members: ifc.named("Outer wall"),
            properties: &[
                ("IsExternal", "IFCBOOLEAN(.T.)"),
                ("ThermalTransmittance", "IFCTHERMALTRANSMITTANCEMEASURE(0.22)"),
            ],
            layers: &[("Mineral wool", 0.15), ("Brick", 0.2)],
            code: Some(("W1", "Outer walls")),
            ..wall.clone()
        },
        ProductType {
            name: "Masonry 150",
            members: ifc.named("Inner wall"),
            properties: &[("IsExternal", "IFCBOOLEAN(.F.)")],
            layers: &[("Brick", 0.15)],
            code: Some(("W2", "Inner walls")),
            ..wall
        },
        ProductType {
            class: "IFCSPACEHEATERTYPE",
            name: "Panel 900",
            last_attributes: ".RADIATOR.",
            members: ifc.named("Radiator "),
            set: "Pset_SpaceHeaterTypeCommon",
            properties: &[("OutputCapacity", "IFCPOWERMEASURE(450.)")],
            ..ProductType::default()
        },
        ProductType {
            class: "IFCDOORTYPE",
            name: "Fire door",
            last_attributes: ".DOOR.,.NOTDEFINED.,$,$",
            members: ifc.named(&fire_door).into_iter().filter(|&door| ifc[door].name == fire_door).collect(),
            set: "Pset_DoorCommon",
            properties: &[("FireRating", "IFCLABEL('EI30')")],
            ..ProductType::default()
        },
    ];
}
