//! Texts that must be read in one particular way.

use super::*;

fn assert_same(cases: &[(&str, &str)]) {
    for (one, other) in cases {
        assert_eq!(print::program(&compile_text(one)), print::program(&compile_text(other)), "{one}");
    }
}

fn variables(text: &str) -> String {
    let program = compile_text(text);
    let described = program
        .variables
        .iter()
        .map(|variable| format!("{} {}", print::type_name(&program, &variable.ty), variable.name));
    described.collect::<Vec<_>>().join(", ")
}

fn names(program: &Program, variables: impl IntoIterator<Item = VariableId>) -> Vec<&str> {
    variables.into_iter().map(|variable| program[variable].name.as_str()).collect()
}

#[test]
fn other_spellings_mean_the_same() {
    assert_same(&[
        ("(x := 0x1F); ++x; ((x--));", "x = 31; x += 1; x -= 1;"),
        ("assert ¬p ∧ q ∨ x ≠ y → x ≤ y ⇔ x = y;", "assert !p && q || x != y ==> x <= y <==> x == y;"),
        ("assert p => q -> p <=> q <-> p;", "assert ((p ==> (q ==> p)) <==> q) <==> p;"),
        ("if (x) skip; while (x - 1) ;", "if (x != 0) {} while (x - 1 != 0) {}"),
        ("int a[], b; int[] c = {1, 2,};", "int[] a; int b; int c[2] = {1, 2};"),
        ("if (p) if (q) x = 1; else x = 2;", "if (p) { if (q) x = 1; else x = 2; }"),
        ("requires x > 0; predicate p() = true;", "assume x > 0; function bool p() = true;"),
        ("#include <a.h> // b\n  # include \"c\"\nint f(int); int f(int x) {}\u{a0}\u{2003}", "int f(int x) {}"),
        ("for (i = 0, j = 1; ; i, j = j, i) {}", "for (i = 0, j = 1; true; i, j = j, i) {}"),
    ]);
}

#[test]
fn clauses_find_their_loop() {
    let outer = "while (p) invariant x > 0; decreases x; { while (q) {} }";
    assert_same(&[
        ("invariant x > 0 decreases x; while (p) { while (q) {} }", outer),
        ("while (p) invariant x > 0; decreases x; while (q) {}", outer),
        ("while (p) { invariant x > 0; x++; }", "while (p) invariant x > 0 { x++; }"),
        ("while (p) { invariant x > 0; while (q) {} }", "while (p) { while (q) invariant x > 0; {} }"),
        ("if (true) invariant i < 9; for (int i = 0; ; ) {}", "if (true) for (int i = 0; ; ) invariant i < 9; {}"),
    ]);
}

#[test]
fn annotation_comments_are_read_as_program_text() {
    let plain = "int f(int n) requires n > 0; ensures result >= old(n); decreases n; {
                   while (n < 9) invariant forall k :: k < n ==> exists j :: j > k; decreases 9 - n; n++;
                   assert n > 8; return n; }";
    let acsl = r"/*@ requires n > 0; // a remark
                   @ assigns \nothing;
                   @ decreases n;
                   @ ensures \result >= \old(n);
                   @*/
                 int f(int n) {
                   /*@ loop invariant \forall integer k; k < n ==> \exists int j; j > k;
                       loop assigns n, a[0..n];
                       loop variant 9 - n; */
                   while (n < 9) n++;
                   //@ assert n > 8;
                   return n; }";
    let c0 = r"int f(int n)
               //@requires n > 0;
               //@ensures \result >= \old(n); decreases n;
               { while (n < 9)
                 //@loop_invariant forall k :: k < n ==> exists j :: j > k;
                 /*@ decreases 9 - n; @*/ n++;
                 /*@assert n > 8;*/ return n; } // @ this is a comment";
    assert_same(&[
        (acsl, plain),
        (c0, plain),
        ("//@ requires x > 0;\nx++; //@ ensures x > 1;", "assume x > 0; x++; ensures x > 1;"),
    ]);
    let warnings: Vec<_> = compile(&Source::new("f.c", acsl)).diagnostics.iter().map(|warning| warning.code).collect();
    assert_eq!(warnings, ["assigns-skipped"; 2]);
}

#[test]
fn textbook_variables_get_their_types_from_their_uses() {
    assert_eq!(variables("if (c) x = y; assert y;"), "int c, bool x, bool y");
    assert_eq!(variables("a = b; m[0] = b; p = !m[1][2];"), "bool[] a, bool[] b, bool[][] m, bool p");
    assert_eq!(variables("x = unknown(); y = unknown(); assume x;"), "bool x, int y");
    assert_eq!(variables("type t; predicate f(t v); assert f(u) && forall bool u :: u;"), "t v, t u, bool u");
}

#[test]
fn binders_share_the_type_written_before_or_after_them() {
    assert_eq!(variables("type t; assert forall i, t x, y :: true;"), "int i, t x, t y");
    assert_eq!(variables("type t; assert forall x, y: t, i :: true;"), "t x, t y, int i");
}

#[test]
fn unknown_takes_the_type_of_its_place() {
    let program = compile_text("bool p = unknown(); int x = unknown(); p = unknown() == p; p = p ? unknown() : p;");
    let types: Vec<_> = program.choices.iter().map(|choice| choice.ty.clone()).collect();
    assert_eq!(types, [Type::Bool, Type::Int, Type::Bool, Type::Bool]);
}

#[test]
fn writes_are_traced_through_calls_and_into_loops() {
    let program = compile_text(
        "void f(int[] a, int[] b, int n) { g(b, a); n++; } void g(int[] c, int[] d) { f(d, c, 0); havoc c; }
         int[] u, v; int x, y; for (int i = 0; i < x; i++) { int t; t++; f(u, v, x); while (*) { y = 1; int x; x++; } }",
    );
    let parameters = || program.procedures.iter().flat_map(|procedure| &procedure.parameters);
    assert_eq!(names(&program, parameters().filter(|one| one.written).map(|one| one.variable)), ["b", "c"]);
    assert_eq!(names(&program, parameters().filter(|one| one.assigned).map(|one| one.variable)), ["b", "n", "c"]);
    assert!(program.procedures[0].cycle.is_some() && program.procedures[0].cycle == program.procedures[1].cycle);
    let StatementKind::Loop(repeat) = &program[program.main()].body[4].kind else { panic!() };
    assert_eq!(names(&program, repeat.assigned.iter().copied()), ["v", "y", "i"]);
}

#[test]
fn only_variables_in_scope_are_visible() {
    let text = "int x, y; void f(int n) { assert true; } { bool x; skip; int z; } havoc y;";
    let program = compile_text(text);
    let visible = |word| program.visible_at(text.find(word).unwrap());
    assert_eq!(names(&program, visible("assert")), ["n"]);
    assert_eq!(names(&program, visible("skip")), ["y", "x"]);
    assert_eq!(names(&program, visible("havoc")), ["x", "y"]);
}
