//! For the benchmarks: reads a request from each line, and prints the seconds from its text to its result's JSON.

use std::time::Instant;

use serde::Deserialize;
use viss_core::{Coordinate, Options, Status, System};

#[derive(Deserialize)]
struct Request {
    variables: Vec<String>,
    equations: Vec<String>,
    point: Vec<[f64; 2]>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = Options::default();
    (options.prove, options.augmented_system) = (Vec::new(), false);
    for line in std::io::stdin().lines() {
        let line = line?;
        let began = Instant::now();
        let Request { variables, equations, point } = serde_json::from_str(&line)?;
        let point: Vec<Coordinate> = point.into_iter().map(|[re, im]| Coordinate::new(re, im)).collect();
        let report = System::builder().variables(variables).parse(equations)?.verify(point, &options)?;
        std::hint::black_box(serde_json::to_vec(&report)?);
        assert_eq!(report.status, Status::Singular);
        println!("{}", began.elapsed().as_secs_f64());
    }
    Ok(())
}
