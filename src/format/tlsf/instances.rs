//! The instances of an item that has been expanded: which text, under which bindings, gave which conjunct.

use super::state::{Evaluator, Global};
use super::syntax::{Id, Kind};
use super::value::Value;
use crate::error::Result;
use crate::ltl::{Formula, Op};
use crate::spec::draft::{Draft, Instance};
use crate::spec::split::MOST_CONJUNCTS;
use crate::spec::tree::Shape;

/// Definitions can share conjuncts in exponentially many ways, so an item gets at most this many instances.
const MOST_INSTANCES: usize = 8 * MOST_CONJUNCTS;

impl Evaluator<'_> {
    /// Adds the instances of the item `id`, whose value is `formula`, and gives its root.
    pub fn instantiate(&mut self, id: Id, formula: Formula, draft: &mut Draft) -> Result<usize> {
        // All of this has been evaluated once, and does not count towards the limit again.
        let (steps, end) =
            (std::mem::take(&mut self.steps), draft.instances.len() + MOST_INSTANCES);
        let root = self.node(id, formula, (draft, end));
        self.steps = steps;
        root
    }

    /// An operator's operands are the formula's, in the same order, so no formula is evaluated again.
    fn node(
        &mut self,
        id: Id,
        formula: Formula,
        (draft, end): (&mut Draft, usize),
    ) -> Result<usize> {
        let (file, op) = (self.file, self.ltl.unfolded(formula));
        let ((shape, written), formulas) = (file.shape(id), op.operands());
        let mut node = Instance::new(id, formula);
        let may_split = matches!(op, Op::And(_) | Op::Globally(_) | Op::Implies(..))
            && formulas.len() < MOST_CONJUNCTS;
        self.nested(id, |this| {
            match (&file.expressions[id].kind, shape) {
                _ if draft.instances.len() >= end => {}
                (Kind::Name(name), _) => {
                    this.call_node(name, &[], may_split, &mut node, (draft, end))?
                }
                (Kind::Call(name, arguments), _) => {
                    this.call_node(name, arguments, may_split, &mut node, (draft, end))?
                }
                (Kind::Big(_, binders, body), Shape::ForAll) => {
                    this.instances(binders, *body, &mut node, (draft, end))?
                }
                (_, Shape::And | Shape::Globally | Shape::Implies)
                    if may_split && written.len() == formulas.len() =>
                {
                    for (&id, &formula) in written.iter().zip(&formulas) {
                        node.operands.push(this.node(id, formula, (draft, end))?);
                    }
                }
                _ => {}
            }
            Ok(draft.push(node))
        })
    }

    fn instances(
        &mut self,
        binders: &[Id],
        body: Id,
        node: &mut Instance,
        (draft, end): (&mut Draft, usize),
    ) -> Result<()> {
        let (mut count, outer) = (0, self.locals.len());
        self.for_each(binders, &mut |_| {
            count += 1;
            Ok(())
        })?;
        let formulas = match &self.ltl[node.formula] {
            _ if count == 1 => vec![node.formula],
            Op::And(all) if all.len() == count && count < MOST_CONJUNCTS => all.to_vec(),
            _ => return Ok(()),
        };
        self.for_each(binders, &mut |this| {
            let instance = this.node(body, formulas[node.operands.len()], (draft, end))?;
            draft.instances[instance].bindings = this.bindings(outer);
            node.operands.push(instance);
            Ok(())
        })
    }

    fn call_node(
        &mut self,
        name: &str,
        arguments: &[Id],
        may_split: bool,
        node: &mut Instance,
        (draft, end): (&mut Draft, usize),
    ) -> Result<()> {
        let is_local = self.locals[self.frame..].iter().any(|local| local.0 == name);
        let (Some(&Global::Definition(at)), false) = (self.globals.get(name), is_local) else {
            return Ok(());
        };
        node.name = Some(name.to_string());
        if !may_split {
            return Ok(());
        }
        let definition = &self.file.definitions[at];
        let values: Vec<Value> =
            arguments.iter().map(|&own| Ok(self.typed(own)?.0)).collect::<Result<_>>()?;
        let caller = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(definition.arguments.iter().map(|name| name.text).zip(values));
        if let Some(body) = self.first_case(&definition.cases)? {
            let body = self.node(body, node.formula, (draft, end))?;
            draft.instances[body].bindings = self.bindings(self.frame);
            node.operands.push(body);
        }
        self.locals.truncate(std::mem::replace(&mut self.frame, caller));
        Ok(())
    }

    /// The names from `first` on that stand for numbers or values of an enumeration.
    fn bindings(&self, first: usize) -> String {
        let shown = self.locals[first..].iter().filter_map(|(name, value)| match *value {
            Value::Number(number) => Some(format!("{name} = {number}")),
            Value::Enumerated(kind, at) => {
                Some(format!("{name} = {}", self.file.enumerations[kind].values[at].0.text))
            }
            _ => None,
        });
        shown.collect::<Vec<_>>().join(", ")
    }
}
