//! Spatial operators beside their plain versions: `cargo bench --bench spatial`.
#![allow(clippy::print_stdout, clippy::expect_used)]

mod subjects;

use std::hint::black_box;
use std::time::Instant;

use subjects::{Elements, PiercedWall};

/// Not a round number, so that no two elements are exactly so far apart.
const REACH: f64 = 5.000_37;

fn main() {
    openings();
    let large = Elements::of_office(2000).expect("the office is readable");
    within_reach(&large);
    connected(&large);
}

/// The result, and the milliseconds of the quickest run in about a second.
fn timed<T>(work: impl Fn() -> T) -> (T, f64) {
    let (begun, mut least) = (Instant::now(), f64::MAX);
    loop {
        let start = Instant::now();
        let result = black_box(work());
        least = least.min(start.elapsed().as_secs_f64() * 1e3);
        if begun.elapsed().as_secs() >= 1 {
            return (result, least);
        }
    }
}

fn openings() {
    for (overlapping, kind) in [(false, "apart"), (true, "overlapping in pairs")] {
        let (wall, tall) = (PiercedWall::new(28, overlapping), PiercedWall::new(280, overlapping));
        let (volume, at_once) = timed(|| wall.cut_at_once().expect("the wall is cut"));
        let (plain_volume, one_by_one) = timed(|| wall.cut_one_by_one().expect("the wall is cut"));
        let (tall_volume, tenfold) = timed(|| tall.cut_at_once().expect("the wall is cut"));
        assert!((volume - plain_volume).abs() < 0.01 && (tall_volume - 10.0 * volume).abs() < 0.1);
        println!("Openings in one wall, {kind}");
        println!(
            "  28 at once {at_once:.2} ms, one by one {one_by_one:.2} ms: {:.1} times faster",
            one_by_one / at_once
        );
        println!("  280 at once {tenfold:.2} ms: {:.1} times the time of 28", tenfold / at_once);
    }
}

fn within_reach(elements: &Elements) {
    let asked: Vec<usize> = (1..=8).map(|step| elements.count() * step / 9).collect();
    let each = |within: fn(&Elements, usize, f64) -> usize| {
        let (counts, time) =
            timed(|| asked.iter().map(|&element| within(elements, element, REACH)).collect::<Vec<_>>());
        (counts, time / asked.len() as f64)
    };
    let (found, with_trees) = each(Elements::within);
    println!("Everything within 5 m of one of {} elements", elements.count());
    println!("  with the trees {with_trees:.3} ms, finding {} on average", found.iter().sum::<usize>() / found.len());
    let plain = [
        ("without", each(Elements::within_by_triangles)),
        ("one box for each element", each(Elements::within_by_boxes)),
    ];
    for (way, (counts, time)) in plain {
        assert_eq!(counts, found);
        println!("  {way} {time:.3} ms: {:.1} times as long", time / with_trees);
    }
}

fn connected(large: &Elements) {
    let [small, huge] = [200, 20_000].map(|rooms| Elements::of_office(rooms).expect("the office is readable"));
    println!("Connected elements");
    for elements in [&small, large, &huge] {
        let ((pairs, time), count) = (timed(|| elements.connected()), elements.count());
        println!("  {count} elements, {pairs} pairs: {time:.1} ms, {:.1} µs an element", time * 1e3 / count as f64);
    }
}
