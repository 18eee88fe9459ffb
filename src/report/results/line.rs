//! One line of the results file: a finished cell, as JSON. Released versions stay readable.

use crate::api::options::Options;
use crate::budget::Stop;
use crate::findings::numbers::Count;
use crate::report::json::parts::{lower_case, stop_name, types, Typed};
use crate::report::json::Json;
use crate::solvers::engine::Engine;
use crate::spec::requirement::Citation;
use crate::spec::Spec;
use serde::{Deserialize, Serialize};
use serde_json::{json, Map, Value};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

/// It rises only with a change that earlier readers would misread. An optional field is none.
pub const FORMAT: u64 = 1;

/// A bound, and a number of states or any size.
pub type Cell = (usize, Option<usize>);

/// Which problem a cell belongs to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Identity {
    /// A hash of everything that the answers depend on.
    pub problem: String,
    pub spec: String,
    pub title: Option<String>,
    pub parameters: BTreeMap<String, i64>,
    pub semantics: String,
    pub hard: Vec<String>,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// The signals among those bits that are more than one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<Typed>,
    /// Only plausible words count, and only wins on which the assumptions hold.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub non_vacuous: bool,
    /// The cells are controllers for all inputs, built with these wishes. Their `k` is only that of their counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub on_all_inputs: Option<Wishes>,
}

/// What `approx` on all inputs depends on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wishes {
    pub soft: Vec<String>,
    pub probabilities: BTreeMap<String, f64>,
}

impl fmt::Display for Wishes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("unbounded")?;
        self.soft.iter().try_for_each(|name| write!(f, " soft={name}"))?;
        self.probabilities.iter().try_for_each(|(name, value)| write!(f, " P({name})={value}"))
    }
}

impl Identity {
    pub fn new(spec: &Spec, options: &Options) -> Identity {
        let non_vacuous = options.non_vacuous;
        let on_all_inputs = options.unbounded.then(|| Wishes {
            soft: options.soft.clone(),
            probabilities: options.probabilities.iter().cloned().collect(),
        });
        let (origin, semantics) = (&spec.origin, lower_case(spec.semantics));
        let parameters: BTreeMap<_, _> = origin.parameters.iter().cloned().collect();
        let settings =
            json!([parameters, semantics, origin.hard, spec.inputs(), spec.signals.outputs()]);
        let named = |own: &Citation| {
            own.number.map_or(format!("line {}", own.place.line), |number| format!("#{number}"))
        };
        let without: Vec<String> = origin.without.iter().map(named).collect();
        let without = if without.is_empty() {
            String::new()
        } else {
            format!(" without {}", without.join(", "))
        };
        let hash = Sha256::new()
            .chain_update(
                settings.to_string() + if non_vacuous { "non-vacuous" } else { "" } + &without,
            )
            .chain_update(
                on_all_inputs.as_ref().map_or(String::new(), |own| json!(own).to_string()),
            )
            .chain_update(&origin.bytes)
            .chain_update(origin.context.join("\0"))
            .finalize();
        Identity {
            problem: hash[..16].iter().map(|byte| format!("{byte:02x}")).collect(),
            spec: match origin.name.as_str() {
                // A formula that comes from no file is its own name.
                "the formula" => String::from_utf8_lossy(&origin.bytes).into_owned(),
                "the text" => spec.title.clone().unwrap_or(origin.name.clone()),
                name => name.to_string(),
            } + &without,
            title: spec.title.clone(),
            parameters,
            semantics,
            hard: origin.hard.clone(),
            inputs: spec.inputs().to_vec(),
            outputs: spec.signals.outputs().to_vec(),
            types: types(&spec.signals),
            non_vacuous,
            on_all_inputs,
        }
    }

    pub fn is_other_version_of(&self, other: &Identity) -> bool {
        self.problem != other.problem && self.label() == other.label() && self.hard == other.hard
    }

    /// The file with its parameters.
    pub fn label(&self) -> String {
        self.parameters
            .iter()
            .fold(self.spec.clone(), |label, (name, value)| format!("{label} {name}={value}"))
            + if self.non_vacuous { " non-vacuous" } else { "" }
            + &self.on_all_inputs.as_ref().map_or(String::new(), |wishes| format!(" {wishes}"))
    }
}

/// The cells that a sweep was asked for, over all of its shards.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    pub bounds: Vec<usize>,
    pub sizes: Vec<usize>,
    pub shard: Option<(usize, usize)>,
}

impl Plan {
    /// For each bound, any size comes first: it caps all the sizes after it.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        let sizes = || [None].into_iter().chain(self.sizes.iter().copied().map(Some));
        self.bounds.iter().flat_map(move |&bound| sizes().map(move |states| (bound, states)))
    }
}

/// The seconds and the bytes that a cell may use.
pub type Limits = (Duration, u64);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    format: u64,
    #[serde(flatten)]
    pub identity: Identity,
    pub plan: Plan,
    pub k: usize,
    pub n: Option<usize>,
    time_limit: f64,
    /// Only a cell that it stopped has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    memory_limit: Option<u64>,
    /// The other fields of [`Json`], as they were stored: those of a later version are kept too.
    #[serde(flatten)]
    pub result: Map<String, Value>,
}

impl Line {
    pub fn new(identity: &Identity, plan: &Plan, cell: Cell, limits: Limits, json: &Json) -> Line {
        let mut result = if let Value::Object(fields) = json!(json) { fields } else { Map::new() };
        result.retain(|field, _| field != "k" && field != "semantics");
        Line {
            format: FORMAT,
            identity: identity.clone(),
            plan: plan.clone(),
            k: cell.0,
            n: cell.1,
            time_limit: limits.0.as_secs_f64(),
            memory_limit: (result["stopped"] == stop_name(Stop::Memory)).then_some(limits.1),
            result,
        }
    }

    pub fn cell(&self) -> Cell {
        (self.k, self.n)
    }

    /// Whether another try within these limits would be of no use.
    pub fn is_final(&self, (time, memory): Limits) -> bool {
        let had_the_memory = self.field("stopped") != stop_name(Stop::Memory)
            || self.memory_limit.is_some_and(|limit| limit >= memory);
        self.is_proved() || self.time_limit >= time.as_secs_f64() && had_the_memory
    }

    pub fn field(&self, name: &str) -> &Value {
        self.result.get(name).unwrap_or(&Value::Null)
    }

    pub fn count(&self, name: &str) -> Option<Count> {
        self.field(name).as_str()?.parse().ok()
    }

    pub fn machine(&self) -> Option<&str> {
        self.field("machine").as_str()
    }

    /// At a bound: whether it is optimal. On all inputs, where that is seldom known, whether it is finished.
    pub fn is_proved(&self) -> bool {
        match self.identity.on_all_inputs {
            None => self.field("optimal") == true || self.field("verdict") == "unrealizable",
            Some(_) => self.field("verdict") != "unknown" && self.field("stopped").is_null(),
        }
    }

    /// A line that names no engine counts as the default's.
    pub fn is_by(&self, engine: Engine) -> bool {
        self.field("engine")
            .as_str()
            .map_or(engine == Engine::default(), |own| own == engine.to_string())
    }

    /// The same cell with the machine of another, and all that is said of that.
    pub fn with_result_of(mut self, other: &Line) -> Line {
        const OWN: [&str; 5] = ["seconds", "seed", "threads", "version", "effort"];
        let theirs = other.result.iter().filter(|(field, _)| !OWN.contains(&field.as_str()));
        self.result.extend(theirs.map(|(field, value)| (field.clone(), value.clone())));
        self
    }
}
