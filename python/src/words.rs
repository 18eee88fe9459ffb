//! The words that a machine wins or loses, a portion at a time.

use crate::objects::{Machine, Spec};
use crate::settings::Settings;
use crate::waiting::Watch;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use riata::Lasso;
use std::sync::{Arc, Mutex, PoisonError};

type Letters = Vec<Vec<String>>;

#[pyclass(frozen, module = "riata._native")]
pub struct Words {
    words: Arc<Mutex<riata::Words>>,
    watch: Watch,
}

#[pymethods]
impl Words {
    #[new]
    fn new(
        spec: &Spec,
        machine: &Machine,
        won: bool,
        settings: Bound<'_, PyDict>,
    ) -> PyResult<Words> {
        let (py, spec, machine) = (settings.py(), spec.0.clone(), machine.0.clone());
        let (options, watch) = Settings(settings).options()?;
        let list = if won { riata::won_words } else { riata::lost_words };
        let words = watch.run(py, move || list(&spec, &machine, &options))?;
        Ok(Words { words: Arc::new(Mutex::new(words)), watch })
    }

    /// The stems and the loops of the next words; none only at the end.
    fn portion(&self, py: Python<'_>) -> PyResult<Vec<(Letters, Letters)>> {
        let words = self.words.clone();
        let next = move || {
            let mut words = words.lock().unwrap_or_else(PoisonError::into_inner);
            let (first, ready) = (words.next(), words.size_hint().0);
            let portion = first.into_iter().chain(words.by_ref().take(ready));
            portion.map(|word| word.map(|Lasso { stem, cycle, .. }| (stem, cycle))).collect()
        };
        Ok(self.watch.run(py, next)?)
    }
}
