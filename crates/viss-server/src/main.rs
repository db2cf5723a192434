//! The `viss` program: the server, and the same work from the command line.

mod cli;
mod connections;
mod http;
mod jobs;
mod pool;
mod problem;
mod serve;
mod settings;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Small problems allocate often, and this allocator is much the faster for them.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Proves things about the roots of systems of equations, singular ones too.
#[derive(Parser)]
#[command(name = "viss", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    settings: settings::Settings,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API and the page (the default)
    Serve(settings::Settings),
    /// Verify the points of a request or of a solver's file; exits 1 unless all are verified
    Verify(cli::Verify),
    /// Find all isolated roots, or all real roots in a region; exits 1 if anything is unresolved
    Solve(cli::Solve),
    /// Count the real roots for every value of one parameter; exits 1 if a stretch is undecided
    Diagram(cli::Diagram),
    /// Prove a stored result again; exits 1 unless it is valid
    Check(cli::Check),
    /// Ask a running server whether it is ready; exits 1 unless it is
    Health(cli::Health),
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command.unwrap_or(Command::Serve(arguments.settings)) {
        Command::Serve(settings) => serve::serve(settings).map(|()| true),
        Command::Verify(verify) => verify.run(),
        Command::Solve(solve) => solve.run(),
        Command::Diagram(diagram) => diagram.run(),
        Command::Check(check) => check.run(),
        Command::Health(health) => Ok(health.run()),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("viss: {error:#}");
            ExitCode::from(2)
        }
    }
}
