//! The built `viss` binary, over real HTTP on loopback and from the command line.
//!
//! Tests that need PostgreSQL are ignored by default. With `--ignored`, each starts a cluster of
//! its own.
#![cfg(unix)]

mod access;
mod backup;
mod cli;
mod durability;
mod freezes;
mod jobs;
mod limits;
mod operations;
mod results;
mod silence;
mod support;
mod verify;
