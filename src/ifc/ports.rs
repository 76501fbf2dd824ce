//! Which element feeds which, from their ports.

use std::cmp::Ordering;

use ifc_lite_core::{AttributeValue, DecodedEntity, IfcType};
use rustc_hash::FxHashMap;

use super::identity::Positions;
use super::relations::Relations;
use super::step::StepFile;
use crate::attributes::{ifc_distribution_port, ifc_rel_connects_ports};

/// Pairs of elements, from upstream to downstream. A connection whose ports give no direction is left out.
pub fn flows(file: &StepFile, relations: &Relations, elements: &Positions) -> Vec<[usize; 2]> {
    // IFC2X3 ties a port to its element by a relation of its own; IFC4 nests it.
    let tied = FxHashMap::from_iter(connections(file, IfcType::IfcRelConnectsPortToElement));
    let element_of = |port: u32| elements.get(tied.get(&port).or(relations.whole.get(&port))?).copied();
    let decoder = file.decoder();
    let mut flows = Vec::new();
    for (a, b) in connections(file, IfcType::IfcRelConnectsPorts) {
        let (upstream, downstream) = match flow_of(file.decode(&decoder, a)).cmp(&flow_of(file.decode(&decoder, b))) {
            Ordering::Greater => (a, b),
            Ordering::Less => (b, a),
            Ordering::Equal => continue,
        };
        if let (Some(from), Some(to)) = (element_of(upstream), element_of(downstream))
            && from != to
        {
            flows.push([from, to]);
        }
    }
    flows.sort_unstable();
    flows.dedup();
    flows
}

fn connections(file: &StepFile, class: IfcType) -> Vec<(u32, u32)> {
    use ifc_rel_connects_ports::{RELATED, RELATING};
    file.read_all(class, |link| Some((link.get_ref(RELATING)?, link.get_ref(RELATED)?)))
}

/// Of two connected ports, the later in this order is upstream.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Flow {
    Sink,
    Unknown,
    Source,
}

fn flow_of(port: Option<DecodedEntity>) -> Flow {
    let Some(port) = port else { return Flow::Unknown };
    match port.get(ifc_distribution_port::FLOW_DIRECTION) {
        Some(AttributeValue::Enum(direction)) if direction == "SOURCE" => Flow::Source,
        Some(AttributeValue::Enum(direction)) if direction == "SINK" => Flow::Sink,
        _ => Flow::Unknown,
    }
}
