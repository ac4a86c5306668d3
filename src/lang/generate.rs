//! Seeded random programs, well formed by construction, for property tests.

use crate::number::Random;

/// What a program may use beyond declarations, assignments, blocks and `if`.
#[derive(Clone, Copy, Default)]
pub struct Features {
    /// `assert`, `assume`, an array with a size, and divisors that may be 0.
    pub checks: bool,
    /// `havoc`, `*` and `unknown()`.
    pub choices: bool,
    /// With `break`, `continue`, invariants and measures.
    pub loops: bool,
    /// A function, and procedures with contracts; one writes an array.
    pub calls: bool,
    pub quantifiers: bool,
}

impl Features {
    pub const ALL: Features = Features { checks: true, choices: true, loops: true, calls: true, quantifiers: true };
}

/// The text of a program whose main part starts by declaring, with no initial values,
/// `int x, y, z; bool p, q; int[] a, b; int[][] m;`.
pub fn random_program(seed: u64, features: Features) -> String {
    let mut generator = Generator { random: Random::new(seed), features, in_loop: false, in_code: true };
    let mut text = String::new();
    if features.calls {
        text += "function int twice(int n) = n + n;\n\
                 int next(int n) requires n < 9; ensures result == n + 1; { n++; return n; }\n\
                 void put(int[] c, int n) ensures c == old(c)[n := n]; { c[n] = n; }\n";
    }
    text += "int x, y, z; bool p, q; int[] a, b; int[][] m;\n";
    if features.checks {
        text += "int s[4] = {1, 2};\n";
    }
    let count = 1 + generator.random.below(5);
    text + &generator.statements(count, 3)
}

struct Generator {
    random: Random,
    features: Features,
    in_loop: bool,
    in_code: bool,
}

impl Generator {
    fn statements(&mut self, count: usize, depth: usize) -> String {
        (0..count).map(|_| self.statement(depth) + "\n").collect()
    }

    fn block(&mut self, depth: usize) -> String {
        let shadow = match self.random.below(4) {
            0 => format!("int {} = {};\n", self.random.pick(&["x", "y"]), self.int(2)),
            _ => String::new(),
        };
        let count = self.random.below(4);
        format!("{{\n{shadow}{}}}", self.statements(count, depth - 1))
    }

    fn statement(&mut self, depth: usize) -> String {
        let Features { checks, choices, loops, calls, .. } = self.features;
        match self.random.below(16) {
            0 | 1 if depth > 0 => format!("if ({}) {} else {}", self.condition(), self.block(depth), self.block(depth)),
            2 if depth > 0 => format!("if ({}) {}", self.condition(), self.statement(depth - 1)),
            3 if depth > 0 => self.block(depth),
            4 | 5 if depth > 0 && loops => self.repeat(depth),
            6 if self.in_loop => format!("if ({}) {};", self.condition(), self.random.pick(&["break", "continue"])),
            7 if checks => {
                format!("{} {};", self.random.pick(&["assert", "assert", "assume"]), self.annotation(Self::bool, 2))
            }
            8 if choices => format!("havoc {};", self.random.pick(&["x", "p", "a", "y, q"])),
            9 if calls => format!("put({}, {});", self.random.pick(&["a", "b"]), self.int(1)),
            10 => format!("{} = {};", self.random.pick(&["p", "q"]), self.bool(2)),
            11 => format!("{} = {};", self.random.pick(&["a", "b", "m[x]"]), self.array(2)),
            12 => format!("{}, {} = {}, {};", self.place(), self.place(), self.int(2), self.int(2)),
            13 => format!("{} {} {};", self.place(), self.random.pick(&["+=", "-=", "*="]), self.int(1)),
            _ => format!("{} {} {};", self.place(), self.random.pick(&["=", ":="]), self.int(3)),
        }
    }

