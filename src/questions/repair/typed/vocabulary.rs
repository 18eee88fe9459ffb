//! The conditions that changes are written in, each once by its meaning, and how much their author is given to each.

use crate::budget::Halt;
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use crate::ltl::delay::Delays;
use crate::solvers::all_inputs::gr1::Arena;
use crate::spec::change::{bare, Literal};
use crate::spec::editable::{Editable, Term};
use crate::spec::gr1::Gr1;
use crate::spec::survey::{Phrase, Provenance, Survey};
use rustc_hash::FxHashMap;

/// How many phrases are looked at, how many also in the step before, and how many inputs are paired.
const MOST_PHRASES: usize = 1_500;
const MOST_EARLIER: usize = 40;
const MOST_PAIRED: usize = 16;

/// A condition or its negation: twice its place, and one more if it holds.
pub type Fact = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Time {
    Now,
    /// It speaks of the next inputs, and is judged a step late. It may be a fact of the present under `next`.
    Next(Option<Fact>),
}

#[derive(Clone)]
pub struct Condition {
    pub term: Term,
    pub time: Time,
    pub signals: Bits,
    pub reads_inputs: bool,
    /// It only stands alone, since others can be joined to the same effect.
    pub is_pair: bool,
    /// The guarantees in whose premises it stands.
    pub guarantees: Bits,
    /// Whether it stands in an assumption or a define, or is a chain like one that does.
    pub is_assumed: bool,
    /// For its negation and for itself.
    weights: [f64; 2],
    uses: usize,
}

/// A condition whose meaning is not known yet, with its place among the phrases.
pub struct Draft {
    condition: Condition,
    pub gate: Lit,
    phrase: Option<usize>,
}

pub struct Vocabulary {
    pub conditions: Vec<Condition>,
    /// The moves of each fact, and those of them whose values are legal.
    pub moves: Vec<Bdd>,
    legal_moves: Vec<Bdd>,
    pub legal: Bdd,
    /// For each fact, those that follow from it.
    pub implied: Vec<Bits>,
    pub of_phrase: FxHashMap<usize, Fact>,
    known: FxHashMap<(Bdd, bool), Fact>,
}

/// How likely an author is to write the negation of a phrase, and the phrase. Suite `mutants`, as are all weights.
fn weights(phrase: &Phrase) -> [f64; 2] {
    match phrase.source {
        Provenance::Value(_) if phrase.term.opposite.is_none() => [0.8, 1.0],
        Provenance::Value(size) => [0.25, 1.0].map(|own| own * (2.0 / size as f64).sqrt()),
        Provenance::Motion => [0.05, 1.0],
        Provenance::Named { is_used: true } => [0.5, 1.2],
        // What has a name and no use is likely to have been meant for the requirement that is missing.
        Provenance::Named { is_used: false } => [2.0, 5.0],
        Provenance::Written => [0.0; 2],
        Provenance::Chain => [0.05, 0.15],
        Provenance::Analogue => [0.1, 0.3],
    }
}

/// The phrases as gates, and those on the `pressing` signals also as they were a step before.
pub fn drafts(survey: &Survey, gr1: &mut Gr1, pressing: &Bits) -> Vec<Draft> {
    let (mut all, mut earlier) = (Vec::new(), Vec::new());
    let mut phrases = Vec::from_iter(
        survey
            .phrases
            .iter()
            .enumerate()
            .map(|(at, own)| (at, own, gr1.ltl.signals(&[own.formula]))),
    );
    phrases.retain(|own| !own.2.is_empty());
    phrases.sort_by_key(|own| own.2.intersection(pressing).is_empty());
    for (at, phrase, signals) in phrases.into_iter().take(MOST_PHRASES) {
        let mut delays = Delays::new(&mut gr1.ltl);
        let Some(lag @ 0..=1) = delays.horizon(phrase.formula) else { continue };
        let judged = delays.shifted(phrase.formula, lag);
        let is_earlier = matches!(phrase.source, Provenance::Value(_))
            && signals.is_subset(pressing)
            && earlier.len() < MOST_EARLIER;
        let condition = Condition {
            term: phrase.term.clone(),
            time: if lag == 0 { Time::Now } else { Time::Next(None) },
            signals,
            reads_inputs: false,
            is_pair: false,
            guarantees: phrase
                .guarantee
                .into_iter()
                .filter(|_| phrase.is_premise && phrase.source != Provenance::Chain)
                .collect(),
            weights: weights(phrase),
            uses: usize::from(phrase.source == Provenance::Written),
            is_assumed: phrase.guarantee.is_none()
                && match phrase.source {
                    Provenance::Written | Provenance::Chain => true,
                    source => source == Provenance::Analogue && phrase.term.text.starts_with('('),
                },
        };
        if is_earlier {
            let text = format!("{}{})", survey.previous, phrase.term.text);
            let term = Term { opposite: Some(format!("!({text})")), text, is_input: false };
            let before = gr1.ltl.previous(phrase.formula, false);
            let condition = Condition { term, weights: [0.002, 0.03], ..condition.clone() };
            earlier.push(Draft { condition, gate: gr1.gate(before), phrase: None });
        }
        all.push(Draft { condition, gate: gr1.gate(judged), phrase: Some(at) });
    }
    all.extend(earlier);
    all
}

