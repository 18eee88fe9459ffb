//! A specification as assumptions, and guarantees that can be blamed one by one.

use super::draft::{Draft, Item};
use super::requirement::{under, Assumption, Citation, Guarantee, Kind, Premises};
use super::split::{Conjunct, Part, Splitter, Text};
use super::tree::Section;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::ltl::{Formula, Ltl, Op};
use rustc_hash::FxHashMap;

/// The specification is equivalent to the conjunction of the guarantees' formulas.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub assumptions: Vec<Assumption>,
    /// The requirements come first.
    pub guarantees: Vec<Guarantee>,
    pub is_strict: bool,
    /// Whether its author has marked off the requirements.
    pub is_stated: bool,
    /// Whether two guarantees start on one line, so that lines do not name them.
    pub shares_lines: bool,
}

/// What the sections of one unit assume.
#[derive(Clone, Copy)]
struct Frame {
    initially: Formula,
    /// That and all else.
    all: Formula,
    /// Under strict semantics: the step in which an assumed invariant is broken, if there are any.
    broken: Option<Formula>,
}

impl Frame {
    /// What a guarantee of this section is promised under.
    fn assumed(&self, section: Section, is_strict: bool) -> Formula {
        if is_unconditional(section, is_strict) {
            self.initially
        } else {
            self.all
        }
    }

    /// What ends the promise of a section.
    fn until(&self, section: Section) -> Option<Formula> {
        self.broken.filter(|_| section == Section::Assert)
    }
}

/// That `body` holds until the promise ends. `always` is the same under `G`.
fn lasting(ltl: &mut Ltl, [body, always]: [Formula; 2], until: Option<Formula>) -> Formula {
    until.map_or(always, |end| ltl.add(Op::WeakUntil(body, end)))
}

/// Whether only the initial assumptions bear on a section.
fn is_unconditional(section: Section, is_strict: bool) -> bool {
    section == Section::Preset || section == Section::Assert && is_strict
}

fn always(ltl: &mut Ltl, f: Formula) -> Formula {
    if f == Formula::TRUE {
        f
    } else {
        ltl.add(Op::Globally(f))
    }
}

fn all_of(ltl: &mut Ltl, parts: &[Formula]) -> Formula {
    ltl.and(parts.iter().copied().filter(|&part| part != Formula::TRUE))
}

/// `initially -> preset & (G require & assume -> G assert & guarantee)`. Under strict semantics
/// `assert W !require` stands beside `preset`, in place of `G assert`.
fn formula_of(ltl: &mut Ltl, draft: &Draft, unit: &[Item]) -> (Formula, Frame) {
    use Section::*;
    let [initially, preset, require, assert, assume, guarantee] =
        [Initially, Preset, Require, Assert, Assume, Guarantee].map(|section| {
            let items = unit.iter().filter(|item| item.section == section);
            ltl.and(items.map(|item| draft.instances[item.instance].formula))
        });
    let required = always(ltl, require);
    let broken = (draft.is_strict && require != Formula::TRUE).then(|| ltl.add(Op::Not(require)));
    let asserted = match broken {
        Some(broken) => ltl.add(Op::WeakUntil(assert, broken)),
        None => always(ltl, assert),
    };
    let assumed = all_of(ltl, &[required, assume]);
    let (outside, inside) =
        if draft.is_strict { (asserted, Formula::TRUE) } else { (Formula::TRUE, asserted) };
    let promised = all_of(ltl, &[inside, guarantee]);
    let contract = under(ltl, assumed, promised);
    let duties = all_of(ltl, &[preset, outside, contract]);
    (
        under(ltl, initially, duties),
        Frame { initially, all: all_of(ltl, &[initially, assumed]), broken },
    )
}

/// A conjunct with the item's own `G`, and with the section's too.
fn forms(ltl: &mut Ltl, conjunct: &Conjunct, section: Section) -> [Formula; 2] {
    let is_ever_always = conjunct.is_always || section.is_invariant();
    let whole = if is_ever_always { always(ltl, conjunct.formula) } else { conjunct.formula };
    [if conjunct.is_always { whole } else { conjunct.formula }, whole]
}

fn as_range(citation: Citation, range: &Option<String>) -> Citation {
    match range {
        Some(words) => Citation { source: words.as_str().into(), kind: Kind::Range, ..citation },
        None => citation,
    }
}

