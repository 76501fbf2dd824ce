//! What can be asked of a point's readings over a period. The graph asks, and the history answers.

/// True counts as 1 and false as 0.
///
/// A reading *holds* from its time until the next one, but no longer than its point takes to become stale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    /// Each reading counts once.
    Mean,
    Minimum,
    Maximum,
    Sum,
    Count,
    First,
    Last,
    /// Over the time in which a reading held.
    TimeWeightedMean,
    /// The seconds in which a reading held that was over this limit.
    TimeAbove(f64),
    TimeBelow(f64),
    /// The share of the period in which a reading held.
    Coverage,
    /// How far a meter has counted on, across its resets.
    Consumption,
}
