//! The game on a few words, grown by counterexamples, for verdicts without listing all words.

use super::arena::Arena;
use crate::budget::Halt;
use crate::check::judge::Judgement;
use crate::error::{Error, Result};
use crate::lasso::Word;
use crate::machine::Controller;
use crate::run::{Decision, Task};

/// Plays on `words`, has `examine` name words that the resulting machine loses, and adds them, until
/// the words cannot be won or a machine passes.
pub fn refine(
    arena: &Arena,
    task: &Task,
    words: &mut Vec<Word>,
    mut examine: impl FnMut(Controller, usize) -> Result<Judgement, Halt>,
) -> Result<Decision> {
    let mut game = arena.game(task, false)?;
    loop {
        task.announce(format!("playing the game on {} counterexamples", words.len()));
        task.count_round("tree");
        task.measure("tree", [("counterexamples", words.len())]);
        let machine = if words.is_empty() {
            arena.idle(task)?
        } else {
            let tree = game.tree_of(words)?;
            if game.value(&tree)? == 0 {
                return arena.refuted(task, game, words);
            }
            arena.machine(task, &mut game, &tree)?
        };
        match examine(machine, 1 + words.len() / 4)? {
            Judgement::Passed(machine) => return Ok(Decision::Found(machine)),
            Judgement::Loses(lost) if lost.iter().all(|word| !words.contains(word)) => {
                words.extend(lost)
            }
            _ => return Err(Error::internal("a strategy of the tree game failed its check")),
        }
    }
}

/// [`refine`] with the shortest lost words as counterexamples.
pub fn by_checking(arena: &Arena, task: &Task, words: &mut Vec<Word>) -> Result<Decision> {
    refine(arena, task, words, |machine, wanted| task.judge().judge(machine, wanted))
}