impl Contract {
    /// The formula of a draft, and its requirements.
    pub fn of(ltl: &mut Ltl, draft: &Draft, text: &Text<'_>, inputs: usize) -> (Formula, Contract) {
        let mut contract = Contract { is_strict: draft.is_strict, ..Contract::default() };
        let (splitter, mut roots) = (Splitter { draft, text }, Vec::new());
        let formula = |item: &Item| draft.instances[item.instance].formula;
        // What only some units assume is a premise of theirs, and nothing that the environment owes.
        let is_shared = |item: &Item| {
            let has_it = |unit: &Vec<Item>| {
                unit.iter().any(|own| own.section == item.section && formula(own) == formula(item))
            };
            draft.units.len() == 1 || draft.units.iter().all(has_it)
        };
        for (at, unit) in draft.units.iter().enumerate() {
            let (root, frame) = formula_of(ltl, draft, unit);
            roots.push(root);
            let promises = unit
                .iter()
                .filter(|item| item.section.is_promise() && formula(item) != Formula::TRUE);
            let is_alone = draft.units.len() == 1 && promises.count() == 1;
            let private = unit.iter().filter(|item| !item.section.is_promise() && !is_shared(item));
            let private = ltl.and(private.map(formula));
            for item in unit {
                let whole = splitter.whole(item.instance);
                if item.section.is_promise() {
                    let may_span = is_alone && item.section == Section::Guarantee;
                    let spanning =
                        if may_span { splitter.spanning(ltl, &whole, inputs) } else { Vec::new() };
                    contract.promise(ltl, &splitter, (item, whole), &spanning, (frame, private));
                } else if at == 0 && is_shared(item) {
                    contract.assume(ltl, &splitter, item, whole);
                }
            }
        }
        contract.number();
        (ltl.and(roots), contract)
    }

    pub(super) fn number(&mut self) {
        self.guarantees.sort_by_key(|guarantee| !guarantee.citation.is_requirement());
        let count = self.requirements();
        let named = &mut self.guarantees[..count];
        (1..).zip(named.iter_mut()).for_each(|(number, own)| own.citation.number = Some(number));
        self.shares_lines =
            named.windows(2).any(|pair| pair[0].citation.place.line == pair[1].citation.place.line);
    }

    /// Puts other formulas in place of all of its own.
    pub fn map(&mut self, change: impl Fn(Formula) -> Formula) {
        let assumed = self
            .assumptions
            .iter_mut()
            .flat_map(|own| [&mut own.formula, &mut own.start, &mut own.body]);
        let promised = self.guarantees.iter_mut().flat_map(|own| {
            let Guarantee {
                formula, assumed, promised, until, shown, premises, start, body, ..
            } = own;
            [formula, assumed, promised, shown, &mut premises.own, start, body]
                .into_iter()
                .chain(until)
        });
        assumed.chain(promised).for_each(|f| *f = change(*f));
    }

    /// How many of the guarantees are requirements.
    pub fn requirements(&self) -> usize {
        self.guarantees.partition_point(|guarantee| guarantee.citation.is_requirement())
    }

    fn assume(&mut self, ltl: &mut Ltl, splitter: &Splitter<'_>, item: &Item, part: Part) {
        for conjunct in splitter.split(ltl, Formula::TRUE, part, None) {
            let ([body, formula], section) = (forms(ltl, &conjunct, item.section), item.section);
            let citation = as_range(conjunct.citation, &item.range);
            self.assumptions.push(Assumption {
                citation,
                section,
                formula,
                start: Formula::TRUE,
                body,
            });
        }
    }

    /// The premises of the `spanning` implications become assumptions. `private` is what only this unit assumes.
    fn promise(
        &mut self,
        ltl: &mut Ltl,
        splitter: &Splitter<'_>,
        (item, part): (&Item, Part),
        spanning: &[[Part; 2]],
        (frame, private): (Frame, Formula),
    ) {
        let (section, mut ends) = (item.section, vec![self.assumptions.len()]);
        for [_, premise] in spanning {
            self.assume(ltl, splitter, item, premise.clone());
            ends.push(self.assumptions.len());
        }
        let entered = (!section.is_invariant()).then_some(spanning);
        for conjunct in splitter.split(ltl, frame.assumed(section, self.is_strict), part, entered) {
            let (forms @ [body, always], [assumed, own]) =
                (forms(ltl, &conjunct, section), conjunct.premises);
            let until = frame.until(section);
            let (promised, shown) = (lasting(ltl, forms, until), under(ltl, own, always));
            self.guarantees.push(Guarantee {
                citation: as_range(conjunct.citation, &item.range),
                section,
                formula: under(ltl, assumed, promised),
                assumed,
                promised,
                until,
                shown,
                premises: Premises {
                    spanning: ends[0]..ends[conjunct.spanned],
                    own: all_of(ltl, &[private, own]),
                },
                start: Formula::TRUE,
                body,
            });
        }
    }

