//! Terms as nodes, and atoms as variables of the SAT solver.
//!
//! Inequalities with one normal form share a variable. Equalities do not, since congruence closure needs their sides.

use super::Solver;
use super::arithmetic::{Constraint, Relation, Sum};
use super::congruence::Node;
use super::sat::{self, Lit, Var};
use super::simplex::Unknown;
use super::theories::{Label, Theories};
use crate::logic::{Literal, Monomial, Op, Polynomial, Rule, Sort, Term, Terms};
use crate::number::Integer;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub const FALSE: Node = Node(0);
pub const TRUE: Node = Node(1);

pub enum Kind {
    /// A symbol, an array operation or a division, over its parts.
    Application,
    /// The product of its parts.
    Product,
    /// This constant plus these multiples of its parts.
    Linear(Integer, Vec<Integer>),
    /// A truth value, or a product that is too large to multiply out.
    Opaque,
}

pub struct NodeInfo {
    pub term: Term,
    pub kind: Kind,
    pub parts: SmallVec<[Node; 4]>,
    /// For each integer node that is not `Linear`.
    pub unknown: Option<Unknown>,
}

pub struct Atom {
    /// What the variable stands for when it is true.
    pub literal: Literal,
    pub parts: SmallVec<[Node; 2]>,
}

#[derive(Default)]
pub struct Nodes {
    infos: Vec<NodeInfo>,
    node_of: FxHashMap<Term, Node>,
    /// By variable.
    atoms: Vec<Atom>,
    lit_of: FxHashMap<Term, Lit>,
    inequalities: FxHashMap<(Unknown, Integer), Var>,
    monomial_of: FxHashMap<Unknown, Node>,
    /// The equalities of integers and of arrays, whose failure needs a lemma.
    pub equalities: Vec<Var>,
    pub products: Vec<Node>,
    /// By the name of a conditional array: the arrays that it may be.
    pub branches: FxHashMap<Node, Vec<Node>>,
}

impl Nodes {
    pub fn new(sat: &mut sat::Solver<Theories>) -> Self {
        let mut nodes = Self::default();
        let truth = sat.new_var().lit(true);
        nodes.atoms.push(Atom { literal: Literal::holds(Term::TRUE), parts: smallvec![TRUE, FALSE] });
        for (term, lit) in [(Term::FALSE, !truth), (Term::TRUE, truth)] {
            nodes.node_of.insert(term, sat.theory.congruence.add_node(None));
            nodes.infos.push(NodeInfo { term, kind: Kind::Opaque, parts: smallvec![], unknown: None });
            nodes.lit_of.insert(term, lit);
        }
        sat.theory.congruence.add_equality(TRUE, FALSE, !truth);
        sat.add_clause(&[truth], Label::Explained(Rule::Congruence));
        nodes
    }

    pub fn count(&self) -> usize {
        self.infos.len()
    }

    #[inline]
    pub fn info(&self, node: Node) -> &NodeInfo {
        &self.infos[node.index()]
    }

    pub fn known_node(&self, term: Term) -> Option<Node> {
        self.node_of.get(&term).copied()
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn known_lit(&self, atom: Term) -> Option<Lit> {
        self.lit_of.get(&atom).copied()
    }

    pub fn literal(&self, lit: Lit) -> Literal {
        let literal = self.atoms[lit.var().index()].literal;
        if lit.is_positive() { literal } else { !literal }
    }

    /// The node of the monomial that an unknown stands for, unless it stands for a sum.
    pub fn monomial(&self, unknown: Unknown) -> Option<&NodeInfo> {
        self.monomial_of.get(&unknown).map(|&node| self.info(node))
    }
}

/// `scale · unknown + constant`.
struct Scaled {
    scale: Integer,
    unknown: Unknown,
    constant: Integer,
    parts: SmallVec<[Node; 2]>,
}

impl Solver {
    /// The solver must be at level 0.
    pub(super) fn lit(&mut self, terms: &mut Terms, literal: Literal) -> Lit {
        let lit = self.nodes.known_lit(literal.atom).unwrap_or_else(|| self.add_atom(terms, literal.atom));
        if literal.positive { lit } else { !lit }
    }

