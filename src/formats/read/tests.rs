//! What is read has its meaning, and what is refused is refused at its place.

use super::{ErrorKind, ReadError, read_problem};
use crate::logic::{Evaluator, Model, Problem, Role, Terms};
use crate::source::Source;

const FILES: [(&str, &str); 5] = [
    ("facts.ax", "tff(t, type, c: $int). fof(one, axiom, p). fof(two, axiom, q). include('more.ax')."),
    ("more.ax", "fof(three, axiom, r)."),
    ("ping.ax", "include('pong.ax')."),
    ("pong.ax", "include('ping.ax')."),
    ("broken.ax", "\nfof(a, axiom, &)."),
];

fn read(terms: &mut Terms, text: &str) -> Result<Problem, Box<ReadError>> {
    let mut load = |_: &Source, path: &str| {
        let file = FILES.iter().find(|(name, _)| *name == path);
        file.map(|&(name, text)| Source::new(name, text)).ok_or_else(|| "there is no such file".to_owned())
    };
    read_problem(terms, &Source::new("problem", text), &mut load)
}

/// Whether every formula is true where each declared symbol has its sort's first value.
fn holds(text: &str) -> bool {
    let mut terms = Terms::new();
    let problem = read(&mut terms, text).unwrap_or_else(|error| panic!("{error} in {text}"));
    Evaluator::new(&terms, &Model::default(), &problem).is_model_of(&problem).unwrap()
}

/// The kind of the error, and the text that it points at.
fn refusal(text: &str) -> (ErrorKind, String) {
    let error = read(&mut Terms::new(), text).err().unwrap_or_else(|| panic!("accepted: {text}"));
    (error.kind, error.text.slice(error.diagnostic.span).to_owned())
}

fn names(text: &str) -> Vec<String> {
    read(&mut Terms::new(), text).unwrap().inputs.iter().map(|input| input.name.to_string()).collect()
}

#[test]
fn tptp_formulas_have_their_meaning() {
    let truths = [
        "$false & $true => $false",
        "~ 1 = 2",
        "~ $true | $true",
        "($true <= $false) & ($true <~> $false) & ($false ~| $false) & ($true ~& $false)",
        "![X: $o]: X | $true",
        "?[X: $o]: X = ~$true",
        "$greater(+2, -3) & $greatereq(2, 2) & $difference(1, 3) = $uminus(2) & $abs(-4) = 4",
        "$is_int(6) & $to_int(2) = $floor(2)",
        "$distinct(1, 2, 3) & ~$distinct([1, 2, 1])",
        "$let(x := 1; y := 2, $let([x: $int, y: $int], [x := y, y := x], [x, y] = [2, 1]))",
        "$let(f: ($int * $o) > $int, f(X, B) := $ite(B, X, 0), f(3, 1 = 1) = 3)",
        "$let([x, y] := [1, $true]; z := 5, y & $sum(x, z) = 6)",
        "$let_tf(![X: $int]: (f(X) = $sum(X, X)), f(2) = 4)",
        "![A: $array($o, $o)]: $select($store(A, $true, 1 = 1), ~$false)",
        "$let(f: $o > $o > $o, f @ X @ Y := (X & ~Y), f @ ~$false @ $false)",
        "((&) @ $true @ ((~) @ $false)) & ($ite @ $true @ 1 @ 2) = 1",
    ];
    for formula in truths {
        assert!(holds(&format!("thf(t, axiom, {formula}).")), "{formula}");
        assert!(!holds(&format!("tff(t, axiom, ~({formula})).")), "{formula}");
    }
}

#[test]
fn comments_annotations_and_quotes_are_read() {
    let text = "% (\n/* ' */ fof('it\\'s \\\\', axiom-local,\u{a0}'p' | ~p, file('a)', x), [note(\"(\", $fof(a => b))]). cnf(7, plain, $true).";
    assert_eq!(names(text), ["it's \\", "7"]);
    assert!(holds(text));
}

#[test]
fn untyped_numbers_and_quoted_objects_are_distinct() {
    assert_eq!(names("fof(a, axiom, p(1) & p(\"b\"))."), ["a", "distinct_objects"]);
    assert_eq!(names("fof(a, axiom, p(1) & p(+1) & p('\"b\"') & $less(1, 2))."), ["a"]);
    let many: Vec<_> = (0..2_000).map(|number| format!("p(\"{number}\")")).collect();
    let mut terms = Terms::new();
    read(&mut terms, &format!("fof(a, axiom, {}).", many.join(" & "))).unwrap();
    assert!(terms.count() < 20_000);
}

