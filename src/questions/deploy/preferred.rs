//! The safe, fair, prompt and quiet controller for some guarantees, where they have the shape GR(1).

use crate::check::guaranteed::Guaranteed;
use crate::error::{Error, Result};
use crate::findings::deployed::Qualities;
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::ltl::Formula;
use crate::machine::Controller;
use crate::run::Task;
use crate::solvers::all_inputs::gr1::preferred::{self, Preferred, Wishes};
use crate::spec::gr1::{Demands, Gr1};
use crate::spec::property::Property;
use crate::spec::signals::Type;
use crate::spec::variants::Part;
use crate::spec::Spec;

/// For each of the specification's variables, the code of its resting value if one was named.
pub type Rest = Vec<Option<usize>>;

pub enum Attempt {
    Won(Guaranteed, Qualities),
    /// No controller keeps the guarantees.
    Lost,
    /// They have another shape, and no stronger form of them that has it is won.
    Inapplicable,
}

pub fn failed() -> Error {
    Error::internal("the machine for the kept set failed its check")
}

pub fn controller(task: &Task, spec: &Spec, kept: &[usize], rest: &Rest) -> Result<Attempt> {
    let forms: [&dyn Fn() -> _; 3] =
        [&|| spec.demanding_fairly(kept), &|| spec.demanding(kept), &|| spec.strengthened(kept)];
    let game = |form: &dyn Fn() -> Property| {
        let property = form();
        Gr1::of(&property, &property.roots)
    };
    let Some((form, mut gr1)) =
        forms.into_iter().enumerate().find_map(|(at, form)| Some((at, game(form)?)))
    else {
        return Ok(Attempt::Inapplicable);
    };
    let (kept, is_exact) = (Bits::from_iter(kept.iter().copied()), form < 2);
    let wishes = wishes(&mut gr1, spec, &kept, rest);
    // A goal that a broken assumption has excused for good is no longer among those of the game.
    let goals = gr1.games(|_| true).remove(0).goals.concat();
    let returns = wishes
        .kept
        .iter()
        .flat_map(|own| &own.often)
        .all(|goal| goals.contains(goal) || gr1.gates().known(goal).is_some());
    let (labels, own_latches) = (super::labels::of_latches(&gr1, spec), gr1.own_latches);
    let Some(Preferred { mut circuit, certificate, is_safe, blocks }) =
        preferred::controller(task, gr1, &wishes)?
    else {
        return Ok(if is_exact { Attempt::Lost } else { Attempt::Inapplicable });
    };
    let counter = own_latches + certificate.memory.len();
    let turn = ["turn", "Which goal is being pursued."].map(String::from);
    let label = |&at: &usize| {
        if at < counter {
            labels.get(at).cloned().flatten()
        } else {
            Some(turn.clone())
        }
    };
    circuit.labels = circuit.origins.iter().map(label).collect();
    task.announce("checking the machine");
    circuit.states = Controller::listed(circuit.clone(), &task.budget)?.states();
    let machine = match is_exact {
        true => Guaranteed::certify(spec, (&kept, form == 0), circuit, &certificate, &task.budget)?,
        false => Guaranteed::check(spec, &kept, Controller::Circuit(circuit), &task.budget)?,
    };
    let qualities = Qualities {
        safe: (is_safe || is_exact).then_some(is_safe),
        fair: blocks.map(|blocks| !blocks).or((!spec.assumes_of_outputs()).then_some(true)),
        prompt: is_exact.then_some(true),
        quiet: is_exact.then_some(true),
        recovers: (is_safe && is_exact && returns).then_some(true),
    };
    Ok(Attempt::Won(machine.ok_or_else(failed)?, qualities))
}

fn wishes(gr1: &mut Gr1, spec: &Spec, kept: &Bits, rest: &Rest) -> Wishes {
    let mut demands = |part: Part| {
        let meaning = spec.meaning(&mut gr1.ltl, part);
        gr1.demands(meaning)
    };
    let assumed = spec
        .assumes_of_outputs()
        .then(|| (0..spec.assumptions().len()).map(|at| demands(Part::Assumption(at))).collect());
    let assumed = assumed.flatten().map(|all: Vec<Demands>| Demands {
        always: all.iter().flat_map(|own| own.always.clone()).collect(),
        often: all.iter().flat_map(|own| own.often.clone()).collect(),
        deadlines: Vec::new(),
    });
    let order = (spec.requirements()..spec.guarantees().len()).chain(0..spec.requirements());
    let [kept, soft] = [true, false].map(|is_kept| {
        order
            .clone()
            .filter(|&at| kept.get(at) == is_kept)
            .filter_map(|at| demands(Part::Guarantee(at)))
            .collect()
    });
    let (mut away, mut changed, ltl) = (Vec::new(), Vec::new(), &mut gr1.ltl);
    for (own, resting) in spec.variables().iter().zip(rest).filter(|own| !own.0.is_input) {
        let now = Vec::from_iter(own.bits.clone().map(|bit| ltl.literal(bit, true)));
        if let Some(code) = resting.or((own.kind == Type::Boolean).then_some(0)) {
            let rests = own.is_among(ltl, &now, code..code + 1);
            away.push(ltl.not(&rests));
        }
        let before = Vec::from_iter(now.iter().map(|&bit| ltl.previous(bit, false)));
        let stays = ltl.equal(&now, &before);
        changed.push(ltl.not(&stays));
    }
    // From the last to the first, so that a number is as low as it can be, and of two outputs the first is set.
    let bits = Vec::from_iter(
        (spec.signals.inputs..spec.signals.names.len()).rev().map(|bit| ltl.literal(bit, true)),
    );
    let [away, changed, bits] = [away, changed, bits]
        .map(|all: Vec<Formula>| all.into_iter().map(|f| gr1.gate(f)).collect());
    Wishes { assumed, kept, soft, away, changed, bits }
}
