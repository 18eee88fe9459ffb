//! The workbench: it writes the file with changes, reads it back, and decides what it then says.
//!
//! All formulas live in one store, so equal ones are decided once.

use crate::check::repair::{Checked, Prover, Strategy};
use crate::effort;
use crate::error::{ErrorKind, Result};
use crate::lasso::alphabet::Alphabet;
use crate::lasso::sample::draw;
use crate::ltl::{reference, Formula, Ltl, Op};
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::all_inputs::game::{Player, Solution};
use crate::solvers::all_inputs::{is_realizable, solve};
use crate::solvers::engine::Engine;
use crate::spec::atoms::Atoms;
use crate::spec::change::{Change, Pattern, Reach};
use crate::spec::editable::Editable;
use crate::spec::gr1::Gr1;
use crate::spec::manuscript::Manuscript;
use crate::spec::property::Property;
use crate::spec::{Body, Spec};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// A file as it reads back, over the original's signals.
pub struct Reading {
    pub root: Formula,
    pub assumed: Formula,
    /// For each guarantee: what it assumes, what it promises, and how it is shown.
    pub guarantees: Vec<[Formula; 3]>,
}

/// A change for each degree from 1 on, each bolder than the last.
pub type Degrees = Rc<dyn Fn(usize) -> Change>;

/// A change to try, after bolder ones that must suffice if it is to.
pub struct Candidate {
    pub change: Change,
    pub bolder: Vec<Change>,
    /// If the file is realizable with this in its place, the change suffices for no good reason.
    pub dodge: Option<Change>,
    /// How much less an author will like it, on the scale of shares of words.
    pub cost: f64,
    /// If it comes in degrees, of which `change` is the first.
    pub degrees: Option<Degrees>,
}

pub struct Trials<'a> {
    /// It has a record of its own, since its games say nothing of the specification.
    pub task: Task,
    pub spec: &'a Spec,
    pub file: &'a dyn Manuscript,
    pub editable: &'a Editable,
    pub ltl: Ltl,
    pub assumed: Formula,
    /// The assumptions that mention no output.
    pub assumed_of_inputs: Formula,
    hard: Formula,
    /// The effort for one game, and the effort so far.
    pub patience: u64,
    pub spent: u64,
    /// Some work was left undone for lack of effort.
    pub was_cut: bool,
    /// Proved: no trace meets the original's assumptions and guarantees.
    pub is_contradictory: bool,
    readings: FxHashMap<(Vec<Change>, Reach), Option<Rc<Reading>>>,
    meanings: FxHashMap<Pattern, Option<Formula>>,
    /// By formula, and by whether the controller has all signals.
    verdicts: FxHashMap<(Formula, bool), Option<bool>>,
}

pub fn beside(others: &[Change], change: &Change) -> Vec<Change> {
    [others, std::slice::from_ref(change)].concat()
}

/// Changes are made without knowing types and scopes, so some texts are not valid.
pub fn if_valid<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Input => Ok(None),
        result => result.map(Some),
    }
}

/// Whether one of a few short words satisfies a small property, which saves most games on those.
fn has_short_model(property: &Property) -> bool {
    let mut rng = fastrand::Rng::with_seed(0);
    let alphabet = Alphabet::new(property.signals(), property.atoms().domains.iter().copied());
    (0..effort::GUESSED_SUBFORMULAS.get() / property.ltl.len())
        .take(effort::GUESSED_WORDS.get())
        .any(|round| {
            let (shape, letters) = draw(&mut rng, &alphabet, 1 + round % 4);
            reference::holds(&property.ltl, &property.roots, &letters, shape.stem)[0]
        })
}

impl<'a> Trials<'a> {
    pub fn new(task: &Task, spec: &'a Spec, file: &'a dyn Manuscript) -> Self {
        let mut ltl = spec.ltl.clone();
        let (assumed, hard) = (spec.assumed(&mut ltl), ltl.and(spec.hard.iter().copied()));
        Trials {
            task: Task { record: Arc::default(), ..task.clone() },
            spec,
            file,
            editable: file.editable(),
            assumed_of_inputs: spec.assumed_of_inputs(&mut ltl),
            ltl,
            assumed,
            hard,
            patience: u64::MAX,
            spent: 0,
            was_cut: false,
            is_contradictory: false,
            readings: FxHashMap::default(),
            meanings: FxHashMap::default(),
            verdicts: FxHashMap::default(),
        }
    }

