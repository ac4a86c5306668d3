//! A finite model finder in the manner of MACE and Paradox: for growing sizes, the clauses become a propositional problem.
//!
//! Integers range over a few values only, so what it finds is a guess until the problem has been evaluated in it. It never refutes.

mod domains;
mod encode;
mod flatten;

use super::prepared::Prepared;
use super::{Budget, Reason};
use crate::logic::{self, Model, Op, Origin, Sort, Terms, Value};
use crate::number::Integer;
use domains::Domains;
use encode::{Encoding, advance};
use flatten::Flat;

const CHECK_FUEL: u64 = 20_000_000;
/// So many of the problem's numerals are among the first integers.
const MAX_NUMERALS: usize = 6;
const MAX_INTEGERS: usize = 24;
const BYTES_PER_ENTRY: usize = 200;

/// A checked model of a problem without arrays, or `None` if larger sizes would not help.
pub fn find_model(terms: &Terms, prepared: &Prepared, budget: &mut Budget) -> Result<Option<Model>, Reason> {
    let flat = flatten(terms, prepared, budget)?;
    let domains = Domains::infer(&flat);
    let (integers, known) = integers(&flat);
    let first_size = |sort| {
        if sort == Sort::BOOL {
            2
        } else if sort == Sort::INT {
            known
        } else {
            1
        }
    };
    let mut sizes: Vec<_> = domains.groups.iter().map(|group| first_size(group.sort)).collect();
    loop {
        let mut encoding = Encoding::new(&flat, &domains, &sizes, &integers);
        let mut blamed = match encoding.solve(budget)? {
            Some(blamed) => blamed,
            None => {
                let model = read_model(terms, &encoding, budget)?;
                if prepared.is_model(terms, &model, CHECK_FUEL, budget) {
                    return Ok(Some(model));
                }
                domains.open_groups().filter(|&group| domains.groups[group].sort == Sort::INT).collect()
            }
        };
        blamed.retain(|&group| domains.groups[group].sort != Sort::INT || sizes[group] < MAX_INTEGERS);
        let Some(least) = blamed.iter().map(|&group| sizes[group]).min() else { return Ok(None) };
        blamed.into_iter().for_each(|group| sizes[group] += usize::from(sizes[group] == least));
    }
}

fn flatten(terms: &Terms, prepared: &Prepared, budget: &mut Budget) -> Result<Flat, Reason> {
    let mut flat = Flat::default();
    for clause in &prepared.clauses {
        let known = flat.sorts.len();
        flat.add_clause(terms, &clause.literals);
        budget.spend(3 * (flat.sorts.len() - known + clause.literals.len()) as u64)?;
    }
    for clause in std::mem::take(&mut flat.clauses) {
        flat.split(clause, budget)?;
    }
    Ok(flat)
}

/// The values that Int ranges over as it grows, and how many to start with: small numerals of the problem, then 1, -1, 2, ….
fn integers(flat: &Flat) -> (Vec<Integer>, usize) {
    let mut values = [&flat.numerals[..], &[Integer::ZERO]].concat();
    values.sort_by_key(|value| (value.abs(), value.clone()));
    values.dedup();
    values.truncate(MAX_NUMERALS);
    let known = values.len();
    for value in (1..=MAX_INTEGERS as i64).flat_map(|value| [value, -value]).map(Integer::from) {
        values.extend((!values.contains(&value)).then_some(value));
    }
    (values, known)
}

fn read_model(terms: &Terms, encoding: &Encoding, budget: &mut Budget) -> Result<Model, Reason> {
    let Encoding { flat, domains, .. } = encoding;
    let mut model = Model::default();
    for group in domains.open_groups().filter(|&group| domains.groups[group].sort != Sort::INT) {
        let size = model.sizes.entry(domains.groups[group].sort).or_insert(1);
        *size = (*size).max(encoding.population(group) as u32);
    }
    let value = |slot: usize, element: usize| match flat.sorts[slot] {
        Sort::BOOL => Value::Bool(element == 1),
        Sort::INT => Value::Int(encoding.integers[element].clone()),
        _ => Value::Element(element as u32),
    };
    let mut stored = 0;
    for (index, table) in flat.tables.iter().enumerate() {
        let is_declared = |op: &Op| matches!(*op, Op::Apply(symbol) if terms.symbol(symbol).origin == Origin::Declared);
        let Some(op) = table.op.filter(is_declared) else { continue };
        let bound = |&slot: &usize| match flat.sorts[slot] {
            Sort::BOOL | Sort::INT => encoding.sizes[domains.group_of[slot]],
            sort => model.size(sort) as usize,
        };
        let bounds: Vec<_> = table.parameters.iter().map(bound).collect();
        let mut args = vec![0; bounds.len()];
        let mut own = logic::Table::constant(value(table.result, encoding.value(index, &args)));
        while advance(&mut args, &bounds) {
            budget.spend(2)?;
            let result = value(table.result, encoding.value(index, &args));
            if result != own.default {
                own.entries
                    .insert(table.parameters.iter().zip(&args).map(|(&slot, &arg)| value(slot, arg)).collect(), result);
                stored += BYTES_PER_ENTRY;
                budget.check_memory(stored)?;
            }
        }
        model.tables.insert(op, own);
    }
    Ok(model)
}
