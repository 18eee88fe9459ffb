//! A problem as the tree game takes it: with its hard formulas made part of the property.

use super::game::{self, Game};
use super::hopeful;
use super::shield::Shield;
use crate::budget::Halt;
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::lasso::alphabet::Alphabet;
use crate::lasso::Word;
use crate::logic::subsets::minimal_subset;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::{Decision, Task};
use crate::spec::problem::Problem;
use crate::spec::property::Property;
use num_bigint::BigUint;
use std::sync::Arc;

pub const FEW_INPUTS: usize = 2;
/// The memory that the whole tree takes for each word, beside its letters.
pub const BYTES_PER_WORD: u64 = 200;

/// A task as the game sees it: hard formulas are part of the property, and enforced by a shield.
#[derive(Clone)]
pub struct Arena {
    pub shield: Option<Arc<Shield>>,
    /// The problem as it was given.
    given: Arc<Problem>,
    pub problem: Arc<Problem>,
}

impl Arena {
    /// `None` if the hard formulas alone cannot be met, which is also posted.
    pub fn new(task: &Task) -> Result<Option<Arena>> {
        let (given, budget) = (task.problem.clone(), &task.budget);
        let Some(hard) = given.everywhere() else { return Ok(Some(Arena::unshielded(given))) };
        let Some(shield) = Shield::new(hard, given.semantics, budget)? else {
            task.refute_hard(Size::Any);
            return Ok(None);
        };
        Ok(Some(Arena::shielded(given, Arc::new(shield), task)?))
    }

    pub fn unshielded(problem: Arc<Problem>) -> Arena {
        Arena { shield: None, given: problem.clone(), problem }
    }

    fn shielded(given: Arc<Problem>, shield: Arc<Shield>, task: &Task) -> Result<Arena, Halt> {
        let problem = Arc::new(given.with_property(shield.demand(&given.property, &task.budget)?));
        Ok(Arena { shield: Some(shield), given, problem })
    }

    /// The arena for another property under the same hard formulas.
    pub fn with_property(&self, task: &Task, property: Property) -> Result<Arena, Halt> {
        let given = Arc::new(self.given.with_property(property));
        match &self.shield {
            Some(shield) => Arena::shielded(given, shield.clone(), task),
            None => Ok(Arena::unshielded(given)),
        }
    }

    /// The arena of a controller that has to meet the hard formulas only on the words that it wins.
    pub fn informed(&self) -> Arena {
        Arena::unshielded(Arc::new(self.given.word_by_word()))
    }

    pub fn game(&self, task: &Task, exact: bool) -> Result<Game, Halt> {
        Game::new(&self.problem.property, self.problem.semantics, exact, &task.budget)
    }

    /// A machine that reaches the value of `tree`, and meets the hard formulas on all inputs.
    pub fn machine(
        &self,
        task: &Task,
        game: &mut Game,
        tree: &game::Tree,
    ) -> Result<Controller, Halt> {
        Ok(Controller::Graph(match &self.shield {
            None => game.machine(tree)?,
            Some(shield) if shield.is_for_safety() => {
                shield.apply(&game.machine(tree)?.states, Some(0), &task.budget)?
            }
            Some(shield) => shield.follow(
                &game.plan(tree)?,
                &self.problem.property.mentioned_inputs(),
                &task.budget,
            )?,
        }))
    }

    /// A machine that does no more than to meet the hard formulas.
    pub fn idle(&self, task: &Task) -> Result<Controller, Halt> {
        let property = &self.problem.property;
        Ok(Controller::Graph(match &self.shield {
            None => Graph::constant(property.inputs, property.outputs, Default::default()),
            Some(shield) => shield.apply(&[], None, &task.budget)?,
        }))
    }

    /// The number of words over an alphabet, if their tree fits in memory.
    pub fn listable(&self, task: &Task, alphabet: &Alphabet, bound: usize) -> Option<u64> {
        alphabet.total_within(
            bound,
            (task.budget.memory() / (BYTES_PER_WORD + 4 * bound as u64)).min(1 << 25),
        )
    }

    /// The verdict from the whole tree. Inputs that nothing mentions stay false: the environment may
    /// keep them so, and a machine may ignore them.
    pub fn play_all(&self, task: &Task, verdict_only: bool) -> Result<Decision> {
        let (alphabet, bound) = (self.problem.property.mentioned_alphabet(), self.problem.bound);
        let mut game = self.game(task, false)?;
        // One letter for ever is often hopeless, and then the steps on all further letters are not needed.
        self.listable(task, &alphabet, 1).ok_or(Halt::Inapplicable)?;
        if let Some(word) = game.hopeless_among(&crate::lasso::all_words(&alphabet, 1))? {
            task.measure("tree", game.size());
            return self.refuted(task, game, &[word]);
        }
        // A refutation at a smaller bound holds for this one, and comes with shorter words.
        for smaller in 1..=bound {
            let words = self.listable(task, &alphabet, smaller).ok_or(Halt::Inapplicable)?;
            if smaller < bound
                && words > effort::FEW_WORDS.get()
                && self.listable(task, &alphabet, bound).is_some_and(|all| all < 16 * words)
            {
                continue;
            }
            task.announce(format!("playing the game on {words} words"));
            let tree = game.tree_of_all(&alphabet, smaller)?;
            let won = game.value(&tree)?;
            task.measure("tree", game.size());
            if won < words {
                return self.refuted(task, game, &crate::lasso::all_words(&alphabet, smaller));
            }
            if smaller == bound && !verdict_only {
                task.announce("building the machine");
                return task.confirm(self.machine(task, &mut game, &tree)?);
            }
        }
        Ok(Decision::Exists)
    }

