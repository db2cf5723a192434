//! The part of VISS that must be right. It confirms evidence or declines, and never searches.
//!
//! This crate is internal to `viss-core`: their versions move together, and nothing here is a
//! stable interface.
//!
//! Data flows one way: `text` → `program` → `augmented` → `krawczyk` → `claims` and `count` → `closed` → `germ` → `local` → `facts` →
//! `totals` → `region` → `diagram`. Whatever is approximate comes in as an argument or through [`Hints`], and a wrong value only makes a test fail.

#![allow(missing_docs, reason = "the crate is internal, and most names explain themselves")]

pub mod augmented;
pub mod boxes;
pub mod claims;
pub mod closed;
pub mod count;
pub mod diagram;
pub mod error;
pub mod expanded;
pub mod facts;
mod germ;
mod hints;
pub mod krawczyk;
mod limits;
mod local;
pub mod meter;
pub mod model;
pub mod number;
pub mod program;
pub mod region;
pub mod sparse;
#[cfg(test)]
mod testing;
pub mod text;
pub mod threads;
pub mod totals;

pub use error::{Error, ErrorKind, Place, Source};
pub use hints::{Hints, Inverse, Shape};
pub use limits::Limits;
pub use meter::Monitor;
