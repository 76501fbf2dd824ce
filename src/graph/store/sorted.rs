//! Triples in one sort order. Those with the same first term lie together, so that term is not stored with each.

use std::ops::Range;

use super::Id;

pub const SUBJECT: usize = 0;
pub const PREDICATE: usize = 1;
pub const OBJECT: usize = 2;

#[derive(Debug, Default)]
pub struct Sorted {
    /// The position that comes first. The other two follow it in turn: SPO, POS or OSP.
    first: usize,
    /// The second and third term of each triple.
    pairs: Vec<[Id; 2]>,
    /// Where the triples of each first term begin, and then their end.
    starts: Vec<u32>,
}

/// Triples that lie together in one order, each as subject, predicate and object.
#[derive(Clone, Default)]
pub struct Run<'a> {
    sorted: Option<&'a Sorted>,
    /// No later than the first term of the next triple.
    term: usize,
    places: Range<usize>,
}

impl Sorted {
    /// A counting sort by one position. It is stable, so the triples must come sorted by the other two.
    pub fn by(first: usize, triples: impl Iterator<Item = [Id; 3]> + Clone, terms: usize) -> Self {
        let mut starts = vec![0; terms + 1];
        for triple in triples.clone() {
            starts[triple[first] as usize + 1] += 1;
        }
        for term in 1..=terms {
            starts[term] += starts[term - 1];
        }
        let (mut pairs, mut next) = (vec![[0; 2]; starts[terms] as usize], starts.clone());
        for triple in triples {
            let place = &mut next[triple[first] as usize];
            pairs[*place as usize] = [triple[(first + 1) % 3], triple[(first + 2) % 3]];
            *place += 1;
        }
        Self { first, pairs, starts }
    }

    pub fn all(&self) -> Run<'_> {
        Run { sorted: Some(self), term: 0, places: 0..self.pairs.len() }
    }

    /// The triples with a first term, and maybe with a second, and then maybe with a third.
    pub fn starting(&self, first: Id, others: [Option<Id>; 2]) -> Run<'_> {
        let term = first as usize;
        let mut places = self.starts[term] as usize..self.starts[term + 1] as usize;
        for (position, id) in others.into_iter().enumerate() {
            let Some(id) = id else { break };
            places.start += self.pairs[places.clone()].partition_point(|pair| pair[position] < id);
            places.end = places.start + self.pairs[places.clone()].partition_point(|pair| pair[position] == id);
        }
        Run { sorted: Some(self), term, places }
    }

    /// Visits each first term with each of its second terms, once.
    pub fn for_each_beginning(&self, mut visit: impl FnMut(Id, Id)) {
        for (term, span) in self.starts.windows(2).enumerate() {
            for run in self.pairs[span[0] as usize..span[1] as usize].chunk_by(|a, b| a[0] == b[0]) {
                visit(term as Id, run[0][0]);
            }
        }
    }
}

impl Run<'_> {
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }
}

impl Iterator for Run<'_> {
    type Item = [Id; 3];

    #[inline]
    fn next(&mut self) -> Option<[Id; 3]> {
        let (place, sorted) = (self.places.next()?, self.sorted?);
        while sorted.starts[self.term + 1] as usize <= place {
            self.term += 1;
        }
        let (first, [second, third]) = (self.term as Id, sorted.pairs[place]);
        Some(match sorted.first {
            SUBJECT => [first, second, third],
            PREDICATE => [third, first, second],
            _ => [second, third, first],
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.places.size_hint()
    }
}

impl ExactSizeIterator for Run<'_> {}