    /// Gives each game more effort, and forgets which ones had too little.
    pub fn be_patient(&mut self, ticks: u64) {
        (self.patience, self.was_cut) = (ticks, false);
        self.verdicts.retain(|_, verdict| verdict.is_some());
    }

    /// Whether the effort so far has reached `limit`, so that the caller leaves its work undone.
    pub fn is_past(&mut self, limit: u64) -> bool {
        self.was_cut |= self.spent >= limit;
        self.spent >= limit
    }

    pub fn is_on_inputs(&self, f: Formula) -> bool {
        self.spec
            .atoms()
            .support(&self.ltl, &[f])
            .iter()
            .all(|signal| signal < self.spec.signals.inputs)
    }

    pub fn not(&mut self, f: Formula) -> Formula {
        self.ltl.add(Op::Not(f))
    }

    /// The property of a formula, with the first `inputs` signals as its inputs.
    pub fn property(&self, f: Formula, inputs: usize) -> Property {
        let (mut ltl, whole) = (Ltl::default(), self.spec.atoms());
        let root = ltl.import(&self.ltl, &[f], |signal| signal)[0];
        Property::new(Atoms { inputs, outputs: whole.signals() - inputs, ..whole }, ltl, root)
    }

    /// Runs `work` on at most `ticks`, and books what it took.
    pub fn within<T>(
        &mut self,
        ticks: u64,
        work: impl FnOnce(&Task) -> Result<T>,
    ) -> Result<Option<T>> {
        let (ticks, mut used) = (ticks.min(i64::MAX as u64), 0);
        let result = attempt(&self.task, ticks, |task| {
            let result = work(task);
            used = ticks - task.budget.effort_left();
            result
        });
        self.spent += used + effort::REPAIR_OVERHEAD.get();
        result
    }

