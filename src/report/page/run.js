// A simulated run: stretches of it as waveforms, with a frame on each step in which a formula is seen to fail.

function stretchCard(problem, cell, { first, letters, missed }) {
  const drawing = waveform(letters, problem.inputs, problem.outputs, { first });
  const picture = drawing.querySelector("svg"), ticks = picture.querySelectorAll(".tick");
  // Long step numbers would run into each other.
  if (first + letters.length > 10000) {
    [...picture.querySelectorAll("text[text-anchor]")].filter((_, step) => (first + step) % 3 !== 0).forEach((label) => label.remove());
  }
  missed.forEach((failing, step) => {
    if (failing.length === 0) return;
    const parts = failing.map((at) => cell.formulas[at]);
    const kind = parts.every((part) => part.assumed) ? "breach" : "mark";
    const frame = { class: kind, "data-step": first + step, x: ticks[step].getAttribute("x1"), y: 1, width: ticks.length > 1 ? ticks[1].getAttribute("x1") - ticks[0].getAttribute("x1") : STEP, height: ticks[step].getAttribute("y2") - 1, "pointer-events": "all" };
    picture.append(svg("rect", frame, svg("title", {}, parts.map((part) => `${part.label} ${part.formula}`).join("\n"))));
  });
  const legend = cell.formulas.map((part, at) => {
    const steps = missed.flatMap((failing, step) => (failing.includes(at) ? [first + step] : []));
    return steps.length > 0 && html("li", {}, html("strong", {}, part.assumed ? "assumption broken" : "violated"),
      `: ${part.label} `, html("code", {}, part.formula), `, seen in step${steps.length > 1 ? "s" : ""} ${cut(steps.join(", "), 120)}`);
  });
  return card(`Steps ${first} to ${first + letters.length - 1}`, { class: "card wide stretch" }, drawing, html("ul", {}, legend));
}

const runCards = (problem, cell) => (cell.stretches ?? []).filter((stretch) => stretch.letters.length > 0).map((stretch) => stretchCard(problem, cell, stretch));