#[test]
fn includes_select_through_every_level_and_keep_declarations() {
    assert_eq!(names("include('facts.ax'). include('more.ax')."), ["one", "two", "three"]);
    assert_eq!(names("include('facts.ax', [two, three]). tff(own, axiom, c = 1)."), ["two", "three", "own"]);
    assert_eq!(refusal("include('facts.ax', [four])."), (ErrorKind::Input, "four".into()));
    assert_eq!(refusal("include('absent.ax')."), (ErrorKind::Input, "'absent.ax'".into()));
    assert_eq!(refusal("include('ping.ax')."), (ErrorKind::Input, "'ping.ax'".into()));
    let error = read(&mut Terms::new(), "include('broken.ax').").unwrap_err();
    assert_eq!((error.text.name(), error.text.line(error.diagnostic.span.start)), ("broken.ax", 2));
}

#[test]
fn bad_tptp_is_refused_at_its_place() {
    use ErrorKind::{Inappropriate, Input, Syntax, Type};
    let cases = [
        ("fof(a, axiom, p(a)", Syntax, "("),
        ("fof(a axiom, p).", Syntax, "axiom"),
        ("fof(a, axim, p).", Syntax, "axim"),
        ("fof(a, axiom, p) fof", Syntax, "fof"),
        ("fof(a, axiom, p & q | r).", Syntax, "|"),
        ("fof(a, axiom, p => q => r).", Syntax, "=>"),
        ("fof(a, axiom, ![X] p(X)).", Syntax, "p"),
        ("fof(a, axiom, p(‘b’)).", Syntax, "‘"),
        ("fof(a, axiom, 'p).", Syntax, "'"),
        ("fof(a, axiom, p). /* é", Syntax, "/*"),
        ("cnf(a, axiom, ![X]: p(X)).", Syntax, "![X]: p(X)"),
        ("% only a comment", Input, ""),
        ("fof(a, axiom, p(X)).", Type, "X"),
        ("tff(a, axiom, p(1)).", Type, "p(1)"),
        ("tff(a, axiom, $sum(1, $true) = 1).", Type, "$true"),
        ("tff(a, axiom, $less(1)).", Type, "$less(1)"),
        ("tff(a, axiom, $select(1, 1)).", Type, "1"),
        ("tff(a, axiom, ![X: nat]: $true).", Type, "nat"),
        ("tff(a, type, c: $i). tff(b, type, c: $o).", Type, "c: $o"),
        ("tff(a, axiom, $let(x := 1; x := 2, $true)).", Type, "x"),
        ("tff(a, axiom, $let([x: $int, y: $o], x := 1, $true)).", Type, "y: $o"),
        ("tff(a, axiom, $let([x, y] := [1], $true)).", Type, "[1]"),
        ("tff(a, type, c: $real).", Inappropriate, "$real"),
        ("tff(a, axiom, 1/2 = 0.5).", Inappropriate, "1/2"),
        ("tff(a, axiom, $quotient(1, 2) = 0).", Inappropriate, "$quotient(1, 2)"),
        ("tff(a, type, list: $tType > $tType).", Inappropriate, "$tType"),
        ("tff(a, type, id: !>[A: $tType]: (A > A)).", Inappropriate, "!>[A: $tType]: (A > A"),
        ("tff(a, type, a: $array($i, [$i, $i])).", Inappropriate, "$array($i, [$i, $i])"),
        ("thf(a, axiom, ![F: $i > $o]: (F @ c)).", Inappropriate, "$i > $o"),
        ("thf(a, axiom, (^[X: $o]: X) @ $true).", Inappropriate, "^[X: $o]: X"),
        ("thf(a, type, f: $i > $i). thf(b, axiom, f = f).", Inappropriate, "f"),
        ("tff(a, axiom, {$box} @ (p)).", Inappropriate, "{$box}"),
        ("tff(a, axiom, p => <.> [.] p).", Inappropriate, "<.>"),
    ];
    for (text, kind, place) in cases {
        assert_eq!(refusal(text), (kind, place.to_owned()), "{text}");
    }
}

#[test]
fn no_text_hides_its_depth_from_the_limit() {
    let remark = |opening: &str, level: &str| format!("fof(a, axiom, p, {opening}{}).", level.repeat(100_000));
    for text in [remark("", "(]"), remark("", "({)}"), remark("{'} ", "(")] {
        assert_eq!(refusal(&text), (ErrorKind::Input, "(".to_owned()));
    }
    assert_eq!(refusal(&remark("/* ", "(")).0, ErrorKind::Syntax);
    for level in ["(", "f(", "![", "(~", "[a | "] {
        assert_eq!(refusal(&format!("fof(a, axiom, {}", level.repeat(40))).0, ErrorKind::Syntax);
    }
}

