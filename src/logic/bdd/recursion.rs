//! The operations that fixpoints spend their time in, as recursions over the library's nodes.
//!
//! The library's quantifiers visit the second branch even where the first has settled the result, its
//! substitution takes no shortcut for a renaming, and it has neither a test for a common model nor Coudert
//! and Madre's restrict. These use its nodes, its conjunction and the manager's cache.

use super::manager::{code, Edge, Key, Store};
use super::{Bdd, Bdds, Substitution};
use crate::budget::Halt;
use oxidd_core::function::{BooleanFunction, Function};
use oxidd_core::util::{AllocResult, EdgeDropGuard, Own, Ref};
use oxidd_core::{HasApplyCache, HasLevel, InnerNode, LevelView, Manager, ManagerRef, Node};
use oxidd_rules_bdd::complement_edge::EdgeTag;

/// The operators in the cache's keys, after the library's own.
const AND_EXISTS: u32 = 64;
const MEETS: u32 = 65;
const SUBSTITUTE: u32 = 66;
const SIMPLIFY: u32 = 67;

/// The codes of the constants.
const TRUE: u32 = 0;
const FALSE: u32 = 1;

impl Bdds {
    fn recurse(
        &self,
        run: impl for<'id> Fn(&Store<'id>) -> AllocResult<Own<Edge<'id>>>,
    ) -> Result<Bdd, Halt> {
        self.apply(|| {
            self.manager.with_manager_shared(|store| Ok(Bdd::from_edge(store, run(store)?)))
        })
    }

    /// The conjunction, with `variables` quantified. That is a set as made by [`Bdds::set`].
    pub fn and_exists(&self, f: &Bdd, g: &Bdd, variables: &Bdd) -> Result<Bdd, Halt> {
        self.recurse(|store| {
            and_exists(store, f.as_edge(store), g.as_edge(store), variables.as_edge(store))
        })
    }

    /// Whether the functions have a common model. It makes no nodes.
    pub fn meets(&self, f: &Bdd, g: &Bdd) -> Result<bool, Halt> {
        let answer = self.recurse(|store| {
            let meets = meets(store, f.as_edge(store), g.as_edge(store));
            Ok(constant(store, meets))
        });
        Ok(self.is_true(&answer?))
    }

    pub fn substitute(&self, f: &Bdd, substitution: &Substitution) -> Result<Bdd, Halt> {
        self.recurse(|store| {
            let replaced = substitution.values.iter().enumerate().filter(|own| own.1.is_some());
            let end = replaced.map(|own| store.var_to_level(own.0 as u32) + 1).max().unwrap_or(0);
            substitute(store, f.as_edge(store), substitution, end)
        })
    }

    /// A function, usually a smaller one, that equals `f` wherever `care` holds.
    pub fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd, Halt> {
        self.recurse(|store| simplify(store, f.as_edge(store), care.as_edge(store)))
    }
}

type Borrowed<'a, 'id> = Ref<'a, Edge<'id>>;
type Made<'id> = AllocResult<Own<Edge<'id>>>;

#[inline(always)]
fn constant<'id>(store: &Store<'id>, value: bool) -> Own<Edge<'id>> {
    if value {
        Bdd::t_edge(store)
    } else {
        Bdd::f_edge(store)
    }
}

#[inline(always)]
fn level<'id>(store: &Store<'id>, f: Borrowed<'_, 'id>) -> u32 {
    store.get_node(f).level()
}

/// `f` with the variable of `level` true and false.
#[inline(always)]
fn branches<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    level: u32,
) -> (Borrowed<'a, 'id>, Borrowed<'a, 'id>) {
    match store.get_node(f) {
        Node::Inner(node) if node.level() == level => Bdd::cofactors_node(f.tag(), node),
        _ => (f, f),
    }
}

/// The node with these branches. The library keeps the edge of the true branch free of a complement.
#[inline(always)]
fn node<'id>(
    store: &Store<'id>,
    level: u32,
    high: Own<Edge<'id>>,
    low: Own<Edge<'id>>,
) -> Made<'id> {
    if high == low {
        store.drop_edge(low);
        return Ok(high);
    }
    let (tag, other) = (high.tag(), low.tag());
    let children = [high.with_tag(EdgeTag::None), low.with_tag(tag ^ other)];
    Ok(store.level(level).get_or_insert(InnerNode::new(level, children))?.with_tag(tag))
}

#[inline(always)]
fn cached<'id>(store: &Store<'id>, key: Key, make: impl FnOnce() -> Made<'id>) -> Made<'id> {
    if let Some(known) = store.apply_cache().find(store, key) {
        return Ok(known);
    }
    let result = make()?;
    store.apply_cache().keep(store, key, result.borrowed());
    Ok(result)
}

