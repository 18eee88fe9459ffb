//! Checks a circuit against a GR(1) game by the invariant and the ranks that its maker hands over.
//!
//! Nothing in a certificate is trusted. The game is derived from the property anew, and the check has no
//! fixpoint: each condition is about a single step.
//!
//! The winner pursues its **aims** one after the other: the controller its goals, the environment its fairness
//! conditions. The aim at hand is the **phase**. Its states fall into **stages**, and in each phase those of a
//! stage fall into **layers**. A move that breaks no duty must lead to an earlier stage, or else stay in its
//! stage and
//!
//! - meet the aim, which starts the next phase; or
//! - lead to an earlier layer; or
//! - stay in its layer, and miss the fairness condition that the layer starves. Only the controller has those.
//!
//! The environment may stay in a stage only by a move that misses the goal which the stage starves.
//!
//! Why that proves a win: an endless play stays in one stage in the end. There the environment has starved a
//! goal, and since layers run out, it meets each fairness condition again and again. The controller either meets
//! each goal again and again, or stays in one phase and so in one layer, where the play is not fair.

use crate::budget::{Budget, Halt};
use crate::logic::aig::{Aig, Copies, Lit};
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;
use crate::spec::gr1::{Gr1, Rules};
use crate::spec::property::Property;
use crate::spec::Semantics;

#[derive(Clone)]
pub struct Certificate {
    /// Which form of the game is won.
    pub form: usize,
    /// Over the variables of the game.
    pub gates: Aig,
    /// Those that matter, in an order that suits the diagrams.
    pub order: Vec<usize>,
    /// The winner's signals in the order in which they are chosen. Its others are false.
    pub signals: Vec<usize>,
    pub phases: Vec<Phase>,
    pub stages: Vec<Stage<Lit>>,
    /// What each latch of the circuit is.
    pub latches: Vec<Latch>,
}

#[derive(Clone, Copy)]
pub enum Latch {
    OfGame(usize),
    /// A bit of the number of the phase.
    OfPhase(usize),
}

#[derive(Clone)]
pub struct Phase {
    /// States with letters. The circuit makes one of these moves wherever there is one.
    pub moves: Lit,
    /// The value of each signal, which may read those before it.
    pub choices: Vec<Lit>,
}

/// Its states, and those of a layer, include all earlier ones.
#[derive(Clone)]
pub struct Stage<Set> {
    pub states: Set,
    pub starved: Option<usize>,
    pub phases: Vec<Vec<Layer<Set>>>,
}

#[derive(Clone)]
pub struct Layer<Set> {
    pub states: Set,
    pub starved: Option<usize>,
}

impl<Set> Stage<Set> {
    pub fn sets(&self) -> impl Iterator<Item = &Set> {
        [&self.states].into_iter().chain(self.phases.iter().flatten().map(|layer| &layer.states))
    }

    /// The same with other sets, in the order of [`Stage::sets`].
    pub fn with_sets<T>(&self, sets: &mut impl Iterator<Item = T>) -> Stage<T> {
        let mut next = || sets.next().expect("there is one for each");
        let states = next();
        let layers = |own: &Vec<Layer<Set>>| {
            own.iter().map(|own| Layer { states: next(), starved: own.starved }).collect()
        };
        Stage { states, starved: self.starved, phases: self.phases.iter().map(layers).collect() }
    }
}

impl Certificate {
    /// Whether the circuit wins the game of the property, for the controller or else for the environment, and
    /// gives only legal values.
    pub fn proves(
        &self,
        circuit: &Circuit,
        (property, semantics): (&Property, Semantics),
        is_controller: bool,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        let Some(gr1) = Gr1::of(property, &property.roots[..1]) else { return Ok(false) };
        let games = gr1.games(|_| true);
        if self.form >= games.len() || !is_controller && self.form + 1 < games.len() {
            return Ok(false);
        }
        let is_first = is_controller == (semantics == Semantics::Moore);
        let claim = Claim {
            certificate: self,
            rules: games[self.form].clone(),
            gr1: &gr1,
            is_controller,
            is_first,
        };
        for phase in 0..claim.aims().len() {
            budget.spend(circuit.size() as u64 / 8)?;
            if !claim.describes(circuit, phase) {
                return Ok(false);
            }
        }
        claim.wins(budget)
    }
}

struct Claim<'a> {
    certificate: &'a Certificate,
    gr1: &'a Gr1,
    rules: Rules,
    is_controller: bool,
    is_first: bool,
}