    /// Shrinks words that cannot all be won to a core, and checks it in a game of its own.
    pub fn refuted(&self, task: &Task, mut game: Game, words: &[Word]) -> Result<Decision> {
        task.announce("shrinking the refutation");
        let core = match game.hopeless_among(words)? {
            Some(word) => vec![word],
            None => minimal_subset(words, |subset| game.wins_all(subset).map(|wins| !wins))?,
        };
        drop(game);
        let mut second = self.game(task, true)?;
        match second.wins_all(&core)? {
            false => Ok(Decision::Impossible(core)),
            true => {
                Err(Error::internal("the words that refute the specification failed their check"))
            }
        }
    }

    /// The game on all words, with their tree.
    fn play_exactly(&self, task: &Task) -> Result<(Game, game::Tree), Halt> {
        let (alphabet, bound) = (self.problem.property.alphabet(), self.problem.bound);
        let words = self.listable(task, &alphabet, bound).ok_or(Halt::Inapplicable)?;
        task.announce(format!("playing the game on {words} words"));
        let mut game = self.game(task, true)?;
        let tree = game.tree_of_all(&alphabet, bound)?;
        Ok((game, tree))
    }

    /// Posts the hopeful count and the most words that a machine wins, from the whole tree. Gives
    /// the latter, with the machine if `build`.
    pub fn optimum(&self, task: &Task, build: bool) -> Result<(BigUint, Option<Controller>), Halt> {
        let (mut game, tree) = self.play_exactly(task)?;
        self.post_hopeful(task, game.hopeful(&tree)?.into())?;
        let best = BigUint::from(game.value(&tree)?);
        task.measure("tree", game.size());
        task.post_ceiling(&best);
        if !build || task.is_settled() {
            return Ok((best, None));
        }
        task.announce("building the machine");
        Ok((best, Some(self.machine(task, &mut game, &tree)?)))
    }

    /// A shortest word on which no output satisfies the property.
    pub fn hopeless_word(&self, task: &Task) -> Result<Option<Word>, Halt> {
        let (alphabet, mut game) =
            (self.problem.property.mentioned_alphabet(), self.game(task, false)?);
        for bound in 1..=self.problem.bound {
            let found = match self
                .listable(task, &alphabet, bound)
                .filter(|&words| words < 100 * effort::FEW_WORDS.get())
            {
                Some(_) => game.hopeless_among(&crate::lasso::all_words(&alphabet, bound))?,
                None => hopeful::hopeless_word(&self.problem, bound, &task.budget)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Posts the hopeful count, given the words that this arena's game could win one at a time.
    /// Behind a shield those are only an upper bound for machines, and more words may be hopeful.
    pub fn post_hopeful(&self, task: &Task, mut hopeful: BigUint) -> Result<(), Halt> {
        task.bound_above(Size::Any, &hopeful);
        if self.shield.is_some() && hopeful != self.problem.total {
            hopeful = self.informed().count_hopeful(task)?;
        }
        task.record.post(Claim::Hopeless(task.scope(Size::Any), &self.problem.total - hopeful));
        Ok(())
    }

    pub fn count_hopeful(&self, task: &Task) -> Result<BigUint, Halt> {
        match self.play_exactly(task) {
            Err(Halt::Inapplicable) => hopeful::count_hopeful(&self.problem, &task.budget),
            played => Ok(played.and_then(|(game, tree)| game.hopeful(&tree))?.into()),
        }
    }

    /// Posts the hopeful count and, if the words can be listed, the best count for any size.
    pub fn post_ceiling(&self, task: &Task) -> Result<(), Halt> {
        let problem = &self.problem;
        let is_quick = problem.total <= (10 * effort::FEW_WORDS.get()).into()
            || problem.property.inputs <= FEW_INPUTS;
        if !is_quick || self.listable(task, &problem.property.alphabet(), problem.bound).is_none() {
            self.post_hopeful(task, hopeful::count_hopeful(problem, &task.budget)?)?;
        }
        match task.standing().is_optimal() && !is_quick {
            true => Ok(()),
            false => self.optimum(task, false).map(drop),
        }
    }
}
