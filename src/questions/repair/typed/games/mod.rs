//! What a guess does to the game of a file.

mod bearing;

use super::guess::{Closed, Guess, Kind};
use super::odds::signals_of;
use super::vocabulary::{drafts, Fact, Time, Vocabulary};
use crate::budget::Halt;
use crate::logic::aig::Lit;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::ltl::delay::Delays;
use crate::ltl::Op;
use crate::run::Task;
use crate::solvers::all_inputs::gr1::variations::{Ground, Variations};
use crate::solvers::all_inputs::gr1::{Game, Variation};
use crate::spec::editable::Editable;
use crate::spec::gr1::Gr1;
use crate::spec::survey::{Joint, Site, Survey};
use crate::spec::tree::Section;
use rustc_hash::FxHashMap;

/// The nodes of the moves at which a site binds, and of a promise that facts are read in the light of.
const MOST_NODES: usize = 5_000;
const MOST_INVARIANT_NODES: usize = 50;

/// When a guarantee is judged.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Start,
    Now,
    /// It looks ahead, and so is judged a step late.
    Late,
    Goal,
}

/// The moves on which a guarantee is kept, and those on which it is once a site is given up.
pub struct Model<Set> {
    pub role: Role,
    pub kept: Set,
    pub freed: Set,
}

pub struct Games {
    pub variations: Variations,
    pub vocabulary: Vocabulary,
    /// For each site that may change, if its guarantee is a single duty.
    pub models: Vec<Option<Model<Bdd>>>,
    pub clauses: Vec<usize>,
    /// Whether the games are those of the file. Otherwise only the vocabulary is of use.
    pub is_faithful: bool,
    /// The facts on inputs that meet a goal of the conflict all by themselves.
    pub evasions: Bits,
    first: Bdd,
    /// For each site without a model, a fact that holds wherever it binds.
    premises: Vec<Option<Fact>>,
    bindings: FxHashMap<usize, Bdd>,
    /// The short promises on a single step, each with its signals.
    invariants: Vec<(Bdd, Bits)>,
}

fn model(survey: &Survey, gr1: &mut Gr1, site: &Site) -> Option<Model<Lit>> {
    let (own, freed) = (&survey.spec.guarantees()[site.clause], site.freed?);
    let (role, kept) = match (own.section, &gr1.ltl[own.shown]) {
        (Section::Preset, _) => (Role::Start, own.shown),
        (Section::Assert, &Op::Globally(body)) => {
            (if gr1.ltl.looks_ahead(body) { Role::Late } else { Role::Now }, body)
        }
        (Section::Guarantee, &Op::Globally(once)) => match gr1.ltl[once] {
            Op::Finally(goal) if !gr1.ltl.looks_ahead(goal) => (Role::Goal, goal),
            _ => return None,
        },
        _ => return None,
    };
    let mut delays = Delays::new(&mut gr1.ltl);
    let lag = usize::from(role == Role::Late);
    (delays.horizon(kept)? <= lag && delays.horizon(freed)? <= lag).then_some(())?;
    let [kept, freed] = [kept, freed].map(|f| delays.shifted(f, lag));
    Some(Model { role, kept: gr1.gate(kept), freed: gr1.gate(freed) })
}

