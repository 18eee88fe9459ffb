//! The deterministic parity automaton of a game, one state at a time.
//!
//! A state has three parts. The **residual** is a BDD for what remains of the whole condition, over the
//! obligations of the safety formulas and a variable for each group of recurrence formulas. The **code**
//! holds the states of the recurrence automata. The last is a leaf of a Zielonka tree.
//!
//! Safety formulas that must hold and those that must fail have separate obligations. On any word each
//! of them is from some step on either refuted, and so gone from the residual, or true. Those that are
//! true can be satisfied together. So in the end the residual, with the first kind chosen to help and the
//! second to harm, is exactly what the recurrence formulas have to satisfy. That is its **limit**.
//!
//! The successors of a state are one BDD, with the first mover's signals on top, then the second's, and
//! then the next code and the next residual.

use crate::budget::{Budget, Halt};
use crate::effort;
use crate::limits::deeper;
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::bits::Bits;
use crate::logic::table::{remembered, Table};
use crate::logic::width_for;
use crate::solvers::all_inputs::game::{Game, Player};
use crate::solvers::all_inputs::translate::condition::{Condition, Part, PartId};
use crate::solvers::all_inputs::translate::derivative::{gate, Derivatives, Obligations};
use crate::solvers::all_inputs::translate::formula::{Formulas, Id, Node, FALSE};
use crate::solvers::all_inputs::translate::leaf::{Leaf, Leaves};
use crate::solvers::all_inputs::translate::zielonka::{Forest, NodeId};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

/// The variables above all others, for the latches of a machine. The observer's use them too, and more if
/// need be.
pub const SPARE_VARIABLES: usize = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    residual: Bdd,
    /// The variables of the code that are true.
    code: Bits,
    pub position: NodeId,
}

/// Where a letter leads.
pub enum Step {
    Decided(Player),
    /// A state, a priority, and a guess at how good the step is for the controller.
    To(State, usize, f32),
}

/// The condition with its safety formulas merged and its recurrence formulas grouped.
enum Shape {
    Safety(Id, bool),
    Group(usize, bool),
    Junction(bool, Vec<usize>),
}

/// What a state of a recurrence automaton does: the next code, the marked letters, and all it has.
struct Row {
    moves: Bdd,
    marked: Bdd,
    alive: Bdd,
}

struct Member {
    rows: Vec<Row>,
    code: Range<usize>,
}

/// Recurrence formulas that must all hold. A counter waits for their marks in turn.
struct Group {
    members: Vec<Member>,
    counter: Range<usize>,
    /// The variable of the code that says that the counter has gone round.
    mark: usize,
    /// Its variable in the residual, which is also its colour.
    variable: usize,
    /// All of its variables in the code.
    code: Bits,
    /// 1 if the controller only ever wants it to hold, and -1 if only to fail.
    sign: f32,
}

/// What follows from a residual alone.
struct Outlook {
    groups: Vec<usize>,
    /// The variables of the code that still matter.
    code: Bits,
    root: NodeId,
    value: f32,
}

/// The observer's functions, over its latches in the spare variables.
struct Watch {
    marks: Vec<(usize, Bdd)>,
    next: Vec<Bdd>,
    code: Range<usize>,
}

pub struct Product {
    /// The variable of each signal that matters.
    pub variables: Vec<Option<usize>>,
    /// The first variables of the second mover, of the code and of the residual.
    pub levels: [usize; 3],
    pub start: State,
    unfold: Substitution,
    /// The obligations that must fail and those that must hold, and all below the letter.
    sets: [Bdd; 3],
    groups: Vec<Group>,
    watch: Option<Watch>,
    outlooks: FxHashMap<Bdd, Rc<Outlook>>,
    forest: Forest,
    pub bdds: Bdds,
}

#[derive(Default)]
struct Shaper {
    shapes: Vec<Shape>,
    groups: Table<Vec<Id>>,
    done: FxHashMap<PartId, usize>,
}

impl Shaper {
    fn push(&mut self, shape: Shape) -> usize {
        self.shapes.push(shape);
        self.shapes.len() - 1
    }

