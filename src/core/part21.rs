//! The clear-text encoding of ISO 10303-21, which STEP and IFC files share.

use std::fmt::{self, Display, Formatter, Write};

/// A file under construction, which numbers its entities.
pub struct Exchange {
    text: String,
    count: u32,
}

/// The number of an entity: `#12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ref(u32);

/// A string, quoted and escaped.
pub struct Text<'a>(pub &'a str);

/// A real number to twelve decimals, with the point that the format demands.
#[derive(Clone, Copy)]
pub struct Real(pub f64);

/// Items in brackets, with commas between them.
pub struct List<I>(pub I);

impl Exchange {
    /// Starts a file. It carries a fixed date, so that the same content gives the same bytes.
    pub fn new(description: &str, name: &str, schema: &str) -> Self {
        let (description, name, schema) = (Text(description), Text(name), Text(schema));
        let text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({description}),'2;1');\n\
             FILE_NAME({name},'1970-01-01T00:00:00',(''),(''),'roomtwin','roomtwin','');\n\
             FILE_SCHEMA(({schema}));\nENDSEC;\nDATA;\n"
        );
        Self { text, count: 0 }
    }

    pub fn add(&mut self, entity: impl Display) -> Ref {
        let number = self.reserve();
        self.fill(number, entity);
        number
    }

    /// A number for an entity that others must refer to before [`Self::fill`] writes it.
    pub fn reserve(&mut self) -> Ref {
        self.count += 1;
        Ref(self.count)
    }

    pub fn fill(&mut self, number: Ref, entity: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{number}={entity};");
    }

    pub fn finish(self) -> String {
        self.text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }
}

impl Display for Ref {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_char('\'')?;
        for character in self.0.chars() {
            match character {
                '\'' | '\\' => write!(out, "{character}{character}")?,
                ' '..='~' => out.write_char(character)?,
                ..='\u{ffff}' => write!(out, "\\X2\\{:04X}\\X0\\", u32::from(character))?,
                _ => write!(out, "\\X4\\{:08X}\\X0\\", u32::from(character))?,
            }
        }
        out.write_char('\'')
    }
}

impl Display for Real {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        // Large numbers have no twelfth decimal, and scaling them would only add noise.
        let value = if self.0.abs() < 1e3 { (self.0 * 1e12).round() / 1e12 + 0.0 } else { self.0 };
        write!(out, "{value}{}", if value.fract() == 0.0 { "." } else { "" })
    }
}

impl<I: IntoIterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_char('(')?;
        for (place, item) in self.0.clone().into_iter().enumerate() {
            write!(out, "{}{item}", if place == 0 { "" } else { "," })?;
        }
        out.write_char(')')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_leave_its_quotes() {
        assert_eq!(Text("it's a\\b\n").to_string(), r"'it''s a\\b\X2\000A\X0\'");
        assert_eq!(Text("Büro 🙂").to_string(), r"'B\X2\00FC\X0\ro \X4\0001F642\X0\'");
    }

    #[test]
    fn reals_have_a_point_and_no_exponent() {
        let reals = List([3.0, -1e-17, 0.1 + 0.2, 1e-7, 5e9].map(Real));
        assert_eq!(reals.to_string(), "(3.,0.,0.3,0.0000001,5000000000.)");
    }
}