impl Vocabulary {
    pub fn new(arena: &Arena, drafts: Vec<Draft>, editable: &Editable) -> Result<Vocabulary, Halt> {
        let (bdds, [inputs, outputs]) =
            (&arena.bdds, [false, true].map(|own| arena.signals_of(own)));
        let (conditions, moves, legal_moves, implied, of_phrase, known) = Default::default();
        let legal = bdds.and(&arena.legal(false)?, &arena.legal(true)?)?;
        let mut own =
            Vocabulary { conditions, moves, legal_moves, legal, implied, of_phrase, known };
        let (now, next): (Vec<_>, Vec<_>) =
            drafts.into_iter().partition(|own| own.condition.time == Time::Now);
        let take = |own: &mut Vocabulary, drafts: Vec<Draft>| {
            for Draft { mut condition, gate, phrase } in drafts {
                let holds = arena.functions(&[gate]).remove(0);
                let reads = bdds.support([&holds]).0;
                condition.reads_inputs = !reads.intersection(&inputs).is_empty();
                condition.term.is_input = condition.time == Time::Now && reads.is_subset(&inputs);
                // The environment moves before the outputs have their next values.
                if condition.time == Time::Now
                    || condition.reads_inputs && reads.intersection(&outputs).is_empty()
                {
                    let fact = own.add(bdds, condition, holds)?;
                    own.of_phrase.extend(phrase.zip(fact));
                }
            }
            Ok::<_, Halt>(())
        };
        take(&mut own, now)?;
        own.add_pairs(bdds, editable)?;
        for at in 0..own.conditions.len() {
            let plain = own.conditions[at].clone();
            if plain.term.is_input && !plain.is_pair {
                let [opposite, text] = [0, 1].map(|value| {
                    format!("next({})", bare(&own.literal(2 * at + value).to_string()))
                });
                let term = Term { text, is_input: false, opposite: Some(opposite) };
                own.add(
                    bdds,
                    Condition { term, time: Time::Next(Some(2 * at + 1)), ..plain },
                    own.moves[2 * at + 1].clone(),
                )?;
            }
        }
        take(&mut own, next)?;
        for fact in own.facts() {
            let is_next = own.condition(fact).time != Time::Now;
            let implied =
                own.following(bdds, &own.legal_moves[fact], &own.condition(fact).signals, is_next)?;
            own.implied.push(implied);
        }
        Ok(own)
    }

    /// Gives the fact that a condition holds, unless it is constant.
    fn add(&mut self, bdds: &Bdds, new: Condition, holds: Bdd) -> Result<Option<Fact>, Halt> {
        let legal = [bdds.and_not(&self.legal, &holds)?, bdds.and(&self.legal, &holds)?];
        let is_next = new.time != Time::Now;
        if legal.iter().any(|side| bdds.is_false(side)) {
            return Ok(None);
        }
        if let Some(&fact) = self.known.get(&(legal[1].clone(), is_next)) {
            let old = &mut self.conditions[fact / 2];
            (0..2).for_each(|side| {
                old.weights[side ^ fact & 1 ^ 1] =
                    old.weights[side ^ fact & 1 ^ 1].max(new.weights[side])
            });
            (old.uses, old.guarantees) =
                (old.uses + new.uses, old.guarantees.union(&new.guarantees));
            old.is_assumed |= new.is_assumed;
            // Of two values, each is better named than denied.
            let is_denial = |text: &String| text.contains(" != ") && !text.contains('(');
            if fact & 1 == 0
                && old.term.opposite.as_ref().is_some_and(is_denial)
                && new.term.opposite.as_ref().is_some_and(is_denial)
            {
                old.term.opposite = Some(new.term.text);
            }
            return Ok(Some(fact));
        }
        let fact = self.moves.len();
        self.known.extend(
            legal.iter().enumerate().map(|(side, own)| ((own.clone(), is_next), fact + side)),
        );
        self.moves.extend([bdds.not(&holds), holds]);
        self.legal_moves.extend(legal);
        self.conditions.push(new);
        Ok(Some(fact + 1))
    }

