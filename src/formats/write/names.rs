//! Distinct, legal names for sorts, symbols and variables, as close to their own as a dialect allows.
//!
//! All of them share one name space, and quotes do not tell two names apart, since some provers see it that way.

use crate::logic::{Op, Origin, Sort, Symbol, Term, Terms, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

/// What has a name outside every binder.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Global {
    Sort(Sort),
    Symbol(Symbol),
    /// A theory operation that the dialect lacks, at the sort of its first argument.
    Operation(Op, Sort),
}

/// A set of names, which grows by numbering those that are taken.
#[derive(Default)]
pub struct NameSpace {
    taken: FxHashSet<String>,
    last_numbers: FxHashMap<String, usize>,
}

impl NameSpace {
    pub fn claim(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.last_numbers.entry(wish.to_owned()).or_default();
            *number += 1;
            name = format!("{wish}_{number}");
        }
        name
    }
}

pub struct Names {
    /// Makes a name legal, in a way that a numbered suffix does not undo.
    legalize: fn(&str) -> String,
    space: NameSpace,
    globals: FxHashMap<Global, String>,
    /// The variables in scope, each with the number of binders around that bind it.
    variables: FxHashMap<Term, (String, usize)>,
}

impl Names {
    /// Names the symbols among `subterms`. The user's own choose first.
    pub fn new(terms: &Terms, subterms: &[Term], reserved: &[&str], legalize: fn(&str) -> String) -> Self {
        let space = NameSpace { taken: reserved.iter().map(|&word| word.to_owned()).collect(), ..NameSpace::default() };
        let mut names = Self { legalize, space, globals: FxHashMap::default(), variables: FxHashMap::default() };
        let mut symbols = symbols(terms, subterms);
        symbols.sort_by_key(|&symbol| terms.symbol(symbol).origin != Origin::Declared);
        let is_free = |names: &Self, symbol| !names.space.taken.contains(&legalize(&terms.symbol(symbol).name));
        // Numbered names come second, so that a second `x` cannot take the name of the user's `x_1`.
        for numbering in [false, true] {
            for &symbol in &symbols {
                if numbering || is_free(&names, symbol) {
                    names.global(Global::Symbol(symbol), &terms.symbol(symbol).name);
                }
            }
        }
        names
    }

    pub fn global(&mut self, global: Global, wish: &str) -> &str {
        self.globals.entry(global).or_insert_with(|| self.space.claim(&(self.legalize)(wish)))
    }

    /// A name that nothing else gets.
    pub fn fresh(&mut self, wish: &str) -> String {
        self.space.claim(wish)
    }

    /// Enters a binder. `spell` makes a name fit for a variable.
    pub fn bind(&mut self, terms: &Terms, variable: Term, spell: fn(&str) -> String) -> &str {
        let (name, binders) = self.variables.entry(variable).or_insert_with(|| {
            let wish = match terms.op(variable) {
                Op::Variable(Variable::Numbered(number)) => format!("X{number}"),
                _ => spell(terms.variable_name(variable).map_or("x", |name| name)),
            };
            let mut candidates = std::iter::once(wish.clone()).chain((1..).map(|number| format!("{wish}{number}")));
            (candidates.find(|name| self.space.taken.insert(name.clone())).unwrap_or_default(), 0)
        });
        *binders += 1;
        name
    }

    pub fn unbind(&mut self, variable: Term) {
        let (name, binders) = self.variables.get_mut(&variable).expect("the variable was bound");
        *binders -= 1;
        if *binders == 0 {
            self.space.taken.remove(name);
            self.variables.remove(&variable);
        }
    }

    pub fn variable(&self, variable: Term) -> &str {
        &self.variables[&variable].0
    }
}

/// The symbols that head these terms, in the order of their declarations.
pub fn symbols(terms: &Terms, subterms: &[Term]) -> Vec<Symbol> {
    let head = |&term: &Term| if let Op::Apply(symbol) = terms.op(term) { Some(symbol) } else { None };
    let mut symbols: Vec<_> = subterms.iter().filter_map(head).collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}

/// Spells each character that is not allowed by its code: `größe` becomes `gr_f6_dfe`.
pub fn escape(name: &str, is_allowed: impl Fn(char) -> bool) -> String {
    let spell = |c: char| if is_allowed(c) { c.to_string() } else { format!("_{:x}", u32::from(c)) };
    if name.is_empty() { "unnamed".to_owned() } else { name.chars().map(spell).collect() }
}
