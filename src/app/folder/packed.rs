//! A large value that is seldom needed. While nobody asks for it, it is held as compressed bytes.

use std::io::{Read, Write};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use parking_lot::Mutex;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Less is not worth the time of unpacking it.
const LEAST_BYTES: usize = 256 << 10;

pub struct Packed<T> {
    /// The value, and when it was last asked for.
    unpacked: Mutex<Option<(Arc<T>, Instant)>>,
    /// Made when it is first idle, with the unpacked length. A small value has none.
    bytes: OnceLock<Option<(Box<[u8]>, usize)>>,
}

impl<T: Serialize + DeserializeOwned> Packed<T> {
    pub fn new(value: T) -> Self {
        Self { unpacked: Mutex::new(Some((Arc::new(value), Instant::now()))), bytes: OnceLock::new() }
    }

    #[expect(clippy::expect_used, reason = "the bytes never leave memory, and were read back when they were made")]
    pub fn get(&self) -> Arc<T> {
        let mut unpacked = self.unpacked.lock();
        let value = match unpacked.take() {
            Some((value, _)) => value,
            None => Arc::new(self.bytes.get().and_then(|bytes| unpack(bytes.as_ref()?)).expect("it was packed")),
        };
        *unpacked = Some((value.clone(), Instant::now()));
        value
    }

    /// The first time takes about a second for each 50 MB. Meanwhile [`Self::get`] does not wait.
    pub fn pack_if_idle_for(&self, time: Duration) {
        let is_idle = |(_, last_use): &(Arc<T>, Instant)| last_use.elapsed() >= time;
        let Some((value, _)) = self.unpacked.lock().clone().filter(is_idle) else { return };
        if self.bytes.get_or_init(|| pack(&*value).filter(|bytes| unpack::<T>(bytes).is_some())).is_some()
            && self.unpacked.lock().take_if(|unpacked| is_idle(unpacked)).is_some()
        {
            tracing::debug!("packed an idle {}", std::any::type_name::<T>());
        }
    }
}

impl<T: Default + Serialize + DeserializeOwned> Default for Packed<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

fn pack(value: &impl Serialize) -> Option<(Box<[u8]>, usize)> {
    let plain = postcard::to_allocvec(value).ok().filter(|plain| plain.len() >= LEAST_BYTES)?;
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&plain).ok()?;
    Some((encoder.finish().ok()?.as_slice().into(), plain.len()))
}

fn unpack<T: DeserializeOwned>((bytes, length): &(Box<[u8]>, usize)) -> Option<T> {
    let mut plain = vec![0; *length];
    DeflateDecoder::new(&bytes[..]).read_exact(&mut plain).ok()?;
    postcard::from_bytes(&plain).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_large_idle_value_is_packed_and_it_comes_back_exactly() {
        let numbers = Vec::from_iter((0..40_000).map(|number| f64::from(number).sqrt()));
        let (large, small) = (Packed::new(numbers.clone()), Packed::new(numbers[..9].to_vec()));
        let held = [&large, &small].map(|packed| Arc::downgrade(&packed.get()));
        large.pack_if_idle_for(Duration::MAX);
        assert_eq!(held[0].strong_count(), 1);
        for packed in [&large, &small] {
            packed.pack_if_idle_for(Duration::ZERO);
        }
        assert_eq!(held.map(|value| value.strong_count()), [0, 1]);
        assert_eq!(*large.get(), numbers);
    }
}
