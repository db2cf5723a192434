//! Encloses a sixfold root to 40 digits: `cargo run -p viss-core --example digits`.

use viss_core::{Error, Options, System};

fn main() -> Result<(), Error> {
    let system = System::parse(["(x^2 - 2)^3", "(y - x)^2"])?;
    let mut options = Options::default();
    options.digits = Some(40);

    let report = system.verify([1.414, 1.415], &options)?;
    println!("{}", report.statement);
    for enclosure in report.inclusion.iter().flat_map(|inclusion| &inclusion.x) {
        println!("{} is in [{}]", enclosure.name, enclosure.re.join(", "));
    }
    Ok(())
}
