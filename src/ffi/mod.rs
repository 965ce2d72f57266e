//! The C interface. It checks pointers and forwards; the doc comments here become `hungarian.h`.
//!
//! Every exported function is `unsafe` under one contract, which the header states item by item:
//! each pointer is NULL or valid for the length given there, and stays so during the call.

#![allow(non_camel_case_types, reason = "these are the C names")]
#![allow(clippy::missing_safety_doc, reason = "the contract above covers every function")]

mod boundary;
mod calls;
mod constants;
mod float_mode;
mod generic;
mod input;
mod output;
mod proofs;
mod solver;
mod structs;
