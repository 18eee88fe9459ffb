// Playing the controller against the environment's machine.

/** A circuit's output in each step, and the state that it starts each step in, with one more at the end. */
function monitored([read, gates, next, output], rows, length) {
  const [values, states] = [[], [next.map(() => 0)]];
  for (let step = 0; step < length; step++) {
    const nodes = [0, ...read.map((operand) => rows[operand][step]), ...states[step]];
    const value = (literal) => nodes[literal >> 1] ^ (literal & 1);
    for (const [a, b] of gates) nodes.push(value(a) & value(b));
    values.push(value(output));
    states.push(next.map(value));
  }
  return [values, states];
}

/** The same lasso with its loop repeated until the operators of the past repeat too. */
function settled(nodes, letters, loopStart) {
  const loop = letters.slice(loopStart);
  const repeated = (rounds) => [...letters, ...Array.from({ length: rounds }, () => loop).flat()];
  const needs = ([operator, , , first, last]) => (operator === "back" ? 1 + Math.ceil((last ?? first) / loop.length) : Number(["S", "T"].includes(operator)));
  const least = nodes.reduce((sum, node) => sum + needs(node), 0);
  // A monitor may take several rounds to repeat. The past then needs as many of those longer loops.
  for (let rounds = 1; ; rounds *= 2) {
    const longer = repeated(rounds * (least + 2));
    const rows = evaluate(nodes, longer);
    const states = nodes.filter(([operator]) => operator === "monitor").map(([, ...parts]) => monitored(parts, rows, longer.length)[1]);
    for (let period = loop.length; period <= rounds * loop.length; period += loop.length) {
      const recurs = (step) => states.every((own) => String(own[step]) === String(own[step - period]));
      if (Array.from({ length: least + 1 }, (_, back) => longer.length - back * period).every(recurs)) return [longer, longer.length - period];
    }
  }
}

/**
 * The value of each node of a formula at each step. With `loopStart` the steps from there repeat for
 * ever. Without it, a value that depends on steps yet to come is one half.
 */
function evaluate(nodes, letters, loopStart = null) {
  if (loopStart !== null) [letters, loopStart] = settled(nodes, letters, loopStart);
  const rows = [];
  const at = (row, step) => row[step] ?? (loopStart === null ? 0.5 : row[loopStart + (step - loopStart) % (letters.length - loopStart)]);
  const across = (row, all, from, to) => {
    let value = Number(all);
    for (let step = from; step <= to; step++) value = (all ? Math.min : Math.max)(value, at(row, step));
    return value;
  };
  for (const [operator, ...parts] of nodes) {
    if (operator === "monitor") {
      rows.push(monitored(parts, rows, letters.length)[0]);
      continue;
    }
    const row = letters.map(() => Number(["G", "W", "R"].includes(operator)));
    const later = (values, step) => at(values, step + 1);
    const [operand, all, first, last] = parts;
    const value = (step) => {
      const values = ["signal", "ahead", "back"].includes(operator) ? [] : parts.map((part) => rows[part][step]);
      const [a, b] = values;
      switch (operator) {
        case "signal": return Number(letters[step].includes(parts[0]));
        case "!": return 1 - a;
        case "&": return Math.min(1, ...values);
        case "|": return Math.max(0, ...values);
        case "->": return Math.max(1 - a, b);
        case "<->": return Math.min(Math.max(1 - a, b), Math.max(a, 1 - b));
        case "X": return later(rows[parts[0]], step);
        case "F": return Math.max(a, later(row, step));
        case "G": return Math.min(a, later(row, step));
        case "ahead": return across(rows[operand], all, step + first, step + last);
        case "back": return across(rows[operand], all, Math.max(0, step - (last ?? step)), step - first);
        case "S": return Math.max(b, Math.min(a, row[step - 1] ?? 0));
        case "T": return Math.min(b, Math.max(a, row[step - 1] ?? 1));
        case "U": case "W": return Math.max(b, Math.min(a, later(row, step)));
        default: return Math.min(b, Math.max(a, later(row, step)));
      }
    };
    // Twice round a loop reaches every step's fixpoint.
    if (["S", "T"].includes(operator)) row.forEach((_, step) => { row[step] = value(step); });
    else for (let pass = 0; pass < 2; pass++) for (let step = letters.length - 1; step >= 0; step--) row[step] = value(step);
    rows.push(row);
  }
  return rows;
}

function game(problem, cell) {
  const { edges, formulas } = cell.opponent;
  const conflict = cell.conflicts?.[0] ?? [];
  const inPlay = (names) => names.filter((name) => !(cell.idle_signals ?? []).includes(typeOf(name)?.name ?? name));
  const [inputs, outputs] = [problem.inputs, problem.outputs].map(inPlay);
  const taken = [];
  const [labels, chosen] = controls(outputs);
  const [offer, status, history] = ["offer", "status", "history"].map((name) => html("div", { id: "play-" + name }));
  const current = () => stateAfter(taken);
  const pending = () => {
    const letter = chosen();
    const edge = edgeOn(edges, current(), letter);
    return { letter: [...letter, ...edge.outputs], edge };
  };

  /** What has become of each guarantee: broken, or broken if the play goes round its last loop for ever. */
  function standing(letters) {
    const loopStart = taken.findLastIndex(({ edge }) => edge.from === current());
    return formulas.map((nodes) => {
      const holds = (start) => evaluate(nodes, letters, start).at(-1)[0];
      if (letters.length && holds(null) === 0) {
        const [operator, body] = nodes.at(-1);
        return { state: "broken", text: "broken", step: operator === "G" ? evaluate(nodes, letters)[body].indexOf(0) : null };
      }
      if (loopStart < 0 || holds(loopStart) === 1) return { state: "open", text: "not broken so far" };
      const steps = loopStart === letters.length - 1 ? `step ${loopStart}` : `steps ${loopStart} to ${letters.length - 1}`;
      return { state: "owed", text: `broken if you go on repeating ${steps}` };
    });
  }

  function update() {
    const letters = taken.map(({ letter }) => letter);
    const states = standing(letters);
    offer.replaceChildren(problem.semantics === "moore"
      ? html("p", {}, `Step ${taken.length}: set your outputs. The environment sees them, and then picks its inputs.`)
      : html("p", {}, `Step ${taken.length}: the environment plays `, html("code", {}, letterText(pending().edge.outputs, inputs)), ". Set your outputs."));
    status.replaceChildren(html("ul", {}, conflict.map((part, at) =>
      html("li", { class: states[at].state }, html("strong", {}, states[at].text), ": ", guaranteeText(part)))));
    const first = Math.max(0, letters.length - 2 * SHOWN_HISTORY);
    const marked = states.map(({ step }) => step).find((step) => step != null && step >= first);
    history.replaceChildren(letters.length ? waveform(letters.slice(first), inputs, outputs, { first, marked: marked === undefined ? null : marked - first }) : "");
  }
  update();
  return card("Play the controller", { class: "card wide", id: "play" },
    html("p", { class: "faint" }, "The environment follows its winning strategy. Whatever you do, it keeps the assumptions for as long as they matter."),
    problem.hard?.length > 0 && html("p", { class: "faint" }, "You are bound by the hard formulas too. This page does not check them."),
    offer,
    html("div", { class: "controls", id: "play-outputs" }, labels),
    stepButtons("play-", taken, pending, update),
    html("div", { "aria-live": "polite" }, status), history);
}
