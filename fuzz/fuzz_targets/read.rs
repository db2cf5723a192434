//! No bytes make a reader panic or hang, and what is echoed reads back as itself.
#![no_main]

use viss_core::{Coordinate, ErrorKind, Limits, System};

fn echo_is_stable(system: &System) {
    match System::builder().variables(system.variables()).parse(system.equations()) {
        Ok(again) => assert_eq!(again.equations(), system.equations()),
        // The echo can have more brackets than its source.
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{:?}: {error}", system.equations()),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A form feed divides two files.
    let mut files = bytes.splitn(2, |&byte| byte == 12);
    if let Ok(problem) = viss_formats::read(files.next().unwrap_or_default(), files.next(), Limits::default())
    {
        echo_is_stable(&problem.system);
    }
    let text = String::from_utf8_lossy(bytes);
    if let Ok(system) = System::parse(text.split('\n')) {
        echo_is_stable(&system);
    }
    let _ = text.parse::<Coordinate>();
});