    fn decide(&mut self, f: Formula, has_all_signals: bool) -> Result<Option<bool>> {
        if let Some(&known) = self.verdicts.get(&(f, has_all_signals)) {
            return Ok(known);
        }
        let property = self.property(f, if has_all_signals { 0 } else { self.spec.signals.inputs });
        let verdict = match has_all_signals && has_short_model(&property) {
            true => Some(true),
            false => self.within(self.patience, |task| is_realizable(task, &property))?,
        };
        self.was_cut |= verdict.is_none();
        self.verdicts.insert((f, has_all_signals), verdict);
        Ok(verdict)
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Result<Option<bool>> {
        if premise == conclusion || conclusion == Formula::TRUE {
            return Ok(Some(true));
        }
        if self.spec.is_stated() {
            // Against an environment that has all signals, the implication is a game of the shape GR(1).
            let follows = self.ltl.add(Op::Implies(premise, conclusion));
            let property = self.property(follows, self.spec.signals.names.len());
            return self.within(self.patience, |task| is_realizable(task, &property));
        }
        let violated = self.not(conclusion);
        let both = self.ltl.and([premise, violated]);
        Ok(self.is_satisfiable(both)?.map(|is_possible| !is_possible))
    }

    pub fn reading(&mut self, changes: &[Change], reach: Reach) -> Result<Option<Rc<Reading>>> {
        let adds = changes.iter().any(|change| change.pattern().is_some());
        let key = (changes.to_vec(), if adds { reach } else { Reach::Usual });
        if let Some(known) = self.readings.get(&key) {
            return Ok(known.clone());
        }
        self.task.budget.poll()?;
        self.spent += self.spec.tree.text.len() as u64 / effort::BYTES_READ_PER_TICK.get();
        let mut read = if_valid(self.file.read(changes, reach, &self.task.budget))?;
        // A constant that the signals depend on makes another problem, and does not repair this one.
        let is_typed = self.spec.is_stated() || changes.iter().any(|own| own.setting().is_some());
        read.take_if(|read| is_typed && read.variables() != self.spec.variables());
        let reading = read.and_then(|read| self.import(&read)).map(Rc::new);
        self.readings.insert(key, reading.clone());
        Ok(reading)
    }

    /// A plain formula numbers its signals as they occur, so they are matched by name and role.
    fn import(&mut self, read: &Spec) -> Option<Reading> {
        let (Body::Formula(root, contract), own) = (&read.body, &self.spec.signals) else {
            return None;
        };
        let number = |(signal, name): (usize, &String)| {
            let same = Some(signal).filter(|&signal| own.names.get(signal) == Some(name));
            let found = same.or_else(|| own.names.iter().position(|other| other == name))?;
            ((found < own.inputs) == (signal < read.signals.inputs)).then_some(found)
        };
        let numbers: Vec<usize> =
            read.signals.names.iter().enumerate().map(number).collect::<Option<_>>()?;
        let parts = contract.guarantees.iter().flat_map(|g| [g.assumed, g.promised, g.shown]);
        let roots: Vec<Formula> = [*root].into_iter().chain(parts).collect();
        let assumed = Vec::from_iter(contract.assumptions.iter().map(|own| own.formula));
        let assumed = self.ltl.import(&read.ltl, &assumed, |signal| numbers[signal]);
        let copies = self.ltl.import(&read.ltl, &roots, |signal| numbers[signal]);
        Some(Reading {
            root: copies[0],
            assumed: self.ltl.and(assumed),
            guarantees: copies[1..].as_chunks().0.to_vec(),
        })
    }

    /// The conjunction of the guarantees that only the original has, and that of those that only the
    /// changed file has. What all of them assume alike is left out.
    pub fn difference(&mut self, changes: &[Change]) -> Result<Option<[Formula; 2]>> {
        let changes: Vec<Change> =
            changes.iter().filter(|c| c.clause().is_some()).cloned().collect();
        let (Some(old), Some(new)) =
            (self.reading(&[], Reach::Usual)?, self.reading(&changes, Reach::Usual)?)
        else {
            return Ok(None);
        };
        let only = |these: &Reading, those: &Reading| {
            // Requirements that are marked off are compared by themselves.
            let plain = |&own: &[Formula; 3]| {
                if self.spec.is_stated() {
                    [Formula::TRUE, own[2], own[2]]
                } else {
                    own
                }
            };
            let mut rest = Vec::from_iter(these.guarantees.iter().map(plain));
            for other in &Vec::from_iter(those.guarantees.iter().map(plain)) {
                rest.iter().position(|own| own == other).map(|at| rest.remove(at));
            }
            rest
        };
        let sides = [only(&old, &new), only(&new, &old)];
        let is_alike = sides.concat().windows(2).all(|pair| pair[0][0] == pair[1][0]);
        Ok(Some(sides.map(|side| {
            let formula = |[assumed, promised, _]: [Formula; 3]| match is_alike {
                true => promised,
                false => self.ltl.add(Op::Implies(assumed, promised)),
            };
            let parts: Vec<Formula> = side.into_iter().map(formula).collect();
            self.ltl.and(parts)
        })))
    }

    /// Whether some changes give up no more than others: they assume no more, and promise no less, where `given` holds.
    pub fn is_milder(
        &mut self,
        [own, other]: [&[Change]; 2],
        given: Formula,
    ) -> Result<Option<bool>> {
        let counterpart =
            |change: &Change| other.iter().find(|other| other.clause() == change.clause());
        let weakenings = Vec::from_iter(own.iter().filter(|change| change.clause().is_some()));
        if weakenings.iter().any(|change| counterpart(change).is_none()) {
            return Ok(Some(false));
        }
        let (Some(mild), Some(bold)) = (self.added(own)?, self.added(other)?) else {
            return Ok(None);
        };
        let bold = self.ltl.and([given, bold]);
        let mut verdict = self.implies(bold, mild)?;
        for (own, other) in weakenings.into_iter().filter_map(|own| Some((own, counterpart(own)?)))
        {
            if verdict == Some(true) && !other.is_drop() {
                let [own, other] = [own, other].map(std::slice::from_ref);
                verdict = match (self.difference(own)?, self.difference(other)?) {
                    (Some([_, mild]), Some([_, bold])) => self.implies(mild, bold)?,
                    _ => None,
                };
            }
        }
        Ok(verdict)
    }

    /// Whether the original's assumptions are proved to contradict the guarantees of the changed file.
    pub fn contradicts(&mut self, changes: &[Change]) -> Result<bool> {
        let Some(root) = self.root(changes, Reach::Usual)? else { return Ok(false) };
        let together = self.ltl.and([self.assumed, root]);
        Ok(self.is_satisfiable(together)? == Some(false))
    }

    /// The same, where the original has such a contradiction. A repair must then remove it too.
    pub fn still_contradicts(&mut self, changes: &[Change]) -> Result<bool> {
        Ok(self.is_contradictory && self.contradicts(changes)?)
    }

    /// Whether the file is proved realizable with these changes, wherever assumptions have to go.
    pub fn suffices(&mut self, changes: &[Change]) -> Result<bool> {
        Ok(!self.still_contradicts(changes)?
            && self.is_realizable(changes, Reach::Whole)? == Some(true))
    }

    /// Whether a candidate is proved not to suffice beside other changes.
    pub fn fails(&mut self, others: &[Change], candidate: &Candidate) -> Result<bool> {
        let own = candidate.degrees.is_none().then_some(&candidate.change);
        for change in candidate.bolder.iter().chain(own) {
            let changes = beside(others, change);
            if self.still_contradicts(&changes)?
                || self.is_realizable(&changes, Reach::Whole)? == Some(false)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a candidate suffices beside other changes, and for a good reason.
    pub fn completes(&mut self, others: &[Change], candidate: &Candidate) -> Result<bool> {
        let is_dodged = |trials: &mut Self| match &candidate.dodge {
            Some(dodge) => trials.suffices(&beside(others, dodge)),
            None => Ok(false),
        };
        Ok(self.suffices(&beside(others, &candidate.change))? && !is_dodged(self)?)
    }

    pub fn dropping(&self, clauses: &[usize]) -> Vec<Change> {
        let mut clauses = clauses.to_vec();
        clauses.sort_unstable();
        clauses.into_iter().map(|clause| Change::dropping(self.editable, clause)).collect()
    }
}

impl Prover for Trials<'_> {
    fn ltl(&mut self) -> &mut Ltl {
        &mut self.ltl
    }

    fn given(&self) -> (Formula, Formula) {
        (self.assumed, self.hard)
    }

    fn root(&mut self, changes: &[Change], reach: Reach) -> Result<Option<Formula>> {
        Ok(self.reading(changes, reach)?.map(|reading| reading.root))
    }

    fn added(&mut self, changes: &[Change]) -> Result<Option<Formula>> {
        let mut parts = Vec::new();
        for pattern in changes.iter().filter_map(Change::pattern) {
            if !self.meanings.contains_key(pattern) {
                let meaning = self.file.meaning(pattern, &mut self.ltl, &self.task.budget);
                self.meanings.insert(pattern.clone(), if_valid(meaning)?);
            }
            parts.push(self.meanings[pattern]);
        }
        let settings =
            Vec::from_iter(changes.iter().filter(|own| own.setting().is_some()).cloned());
        if !settings.is_empty() {
            let assumed = self.reading(&settings, Reach::Usual)?.map(|own| own.assumed);
            parts.extend((assumed != Some(self.assumed)).then_some(assumed));
        }
        Ok(parts.into_iter().collect::<Option<Vec<_>>>().map(|parts| self.ltl.and(parts)))
    }

    fn weakens(&mut self, change: &Change) -> Result<Option<bool>> {
        let difference = self.difference(std::slice::from_ref(change))?;
        difference.map_or(Ok(None), |[old, new]| self.implies(old, new))
    }

    fn controller(&mut self, formula: Formula) -> Result<Option<Checked>> {
        let property = self.property(formula, self.spec.signals.inputs);
        // A typed file is large, and the GR(1) solver's certificate is far quicker to check than a bare machine.
        let has_shape = self.spec.is_stated() && Gr1::of(&property, &property.roots).is_some();
        let engine = if has_shape { Engine::Gr1 } else { Engine::Portfolio };
        let checked = self.within(effort::repair_controller(self.patience), |task| {
            let Solution { winner: Player::Controller, machine: Some(circuit), certificate } =
                solve(task, &property, engine, |winner| winner == Player::Controller)?
            else {
                return Ok(None);
            };
            let semantics = task.problem.semantics;
            Strategy { property, semantics, circuit, certificate }.check(&task.budget).map(Some)
        })?;
        self.was_cut |= checked.is_none();
        Ok(checked.flatten())
    }

    fn wins(&mut self, formula: Formula) -> Result<Option<bool>> {
        self.decide(formula, false)
    }

    /// A player who has all the signals wins exactly if some word satisfies the formula.
    fn is_satisfiable(&mut self, formula: Formula) -> Result<Option<bool>> {
        self.decide(formula, true)
    }
}
