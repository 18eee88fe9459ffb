//! Proposing small changes that make a specification realizable.

use super::call::Call;
use super::options::{in_range, Options};
use super::reading::ReadOptions;
use crate::budget::Budget;
use crate::error::{Error, Result, Source};
use crate::findings::question::Command;
use crate::findings::repairs::{RepairKind, Repairs};
use crate::format::rewrite::Document;
use crate::format::{fret, spectra};
use crate::limits;
use crate::questions::repair::{self, Wishes};
use crate::spec::Spec;

/// What [`repair`] may change. Start from `RepairOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairOptions {
    /// Make only changes of this kind.
    pub only: Option<RepairKind>,
    /// Guarantees that stay as they are, each by its line, as in `17`, its name, or its number, as in `#2`.
    pub keep: Vec<String>,
    /// List at most this many repairs. The default is 5.
    pub most: usize,
}

impl Default for RepairOptions {
    fn default() -> Self {
        RepairOptions { only: None, keep: Vec::new(), most: 5 }
    }
}

/// Lists a few small changes that make a specification realizable on all inputs, best first.
///
/// When the budget ends it returns those that are proved by then. The bound of `options` is that of
/// the counts.
///
/// ```
/// let spec = riata::Spec::from_formula("G (a -> x) & G (b -> !x)", &["a", "b"], &["x"])?;
/// let found = riata::repair(&spec, &Default::default(), &Default::default())?;
/// assert_eq!(found.repairs[0].parts[0].formula, "G !(a & b)");
/// # Ok::<(), riata::Error>(())
/// ```
pub fn repair(spec: &Spec, options: &Options, repairing: &RepairOptions) -> Result<Repairs> {
    Document::admit(spec)?;
    in_range("the number of repairs", repairing.most, limits::REPAIRS)?;
    if options.states.is_some() {
        return Err(Error::unsupported("repairs are for machines of any size")
            .help("leave out the bound on the states"));
    }
    let RepairOptions { only, ref keep, most } = *repairing;
    let wishes = Wishes { only, kept: spec.select(keep)?, most };
    let on_all_inputs = Options { unbounded: true, non_vacuous: false, ..options.clone() };
    let call = Call::new(Command::Repair, spec, &on_all_inputs)?;
    let stopped = call.work(move |call, task| {
        let spec = call.spec();
        match spec.is_stated() {
            true if !spec.can_be_rewritten() => {
                repair::of_requirements(task, spec, &fret::editing::Document::new(spec)?, &wishes)
            }
            true => {
                let file = spectra::editing::Document::new(spec, &task.budget)?;
                repair::of_requirements(task, spec, &file, &wishes)
            }
            false => {
                let reread =
                    |bytes: &[u8], given, budget: &Budget| read_like(spec, bytes, given, budget);
                repair::of_formulas(
                    task,
                    spec,
                    &Document::new(spec, &reread, &task.budget)?,
                    &wishes,
                )
            }
        }
    })?;
    Ok(call.record.close()?.repairs(&call.question, stopped))
}

impl Spec {
    /// Whether [`repair`] gives whole files. For a FRET project it gives only the changed requirements.
    pub fn can_be_rewritten(&self) -> bool {
        !(self.is_stated() && fret::recognizes(Source { name: "", text: &self.tree.text }))
    }
}

/// Reads a text with the signal lists that `spec` was read with.
fn read_like(
    spec: &Spec,
    bytes: &[u8],
    parameters: Vec<(String, i64)>,
    budget: &Budget,
) -> Result<Spec> {
    let [inputs, outputs] = spec.origin.lists.clone();
    let budget = budget.clone();
    Spec::parse(bytes, &ReadOptions { inputs, outputs, parameters, budget, ..Default::default() })
}
