//! Signs, monotonicity and tangent planes. All are one lemma: if `p ≥ 0` and `q ≥ 0` then `p·q ≥ 0`.

use super::{Product, Situation};
use crate::logic::{Literal, Monomial, Op, Polynomial, Rule, Terms};
use crate::prover::Budget;
use crate::prover::ground::Solver;
use std::collections::BTreeSet;

const MAX_LEMMAS_PER_ROUND: usize = 24;
const MAX_TRIALS_PER_ROUND: usize = 20_000;
/// Tangents at larger values are a sign of a search that runs away.
const MAX_TANGENT_BITS: usize = 512;

struct Search<'a> {
    solver: &'a mut Solver,
    terms: &'a mut Terms,
    situation: &'a Situation,
    /// Those that lemmas are looked for on.
    products: Vec<&'a Product>,
    /// How many monomials a lemma's product may bring in.
    new_monomials: usize,
    found: usize,
    trials: usize,
}

impl Solver {
    pub(super) fn add_order_lemmas(&mut self, terms: &mut Terms, situation: &Situation, budget: &mut Budget) -> bool {
        self.product_rounds += 1;
        let (round, tactic) = (self.product_rounds, self.tactic);
        let mut search =
            Search { solver: self, terms, situation, products: Vec::new(), new_monomials: 0, found: 0, trials: 0 };
        // The products that only lemmas have brought in wait until the problem's own give nothing.
        for is_relevant in [true, false] {
            search.products.extend(situation.products.iter().filter(|product| product.is_relevant == is_relevant));
            let turn = tactic.first_product(search.products.len());
            search.products.rotate_left(turn);
            if is_relevant || !tactic.is_algebraic {
                search.new_monomials = usize::MAX;
                search.signs();
                search.new_monomials = 0;
                search.cofactors();
            }
            if search.found == 0 {
                if is_relevant || !tactic.is_algebraic {
                    search.monotonicity();
                }
                search.known_inequalities();
            }
            if search.found > 0 {
                break;
            }
        }
        if !tactic.is_algebraic && (search.found == 0 || round.is_multiple_of(8)) {
            search.new_monomials = 1;
            search.unrelated_pairs();
            search.new_monomials = if round.is_multiple_of(2) { 2 } else { 0 };
            search.known_inequalities();
            search.new_monomials = usize::MAX;
            search.found = search.found.min(MAX_LEMMAS_PER_ROUND / 2);
            search.tangents();
        }
        budget.charge(12 * search.trials as u64);
        search.found > 0
    }

    /// Says that `p·q ≥ 0` if both are. Whether that is news.
    pub(super) fn add_sign_lemma(&mut self, terms: &mut Terms, p: &Polynomial, q: &Polynomial) -> bool {
        let Some(product) = p.times(q).filter(|_| p.degree() > 0 && q.degree() > 0) else { return false };
        let zero = terms.int(0);
        let mut lemma = [p, q, &product].map(|polynomial| {
            let term = polynomial.to_term(terms);
            Literal::holds(terms.make(Op::LessEq, &[zero, term]))
        });
        lemma[..2].sort_unstable();
        self.add_lemma(vec![!lemma[0], !lemma[1], lemma[2]], Rule::Product)
    }
}

fn lone(monomial: &Monomial) -> Polynomial {
    Polynomial::monomial(monomial.clone())
}

/// Each way to take one factor out.
fn splits(monomial: &Monomial) -> impl Iterator<Item = (Polynomial, Polynomial)> + '_ {
    let distinct = monomial.factors().chunk_by(|a, b| a == b).map(|run| Monomial::new([run[0]]));
    distinct.map(|factor| (lone(&factor), lone(&monomial.without(&factor))))
}

impl<'a> Search<'a> {
    fn wrong(&self) -> impl Iterator<Item = &'a Product> + use<'a> {
        self.products.clone().into_iter().filter(|product| product.is_wrong)
    }

