//! A specification at a bound, as the methods see it.

use super::contract::promised;
use super::property::Property;
use super::requirement::{under, Guarantee};
use super::{Body, Semantics, Spec};
use crate::automata::Stored;
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::ltl::{Formula, Ltl};
use num_bigint::BigUint;

/// What a problem demands, relative to the specification of the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The specification with its hard formulas.
    Whole,
    /// The same on the words that meet the assumptions on the inputs alone, where the other assumptions
    /// must hold too. All other words are won.
    NonVacuous,
    /// The hard formulas and nothing else.
    HardAlone,
    /// Another property. What is proved of it says nothing of the specification.
    Other,
}

/// The input words that count.
#[derive(Clone)]
pub enum Goal {
    /// To win those of the bound, and to meet any hard formulas on all.
    Words { hard: Option<Property> },
    /// To satisfy `whole`, which is the property with any hard formulas, on all. The words of the bound
    /// only guide the search.
    AllInputs { whole: Property },
}

#[derive(Clone)]
pub struct Problem {
    pub subject: Subject,
    pub property: Property,
    /// The conjuncts of the property, where it has been split.
    pub guarantees: Vec<Guarantee>,
    /// What is assumed in them, conjunct by conjunct.
    pub assumptions: Vec<Formula>,
    pub goal: Goal,
    /// The automaton that the property was made from, if any.
    pub automaton: Option<Stored>,
    pub semantics: Semantics,
    pub bound: usize,
    /// The number of words.
    pub total: BigUint,
}

fn hard_of(spec: &Spec, formulas: &[Formula]) -> Option<Property> {
    (!formulas.is_empty()).then(|| Property::conjunction(spec, formulas))
}

impl Problem {
    pub fn new(spec: &Spec, bound: usize, budget: &Budget) -> Result<Problem> {
        Ok(Problem {
            subject: Subject::Whole,
            property: Property::of(spec, budget)?,
            guarantees: spec.guarantees().to_vec(),
            assumptions: spec.assumptions().iter().map(|assumption| assumption.formula).collect(),
            goal: Goal::Words { hard: hard_of(spec, &spec.hard) },
            automaton: match &spec.body {
                Body::Automaton(stored) => Some(stored.clone()),
                Body::Formula(..) => None,
            },
            semantics: spec.semantics,
            bound,
            total: spec.signals.alphabet().total(bound),
        })
    }

    /// The problem whose subject is [`Subject::NonVacuous`].
    pub fn non_vacuous(spec: &Spec, bound: usize, budget: &Budget) -> Result<Problem> {
        let property = spec.property_of(|ltl| {
            let (admitted, earned) = (spec.assumed_of_inputs(ltl), spec.earned(ltl));
            under(ltl, admitted, earned)
        });
        Ok(Problem { subject: Subject::NonVacuous, property, ..Problem::new(spec, bound, budget)? })
    }

    /// The same problem for machines whose outputs have values of their types on all inputs, lost ones too.
    pub fn within_ranges(self, spec: &Spec) -> Problem {
        let all: Vec<Formula> = spec.hard.iter().copied().chain(spec.ranges()).collect();
        Problem { goal: Goal::Words { hard: hard_of(spec, &all) }, ..self }
    }

    /// What a machine must satisfy on every input word, lasso or not.
    pub fn everywhere(&self) -> Option<&Property> {
        match &self.goal {
            Goal::Words { hard } => hard.as_ref(),
            Goal::AllInputs { whole } => Some(whole),
        }
    }

    /// The bound whose words a result is about; `None` for all inputs.
    pub fn bounded(&self) -> Option<usize> {
        matches!(self.goal, Goal::Words { .. }).then_some(self.bound)
    }

    pub fn at_bound(&self, bound: usize) -> Problem {
        Problem { bound, total: self.property.alphabet().total(bound), ..self.clone() }
    }

    /// The same specification on all inputs.
    pub fn on_all_inputs(&self) -> Problem {
        let whole = self.word_by_word().property;
        Problem { goal: Goal::AllInputs { whole }, ..self.clone() }
    }