    fn shape(&mut self, formulas: &mut Formulas, condition: &Condition, part: PartId) -> usize {
        if let Some(&known) = self.done.get(&part) {
            return known;
        }
        let shape = match condition.parts[part] {
            Part::Safety { formula, holds } => Shape::Safety(formula, holds),
            Part::Recurrence { formula, holds } => {
                Shape::Group(self.groups.add(vec![formula]), holds)
            }
            Part::Junction { conjunction, ref parts } => {
                let (mut invariants, mut group, mut rest) = (Vec::new(), Vec::new(), Vec::new());
                for &part in parts {
                    match condition.parts[part] {
                        Part::Recurrence { formula, holds } if holds == conjunction => {
                            group.push(formula)
                        }
                        Part::Safety { formula, holds }
                            if holds == conjunction
                                && matches!(formulas[formula], Node::Weak(_, FALSE)) =>
                        {
                            invariants.push(formulas[formula].operands()[0])
                        }
                        _ => rest.push(deeper(|| self.shape(formulas, condition, part))),
                    }
                }
                let invariant = formulas.and(invariants);
                rest.push(self.push(Shape::Safety(formulas.always(invariant), conjunction)));
                if !group.is_empty() {
                    let group = self.groups.add(group);
                    rest.push(self.push(Shape::Group(group, conjunction)));
                }
                Shape::Junction(conjunction, rest)
            }
        };
        let number = self.push(shape);
        self.done.insert(part, number);
        number
    }
}

impl Product {
    pub fn new(game: &Game, budget: &Budget) -> Result<Product, Halt> {
        let mut formulas = game.formulas.clone();
        let condition = Condition::new(&mut formulas, game.root, budget)?;
        let mut shaper = Shaper::default();
        shaper.shape(&mut formulas, &condition, condition.root);
        let (mut leaves, mut built) = (Leaves::default(), FxHashMap::default());
        let mut automaton = |&f: &Id| {
            remembered(&mut built, f, || {
                leaves
                    .build(&mut formulas, f, effort::MOST_EXPLICIT_LEAF_STATES.get(), budget)
                    .map(Rc::new)
            })
        };
        let automata: Vec<Vec<Rc<Leaf>>> = (shaper.groups.iter())
            .map(|group| group.iter().map(&mut automaton).collect())
            .collect::<Result<_, Halt>>()?;
        let mut count = SPARE_VARIABLES.max(game.observer.circuit.latches());
        let mut take = |width: usize| {
            count += width;
            count - width..count
        };
        let (mentioned, signals) = (game.mentioned(game.root), game.inputs + game.outputs);
        let (mut variables, mut levels) = (vec![None; formulas.gates.variables().len()], [0; 3]);
        for (level, player) in [game.first, game.first.opponent()].into_iter().enumerate() {
            for &signal in mentioned.iter().filter(|signal| game.signals(player).contains(signal)) {
                variables[signal] = Some(take(1).start);
            }
            levels[level] = take(0).start;
        }
        for &mark in mentioned.iter().filter(|&&atom| atom >= signals).collect::<BTreeSet<_>>() {
            variables[mark] = Some(take(1).start);
        }
        let watched = take(game.observer.circuit.latches());
        let layout = |group: &Vec<Rc<Leaf>>| {
            let codes: Vec<_> =
                group.iter().map(|leaf| take(width_for(leaf.states.len()))).collect();
            (codes, take(width_for(group.len())), take(1).start)
        };
        let layouts: Vec<_> = automata.iter().map(layout).collect();
        levels[2] = take(0).start;
        let letter: Vec<(usize, usize)> = (formulas.gates.variables().iter().zip(&variables))
            .filter_map(|(lit, variable)| Some((lit.node(), (*variable)?)))
            .collect();
        let mut obligations = [(); 2].map(|()| Obligations::over(letter.iter().map(|pair| pair.0)));
        for shape in &shaper.shapes {
            if let Shape::Safety(f, holds) = *shape {
                obligations[usize::from(holds)].add(&formulas, f, true);
            }
        }
        let owed = [0, 1].map(|kind| take(obligations[kind].all.len()));
        let colours = take(automata.len());

        let bdds = Bdds::new(count, Room::All, budget)?;
        let mut derivatives = [0, 1].map(|kind| {
            Derivatives::new(
                &bdds,
                &formulas,
                (&obligations[kind], owed[kind].start),
                letter.iter().copied(),
            )
        });
        let (mut functions, mut signs) = (Vec::<Bdd>::new(), vec![[false; 2]; automata.len()]);
        for shape in &shaper.shapes {
            let signed = |f: Bdd, holds: bool| if holds { f } else { bdds.not(&f) };
            functions.push(match *shape {
                Shape::Safety(f, holds) => signed(derivatives[usize::from(holds)].owed(f)?, holds),
                Shape::Group(group, holds) => {
                    signs[group][usize::from(holds)] = true;
                    signed(bdds.variables()[colours.start + group].clone(), holds)
                }
                Shape::Junction(conjunction, ref parts) => bdds.join(
                    conjunction,
                    parts.iter().map(|&part| functions[part].clone()).collect(),
                )?,
            });
        }
        let unfold = Substitution::new(
            [derivatives[0].unfoldings()?, derivatives[1].unfoldings()?].concat(),
        );
        drop(derivatives);

        let mut values =
            letter.iter().map(|&(node, v)| (node, bdds.variables()[v].clone())).collect();
        let mut groups = Vec::new();
        for (at, (leaves, (codes, counter, mark))) in automata.iter().zip(layouts).enumerate() {
            let code = codes.iter().cloned().flatten().chain(counter.clone()).collect();
            let member = |(leaf, code): (&Rc<Leaf>, Range<usize>)| {
                Ok(Member { rows: rows(&bdds, &formulas, leaf, &code, &mut values)?, code })
            };
            let members = leaves.iter().zip(codes).map(member).collect::<Result<_, Halt>>()?;
            let sign = f32::from(signs[at][1]) - f32::from(signs[at][0]);
            groups.push(Group { members, counter, mark, variable: colours.start + at, code, sign });
        }
        let residual = functions.pop().expect("the root's shape comes last");
        let mut product = Product {
            start: State { residual: residual.clone(), code: Bits::default(), position: 0 },
            unfold,
            sets: [
                bdds.set(owed[0].clone())?,
                bdds.set(owed[1].clone())?,
                bdds.set(levels[2]..count)?,
            ],
            watch: watch(&bdds, game, &variables, watched)?,
            variables,
            levels,
            groups,
            outlooks: FxHashMap::default(),
            forest: Forest::default(),
            bdds,
        };
        let root = product.outlook(&residual)?.root;
        product.start.position = product.forest.first_leaf(&product.bdds, root)?;
        Ok(product)
    }

