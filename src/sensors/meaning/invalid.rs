//! The numbers by which KNX and Modbus devices say that they have no value.

use super::Quantity;

/// 0x7FFF as a KNX float of two bytes. Gateways round it in several ways.
const KNX_MARK: std::ops::RangeInclusive<f64> = 670_760.0..=670_761.0;
const EXACT_KNX_MARK: f64 = 670_760.96;
/// A float of 32 bits holds the mark only to about this.
const KNX_MARK_ROUNDING: f64 = 0.05;
/// A mark that a gateway has scaled is not exactly whole when it is scaled back.
const SCALING_NOISE: f64 = 0.01;
const MARKS_OF_16_BITS: [f64; 5] = [32_767.0, -32_767.0, 32_768.0, -32_768.0, 65_535.0];
const MARKS_OF_32_BITS: [f64; 4] = [2_147_483_647.0, 2_147_483_648.0, -2_147_483_648.0, 4_294_967_295.0];
/// The largest integer of 64 bits. The largest float of 32 bits, which is a mark too, lies above it.
const MARK_OF_64_BITS: f64 = 9.223e18;

/// What the number is a mark of, if it is one. `is_register` tells that it comes raw from a register.
pub fn mark(number: f64, quantity: &Quantity, is_register: bool) -> Option<&'static str> {
    let dimension = quantity.unit.map_or("", |unit| unit.dimension);
    // A meter passes every number in time, so there only the exact marks count.
    let is_meter = dimension.ends_with("energy") || matches!(dimension, "volume" | "mass" | "time");
    let is_counted = is_meter || quantity.unit.is_none();
    if KNX_MARK.contains(&number) && (!is_counted || (number - EXACT_KNX_MARK).abs() < KNX_MARK_ROUNDING) {
        return Some("KNX");
    }
    let symbol = quantity.unit.map_or("", |unit| unit.symbol);
    let is_always_small = matches!(symbol, "°C" | "%" | "%RH");
    let is_seldom_large = is_always_small || matches!(symbol, "ppm" | "ppb" | "µg/m³" | "m/s" | "Hz" | "dB");
    let is_short_mark = (is_seldom_large || (is_register && !is_meter)) && is_mark_of_16_bits(number);
    // The gateway may have applied the register's scale, which is nearly always 0.1 or 0.01.
    let is_scaled_mark =
        is_always_small && !is_register && (is_mark_of_16_bits(number * 10.0) || is_mark_of_16_bits(number * 100.0));
    let is_long_mark = MARKS_OF_32_BITS.contains(&number) || number.abs() >= MARK_OF_64_BITS;
    let is_measured = quantity.unit.is_some() || is_register;
    (is_short_mark || is_scaled_mark || (is_long_mark && is_measured)).then_some("Modbus")
}

fn is_mark_of_16_bits(number: f64) -> bool {
    MARKS_OF_16_BITS.iter().any(|mark| (number - mark).abs() < SCALING_NOISE)
}
