//! How a recursive function descends, as far as its definition shows it.

use crate::logic::{Definition, Op, Polynomial, Sort, Substitution, Term, Terms};
use crate::number::Integer;

pub struct Recursion {
    pub definition: Definition,
    /// Over the parameters. A wrong guess only makes inductions fail.
    pub measure: Term,
    /// By parameter: how the calls change it.
    pub changes: Vec<Change>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    None,
    Falls,
    Rises,
    Other,
}

impl Recursion {
    pub fn of(terms: &mut Terms, definition: Definition) -> Option<Self> {
        let subterms = terms.subterms([definition.body]);
        let calls: Vec<_> = subterms
            .iter()
            .filter(|&&term| terms.op(term) == Op::Apply(definition.symbol))
            .map(|&call| terms.owned_args(call))
            .collect();
        let changes: Vec<_> = (definition.parameters.iter().enumerate())
            .map(|(position, &parameter)| {
                let changes = calls.iter().map(|args| change(terms, parameter, args[position]));
                changes.reduce(|a, b| {
                    if a == b || b == Change::None {
                        a
                    } else if a == Change::None {
                        b
                    } else {
                        Change::Other
                    }
                })
            })
            .collect::<Option<_>>()?;
        // A test that ends the recursion compares the measure with a constant.
        let is_test = |term: &&Term| {
            matches!(terms.op(**term), Op::Less | Op::LessEq | Op::Eq)
                && terms.sort(terms.args(**term)[0]) == Sort::INT
                && terms.free_variables(**term).iter().all(|variable| definition.parameters.contains(variable))
        };
        let differences = subterms
            .iter()
            .filter(is_test)
            .map(|&test| Polynomial::difference(terms, terms.args(test)[0], terms.args(test)[1]));
        let mut measures: Vec<_> =
            differences.map(|p| Polynomial::new(p.variable_part().to_vec())).flat_map(|p| [p.negated(), p]).collect();
        let changing: Vec<_> = definition
            .parameters
            .iter()
            .zip(&changes)
            .filter(|(p, change)| **change != Change::None && terms.sort(**p) == Sort::INT)
            .map(|(&p, _)| Polynomial::factor(p))
            .collect();
        let tested: Vec<_> = changing.iter().filter(|&p| measures.contains(p)).collect();
        let fallback = tested.iter().fold(Polynomial::default(), |sum, p| sum.plus(p));
        measures.extend(changing.iter().cloned());
        let falls = |terms: &mut Terms, measure: Term| {
            calls.iter().all(|args| {
                let next = terms
                    .substitute(measure, &definition.parameters.iter().copied().zip(args.iter().copied()).collect());
                change(terms, measure, next) == Change::Falls
            })
        };
        let measures: Vec<_> = measures.iter().map(|measure| measure.to_term(terms)).collect();
        let measure =
            measures.into_iter().find(|&measure| falls(terms, measure)).unwrap_or_else(|| fallback.to_term(terms));
        (!terms.is_ground(measure)).then_some(Self { definition, measure, changes })
    }

    pub fn call(&self, terms: &mut Terms, args: &[Term]) -> Term {
        terms.apply(self.definition.symbol, args)
    }

    pub fn measure_at(&self, terms: &mut Terms, args: &[Term]) -> Term {
        self.at(terms, self.measure, args)
    }

    /// The body with 0 for each recursive call, which for a sum is what one step adds.
    pub fn summand_at(&self, terms: &mut Terms, args: &[Term]) -> Term {
        let (zero, body) = (terms.int(0), self.definition.body);
        let calls =
            terms.subterms([body]).into_iter().filter(|&term| terms.op(term) == Op::Apply(self.definition.symbol));
        let zeros = calls.map(|call| (call, zero)).collect();
        let summand = terms.replace(body, &zeros);
        self.at(terms, summand, args)
    }

    fn at(&self, terms: &mut Terms, term: Term, args: &[Term]) -> Term {
        let substitution: Substitution = self.definition.parameters.iter().copied().zip(args.iter().copied()).collect();
        terms.substitute(term, &substitution)
    }

    /// The one parameter that the calls change, and whether it falls.
    pub fn counter(&self) -> Option<(usize, bool)> {
        let mut changing = self.changes.iter().enumerate().filter(|(_, change)| **change != Change::None);
        match (changing.next(), changing.next()) {
            (Some((position, change @ (Change::Falls | Change::Rises))), None) => {
                Some((position, *change == Change::Falls))
            }
            _ => None,
        }
    }
}

fn change(terms: &Terms, before: Term, after: Term) -> Change {
    let distance =
        (terms.sort(before) == Sort::INT).then(|| Polynomial::difference(terms, after, before).as_constant()).flatten();
    match distance.map(|distance| distance.cmp(&Integer::ZERO)) {
        _ if before == after => Change::None,
        Some(std::cmp::Ordering::Less) => Change::Falls,
        Some(std::cmp::Ordering::Greater) => Change::Rises,
        _ => Change::Other,
    }
}
