//! Nothing is bound by a guess, so a search often counts only if it has one result.

/// The one item. Nothing if there is none, or more than one.
pub fn the_only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    if items.next().is_none() { Some(first) } else { None }
}
