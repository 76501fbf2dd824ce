//! Which element feeds which, from their ports.

use ifc_lite_core::{AttributeValue, IfcType};
use rustc_hash::FxHashMap;

use super::identity::Positions;
use super::relations::Relations;
use super::step::StepFile;

/// Pairs of elements, from upstream to downstream. A connection whose ports give no direction is left out.
pub fn flows(file: &StepFile, relations: &Relations, elements: &Positions) -> Vec<[usize; 2]> {
    let pairs = |class| file.read_all(class, |link| link.get_ref(4).zip(link.get_ref(5)));
    // IFC2X3 ties a port to its element by a relation of its own; IFC4 nests it.
    let tied: FxHashMap<u32, u32> = pairs(IfcType::IfcRelConnectsPortToElement).into_iter().collect();
    let element = |port: u32| elements.get(tied.get(&port).or(relations.whole.get(&port))?).copied();
    let decoder = file.decoder();
    let outflow = |port: u32| match file.decode(&decoder, port).as_ref().and_then(|port| port.get(7)) {
        Some(AttributeValue::Enum(direction)) if direction == "SOURCE" => 1,
        Some(AttributeValue::Enum(direction)) if direction == "SINK" => -1,
        _ => 0,
    };
    let directed = |(a, b): (u32, u32)| match outflow(a).cmp(&outflow(b)) {
        std::cmp::Ordering::Greater => Some([element(a)?, element(b)?]),
        std::cmp::Ordering::Less => Some([element(b)?, element(a)?]),
        std::cmp::Ordering::Equal => None,
    };
    let mut flows: Vec<[usize; 2]> = pairs(IfcType::IfcRelConnectsPorts).into_iter().filter_map(directed).collect();
    flows.retain(|[from, to]| from != to);
    flows.sort_unstable();
    flows.dedup();
    flows
}
