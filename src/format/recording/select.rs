//! Which of a recording's variables are the inputs, the clock and the reset.

use super::names::{Catalog, Fit, Found, Tap};
use super::request::Request;
use crate::error::{name_list, shorten, suggestion, Error, Result};
use crate::format::reset::Reset;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// With a last `_`, as Riata writes the clock where a signal has its name.
const CLOCKS: [&str; 5] = ["clk", "clock", "clk_", "clk__", "clock_"];
const RESETS: [&str; 6] = ["rst", "reset", "rst_n", "reset_n", "rstn", "resetn"];

pub struct Selection {
    /// For each input, the variables of one scope that fit it equally well. There is at least one.
    pub inputs: Vec<Vec<Found>>,
    pub clock: Option<Found>,
    /// With the value at which it is active. It is only obeyed if it was asked for.
    pub reset: Option<(Found, bool)>,
}

impl Selection {
    /// The inputs, and then the clock and the reset if there are such.
    pub fn wires(&self) -> impl Iterator<Item = &Found> {
        let reset = self.reset.iter().map(|reset| &reset.0);
        self.inputs.iter().map(|twins| &twins[0]).chain(&self.clock).chain(reset)
    }
}

pub struct Selector<'a> {
    catalog: &'a Catalog,
    request: &'a Request<'a>,
    /// The bits and the typed signals, with the number of each bit.
    signals: FxHashMap<&'a str, Option<usize>>,
}

type Scope = std::rc::Rc<[String]>;

impl<'a> Selector<'a> {
    pub fn new(catalog: &'a Catalog, request: &'a Request<'a>) -> Self {
        let bits = request.signals.names.iter().map(String::as_str).zip((0..).map(Some));
        let signals =
            bits.chain(request.signals.valued().map(|own| (own.name.as_str(), None))).collect();
        Selector { catalog, request, signals }
    }

    /// The variables for a bit. That of a typed signal is taken from its value if the file has that, but
    /// TLSF's enumerations go by their bits wherever the file has those.
    pub fn candidates(&self, name: &str) -> Vec<Found> {
        let (bit, by_bit) = (self.signals.get(name).copied().flatten(), self.fitting(name));
        let Some(own) = bit.and_then(|bit| self.request.signals.owner(bit)) else { return by_bit };
        let bits = &self.request.signals.names[own.bits.clone()];
        let mut whole = self.catalog.find(&own.name, |name| self.signals.contains_key(name));
        if whole.is_empty()
            || !own.is_valued() && bits.iter().all(|bit| !self.fitting(bit).is_empty())
        {
            return by_bit;
        }
        whole.iter_mut().for_each(|found| found.tap.typed = bit);
        whole
    }

    /// The variables for a name. A loose fit counts only where there is no other.
    fn fitting(&self, name: &str) -> Vec<Found> {
        let mut found = self.catalog.find(name, |own| self.signals.contains_key(own));
        if found.iter().any(|own| own.rank.1 < Fit::Loose) {
            found.retain(|own| own.rank.1 < Fit::Loose);
        }
        found
    }

    /// Likewise for a name that may have scopes before it, as in `trials.dut.clk`.
    fn by_path(&self, path: &str) -> Vec<Found> {
        let mut found = self.catalog.find(path, |_| false);
        if let Some((scope, name)) = path.rsplit_once(['.', '/']).filter(|_| found.is_empty()) {
            found = self.catalog.find(name, |_| false);
            found.retain(|own| ends_in(&own.scope, scope));
        }
        found
    }

    fn absent(&self, name: &str, role: &str) -> Error {
        let names = self.catalog.names();
        let help = suggestion(name, names.iter().copied())
            .unwrap_or_else(|| format!("its signals are {}", name_list(&names)));
        let (file, name) = (self.request.file, shorten(name, 60));
        let scope = self.request.scope.filter(|_| role == "input");
        let scope = scope.map_or(String::new(), |scope| format!(" in the scope `{scope}`"));
        Error::input(format!("{file} has no signal for the {role} `{name}`{scope}")).help(help)
    }

    /// If a clock `is_needed` and none is named, one with a usual name is taken.
    pub fn select(&self, is_needed: bool) -> Result<Selection> {
        let request = self.request;
        let clocks = match request.clock {
            Some(name) => Some(self.by_path(name))
                .filter(|found| !found.is_empty())
                .ok_or_else(|| self.absent(name, "clock"))?,
            None if is_needed => self.usual_clocks()?,
            None => Vec::new(),
        };
        let (inputs, scope) = self.inputs(&clocks)?;
        let clock = self.nearest(clocks, &scope, "--clock")?;
        let reset = match request.reset {
            Some(Reset { name, active }) => {
                match self.nearest(self.by_path(name), &scope, "--reset")? {
                    None if !request.is_reset_optional => return Err(self.absent(name, "reset")),
                    found => found.map(|found| (found, active)),
                }
            }
            None => RESETS.into_iter().map(Reset::guess).find_map(|Reset { name, active }| {
                Some((self.nearest(self.unclaimed(name), &scope, "").ok()??, active))
            }),
        };
        Ok(Selection { inputs, clock, reset })
    }

