//! The propositional problem for one choice of sizes: a variable for each value of each entry, and every instance of every clause.
//!
//! Where several groups grow, a size is an upper bound: a rigid group has a flag for each element that says whether it exists.

use super::domains::Domains;
use super::flatten::{Atom, Flat, FlatClause, Slot};
use crate::logic::Sort;
use crate::number::Integer;
use crate::prover::ground::sat::{self, Derivation, Lit, Log, Var};
use crate::prover::{Budget, Reason};
use std::collections::{BTreeMap, BTreeSet};

const BYTES_PER_CLAUSE: usize = 60;
const BYTES_PER_VARIABLE: usize = 150;

/// No theory; a clause is labelled with the group whose size it takes for granted.
pub struct Sizes;

impl sat::Theory for Sizes {
    type Label = Option<usize>;
}

pub struct Encoding<'a> {
    pub flat: &'a Flat,
    pub domains: &'a Domains,
    /// By group.
    pub sizes: &'a [usize],
    /// What the elements of Int stand for.
    pub integers: &'a [Integer],
    solver: sat::Solver<Sizes>,
    /// By table: a row of variables for each tuple of arguments, the last argument running fastest.
    cells: Vec<Vec<Var>>,
    /// By group; empty if all its elements exist.
    flags: Vec<Vec<Var>>,
    has_several_groups: bool,
}

/// Steps to the next tuple below the bounds, or says that this was the last.
pub fn advance(tuple: &mut [usize], bounds: &[usize]) -> bool {
    for (digit, &bound) in tuple.iter_mut().zip(bounds).rev() {
        *digit = if *digit + 1 == bound { 0 } else { *digit + 1 };
        if *digit > 0 {
            return true;
        }
    }
    false
}

impl<'a> Encoding<'a> {
    pub fn new(flat: &'a Flat, domains: &'a Domains, sizes: &'a [usize], integers: &'a [Integer]) -> Self {
        let has_several_groups = domains.open_groups().count() > 1;
        let solver = sat::Solver::new(Sizes, if has_several_groups { Log::recording() } else { Log::discarding() });
        Self { flat, domains, sizes, integers, solver, cells: Vec::new(), flags: Vec::new(), has_several_groups }
    }

    fn size(&self, slot: Slot) -> usize {
        self.sizes[self.domains.group_of[slot]]
    }

    fn tuples(&self, slots: &[Slot]) -> usize {
        slots.iter().fold(1, |count, &slot| count.saturating_mul(self.size(slot)))
    }

    /// The number of variables for one entry of the table.
    fn width(&self, table: usize) -> usize {
        let result = self.flat.tables[table].result;
        if self.flat.sorts[result] == Sort::BOOL { 1 } else { self.size(result) }
    }

    fn row(&self, table: usize, args: impl Iterator<Item = usize>) -> usize {
        self.flat.tables[table].parameters.iter().zip(args).fold(0, |row, (&slot, arg)| row * self.size(slot) + arg)
    }

    fn has_value(&self, table: usize, row: usize, value: usize) -> Lit {
        match self.flat.sorts[self.flat.tables[table].result] {
            Sort::BOOL => self.cells[table][row].lit(value == 1),
            _ => self.cells[table][row * self.width(table) + value].lit(true),
        }
    }

    /// `None` if there is a model; otherwise the groups of which one must grow.
    pub fn solve(&mut self, budget: &mut Budget) -> Result<Option<BTreeSet<usize>>, Reason> {
        self.encode(budget)?;
        let sat::Status::Unsatisfiable(last) = self.solver.solve(budget)? else { return Ok(None) };
        if !self.has_several_groups {
            return Ok(Some(self.domains.open_groups().collect()));
        }
        let log = self.solver.log();
        let blamed = |entry| if let Derivation::Given(group) = log.get(entry).1 { *group } else { None };
        Ok(Some(log.support(last).into_iter().filter_map(blamed).collect()))
    }

