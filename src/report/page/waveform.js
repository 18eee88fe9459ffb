// Words as waveforms.

const STEP = 34;
const ROW = 26;
const MOST_STEPS = 200;

/**
 * One row for each signal. `loopStart` shades the steps that repeat, `marked` frames one step, and
 * `first` is the number of the first step shown.
 */
function waveform(letters, inputs, outputs, { loopStart = null, marked = null, first = 0 } = {}) {
  const shown = letters.slice(0, MOST_STEPS);
  const all = [...signalsOf(inputs).map((name) => [name, "input"]), ...signalsOf(outputs).map((name) => [name, "output"])];
  const signals = all.length > 16 ? all.filter(([name]) => shown.some((letter) => signalIn(name, letter))) : all;
  const left = 12 + CHARACTER * Math.max(4, ...signals.map(([name]) => cut(name, 48).length));
  const [top, bottom] = [20, 20 + ROW * signals.length];
  const texts = signals.filter(([name]) => typeOf(name)).flatMap(([name]) => shown.map((letter) => signalIn(name, letter)));
  const pitch = texts.reduce((widest, text) => Math.max(widest, 10 + CHARACTER * cut(text, 16).length), STEP);
  const x = (step) => left + pitch * step;
  const rows = signals.map(([name, role], row) => {
    const y = (step) => top + ROW * row + (shown[step].includes(name) ? 5 : ROW - 5);
    const path = shown.map((_, step) => `${step ? "V" : `M${left} `}${y(step)}H${x(step + 1)}`).join("");
    const label = svg("text", { x: 0, y: top + ROW * row + 17 }, svg("title", {}, name), cut(name, 48));
    if (typeOf(name)) return [label, valueRow(shown.map((letter) => signalIn(name, letter)), x, top + ROW * row, role)];
    const filled = `${path}V${top + ROW * (row + 1) - 5}H${left}z`;
    return [label, svg("path", { d: filled, class: role + " high" }), svg("path", { d: path, class: role })];
  });
  const hasLoop = loopStart !== null && loopStart < shown.length;
  const footnotes = [
    hasLoop && [x(loopStart), "↺ repeats"],
    letters.length > shown.length && [0, `${letters.length - shown.length} more steps`],
    signals.length < all.length && [0, `${all.length - signals.length} other signals stay false`],
  ].filter(Boolean);
  const width = Math.max(x(shown.length) + 4, ...footnotes.map(([at, text]) => at + CHARACTER * text.length));
  return html("div", { class: "scroll" }, svg("svg", { class: "wave", width, height: bottom + 4 + 16 * footnotes.length, role: "img", "aria-label": "Waveform" },
    hasLoop && svg("rect", { class: "loop", x: x(loopStart), y: 0, width: pitch * (shown.length - loopStart), height: bottom }),
    shown.map((_, step) => [
      svg("line", { class: "tick", x1: x(step), x2: x(step), y1: top, y2: bottom }),
      svg("text", { class: "faint", x: x(step + 0.5), y: 14, "text-anchor": "middle" }, String(first + step)),
    ]),
    marked !== null && svg("rect", { class: "mark", x: x(marked), y: 1, width: pitch, height: bottom - 1 }),
    rows,
    footnotes.map(([at, text], line) => svg("text", { class: "faint", x: at, y: bottom + 14 + 16 * line }, text))));
}

/** A box for each stretch of steps with one value. */
function valueRow(values, x, top, role) {
  const starts = values.flatMap((value, step) => (value === values[step - 1] ? [] : [step]));
  return starts.map((step, at) => [
    svg("path", { d: `M${x(step)} ${top + 5}H${x(starts[at + 1] ?? values.length)}v${ROW - 10}H${x(step)}z`, class: role }),
    svg("text", { x: x(step) + 5, y: top + 17 }, svg("title", {}, values[step]), cut(values[step], 16)),
  ]);
}

/** A lasso, unrolled as far as it takes to show a marked step and the step `last`. */
function lassoWaveform(lasso, inputs, outputs, marked = null, last = 0) {
  const stem = [...lasso.stem];
  while (stem.length + lasso.loop.length <= Math.max(marked ?? 0, last)) stem.push(...lasso.loop);
  return waveform([...stem, ...lasso.loop], inputs, outputs, { loopStart: stem.length, marked });
}