    /// The single wires with this name that are none of the specification's signals.
    fn unclaimed(&self, name: &str) -> Vec<Found> {
        let mut found = self.candidates(name);
        found.retain(|own| !self.signals.contains_key(own.name.as_str()) && own.tap.width == 1);
        found
    }

    fn usual_clocks(&self) -> Result<Vec<Found>> {
        let found: Vec<Found> = CLOCKS.iter().flat_map(|name| self.unclaimed(name)).collect();
        if found.is_empty() {
            let (file, names) = (self.request.file, name_list(&self.catalog.names()));
            return Err(Error::input(format!("{file} has no signal named `clk` or `clock`")).help(
                format!("name the clock with --clock, or sample at a fixed rate with --period; the signals are {names}"),
            ));
        }
        Ok(found)
    }

    /// The inputs, and the scope that they are taken from.
    fn inputs(&self, clocks: &[Found]) -> Result<(Vec<Vec<Found>>, Scope)> {
        let names = self.request.signals.inputs();
        // For each scope, the inputs that it has.
        let mut scopes: BTreeMap<Scope, BTreeMap<usize, Vec<Found>>> = BTreeMap::new();
        for (at, name) in names.iter().enumerate() {
            let mut found = self.candidates(name);
            if let Some(scope) = self.request.scope {
                let depth = |own: &Found| {
                    (0..=own.scope.len())
                        .rfind(|&end| ends_in(&own.scope[..end], scope))
                        .map(|end| own.scope.len() - end)
                };
                let least = found.iter().filter_map(depth).min();
                found.retain(|own| least.is_some() && depth(own) == least);
            }
            if found.is_empty() {
                return Err(self.absent(self.request.signals.row(name), "input"));
            }
            found.sort_by_key(|own| own.rank);
            for own in found {
                let twins = scopes.entry(own.scope.clone()).or_default().entry(at).or_default();
                if twins.iter().all(|twin| twin.rank == own.rank && twin.tap != own.tap) {
                    twins.push(own);
                }
            }
        }
        let has_clock = |scope: &Scope| clocks.iter().any(|clock| clock.scope == *scope);
        // A module and those within it share a clock, and the outermost has the signals as they came.
        let choose = |mut among: Vec<&Scope>, wanted: &[usize]| -> Result<Scope> {
            if among.iter().any(|scope| has_clock(scope)) {
                among.retain(|scope| has_clock(scope));
                among.dedup_by(|inner, outer| inner.starts_with(outer));
            }
            let taps = |scope: &Scope| -> Vec<Tap> {
                wanted.iter().map(|at| scopes[scope][at][0].tap).collect()
            };
            if among.iter().all(|scope| taps(scope) == taps(among[0])) {
                return Ok(among[0].clone());
            }
            let differs = |at: &&usize| {
                among.iter().any(|own| scopes[*own][at][0].tap != scopes[among[0]][at][0].tap)
            };
            let at = wanted.iter().find(differs).unwrap_or(&wanted[0]);
            let paths: Vec<String> = among.iter().map(|own| scopes[*own][at][0].path()).collect();
            let (file, name, paths) = (self.request.file, &names[*at], name_list(&paths));
            Err(Error::input(format!("{file} has several signals for the input `{name}`: {paths}"))
                .help(format!(
                    "say which scope is meant, as in --scope {}",
                    among[among.len() - 1].join(".")
                )))
        };
        let all: Vec<usize> = (0..names.len()).collect();
        let complete: Vec<&Scope> =
            scopes.iter().filter(|own| own.1.len() == names.len()).map(|own| own.0).collect();
        let chosen: Vec<Scope> = if complete.is_empty() {
            let having =
                |at| scopes.iter().filter(|own| own.1.contains_key(&at)).map(|own| own.0).collect();
            all.iter().map(|&at| choose(having(at), &[at])).collect::<Result<_>>()?
        } else {
            vec![choose(complete, &all)?; names.len()]
        };
        let inputs = chosen.iter().enumerate().map(|(at, scope)| scopes[scope][&at].clone());
        Ok((inputs.collect(), chosen.first().cloned().unwrap_or_default()))
    }

    /// Of variables for one name, that which is nearest to a scope. Two that are as near must be one signal.
    fn nearest(
        &self,
        mut found: Vec<Found>,
        scope: &[String],
        flag: &str,
    ) -> Result<Option<Found>> {
        let distance = |own: &Found| {
            let shared = own.scope.iter().zip(scope).take_while(|(a, b)| a == b).count();
            (scope.len() - shared, own.scope.len() - shared, own.rank)
        };
        found.sort_by_key(distance);
        let Some(first) = found.first() else { return Ok(None) };
        match found.iter().find(|own| distance(own) == distance(first) && own.tap != first.tap) {
            Some(other) => {
                let (file, first, other) = (self.request.file, first.path(), other.path());
                Err(Error::input(format!("{file} has both `{first}` and `{other}`"))
                    .help(format!("say which is meant, as in {flag} {other}")))
            }
            None => Ok(Some(first.clone())),
        }
    }
}

/// Whether a scope's path ends in the scopes that `path` names.
fn ends_in(scope: &[String], path: &str) -> bool {
    let whole = format!(".{}", scope.join(".")).to_lowercase();
    whole.ends_with(&format!(".{}", path.trim_matches(['.', '/']).replace('/', ".").to_lowercase()))
}
