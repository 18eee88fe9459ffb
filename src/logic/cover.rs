//! Irredundant sums of products (Minato and Morreale), as lists of cubes or as factored gates.

use super::aig::{Aig, Lit};
use super::bdd::{Bdd, Bdds};
use super::bits::Cube;
use super::Algebra;
use crate::budget::Halt;
use crate::limits::deeper;
use rustc_hash::FxHashMap;

/// The cubes without `variable`, those with it false, and those with it true.
struct Split {
    variable: usize,
    parts: [usize; 3],
    cubes: usize,
}

/// Covers that share their parts. Cover 0 is empty, and cover 1 is the cube `true`.
pub struct Covers<'a> {
    bdds: &'a Bdds,
    splits: Vec<Split>,
    memo: FxHashMap<(Bdd, Bdd), (usize, Bdd)>,
    most_splits: usize,
}

impl<'a> Covers<'a> {
    pub fn new(bdds: &'a Bdds) -> Self {
        let splits = [0, 1].map(|cubes| Split { variable: 0, parts: [0; 3], cubes }).into();
        Covers { bdds, splits, memo: FxHashMap::default(), most_splits: usize::MAX }
    }

    /// Covers that end with [`Halt::Full`] past this many parts.
    pub fn with_room(self, most_splits: usize) -> Self {
        Covers { most_splits, ..self }
    }

    /// Cubes whose union is `f`; [`Halt::Full`] if that takes more than `most`.
    pub fn cubes(&mut self, f: &Bdd, most: usize) -> Result<Vec<Cube>, Halt> {
        self.cubes_between(f, f, most)
    }

    /// The same for some function that `lower` implies and that implies `upper`.
    pub fn cubes_between(
        &mut self,
        lower: &Bdd,
        upper: &Bdd,
        most: usize,
    ) -> Result<Vec<Cube>, Halt> {
        let (cover, _) = self.between(lower, upper)?;
        if self.splits[cover].cubes > most {
            return Err(Halt::Full);
        }
        let (mut cubes, mut stack) = (Vec::new(), vec![(cover, Cube::default())]);
        while let Some((cover, cube)) = stack.pop() {
            let Split { variable, parts: [free, low, high], .. } = self.splits[cover];
            match cover {
                0 => {}
                1 => cubes.push(cube),
                _ => stack.extend([
                    (high, cube.with(variable, true)),
                    (low, cube.with(variable, false)),
                    (free, cube),
                ]),
            }
        }
        Ok(cubes)
    }

    /// Some function that `lower` implies and that implies `upper`, and its gate.
    pub fn gates(
        &mut self,
        aig: &mut Aig,
        variables: &[Lit],
        lower: &Bdd,
        upper: &Bdd,
    ) -> Result<(Bdd, Lit), Halt> {
        let (cover, function) = self.between(lower, upper)?;
        let mut gates = vec![Lit::FALSE, Lit::TRUE];
        for &Split { variable, parts: [free, low, high], .. } in &self.splits[2..] {
            let tested = aig.ite(&variables[variable], &gates[high], &gates[low]);
            gates.push(aig.or(&tested, &gates[free]));
        }
        Ok((function, gates[cover]))
    }

    fn between(&mut self, lower: &Bdd, upper: &Bdd) -> Result<(usize, Bdd), Halt> {
        let bdds = self.bdds;
        if bdds.is_false(lower) {
            return Ok((0, lower.clone()));
        }
        if bdds.is_true(upper) {
            return Ok((1, upper.clone()));
        }
        let key = (lower.clone(), upper.clone());
        if let Some(known) = self.memo.get(&key) {
            return Ok(known.clone());
        }
        if self.splits.len() > self.most_splits {
            return Err(Halt::Full);
        }
        let variable = bdds.top(std::cmp::min_by_key(lower, upper, |f| bdds.level(f)));
        let [lower0, lower1] = bdds.branches(lower, variable);
        let [upper0, upper1] = bdds.branches(upper, variable);
        let (low, f0) = deeper(|| self.between(&bdds.and_not(&lower0, &upper1)?, &upper0))?;
        let (high, f1) = deeper(|| self.between(&bdds.and_not(&lower1, &upper0)?, &upper1))?;
        let rest = bdds.or(&bdds.and_not(&lower0, &f0)?, &bdds.and_not(&lower1, &f1)?)?;
        let (free, f) = deeper(|| self.between(&rest, &bdds.and(&upper0, &upper1)?))?;
        let function = bdds.or(&f, &bdds.ite(&bdds.variables()[variable], &f1, &f0)?)?;
        let parts = [free, low, high];
        let cubes = parts.iter().fold(0usize, |sum, &p| sum.saturating_add(self.splits[p].cubes));
        self.splits.push(Split { variable, parts, cubes });
        let result = (self.splits.len() - 1, function);
        self.memo.insert(key, result.clone());
        Ok(result)
    }
}
