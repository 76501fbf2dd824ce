//! The fields of the Sparkplug B payload that matter to readings, numbered as in the specification.

use prost::{Message, Oneof};

use crate::payload::Raw;

/// The specification's codes of data types.
const INT8: u32 = 1;
const INT16: u32 = 2;
const INT32: u32 = 3;
const INT64: u32 = 4;
pub const BOOLEAN: u32 = 11;
/// As in OPC DA.
const GOOD_QUALITY: u32 = 192;

#[derive(Clone, PartialEq, Message)]
pub struct Payload {
    #[prost(uint64, optional, tag = "1")]
    pub timestamp: Option<u64>,
    #[prost(message, repeated, tag = "2")]
    pub metrics: Vec<Metric>,
    #[prost(uint64, optional, tag = "3")]
    pub seq: Option<u64>,
}

#[derive(Clone, PartialEq, Message)]
pub struct Metric {
    #[prost(string, optional, tag = "1")]
    pub name: Option<String>,
    #[prost(uint64, optional, tag = "2")]
    pub alias: Option<u64>,
    #[prost(uint64, optional, tag = "3")]
    pub timestamp: Option<u64>,
    #[prost(uint32, optional, tag = "4")]
    pub datatype: Option<u32>,
    #[prost(bool, tag = "5")]
    pub is_historical: bool,
    #[prost(bool, tag = "7")]
    pub is_null: bool,
    #[prost(message, optional, tag = "9")]
    pub properties: Option<Properties>,
    #[prost(oneof = "Value", tags = "10, 11, 12, 13, 14, 15")]
    pub value: Option<Value>,
}

#[derive(Clone, PartialEq, Oneof)]
pub enum Value {
    #[prost(uint32, tag = "10")]
    Int(u32),
    #[prost(uint64, tag = "11")]
    Long(u64),
    #[prost(float, tag = "12")]
    Float(f32),
    #[prost(double, tag = "13")]
    Double(f64),
    #[prost(bool, tag = "14")]
    Bool(bool),
    #[prost(string, tag = "15")]
    Text(String),
}

#[derive(Clone, PartialEq, Message)]
pub struct Properties {
    #[prost(string, repeated, tag = "1")]
    pub keys: Vec<String>,
    #[prost(message, repeated, tag = "2")]
    pub values: Vec<Property>,
}

#[derive(Clone, PartialEq, Message)]
pub struct Property {
    #[prost(uint32, optional, tag = "3")]
    pub int: Option<u32>,
    #[prost(string, optional, tag = "8")]
    pub text: Option<String>,
}

impl Metric {
    /// Nothing for a data set or a template, or for an integer whose sign depends on a type that is not known.
    pub fn raw(&self, datatype: Option<u32>) -> Option<Raw<'_>> {
        if self.is_null || self.bad_quality().is_some() {
            return Some(Raw::Null);
        }
        Some(match self.value.as_ref()? {
            Value::Int(bits) => Raw::Number(integer((*bits).into(), datatype?)),
            Value::Long(bits) => Raw::Number(integer(*bits, datatype?)),
            // By way of its digits, so that 21.7 does not become 21.700000762939453.
            Value::Float(number) => Raw::Number(number.to_string().parse().ok()?),
            Value::Double(number) => Raw::Number(*number),
            Value::Bool(flag) => Raw::Bool(*flag),
            Value::Text(text) => Raw::Text(text),
        })
    }

    pub fn bad_quality(&self) -> Option<u32> {
        self.property("Quality")?.int.filter(|&quality| quality != GOOD_QUALITY)
    }

    pub fn unit(&self) -> Option<&str> {
        self.property("engUnit")?.text.as_deref()
    }

    fn property(&self, key: &str) -> Option<&Property> {
        let properties = self.properties.as_ref()?;
        properties.values.get(properties.keys.iter().position(|name| name == key)?)
    }
}

/// Signed values travel in unsigned fields.
fn integer(bits: u64, datatype: u32) -> f64 {
    match datatype {
        INT8 => (bits as i8).into(),
        INT16 => (bits as i16).into(),
        INT32 => (bits as i32).into(),
        INT64 => bits as i64 as f64,
        _ => bits as f64,
    }
}
