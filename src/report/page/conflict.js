// Explanations: the words that cannot be won, the guarantees that conflict, and how the environment wins.

const nameList = (names) => names.map((name, at) => [at ? ", " : "", html("code", {}, name)]);
const guaranteeList = (parts) => html("ul", {}, parts.map((part) => html("li", {}, guaranteeText(part))));

const signalCount = (problem) => signalsOf([...problem.inputs, ...problem.outputs]).length;

/** All of `names` if they are few, and else those that `parts` mention or that `keep` asks for. */
function mattering(problem, names, parts, keep = () => false) {
  const mentioned = signalsOf((parts ?? []).flatMap((part) => problem.mentions?.[part.number - 1] ?? []));
  const isWide = signalCount(problem) > 6 && mentioned.length > 0;
  return signalsOf(names).filter((name) => !isWide || mentioned.includes(name) || keep(name));
}

/** A trace with its violation framed, on the signals that `parts` mention. */
function traceFigure(problem, loss, parts, verb) {
  const [inputs, outputs] = [problem.inputs, problem.outputs].map((names) => mattering(problem, names, parts));
  const hidden = signalCount(problem) - inputs.length - outputs.length;
  const broken = loss.violated ? [] : loss.broken ?? [];
  return html("figure", { class: "word" }, lassoWaveform(loss.trace, inputs, outputs, loss.step ?? null),
    html("figcaption", {},
      (loss.violated ?? []).slice(0, 4).map((part) => html("p", {}, verb + " ", guaranteeText(part))),
      broken.slice(0, 4).map((part) => html("p", {}, "Breaks the assumption on ", guaranteeText(part))),
      hidden > 0 && html("p", { class: "faint" }, `${hidden} other signal${hidden === 1 ? " is" : "s are"} left out.`)));
}

function coreTitle(cell) {
  if (cell.core.length > 1) return "Words that cannot all be won";
  return cell.cause === "hopeless" ? "A word that no output wins" : "A word that no machine wins";
}

function coreWords(problem, cell) {
  if (!cell.core) return null;
  const step = cell.step ?? null;
  const at = (word, time) => word.stem[time] ?? word.loop[(time - word.stem.length) % word.loop.length];
  const differs = (name, time) => cell.core.some((word) => signalIn(name, at(word, time)) !== signalIn(name, at(cell.core[0], time)));
  const apart = Array.from({ length: 2 * cell.k }, (_, time) => time).find((time) => problem.inputs.some((name) => differs(name, time)));
  const inputs = mattering(problem, problem.inputs, cell.conflict, (name) => apart !== undefined && differs(name, apart));
  const outputs = cell.foreseeing ? nameList(cell.foreseeing) : "The output";
  const figures = cell.story ? cell.story.map((loss) => traceFigure(problem, loss, cell.conflict, "These outputs break"))
    : cell.core.slice(0, 50).map((word) => html("figure", { class: "word" }, lassoWaveform(word, inputs, [], step, apart ?? 0)));
  return card(coreTitle(cell) + withinHard(problem), { class: "card wide", id: "core" },
    step !== null && html("p", {}, cell.core.length > 1
      ? [outputs, " in the framed step would have to depend on input not yet seen. The words part at step ", String(apart), ", in ",
        nameList(signalsOf(problem.inputs).filter((name) => differs(name, apart))), "."]
      : "It can be won only by an output, in the framed step or later, that would risk the hard formulas on other inputs."),
    html("div", { class: "words" }, figures),
    cell.conflict && [html("p", {}, "The guarantees that conflict there:"), guaranteeList(cell.conflict)]);
}

function conflictCards(problem, cell) {
  const [first, ...others] = cell.conflicts ?? [];
  if (!first) return null;
  const places = (parts) => parts.map(placeText).join("; ");
  return [
    card("The conflict" + withinHard(problem), { class: "card wide", id: "conflict" }, guaranteeList(first),
      cell.idle_signals && html("p", { class: "faint" }, "Signals that play no part: ", html("code", {}, cell.idle_signals.join(", "))),
      cell.idle_assumptions && html("details", {}, html("summary", { class: "faint" }, `Assumptions that play no part (${cell.idle_assumptions.length})`), guaranteeList(cell.idle_assumptions))),
    cell.story && card("How the environment wins", { class: "card wide", id: "story" },
      html("p", {}, "In each play the controller keeps all of the conflict but one guarantee. The framed step is the first from which that one fails."),
      html("div", { class: "words" }, cell.story.map((loss) => traceFigure(problem, loss, first, "Breaks")))),
    others.length > 0 && card(cell.all_conflicts ? "All other conflicts" : "Other conflicts, as far as they were found", { class: "card wide", id: "conflicts" },
      others.map((conflict) => html("details", {}, html("summary", {}, places(conflict)), guaranteeList(conflict))),
      cell.common && html("p", {}, cell.common.length ? `In every conflict: ${places(cell.common)}.` : "No guarantee is in every conflict.")),
  ];
}
