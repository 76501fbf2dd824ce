//! Which equipment feeds which, from the ports and systems of a model.

use roomtwin_core::brick::Class;
use roomtwin_core::model::Group;
use rustc_hash::{FxHashMap, FxHashSet};

const SOURCES: [&str; 3] = ["Air_Handling_Unit", "Boiler", "Chiller"];
const TERMINALS: [&str; 2] = ["Terminal_Unit", "Space_Heater"];

/// Pairs of elements, upstream first. `equipment` holds each element's class, and nothing for a pipe or duct.
pub fn feeds(equipment: &[Option<&'static Class>], flows: &[[usize; 2]], systems: &[Group]) -> Vec<[usize; 2]> {
    let mut pairs = through_ports(equipment, flows);
    let ported: FxHashSet<usize> = flows.iter().flatten().copied().collect();
    for system in systems.iter().filter(|system| !system.members.iter().any(|member| ported.contains(member))) {
        let members_of = |classes: &[&str]| -> Vec<usize> {
            let fits = |class: &'static Class| classes.iter().any(|name| class.is_a(name));
            system.members.iter().copied().filter(|&member| equipment[member].is_some_and(fits)).collect()
        };
        let terminals = members_of(&TERMINALS);
        for source in members_of(&SOURCES) {
            pairs.extend(terminals.iter().map(|&terminal| [source, terminal]));
        }
    }
    pairs
}

/// Follows the flow from each piece of equipment, along pipes and ducts, to the next ones that it may feed.
fn through_ports(equipment: &[Option<&'static Class>], flows: &[[usize; 2]]) -> Vec<[usize; 2]> {
    let mut downstream = FxHashMap::<usize, Vec<usize>>::default();
    for &[from, to] in flows {
        downstream.entry(from).or_default().push(to);
    }
    let mut pairs = Vec::new();
    for (source, class) in equipment.iter().enumerate().filter(|(source, _)| downstream.contains_key(source)) {
        let Some(class) = class else { continue };
        let mut seen = FxHashSet::from_iter([source]);
        let mut open = vec![source];
        while let Some(element) = open.pop() {
            for &next in downstream.get(&element).into_iter().flatten().filter(|&&next| seen.insert(next)) {
                match equipment[next] {
                    Some(target) if may_feed(class, target) => pairs.push([source, next]),
                    _ => open.push(next),
                }
            }
        }
    }
    pairs
}

/// What Brick's shapes allow.
fn may_feed(source: &'static Class, target: &'static Class) -> bool {
    (!source.is_a("HVAC_Equipment") || target.is_a("HVAC_Equipment") || target.is_a("Valve"))
        && (!source.is_a("Lighting_Equipment") || target.is_a("Lighting_Equipment"))
}

#[cfg(test)]
mod tests {
    use roomtwin_core::brick::class;

    use super::*;

    fn check(classes: &[&str], flows: &[[usize; 2]], expected: &[[usize; 2]]) {
        let equipment: Vec<_> = classes.iter().map(|name| class(name)).collect();
        let system = Group { members: (0..classes.len()).collect(), ..Group::default() };
        let mut found = feeds(&equipment, flows, &[system]);
        found.sort_unstable();
        assert_eq!(found, expected);
    }

    #[test]
    fn flow_runs_along_pipes_to_the_next_equipment() {
        let classes = ["Boiler", "pipe", "tee", "Valve", "Radiator", "Radiator"];
        check(&classes, &[[0, 1], [1, 2], [2, 3], [3, 4], [2, 5]], &[[0, 3], [0, 5], [3, 4]]);
    }

    #[test]
    fn what_brick_does_not_let_a_boiler_feed_is_passed() {
        check(&["Boiler", "Meter", "Pump"], &[[0, 1], [1, 2]], &[[0, 2], [1, 2]]);
    }

    #[test]
    fn a_ring_of_pipes_ends_and_nothing_feeds_itself() {
        check(&["Pump", "pipe", "pipe"], &[[0, 1], [1, 2], [2, 1], [2, 0]], &[]);
    }

    #[test]
    fn without_ports_a_system_joins_its_sources_to_its_terminals() {
        check(&["Radiator", "Boiler", "Valve", "Space_Heater"], &[], &[[1, 0], [1, 3]]);
    }
}
