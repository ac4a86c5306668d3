//! TPTP's types, and its symbols: declared, undeclared, and distinct objects.

use super::formulas::Elaborator;
use super::syntax::{Expr, Head, Kind};
use super::tuples::{TupleSymbols, is_tuple};
use crate::formats::read::error::{Fault, Reading};
use crate::formats::read::typing::MAX_DISTINCT;
use crate::logic::{Input, Origin, Role, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

pub struct Signature {
    /// `$i`.
    pub individuals: Sort,
    pub tuple_symbols: TupleSymbols,
    sorts: FxHashMap<String, Sort>,
    declared: FxHashMap<String, Symbol>,
    /// Without a declaration, one name may stand for a function and a predicate of each arity.
    undeclared: FxHashMap<String, Vec<Symbol>>,
    objects: FxHashMap<String, Term>,
}

impl Signature {
    pub fn new(terms: &mut Terms) -> Self {
        Self {
            individuals: terms.declare_sort("$i"),
            tuple_symbols: TupleSymbols::default(),
            sorts: FxHashMap::default(),
            declared: FxHashMap::default(),
            undeclared: FxHashMap::default(),
            objects: FxHashMap::default(),
        }
    }

    pub fn declared(&self, name: &str) -> Option<Symbol> {
        self.declared.get(name).copied()
    }
}

pub struct Type {
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

/// The two sides of `name: type`.
pub fn typing<'e, 'a>(expr: &'e Expr<'a>) -> Reading<(&'e str, &'e Expr<'a>)> {
    if expr.sides("<<").is_some() {
        return Err(Fault::outside_logic(expr.span, "a subtype"));
    }
    let named = expr.sides(":").and_then(|(name, of_type)| Some((name.word()?, of_type)));
    named.ok_or_else(|| Fault::syntax(expr.span, "expected a declaration, such as `f: $int > $o`"))
}

impl Elaborator<'_> {
    pub fn declare(&mut self, expr: &Expr) -> Reading<()> {
        let (name, of_type) = typing(expr)?;
        if matches!(&of_type.kind, Kind::Apply(Head::Defined("$tType"), args) if args.is_empty()) {
            self.signature.sorts.entry(name.to_owned()).or_insert_with(|| self.build.terms.declare_sort(name));
            return Ok(());
        }
        let of_type = self.function_type(of_type)?;
        let used = self.signature.undeclared.get(name).and_then(|symbols| symbols.first().copied());
        let symbol = match self.signature.declared(name).or(used) {
            Some(earlier) => earlier,
            None => self.new_symbol(name, &of_type),
        };
        let info = self.build.terms.symbol(symbol);
        if *info.parameters != *of_type.parameters || info.result != of_type.result {
            return Err(Fault::ill_typed(expr.span, format!("`{name}` already has another type")));
        }
        self.signature.declared.insert(name.to_owned(), symbol);
        Ok(())
    }

    fn new_symbol(&mut self, name: &str, of_type: &Type) -> Symbol {
        // Only a distinct object has a name in double quotes.
        let guard = if name.starts_with('"') { "_" } else { "" };
        let (terms, name) = (&mut *self.build.terms, format!("{guard}{name}"));
        if of_type.parameters.iter().chain([&of_type.result]).any(|&sort| is_tuple(terms, sort)) {
            self.signature.tuple_symbols.declare(terms, &name, of_type)
        } else {
            terms.declare(&name, &of_type.parameters, of_type.result, Origin::Declared)
        }
    }

    /// `(a * b) > c`, `a > b > c`, or a sort.
    pub fn function_type(&mut self, mut expr: &Expr) -> Reading<Type> {
        let mut parameters = Vec::new();
        while let [domains @ .., range] = expr.operands(">")
            && !domains.is_empty()
        {
            let mut factors: Vec<_> = domains.iter().rev().collect();
            while let Some(factor) = factors.pop() {
                match factor.operands("*") {
                    [only] => parameters.push(self.sort(only)?),
                    several => factors.extend(several.iter().rev()),
                }
            }
            expr = range;
        }
        Ok(Type { parameters, result: self.sort(expr)? })
    }

    pub fn sort(&mut self, expr: &Expr) -> Reading<Sort> {
        let outside = |what: &str| Err(Fault::outside_logic(expr.span, what));
        match &expr.kind {
            Kind::Apply(Head::Defined(name), args) => match (*name, &args[..]) {
                ("$i" | "$iType", []) => Ok(self.signature.individuals),
                ("$o" | "$oType", []) => Ok(Sort::BOOL),
                ("$int", []) => Ok(Sort::INT),
                ("$array", [index, element]) => {
                    let parts = [self.sort(index)?, self.sort(element)?];
                    if parts.iter().any(|&part| is_tuple(self.build.terms, part)) {
                        return outside("a tuple in an array");
                    }
                    Ok(self.build.terms.array_sort(parts[0], parts[1]))
                }
                ("$array", _) => Err(Fault::ill_typed(expr.span, "`$array` takes an index sort and an element sort")),
                ("$real" | "$rat", _) => outside(&format!("the sort `{name}`")),
                ("$tType", _) => outside("polymorphism"),
                _ => Err(Fault::ill_typed(expr.span, format!("`{name}` is not a sort"))),
            },
            Kind::Apply(Head::Word(name), args) if args.is_empty() => {
                let undeclared = || Fault::ill_typed(expr.span, format!("the sort `{name}` is not declared"));
                self.signature.sorts.get(&**name).copied().ok_or_else(undeclared)
            }
            Kind::List(items) => {
                let components = items.iter().map(|item| self.sort(item)).collect::<Reading<Vec<_>>>()?;
                Ok(self.build.terms.tuple_sort(&components))
            }
            Kind::Apply(Head::Word(_) | Head::Variable(_), _) | Kind::Binder { .. } => outside("polymorphism"),
            Kind::Infix(">", _) => outside("a function as an argument or a variable"),
            Kind::Infix("*" | "+", _) => outside("a product or a union as a sort"),
            _ => Err(Fault::syntax(expr.span, "expected a sort")),
        }
    }

    /// A predicate or a function on `$i`, as its place suggests.
    pub fn undeclared(&mut self, name: &str, arity: usize, hint: Option<Sort>) -> Symbol {
        let individuals = self.signature.individuals;
        let earlier = |result: Sort| {
            let fits = |&&symbol: &&Symbol| {
                let info = self.build.terms.symbol(symbol);
                info.parameters.len() == arity && info.result == result
            };
            self.signature.undeclared.get(name)?.iter().find(fits).copied()
        };
        let result = if hint == Some(Sort::BOOL) { Sort::BOOL } else { individuals };
        let may_be_formula = hint.is_none() && self.language.is_typed();
        earlier(result).or_else(|| earlier(Sort::BOOL).filter(|_| may_be_formula)).unwrap_or_else(|| {
            let symbol = self.new_symbol(name, &Type { parameters: vec![individuals; arity], result });
            self.signature.undeclared.entry(name.to_owned()).or_default().push(symbol);
            symbol
        })
    }

    pub fn distinct_object(&mut self, name: &str) -> Term {
        let declare = || self.build.terms.fresh_constant(name, self.signature.individuals, Origin::Declared);
        *self.signature.objects.entry(name.to_owned()).or_insert_with(declare)
    }

    /// The axiom that the distinct objects differ. Very many are numbered instead, which is linear but brings in arithmetic.
    pub fn distinctness(&mut self) -> Option<Input> {
        let terms = &mut *self.build.terms;
        let mut objects: Vec<_> = self.signature.objects.values().copied().collect();
        objects.sort_unstable();
        let formula = match objects.len() {
            0 | 1 => return None,
            2..=MAX_DISTINCT => terms.distinct(&objects),
            _ => {
                let number_of = terms.declare("object_number", &[self.signature.individuals], Sort::INT, Origin::Named);
                let numbered = |(object, number): (Term, i64)| {
                    let (left, right) = (terms.apply(number_of, &[object]), terms.int(number));
                    terms.equal(left, right)
                };
                let equations: Vec<_> = objects.into_iter().zip(0..).map(numbered).collect();
                terms.and(&equations)
            }
        };
        Some(Input { name: "distinct_objects".into(), role: Role::Axiom, formula })
    }
}
