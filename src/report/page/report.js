// The page: a heat map of the cells, and the details of the chosen one.

const card = (title, attributes, ...children) => html("section", { class: "card", ...attributes }, html("h2", {}, title), children);
const isProved = (cell) => cell.optimal || cell.verdict === "unrealizable";
const rateOf = (cell) => cell.rate ?? cell.estimate?.rate ?? null;
const sizeText = (n) => (n === null ? "any size" : `at most ${n} state${n === 1 ? "" : "s"}`);
const withinHard = (problem) => (problem.hard?.length ? " within the hard formulas" : "");
const placeText = (part) => `line ${part.line}${part.column > 100 ? `, column ${part.column}` : ""}${part.number ? ` (#${part.number})` : ""}`;
const guaranteeText = (part) => [part.line ? placeText(part) + ": " : "", html("code", {}, part.source ?? part.formula), part.instance ? ` (${part.instance})` : ""];

function percentText(cell) {
  if (rateOf(cell) === null) return isProved(cell) ? "none" : "?";
  if (cell.satisfied === cell.total) return "100%";
  const rounded = (100 * rateOf(cell)).toFixed(1);
  return (cell.estimate ? "~" : cell.optimal ? "" : "≥") + (rounded === "100.0" ? "99.9+" : rounded) + "%";
}

function heatMap(problem, choose) {
  const buttons = new Map();
  const entry = (k, n) => {
    const cell = problem.cells.find((cell) => cell.k === k && cell.n === n);
    if (!cell) return html("td", { class: "faint missing", title: "not computed" }, "–");
    const label = `bound ${k}, ${sizeText(n)}: ${percentText(cell)}, ${isProved(cell) ? "proved" : "not proved"}`;
    const button = html("button", { class: isProved(cell) ? "proved" : "unproved", "data-k": k, "data-n": n ?? "any", title: label, "aria-label": label, click: () => press(cell) }, percentText(cell));
    // Squaring spreads out the high rates, where the interesting differences are.
    const lightness = percentText(cell) === "100%" ? 24 : 96 - 60 * (rateOf(cell) ?? 0) ** 2;
    button.style.backgroundColor = `hsl(200 55% ${lightness}%)`;
    button.style.color = lightness < 48 ? "#fff" : "#111";
    buttons.set(cell, button);
    return html("td", {}, button);
  };
  function press(cell) {
    buttons.forEach((button, own) => button.setAttribute("aria-pressed", own === cell));
    choose(cell);
  }
  const table = html("table", { class: "heat" },
    html("tr", {}, html("th"), problem.sizes.map((n) => html("th", { scope: "col" }, n === null ? "any size" : `n = ${n}`))),
    problem.bounds.map((k) => html("tr", {}, html("th", { scope: "row" }, `k = ${k}`), problem.sizes.map((n) => entry(k, n)))));
  // The last cell that still loses words shows the most.
  const telling = problem.cells.findLast((cell) => cell.losses && cell.n !== null) ?? problem.cells.at(-1);
  if (telling) press(telling);
  return card("Best rate by bound and size", {}, html("div", { class: "scroll" }, table),
    html("p", { class: "faint" }, "Plain cells are proved optimal" + withinHard(problem) + ". Hatched cells are not: ≥ is the best found, ~ an estimate. A dash is a missing cell. Pick a cell to see its machine."));
}

function facts(problem, cell) {
  const hard = withinHard(problem);
  const share = (value) => (100 * value).toFixed(3) + "%";
  const { estimate } = cell;
  const lines = [
    cell.satisfied && `Satisfies ${cell.satisfied} of ${cell.total} input words${cell.optimal ? ", proved optimal" + hard : ""}.`,
    estimate && `Estimated rate ${share(estimate.low)} to ${share(estimate.high)}, at confidence ${estimate.confidence}, from ${estimate.samples} samples.`,
    !cell.optimal && cell.upper_bound && `Not proved optimal. No machine of this size satisfies more than ${cell.upper_bound}${hard}.`,
    cell.ceiling && cell.ceiling !== cell.satisfied && `With no limit on its size, the best machine satisfies ${cell.ceiling}${hard}.`,
    cell.hard_unrealizable && "No machine of this size meets the hard formulas.",
    cell.meets_hard && "Meets the hard formulas on all inputs.",
    ...(cell.notes ?? []),
  ];
  return [
    lines.filter(Boolean).map((line) => html("p", {}, line)),
    cell.failures && html("p", {}, `Guarantees that fail${estimate ? " in the sample" : ""}:`),
    cell.failures && html("ul", {}, cell.failures.slice(0, 12).map((part) => html("li", {}, guaranteeText(part), ` on ${part.words} word${part.words === "1" ? "" : "s"}`))),
  ];
}

/** The summary's lines: those that are indented are the points under the one before. */
function summary(cell) {
  const notes = (cell.notes ?? []).filter((note) => !cell.summary.includes(note));
  const point = (line) => html("li", { class: line.startsWith("warning") ? "broken" : "" }, line);
  const paragraph = (text) => {
    const [heading, ...points] = text.split("\n").map((line) => line.trim());
    if (heading.startsWith("warning")) return html("p", { class: "broken" }, [heading, ...points].join(" "));
    return [html("p", {}, heading), points.length > 0 && html("ul", {}, points.map(point))];
  };
  return [notes.map((note) => html("p", { class: "note" }, "Note: " + note)), cell.summary.trim().split(/\n(?=\S)/).map(paragraph)];
}

function guarantees(cell) {
  const failing = (part) => cell.failures?.find((failure) => failure.number === part.number);
  const lost = (part) => (failing(part) ? `; fails on ${failing(part).words} ${cell.estimate ? "sampled " : ""}words` : "");
  const rows = [
    ...(cell.not_kept ?? []).map((part) => html("li", { class: "broken" }, html("strong", {}, "not kept" + lost(part)), ": ", guaranteeText(part))),
    ...(cell.kept ?? []).map((part) => html("li", {}, html("strong", {}, "kept"), ": ", guaranteeText(part))),
  ];
  return cell.summary && rows.length > 0 && card("The guarantees on all inputs", { class: "card wide", id: "guarantees" }, html("ul", {}, rows));
}

function lostWords(problem, cell) {
  const losses = [...(cell.losses ?? (cell.not_kept_on ? [cell.not_kept_on] : [])), ...(cell.breach ? [cell.breach] : [])];
  const figure = (loss) => traceFigure(problem, loss, loss.violated?.slice(0, 4), "Violates");
  const kinds = [cell.losses ? "The shortest lost words" : cell.not_kept_on && "An input that breaks a guarantee", cell.breach && "A word on which a hard formula fails"];
  const title = kinds.filter(Boolean).join(" · ");
  return losses.length > 0 && card(title, { class: "card wide", id: "losses" }, html("div", { class: "words" }, losses.map(figure)));
}

function machineCards(problem, cell) {
  const title = "The machine" + (cell.states ? `, with ${cell.states} state${cell.states === 1 ? "" : "s"}` : "");
  if (!cell.edges) return Boolean(problem.is_machine || (cell.states && !cell.steps)) && card(title, { class: "card wide" }, html("p", {}, "It has too many edges to draw."));
  const view = machineView(cell.edges, problem.semantics === "moore");
  const kind = view.isWide ? "card wide" : "card";
  return [card(title, { id: "machine", class: kind }, view.node), card("Step through it", { id: "stepper", class: kind }, stepper(problem, cell.edges, view.highlight))];
}

function details(problem, cell) {
  if (problem.is_machine) return [machineCards(problem, cell)];
  const heading = cell.summary ? cell.verdict.toUpperCase() : `Bound ${cell.k}, ${sizeText(cell.n)}`;
  return [
    card(heading, { id: "result", class: cell.summary ? "card wide" : "card" }, cell.summary ? summary(cell) : facts(problem, cell)),
    guarantees(cell),
    runCards(problem, cell),
    machineCards(problem, cell),
    lostWords(problem, cell),
    coreWords(problem, cell),
    conflictCards(problem, cell),
    repairCards(problem, cell),
    cell.opponent && game(problem, cell),
  ];
}

function show(problems, chosen) {
  const problem = (shownProblem = problems[chosen]);
  const panel = html("div");
  const choose = (cell) => { panel.replaceChildren(); fill(panel, {}, details(problem, cell)); };
  const picker = problems.length > 1 && html("select", { "aria-label": "Specification", change: (event) => show(problems, event.target.selectedIndex) },
    problems.map((other, at) => html("option", at === chosen ? { selected: "" } : {}, other.name)));
  const kind = problem.semantics === "moore" ? "Moore" : "Mealy";
  document.title = (problem.title ?? problem.name) + " – Riata";
  const cards = html("div", { class: "cards" }, problem.bounds ? heatMap(problem, choose) : choose(problem.cells[0]), panel);
  const report = document.getElementById("report");
  report.replaceChildren();
  fill(report, {}, [
    html("h1", {}, problem.title ?? problem.name),
    html("p", { class: "faint" }, `${problem.name} · ${kind} machines`, (problem.hard ?? []).map((formula) => [" · hard: ", html("code", {}, formula)])),
    picker,
    cards,
  ]);
}

// In a notebook's frame the page has no heading, and makes the frame as high as itself.
if (window.frameElement) {
  document.body.className = "framed";
  new ResizeObserver(() => (frameElement.style.height = document.body.offsetHeight + 2 + "px")).observe(document.body);
}

show(JSON.parse(document.getElementById("data").textContent), 0);