impl Games {
    /// `is_plain` says that the survey has the hard formulas, and that the environment moves first.
    pub fn new(
        task: &Task,
        survey: &Survey,
        (conflict, is_plain): (&[usize], bool),
        editable: &Editable,
    ) -> Result<Games, Halt> {
        let (spec, parts) = (
            &survey.spec,
            Vec::from_iter(
                survey
                    .spec
                    .guarantees()
                    .iter()
                    .map(|own| own.formula)
                    .chain(survey.spec.hard.iter().copied()),
            ),
        );
        let property = spec.demanding(&[]);
        let own = Gr1::of(&property, &parts).filter(|_| is_plain);
        let is_faithful = own.is_some();
        let mut gr1 = own.or_else(|| Gr1::of(&property, &[])).ok_or(Halt::Inapplicable)?;
        let drafts = drafts(survey, &mut gr1, &signals_of(spec, conflict));
        let of_site = |site: &Site| {
            conflict.contains(&site.clause).then(|| model(survey, &mut gr1, site)).flatten()
        };
        let models = Vec::from_iter(survey.sites.iter().map(of_site));
        let first = Delays::new(&mut gr1.ltl).first().holds;
        let first = gr1.gate(first);
        let gates = models
            .iter()
            .flatten()
            .flat_map(|own| [own.kept, own.freed])
            .chain(drafts.iter().map(|own| own.gate));
        let variations = Variations::new(
            gr1,
            spec.requirements(),
            &Vec::from_iter(gates.chain([first])),
            &task.budget,
        )?;
        let set = |gate: Lit| variations.arena.functions(&[gate]).remove(0);
        let sets = |Model { role, kept, freed }| Model { role, kept: set(kept), freed: set(freed) };
        let mut games = Games {
            evasions: Bits::default(),
            vocabulary: Vocabulary::new(&variations.arena, drafts, editable)?,
            models: models.into_iter().map(|own| own.map(sets)).collect(),
            clauses: survey.sites.iter().map(|own| own.clause).collect(),
            first: set(first),
            premises: Vec::new(),
            bindings: FxHashMap::default(),
            invariants: Vec::new(),
            is_faithful,
            variations,
        };
        games.evasions = games.evasions()?;
        let premise = |site: &Site| {
            let fact = *games.vocabulary.of_phrase.get(&site.phrase?)?;
            (games.vocabulary.condition(fact).time == Time::Now)
                .then_some(fact ^ usize::from(site.joint != Joint::And))
        };
        games.premises = survey.sites.iter().map(premise).collect();
        for duty in games.variations.ground(Ground::Whole)?.step.promised[1].clone() {
            let (nodes, read) = games.variations.arena.bdds.measure(&duty)?;
            let signals =
                read.iter().map(|variable| games.variations.arena.items[variable]).collect();
            games.invariants.extend((nodes <= MOST_INVARIANT_NODES).then_some((duty, signals)));
        }
        Ok(games)
    }

    /// Whether the games tell if a guess of this kind suffices.
    pub fn decides(&self, kind: Kind) -> bool {
        self.is_faithful && !matches!(kind, Kind::Exception(site) if self.models[site].is_none())
    }

    /// Its own game, or for an assumption one on another ground.
    pub fn game(
        &mut self,
        guess: &Guess,
        ground: Ground,
        bound: Option<&Bdd>,
    ) -> Result<Game, Halt> {
        let (bdds, spare) = (&self.variations.arena.bdds, self.variations.spare());
        let (cause, miss) = (
            self.vocabulary.all_of(bdds, &guess.cause)?,
            self.vocabulary.all_of(bdds, &guess.miss)?,
        );
        let (mut own, mut ground) = (Variation::default(), ground);
        match guess.kind {
            Kind::Exclusion
                if guess.facts().all(|own| self.vocabulary.condition(own).term.is_input) =>
            {
                own.assumed = Some(bdds.not(&bdds.and(&cause, &miss)?));
            }
            Kind::Exclusion => {
                let both = bdds.and(&cause, &miss)?;
                own.assumed = Some(self.variations.avoiding(ground, &both)?);
            }
            Kind::Effect => {
                (own.memory, own.assumed) = (Some(cause), Some(bdds.not(&bdds.and(&spare, &miss)?)))
            }
            Kind::Response => {
                let is_owed = bdds.and(&bdds.or(&spare, &cause)?, &miss)?;
                (own.fair, own.memory) = (Some(bdds.not(&is_owed)), Some(is_owed));
            }
            Kind::Fairness => own.fair = Some(bdds.not(&bdds.and(&cause, &miss)?)),
            Kind::Exception(site) => {
                let Model { role, kept, freed } =
                    self.models[site].as_ref().expect("the games decide it");
                let applies =
                    if *role == Role::Late { bdds.and(&spare, &miss)? } else { cause.clone() };
                let met = bdds.or(kept, &bdds.and(&applies, freed)?)?;
                ground = Ground::Without(self.clauses[site]);
                match role {
                    Role::Start => own.promised = Some(bdds.or(&met, &bdds.not(&self.first))?),
                    Role::Now => own.promised = Some(met),
                    Role::Late => {
                        (own.memory, own.promised) =
                            (Some(cause), Some(bdds.or(&met, &self.first)?))
                    }
                    Role::Goal => own.goal = Some(met),
                }
            }
        }
        self.variations.game(ground, &own, bound)
    }

    /// The states from which the controller wins a game that is not varied, if it does from the start.
    pub fn region(&mut self, task: &Task, ground: Ground) -> Result<Option<Bdd>, Halt> {
        let mut game = self.variations.game(ground, &Variation::default(), None)?;
        Ok(game.solve(&self.variations.arena, task)?.then_some(game.region))
    }

