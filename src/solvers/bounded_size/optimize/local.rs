//! Simulated annealing on machines, scored by the vector checker.

use super::breaches::Breaches;
use super::mutations::Mutations;
use crate::budget::Halt;
use crate::check::batch::Batch;
use crate::check::judge::Score;
use crate::effort;
use crate::encode::Encoder;
use crate::lasso::count::ratio;
use crate::lasso::sample::draw;
use crate::logic::lanes::{Block, Lanes};
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::Task;
use crate::spec::property::Property;

const MOST_GUARANTEES: usize = 100;
const FIRST_RUN: u64 = 300;

pub struct Local {
    states: usize,
    most_words: u64,
    annealer: Option<Annealer>,
}

struct Annealer {
    /// On a sample, the guarantees come along, so that fixing one of several counts as progress.
    property: Property,
    batches: Vec<Batch>,
    words: u64,
    is_sample: bool,
    breaches: Breaches,
    mutations: Mutations,
    /// The fewest words lost by a machine that was submitted.
    record: u64,
    runs: u64,
    runs_since_record: u64,
    walk: Option<Walk>,
}

/// One annealing run.
struct Walk {
    machine: Graph,
    cost: f64,
    /// Roughly the words of the search that a machine may win or lose.
    at_stake: f64,
    step: u64,
    length: u64,
    /// The best machine of this run that is not yet submitted, and the words that it loses.
    pending: Option<(Graph, u64)>,
}

impl Local {
    pub fn new(states: usize) -> Self {
        Local { states, most_words: effort::MOST_WORDS_ANNEALED.get(), annealer: None }
    }

    /// A search for when there is little time, which goes by a small sample sooner.
    pub fn hasty(states: usize) -> Self {
        Local { most_words: effort::MOST_WORDS_ANNEALED.get() / 8, ..Local::new(states) }
    }

    /// Posts better and better machines until the task is settled.
    pub fn run(&mut self, task: &Task) -> Result<(), Halt> {
        let annealer = self.annealer.get_or_insert_with(|| Annealer::new(task, self.most_words));
        let property = annealer.property.clone();
        let mut encoder = Encoder::new(&Lanes, &property, &task.budget);
        while !is_done(task) {
            if annealer.record == 0 && annealer.walk.is_none() {
                return Err(Halt::NothingFound);
            }
            task.announce(format!("optimizing {}-state machines", self.states));
            task.count_round("local");
            annealer.anneal(task, self.states, &mut encoder)?;
        }
        Ok(())
    }
}

/// Whether the task is settled, or a sample puts the best machine safely past the target.
fn is_done(task: &Task) -> bool {
    let standing = task.standing();
    match (standing.best.as_ref().map(|best| best.score()), &standing.target) {
        (Some(Score::Sampled(estimate)), Some(target)) => {
            estimate.low >= ratio(target, &task.problem.total) || standing.is_settled()
        }
        _ => standing.is_settled(),
    }
}

impl Annealer {
    fn new(task: &Task, most_words: u64) -> Annealer {
        let (problem, mut property) = (&task.problem, task.problem.property.clone());
        let (bound, mentioned) = (problem.bound, problem.mentioned());
        let alphabet = property.alphabet();
        let listed = alphabet.total_within(bound, most_words);
        let inputs = (0..property.inputs).filter(|&input| listed.is_some() || mentioned.get(input));
        let mut mutations = Mutations::new(problem, inputs.collect(), task.seed);
        let batches = if listed.is_some() {
            Batch::all(&alphabet, bound)
        } else {
            if (2..=MOST_GUARANTEES).contains(&problem.guarantees.len()) {
                property = problem.in_parts();
            }
            let sample = (0..most_words / 6).map(|_| draw(&mut mutations.rng, &alphabet, bound));
            Batch::pack(property.inputs, sample)
        };
        Annealer {
            property,
            batches,
            words: listed.unwrap_or(most_words / 6),
            is_sample: listed.is_none(),
            breaches: Breaches::default(),
            mutations,
            record: u64::MAX,
            runs: 0,
            runs_since_record: 0,
            walk: None,
        }
    }

    /// Goes on with the current run for a while, or starts the next.
    fn anneal(
        &mut self,
        task: &Task,
        states: usize,
        encoder: &mut Encoder<'_, Block>,
    ) -> Result<(), Halt> {
        let mut walk = self.walk.take().unwrap_or_else(|| self.start(task, states));
        let result = self.walk_on(task, &mut walk, encoder);
        if walk.step < walk.length && self.record > 0 || walk.pending.is_some() {
            self.walk = Some(walk);
        }
        result
    }