    fn add_atom(&mut self, terms: &mut Terms, atom: Term) -> Lit {
        let lit = match (terms.op(atom), terms.args(atom)) {
            (Op::Eq, &[left, right]) if left >= right => match terms.equal(right, left) {
                _ if left == right => self.truth(true),
                mirrored => self.lit(terms, Literal::holds(mirrored)),
            },
            (Op::Eq, &[left, right]) => self.add_equality(terms, atom, left, right),
            (op @ (Op::Less | Op::LessEq), &[left, right]) => {
                let excess = Polynomial::difference(terms, left, right).offset(i64::from(op == Op::Less).into());
                self.add_inequality(terms, atom, &excess)
            }
            _ => {
                self.node(terms, atom);
                return self.nodes.lit_of[&atom];
            }
        };
        self.nodes.lit_of.insert(atom, lit);
        lit
    }

    fn truth(&self, value: bool) -> Lit {
        self.nodes.lit_of[&Term::truth(value)]
    }

    fn new_atom(&mut self, literal: Literal, parts: SmallVec<[Node; 2]>) -> Var {
        self.nodes.atoms.push(Atom { literal, parts });
        self.sat.new_var()
    }

    fn add_equality(&mut self, terms: &mut Terms, atom: Term, left: Term, right: Term) -> Lit {
        let mut constraint = None;
        if terms.sort(left) == Sort::INT {
            let difference = Polynomial::difference(terms, left, right);
            let Some(Scaled { scale, unknown, constant, .. }) = self.scaled(terms, &difference) else {
                return self.truth(difference.constant_part().is_zero());
            };
            if !scale.divides(&constant) {
                return self.truth(false);
            }
            let relation = Relation::Equal { flipped: scale.is_negative() };
            constraint = Some(Constraint { unknown, relation, constant: (-constant.div_floor(&scale)).into() });
        }
        let sides = [self.node(terms, left), self.node(terms, right)];
        let var = self.new_atom(Literal::holds(atom), sides.into());
        self.sat.theory.congruence.add_equality(sides[0], sides[1], var.lit(true));
        let is_array = terms.array_parts(terms.sort(left)).is_some();
        // A name is made after its branches, and `right` is the younger side.
        if is_array && terms.is_name(right) {
            self.nodes.branches.entry(sides[1]).or_default().push(sides[0]);
        }
        if constraint.is_some() || is_array {
            self.nodes.equalities.push(var);
        }
        if let Some(constraint) = constraint {
            self.sat.theory.arithmetic.add_atom(var, constraint);
        }
        var.lit(true)
    }

    /// The atom says `excess ≤ 0`.
    fn add_inequality(&mut self, terms: &mut Terms, atom: Term, excess: &Polynomial) -> Lit {
        let Some(Scaled { scale, unknown, constant, parts }) = self.scaled(terms, excess) else {
            return self.truth(!excess.constant_part().is_positive());
        };
        let positive = scale.is_positive();
        let limit = if positive { (-constant).div_floor(&scale) } else { (-constant).div_ceil(&scale) - Integer::ONE };
        if let Some(var) = self.nodes.inequalities.get(&(unknown, limit.clone())) {
            return var.lit(positive);
        }
        let var = self.new_atom(Literal { atom, positive }, parts);
        self.nodes.inequalities.insert((unknown, limit.clone()), var);
        self.sat
            .theory
            .arithmetic
            .add_atom(var, Constraint { unknown, relation: Relation::AtMost, constant: limit.into() });
        var.lit(positive)
    }