    fn encode(&mut self, budget: &mut Budget) -> Result<(), Reason> {
        let flat = self.flat;
        let counts: Vec<_> = (0..flat.tables.len())
            .map(|t| self.tuples(&flat.tables[t].parameters).saturating_mul(self.width(t)))
            .collect();
        let variables: Vec<_> = flat.clauses.iter().map(variables_of).collect();
        let cells = counts.iter().map(|count| count.saturating_mul(BYTES_PER_VARIABLE));
        let instances = variables.iter().map(|slots| self.tuples(slots).saturating_mul(BYTES_PER_CLAUSE));
        budget.check_memory(cells.chain(instances).fold(0, usize::saturating_add))?;
        for count in counts {
            budget.spend(1 + count as u64)?;
            self.cells.push((0..count).map(|_| self.solver.new_var()).collect());
        }
        self.add_flags();
        let limits = self.break_symmetries();
        for table in (0..flat.tables.len()).filter(|&table| flat.sorts[flat.tables[table].result] != Sort::BOOL) {
            self.add_function(table, &limits, budget)?;
        }
        let mut values = vec![0; flat.sorts.len()];
        for (clause, variables) in flat.clauses.iter().zip(&variables) {
            self.add_instances(clause, variables, &mut values, budget)?;
            budget.check_memory(self.solver.memory())?;
        }
        Ok(())
    }

    fn add_flags(&mut self) {
        for (group, &size) in self.domains.groups.iter().zip(self.sizes) {
            let count = if group.is_rigid && self.has_several_groups { size } else { 0 };
            let flags: Vec<_> = (0..count).map(|_| self.solver.new_var()).collect();
            flags.iter().take(1).for_each(|first| self.solver.add_clause(&[first.lit(true)], None));
            flags.windows(2).for_each(|pair| self.solver.add_clause(&[pair[0].lit(true), pair[1].lit(false)], None));
            self.flags.push(flags);
        }
    }

    /// Each entry has exactly one value, which exists and is at most its limit.
    fn add_function(
        &mut self,
        table: usize,
        limits: &BTreeMap<(usize, usize), usize>,
        budget: &mut Budget,
    ) -> Result<(), Reason> {
        let (width, group) = (self.width(table), self.domains.group_of[self.flat.tables[table].result]);
        for row in 0..self.cells[table].len() / width {
            budget.spend((width * width) as u64 + 2)?;
            let lits: Vec<_> = (0..width).map(|value| self.has_value(table, row, value)).collect();
            match limits.get(&(table, row)) {
                Some(&limit) if limit < width => self.solver.add_clause(&lits[..=limit], None),
                _ => self.solver.add_clause(&lits, Some(group)),
            }
            for (value, &lit) in lits.iter().enumerate() {
                lits[..value].iter().for_each(|&other| self.solver.add_clause(&[!lit, !other], None));
                if let Some(flag) = self.flags[group].get(value) {
                    self.solver.add_clause(&[!lit, flag.lit(true)], None);
                }
            }
        }
        Ok(())
    }