fn and_exists<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    g: Borrowed<'a, 'id>,
    mut set: Borrowed<'a, 'id>,
) -> Made<'id> {
    let (f, g) = if code(f) <= code(g) { (f, g) } else { (g, f) };
    if code(g) == TRUE || code(f) == FALSE || code(f) ^ code(g) == 1 {
        return Ok(constant(store, code(g) == TRUE));
    }
    let top = level(store, f).min(level(store, g));
    while level(store, set) < top {
        set = branches(store, set, level(store, set)).0;
    }
    if code(set) == TRUE {
        return Bdd::and_edge(store, f, g);
    }
    cached(store, [AND_EXISTS, code(f), code(g), code(set)], || {
        let ((f1, f0), (g1, g0)) = (branches(store, f, top), branches(store, g, top));
        let (is_quantified, rest) = (level(store, set) == top, branches(store, set, top).0);
        let low = EdgeDropGuard::new(store, and_exists(store, f0, g0, rest)?);
        if is_quantified && [TRUE, code(f1), code(g1)].contains(&code(low.borrowed())) {
            return Ok(low.into_edge());
        }
        let high = EdgeDropGuard::new(store, and_exists(store, f1, g1, rest)?);
        match is_quantified {
            true => Bdd::or_edge(store, low.borrowed(), high.borrowed()),
            false => node(store, top, high.into_edge(), low.into_edge()),
        }
    })
}

fn meets<'a, 'id>(store: &'a Store<'id>, f: Borrowed<'a, 'id>, g: Borrowed<'a, 'id>) -> bool {
    let (f, g) = if code(f) <= code(g) { (f, g) } else { (g, f) };
    if code(f) <= FALSE || f.node_id() == g.node_id() {
        return code(f) != FALSE && code(f) ^ code(g) != 1;
    }
    let answer = cached(store, [MEETS, code(f), code(g), 0], || {
        let top = level(store, f).min(level(store, g));
        let ((f1, f0), (g1, g0)) = (branches(store, f, top), branches(store, g, top));
        Ok(constant(store, meets(store, f0, g0) || meets(store, f1, g1)))
    });
    answer.is_ok_and(|answer| code(EdgeDropGuard::new(store, answer).borrowed()) == TRUE)
}

/// No variable from the level `end` on is replaced.
fn substitute<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    substitution: &Substitution,
    end: u32,
) -> Made<'id> {
    let top = level(store, f);
    if top >= end {
        return Ok(store.clone_edge(f));
    }
    let (tag, f, [one, other]) = (f.tag(), f.with_tag(EdgeTag::None), substitution.identity);
    let result = cached(store, [SUBSTITUTE, code(f), one, other], || {
        let (high, low) = branches(store, f, top);
        let high = EdgeDropGuard::new(store, substitute(store, high, substitution, end)?);
        let low = EdgeDropGuard::new(store, substitute(store, low, substitution, end)?);
        let below = level(store, high.borrowed()).min(level(store, low.borrowed()));
        let variable = store.level_to_var(top);
        let Some(Some(value)) = substitution.values.get(variable as usize) else {
            if top < below {
                return node(store, top, high.into_edge(), low.into_edge());
            }
            let own = EdgeDropGuard::new(store, Bdd::var_edge(store, variable)?);
            return Bdd::ite_edge(store, own.borrowed(), high.borrowed(), low.borrowed());
        };
        let (value, to) = (value.as_edge(store), level(store, value.as_edge(store)));
        let (then, otherwise) =
            if to < below { branches(store, value, to) } else { (value, value) };
        match (code(then), code(otherwise)) {
            (TRUE, FALSE) => node(store, to, high.into_edge(), low.into_edge()),
            (FALSE, TRUE) => node(store, to, low.into_edge(), high.into_edge()),
            _ => Bdd::ite_edge(store, value, high.borrowed(), low.borrowed()),
        }
    })?;
    let own = result.tag();
    Ok(result.with_tag(own ^ tag))
}

fn simplify<'a, 'id>(
    store: &'a Store<'id>,
    f: Borrowed<'a, 'id>,
    care: Borrowed<'a, 'id>,
) -> Made<'id> {
    if code(f) <= FALSE || code(care) <= FALSE {
        return Ok(store.clone_edge(f));
    }
    cached(store, [SIMPLIFY, code(f), code(care), 0], || {
        let top = level(store, f).min(level(store, care));
        let ((f1, f0), (care1, care0)) = (branches(store, f, top), branches(store, care, top));
        if top < level(store, f) {
            let either = EdgeDropGuard::new(store, Bdd::or_edge(store, care0, care1)?);
            return simplify(store, f, either.borrowed());
        }
        match (code(care0), code(care1)) {
            (FALSE, _) => simplify(store, f1, care1),
            (_, FALSE) => simplify(store, f0, care0),
            _ => {
                let high = EdgeDropGuard::new(store, simplify(store, f1, care1)?);
                let low = simplify(store, f0, care0)?;
                node(store, top, high.into_edge(), low)
            }
        }
    })
}
