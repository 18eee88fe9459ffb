// A machine as a graph: whole if that can be read, and else around the stepper's state.

const MOST_DRAWN_STATES = 48;
const MOST_DRAWN_ARROWS = 150;
/** Past these, the guards are not on the arrows but in a table for the stepper's state. */
const MOST_LABEL_LINES = 50;
const LONGEST_LABEL = 44;
const MOST_NEIGHBOURS = 14;
const MOST_TABLE_ROWS = 40;

/** For each state its arrows, each with its edges, and with those merged where they share their outputs. */
function arrowsByState(edges) {
  const states = [];
  for (const edge of edges) {
    const [arrows, guard] = [(states[edge.from] ??= new Map()), guardText(edge.guard)];
    if (guard === null) continue;
    if (!arrows.has(edge.to)) arrows.set(edge.to, { from: edge.from, to: edge.to, edges: [], bundles: new Map() });
    const [arrow, outputs] = [arrows.get(edge.to), letterText(edge.outputs, shownProblem.outputs)];
    if (!arrow.bundles.has(outputs)) arrow.bundles.set(outputs, { outputs, to: edge.to, guards: [], edges: [] });
    arrow.bundles.get(outputs).guards.push(guard);
    [arrow, arrow.bundles.get(outputs)].forEach((owner) => owner.edges.push(edge));
  }
  return states.map((arrows) => [...arrows.values()].map((arrow) => ({ ...arrow, bundles: [...arrow.bundles.values()] })));
}

/** A node, a function that highlights a state and one of its edges, and whether it wants the page's width. */
function machineView(edges, isMoore) {
  const leaving = arrowsByState(edges);
  const isWhole = leaving.length <= MOST_DRAWN_STATES && leaving.flat().length <= MOST_DRAWN_ARROWS;
  const [picture, table] = [html("div", { class: "picture" }), html("div")];
  let [marks, shown, isLabelled] = [[], null, false];
  function draw(numbers) {
    const linesOf = ({ guards, outputs }) => guards.map((guard, at) => (at ? "| " : "") + guard + (isMoore || at + 1 < guards.length ? "" : " / " + outputs));
    const all = numbers.flatMap((number) => leaving[number]).filter((arrow) => numbers.includes(arrow.to));
    const lines = all.map((arrow) => arrow.bundles.flatMap(linesOf));
    isLabelled = isWhole && lines.flat().length <= MOST_LABEL_LINES && lines.flat().every((line) => line.length <= LONGEST_LABEL);
    const arrows = all.map((arrow, at) => ({ ...arrow, lines: isLabelled ? lines[at] : [], title: lines[at].slice(0, MOST_TABLE_ROWS).join("\n") }));
    const states = numbers.map((number) => {
      const label = isMoore ? leaving[number][0].bundles[0].outputs : null;
      const isRim = leaving[number].some((arrow) => !numbers.includes(arrow.to));
      return { number, label, isRim, width: Math.max(40, 18 + CHARACTER * cut(label ?? String(number), 24).length), height: label ? 44 : 36 };
    });
    layOut(states, arrows, isLabelled ? 50 + CHARACTER * Math.max(...lines.flat().map((line) => line.length)) / 2 : 50);
    marks = [];
    picture.replaceChildren(drawGraph(states, arrows, marks));
  }
  if (isWhole) draw(leaving.map((_, number) => number));
  function highlight(state, edge) {
    if (!isWhole && state !== shown?.[0]) draw((shown = neighbourhood(leaving, state, edge.to, shown?.[0])));
    else if (!isWhole && !shown.includes(edge.to)) draw((shown = neighbourhood(leaving, state, edge.to)));
    marks.forEach(([element, isActive]) => element.classList.toggle("active", isActive(state, edge)));
    table.replaceChildren(...(isLabelled ? [] : [edgeTable(state, leaving[state].flatMap((arrow) => arrow.bundles), edge)]));
  }
  const note = !isWhole && html("p", { class: "faint" }, `These are the states around the stepper's, of ${leaving.length}. Dashed ones lead on to others.`);
  return { node: html("div", {}, note, picture, table), highlight, isWide: leaving.length > MOST_ON_ELLIPSE };
}

/** A state, the next and the one before, and then those that are nearest after it. */
function neighbourhood(leaving, state, next, before) {
  const leadsHere = before !== undefined && leaving[before].some((arrow) => arrow.to === state);
  const near = new Set([state, next]);
  for (const number of near) leaving[number].forEach((arrow) => near.size < MOST_NEIGHBOURS && near.add(arrow.to));
  return [...(leadsHere ? near.add(before) : near)];
}

function edgeTable(state, bundles, taken) {
  const isTaken = (bundle) => bundle.edges.includes(taken);
  const rows = bundles.filter((bundle, at) => at < MOST_TABLE_ROWS || isTaken(bundle)).map((bundle) => {
    const cells = [String(bundle.to), bundle.guards.join(" | "), bundle.outputs];
    return html("tr", { class: isTaken(bundle) ? "active" : "" }, cells.map((cell) => html("td", {}, cell)));
  });
  const caption = `The edges of state ${state}` + (rows.length < bundles.length ? `: ${rows.length} of ${bundles.length}` : "");
  const head = html("tr", {}, ["next", "inputs", "outputs"].map((name) => html("th", {}, name)));
  return html("table", { class: "data edges", id: "machine-table" }, html("caption", {}, caption), head, rows);
}