    /// That two conditions on inputs hold together.
    fn add_pairs(&mut self, bdds: &Bdds, Editable { and, or, .. }: &Editable) -> Result<(), Halt> {
        let mut facts =
            Vec::from_iter(self.facts().filter(|&own| self.condition(own).term.is_input));
        facts.sort_by(|&a, &b| self.weight(b).total_cmp(&self.weight(a)));
        facts.truncate(MOST_PAIRED);
        facts.sort_unstable();
        for (a, b) in facts
            .iter()
            .enumerate()
            .flat_map(|(at, &a)| facts[at + 1..].iter().map(move |&b| (a, b)))
        {
            let [first, second] = [a, b].map(|own| self.condition(own));
            if first.signals.intersection(&second.signals).is_empty() {
                let text = format!("({} {and} {})", self.literal(a), self.literal(b));
                let opposite = format!("({} {or} {})", self.literal(a ^ 1), self.literal(b ^ 1));
                let pair = Condition {
                    term: Term { opposite: Some(opposite), text, is_input: true },
                    signals: first.signals.union(&second.signals),
                    is_pair: true,
                    guarantees: Bits::default(),
                    weights: [0.005, 0.03]
                        .map(|own| own * (self.weight(a) * self.weight(b)).sqrt()),
                    uses: 0,
                    ..first.clone()
                };
                self.add(bdds, pair, bdds.and(&self.moves[a], &self.moves[b])?)?;
            }
        }
        Ok(())
    }

    pub fn facts(&self) -> std::ops::Range<Fact> {
        0..self.moves.len()
    }

    pub fn condition(&self, fact: Fact) -> &Condition {
        &self.conditions[fact / 2]
    }

    pub fn literal(&self, fact: Fact) -> Literal {
        Literal { term: self.condition(fact).term.clone(), value: fact & 1 == 1 }
    }

    /// How likely an author is to write it, before anything is known of where.
    pub fn weight(&self, fact: Fact) -> f64 {
        let own = self.condition(fact);
        own.weights[fact & 1] + [0.1, 0.25][fact & 1] * (own.uses as f64).ln_1p()
    }

    /// How many comparisons a reader has to take in, as a share of which those within one condition count.
    pub fn length(&self, fact: Fact) -> f64 {
        let text = &self.condition(fact).term.text;
        let joints =
            ["&", "|", " and ", " or ", "SINCE", " S "].map(|own| text.matches(own).count());
        1.0 + 0.5 * joints.iter().sum::<usize>() as f64
    }

    /// The fact of the present that one of the next step repeats.
    pub fn present(&self, fact: Fact) -> Option<Fact> {
        match self.condition(fact).time {
            Time::Now => Some(fact),
            Time::Next(plain) => plain.map(|plain| plain ^ fact & 1 ^ 1),
        }
    }

    pub fn all_of(&self, bdds: &Bdds, facts: &[Fact]) -> Result<Bdd, Halt> {
        facts.iter().try_fold(bdds.constant(true), |all, &own| bdds.and(&all, &self.moves[own]))
    }

    /// The facts of one time on some signals that hold of all of some legal moves.
    pub fn following(
        &self,
        bdds: &Bdds,
        moves: &Bdd,
        signals: &Bits,
        is_next: bool,
    ) -> Result<Bits, Halt> {
        let mut found = Bits::default();
        for (at, own) in self.conditions.iter().enumerate() {
            if (own.time != Time::Now) == is_next
                && own.signals.iter().any(|signal| signals.get(signal))
            {
                for fact in [2 * at, 2 * at + 1] {
                    found.set(fact, !bdds.meets(moves, &self.moves[fact ^ 1])?);
                }
            }
        }
        Ok(found)
    }
}
