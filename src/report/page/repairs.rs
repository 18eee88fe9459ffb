//! The page of a list of repairs.

use super::single;
use crate::findings::repairs::Repairs;
use crate::report::json::parts::lasso;
use crate::report::prose::repair::{examples, heading, share};
use serde_json::{json, Value};

impl Repairs {
    /// One HTML page with the repairs, their examples as waveforms, and the repaired files.
    pub fn page(&self) -> String {
        let mut cell = json!(self.json());
        for (at, repair) in self.repairs.iter().enumerate() {
            let figure = |(title, word, has_outputs)| json!({"title": title, "word": lasso(word), "outputs": has_outputs});
            cell["repairs"][at]["figures"] = Value::from_iter(examples(repair).map(figure));
            cell["repairs"][at]["share"] = json!(share(&self.outcome, repair));
        }
        single(&self.outcome, cell, &heading(self))
    }
}
