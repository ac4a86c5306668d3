//! Constructors of terms. They simplify nothing, and their callers have checked the sorts.

use super::{Literal, Op, Origin, Quantifier, Sort, Symbol, Term, Terms};

impl Terms {
    /// The term with this head, which is neither a variable nor a numeral. An `And`, `Or`, `Add` or `Mul` of fewer than two
    /// arguments is its argument or its neutral element, and a binder that binds nothing is its body.
    pub fn make(&mut self, op: Op, args: &[Term]) -> Term {
        match (op, args) {
            (Op::And, []) => Term::TRUE,
            (Op::Or, []) => Term::FALSE,
            (Op::Add, []) => self.int(0),
            (Op::Mul, []) => self.int(1),
            (Op::And | Op::Or | Op::Add | Op::Mul | Op::Quantified(_) | Op::Let, [only]) => *only,
            _ => {
                debug_assert!(self.is_well_sorted(op, args), "ill-sorted {op:?}");
                let sort = self.result_sort(op, args);
                self.intern(op, args, sort)
            }
        }
    }

    /// The head of `term` over other arguments.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        if self.args(term) == args { term } else { self.make(self.op(term), args) }
    }

    pub fn apply(&mut self, symbol: Symbol, args: &[Term]) -> Term {
        self.make(Op::Apply(symbol), args)
    }

    pub fn constant(&mut self, symbol: Symbol) -> Term {
        self.apply(symbol, &[])
    }

    /// A constant that is distinct from every other, whatever its name.
    pub fn fresh_constant(&mut self, name: &str, sort: Sort, origin: Origin) -> Term {
        let symbol = self.declare(name, &[], sort, origin);
        self.constant(symbol)
    }

    /// A fresh variable with the name of this one.
    pub fn namesake(&mut self, variable: Term, sort: Sort) -> Term {
        let name = self.variable_name(variable).map_or("x".into(), Clone::clone);
        self.fresh_variable(&name, sort)
    }

    pub fn not(&mut self, formula: Term) -> Term {
        self.make(Op::Not, &[formula])
    }

    pub fn and(&mut self, conjuncts: &[Term]) -> Term {
        self.make(Op::And, conjuncts)
    }

    pub fn or(&mut self, disjuncts: &[Term]) -> Term {
        self.make(Op::Or, disjuncts)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        self.make(Op::Implies, &[premise, conclusion])
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        self.make(Op::Eq, &[left, right])
    }

    /// That no two of the terms are equal.
    pub fn distinct(&mut self, args: &[Term]) -> Term {
        let mut differences = Vec::new();
        for (index, &left) in args.iter().enumerate() {
            for &right in &args[index + 1..] {
                let equation = self.equal(left, right);
                differences.push(self.not(equation));
            }
        }
        self.and(&differences)
    }

    /// The literal as a formula.
    pub fn literal(&mut self, Literal { atom, positive }: Literal) -> Term {
        if positive { atom } else { self.not(atom) }
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        self.make(Op::Ite, &[condition, then, otherwise])
    }

    pub fn quantify(&mut self, quantifier: Quantifier, variables: &[Term], body: Term) -> Term {
        self.make(Op::Quantified(quantifier), &[variables, &[body]].concat())
    }

    /// The formula with its free variables universally quantified.
    pub fn closure(&mut self, formula: Term) -> Term {
        let variables = self.free_variables(formula).to_vec();
        self.quantify(Quantifier::Forall, &variables, formula)
    }

    /// A tuple of one is its component.
    pub fn tuple(&mut self, components: &[Term]) -> Term {
        if let &[only] = components { only } else { self.make(Op::Tuple, components) }
    }

    /// The inverse of [`Terms::tuple`].
    pub fn components(&self, term: Term) -> Vec<Term> {
        if self.op(term) == Op::Tuple { self.args(term).to_vec() } else { vec![term] }
    }

    /// A simultaneous `let`; see [`Op::Let`] for the left sides.
    pub fn let_in(&mut self, bindings: &[(Term, Term)], body: Term) -> Term {
        let args: Vec<_> = bindings.iter().flat_map(|&(left, right)| [left, right]).chain([body]).collect();
        self.make(Op::Let, &args)
    }

    fn result_sort(&mut self, op: Op, args: &[Term]) -> Sort {
        match op {
            Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Implies => Sort::BOOL,
            Op::Eq | Op::Less | Op::LessEq | Op::Quantified(_) => Sort::BOOL,
            Op::Add | Op::Sub | Op::Neg | Op::Mul | Op::Quotient(_) | Op::Remainder(_) => Sort::INT,
            Op::Ite | Op::Let => self.sort(args[args.len() - 1]),
            Op::Tuple => {
                let components: Vec<_> = args.iter().map(|&arg| self.sort(arg)).collect();
                self.tuple_sort(&components)
            }
            Op::Apply(symbol) => self.symbol(symbol).result,
            Op::Select => self.array_parts(self.sort(args[0])).expect("only arrays are read").1,
            Op::Store => self.sort(args[0]),
            Op::Variable(_) | Op::Numeral(_) => unreachable!("leaves have their own constructors"),
        }
    }

    fn is_well_sorted(&self, op: Op, args: &[Term]) -> bool {
        let sorts: Vec<_> = args.iter().map(|&arg| self.sort(arg)).collect();
        let all = |sort| sorts.iter().all(|&other| other == sort);
        match (op, &sorts[..]) {
            (Op::False | Op::True, []) | (Op::Tuple, _) => true,
            (Op::Not, [_]) | (Op::Implies, [_, _]) | (Op::And | Op::Or, _) => all(Sort::BOOL),
            (Op::Neg, [_]) | (Op::Add | Op::Mul, _) => all(Sort::INT),
            (Op::Sub | Op::Quotient(_) | Op::Remainder(_) | Op::Less | Op::LessEq, [_, _]) => all(Sort::INT),
            (Op::Eq, [left, right]) | (Op::Ite, [Sort::BOOL, left, right]) => left == right,
            (Op::Quantified(_), [.., Sort::BOOL]) => true,
            (Op::Let, [bindings @ .., _]) => bindings.chunks(2).all(|pair| pair.first() == pair.get(1)),
            (Op::Apply(symbol), _) => *self.symbol(symbol).parameters == *sorts,
            (Op::Select, &[array, index]) => self.array_parts(array).is_some_and(|parts| parts.0 == index),
            (Op::Store, &[array, index, element]) => self.array_parts(array) == Some((index, element)),
            _ => false,
        }
    }
}
