//! How the environment defeats a minimal conflict, made as plain as a short search can.
//!
//! Each step asks for more of the environment than to win: to win early, and to win with inputs held
//! constant. A machine that manages that also wins the plain game.

use crate::budget::{Budget, Halt};
use crate::check::judge::Opponent;
use crate::check::witness::Witness;
use crate::check::{model, reference, Checker};
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::conflict::Story;
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::ltl::{Formula, Ltl, Op};
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::{is_realizable, solve};
use crate::solvers::engine::Engine;
use crate::spec::property::Property;
use crate::spec::requirement::under;
use crate::spec::{Body, Spec};

/// The last step at which the environment is asked to have caused a violation.
const LATEST_DEADLINE: usize = 12;
/// The longest lassos among which the shortest play is sought.
const LONGEST_PLAY: usize = 12;
const MOST_COMPARED: usize = 500;

/// What the environment is asked to do.
#[derive(Clone)]
struct Goal<'a> {
    spec: &'a Spec,
    conflict: &'a [usize],
    /// It must make the body of a `G` false by this step.
    deadline: Option<usize>,
    constants: Vec<(usize, bool)>,
}

impl Goal<'_> {
    fn held(&self, ltl: &mut Ltl) -> Formula {
        let literals: Vec<Formula> =
            self.constants.iter().map(|&(input, value)| ltl.literal(input, value)).collect();
        let all = ltl.and(literals);
        ltl.add(Op::Globally(all))
    }

    /// The property that the controller then has to satisfy.
    fn property(&self) -> Property {
        let mut weakened = self.spec.clone();
        if let (Body::Formula(_, contract), Some(deadline)) = (&mut weakened.body, self.deadline) {
            for &at in self.conflict {
                if let Op::Globally(body) = weakened.ltl[contract.guarantees[at].promised] {
                    contract.guarantees[at].promised = weakened.ltl.window(true, 0, deadline, body);
                }
            }
        }
        weakened.property_of(|ltl| {
            let (held, demanded) = (self.held(ltl), weakened.demanded(ltl, self.conflict));
            under(ltl, held, demanded)
        })
    }

    /// `None` if the effort does not tell.
    fn is_reached(&self, task: &Task, ticks: u64) -> Result<Option<bool>> {
        attempt(task, ticks, |task| Ok(!is_realizable(task, &self.property())?))
    }
}

/// The environment's machine against `conflict`, with its story. An automaton has no guarantees, and
/// is taken whole.
pub fn tell(task: &Task, spec: &Spec, conflict: &[usize]) -> Result<(Opponent, Story)> {
    task.announce("finding how the environment wins");
    let mut goal = Goal { spec, conflict, deadline: None, constants: Vec::new() };
    let (plain, asked) = match spec.body {
        Body::Automaton(_) => [(); 2].map(|()| task.problem.word_by_word().property).into(),
        Body::Formula(..) => {
            let plain = goal.property();
            attempt(task, effort::DETAIL.get() / 2, |task| sharpen(task, &mut goal))?;
            (plain, goal.property())
        }
    };
    let opponent = opponent(task, plain, asked)?;
    let mut story = Story { constants: goal.constants.clone(), ..Story::default() };
    if !conflict.is_empty() {
        attempt(task, effort::DETAIL.get() / 2, |task| find_idle(task, &goal, &mut story))?;
    }
    attempt(task, effort::DETAIL.get(), |task| {
        for &victim in conflict {
            story.plays.push(play(task, spec, conflict, victim, opponent.controller())?);
        }
        Ok(())
    })?;
    Ok((opponent, story))
}

/// One play in which the environment defeats a conflict as early as it can. All but its last guarantee are kept.
pub fn shortest_play(task: &Task, spec: &Spec, conflict: &[usize]) -> Result<Option<Witness>> {
    let Some(&victim) = conflict.last() else { return Ok(None) };
    let mut goal = Goal { spec, conflict, deadline: None, constants: Vec::new() };
    let plain = goal.property();
    hasten(task, &mut goal)?;
    play(task, spec, conflict, victim, opponent(task, plain, goal.property())?.controller())
        .map(Some)
}

/// The environment's machine against `plain`, from the game of a property that follows from it.
fn opponent(task: &Task, plain: Property, asked: Property) -> Result<Opponent> {
    let solution = solve(task, &asked, Engine::Portfolio, |_| true)?;
    let circuit = solution.machine.filter(|_| solution.winner == Player::Environment);
    let circuit =
        circuit.ok_or_else(|| Error::internal("a conflict turned out to be realizable"))?;
    // A certificate is for the game that was played. Whatever violates that property violates the plain one.
    let against =
        task.problem.with_just(if solution.certificate.is_some() { asked } else { plain });
    task.for_problem(against.on_all_inputs())
        .judge()
        .confirm_opponent(Controller::listed(circuit, &task.budget)?, solution.certificate.as_ref())
}

fn hasten(task: &Task, goal: &mut Goal<'_>) -> Result<()> {
    let is_invariant =
        |&at: &usize| matches!(goal.spec.ltl[goal.spec.guarantees()[at].promised], Op::Globally(_));
    if !goal.conflict.iter().any(is_invariant) {
        return Ok(());
    }
    let by = |deadline: usize| Goal { deadline: Some(deadline), ..goal.clone() };
    let mut early = None;
    for deadline in 0..=LATEST_DEADLINE {
        // An environment that needs for ever is common, and each further step makes the game larger.
        let ticks = effort::STORY_STEP.get() / if deadline < 3 { 1 } else { 15 };
        match by(deadline).is_reached(task, ticks)? {
            Some(false) => continue,
            reached => early = reached.map(|_| deadline),
        }
        break;
    }
    goal.deadline = early;
    Ok(())
}

