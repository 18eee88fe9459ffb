//! How likely an author is to have left out each guess.
//!
//! A guess is drawn in steps: its kind, then its miss or its site, and then one fact after another. A fact is likelier
//! the more it has to do with what is there already. All weights are judged by the suite `mutants`.

use super::guess::{Guess, Kind};
use super::vocabulary::{Fact, Time, Vocabulary};
use crate::logic::bits::Bits;
use crate::spec::naming::words;
use crate::spec::survey::{Joint, Site, Survey};
use crate::spec::tree::Section;
use crate::spec::Spec;
use rustc_hash::FxHashMap;

/// The shares of the kinds. That of fairness includes the responses.
const EXCLUSION: f64 = 0.07;
const EFFECT: f64 = 0.25;
const FAIRNESS: f64 = 0.35;
const EXCEPTION: f64 = 0.25;
/// Of the assumptions on recurrence that have a cause, the responses.
const RESPONSE: f64 = 0.6;
/// An assumption that is another with other names.
const LIKENESS: f64 = 0.02;

/// What authors call the value of an output that does nothing.
const RESTING: [&str; 12] = [
    "idle", "nil", "none", "nothing", "off", "sleep", "stay", "stop", "stopped", "stopping", "stp",
    "wait",
];
/// Words that start with so many like letters count as one, as `lift` and `lifting` do.
const STEM: usize = 4;

pub const MOST_FACTS: usize = 4;

pub struct Odds {
    /// The signals of each assumption, of each guarantee, and of the conflict.
    assumed: Vec<Bits>,
    promised: Vec<Bits>,
    pressing: Bits,
    conflict: Bits,
    /// The signals in the premises of each guarantee.
    premises: Vec<Bits>,
    /// The share of the assumptions on recurrence that have no cause, going by those of the file.
    plain_fairness: f64,
    /// The conditions that join several comparisons.
    compounds: Bits,
    /// The facts that say that an output rests, and those that say what it does instead.
    resting: Bits,
    acting: Bits,
    /// For each miss that has come up, the facts that the assumptions show to work against it.
    pub drivers: FxHashMap<Fact, Bits>,
    /// For each condition, its words with how rare they are.
    words: Vec<Vec<(String, f64)>>,
}

/// The signals of some guarantees.
pub fn signals_of(spec: &Spec, guarantees: &[usize]) -> Bits {
    spec.ltl.signals(&Vec::from_iter(guarantees.iter().map(|&at| spec.guarantees()[at].shown)))
}

fn stems(text: &str) -> Vec<String> {
    words(text).into_iter().map(|word| word.chars().take(STEM).collect()).collect()
}

fn meets(a: &Bits, b: &Bits) -> bool {
    a.iter().any(|own| b.get(own))
}

/// Scales weights so that they add up to `total`.
fn shared<T>(mut all: Vec<(T, f64)>, total: f64) -> Vec<(T, f64)> {
    let sum: f64 = all.iter().map(|own| own.1).sum();
    all.retain(|own| own.1 > 0.0);
    all.iter_mut().for_each(|own| own.1 *= total / sum);
    all
}