    /// The same signals and hard formulas, with another property on the words of the bound.
    pub fn with_property(&self, property: Property) -> Problem {
        let (subject, guarantees, assumptions) = (Subject::Other, Vec::new(), Vec::new());
        Problem { subject, property, guarantees, assumptions, automaton: None, ..self.clone() }
    }

    /// The same signals, with another property on the words of the bound and nothing else.
    pub fn with_just(&self, property: Property) -> Problem {
        Problem { goal: Goal::Words { hard: None }, ..self.with_property(property) }
    }

    /// The signals that the property or a hard formula can tell anything about.
    pub fn mentioned(&self) -> Bits {
        self.everywhere()
            .into_iter()
            .fold(self.property.mentioned(), |all, hard| all.union(&hard.mentioned()))
    }

    /// The property, evaluated together with each guarantee.
    pub fn in_parts(&self) -> Property {
        self.property.alongside(self.guarantees.iter().map(|guarantee| guarantee.formula))
    }

    /// The hard formulas, and these guarantees under their assumptions.
    pub fn kept(&self, guarantees: &[usize]) -> Property {
        let kept = self.property.derived(|ltl| promised(ltl, &self.guarantees, guarantees));
        self.everywhere().into_iter().fold(kept, |all, hard| all.and(hard))
    }

    /// The same and `aim`.
    pub fn keeping(&self, guarantees: &[usize], aim: Property) -> Property {
        match guarantees.is_empty() && self.everywhere().is_none() {
            true => aim,
            false => aim.and(&self.kept(guarantees)),
        }
    }

    /// What these guarantees promise, under just the assumptions on the inputs.
    pub fn kept_unaided(&self, guarantees: &[usize]) -> Property {
        self.property.derived(|ltl| {
            let given = self.assumptions.iter().copied().filter(|&part| self.is_on_inputs(part));
            let promises = guarantees.iter().map(|&at| self.guarantees[at].promised);
            let (given, promises) = (ltl.and(given), ltl.and(promises));
            under(ltl, given, promises)
        })
    }

    fn is_on_inputs(&self, formula: Formula) -> bool {
        self.property
            .atoms()
            .support(&self.property.ltl, &[formula])
            .iter()
            .all(|signal| signal < self.property.inputs)
    }

    pub fn assumes_of_outputs(&self) -> bool {
        !self.assumptions.iter().all(|&assumption| self.is_on_inputs(assumption))
    }

    /// The property, evaluated together with itself and the assumptions; `None` if there are none.
    pub fn earned(&self) -> Option<Property> {
        let (root, mut earned) = (self.property.roots[0], Formula::TRUE);
        let build = |ltl: &mut Ltl| {
            earned = ltl.and(self.assumptions.iter().copied().chain([root]));
            root
        };
        let property = (!self.assumptions.is_empty()).then(|| self.property.derived(build))?;
        Some(property.alongside([earned]))
    }

    /// The property, and all assumptions wherever the inputs meet those that are on them alone.
    pub fn never_in_breach(&self) -> Property {
        self.property.derived(|ltl| {
            let (theirs, ours): (Vec<Formula>, Vec<Formula>) =
                self.assumptions.iter().partition(|&&assumption| self.is_on_inputs(assumption));
            let (admitted, met) = (ltl.and(theirs), ltl.and(ours));
            let fair = under(ltl, admitted, met);
            ltl.and([self.property.roots[0], fair])
        })
    }

    /// The problem of meeting the hard formulas and nothing else.
    pub fn hard_alone(&self) -> Problem {
        let anything = Property::new(self.property.atoms().clone(), Ltl::default(), Formula::TRUE);
        Problem { subject: Subject::HardAlone, ..self.with_property(anything).at_bound(1) }
    }

    /// The problem in which the hard formulas must hold on a word only to win that word.
    pub fn word_by_word(&self) -> Problem {
        match self.everywhere() {
            Some(hard) => self.with_just(self.property.and(hard)),
            None => self.clone(),
        }
    }
}
