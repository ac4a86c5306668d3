//! What users are told about ill-formed programs. Each line of a case list is one program.

use super::*;

fn messages(cases: &str) -> String {
    let mut text = String::new();
    for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
        let source = Source::new("case.imp", case);
        let compiled = compile(&source);
        assert!(compiled.program.is_none(), "accepted: {case}");
        text += &format!("{case}\n");
        for error in compiled.diagnostics {
            text += &format!("  {}: {}\n", source.position(error.span.start).column, error.message);
            text.extend(error.help.map(|help| format!("     help: {help}\n")));
            text.extend(error.fix.map(|fix| {
                format!("     fix: {}{}{}\n", &case[..fix.span.start], fix.replacement, &case[fix.span.end..])
            }));
        }
    }
    text
}

#[test]
fn syntax() {
    let shown = messages(
        "x = y y = 1;
         { x = 1 }
         int x int y;
         x = ;
         x = (1 + 2;
         x = a[1);
         x = 1 + 2);
         if (x > 0) { x = 1;
         x = 1; }
         x + 1;
         x == 1;
         f(1, );
         if x > 0 { }
         if (x) { }; else { }
         for (i = 0, i < 3, i++) { }
         int while = 1;
         int = 3;
         old = 1;
         int[3] a;
         int f(x) { }
         int f(int x, ) { }
         int f(int x) requires x > 0;
         int f(int x);
         function f(int x) = x;
         function int f(int x) { return x; }
         assert forall i: i > 0;
         assert forall i (i > 0);
         x = p ? 1;
         x = 010 + 2x + 0x;
         x = 1; /* never closed
         void f() { int g() { } }
         while (p) decreases x; decreases y; { }
         while (p) { x++; invariant x > 0; }",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn habits_from_other_languages() {
    let shown = messages(
        r#"if (x > 0 and y > 0) { }
           if (not p) { }
           assert p | q;
           assert x <> y;
           assert x =< y;
           assert p /\ q;
           if (x := 1) { }
           x = y ^ 2;
           x = y ** 2;
           while (p) do x++; od
           do { } while (p);
           if (p) then x = 1; fi
           y := 0; if (p) then x := y;
           if (p) { } elif (q) { }
           const int n = 1;
           unsigned int n;
           float x = 1;
           x = 0.5;
           x = a.length;
           a[i++] = 1;
           x = --y;
           x = *;
           int *p;
           void f(int *a) { }
           int a[] = [1, 2];
           int[] a; a = {1, 2};
           printf("x");
           bool p = True;
           x = y – 1;
           x = y × 2;
           x = “1”;
           x = 2²;
           #define N 10
           # a comment
           /*@ requires \valid(a); */ void f(int[] a) { }
           /*@ ghost int x; */
           //@ this loop ends
           /*@ assigns x ensures false; */ void f() { }
           /*@ assert true; /*@ assert false; */"#,
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn names_and_types() {
    let shown = messages(
        "int total; totl = 1; totl = 2;
         for (int i = 0; i < 3; i++) { } assert i == 3;
         int n; int f() { return n; }
         int n; axiom n > 0;
         void f(int x) { int x; }
         void f() { } function int f() = 1;
         type t; int t;
         itn x; x = true;
         int x; bool p; x = p; p = x; x = -p + x[0];
         int[] a; if (a) a++;
         int x; if (x = 0) { }
         assert a < b > c; assert a != b != c;
         x = 1; assert x;
         a[0] = a;
         x, y = 1;
         x = p ? 1 : true;
         break;
         int f() { return; } void g() { return 1; } return 0;
         void f() ensures result == 0 { requires true; }
         int f(int x) requires result > 0 { int y = old(x); assert old(y) > 0; }
         assert old(x) > 0;",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn calls_and_arrays() {
    let shown = messages(
        "int f(int x) { } y = f(1, 2) + f(true) + g(1) + abs();
         void f() { } x = f(); abs(1);
         int f() { } assert f() > unknown(); p = forall k :: f() > k;
         x = f(1); function int f(int n) = n;
         function int f(int n) = f(n - 1);
         function int f(int n) decreases f(n) = f(n - 1);
         void f(int n) decreases n { g(n); } void g(int n) { f(n); }
         int f(int[] a, int[] b) { a[0] = 1; } x = f(a, a); x = f(m[0], a); x = 1 + f(a, b); x += f(a, b);
         int a[2], b[2], m[2][2]; a = b; m[0] = a; bool p = a == b;
         void f(int[] p) { } int m[2][2]; f(m[0]);
         int a[2], b[3]; int x = (true ? a : b)[2];
         int[] a; int n = len(a);
         int a[2] = {1, 2, 3}, m[][2], x = {1};
         type t; t e; t a[] = {e};",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn misspelt_keywords() {
    let shown = messages(
        "while (x > 0) invarient x >= 0; { }
         while (x > 0) inv x >= 0; { }
         while (x > 0) variant x; { }
         int f(int x) require x > 0; { }
         int f(int x) requires x > 0; ensure result > 0; { }
         Assert !p;
         If (x > 0) { }
         if (p) x++; else whlie (x > 0) x--;
         For (int i = 0; i < 3; i++) { }
         foo(x) y = 1;
         void assure(int x) { } assure(x) y = 1;",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn notations_from_lectures() {
    let shown = messages(
        r"{ x > 0 } x := x + 1;
          x := 1; { 0 < x }
          { p = x > 0 }
          if (p) { x == 1 }
          var x: int;
          x <- 1;
          assert p \/ q;
          assert p <== q;
          m[0, 1] = 1;
          x = if p then 1 else 2;
          if (p) { } else (x < 0) { }
          int[] a = new int[5];
          assert forall i in 0..n :: p;
          assert forall i | i > 0 :: p;
          assert forall i ∈ s :: p;
          f(int x) { }
          main() { }
          procedure p() { }
          int f() ensures return > 0; { }
          void f(int[] a) modifies a; { }
          function int f(int n, int a[n]) = len(a);
          x = （1）;",
    );
    insta::assert_snapshot!(shown);
}

#[test]
fn text_that_does_less_than_it_seems_to_gets_a_warning() {
    let warnings = |text| {
        let Compiled { program, diagnostics } = compile(&Source::new("case.imp", text));
        assert!(program.is_some(), "{text}");
        diagnostics.iter().map(|warning| warning.code).collect::<Vec<_>>()
    };
    for text in ["// @ assert false;", "///@assert(false);", "/**\n @ requires p; */", "/* @loop invariant p; */"] {
        assert_eq!(warnings(text), ["not-an-annotation"], "{text}");
    }
    for text in ["if (p); { x++; }", "while (p);\n{ x++; }", "for (;;); { }"] {
        assert_eq!(warnings(text), ["empty-body"], "{text}");
    }
    for text in
        ["// @author A; B", "// //@ assert false;", "// @requires a list", "while (p); x++;", "if (p) skip; { }"]
    {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}