    fn outlook(&mut self, residual: &Bdd) -> Result<Rc<Outlook>, Halt> {
        let Product { bdds, sets: [failing, holding, _], groups, forest, watch, .. } = self;
        remembered(&mut self.outlooks, residual.clone(), || {
            let support = bdds.support([residual]).0;
            let tracked: Vec<usize> =
                (0..groups.len()).filter(|&at| support.get(groups[at].variable)).collect();
            let watched = watch.iter().flat_map(|watch| watch.code.clone()).collect();
            let code = tracked.iter().fold(watched, |all: Bits, &at| all.union(&groups[at].code));
            // What the controller can hope for on its own, and what the environment can.
            let ours = bdds.forall(residual, failing)?;
            let theirs = bdds.not(&bdds.exists(residual, holding)?);
            let limit = bdds.exists(&ours, holding)?;
            let hope = |f: &Bdd| Ok::<_, Halt>(bdds.share(f)?.max(1e-40).log2() as f32);
            let value = hope(&ours)? - hope(&theirs)? + 8.0 * bdds.share(&limit)? as f32;
            Ok(Rc::new(Outlook { groups: tracked, code, root: forest.root(bdds, &limit)?, value }))
        })
    }

    /// The diagram of the successors of a state. It is constant on the letters that decide the game.
    pub fn successors(&mut self, state: &State) -> Result<Bdd, Halt> {
        let outlook = self.outlook(&state.residual)?;
        let bdds = &self.bdds;
        let (mut rest, mut codes) = (bdds.substitute(&state.residual, &self.unfold)?, Vec::new());
        for group in outlook.groups.iter().map(|&at| &self.groups[at]) {
            let rows: Vec<&Row> = group
                .members
                .iter()
                .map(|member| &member.rows[state.code.number(member.code.clone())])
                .collect();
            let alive = bdds.join(true, rows.iter().map(|row| row.alive.clone()).collect())?;
            if !bdds.is_true(&alive) {
                rest = bdds.ite(
                    &alive,
                    &rest,
                    &bdds.restrict(&rest, &bdds.cube([(group.variable, false)])?)?,
                )?;
            }
            let mut parts: Vec<Bdd> = rows.iter().map(|row| row.moves.clone()).collect();
            if self.forest[outlook.root].colours.get(group.variable) {
                let (awaited, width) =
                    (state.code.number(group.counter.clone()), group.counter.len());
                // The mark follows the counter, so one number spells both.
                let passed = if awaited + 1 == rows.len() { 1 << width } else { awaited + 1 };
                let [stays, passes] = [awaited, passed]
                    .map(|value| bdds.spelling(group.counter.start, width + 1, value));
                parts.push(bdds.ite(&rows[awaited].marked, &passes?, &stays?)?);
            }
            codes.push((alive, parts));
        }
        let mut parts = Vec::new();
        for (alive, own) in codes {
            match bdds.is_true(&alive) {
                true => parts.extend(own),
                false => parts.push(bdds.or(&bdds.not(&alive), &bdds.join(true, own)?)?),
            }
        }
        if let Some(watch) = &self.watch {
            let here = bdds.cube(
                watch.code.clone().enumerate().map(|(latch, bit)| (latch, state.code.get(bit))),
            )?;
            let marks = watch.marks.iter().map(|(mark, f)| Ok((*mark, bdds.restrict(f, &here)?)));
            let marks = Substitution::new(marks.collect::<Result<Vec<_>, Halt>>()?);
            rest = bdds.substitute(&rest, &marks)?;
            parts =
                parts.iter().map(|part| bdds.substitute(part, &marks)).collect::<Result<_, _>>()?;
            for (bit, next) in watch.code.clone().zip(&watch.next) {
                let next = bdds.restrict(next, &here)?;
                parts.push(bdds.ite(&bdds.variables()[bit], &next, &bdds.not(&next))?);
            }
        }
        if parts.is_empty() {
            return Ok(rest);
        }
        let won = bdds.forall(&rest, &self.sets[2])?;
        let open =
            parts.iter().try_fold(bdds.and_not(&rest, &won)?, |all, part| bdds.and(&all, part))?;
        bdds.or(&won, &open)
    }