    /// Any model can be permuted so that, in a list of entries whose arguments come early, the value of the n-th is at most n, and
    /// a constant takes a new element only when the one before that is taken. Gives that limit by table and row.
    fn break_symmetries(&mut self) -> BTreeMap<(usize, usize), usize> {
        let (flat, domain_of) = (self.flat, &self.domains.domain_of);
        let mut by_domain: BTreeMap<Slot, Vec<usize>> = BTreeMap::new();
        for (index, table) in flat.tables.iter().enumerate() {
            if ![Sort::BOOL, Sort::INT].contains(&flat.sorts[table.result]) {
                by_domain.entry(domain_of[table.result]).or_default().push(index);
            }
        }
        let mut limits = BTreeMap::new();
        for (domain, tables) in by_domain {
            let (constants, functions): (Vec<_>, Vec<_>) =
                tables.iter().partition(|&&t| flat.tables[t].parameters.is_empty());
            let size = self.size(domain);
            for (position, &constant) in constants.iter().enumerate().take(4 * size) {
                for value in 1..size.min(position + 1) {
                    let earlier = constants[..position].iter().map(|&other| self.has_value(other, 0, value - 1));
                    let clause: Vec<_> = earlier.chain([!self.has_value(constant, 0, value)]).collect();
                    self.solver.add_clause(&clause, None);
                }
            }
            let mut entries: Vec<_> = constants.iter().map(|&constant| (constant, 0)).collect();
            for element in (0..size).filter(|_| !constants.is_empty()) {
                for &table in &functions {
                    let args =
                        flat.tables[table].parameters.iter().map(|&p| if domain_of[p] == domain { element } else { 0 });
                    let entry = (table, self.row(table, args));
                    if element < entries.len() && entries.len() < size && !entries.contains(&entry) {
                        entries.push(entry);
                    }
                }
            }
            limits.extend(entries.into_iter().zip(0..));
        }
        limits
    }

    fn add_instances(
        &mut self,
        clause: &FlatClause,
        variables: &[Slot],
        values: &mut [usize],
        budget: &mut Budget,
    ) -> Result<(), Reason> {
        let bounds: Vec<_> = variables.iter().map(|&slot| self.size(slot)).collect();
        let (mut tuple, mut lits) = (vec![0; variables.len()], Vec::new());
        loop {
            budget.spend(1 + clause.len() as u64 / 2 + u64::from(self.has_several_groups))?;
            variables.iter().zip(&tuple).for_each(|(&slot, &value)| values[slot] = value);
            if self.instance(clause, values, &mut lits).is_some() {
                let flags =
                    variables.iter().filter_map(|&slot| self.flags[self.domains.group_of[slot]].get(values[slot]));
                lits.extend(flags.map(|flag| flag.lit(false)));
                self.solver.add_clause(&lits, None);
            }
            if !advance(&mut tuple, &bounds) {
                return Ok(());
            }
        }
    }

    /// `None` if the instance is true whatever the tables say.
    fn instance(&self, clause: &FlatClause, values: &[usize], lits: &mut Vec<Lit>) -> Option<()> {
        lits.clear();
        let number = |slot: Slot| match self.flat.sorts[slot] {
            Sort::INT => self.integers[values[slot]].clone(),
            _ => Integer::from(values[slot] as i64),
        };
        for literal in clause {
            match &literal.atom {
                Atom::Entry { table, args, value } => {
                    let row = self.row(*table, args.iter().map(|&slot| values[slot]));
                    let lit = self.has_value(*table, row, value.map_or(1, |slot| values[slot]));
                    lits.push(if literal.positive { lit } else { !lit });
                }
                Atom::Same(a, b) if (values[*a] == values[*b]) == literal.positive => return None,
                Atom::Test(test) if test.value(&number).is_one() == literal.positive => return None,
                Atom::Same(..) | Atom::Test(_) => {}
            }
        }
        Some(())
    }

    /// How many elements of the group exist in the model.
    pub fn population(&self, group: usize) -> usize {
        let absent = self.flags[group].iter().filter(|flag| self.solver.trail().is_true(flag.lit(false)));
        self.sizes[group] - absent.count()
    }

    /// An argument beyond its domain is a copy of the first element.
    pub fn value(&self, table: usize, args: &[usize]) -> usize {
        let own = &self.flat.tables[table];
        let row =
            self.row(table, own.parameters.iter().zip(args).map(|(&p, &arg)| if arg < self.size(p) { arg } else { 0 }));
        (0..self.size(own.result))
            .find(|&value| self.solver.trail().is_true(self.has_value(table, row, value)))
            .unwrap_or(0)
    }
}

fn variables_of(clause: &FlatClause) -> Vec<Slot> {
    let variables: BTreeSet<_> = clause.iter().flat_map(|literal| literal.variables()).collect();
    variables.into_iter().collect()
}
