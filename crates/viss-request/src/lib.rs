//! From what was sent to work that can be run, and from that to JSON. The server, its jobs, the command
//! line and the Python package all come through here. Nothing in it is a stable interface.

#![allow(missing_docs, reason = "the crate is internal, and most names explain themselves")]

mod answer;
mod check;
mod entry;
mod json;
mod options;
mod point;
mod refusal;
mod region;
mod system;
mod vary;
mod work;

pub use answer::{Answer, Ending, Piece};
pub use check::{Checked, check, check_file, picture};
pub use json::is_json;
pub use options::Overrides;
pub use refusal::Refusal;
pub use region::Confines;
pub use work::{Expect, Outcome, Submission, Work};
