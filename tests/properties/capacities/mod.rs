//! Lines that take several partners, and fixed numbers of pairs.

mod host;
mod large;
mod oracle;
mod proofs;
mod small;
