//! Dijkstra's search over the network. The last few searches are kept, since a query asks from one place many times.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use roomtwin_core::geometry::PlacedMesh;
use roomtwin_core::twin::Twin;

use super::network::Network;
use crate::Thing;

const KEPT_SEARCHES: usize = 16;

/// A way starts and ends in the middle of a room, or at a door. Lengths are metres.
pub struct Routes {
    network: Network,
    room_names: Vec<String>,
    from_exits: Search,
    /// Each with its start. The last to be used is in front.
    kept: Mutex<VecDeque<(usize, Arc<Search>)>>,
}

/// For each node, the length of its way to a start and the next node on it. A start is its own next node.
struct Search(Vec<Option<(f64, usize)>>);

impl Routes {
    /// `bodies` has the true body of each element. Doors near the height of the `ground` are exits.
    pub fn new(twin: &Twin, bodies: &[Option<PlacedMesh>], ground: f64) -> Self {
        let network = Network::new(twin, bodies, ground);
        let identities = twin.rooms.iter().map(|room| &room.space.identity);
        let room_names = identities.map(|it| it.name.as_ref().unwrap_or(&it.id).clone()).collect();
        let from_exits = Search::new(&network, network.exits.keys().copied());
        Self { network, room_names, from_exits, kept: Mutex::default() }
    }

    /// A room's number, or else its id.
    pub fn name(&self, room: usize) -> &str {
        &self.room_names[room]
    }

    /// The door's element, and how far it is.
    pub fn nearest_exit(&self, from: Thing) -> Option<(usize, f64)> {
        let (length, nodes) = self.from_exits.way_from(*self.network.ends.get(&from)?)?;
        Some((*self.network.exits.get(nodes.last()?)?, length))
    }

    pub fn distance(&self, a: Thing, b: Thing) -> Option<f64> {
        Some(self.way(a, b)?.0)
    }

    /// The rooms on the way, in order, with those at its ends.
    pub fn rooms_between(&self, a: Thing, b: Thing) -> Option<Vec<usize>> {
        let mut rooms: Vec<usize> =
            self.way(a, b)?.1.iter().filter_map(|&node| self.network.nodes[node].room).collect();
        rooms.dedup();
        Some(rooms)
    }

    fn way(&self, a: Thing, b: Thing) -> Option<(f64, Vec<usize>)> {
        let (a, b) = (*self.network.ends.get(&a)?, *self.network.ends.get(&b)?);
        if let Some(search) = self.kept_search(b) {
            return search.way_from(a);
        }
        let search = self.kept_search(a).unwrap_or_else(|| {
            // Which end stays the same in the next call is not known.
            self.search_from(b);
            self.search_from(a)
        });
        let (length, mut nodes) = search.way_from(b)?;
        nodes.reverse();
        Some((length, nodes))
    }

    fn kept_search(&self, start: usize) -> Option<Arc<Search>> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let position = kept.iter().position(|(known, _)| *known == start)?;
        let (_, search) = kept.remove(position)?;
        kept.push_front((start, Arc::clone(&search)));
        Some(search)
    }

    fn search_from(&self, start: usize) -> Arc<Search> {
        let search = Arc::new(Search::new(&self.network, [start]));
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.push_front((start, Arc::clone(&search)));
        kept.truncate(KEPT_SEARCHES);
        search
    }
}

impl Search {
    fn new(network: &Network, starts: impl IntoIterator<Item = usize>) -> Self {
        let mut reached = vec![None; network.nodes.len()];
        // The bits of lengths, which are never negative, are in the same order as the lengths.
        let mut open: BinaryHeap<_> = starts.into_iter().map(|start| Reverse((0, start, start))).collect();
        let mut shortest = vec![f64::INFINITY; network.nodes.len()];
        while let Some(Reverse((bits, node, next))) = open.pop() {
            if reached[node].is_some() {
                continue;
            }
            let length = f64::from_bits(bits);
            reached[node] = Some((length, next));
            for &(other, step) in &network.nodes[node].links {
                if length + step < shortest[other] {
                    shortest[other] = length + step;
                    open.push(Reverse((shortest[other].to_bits(), other, node)));
                }
            }
        }
        Self(reached)
    }

    /// Its length, and its nodes up to the start.
    fn way_from(&self, mut node: usize) -> Option<(f64, Vec<usize>)> {
        let (length, _) = self.0[node]?;
        let mut nodes = vec![node];
        while let Some((_, next)) = self.0[node].filter(|&(_, next)| next != node) {
            nodes.push(next);
            node = next;
        }
        Some((length, nodes))
    }
}
