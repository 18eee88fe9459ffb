// Repairs: each with its changes, the words that it lets through, an example, and the repaired file.

function repairPart(part) {
  const isDropped = part.kind === "guarantee" && part.formula === "true";
  return [
    html("p", {}, part.sentence),
    part.original && html("p", { class: "removed" }, html("code", {}, "− " + part.original)),
    !isDropped && html("p", { class: "added" }, html("code", {}, "+ " + (part.source ?? part.formula))),
  ];
}

/** The words let through as a bar, with a tick at the ceiling. */
function shareBar(repair, cell) {
  const width = (words) => (100 * Number(words)) / Number(cell.total) + "%";
  const [filled, ceiling] = [html("span", { class: "filled" }), cell.ceiling && html("span", { class: "ceiling", title: "the ceiling" })];
  filled.style.width = width(repair.words);
  if (ceiling) ceiling.style.left = width(cell.ceiling);
  return [html("div", { class: "bar", role: "img", "aria-label": repair.share }, filled, ceiling), html("p", { class: "faint" }, repair.share)];
}

function repairCards(problem, cell) {
  const figure = ({ title, word, outputs }) => html("figure", { class: "word" }, html("figcaption", {}, title), lassoWaveform(word, problem.inputs, outputs ? problem.outputs : []));
  return (cell.repairs ?? []).map((repair, at) => card(`Repair ${at + 1}`, { class: "card repair" },
    (repair.parts ?? [repair]).map(repairPart),
    repair.caution && html("p", { class: "note" }, "Caution: " + repair.caution),
    repair.share && shareBar(repair, cell),
    html("div", { class: "words" }, repair.figures.map(figure)),
    repair.text && html("details", {}, html("summary", {}, "The repaired file"), html("pre", { class: "scroll" }, repair.text))));
}
