//! The released functions. Each has the layers below prove some facts, and `report` print them.

mod builder;
mod diagram;
mod request;
mod solver;
mod stored;
mod system;

pub use builder::SystemBuilder;
pub use request::Request;
pub use solver::Solver;
pub use system::System;
