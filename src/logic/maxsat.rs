//! Core-guided MaxSAT (the OLL algorithm) over soft constraints that may be added at any time.
//!
//! OLL is due to Andres, Kaufmann, Matheis and Schaub (2012), and for MaxSAT to Morgado, Dodaro and
//! Marques-Silva, "Core-guided MaxSAT with soft cardinality constraints" (2014).
//!
//! Every model violates some `m >= 1` members of a core, and `m` is 1 plus one for each of "more than
//! 1", "more than 2", ... that is true. So the core can be traded for one unit of the lower bound and
//! those softs, and no model's cost changes. Each of them implies the ones before it, so the next is
//! needed only once its predecessor has been in a core. Hence every model costs at least the lower
//! bound, and one that meets all softs, with none delayed, costs exactly that. A soft that is added
//! later only adds to the costs, so the bound stays true.

use super::aig::Lit;
use super::sat::Sat;
use super::Algebra;
use crate::budget::{Budget, Halt};
use crate::effort;

struct Soft {
    holds: Lit,
    /// For a soft that bounds a counter: which one, and how many violations it allows.
    counter: Option<(usize, usize)>,
}

/// Minimizes the number of violated soft constraints.
#[derive(Default)]
pub struct MaxSat {
    softs: Vec<Soft>,
    /// Softs that wait until the others have a model, so that the cores found are disjoint.
    delayed: Vec<Soft>,
    /// `counters[c][i]`: more than `i` members of a core are violated.
    counters: Vec<Vec<Lit>>,
    /// Every model violates at least this many of the softs added.
    pub lower_bound: u64,
}

/// The result of one call to the solver.
#[derive(PartialEq, Eq)]
pub enum Round {
    /// The lower bound rose by one.
    Raised,
    /// The solver has a model. If `best`, it meets the lower bound.
    Model { best: bool },
    /// The hard clauses have no model.
    Infeasible,
}

impl MaxSat {
    pub fn add(&mut self, sat: &mut Sat, constraint: Lit) {
        self.softs.push(Soft { holds: selector(sat, constraint), counter: None });
    }

    pub fn round(&mut self, sat: &mut Sat, budget: &Budget) -> Result<Round, Halt> {
        let assumptions: Vec<Lit> = self.softs.iter().map(|soft| soft.holds).collect();
        if sat.solve(&assumptions, budget)? {
            let best = self.delayed.is_empty();
            self.softs.append(&mut self.delayed);
            return Ok(Round::Model { best });
        }
        let core = sat.core();
        let core = shrink(sat, core, budget)?;
        if core.is_empty() {
            return Ok(Round::Infeasible);
        }
        self.lower_bound += 1;
        let (relaxed, kept) = self.softs.drain(..).partition(|soft| core.contains(&soft.holds));
        self.softs = kept;
        for soft in relaxed {
            let Soft { counter: Some((counter, allowed)), .. } = soft else { continue };
            self.allow(sat, counter, allowed + 1);
        }
        let violated: Vec<Lit> = core.iter().map(|&holds| !holds).collect();
        sat.clause(&violated);
        self.counters.push(totalizer(sat, &violated));
        self.allow(sat, self.counters.len() - 1, 1);
        Ok(Round::Raised)
    }

    fn allow(&mut self, sat: &mut Sat, counter: usize, allowed: usize) {
        if let Some(&exceeded) = self.counters[counter].get(allowed) {
            let holds = selector(sat, !exceeded);
            self.delayed.push(Soft { holds, counter: Some((counter, allowed)) });
        }
    }
}

/// A new variable that implies `constraint`, so that equal constraints are still counted apart.
fn selector(sat: &mut Sat, constraint: Lit) -> Lit {
    let holds = sat.aig.variable();
    sat.clause(&[!holds, constraint]);
    holds
}

fn shrink(sat: &mut Sat, mut core: Vec<Lit>, budget: &Budget) -> Result<Vec<Lit>, Halt> {
    for candidate in core.clone().into_iter().rev() {
        let rest: Vec<Lit> = core.iter().copied().filter(|&lit| lit != candidate).collect();
        if rest.len() < core.len()
            && budget.attempt(effort::SHRINK_CORE.get(), |budget| sat.solve(&rest, budget))?
                == Some(false)
        {
            core = sat.core();
        }
    }
    Ok(core)
}

/// Entry `i` says that more than `i` of `lits` are true.
fn totalizer(sat: &mut Sat, lits: &[Lit]) -> Vec<Lit> {
    if lits.len() <= 1 {
        return lits.to_vec();
    }
    let (left, right) = lits.split_at(lits.len() / 2);
    let [left, right] = [left, right].map(|half| [vec![Lit::TRUE], totalizer(sat, half)].concat());
    let mut sums = vec![Lit::FALSE; lits.len() + 1];
    for (i, a) in left.iter().enumerate() {
        for (j, b) in right.iter().enumerate() {
            let both = sat.and(a, b);
            sums[i + j] = sat.or(&sums[i + j], &both);
        }
    }
    sums.split_off(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Truth;

    #[test]
    fn the_optimum_equals_brute_force() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let (mut sat, mut maxsat) = (Sat::default(), MaxSat::default());
            let mut pool = sat.fresh(5);
            for _ in 0..25 {
                let [a, b] = [(); 2].map(|()| pool[rng.usize(..pool.len())].signed(rng.bool()));
                pool.push(sat.and(&a, &b).signed(rng.bool()));
            }
            pool.iter().for_each(|&soft| maxsat.add(&mut sat, soft));
            while maxsat.round(&mut sat, &Budget::new()) != Ok(Round::Model { best: true }) {}
            let violated = |values: Vec<bool>| values.iter().filter(|&&v| !v).count() as u64;
            let costs = (0..32).map(|m| sat.aig.translate(&mut Truth, &pool, |v| m >> v & 1 == 1));
            assert_eq!(Some(maxsat.lower_bound), costs.map(violated).min());
            assert_eq!(maxsat.lower_bound, violated(sat.evaluate(&pool)));
        }
    }
}