    fn start(&mut self, task: &Task, states: usize) -> Walk {
        self.runs += 1;
        self.runs_since_record += 1;
        // Run lengths follow the ruler sequence 1, 2, 1, 4, ..., so every scale gets an equal share.
        let length = (FIRST_RUN * states as u64) << self.runs.trailing_zeros().min(20);
        // Of three runs, one takes all words to be at stake, and one starts from the best machine of any method.
        // Where nearly all words are hopeless or won by anything, the few others set the scale of a change.
        let standing = task.standing();
        let gap = standing.upper.as_ref().zip(standing.satisfied()).map(|(most, best)| most - best);
        let share =
            gap.map_or(1.0, |gap| effort::GAPS_AT_STAKE.get() * ratio(&gap, &task.problem.total));
        let at_stake = self.words as f64 * if self.runs % 3 == 1 { 1.0 } else { share.min(1.0) };
        let mut machine = self.mutations.start(&task.problem, states);
        match standing.best.as_ref().map(|best| &**best.controller()) {
            Some(Controller::Graph(best))
                if self.runs.is_multiple_of(3) && self.mutations.suits(best, states) =>
            {
                let own = best.disjoint().states;
                machine.states.splice(..own.len(), own);
            }
            _ => {}
        }
        Walk { machine, at_stake, cost: f64::INFINITY, step: 0, length, pending: None }
    }

    fn walk_on(
        &mut self,
        task: &Task,
        walk: &mut Walk,
        encoder: &mut Encoder<'_, Block>,
    ) -> Result<(), Halt> {
        let (hot, cold) = (0.04 * walk.at_stake + 0.3, 0.001 * walk.at_stake + 0.1);
        let per_step = 2 * self.property.normal.terms.len()
            + 4 * walk.machine.states.iter().map(Vec::len).sum::<usize>();
        let ticks = 1 + (self.batches.len() * task.problem.bound * 9 * per_step) as u64 / 1_000;
        // A search that has long found nothing leaves more and more of its turn to the others.
        let weight = if self.is_sample { 1 } else { 1 + self.runs_since_record / 8 };
        let end = walk.length.min(walk.step + (20_000 / ticks).clamp(1, 200));
        while walk.step < end {
            task.budget.spend(ticks * weight)?;
            let temperature = hot * (cold / hot).powf(walk.step as f64 / walk.length as f64);
            let limit = walk.cost - temperature * (1.0 - self.mutations.rng.f64()).ln();
            let (state, edges) = self.mutations.apply(&mut walk.machine);
            match self.cost(task, &walk.machine, limit, encoder)? {
                None => walk.machine.states[state] = edges,
                Some((cost, lost)) => {
                    walk.cost = cost;
                    if let Some(lost) = lost
                        .filter(|&lost| lost < walk.pending.as_ref().map_or(self.record, |p| p.1))
                    {
                        walk.pending = Some((walk.machine.clone(), lost));
                    }
                }
            }
            walk.step += 1;
        }
        // Rating a machine on all words costs many steps, so with a sample that waits for the run's end.
        let due = !self.is_sample || walk.step >= walk.length || walk.step.is_power_of_two();
        if let Some((machine, lost)) = walk.pending.as_ref().filter(|pending| due || pending.1 == 0)
        {
            if let Some(word) = task.submit(Controller::Graph(machine.tidy()))? {
                self.breaches.add(machine.inputs, word);
                walk.cost = f64::INFINITY;
            } else {
                (self.record, self.runs_since_record) = (*lost, 0);
            }
            walk.pending = None;
        }
        Ok(())
    }

    /// The cost of a machine unless it exceeds `limit`, and the words lost unless it is known to
    /// break a hard formula.
    fn cost(
        &self,
        task: &Task,
        machine: &Graph,
        limit: f64,
        encoder: &mut Encoder<'_, Block>,
    ) -> Result<Option<(f64, Option<u64>)>, Halt> {
        let broken = match task.problem.everywhere() {
            Some(hard) => {
                self.breaches.count(&mut Encoder::new(&Lanes, hard, &task.budget), machine)?
            }
            None => 0,
        };
        let mut lost: smallvec::SmallVec<[u64; 4]> =
            smallvec::smallvec![0; self.property.roots.len()];
        let mut cost = 0.0;
        for batch in &self.batches {
            batch.tally(encoder, machine, &mut lost)?;
            let partial = lost[1..].iter().sum::<u64>() as f64 / (lost.len() as f64).sqrt();
            cost = lost[0] as f64 + partial + (broken * (1 + self.words / 4)) as f64;
            if cost > limit {
                return Ok(None);
            }
        }
        Ok(Some((cost, (broken == 0).then_some(lost[0]))))
    }
}