    /// The moves at which a site makes a difference, then or in the next step. They keep the other promises and the
    /// assumptions, as far as that leaves the diagram small.
    fn binding(&mut self, site: usize) -> Result<Bdd, Halt> {
        let (bdds, vocabulary) = (&self.variations.arena.bdds, &self.vocabulary);
        let (role, kept, freed) = match (&self.models[site], self.premises[site]) {
            (Some(Model { role, kept, freed }), _) if self.is_faithful => (role, kept, freed),
            (Some(own), _) if own.role != Role::Late => {
                return bdds.and(&vocabulary.legal, &bdds.and_not(&own.freed, &own.kept)?)
            }
            (_, fact) => {
                return bdds.and(&vocabulary.legal, &vocabulary.all_of(bdds, fact.as_slice())?)
            }
        };
        if let Some(known) = self.bindings.get(&site) {
            return Ok(known.clone());
        }
        let game = self.variations.ground(Ground::Without(self.clauses[site]))?.clone();
        let (arena, bdds) = (&self.variations.arena, &self.variations.arena.bdds);
        let kept_to = |moves: Bdd| {
            let mut duties = game.step.promised.iter().chain(&game.step.assumed).flatten();
            duties.try_fold(bdds.and(&moves, &self.vocabulary.legal)?, |moves, duty| {
                let fewer = bdds.and(&moves, duty)?;
                Ok(if bdds.measure(&fewer)?.0 <= MOST_NODES { fewer } else { moves })
            })
        };
        let mut moves = bdds.and_not(freed, kept)?;
        if *role == Role::Late {
            let signals =
                bdds.set(arena.signals_of(false).union(&arena.signals_of(true)).iter())?;
            moves = game.entering(
                bdds,
                &bdds.exists(&kept_to(bdds.and_not(&moves, &self.first)?)?, &signals)?,
            )?;
        }
        let moves: Result<Bdd, Halt> = kept_to(moves);
        Ok(self.bindings.entry(site).or_insert(moves?).clone())
    }

    /// Whether the controller can make a fact true in every step but the first, once a guarantee is gone. An exception
    /// for that would be its own to claim.
    pub fn can_hold(
        &mut self,
        task: &Task,
        clause: usize,
        fact: Fact,
        bound: Option<&Bdd>,
    ) -> Result<bool, Halt> {
        let held = self.variations.arena.bdds.or(&self.first, &self.vocabulary.moves[fact])?;
        let variation = Variation { promised: Some(held), ..Variation::default() };
        self.variations
            .game(Ground::Without(clause), &variation, bound)?
            .solve(&self.variations.arena, task)
    }

    /// A guess with all the facts that follow from its cause and from its miss; `None` if its situation cannot be.
    pub fn closed(&mut self, guess: &Guess) -> Result<Option<Closed>, Halt> {
        let (mut given, mut related) = (self.vocabulary.legal.clone(), Bits::default());
        if let Kind::Exception(site) = guess.kind {
            (given, related) =
                (self.binding(site)?, (0..self.variations.arena.gr1.signals()).collect());
        }
        let (bdds, vocabulary) = (&self.variations.arena.bdds, &self.vocabulary);
        let is_next =
            guess.miss.first().is_some_and(|&own| vocabulary.condition(own).time != Time::Now);
        let of = |facts: &[Fact], given: &Bdd, related: Bits, is_next: bool| {
            let moves = bdds.and(given, &vocabulary.all_of(bdds, facts)?)?;
            let signals = facts
                .iter()
                .fold(related, |all, &own| all.union(&vocabulary.condition(own).signals));
            (!bdds.is_false(&moves))
                .then(|| vocabulary.following(bdds, &moves, &signals, is_next))
                .transpose()
        };
        let is_joint = matches!(guess.kind, Kind::Exclusion | Kind::Fairness | Kind::Response);
        let cause = if is_joint { Vec::from_iter(guess.facts()) } else { guess.cause.clone() };
        let both = of(&cause, &given, related, false)?.zip(of(
            &guess.miss,
            &vocabulary.legal,
            Bits::default(),
            is_next,
        )?);
        Ok(both.map(|(of_cause, of_miss)| Closed { guess: guess.clone(), of_cause, of_miss }))
    }
}