impl Odds {
    pub fn new(spec: &Spec, vocabulary: &Vocabulary, conflict: &[usize]) -> Odds {
        let of_variable = |signals: &Bits| {
            let variables = spec
                .variables()
                .into_iter()
                .filter(|own| own.bits.clone().any(|bit| signals.get(bit)));
            Vec::from_iter(variables.map(|own| own.name))
        };
        let mut counts = FxHashMap::<String, f64>::default();
        of_variable(&(0..spec.signals.names.len()).collect())
            .iter()
            .flat_map(|own| stems(own))
            .for_each(|word| *counts.entry(word).or_default() += 1.0);
        let rare = |word: String| {
            let count = counts.get(&word).copied().unwrap_or(0.0);
            (count > 0.0 && word != "next").then(|| (word, (2.0 / count).min(1.0)))
        };
        let mut premises = vec![Bits::default(); spec.requirements()];
        for own in &vocabulary.conditions {
            own.guarantees.iter().for_each(|at| premises[at] = premises[at].union(&own.signals));
        }
        let recurrences =
            Vec::from_iter(spec.assumptions().iter().filter(|own| own.section == Section::Assume));
        let plain = recurrences.iter().filter(|own| {
            spec.ltl.signals(&[own.formula]).iter().all(|signal| signal < spec.signals.inputs)
        });
        let (mut resting, mut acting) = (Bits::default(), Bits::default());
        for fact in vocabulary.facts().filter(|&own| !vocabulary.condition(own).reads_inputs) {
            let text = vocabulary.literal(fact).to_string();
            let rests = words(&text).last().is_some_and(|word| RESTING.contains(&&**word));
            let is_value = text.contains('=') || rests;
            resting.set(fact, if text.contains('!') { !is_value } else { rests });
            acting.set(
                fact,
                !text.contains('!')
                    && !rests
                    && vocabulary.condition(fact).time == Time::Now
                    && vocabulary.length(fact) == 1.0,
            );
        }
        Odds {
            resting,
            acting,
            premises,
            drivers: FxHashMap::default(),
            compounds: Bits::from_bools(
                vocabulary.facts().step_by(2).map(|own| vocabulary.length(own) > 1.0),
            ),
            plain_fairness: (0.7 + plain.count() as f64) / (2.0 + recurrences.len() as f64),
            assumed: spec
                .assumptions()
                .iter()
                .filter(|own| own.section != Section::Initially)
                .map(|own| spec.ltl.signals(&[own.formula]))
                .collect(),
            promised: (0..spec.requirements()).map(|at| signals_of(spec, &[at])).collect(),
            pressing: signals_of(spec, conflict),
            conflict: conflict.iter().copied().collect(),
            words: vocabulary
                .conditions
                .iter()
                .map(|own| stems(&own.term.text).into_iter().filter_map(rare).collect())
                .collect(),
        }
    }

    /// The share of the guesses that start like this one and have no further fact.
    pub fn ends_here(&self, guess: &Guess, sites: &[Site]) -> f64 {
        match (guess.kind, guess.len()) {
            (Kind::Exception(site), 0) => {
                if sites[site].is_whole {
                    0.0
                } else {
                    0.001
                }
            }
            (Kind::Exception(_), _) => 0.92,
            (Kind::Exclusion, 1) if guess.facts().all(|own| self.compounds.get(own / 2)) => 0.65,
            // That would tie an input to a constant.
            (Kind::Exclusion | Kind::Effect, 1) => 0.0,
            (_, 1) => self.plain_fairness,
            _ => 0.65,
        }
    }

    /// Whether a fact is known to work against the miss of a guess, as an actuator does.
    pub fn drives(&self, fact: Fact, guess: &Guess) -> bool {
        !self.resting.get(fact)
            && guess
                .miss
                .iter()
                .filter_map(|miss| self.drivers.get(miss))
                .any(|drivers| drivers.get(fact))
    }

    /// Whether a guess has something recur because an output rests.
    pub fn rewards_rest(&self, guess: &Guess) -> bool {
        matches!(guess.kind, Kind::Fairness | Kind::Response)
            && guess.cause.iter().any(|&own| self.resting.get(own))
    }

    /// Whether a fact is a likely cause even if the guess would do as well with its opposite.
    pub fn is_cause(&self, fact: Fact, guess: &Guess, vocabulary: &Vocabulary) -> bool {
        let is_action =
            self.acting.get(fact) && meets(&vocabulary.condition(fact).signals, &self.pressing);
        self.drives(fact, guess)
            || is_action
                && guess.cause.len() == 1
                && matches!(guess.kind, Kind::Fairness | Kind::Response)
    }