#[test]
fn smtlib_terms_have_their_meaning() {
    let truths = [
        "(=> true false false)",
        "(xor true true true)",
        "(and (< 1 2 3) (not (< 1 3 2)) (>= 3 3 1) (= 1 1 1) (distinct 1 2 3))",
        "(= (- 10 1 2) (- (- 7)) (abs (- 7)) (+ 3 (* 2 2)))",
        "(and (= (div (- 7) 2) (- 4)) (= (mod (- 7) (- 2)) 1) (= (div 100 5 2) 10) ((_ divisible 3) 9))",
        "(let ((x 1) (y 2)) (let ((x y) (y x)) (and (= x 2) (= y 1))))",
        "(exists ((x Bool)) (let ((y x)) (exists ((x Bool)) (distinct x y))))",
        "(forall ((a (Flags Bool))) (! (select (store a true true) true) :pattern ((select a true)) :qid q))",
        "(= (|twice| (as two Int)) (twice 2) 4)",
        "(and (! (< 1 2) :named less) less)",
    ];
    let prelude = r#"; (
        (set-logic ALL) (set-info :source |(|) (set-option :x "a""(") (define-sort Flags (T) (Array T Bool))
        (define-const two Int 2) (define-fun twice ((n Int)) Int (+ n n))"#;
    for formula in truths {
        assert!(
            holds(&format!("{prelude} (assert {formula}) (check-sat) (get-model) (assert false) (exit)")),
            "{formula}"
        );
        assert!(!holds(&format!("{prelude} (assert (not {formula})) (check-sat)")), "{formula}");
    }
}

#[test]
fn pop_takes_back_what_followed_its_push() {
    let script =
        "(assert (! true :named a)) (push 3) (define-sort S () Int) (declare-const x S) (assert (! (< x x) :named b))
        (pop 1) (push 0) (pop 0) (assert (! false :named b)) (push 1) (assert false) (pop 3)
        (push 1) (define-sort S () Bool) (declare-const x S) (assert (! x :named c)) (check-sat) (pop 1)";
    assert_eq!(names(script), ["a", "c"]);
}

#[test]
fn only_define_fun_gives_a_definition() {
    let roles = |text| read(&mut Terms::new(), text).unwrap().inputs.iter().map(|input| input.role).collect::<Vec<_>>();
    let script = "(define-fun c () Int 1) (define-fun-rec f ((n Int)) Int (+ (f n) 1))
        (define-funs-rec ((p () Bool) (q () Bool)) (q (not p))) (check-sat)";
    assert_eq!(roles(script), [Role::Definition, Role::Axiom, Role::Axiom, Role::Axiom]);
    assert_eq!(roles("fof(d, definition, p <=> ~p)."), [Role::Axiom]);
}

#[test]
fn bad_smtlib_is_refused_at_its_place() {
    use ErrorKind::{Inappropriate, Input, Syntax, Type};
    let cases = [
        ("(assert (and true", Syntax, "("),
        ("(assert |x)", Syntax, "|"),
        ("(assert)", Syntax, "(assert)"),
        ("(assert true)", Input, ""),
        ("(define-sort L () L) (declare-const c L)", Input, "L"),
        ("(assert 1)", Type, "1"),
        ("(assert p)", Type, "p"),
        ("(assert (= 1 true))", Type, "true"),
        ("(define-fun f () Int f)", Type, "f"),
        ("(declare-const c Int) (declare-const c Int)", Type, "c"),
        ("(declare-sort L 1) (declare-const a (L Int)) (declare-const b (L Bool)) (assert (= a b))", Type, "b"),
        ("(declare-const x Real)", Inappropriate, "Real"),
        ("(declare-const x (_ BitVec 8))", Inappropriate, "(_ BitVec 8)"),
        ("(assert (= 1.5 1.5))", Inappropriate, "1.5"),
        ("(assert (= (/ 1 2) 0))", Inappropriate, "(/ 1 2)"),
        ("(declare-datatypes () ())", Inappropriate, "(declare-datatypes () ())"),
        ("(declare-const f (-> Int Int))", Inappropriate, "(-> Int Int)"),
        ("(reset)", Inappropriate, "(reset)"),
        ("(push 2) (pop 3)", Input, "(pop 3)"),
        ("(push x)", Syntax, "x"),
        ("(push) (declare-const p Bool) (pop) (assert p)", Type, "p"),
        ("(push) (declare-sort S) (declare-const a S) (pop) (declare-const b S)", Type, "S"),
        ("(check-sat) (check-sat )", Inappropriate, "(check-sat )"),
    ];
    for (text, kind, place) in cases {
        let work = std::thread::Builder::new().stack_size(64 << 20).spawn(move || refusal(text));
        assert_eq!(work.unwrap().join().unwrap(), (kind, place.to_owned()), "{text}");
    }
}
