//! Columns of integers and of floats, compressed by `pco`.
//!
//! Fixed fields are little-endian. A run of bytes has its length before it, as a `u32`.
//! - Integers: the count (`u32`), and unless that is 0, a base (`i64`) and a step (`u64`). Unless the step is
//!   0, a run of bytes follows: `pco`'s standalone format of each value's distance from the base, in steps.
//! - Floats: the number of decimals (`u8`) and the values as integers of that many decimals, or else the byte 255 and
//!   a run of bytes with `pco`'s form of the floats themselves.

use pco::standalone::{simple_compress, simple_decompress};
use pco::{ChunkConfig, DeltaSpec, ModeSpec};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// No sensor resolves more, so further digits are noise from arithmetic.
const MAX_DECIMALS: u8 = 6;
const NOT_DECIMAL: u8 = 255;
/// For fewer values, `pco`'s search for the best method takes longer than compressing does, and gains few bytes.
const LEAST_TO_SEARCH: usize = 512;
/// A period saves two bits a time, which for fewer times does not pay for its place in the header.
const LEAST_FOR_PERIOD: usize = 128;

#[derive(Debug, thiserror::Error)]
pub enum PackError {
    #[error("its checksum is wrong")]
    Checksum,
    #[error("its columns do not fit together")]
    Malformed,
    #[error(transparent)]
    Pco(#[from] pco::errors::PcoError),
}

#[derive(Default)]
pub struct ColumnWriter {
    bytes: Vec<u8>,
}

impl ColumnWriter {
    pub fn integers(&mut self, values: &[i64]) -> Result<(), PackError> {
        self.integers_with_period(values, None)
    }

    /// A column of integers that are microseconds, in order.
    pub fn times(&mut self, times: &[i64]) -> Result<(), PackError> {
        self.integers_with_period(times, usual_period(times))
    }

    fn integers_with_period(&mut self, values: &[i64], period: Option<u64>) -> Result<(), PackError> {
        self.bytes.extend((values.len() as u32).to_le_bytes());
        let Some(&first) = values.first() else { return Ok(()) };
        let mut step = 0;
        for value in values {
            if step != 1 {
                step = greatest_common_divisor(value.abs_diff(first), step);
            }
        }
        let steps_per_period = match period {
            Some(period) if step > 0 && period > step && period % step == 0 => Some(period / step),
            _ => None,
        };
        // Half a period before the first, so that a reading that is a little early stays in its own period.
        let base = first - (steps_per_period.unwrap_or(0) / 2 * step) as i64;
        self.bytes.extend(base.to_le_bytes());
        self.bytes.extend(step.to_le_bytes());
        if step > 0 {
            let distances: Vec<i64> = values.iter().map(|value| (value - base) / step as i64).collect();
            let mut packed = simple_compress(&distances, &config_for(values.len()))?;
            // The gap between two late readings holds the delay of both. The place within the period holds only one.
            if let Some(steps) = steps_per_period {
                let config = config_for(0).with_mode_spec(ModeSpec::TryIntMult(steps));
                let by_period = simple_compress(&distances, &config)?;
                if by_period.len() < packed.len() {
                    packed = by_period;
                }
            }
            self.run(&packed);
        }
        Ok(())
    }

    pub fn floats(&mut self, values: &[f64]) -> Result<(), PackError> {
        for decimals in 0..=MAX_DECIMALS {
            if let Some(integers) = as_integers(values, decimals) {
                self.bytes.push(decimals);
                return self.integers(&integers);
            }
        }
        self.bytes.push(NOT_DECIMAL);
        self.run(&simple_compress(values, &config_for(values.len()))?);
        Ok(())
    }

    pub fn run(&mut self, bytes: &[u8]) {
        self.bytes.extend((bytes.len() as u32).to_le_bytes());
        self.bytes.extend(bytes);
    }

    /// The checksum depends on `owner`, so that bytes that have come under another series do not pass.
    pub fn finish(mut self, owner: i64) -> Vec<u8> {
        self.bytes.extend(checksum(&self.bytes, owner));
        self.bytes
    }
}

pub struct ColumnReader<'a> {
    rest: &'a [u8],
}

impl<'a> ColumnReader<'a> {
    pub fn new(bytes: &'a [u8], owner: i64) -> Result<Self, PackError> {
        match bytes.split_last_chunk() {
            Some((rest, stated)) if *stated == checksum(rest, owner) => Ok(Self { rest }),
            _ => Err(PackError::Checksum),
        }
    }

    pub fn integers(&mut self) -> Result<Vec<i64>, PackError> {
        let count = u32::from_le_bytes(self.field()?) as usize;
        if count == 0 {
            return Ok(Vec::new());
        }
        let first = i64::from_le_bytes(self.field()?);
        let step = i64::from_le_bytes(self.field()?);
        if step == 0 {
            return Ok(vec![first; count]);
        }
        let mut values = simple_decompress::<i64>(self.run()?)?;
        for value in &mut values {
            *value = first.wrapping_add(value.wrapping_mul(step));
        }
        Ok(values)
    }

    pub fn floats(&mut self) -> Result<Vec<f64>, PackError> {
        let [decimals] = self.field()?;
        if decimals == NOT_DECIMAL {
            return Ok(simple_decompress(self.run()?)?);
        }
        let scale = scale_of(decimals);
        Ok(self.integers()?.into_iter().map(|integer| integer as f64 / scale).collect())
    }

    pub fn run(&mut self) -> Result<&'a [u8], PackError> {
        let length = u32::from_le_bytes(self.field()?) as usize;
        self.rest.split_off(..length).ok_or(PackError::Malformed)
    }

    fn field<const N: usize>(&mut self) -> Result<[u8; N], PackError> {
        let (field, rest) = self.rest.split_first_chunk().ok_or(PackError::Malformed)?;
        self.rest = rest;
        Ok(*field)
    }
}

pub fn is_whole(bytes: &[u8], owner: i64) -> bool {
    ColumnReader::new(bytes, owner).is_ok()
}

fn checksum(bytes: &[u8], owner: i64) -> [u8; 4] {
    (xxh3_64_with_seed(bytes, owner as u64) as u32).to_le_bytes()
}

fn config_for(count: usize) -> ChunkConfig {
    if count >= LEAST_TO_SEARCH {
        return ChunkConfig::default();
    }
    ChunkConfig::default().with_mode_spec(ModeSpec::Classic).with_delta_spec(DeltaSpec::TryConsecutive(1))
}

/// The median gap, to the nearest second, since sensors are set to whole seconds.
fn usual_period(times: &[i64]) -> Option<u64> {
    const SECOND: u64 = 1_000_000;
    if times.len() < LEAST_FOR_PERIOD {
        return None;
    }
    let mut gaps: Vec<u64> = times.windows(2).map(|pair| pair[1].abs_diff(pair[0])).collect();
    let (_, median, _) = gaps.select_nth_unstable(times.len() / 2);
    Some(median.saturating_add(SECOND / 2) / SECOND * SECOND)
}

fn scale_of(decimals: u8) -> f64 {
    10_u64.saturating_pow(decimals.into()) as f64
}

/// Nothing unless every value comes back bit for bit.
fn as_integers(values: &[f64], decimals: u8) -> Option<Vec<i64>> {
    const LARGEST_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;
    let scale = scale_of(decimals);
    let mut integers = Vec::with_capacity(values.len());
    for value in values {
        let integer = (value * scale).round() as i64;
        if integer.unsigned_abs() > LARGEST_EXACT_INTEGER || (integer as f64 / scale).to_bits() != value.to_bits() {
            return None;
        }
        integers.push(integer);
    }
    Some(integers)
}

fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
