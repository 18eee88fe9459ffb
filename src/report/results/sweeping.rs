//! The loop over the cells of a sweep, which goes on from its results file.

use super::file::Journal;
use super::grid::Grid;
use super::line::{Cell, Identity, Limits, Line, Plan};
use super::{vetting, violations, Results};
use crate::api::options::{Options, Progress};
use crate::api::reading::ReadOptions;
use crate::api::solving::approx;
use crate::api::sweeping::Sweep;
use crate::api::writing::{Format, WriteOptions};
use crate::budget::{Budget, Stop};
use crate::diagnostic::printable;
use crate::error::{Error, ErrorKind, Result};
use crate::findings::outcome::Outcome;
use crate::machine::Machine;
use crate::report::json::Json;
use crate::report::prose::phrases::plural;
use crate::solvers::engine::Engine;
use crate::spec::Spec;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The cells of a [`sweep`], and the limits on each. Start from `SweepOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The bounds k. The default is 3 alone.
    pub bounds: Vec<usize>,
    /// The numbers of states. Any size is always added.
    pub sizes: Vec<usize>,
    /// `(i, n)` does only every n-th cell, from the i-th.
    pub shard: Option<(usize, usize)>,
    /// The time for each cell. The default is a minute.
    pub time_limit: Duration,
    /// The bytes that the process may hold during a cell. Reaching them ends that cell only. The
    /// default is [`Budget::available_memory`].
    pub memory_limit: u64,
    /// The file to which each finished cell is appended. A cell that it has from the same engine is computed
    /// again only if it is unproved and now has more time, or more memory after running out of that.
    pub results: Option<PathBuf>,
    /// Build controllers for all inputs, with the soft guarantees and the probabilities of the options, and
    /// tabulate their violations against their size. Only the least bound is used, for their counts.
    pub unbounded: bool,
}

impl Default for SweepOptions {
    fn default() -> Self {
        SweepOptions {
            bounds: vec![Options::default().bound],
            sizes: Vec::new(),
            shard: None,
            time_limit: Duration::from_secs(60),
            memory_limit: Budget::available_memory(),
            results: None,
            unbounded: false,
        }
    }
}

impl SweepOptions {
    /// Refuses settings that are out of range. [`sweep`] does this first.
    pub fn validate(&self) -> Result<()> {
        if self.shard.is_some_and(|(index, count)| count == 0 || index > count) {
            return Err(Error::input("a shard must be one of 1 to N of N"));
        }
        let usual = Options::default();
        self.bounds.iter().try_for_each(|&bound| Options { bound, ..usual.clone() }.validate())?;
        self.sizes.iter().try_for_each(|&n| Options { states: Some(n), ..usual.clone() }.validate())
    }

    fn plan(&self) -> Plan {
        let rising =
            |numbers: &[usize]| BTreeSet::from_iter(numbers).into_iter().copied().collect();
        let mut plan =
            Plan { bounds: rising(&self.bounds), sizes: rising(&self.sizes), shard: self.shard };
        plan.bounds.truncate(if self.unbounded { 1 } else { usize::MAX });
        plan
    }
}

/// Finds the best machine of each specification for each bound and size, as [`Sweep`] does. A named
/// engine does each of its cells from nothing, so that its times and its results are its own.
///
/// Of `options`, the engine, the threads, the seed, the confidence, `non_vacuous` and the progress listener apply.
/// Its budget is for the whole sweep: when that ends, the running cell keeps its best machine and
/// the later ones are missing. `note` is told of stored results that are not used.
pub fn sweep(
    specs: &[Spec],
    cells: &SweepOptions,
    options: &Options,
    mut note: impl FnMut(&str),
) -> Result<Results> {
    cells.validate().and_then(|()| options.validate())?;
    let options = &Options { unbounded: cells.unbounded, ..options.clone() };
    options.validate()?;
    let opened = cells.results.as_deref().map(|path| Journal::open(path, &mut note));
    let (mut journal, stored) = opened.transpose()?.unzip();
    let stored = vetting::believed(stored.unwrap_or_default(), &mut note);
    let (plan, limits) = (cells.plan(), (cells.time_limit, cells.memory_limit));
    let (mut grids, mut number, mut reused) = (Vec::new(), 0, 0);
    let mut solver = Solver { options, limits, spent: None };
    for spec in specs {
        let identity = Identity::new(spec, options);
        if stored.iter().any(|line| line.identity.is_other_version_of(&identity)) {
            note(&format!(
                "{} has changed since some of the stored results; \
                 those are kept in the file but not used",
                printable(&identity.spec)
            ));
        }
        let same = stored.iter().filter(|line| line.identity.problem == identity.problem);
        let (own, others): (Vec<&Line>, Vec<&Line>) =
            same.partition(|line| line.is_by(solver.engine_for(line.n)));
        let is_wanted = |cell: &Cell| own.iter().all(|line| line.cell() != *cell);
        let passed_over = plan
            .cells()
            .filter(is_wanted)
            .filter(|&cell| others.iter().any(|line| line.cell() == cell))
            .count();
        if passed_over > 0 {
            let (name, cells) = (printable(&identity.spec), plural(passed_over, "cell"));
            note(&format!(
                "{name} has {cells} from another engine; those are kept in the file but not used"
            ));
        }
        let (mut grid, mut sweep) = (Grid::new(identity, &plan), resumed(spec, &own));
        own.iter().for_each(|&line| grid.add(line.clone()));
        for cell in plan.cells() {
            number += 1;
            let is_ours = plan.shard.is_none_or(|(index, count)| number % count == index % count);
            let is_done = own.iter().any(|line| line.cell() == cell && line.is_final(limits));
            reused += usize::from(is_done || !is_ours && !is_wanted(&cell));
            if !is_ours || is_done || options.budget.check().is_err() {
                continue;
            }
            if let Some((json, limits)) = solver.solve(&mut sweep, cell, grid.name_of(cell))? {
                let mut line = Line::new(&grid.identity, &plan, cell, limits, &json);
                // The search for a size can miss what that for a smaller one found.
                for other in grid.lines() {
                    if violations::is_outdone(&line, other) {
                        line = line.with_result_of(other);
                    }
                }
                journal.iter_mut().try_for_each(|journal| journal.append(&line))?;
                grid.add(line);
            }
        }
        grids.push(grid);
    }
    Ok(Results { grids, reused })
}

fn resumed(spec: &Spec, lines: &[&Line]) -> Sweep {
    let mut sweep = Sweep::new(spec.clone());
    for line in lines {
        let read = |text| Machine::parse(text, spec, &ReadOptions::default()).ok();
        let (machine, upper) = (
            line.machine().and_then(read),
            line.count("upper_bound").filter(|_| !line.identity.non_vacuous),
        );
        sweep.remember(line.k, line.n, machine.as_ref(), upper.as_ref());
    }
    sweep
}

struct Solver<'a> {
    options: &'a Options,
    limits: Limits,
    /// The budget of the last cell that filled the memory.
    spent: Option<Budget>,
}

impl Solver<'_> {
    /// The result of a cell, with the limits that it really had. `None` if the sweep ended before
    /// the cell had anything to show.
    fn solve(
        &mut self,
        sweep: &mut Sweep,
        cell: Cell,
        name: String,
    ) -> Result<Option<(Json, Limits)>> {
        let (options, started) = (self.options_for(cell, name), Instant::now());
        let outcome = match options.engine {
            _ if options.unbounded => approx(sweep.spec(), &options),
            Engine::Portfolio => sweep.cell(&options),
            _ => Sweep::new(sweep.spec().clone()).cell(&options),
        };
        let outcome = match outcome {
            // A bound may have no plausible word.
            Err(error) if options.non_vacuous && error.kind() == ErrorKind::Unsupported => {
                let mut provenance = options.provenance(started.elapsed());
                provenance.engine = Some(options.engine.to_string());
                let declined = Json::declined(cell.0, error.message());
                return Ok(Some((declined.with_provenance(&provenance), self.limits)));
            }
            outcome => outcome?,
        };
        if [outcome.stopped, options.budget.check().err()]
            .into_iter()
            .flatten()
            .any(Stop::is_for_memory)
        {
            self.spent = Some(options.budget);
        }
        let (mut time, memory) = self.limits;
        if outcome.stopped.is_some() && self.options.budget.check().is_err() {
            if outcome.machine.is_none() {
                return Ok(None);
            }
            time = time.min(started.elapsed());
        }
        Ok(Some((with_machine(&outcome)?, (time, memory))))
    }

    /// The engine that was asked for if it is of the kind for this size, and else the default.
    fn engine_for(&self, states: Option<usize>) -> Engine {
        let Options { engine, unbounded, .. } = *self.options;
        if unbounded || engine.is_for_any_size() == states.is_none() {
            engine
        } else {
            Engine::Portfolio
        }
    }

    fn options_for(&self, (bound, states): Cell, name: String) -> Options {
        let Options { threads, seed, confidence, non_vacuous, unbounded, .. } = *self.options;
        let (time, memory) = self.limits;
        let watched = match &self.spent {
            Some(spent) => self.options.budget.with_memory_limit_after(memory, spent),
            None => self.options.budget.with_memory_limit(memory),
        };
        let budget = watched.with_timeout(time);
        let mut options = Options {
            bound,
            states,
            engine: self.engine_for(states),
            unbounded,
            soft: self.options.soft.clone(),
            probabilities: self.options.probabilities.clone(),
            threads,
            seed,
            confidence,
            non_vacuous,
            budget,
            ..Options::default()
        };
        if let Some(listener) = self.options.progress.clone() {
            options.progress = Some(Arc::new(move |progress: &Progress| {
                listener(&Progress { cell: Some(name.clone()), ..progress.clone() })
            }));
        }
        options
    }
}

fn with_machine(outcome: &Outcome) -> Result<Json> {
    let Some(machine) = &outcome.machine else { return Ok(outcome.json()) };
    let format = if machine.states().is_some() { Format::Hoa } else { Format::Aag };
    Ok(outcome.json().with_machine(&machine.write(format, &WriteOptions::default())?))
}
