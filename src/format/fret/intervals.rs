//! A number that is only compared with constants, as one of the intervals into which those cut its values.
//!
//! That is exact. Every comparison has one value on each interval, and none of them is empty.

use crate::error::Result;
use crate::format::typed::evaluate::{Comparison, Evaluator};
use crate::format::typed::names::{Owner, Scalar};
use crate::format::typed::syntax::{Infix, Name};
use crate::format::typed::value::{junction, Number, Value};
use crate::ltl::Formula;
use crate::spec::signals::Type;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

pub struct Unbounded {
    pub name: Name,
    pub owner: Owner,
    pub is_whole: bool,
    pub is_unsigned: bool,
}

type Fraction = (i128, i128);

fn compare(a: &Fraction, b: &Fraction) -> Ordering {
    (a.0 * b.1).cmp(&(b.0 * a.1))
}

/// Denominators are powers of ten.
fn decimal(&(above, below): &Fraction) -> String {
    let decimals = format!("{:01$}", above.abs() % below, below.ilog10() as usize);
    let sign = if above < 0 { "-" } else { "" };
    format!("{sign}{}.{decimals}", above.abs() / below)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_string()
}

/// The name of the values strictly between two constants, unless there are none.
fn between(number: &Unbounded, low: Option<&Fraction>, high: Option<&Fraction>) -> Option<String> {
    if !number.is_whole {
        return Some(match (low.map(decimal), high.map(decimal)) {
            (Some(low), Some(high)) => format!("between_{low}_and_{high}"),
            (Some(low), None) => format!("above_{low}"),
            (None, high) => format!("below_{}", high?),
        });
    }
    let first = low
        .map(|low| low.0.div_euclid(low.1) + 1)
        .into_iter()
        .chain(number.is_unsigned.then_some(0))
        .max();
    match (first, high.map(|high| (high.0 - 1).div_euclid(high.1))) {
        (Some(first), Some(last)) if first >= last => (first == last).then(|| first.to_string()),
        (Some(first), Some(last)) => Some(format!("{first}_to_{last}")),
        (Some(first), None) => Some(format!("above_{}", first - 1)),
        (None, last) => Some(format!("below_{}", last? + 1)),
    }
}

/// Declares the number if it is compared with anything, and puts a formula in place of each comparison.
pub fn split(
    evaluator: &mut Evaluator<'_>,
    number: &Unbounded,
    replaced: &mut FxHashMap<usize, Formula>,
) -> Result<()> {
    let own: Vec<Comparison> =
        evaluator.comparisons.extract_if(.., |own| *own.name == number.name.text).collect();
    let mut cuts: Vec<Fraction> = own.iter().map(|own| own.constant).collect();
    cuts.sort_by(compare);
    cuts.dedup_by(|a, b| compare(a, b).is_eq());
    // Interval 2i lies just below constant i, and interval 2i + 1 is that constant.
    let name = |place: usize| match cuts.get(place / 2) {
        Some(cut) if place % 2 == 1 => ((!number.is_whole || cut.0 % cut.1 == 0)
            && (!number.is_unsigned || cut.0 >= 0))
            .then(|| decimal(cut)),
        high => between(number, (place / 2).checked_sub(1).map(|before| &cuts[before]), high),
    };
    let (places, names): (Vec<usize>, Vec<String>) =
        (0..=2 * cuts.len()).filter_map(|place| Some((place, name(place)?))).unzip();
    if own.is_empty() {
        return Ok(());
    }
    let ends = places
        .iter()
        .filter_map(|place| cuts.get(place / 2).map(|cut| (cut.0, cut.1, place % 2 == 1)))
        .collect();
    let like = Scalar {
        indices: Vec::new(),
        name: String::new(),
        kind: Type::Enumeration(names),
        owner: number.owner,
        atoms: 0..0,
        at: number.name.at.clone(),
        ends,
    };
    let (Value::Enumerated(_, code), ltl) =
        (evaluator.elements(number.name.text.clone(), &[], &like)?, &mut evaluator.ltl)
    else {
        unreachable!("it is an enumeration")
    };
    for Comparison { infix, constant, atom, .. } in own {
        let point = 2 * cuts.partition_point(|cut| compare(cut, &constant).is_lt()) + 1;
        let [below, up_to] = [point, point + 1]
            .map(|end| Number::constant(places.partition_point(|&place| place < end) as i128 - 1));
        let [is_less, is_at_most] = [below, up_to].map(|last| code.is_at_most(ltl, &last));
        let [is_at_least, is_greater] =
            [is_less, is_at_most].map(|f| crate::logic::Algebra::not(ltl, &f));
        let holds = match infix {
            Infix::Less => is_less,
            Infix::AtMost => is_at_most,
            Infix::Greater => is_greater,
            Infix::AtLeast => is_at_least,
            Infix::Equal => junction(ltl, true, [is_at_least, is_at_most]),
            _ => junction(ltl, false, [is_less, is_greater]),
        };
        replaced.insert(atom, holds);
    }
    Ok(())
}
