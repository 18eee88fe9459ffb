//! Core-guided MaxSAT over words that are added as machines lose them.

use crate::error::{Error, Result};
use crate::findings::scope::Size;
use crate::lasso::Word;
use crate::logic::maxsat::{MaxSat, Round};
use crate::machine::Controller;
use crate::run::Task;
use crate::solvers::any_size::AvoidableLosses;
use crate::solvers::bounded_size::search::sketch::{Numbering, Sketch};
use crate::solvers::bounded_size::search::Counterexamples;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

/// Up to this many hopeless words cost less as cores than the diagrams that would leave them out.
const FEW_HOPELESS: u32 = 30;

pub struct Cores {
    states: usize,
    sketch: Option<Sketch>,
    maxsat: MaxSat,
    words: FxHashSet<Word>,
    blame: Counterexamples,
    /// The count of the hopeless words, which are left out, and the way to find others that are lost.
    hopeless: Option<(BigUint, AvoidableLosses)>,
}

impl Cores {
    pub fn new(states: usize) -> Self {
        Cores {
            states,
            sketch: None,
            maxsat: MaxSat::default(),
            words: FxHashSet::default(),
            blame: Counterexamples::default(),
            hopeless: None,
        }
    }

    /// Losses that the words so far force are forced on all words, so each core lowers the bound.
    /// Hopeless words would each be a core, so where they are counted none is added.
    pub fn run(&mut self, task: &Task) -> Result<()> {
        let (problem, budget, size) = (&*task.problem, &task.budget, Size::AtMost(self.states));
        let counted =
            task.record.read(|findings| findings.bounds().hopeless(task.scope(Size::Any)));
        let is_many =
            |words: &BigUint| *words > FEW_HOPELESS.into() && problem.everywhere().is_none();
        if let Some(words) = counted.filter(is_many).filter(|_| self.sketch.is_none()) {
            self.hopeless = Some((words, AvoidableLosses::new(problem, budget)?));
        }
        let most =
            self.hopeless.iter().fold(problem.total.clone(), |total, hopeless| total - &hopeless.0);
        let leading = Numbering::Along(problem.property.mentioned_inputs().into_iter().collect());
        let sketch = match &mut self.sketch {
            Some(sketch) => sketch,
            empty => empty.insert(Sketch::new(problem, self.states, &leading, &[], budget)?),
        };
        while !task.is_settled() {
            task.announce(format!("optimizing {}-state machines", self.states));
            task.count_round("maxsat");
            task.measure("maxsat", sketch.sat().size());
            task.measure(
                "maxsat",
                [("words", self.words.len()), ("cores", self.maxsat.lower_bound as usize)],
            );
            match self.maxsat.round(sketch.sat(), budget)? {
                Round::Infeasible => {
                    return Err(Error::internal(
                        "the hard formulas were met, and then found impossible",
                    ))
                }
                Round::Raised => task.bound_above(size, &(&most - self.maxsat.lower_bound)),
                Round::Model { best } => {
                    let machine = Controller::Graph(sketch.machine(budget)?);
                    if let Some(word) = task.submit(machine.clone())? {
                        sketch.require_hard(&word, budget)?;
                        continue;
                    }
                    let (judge, wanted) = (task.judge(), 8 + self.words.len() / 8);
                    let lost = match &mut self.hopeless {
                        Some((_, avoidable)) => {
                            avoidable.of(&machine, (8 * wanted, &self.words), budget)?
                        }
                        None => judge
                            .checker(&machine)
                            .with_all_inputs()
                            .lost_words(Counterexamples::CANDIDATES, &self.words)?,
                    };
                    if best && lost.is_empty() {
                        return task.confirm_optimum(
                            machine,
                            size,
                            &(&most - self.maxsat.lower_bound),
                        );
                    }
                    for word in self.blame.worst(lost, wanted) {
                        let wins = sketch.wins(&word, budget)?;
                        self.maxsat.add(sketch.sat(), wins);
                        self.words.insert(word);
                    }
                }
            }
        }
        Ok(())
    }
}