    /// The assumptions that all others are weakenings of, and those that the file's own suggest.
    pub fn assumptions(
        &self,
        survey: &Survey,
        vocabulary: &Vocabulary,
        evasions: &Bits,
    ) -> Vec<(Guess, f64)> {
        let mut all = Vec::new();
        for (kind, share) in
            [(Kind::Exclusion, EXCLUSION), (Kind::Effect, EFFECT), (Kind::Fairness, FAIRNESS)]
        {
            let weight = |miss: Fact| {
                let own = vocabulary.condition(miss);
                let fit = match (kind, own.time) {
                    (Kind::Effect, Time::Next(plain)) => {
                        f64::from(plain.is_some() || survey.has_justice)
                    }
                    (Kind::Exclusion, Time::Now) => f64::from(own.term.is_input && !own.is_pair),
                    (Kind::Fairness, Time::Now) if survey.has_justice => {
                        match (own.term.is_input, own.reads_inputs) {
                            (true, _) => 1.0,
                            // A mixture of inputs and outputs that only guarantees have is the controller's business.
                            _ if !own.is_assumed && self.compounds.get(miss / 2) => 0.0,
                            (_, true) => 0.25,
                            _ => 0.03,
                        }
                    }
                    _ => 0.0,
                };
                // To assume that a goal lapses is beside the point.
                let fit =
                    fit * if kind == Kind::Fairness && evasions.get(miss ^ 1) { 0.1 } else { 1.0 };
                fit * vocabulary.weight(miss ^ 1)
                    * if meets(&own.signals, &self.pressing) { 2.0 } else { 1.0 }
            };
            let seed =
                |miss: Fact| (Guess { kind, cause: Vec::new(), miss: vec![miss] }, weight(miss));
            all.extend(shared(vocabulary.facts().map(seed).collect(), share));
        }
        for like in &survey.likenesses {
            let fact = |phrase: usize| vocabulary.of_phrase.get(&phrase).copied();
            let (Some(due), Some(cause)) = (
                fact(like.conclusion),
                like.premise.into_iter().map(fact).collect::<Option<Vec<_>>>(),
            ) else {
                continue;
            };
            let kind = match vocabulary.condition(due).time {
                Time::Now if like.is_justice => {
                    if cause.is_empty() {
                        Kind::Fairness
                    } else {
                        Kind::Response
                    }
                }
                Time::Now => Kind::Exclusion,
                Time::Next(_) => Kind::Effect,
            };
            if cause.iter().all(|&own| vocabulary.condition(own).time == Time::Now)
                && !(like.is_justice && kind == Kind::Effect)
            {
                let share = LIKENESS / (survey.likenesses.len() as f64).sqrt();
                // The premise may also be for another value of its variable, of which nothing is assumed yet.
                let is_missing = |&other: &Fact| {
                    let own = vocabulary.condition(other);
                    let is_sibling = cause
                        .iter()
                        .any(|&known| vocabulary.condition(known).signals == own.signals);
                    is_sibling
                        && other & 1 == 1
                        && own.time == Time::Now
                        && !own.is_assumed
                        && vocabulary.length(other) == 1.0
                        && !own.term.text.contains("!=")
                };
                let others = vocabulary.facts().filter(is_missing).map(|own| {
                    (Guess { kind, cause: vec![own], miss: vec![due ^ 1] }, vocabulary.weight(own))
                });
                all.extend(shared(others.collect(), share));
                // A premise that has its effect already is less likely to lack another.
                let is_served = cause.iter().any(|&own| {
                    vocabulary.condition(own).is_assumed && vocabulary.length(own) == 1.0
                });
                all.push((
                    Guess { kind, cause, miss: vec![due ^ 1] },
                    if is_served { share / 10.0 } else { share },
                ));
            }
        }
        all
    }

    /// For each site, its share among those of the whole file.
    pub fn of_sites(&self, sites: &[Site]) -> Vec<f64> {
        let weight = |own: &Site| if own.joint == Joint::And { 1.0 } else { 0.1 };
        // A file with few premises is not for that more likely to lack an exception elsewhere.
        let total = sites.iter().map(weight).sum::<f64>() + 3.0;
        // Later guarantees give way before earlier ones.
        let lateness = |own: &Site| {
            0.7 + 0.6 * self.conflict.iter().filter(|&other| other < own.clause).count() as f64
                / (self.conflict.len().max(2) - 1) as f64
        };
        sites.iter().map(|own| EXCEPTION * weight(own) * lateness(own) / total).collect()
    }