    /// `None` for a constant.
    fn scaled(&mut self, terms: &mut Terms, polynomial: &Polynomial) -> Option<Scaled> {
        let summands = polynomial.variable_part();
        let content = polynomial.content();
        let scale = if summands.first()?.1.is_negative() { -content } else { content };
        let parts: SmallVec<[Node; 2]> = self.monomial_nodes(terms, polynomial).into_iter().collect();
        let unknowns = parts.iter().map(|&node| self.nodes.info(node).unknown.expect("a monomial has an unknown"));
        let sum: Sum = unknowns
            .zip(summands)
            .map(|(unknown, (_, coefficient))| (unknown, coefficient.div_floor(&scale)))
            .collect();
        Some(Scaled {
            scale,
            unknown: self.sat.theory.arithmetic.unknown_for(sum),
            constant: polynomial.constant_part(),
            parts,
        })
    }

    fn monomial_nodes(&mut self, terms: &mut Terms, polynomial: &Polynomial) -> SmallVec<[Node; 4]> {
        let node = |(monomial, _): &(Monomial, Integer)| {
            let term = monomial.to_term(terms);
            self.nodes.known_node(term).unwrap_or_else(|| match monomial.factors() {
                [_] if terms.op(term) == Op::Mul => self.add_node(terms, term, Kind::Opaque, smallvec![]),
                [_] => self.node(terms, term),
                factors => {
                    let parts = factors.iter().map(|&factor| self.node(terms, factor)).collect();
                    self.add_node(terms, term, Kind::Product, parts)
                }
            })
        };
        polynomial.variable_part().iter().map(node).collect()
    }

    pub(super) fn node(&mut self, terms: &mut Terms, term: Term) -> Node {
        if let Some(node) = self.nodes.known_node(term) {
            return node;
        }
        if !matches!(terms.op(term), Op::Numeral(_) | Op::Add | Op::Sub | Op::Neg | Op::Mul) {
            let parts = terms.owned_args(term).into_iter().map(|arg| self.node(terms, arg)).collect();
            return self.add_node(terms, term, Kind::Application, parts);
        }
        let polynomial = Polynomial::of(terms, term);
        let parts = self.monomial_nodes(terms, &polynomial);
        self.nodes.known_node(term).unwrap_or_else(|| {
            let coefficients = polynomial.variable_part().iter().map(|(_, coefficient)| coefficient.clone()).collect();
            self.add_node(terms, term, Kind::Linear(polynomial.constant_part(), coefficients), parts)
        })
    }

    fn add_node(&mut self, terms: &mut Terms, term: Term, kind: Kind, parts: SmallVec<[Node; 4]>) -> Node {
        let is_application = matches!(kind, Kind::Application) && !parts.is_empty();
        let node = self.sat.theory.congruence.add_node(is_application.then(|| (terms.op(term), parts.clone())));
        let is_monomial = terms.sort(term) == Sort::INT && !matches!(kind, Kind::Linear(..));
        let unknown = is_monomial.then(|| self.sat.theory.arithmetic.add_monomial());
        self.nodes.monomial_of.extend(unknown.map(|unknown| (unknown, node)));
        if matches!(kind, Kind::Product) {
            self.nodes.products.push(node);
        }
        self.nodes.infos.push(NodeInfo { term, kind, parts, unknown });
        self.nodes.node_of.insert(term, node);
        if terms.sort(term) == Sort::BOOL {
            let lit = self.new_atom(Literal::holds(term), smallvec![node]).lit(true);
            self.nodes.lit_of.insert(term, lit);
            self.sat.theory.congruence.add_equality(node, TRUE, lit);
            self.sat.theory.congruence.add_equality(node, FALSE, !lit);
        }
        if let (Op::Quotient(rounding) | Op::Remainder(rounding), &[dividend, divisor]) =
            (terms.op(term), terms.args(term))
        {
            self.define_division(terms, rounding, dividend, divisor);
        }
        node
    }
}
