// Setting inputs and watching the machine.

const SHOWN_HISTORY = 12;

/** The state in which the steps `taken` end. */
const stateAfter = (taken) => (taken.length ? taken.at(-1).edge.to : 0);

const edgeOn = (edges, state, letter) => edges.find((edge) => edge.from === state && edge.guard.every(([name, value]) => letter.includes(name) === value));

/** The buttons that add the `pending` step to those `taken`, or take steps back. */
function stepButtons(prefix, taken, pending, update) {
  const button = (name, act) => html("button", { id: prefix + name.toLowerCase(), click: () => { act(); update(); } }, name);
  return html("div", { class: "controls" }, button("Step", () => taken.push(pending())), button("Back", () => taken.pop()), button("Reset", () => taken.splice(0)));
}

function stepper(problem, edges, highlight) {
  const taken = [];
  const [labels, chosen] = controls(problem.inputs, () => update());
  const [state, outputs, next] = ["state", "outputs", "next"].map((name) => html("code", { id: "stepper-" + name }));
  const history = html("div");
  const current = () => stateAfter(taken);
  const pending = () => {
    const letter = chosen();
    return { letter, edge: edgeOn(edges, current(), letter) };
  };
  function update() {
    const { edge } = pending();
    state.textContent = current();
    outputs.textContent = letterText(edge.outputs, problem.outputs);
    next.textContent = edge.to;
    highlight(current(), edge);
    const recent = taken.slice(-SHOWN_HISTORY).map(({ letter, edge }) => [...letter, ...edge.outputs]);
    history.replaceChildren(recent.length
      ? waveform(recent, problem.inputs, problem.outputs, { first: taken.length - recent.length })
      : html("p", { class: "faint" }, "Set the inputs and press Step. The steps taken appear here."));
  }
  update();
  return [
    html("div", { class: "controls", id: "stepper-inputs" }, labels),
    stepButtons("stepper-", taken, pending, update),
    html("p", { "aria-live": "polite" }, "In state ", state, " these inputs give ", outputs, " and lead to state ", next, "."),
    history,
  ];
}
