//! The result of one of MATLAB's functions is set once, and its steps are no equations.

use viss_reader::{Assignments, Context, Input, Problem};

fn read(body: &str) -> Result<Problem, String> {
    let text = format!("function y = f(x)\n{body}\nend\nfsolve(@f, 1)");
    Context::default().read(Input::Text(&text, Assignments::Usual)).map_err(|error| error.to_string())
}

#[test]
fn a_result_that_is_used_or_changed_is_refused() {
    for body in [
        "y = x^2; y = y - 2;",
        "y = x^2; y = x - 2;",
        "y(1) = x(1); y(1) = x(2);",
        "y(1) = x(1); a = y(1); y(2) = a - x(2);",
        "y = [x(1), x(2)]; y(2) = x(2) - 1;",
        "y(1) = x(1); y = x(2);",
    ] {
        assert!(read(body).is_err_and(|error| error.contains("set the result once")), "{body}");
    }
}

#[test]
fn a_step_with_a_name_like_the_results_is_a_value() {
    let problem = read("y1 = x^2; y = y1 - 2;").unwrap();
    assert_eq!(problem.given.variables[..], ["x"]);
    assert_eq!(problem.given.equations[..], ["(x^2) - 2"]);
}
