//! Points as f64, in the layouts that vector code reads.

mod cloud;

pub(crate) use cloud::{Cloud, Gauge, Packed};
