// Signals that are more than a bit. A letter has such a one as `floor=3`, or by its true bits.

/** The problem that is shown. Its `types` list those signals. */
let shownProblem = {};

const typeOf = (name) => shownProblem.types?.find((type) => type.name === name || type.bits.includes(name));
const sizeOf = (type) => type.values?.length ?? type.high - type.low + 1;
const valueText = (type, code) => (type.values ? type.values[code] ?? "?" : String(type.low + code));

/** The signals that these names of bits belong to. */
const signalsOf = (names) => [...new Set(names.map((name) => typeOf(name)?.name ?? name))];

/** The true bits of a value. */
const bitsOf = (type, code) => type.bits.filter((_, place) => (type.patterns ? type.patterns[code][0][place] === "1" : Math.floor(code / 2 ** place) % 2));

function valueIn(type, letter) {
  const entry = letter.find((entry) => entry.startsWith(type.name + "="));
  const fits = (pattern) => type.bits.every((bit, place) => pattern[place] !== (letter.includes(bit) ? "0" : "1"));
  const code = type.patterns?.findIndex((own) => own.some(fits)) ?? type.bits.reduce((sum, bit, place) => sum + letter.includes(bit) * 2 ** place, 0);
  return entry?.slice(type.name.length + 1) ?? valueText(type, code);
}

/** What a signal is in a letter: a text, or for a Boolean true or false. */
const signalIn = (name, letter) => (typeOf(name) ? valueIn(typeOf(name), letter) : letter.includes(name));

/** The signals of `names` in a letter. */
function letterText(letter, names) {
  const entries = signalsOf(names).flatMap((name) => (typeOf(name) ? [`${name}=${signalIn(name, letter)}`] : letter.includes(name) ? [name] : []));
  return "{" + entries.join(", ") + "}";
}

const MOST_LISTED_VALUES = 256;

/** A guard over signals, or null if only illegal codes meet it. A signal with many values shows its bits. */
function guardText(guard) {
  const literal = ([name, value]) => (value ? "" : "!") + name;
  const parts = signalsOf(guard.map(([name]) => name)).map((name) => {
    const [type, own] = [typeOf(name), guard.filter(([bit]) => (typeOf(bit)?.name ?? bit) === name)];
    if (!type || type.patterns || sizeOf(type) > MOST_LISTED_VALUES) return own.map(literal).join(" & ");
    const codes = Array.from({ length: sizeOf(type) }, (_, code) => code).filter((code) => own.every(([bit, value]) => bitsOf(type, code).includes(bit) === value));
    const values = codes.map((code) => valueText(type, code));
    return values.length === 0 ? null : values.length === 1 ? `${name}=${values[0]}` : `${name} in {${values.join(", ")}}`;
  });
  return parts.includes(null) ? null : parts.join(" & ") || "true";
}

/** A control for each signal of `names`, and a function that gives the true bits that they are set to. */
function controls(names, change = () => {}) {
  const all = signalsOf(names).map((name) => {
    const type = typeOf(name);
    const node = !type ? html("input", { type: "checkbox", change })
      : type.values ? html("select", { change }, type.values.map((value) => html("option", {}, value)))
        : html("input", { type: "number", min: type.low, max: type.high, value: type.low, change });
    const code = () => (type.values ? node.selectedIndex : Math.min(Math.max(Math.round(node.value) - type.low, 0), sizeOf(type) - 1));
    return { label: html("label", {}, node, html("code", {}, name)), bits: () => (type ? bitsOf(type, code()) : node.checked ? [name] : []) };
  });
  return [all.map(({ label }) => label), () => all.flatMap(({ bits }) => bits())];
}
