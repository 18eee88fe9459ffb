//! The variables and the duties of a game as diagrams, which all related games share.

use crate::budget::{Budget, Halt};
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::Bits;
use crate::logic::order::arrange;
use crate::spec::gr1::{Gr1, Rules};
use crate::spec::Semantics;
use rustc_hash::FxHashMap;

pub struct Arena {
    pub gr1: Gr1,
    pub semantics: Semantics,
    /// For each variable of the diagrams that of the gates, and the reverse for those that matter.
    pub items: Vec<usize>,
    pub variables: Vec<Option<usize>>,
    functions: FxHashMap<Lit, Bdd>,
    pub bdds: Bdds,
}

impl Arena {
    /// The order is made for its own games, and for the gates of `also`.
    pub fn new(
        gr1: Gr1,
        also: &[Lit],
        semantics: Semantics,
        budget: &Budget,
    ) -> Result<Arena, Halt> {
        let games = gr1.games(|_| true);
        let roots = Vec::from_iter(games.iter().flat_map(Rules::lits).chain(also.iter().copied()));
        let mut blocks = arrange(gr1.gates(), gr1.signals(), gr1.next(), &roots);
        // The latch that tells the first step from the others chooses between unrelated functions.
        let is_start = |item: usize| {
            item.checked_sub(gr1.signals()).is_some_and(|latch| gr1.next()[latch] == Lit::TRUE)
        };
        blocks.sort_by_key(|block| !is_start(block[0]));
        let (items, mut variables) = (blocks.concat(), vec![None; gr1.gates().variables().len()]);
        items.iter().enumerate().for_each(|(variable, &item)| variables[item] = Some(variable));
        budget.spend(gr1.gates().nodes().len() as u64 / 4)?;
        let bdds =
            Bdds::new(items.len(), Room::All, budget)?.sifting(0, blocks.iter().map(Vec::len));
        Ok(Arena { gr1, semantics, items, variables, functions: FxHashMap::default(), bdds })
    }

    /// Makes the functions of some gates known to [`Arena::functions`].
    pub fn translate(&mut self, lits: impl Iterator<Item = Lit>) -> Result<(), Halt> {
        let new = Vec::from_iter(lits.filter(|lit| !self.functions.contains_key(lit)));
        self.variables.resize(self.gr1.gates().variables().len(), None);
        for item in self.gr1.gates().support(new.iter().copied()) {
            if self.variables[item].is_none() {
                self.variables[item] = Some(self.bdds.add_variable()?);
                self.items.push(item);
            }
        }
        let variable = |item: usize| self.variables[item].expect("it has just been added");
        let functions = self.bdds.of_gates(self.gr1.gates(), &new, variable)?;
        self.functions.extend(new.into_iter().zip(functions));
        Ok(())
    }

    pub fn functions(&self, lits: &[Lit]) -> Vec<Bdd> {
        lits.iter().map(|lit| self.functions[lit].clone()).collect()
    }

    /// That the outputs have legal values, or else the inputs. A bit that nothing reads is false.
    pub fn legal(&self, controller: bool) -> Result<Bdd, Halt> {
        let (bdds, own) = (&self.bdds, self.gr1.signals_of(controller));
        let bit = |bit: usize| {
            self.variables[bit].map_or(bdds.constant(false), |at| bdds.variables()[at].clone())
        };
        let domains = self.gr1.domains.iter().filter(|domain| own.contains(&domain.first));
        let each = bdds.compute(|algebra| {
            domains.map(|domain| domain.is_legal(algebra, |_, at| bit(at))).collect()
        })?;
        bdds.join(true, each)
    }

    /// The variables of the outputs, or else of the inputs.
    pub fn signals_of(&self, controller: bool) -> Bits {
        self.variables[self.gr1.signals_of(controller)].iter().flatten().copied().collect()
    }
}
