//! One game, and what one formula demands, as gates.

use crate::logic::aig::Lit;
use rustc_hash::FxHashSet;

/// The rules of one game.
#[derive(Clone, PartialEq)]
pub struct Rules {
    pub assumed: [Vec<Lit>; 2],
    pub promised: [Vec<Lit>; 2],
    /// Each is a disjunction, and there is at least one.
    pub fair: Vec<Vec<Lit>>,
    /// Each is a conjunction, and there is at least one.
    pub goals: Vec<Vec<Lit>>,
}

/// Gates that must be true in every step, and others that must be again and again.
#[derive(Clone, Default)]
pub struct Demands {
    pub always: Vec<Lit>,
    pub often: Vec<Lit>,
    /// For each deadline, that nothing waits for it. That follows to be true again and again.
    pub deadlines: Vec<Lit>,
}

impl Demands {
    pub fn lits(&self) -> impl Iterator<Item = Lit> + '_ {
        self.always.iter().chain(&self.often).copied()
    }
}

impl Rules {
    /// The game in which all is promised and nothing assumed.
    pub fn meeting(Demands { always, often, .. }: Demands) -> Rules {
        let mut goals = Vec::from_iter(often.into_iter().map(|lit| vec![lit]));
        goals.resize(goals.len().max(1), vec![Lit::TRUE]);
        Rules {
            assumed: Default::default(),
            promised: [always, Vec::new()],
            fair: vec![vec![Lit::TRUE]],
            goals,
        }
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + '_ {
        let lists = self.promised.iter().chain(&self.assumed).chain(&self.goals).chain(&self.fair);
        lists.flatten().copied()
    }

    /// Whether it is plain from the gates alone that a play which the controller wins here is won in `other` too.
    pub fn asks_all_of(&self, other: &Rules) -> bool {
        let is_within = |some: &[Lit], all: &[Lit]| {
            let all = FxHashSet::from_iter(all);
            some.iter().all(|lit| *lit == Lit::TRUE || all.contains(lit))
        };
        let is_implied = |fair: &Vec<Lit>| {
            fair.contains(&Lit::TRUE)
                || other.fair.iter().any(|own| own.iter().all(|lit| fair.contains(lit)))
        };
        (0..2).all(|turn| {
            is_within(&other.promised[turn], &self.promised[turn])
                && is_within(&self.assumed[turn], &other.assumed[turn])
        }) && other.goals.iter().all(|goal| self.goals.iter().any(|own| is_within(goal, own)))
            && self.fair.iter().all(is_implied)
    }
}
