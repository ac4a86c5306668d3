//! `verify run`.

use crate::{Ran, verify};
use insta::assert_snapshot;

const SUM: &str = "\
int sum(int n, int a[n])
  requires n >= 0;
  ensures result >= 0;
{
  int s = 0;
  for (int i = 0; i < n; i++)
    invariant forall k :: 0 <= k < i ==> a[k] <= s;
    invariant forall k :: k * k >= 0;
  {
    s += a[i];
  }
  return s;
}
";

fn run(program: &str, flags: &str) -> Ran {
    verify(&["run", "-"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>(), program)
}

#[test]
fn it_prints_each_variable_and_names_the_unset_inputs_that_were_read() {
    let ran = run("int x, y, unread; bool p; unread = 1; x = x + y + 2; p = !p;", "--set y=-5");
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "x = -3\ny = -5\nunread = 1\np = true\n"));
    assert!(ran.stderr.contains("0 or false: x, p\n"), "{}", ran.stderr);
}

#[test]
fn a_trace_shows_each_step_and_what_was_not_checked() {
    assert_snapshot!(run(SUM, "--set n=2 --set a=[3,1] --trace").transcript());
}

#[test]
fn a_broken_check_ends_the_run_with_the_state_there() {
    assert_snapshot!(run(SUM, "--procedure sum --set n=3 --set a=[3,-1,2]").transcript());
}

#[test]
fn free_choices_and_abstract_functions_can_be_fixed() {
    let program = "function int f(int x);\nint n = 0;\nwhile (*)\n  n += f(unknown());\nassert n != 12;";
    let ran = run(program, "--choose 3=true,true --choose 4:10=1,2 --define f(1)=5 --define f(2)=7");
    assert_eq!((ran.status, ran.stdout.as_str()), (1, "n = 12\n"));
    assert_eq!(run(program, "").status, 0);
    assert_eq!(run(program, "--choose 3=true").status, 3);
}

#[test]
fn bad_flags_and_inputs_are_named() {
    let cases = [
        "--set m=1",
        "--set n=true",
        "--set a=3",
        "--set n",
        "--choose 5=1",
        "--define g(1)=1",
        "--procedure total",
        "--set n=-1",
    ];
    assert_snapshot!(cases.map(|flags| run(SUM, flags).transcript()).concat());
}

#[test]
fn a_c_file_starts_at_main() {
    let ran = run("int twice(int x) { return 2 * x; }\nint main(void) { int y = twice(4); return 0; }", "");
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "y = 8\nresult = 0\n"));
}

#[test]
fn a_main_program_that_only_declares_points_to_the_procedures() {
    let remarks = |program| run(program, "").stderr;
    assert!(remarks("int g; void p() { } int main() { assert false; }").contains("`--procedure main`"));
    assert!(remarks("function int f(int n) = n;").contains("`--procedure f`"));
    assert_eq!(remarks("function int f(int n) = n; int x = f(1);") + &remarks("int x = 1;"), "");
}

#[test]
fn runaway_programs_are_cut_short() {
    for (program, flags, message) in [
        ("while (true) x++;", "--steps 1000", "1000 steps"),
        ("int f(int n) { return 1 + f(n + 1); } x = f(0);", "", "levels deep"),
        ("function int f(int n) decreases n = n == 0 ? 0 : 1 + f(n - 1); x = f(900000);", "", "levels deep"),
        ("x = 2; while (true) x = x * x;", "", "a number has grown"),
    ] {
        let ran = run(program, flags);
        assert!(ran.status == 3 && ran.stderr.contains(message), "{program}: {}", ran.stderr);
    }
}