fn sharpen(task: &Task, goal: &mut Goal<'_>) -> Result<()> {
    hasten(task, goal)?;
    let (relevant, own) = (goal.property().mentioned_inputs(), mentioned(goal));
    let (last, first): (Vec<usize>, Vec<usize>) =
        relevant.into_iter().partition(|&input| own.get(input));
    for input in first.into_iter().chain(last) {
        for value in [false, true] {
            let steadier = Goal {
                constants: [&goal.constants[..], &[(input, value)]].concat(),
                ..goal.clone()
            };
            if steadier.is_reached(task, effort::STORY_STEP.get())? == Some(true) {
                *goal = steadier;
                break;
            }
        }
    }
    Ok(())
}

/// The signals of the conflict itself.
fn mentioned(goal: &Goal<'_>) -> Bits {
    let shown = goal.conflict.iter().map(|&at| goal.spec.guarantees()[at].shown);
    goal.spec.ltl.signals(&shown.chain(goal.spec.hard.iter().copied()).collect::<Vec<_>>())
}

fn find_idle(task: &Task, goal: &Goal<'_>, story: &mut Story) -> Result<()> {
    let (spec, mut in_play) = (goal.spec, mentioned(goal));
    let mut steady = goal.clone();
    steady.constants.retain(|constant| !in_play.get(constant.0));
    let (mut idle, mut open) = (Vec::new(), Vec::new());
    for (at, assumption) in spec.assumptions().iter().enumerate() {
        let signals = spec.ltl.signals(&[assumption.formula]);
        let implied = spec.property_of(|ltl| {
            let held = steady.held(ltl);
            under(ltl, held, assumption.formula)
        });
        // With no output of its own, the controller wins exactly if the formula is valid.
        let implied = implied.with_inputs(implied.signals());
        match steady.constants.iter().any(|constant| signals.get(constant.0))
            && is_realizable(task, &implied)?
        {
            true => idle.push(at),
            false => open.push((at, signals)),
        }
    }
    while let Some(place) =
        open.iter().position(|(_, signals)| !signals.intersection(&in_play).is_empty())
    {
        in_play = in_play.union(&open.remove(place).1);
    }
    idle.extend(open.into_iter().map(|assumption| assumption.0));
    idle.sort_unstable();
    story.idle_assumptions = idle;
    story.idle_signals =
        (0..spec.signals.names.len()).filter(|&signal| !in_play.get(signal)).collect();
    Ok(())
}

/// A short trace of the environment's machine on which the controller keeps all of the conflict but
/// `victim`. The conflict is minimal, so there is one.
fn play(
    task: &Task,
    spec: &Spec,
    conflict: &[usize],
    victim: usize,
    opponent: &Controller,
) -> Result<Witness> {
    let others: Vec<usize> = conflict.iter().copied().filter(|&at| at != victim).collect();
    let unkept = spec.demanding(&others).dual();
    let (letters, stem) = short_violation(&unkept, opponent, &task.budget)?
        .ok_or_else(|| Error::internal("a conflict is not minimal"))?;
    let (inputs, signals) = (spec.inputs().len(), spec.signals.names.len());
    let swapped = |letter: &Bits| {
        letter
            .iter()
            .filter(|&signal| signal < signals)
            .map(|signal| (signal + inputs) % signals)
            .collect()
    };
    let witness = Witness::of_trace(spec, Word::new(letters.iter().map(swapped).collect(), stem));
    match witness.pointing_at(spec, |at| conflict.contains(&at)) {
        witness if witness.violated == [victim] => Ok(witness),
        _ => Err(Error::internal(
            "the reference evaluator disagrees on a play against the environment",
        )),
    }
}

/// A short and quiet trace of a machine that violates a property, with the length of its stem.
pub fn short_violation(
    property: &Property,
    machine: &Controller,
    budget: &Budget,
) -> Result<Option<(Vec<Bits>, usize)>> {
    let Some(any) = model::violation(property, machine, budget)? else { return Ok(None) };
    let lost = |bound: usize, wanted: usize| {
        let search = |budget: &Budget| {
            Checker::new(property, machine, bound, 1, budget)
                .lost_words(wanted, &Default::default())
        };
        Ok::<_, Halt>(budget.attempt(effort::STORY_STEP.get(), search)?.unwrap_or_default())
    };
    let shortest = lost(LONGEST_PLAY.min(any.shape().length()), 1)?.pop().unwrap_or(any);
    // Signals that stay false until they are needed let the plays share their first steps.
    let length = LONGEST_PLAY.min(shortest.shape().length() + 1);
    let quiet = |word: &Word| (0..length).map(|step| word.at(step).len()).collect::<Vec<_>>();
    let word = [shortest]
        .into_iter()
        .chain(lost(length, MOST_COMPARED)?)
        .min_by_key(quiet)
        .expect("there is one");
    Ok(Some(reference::trace(property, machine, &word, budget)?))
}
