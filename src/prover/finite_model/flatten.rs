//! Clauses without nesting: each literal speaks of one entry of one table, or of variables alone.

use crate::logic::{Literal, Op, Sort, Term, Terms};
use crate::number::Integer;
use crate::prover::{Budget, Reason};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Deeper arithmetic gets a variable, so that shared terms are not written out.
const MAX_EXPRESSION_DEPTH: usize = 4;

/// A variable, or an argument or the result of a table. Slots that must range over one domain are joined later.
pub type Slot = usize;
pub type Slots = SmallVec<[Slot; 4]>;

pub struct Table {
    /// `None` for one that names a ground term or a part of a clause.
    pub op: Option<Op>,
    pub parameters: Slots,
    pub result: Slot,
}

#[derive(Clone)]
pub enum Expression {
    Variable(Slot),
    Numeral(Integer),
    Apply(Op, Vec<Expression>),
}

#[derive(Clone)]
pub enum Atom {
    /// The table has this value at these arguments; with no value, it is true there.
    Entry {
        table: usize,
        args: Slots,
        value: Option<Slot>,
    },
    Same(Slot, Slot),
    /// A comparison of integers, or a Boolean variable.
    Test(Expression),
}

#[derive(Clone)]
pub struct FlatLiteral {
    pub atom: Atom,
    pub positive: bool,
}

pub type FlatClause = Vec<FlatLiteral>;

#[derive(Default)]
pub struct Flat {
    pub sorts: Vec<Sort>,
    pub tables: Vec<Table>,
    pub clauses: Vec<FlatClause>,
    /// The variables that are a side of an equation, which may limit the size of their domain.
    pub naked: Vec<Slot>,
    pub numerals: Vec<Integer>,
    table_of: FxHashMap<Op, usize>,
    names: FxHashMap<Term, usize>,
}

/// The clause in hand.
#[derive(Default)]
struct Scope {
    literals: FlatClause,
    slots: FxHashMap<Term, Slot>,
}

impl FlatLiteral {
    pub fn variables(&self) -> Slots {
        fn collect(expression: &Expression, found: &mut Slots) {
            match expression {
                Expression::Variable(slot) => found.push(*slot),
                Expression::Numeral(_) => {}
                Expression::Apply(_, args) => args.iter().for_each(|arg| collect(arg, found)),
            }
        }
        let mut found = Slots::new();
        match &self.atom {
            Atom::Entry { args, value, .. } => found.extend(args.iter().chain(value).copied()),
            Atom::Same(a, b) => found.extend([*a, *b]),
            Atom::Test(expression) => collect(expression, &mut found),
        }
        found
    }
}

impl Flat {
    pub fn slot(&mut self, sort: Sort) -> Slot {
        self.sorts.push(sort);
        self.sorts.len() - 1
    }

    pub fn add_table(&mut self, op: Option<Op>, parameters: Slots, result: Sort) -> usize {
        let result = self.slot(result);
        self.tables.push(Table { op, parameters, result });
        self.tables.len() - 1
    }

    pub fn add_clause(&mut self, terms: &Terms, literals: &[Literal]) {
        let mut scope = Scope::default();
        for &Literal { atom, positive } in literals {
            let atom = match (terms.op(atom), terms.args(atom)) {
                (Op::Eq, &[left, right]) if terms.sort(left) != Sort::INT => {
                    self.equation(terms, &mut scope, [left, right], positive)
                }
                (Op::Apply(_), _) => self.entry(terms, &mut scope, atom, None),
                _ => Atom::Test(self.expression(terms, &mut scope, atom, 0)),
            };
            scope.literals.push(FlatLiteral { atom, positive });
        }
        self.clauses.push(scope.literals);
    }

    fn equation(&mut self, terms: &Terms, scope: &mut Scope, mut sides: [Term; 2], positive: bool) -> Atom {
        // The side that gets no variable is an application that has none yet, if there is one.
        sides.sort_by_key(|side| (matches!(terms.op(*side), Op::Apply(_)) && !scope.slots.contains_key(side), *side));
        for side in sides.into_iter().filter(|&side| positive && terms.is_variable(side)) {
            let slot = self.variable(terms, scope, side);
            self.naked.push(slot);
        }
        let value = self.variable(terms, scope, sides[0]);
        match terms.op(sides[1]) {
            Op::Apply(_) => self.entry(terms, scope, sides[1], Some(value)),
            _ => Atom::Same(value, self.variable(terms, scope, sides[1])),
        }
    }

    fn entry(&mut self, terms: &Terms, scope: &mut Scope, term: Term, value: Option<Slot>) -> Atom {
        let op = terms.op(term);
        let table = self.table_of.get(&op).copied().unwrap_or_else(|| {
            let parameters = terms.args(term).iter().map(|&arg| self.slot(terms.sort(arg))).collect();
            self.add_table(Some(op), parameters, terms.sort(term))
        });
        self.table_of.insert(op, table);
        Atom::Entry {
            table,
            args: terms.args(term).iter().map(|&arg| self.variable(terms, scope, arg)).collect(),
            value,
        }
    }