    /// The guesses with one more fact, each with its share among them. `admits` says which facts add something.
    pub fn weakenings(
        &self,
        guess: &Guess,
        (vocabulary, sites): (&Vocabulary, &[Site]),
        admits: impl Fn(Fact) -> bool,
    ) -> Vec<(Guess, f64)> {
        let anchor = guess
            .facts()
            .fold(Bits::default(), |all, own| all.union(&vocabulary.condition(own).signals));
        let expected = guess
            .miss
            .iter()
            .fold(Bits::default(), |all, &own| all.union(&vocabulary.condition(own).signals));
        let beside = self
            .assumed
            .iter()
            .filter(|own| meets(own, &expected))
            .fold(Bits::default(), |all, own| all.union(own));
        let weight = |fact: Fact| {
            let own = vocabulary.condition(fact);
            let is_next = own.time != Time::Now;
            if !admits(fact)
                || own.is_pair && guess.len() > 0
                || is_next && !matches!(guess.kind, Kind::Effect | Kind::Exception(_))
            {
                return 0.0;
            }
            // What the conflict does not speak of can hardly tell its situation from others.
            let pressing = match () {
                () if meets(&own.signals, &self.pressing) => 1.0,
                () if matches!(guess.kind, Kind::Exception(_)) => 0.05,
                // An actuator need not be in the conflict, since nothing is assumed to come of it.
                () if self.assumed.iter().any(|signals| meets(&own.signals, signals)) => 0.7,
                () if own.term.is_input => 0.05,
                () => 0.25,
            };
            if let Kind::Exception(site) = guess.kind {
                return pressing
                    * vocabulary.weight(fact ^ 1)
                    * self.fit_in(sites[site].clause, fact, vocabulary)
                    * if is_next { 0.05 } else { 1.0 };
            }
            let is_expected = is_next || own.term.is_input && guess.kind == Kind::Fairness;
            let is_motion =
                guess.miss.iter().chain([&fact]).any(|&own| vocabulary.present(own).is_none());
            let names = guess.miss.iter().flat_map(|miss| &self.words[miss / 2]);
            let likeness: f64 =
                names.filter(|word| self.words[fact / 2].contains(word)).map(|word| word.1).sum();
            let relation = match (meets(&own.signals, &expected), guess.kind) {
                // Beside how an input moves, its value says the same as a plain effect does.
                (true, Kind::Effect)
                    if is_motion && (is_next || fact & 1 == 1 || own.signals.len() == 1) =>
                {
                    0.0
                }
                (true, Kind::Effect) if !is_next => 6.0,
                // What recurs does so because something is done.
                (false, Kind::Fairness | Kind::Response) if self.resting.get(fact) => 0.25,
                _ if self.drives(fact, guess) => 12.0,
                _ if self.drives(fact ^ 1, guess) || meets(&own.signals, &anchor) => 0.5,
                _ => {
                    (1.0 + 3.0 * likeness.min(2.0))
                        * if meets(&own.signals, &beside) { 3.0 } else { 1.0 }
                }
            };
            vocabulary.weight(fact ^ usize::from(is_expected))
                * relation
                * pressing
                * if is_expected || self.compounds.get(fact / 2) && !own.is_assumed {
                    0.2
                } else {
                    1.0
                }
        };
        let mut all = Vec::new();
        for (fact, share) in
            shared(vocabulary.facts().map(|fact| (fact, weight(fact))).collect(), 1.0)
        {
            let may_respond = guess.kind == Kind::Fairness && guess.cause.is_empty();
            if may_respond {
                all.push((
                    Guess { kind: Kind::Response, ..guess.clone() }.with(fact, vocabulary),
                    share * RESPONSE,
                ));
            }
            all.push((
                guess.with(fact, vocabulary),
                share * if may_respond { 1.0 - RESPONSE } else { 1.0 },
            ));
        }
        all
    }

    /// An exception is most often what a rival guarantee, or one on the same signals, tells its cases apart by.
    fn fit_in(&self, clause: usize, fact: Fact, vocabulary: &Vocabulary) -> f64 {
        let (own, signals) = (vocabulary.condition(fact), &self.promised[clause]);
        let kinship = |other: usize| {
            let theirs = &self.promised[other];
            let overlap = signals.intersection(theirs).len() as f64
                / signals.union(theirs).len().max(1) as f64;
            (0.1 + overlap) * if self.conflict.get(other) { 3.0 } else { 1.0 }
        };
        let best = |others: &mut dyn Iterator<Item = usize>| {
            others.filter(|&other| other != clause).map(kinship).fold(0.0, f64::max)
        };
        let readers = |among: &[Bits]| {
            best(&mut (0..among.len()).filter(|&other| own.signals.is_subset(&among[other])))
        };
        0.1 + 0.3 * readers(&self.promised)
            + readers(&self.premises)
            + 3.0 * best(&mut own.guarantees.iter())
    }
}