impl Claim<'_> {
    fn aims(&self) -> &[Vec<Lit>] {
        if self.is_controller {
            &self.rules.goals
        } else {
            &self.rules.fair
        }
    }

    /// Whether in one phase the circuit has, gate for gate, the choices as its outputs, and the next values of
    /// the game's latches and of the phase as those of its own. All start at zero, so they stay equal.
    fn describes(&self, circuit: &Circuit, phase: usize) -> bool {
        let (Claim { certificate, gr1, is_controller, .. }, mut aig) = (self, Aig::default());
        let (own, theirs) = (gr1.signals_of(*is_controller), gr1.signals_of(!is_controller));
        let Some(Phase { choices, .. }) = certificate.phases.get(phase) else { return false };
        let mut known = Bits::from_iter(gr1.signals()..gr1.gates().variables().len());
        theirs.clone().for_each(|signal| known.set(signal, !self.is_first));
        let mut values = aig.fresh(gr1.gates().variables().len());
        values[own.clone()].fill(Lit::FALSE);
        let mut copies = Copies::of(&certificate.gates);
        for (&signal, &choice) in certificate.signals.iter().zip(choices) {
            values[signal] = copies.get(&mut aig, choice, &values);
            if !copies.read().is_subset(&known) || !own.contains(&signal) || known.get(signal) {
                return false;
            }
            known.set(signal, true);
        }
        let digit = |phase: usize, bit: usize| {
            Lit::TRUE.signed((phase % self.aims().len()) >> bit & 1 == 1)
        };
        let mut copies = Copies::of(gr1.gates());
        let aim = Vec::from_iter(
            self.aims()[phase].iter().map(|&lit| copies.get(&mut aig, lit, &values)),
        );
        let is_met = if *is_controller { aig.all(&aim) } else { aig.any(&aim) };
        let now_and_next = |latch: &Latch| match *latch {
            Latch::OfGame(at) => {
                (values[gr1.signals() + at], copies.get(&mut aig, gr1.next()[at], &values))
            }
            Latch::OfPhase(bit) => {
                (digit(phase, bit), aig.ite(&is_met, &digit(phase + 1, bit), &digit(phase, bit)))
            }
        };
        let (state, next): (Vec<Lit>, Vec<Lit>) =
            certificate.latches.iter().map(now_and_next).unzip();
        (circuit.inputs, circuit.latches(), choices.len())
            == (theirs.len(), state.len(), certificate.signals.len())
            && circuit.step(&mut aig, &state, &values[theirs]) == (values[own].to_vec(), next)
    }

    fn wins(&self, budget: &Budget) -> Result<bool, Halt> {
        let Claim { certificate, gr1, rules, is_controller, .. } = self;
        // Variables that the order leaves out come last.
        let listed = Bits::from_iter(certificate.order.iter().copied());
        let mut variables = vec![0; gr1.gates().variables().len()];
        let order = certificate
            .order
            .iter()
            .copied()
            .chain((0..variables.len()).filter(|&at| !listed.get(at)));
        let count = order.enumerate().map(|(variable, item)| variables[item] = variable).count();
        let bdds = &Bdds::new(count, Room::All, budget)?;
        let of_game = |lits: &[Lit]| bdds.of_gates(gr1.gates(), lits, |item| variables[item]);
        let given = |lits: &[Lit]| bdds.of_gates(&certificate.gates, lits, |item| variables[item]);

        let sets =
            given(&Vec::from_iter(certificate.stages.iter().flat_map(Stage::sets).copied()))?;
        let (read, mut sets) = (bdds.support(&sets).0, sets.into_iter());
        let stages =
            Vec::from_iter(certificate.stages.iter().map(|stage| stage.with_sets(&mut sets)));
        let latches =
            Vec::from_iter((gr1.signals()..variables.len()).filter(|&at| read.get(variables[at])));
        let next =
            of_game(&Vec::from_iter(latches.iter().map(|at| gr1.next()[at - gr1.signals()])))?;
        let initial = bdds.cube(latches.iter().map(|&at| (variables[at], false)))?;
        let Some(region) = stages.last().map(|stage| &stage.states) else { return Ok(false) };
        if latches.len() < read.len() || !bdds.meets(region, &initial)? {
            return Ok(false);
        }
        let joined = |all: bool, each: &[Vec<Lit>]| -> Result<Vec<Bdd>, Halt> {
            each.iter().map(|lits| bdds.join(all, of_game(lits)?)).collect()
        };
        let ([e0, e1], [s0, s1]) = (&rules.assumed, &rules.promised);
        let game = Diagrams {
            bdds,
            is_controller: *is_controller,
            duties: [of_game(e0)?, of_game(s0)?, of_game(e1)?, of_game(s1)?],
            fair: joined(false, &rules.fair)?,
            goals: joined(true, &rules.goals)?,
            next: Substitution::new(latches.iter().map(|&at| variables[at]).zip(next)),
        };

        let own = gr1.signals_of(*is_controller);
        let mut legal = Vec::new();
        for domain in gr1.domains.iter().filter(|domain| own.contains(&domain.first)) {
            legal.push(bdds.compute(|algebra| {
                domain.is_legal(algebra, |_, at| bdds.variables()[variables[at]].clone())
            })?);
        }
        let signals = Vec::from_iter(certificate.signals.iter().map(|&at| variables[at]));
        // No move is needed for inputs that by themselves break one of the assumptions that come first.
        let outputs = Bits::from_iter(gr1.signals_of(true).map(|at| variables[at]));
        let on_inputs = |duty: &&Bdd| {
            *is_controller && bdds.support([*duty]).0.intersection(&outputs).is_empty()
        };
        let owed = bdds.join(true, game.duties[0].iter().filter(on_inputs).cloned().collect())?;
        for (phase, own) in certificate.phases.iter().enumerate().take(self.aims().len()) {
            let mut choices = given(&[&own.choices[..], &[own.moves]].concat())?;
            let moves = choices.pop().expect("it was added last");
            for legal in &legal {
                if !follows(bdds, (&signals, &choices), legal)?
                    .is_some_and(|always| bdds.is_true(&always))
                {
                    return Ok(false);
                }
            }
            let Some(covered) = follows(bdds, (&signals, &choices), &moves)? else {
                return Ok(false);
            };
            if bdds.meets(&bdds.and_not(region, &covered)?, &owed)?
                || !game.allows(moves, &stages, phase)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Where some values of the signals satisfy a relation, if the choices are such values in all those places. They
/// are if each choice leaves the relation satisfiable by the later signals, whenever it was.
fn follows(
    bdds: &Bdds,
    (signals, choices): (&[usize], &[Bdd]),
    relation: &Bdd,
) -> Result<Option<Bdd>, Halt> {
    let mut possible = relation.clone();
    for (&signal, choice) in signals.iter().zip(choices).rev() {
        let variable = &bdds.variables()[signal];
        let (low, high) =
            (bdds.restrict(&possible, &bdds.not(variable))?, bdds.restrict(&possible, variable)?);
        if bdds.meets(&bdds.and_not(&low, &high)?, choice)?
            || bdds.meets(&bdds.and_not(&high, &low)?, &bdds.not(choice))?
        {
            return Ok(None);
        }
        possible = bdds.or(&low, &high)?;
    }
    Ok(Some(possible))
}

/// The rules of the game.
struct Diagrams<'a> {
    bdds: &'a Bdds,
    is_controller: bool,
    /// In the order in which they are looked at, which starts with the environment's.
    duties: [Vec<Bdd>; 4],
    fair: Vec<Bdd>,
    goals: Vec<Bdd>,
    next: Substitution,
}

impl Diagrams<'_> {
    /// Whether each of the moves from a ranked state keeps the winner's duties and ranks, unless the loser has
    /// broken a duty before that.
    fn allows(&self, moves: Bdd, stages: &[Stage<Bdd>], phase: usize) -> Result<bool, Halt> {
        let (bdds, mut moves) = (self.bdds, Moves { all: moves, excuses: Vec::new() });
        for (turn, duties) in self.duties.iter().enumerate() {
            if (turn % 2 == 1) != self.is_controller {
                moves.excuses.extend(duties.iter().cloned());
                continue;
            }
            for duty in duties {
                if !moves.are_within(bdds, &bdds.constant(true), duty)? {
                    return Ok(false);
                }
            }
        }
        let entering = |states: &Bdd| bdds.substitute(states, &self.next);
        let (aim, mut below) = (
            &(if self.is_controller { &self.goals } else { &self.fair })[phase],
            bdds.constant(false),
        );
        for stage in stages {
            let (down, meets_aim) = (entering(&below)?, bdds.and(aim, &entering(&stage.states)?)?);
            let may_stay = match stage.starved {
                Some(goal) if !self.is_controller => bdds.not(&self.goals[goal]),
                _ => bdds.constant(self.is_controller),
            };
            for layer in &stage.phases[phase] {
                let mut onward = bdds.or(&meets_aim, &entering(&below)?)?;
                if let Some(fair) = layer.starved.filter(|_| self.is_controller) {
                    onward = bdds
                        .or(&onward, &bdds.and_not(&entering(&layer.states)?, &self.fair[fair])?)?;
                }
                let (new, allowed) = (
                    bdds.and_not(&layer.states, &below)?,
                    bdds.or(&down, &bdds.and(&may_stay, &onward)?)?,
                );
                if !moves.are_within(bdds, &new, &allowed)? {
                    return Ok(false);
                }
                below = bdds.or(&below, &layer.states)?;
            }
            if below != stage.states {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Moves that keep some of the loser's duties. Those are conjoined only once a check fails without them.
struct Moves {
    all: Bdd,
    excuses: Vec<Bdd>,
}

impl Moves {
    fn are_within(&mut self, bdds: &Bdds, from: &Bdd, allowed: &Bdd) -> Result<bool, Halt> {
        while bdds.meets(&bdds.and(&self.all, from)?, &bdds.not(allowed))? {
            if self.excuses.is_empty() {
                return Ok(false);
            }
            self.all = bdds.and(&self.all, &bdds.join(true, std::mem::take(&mut self.excuses))?)?;
        }
        Ok(true)
    }
}
