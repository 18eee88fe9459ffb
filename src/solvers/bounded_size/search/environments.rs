//! Against bounded environments: guess a machine, find an environment that beats it, add that as a
//! constraint, repeat. There are finitely many environments and none comes twice, so this ends.
//!
//! The task's bound is the number of the environment's states. An environment can play each word of that
//! bound whatever the machine does, so those words are constraints too, and the cheaper ones.

use super::{Lesson, Search};
use crate::budget::Halt;
use crate::error::Result;
use crate::findings::environments::Contest;
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::run::Task;

impl Search {
    /// Whether a machine with at most `states` states is beaten by no environment. The proof is posted.
    pub fn withstands(&mut self, task: &Task, states: usize) -> Result<bool, Halt> {
        while let Some(machine) = self.guess_and_check(task, states)? {
            match task.judge().against_environments(machine.clone())? {
                Ok(unbeaten) => {
                    task.offer(machine);
                    task.record.post(Claim::Contest(Contest::Unbeaten(unbeaten)));
                    return Ok(true);
                }
                Err(environment) => self.lessons.push(Lesson::Withstand(environment)),
            }
            let met = self.lessons.iter().filter(|lesson| matches!(lesson, Lesson::Withstand(_)));
            task.measure("search", [("environments", met.count())]);
        }
        task.record.post(Claim::Contest(Contest::AllBeaten(Size::AtMost(states))));
        Ok(false)
    }
}
