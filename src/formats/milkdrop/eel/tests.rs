use proptest::prelude::*;

use super::compile::MAX_NESTING;
use super::*;
use crate::control::testing::seeded;

fn run_in(pool: &mut Pool, machine: &mut Machine, source: &str) -> Result<f64, OutOfBudget> {
    let program =
        pool.compile(machine, source).unwrap_or_else(|fault| panic!("{source}: {fault:?}"));
    let result = pool.variable(machine, "r");
    machine.allocate();
    machine.budget = 100_000;
    machine.run(&program).map(|()| machine[result])
}

/// The value that `source` leaves in `r`.
fn run(source: &str) -> Result<f64, OutOfBudget> {
    run_in(&mut Pool::default(), &mut Machine::new(1), source)
}

fn fault(source: &str) -> (usize, String) {
    let fault = Pool::default().compile(&mut Machine::new(1), source).unwrap_err();
    (fault.line, fault.message)
}

#[test]
fn equations_mean_what_they_do_in_milkdrop() {
    for (source, expected) in [
        ("r = 1 + 2 * 3 - 4 / 8", 6.5),
        ("r = 10 - 3 - 2", 5.0),
        ("r = -2 ^ 2 + 2 * 3 ^ 2", 22.0),
        ("r = 7.9 % 3.5 + -7 % 3", 2.0),
        ("R = SIN($PI / 2) + .5e1 + 2.", 8.0),
        ("r = int(-1.5) + sqrt(-9) + sign(-4) + sqr(3)", 9.0),
        ("r = 1 / 0 + log(0) + 5 % 0 + pow(-1, .5) + asin(2)", 0.0),
        ("r = equal(1, 1.000001) + above(2, 1) + below(2, 1) + bnot(0.000001)", 3.0),
        ("r = (6 | 1) + (6 & 3) + (1 < 2 && 2 <= 2) + (0 || 5) + !3 + (1 != 2)", 12.0),
        ("r = 3; r *= 4; r -= 2; r /= 5; r ^= 3; r %= 5", 3.0),
        ("r = a = b = 2; r += a + b", 6.0),
        ("if(0, r = 1, r += 2; r += 3); 0 && (r = 9); 1 || (r = 9)", 5.0),
        ("r = if(1, 2, 3) + (0 ? 10 : 1 ? 20 : 30) + (0 ? 5)", 22.0),
        ("a = 1; r = if(a, a + 1, a + 2); r = r * 10 + a", 21.0),
        ("loop(3.9, loop(2, r += 1)); loop(0, r = 0); loop(-1, r = 0)", 6.0),
        ("while(exec2(r += 1, r < 5)); r = exec3(a = 1, a += r, a)", 6.0),
        ("megabuf(3) = 4; gmegabuf(3) = 5; megabuf(3) += 1; r = 1[2] * 10 + gmem[3]", 55.0),
        ("assign(megabuf(1), 2); r = megabuf(1) + (megabuf(1) = 5)", 7.0),
        ("megabuf(-5) = 1; megabuf(1e9) = 1; r = megabuf(-5) + megabuf(1e9) + megabuf(0)", 0.0),
        ("r = 1; // r = 2\n/* r = 3;\n*/ r += 1 \\\\ old", 2.0),
        ("long_na\nme = 1\n2; r = long_name", 12.0),
        ("a = 2\nr = 4\nr += 1;;", 5.0),
    ] {
        assert_eq!(run(source), Ok(expected), "{source}");
    }
}

#[test]
fn pools_share_only_the_registers_and_the_global_memory() {
    let (mut machine, mut pools) = (Machine::new(1), [Pool::default(), Pool::default()]);
    let sources = [
        "a = 1; megabuf(0) = 20; reg07 = 300; gmegabuf(0) = 4000",
        "r = a + megabuf(0) + reg07 + gmegabuf(0)",
    ];
    let programs = [0, 1].map(|index| pools[index].compile(&mut machine, sources[index]).unwrap());
    machine.allocate();
    machine.budget = 100;
    programs.iter().for_each(|program| machine.run(program).unwrap());
    let result = pools[1].variable(&mut machine, "r");
    assert_eq!(machine[result], 4300.0);
}

#[test]
fn rand_is_even_below_its_argument() {
    let mean = run("loop(2000, a = rand(10); r += a / 2000 + (a < 0 || a >= 10) * 99)").unwrap();
    assert!((4.7..5.3).contains(&mean), "{mean}");
}

#[test]
fn endless_loops_meet_the_budget() {
    for source in ["while(1)", "loop(1e300, 0)", "loop(1000, loop(1000, loop(1000, a += 1)))"] {
        assert_eq!(run(source), Err(OutOfBudget), "{source}");
    }
}

#[test]
fn a_fault_has_its_line() {
    assert_eq!(
        fault("a = 1;\nb = sine(2);"),
        (2, "there is no function `sine`; did you mean `sin`?".into())
    );
    assert_eq!(fault("a = 1;\n\nb = (2 +;"), (3, "expected a value but found `;`".into()));
    assert_eq!(fault("a = min(1);"), (1, "expected `,` but found `)`".into()));
    assert_eq!(fault("a + 1 = 2").1, "only a variable or a cell can stand left of `=`");
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |levels| format!("r = {}1{}", "(".repeat(levels), ")".repeat(levels));
    assert_eq!(run(&nested(MAX_NESTING - 2)), Ok(1.0));
    for source in
        [nested(50_000), "a = ".repeat(50_000), "if(1, ".repeat(50_000), "1 ? ".repeat(50_000)]
    {
        assert!(fault(&source).1.contains("limit of 100 levels"));
    }
    assert_eq!(run(&format!("r = {}0", "1 + ".repeat(20_000))), Ok(20_000.0));
    assert_eq!(run(&format!("r = {}1", "-".repeat(20_000))), Ok(1.0));
}

/// An expression and its value, with `a` at 3.
fn arithmetic() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        (-9..9i32).prop_map(|n| (n.to_string(), f64::from(n))),
        Just(("a".into(), 3.0))
    ];
    leaf.prop_recursive(5, 40, 3, |inner| {
        (0..6, inner.clone(), inner.clone(), inner).prop_map(|(kind, (a, x), (b, y), (c, z))| {
            match kind {
                0 => (format!("({a} + {b} * {c})"), x + y * z),
                1 => (format!("({a} - {b} - {c})"), x - y - z),
                2 => (format!("if({a}, {b}, {c})"), if x == 0.0 { z } else { y }),
                3 => (format!("max({a}, ({b} < {c}))"), x.max(f64::from(y < z))),
                4 => (format!("({a} && {b} || {c})"), f64::from(x != 0.0 && y != 0.0 || z != 0.0)),
                _ => (format!("(megabuf(2) = {a}; megabuf(2) + {b})"), x + y),
            }
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn compiled_code_agrees_with_plain_arithmetic((source, expected) in arithmetic()) {
        prop_assert_eq!(run(&format!("a = 3; r = {source}")), Ok(expected));
    }

    #[test]
    fn any_text_is_a_fault_with_a_line_or_runs_to_an_end(
        source in r"(a|r|1|\.|2e|\$|é|\n|/\*|//|loop\(|while\(|if\(|megabuf\(|[-+*/%^=!<&|?:;,()\[\]]){0,14}"
    ) {
        match Pool::default().compile(&mut Machine::new(1), &source) {
            Ok(_) => _ = run(&source),
            Err(fault) => prop_assert!((1..=source.lines().count()).contains(&fault.line)),
        }
    }
}