    /// A variable that is the term, unless another literal of the clause is true.
    fn variable(&mut self, terms: &Terms, scope: &mut Scope, term: Term) -> Slot {
        if let Some(&slot) = scope.slots.get(&term) {
            return slot;
        }
        let slot = self.slot(terms.sort(term));
        scope.slots.insert(term, slot);
        let atom = match terms.op(term) {
            Op::Variable(_) => return slot,
            Op::Apply(_) if terms.is_ground(term) && !terms.args(term).is_empty() => {
                Atom::Entry { table: self.name(terms, term), args: Slots::new(), value: Some(slot) }
            }
            Op::Apply(_) => self.entry(terms, scope, term, Some(slot)),
            _ => Atom::Test(Expression::Apply(
                Op::Eq,
                vec![Expression::Variable(slot), self.expression(terms, scope, term, 0)],
            )),
        };
        scope.literals.push(FlatLiteral { atom, positive: false });
        slot
    }

    /// A constant for a ground term, whose subterms then cost the clause no variables.
    fn name(&mut self, terms: &Terms, term: Term) -> usize {
        if let Some(&table) = self.names.get(&term) {
            return table;
        }
        let (table, value) = (self.add_table(None, Slots::new(), terms.sort(term)), self.slot(terms.sort(term)));
        let mut scope = Scope::default();
        let atom = self.entry(terms, &mut scope, term, Some(value));
        scope.literals.push(FlatLiteral { atom, positive: false });
        scope
            .literals
            .push(FlatLiteral { atom: Atom::Entry { table, args: Slots::new(), value: Some(value) }, positive: true });
        self.clauses.push(scope.literals);
        self.names.insert(term, table);
        table
    }

    fn expression(&mut self, terms: &Terms, scope: &mut Scope, term: Term, depth: usize) -> Expression {
        match (terms.op(term), terms.numeral(term)) {
            (_, Some(value)) => {
                self.numerals.push(value.clone());
                Expression::Numeral(value.clone())
            }
            (op @ (Op::True | Op::False), _) => Expression::Numeral(i64::from(op == Op::True).into()),
            (op, _) if matches!(op, Op::Variable(_) | Op::Apply(_)) || depth == MAX_EXPRESSION_DEPTH => {
                Expression::Variable(self.variable(terms, scope, term))
            }
            (op, _) => Expression::Apply(
                op,
                terms.args(term).iter().map(|&arg| self.expression(terms, scope, arg, depth + 1)).collect(),
            ),
        }
    }

    /// Cuts a clause into ones with fewer variables, joined by new predicates over the variables that they share.
    pub fn split(&mut self, mut clause: FlatClause, budget: &mut Budget) -> Result<(), Reason> {
        loop {
            let variables: Vec<Slots> = clause.iter().map(FlatLiteral::variables).collect();
            let mut neighbours: FxHashMap<Slot, Vec<Slot>> = FxHashMap::default();
            for own in &variables {
                own.iter().for_each(|&variable| neighbours.entry(variable).or_default().extend(own));
                budget.spend((own.len() * own.len() + 1) as u64)?;
            }
            for near in neighbours.values_mut() {
                near.sort_unstable();
                near.dedup();
            }
            let loneliest = neighbours.values().min_by_key(|&near| (near.len(), near));
            let Some(near) = loneliest.filter(|near| near.len() < neighbours.len() && neighbours.len() > 2) else {
                self.clauses.push(clause);
                return Ok(());
            };
            let (mut part, rest): (Vec<_>, Vec<_>) =
                clause.into_iter().partition(|literal| literal.variables().iter().all(|slot| near.contains(slot)));
            let is_shared = |slot: &Slot| rest.iter().any(|literal| literal.variables().contains(slot));
            let args: Slots = near.iter().copied().filter(is_shared).collect();
            let atom = Atom::Entry { table: self.add_table(None, args.clone(), Sort::BOOL), args, value: None };
            part.push(FlatLiteral { atom: atom.clone(), positive: true });
            self.clauses.push(part);
            clause = rest;
            clause.push(FlatLiteral { atom, positive: false });
        }
    }
}

impl Expression {
    /// Truth is 1 and falsehood 0, and so is a division by zero, as in a model that says nothing of it.
    pub fn value(&self, of_variable: &impl Fn(Slot) -> Integer) -> Integer {
        let (op, args) = match self {
            Self::Variable(slot) => return of_variable(*slot),
            Self::Numeral(value) => return value.clone(),
            Self::Apply(op, args) => (*op, args),
        };
        let first = args[0].value(of_variable);
        let combine = |a: Integer, b: Integer| match op {
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul => a * b,
            Op::Quotient(rounding) => a.div_rem(&b, rounding).unwrap_or_default().0,
            Op::Remainder(rounding) => a.div_rem(&b, rounding).unwrap_or_default().1,
            Op::Less => i64::from(a < b).into(),
            Op::LessEq => i64::from(a <= b).into(),
            _ => i64::from(a == b).into(),
        };
        if op == Op::Neg { -first } else { args[1..].iter().map(|arg| arg.value(of_variable)).fold(first, combine) }
    }
}
