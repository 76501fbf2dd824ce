//! GlobalIds for the things that we make ourselves.

use xxhash_rust::xxh3::xxh3_128_with_seed;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
/// 128 bits, at six to a digit. The first digit has only two.
const LENGTH: usize = 22;

/// The same key and seed always give the same GlobalId. Users store them, so this must never change.
pub fn global_id(key: &str, seed: u64) -> String {
    let bits = xxh3_128_with_seed(key.as_bytes(), seed);
    (0..LENGTH).rev().map(|digit| char::from(DIGITS[(bits >> (6 * digit)) as usize & 63])).collect()
}

pub fn is_global_id(text: &str) -> bool {
    text.len() == LENGTH && text.starts_with(['0', '1', '2', '3']) && text.bytes().all(|byte| DIGITS.contains(&byte))
}