    /// Pairs of products of which one is wrong.
    fn pairs(&self) -> impl Iterator<Item = (&'a Product, &'a Product)> + use<'a> {
        let products = self.products.clone();
        self.wrong().flat_map(move |a| {
            products.clone().into_iter().filter(|b| !b.is_wrong || b.monomial < a.monomial).map(move |b| (a, b))
        })
    }

    fn is_done(&self) -> bool {
        self.found >= MAX_LEMMAS_PER_ROUND || self.trials >= MAX_TRIALS_PER_ROUND
    }

    fn signs(&mut self) {
        for product in self.wrong() {
            for (factor, rest) in splits(&product.monomial) {
                self.try_signs(&factor, &rest);
            }
        }
    }

    /// `g·u` against `g·v`, and `x²` against `y²`.
    fn monotonicity(&mut self) {
        for (a, b) in self.pairs() {
            let (u, v) = (a.monomial.without(&b.monomial), b.monomial.without(&a.monomial));
            if u != a.monomial {
                self.try_signs(&lone(&u).minus(&lone(&v)), &lone(&a.monomial.without(&u)));
            } else if let ([x, x2], [y, y2]) = (u.factors(), v.factors())
                && (x, y) == (x2, y2)
            {
                let (x, y) = (Polynomial::factor(*x), Polynomial::factor(*y));
                self.try_signs(&x.minus(&y), &x.plus(&y));
            }
            if let ([x, y], [z, z2]) = (a.monomial.factors(), b.monomial.factors())
                && z == z2
                && x != y
                && (z == x || z == y)
            {
                let (x, y) = (Polynomial::factor(*x), Polynomial::factor(*y));
                for base in [x.minus(&y), x.plus(&y)] {
                    self.try_signs(&base, &base);
                }
            }
        }
    }

    /// `x·y` against `z·w`, by way of `z·y`.
    fn unrelated_pairs(&mut self) {
        for (a, b) in self
            .pairs()
            .filter(|(a, b)| a.is_relevant && b.is_relevant && a.monomial.without(&b.monomial) == a.monomial)
        {
            for ((x, y), (z, w)) in
                splits(&a.monomial).flat_map(|own| splits(&b.monomial).map(move |other| (own.clone(), other)))
            {
                self.try_signs(&x.minus(&z), &y);
                self.try_signs(&y.minus(&w), &z);
            }
        }
    }

    /// Products of two inequalities of the problem, or of one and the sign of a factor.
    fn known_inequalities(&mut self) {
        let factors: BTreeSet<_> = self.wrong().flat_map(|product| product.monomial.factors()).copied().collect();
        let touches = |p: &&Polynomial| p.factors().any(|factor| factors.contains(&factor));
        let inequalities: Vec<_> = self.situation.inequalities.iter().filter(touches).collect();
        for (position, p) in inequalities.iter().enumerate() {
            for q in &inequalities[..=position] {
                self.try_product(p, q);
            }
            for &factor in &factors {
                self.sign_facts(&Polynomial::factor(factor)).iter().any(|sign| self.try_product(p, sign));
            }
        }
    }

    /// In a constraint `x·p + q`, the sign of `p` times what is known of `x`: a multiple of `x` is 0 or at least as far out.
    fn cofactors(&mut self) {
        let constraints =
            self.situation.equations.iter().chain(&self.situation.inequalities).filter(|p| p.degree() > 1);
        for constraint in constraints.chain(&self.solver.derived_equations.clone()) {
            let products = constraint.summands().iter().filter(|(monomial, _)| monomial.factors().len() > 1);
            for factor in products.flat_map(|(monomial, _)| monomial.factors()).copied().collect::<BTreeSet<_>>() {
                self.try_signs(&constraint.split_off(factor).0, &Polynomial::factor(factor));
            }
        }
    }

    fn tangents(&mut self) {
        for product in self.wrong() {
            let Some((x, y)) = splits(&product.monomial).next() else { continue };
            let values = [self.situation.value(&x), self.situation.value(&y)];
            if values.iter().all(|value| value.bits() <= MAX_TANGENT_BITS) {
                let (dx, dy) = (x.offset(-&values[0]), y.offset(-&values[1]));
                let (dx_down, dy_down) = (dx.negated(), dy.negated());
                for (p, q) in [(&dx, &dy), (&dx, &dy_down), (&dx_down, &dy), (&dx_down, &dy_down)] {
                    self.try_product(p, q);
                }
            }
        }
    }

    /// Polynomials that are at least 0 and tell how far this one is from 0, up to 1 or 2; the weaker first.
    fn sign_facts(&self, polynomial: &Polynomial) -> Vec<Polynomial> {
        let value = self.situation.value(polynomial);
        let size = self.situation.magnitude(polynomial.clone());
        let reach = self.solver.tactic.reach_of_signs();
        let known = value.abs().to_i64().map_or(reach, |distance| distance.min(reach));
        let at_least = (0..=known).map(|distance| size.offset((-distance).into()));
        at_least.chain((known < reach).then(|| size.negated().offset(known.into()))).collect()
    }

    fn try_signs(&mut self, p: &Polynomial, q: &Polynomial) {
        if !self.is_done() {
            let (of_p, of_q) = (self.sign_facts(p), self.sign_facts(q));
            of_p.iter().any(|p| of_q.iter().any(|q| self.try_product(p, q)));
        }
    }

    /// Adds the lemma if the values break it. They make `p` and `q` at least 0.
    fn try_product(&mut self, p: &Polynomial, q: &Polynomial) -> bool {
        if self.is_done() || p.degree() == 0 || q.degree() == 0 {
            return false;
        }
        self.trials += 1;
        let is_useful = |product: &Polynomial| {
            self.situation.new_monomials(product) <= self.new_monomials && self.situation.value(product).is_negative()
        };
        let is_new =
            p.times(q).is_some_and(|product| is_useful(&product)) && self.solver.add_sign_lemma(self.terms, p, q);
        self.found += usize::from(is_new);
        is_new
    }
}
