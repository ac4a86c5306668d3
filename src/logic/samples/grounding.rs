//! A brute-force judge of clauses over sorts of two elements: all their instances go to a SAT solver.

use crate::logic::{InputClause, Op, Origin, Symbol, Term, Terms};
use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use rustc_hash::FxHashMap;

/// Whether the clauses have a model in which the declared symbols have these tables.
pub fn is_satisfiable(terms: &Terms, tables: &FxHashMap<String, u32>, clauses: &[InputClause]) -> bool {
    let mut solver = BasicSolver::default();
    let truth = Lit::new(solver.new_var_default(), true);
    solver.add_clause_reuse(&mut vec![truth]);
    let mut grounding = Grounding { terms, tables, solver, truth, cells: FxHashMap::default() };
    for clause in clauses {
        let subterms = terms.subterms(clause.literals.iter().map(|literal| literal.atom));
        let variables = subterms.iter().filter(|&&term| terms.is_variable(term)).count();
        for values in 0..1 << variables {
            let bits = grounding.bits(&subterms, values);
            let mut lits = clause.literals.iter().map(|literal| bits[&literal.atom] ^ !literal.positive).collect();
            grounding.solver.add_clause_reuse(&mut lits);
        }
    }
    grounding.solver.solve_limited(&[]) == lbool::TRUE
}

/// Every term is one bit.
struct Grounding<'a> {
    terms: &'a Terms,
    tables: &'a FxHashMap<String, u32>,
    solver: BasicSolver,
    truth: Lit,
    cells: FxHashMap<(Symbol, u32), Lit>,
}

impl Grounding<'_> {
    /// The subterms, where the variables have the bits of `values`.
    fn bits(&mut self, subterms: &[Term], values: u32) -> FxHashMap<Term, Lit> {
        let mut values = (0..).map(|place| values >> place & 1);
        let mut bits = FxHashMap::<Term, Lit>::default();
        for &term in subterms {
            let args: Vec<_> = self.terms.args(term).iter().map(|arg| bits[arg]).collect();
            let bit = match self.terms.op(term) {
                Op::True | Op::False => self.truth ^ (term == Term::FALSE),
                Op::Variable(_) => self.truth ^ (values.next() == Some(0)),
                Op::Eq => self.choose(args[0], args[1], !args[1]),
                Op::Apply(symbol) => self.apply(symbol, &args, 0),
                op => panic!("a clause holds {op:?}"),
            };
            bits.insert(term, bit);
        }
        bits
    }

    /// `row` spells the arguments that follow `args`.
    fn apply(&mut self, symbol: Symbol, args: &[Lit], row: u32) -> Lit {
        let info = self.terms.symbol(symbol);
        match (args.split_last(), self.tables.get(&*info.name).filter(|_| info.origin == Origin::Declared)) {
            (Some((&last, rest)), _) if last.var() == self.truth.var() => {
                self.apply(symbol, rest, 2 * row + u32::from(last == self.truth))
            }
            (Some((&last, rest)), _) => {
                let (then, otherwise) = (self.apply(symbol, rest, 2 * row + 1), self.apply(symbol, rest, 2 * row));
                self.choose(last, then, otherwise)
            }
            (None, Some(table)) => self.truth ^ (table >> row & 1 == 0),
            (None, None) => {
                *self.cells.entry((symbol, row)).or_insert_with(|| Lit::new(self.solver.new_var_default(), true))
            }
        }
    }

    fn choose(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let result = Lit::new(self.solver.new_var_default(), true);
        for (guard, value) in [(!condition, then), (condition, otherwise)] {
            self.solver.add_clause_reuse(&mut vec![guard, !value, result]);
            self.solver.add_clause_reuse(&mut vec![guard, value, !result]);
        }
        result
    }
}