    fn repeat(&mut self, depth: usize) -> String {
        let mut text = match self.random.below(2) {
            0 => format!("while ({})", self.condition()),
            _ => format!("for (int z = {}; z < 3; z++)", self.int(1)),
        };
        for _ in 0..self.random.below(3) {
            text += &format!(" invariant {};", self.annotation(Self::bool, 2));
        }
        if self.random.below(3) == 0 {
            text += &format!(" decreases {};", self.annotation(Self::int, 1));
        }
        let outer = std::mem::replace(&mut self.in_loop, true);
        text += &self.block(depth);
        self.in_loop = outer;
        text
    }

    fn annotation(&mut self, generate: fn(&mut Self, usize) -> String, depth: usize) -> String {
        let outer = std::mem::replace(&mut self.in_code, false);
        let text = generate(self, depth);
        self.in_code = outer;
        text
    }

    fn condition(&mut self) -> String {
        match self.random.below(8) {
            0 if self.features.choices => "*".to_owned(),
            1 => self.int(1),
            _ => self.bool(2),
        }
    }

    fn place(&mut self) -> String {
        match self.random.below(8) {
            0 | 1 => format!("{}[{}]", self.random.pick(&["a", "b"]), self.int(1)),
            2 => format!("m[{}][{}]", self.int(0), self.int(0)),
            3 if self.features.checks => format!("s[{}]", self.int(0)),
            _ => self.random.pick(&["x", "y", "z"]).to_owned(),
        }
    }

    fn int(&mut self, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.random.pick(&["x", "y", "z", "0", "1", "2", "3"]).to_owned();
        };
        let Features { checks, choices, calls, .. } = self.features;
        match self.random.below(14) {
            0..=3 => format!("({} {} {})", self.int(inner), self.random.pick(&["+", "-", "+", "*"]), self.int(inner)),
            4 => {
                let divisor = if checks { self.int(inner) } else { self.random.pick(&["2", "3", "-2"]).to_owned() };
                format!("({} {} {divisor})", self.int(inner), self.random.pick(&["/", "%"]))
            }
            5 => format!("(-{})", self.int(inner)),
            6 => format!("({} ? {} : {})", self.bool(inner), self.int(inner), self.int(inner)),
            7 => format!("{}[{}]", self.array(inner), self.int(inner)),
            8 => format!("{}({}, abs({}))", self.random.pick(&["min", "max"]), self.int(inner), self.int(inner)),
            9 if checks => format!("s[{}]", self.int(inner)),
            10 if choices && self.in_code => "(unknown() + 1)".to_owned(),
            11 if calls => format!("{}({})", if self.in_code { "next" } else { "twice" }, self.int(inner)),
            _ => self.int(0),
        }
    }

    fn bool(&mut self, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.random.pick(&["p", "q", "p", "q", "true", "false"]).to_owned();
        };
        match self.random.below(12) {
            0..=2 => format!(
                "({} {} {})",
                self.bool(inner),
                self.random.pick(&["&&", "||", "==>", "<==>", "=="]),
                self.bool(inner)
            ),
            3 => format!("!{}", self.bool(inner)),
            4 => format!("({} <= {} < {})", self.int(inner), self.int(inner), self.int(inner)),
            5 => format!("({} == {})", self.array(inner), self.array(inner)),
            6 => format!("({} ? {} : {})", self.bool(inner), self.bool(inner), self.bool(inner)),
            7 | 8 if self.features.quantifiers => {
                let (quantifier, link) = [("forall", "==>"), ("exists", "&&")][self.random.below(2)];
                format!("({quantifier} z :: 0 <= z < 3 {link} {})", self.annotation(Self::bool, inner))
            }
            _ => format!(
                "({} {} {})",
                self.int(inner),
                self.random.pick(&["<", "<=", "==", "!=", ">", ">="]),
                self.int(inner)
            ),
        }
    }

    fn array(&mut self, depth: usize) -> String {
        match (self.random.below(5), depth.checked_sub(1)) {
            (0, Some(inner)) => format!("{}[{} := {}]", self.array(inner), self.int(inner), self.int(inner)),
            (1, Some(inner)) => format!("({} ? {} : {})", self.bool(inner), self.array(inner), self.array(inner)),
            (2, Some(inner)) => format!("m[{}]", self.int(inner)),
            _ => self.random.pick(&["a", "b"]).to_owned(),
        }
    }
}