    /// Leaves out the requirements that are `unwanted`, and gives the formula of the rest.
    pub fn leave_out(&mut self, ltl: &mut Ltl, unwanted: impl Fn(&Citation) -> bool) -> Formula {
        let assumed = Bits::from_bools(self.assumptions.iter().map(|own| !unwanted(&own.citation)));
        self.guarantees.retain(|guarantee| !unwanted(&guarantee.citation));
        self.assume_only(ltl, &assumed)
    }

    /// Leaves out all other assumptions, and gives the formula of the rest.
    pub fn assume_only(&mut self, ltl: &mut Ltl, assumed: &Bits) -> Formula {
        let stays = Vec::from_iter(assumed.iter().map(|at| (at, &self.assumptions[at])));
        let of = |ltl: &mut Ltl, fits: &dyn Fn(usize, Section) -> bool| {
            let as_played = |own: &(usize, &Assumption)| match own.1.start {
                Formula::TRUE => own.1.formula,
                start => {
                    let steps = always(ltl, own.1.body);
                    ltl.and([start, steps])
                }
            };
            let parts = Vec::from_iter(
                stays.iter().filter(|own| fits(own.0, own.1.section)).map(as_played),
            );
            ltl.and(parts)
        };
        let required = stays.iter().filter(|own| own.1.section == Section::Require);
        let required = ltl.and(required.map(|own| own.1.body));
        let starts = stays
            .iter()
            .map(|own| own.1.start)
            .chain([of(ltl, &|_, section| section == Section::Initially)]);
        let frame = Frame {
            initially: all_of(ltl, &starts.collect::<Vec<_>>()),
            all: of(ltl, &|_, section| !section.is_promise()),
            broken: (self.is_strict && required != Formula::TRUE)
                .then(|| ltl.add(Op::Not(required))),
        };
        let mut spanned = FxHashMap::default();
        for own in &mut self.guarantees {
            let Premises { spanning, own: premise } = &own.premises;
            let spanned = *spanned
                .entry(spanning.clone())
                .or_insert_with(|| of(ltl, &|at, _| spanning.contains(&at)));
            own.assumed =
                all_of(ltl, &[frame.assumed(own.section, self.is_strict), spanned, *premise]);
            if own.section == Section::Assert {
                own.until = frame.until(own.section);
                let lasts = lasting(ltl, [own.body, own.shown], own.until);
                own.promised = all_of(ltl, &[own.start, lasts]);
            }
            own.formula = under(ltl, own.assumed, own.promised);
        }
        let left_before = |end: usize| stays.partition_point(|own| own.0 < end);
        for Premises { spanning, .. } in self.guarantees.iter_mut().map(|own| &mut own.premises) {
            *spanning = left_before(spanning.start)..left_before(spanning.end);
        }
        self.assumptions = stays.into_iter().map(|own| own.1.clone()).collect();
        promised(ltl, &self.guarantees, &Vec::from_iter(0..self.guarantees.len()))
    }
}

/// The `chosen` of `all` guarantees under their assumptions.
pub fn promised(ltl: &mut Ltl, all: &[Guarantee], chosen: &[usize]) -> Formula {
    let (mut premises, mut promises) = (Table::default(), Vec::<Vec<&Guarantee>>::new());
    for guarantee in chosen.iter().map(|&at| &all[at]) {
        let place = premises.add(guarantee.assumed);
        promises.resize(premises.len(), Vec::new());
        promises[place].push(guarantee);
    }
    let mut parts = Vec::new();
    for (&assumed, promises) in premises.iter().zip(promises) {
        let promised = joined(ltl, promises);
        parts.push(under(ltl, assumed, promised));
    }
    ltl.and(parts)
}

/// The conjunction, with the invariants that end together under one `W`. A solver would otherwise follow
/// the assumptions once for each.
fn joined(ltl: &mut Ltl, promises: Vec<&Guarantee>) -> Formula {
    let (mut parts, mut ends, mut holds) =
        (Vec::new(), Table::default(), Vec::<Vec<Formula>>::new());
    for promise in promises {
        if let Some(end) = promise.until {
            let place = ends.add(end);
            holds.resize(ends.len(), Vec::new());
            holds[place].push(promise.body);
            parts.extend((promise.start != Formula::TRUE).then_some(promise.start));
        } else {
            parts.push(promise.promised);
        }
    }
    for (&end, holds) in ends.iter().zip(holds) {
        let hold = ltl.and(holds);
        parts.push(ltl.add(Op::WeakUntil(hold, end)));
    }
    ltl.and(parts)
}
