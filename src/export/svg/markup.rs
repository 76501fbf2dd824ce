//! Text and coordinates as SVG wants them.

use std::fmt::{self, Display, Formatter, Write};

use glam::DVec2;

/// Text that stays text, in content and in attributes.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for character in self.0.chars() {
            match character {
                '&' => out.write_str("&amp;"),
                '<' => out.write_str("&lt;"),
                '>' => out.write_str("&gt;"),
                '"' => out.write_str("&quot;"),
                // XML cannot hold these at all.
                ..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(' '),
                _ => out.write_char(character),
            }?;
        }
        Ok(())
    }
}

/// Never a negative zero.
pub fn to_tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

/// Maps the plan to the drawing, whose unit is a centimetre of the building and whose y runs down.
#[derive(Clone, Copy)]
pub struct Sheet {
    /// The point of the plan at the top left.
    pub corner: DVec2,
}

impl Sheet {
    pub const UNITS_PER_METRE: f64 = 100.0;

    pub fn place(self, point: DVec2) -> DVec2 {
        let exact = (point - self.corner) * DVec2::new(1.0, -1.0) * Self::UNITS_PER_METRE;
        exact.map(to_tenths)
    }

    /// Closed rings as path data.
    pub fn path(self, rings: &[Vec<DVec2>]) -> String {
        let mut data = String::new();
        for ring in rings {
            for (index, &point) in ring.iter().enumerate() {
                let DVec2 { x, y } = self.place(point);
                let _ = write!(data, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
            }
            data.push('Z');
        }
        data
    }
}
