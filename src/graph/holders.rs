//! The triples of points that belong to listed equipment, to a zone, to a storey or to the building.

use roomtwin_core::brick::class;
use roomtwin_sensors::{Holder, HolderKind};
use rustc_hash::FxHashSet;

use super::Base;
use super::building::BuildingGraph;
use super::store::{Builder, Id};
use super::vocab::{brick, rdfs};

/// Remembers which equipment has been described, as each has many points.
#[derive(Default)]
pub struct HolderWriter(FxHashSet<Id>);

impl HolderWriter {
    pub fn write(&mut self, out: &mut Builder, base: &Base, building: &BuildingGraph, point: Id, holder: &Holder) {
        let (name, owner) = (building.name(), building.owner());
        let listed = |equipment: &str| base.iri(&[name, "equipment", equipment]);
        let iri = match &holder.id {
            Some(id) => base.thing_iri(name, id),
            None if holder.kind == HolderKind::Equipment => listed(&holder.name),
            None => base.graph_iri(name),
        };
        let node = out.own(iri, owner);
        out.link_both_ways(node, brick::HAS_POINT, point);
        if holder.kind != HolderKind::Equipment || !self.0.insert(node) {
            return;
        }
        out.brick_type(node, class(holder.class.unwrap_or("Equipment")));
        if holder.id.is_none() {
            out.text(node, rdfs::LABEL, holder.name.as_str());
        }
        let of_twin = holder.feeds.iter().map(|id| base.thing_iri(name, id));
        for fed in of_twin.chain(holder.feeds_equipment.iter().map(|other| listed(other))) {
            let fed = out.own(fed, owner);
            out.link_both_ways(node, brick::FEEDS, fed);
        }
    }
}