    /// The step to a cofactor of the successors of a state at `position`, below the letter.
    pub fn step(&mut self, position: NodeId, cofactor: &Bdd) -> Result<Step, Halt> {
        let (code, residual) = self.bdds.descend(cofactor, self.levels[2], false);
        if self.bdds.is_true(&residual) || self.bdds.is_false(&residual) {
            let is_won = self.bdds.is_true(&residual);
            return Ok(Step::Decided(if is_won {
                Player::Controller
            } else {
                Player::Environment
            }));
        }
        let outlook = self.outlook(&residual)?;
        let (mut colours, mut value) = (Bits::default(), outlook.value);
        for group in outlook.groups.iter().map(|&at| &self.groups[at]) {
            colours.set(group.variable, code.get(group.mark));
            let pending =
                group.members.iter().filter(|member| code.number(member.code.clone()) > 0).count();
            let progress = if code.get(group.mark) {
                group.members.len()
            } else {
                code.number(group.counter.clone())
            };
            value += group.sign * (2.0 * progress as f32 - pending as f32) / 2.0;
        }
        // The limit changes finitely often, so the priority of a change does not matter.
        let (position, priority) = match self.forest.root_of(position) == outlook.root {
            true => self.forest.step(
                &self.bdds,
                position,
                &colours.intersection(&self.forest[outlook.root].colours),
            )?,
            false => (self.forest.first_leaf(&self.bdds, outlook.root)?, 1),
        };
        value += if priority % 2 == 0 { 2.0 } else { -2.0 } / (1 + priority) as f32;
        Ok(Step::To(
            State { residual, code: code.intersection(&outlook.code), position },
            priority,
            value,
        ))
    }
}

fn rows(
    bdds: &Bdds,
    formulas: &Formulas,
    leaf: &Leaf,
    code: &Range<usize>,
    values: &mut FxHashMap<usize, Bdd>,
) -> Result<Vec<Row>, Halt> {
    let mut rows = Vec::new();
    for edges in &leaf.states {
        let [mut moves, mut marked, mut alive] = [(); 3].map(|()| bdds.constant(false));
        for edge in edges {
            let guard = gate(bdds, formulas, edge.guard, values)?;
            moves =
                bdds.ite(&guard, &bdds.spelling(code.start, code.len(), edge.target)?, &moves)?;
            marked = if edge.is_marked { bdds.or(&marked, &guard)? } else { marked };
            alive = bdds.or(&alive, &guard)?;
        }
        rows.push(Row { moves, marked, alive });
    }
    Ok(rows)
}

fn watch(
    bdds: &Bdds,
    game: &Game,
    variables: &[Option<usize>],
    code: Range<usize>,
) -> Result<Option<Watch>, Halt> {
    if game.observer.circuit.outputs.is_empty() {
        return Ok(None);
    }
    let value = |variable: &Option<usize>| {
        variable.map_or(bdds.constant(false), |v| bdds.variables()[v].clone())
    };
    let signals: Vec<Bdd> = variables.iter().map(value).collect();
    let latches = &bdds.variables()[..code.len()];
    let (marks, next) =
        bdds.compute(|algebra| game.observer.circuit.step(algebra, latches, &signals))?;
    let marks = variables[game.inputs + game.outputs..].iter().zip(marks);
    let marks = marks.filter_map(|(variable, mark)| Some(((*variable)?, mark))).collect();
    Ok(Some(Watch { marks, next, code }))
}
