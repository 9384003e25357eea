// What is known about one point: its values, its spectrum in the complex plane, and its orbit.
import { drawChart } from "./chart.js";
import { html, rounded, svg } from "./dom.js";
import { limitsOf } from "./layers.js";

/** @import { Column, Series, Spectrum } from "./data.d.ts" */
/** @import { Curve, Layers } from "./layers.js" */
/** @import { Hit } from "./trace_path.js" */

/**
 * @typedef {object} Facts
 * @property {string} title
 * @property {{name: string, value: number | null}[]} values
 * @property {boolean} multipliers
 * @property {Spectrum} spectrum
 * @property {Column[]} orbit
 */

/**
 * @param {Hit} hit
 * @returns {Facts}
 */
export function factsOf(hit) {
  /** @type {(columns: Column[] | undefined, row: number) => Facts["values"]} */
  const rowOf = (columns, row) => columns?.map(({ name, values }) => ({ name, value: values[row] })) ?? [];
  if ("marker" in hit) {
    const { spot } = hit.marker;
    const { multipliers = false, spectrum = [], orbit = [] } = spot ?? {};
    return { title: spot?.description ?? "", values: rowOf(spot?.columns, 0), multipliers, spectrum, orbit };
  }
  const { trace, part } = hit.curve;
  return {
    title: [trace?.name, part.legend.replace(" (min, max)", "")].filter(Boolean).join(": "),
    values: rowOf(trace?.columns, hit.row),
    multipliers: trace?.multipliers ?? false,
    spectrum: trace?.spectra[hit.row] ?? trace?.spectra[0] ?? [],
    orbit: trace?.orbits[hit.row] ?? [],
  };
}

/** @type {(x: Series, y: Series, colour: string, width: number) => Curve} */
const lineThrough = (x, y, colour, width) => ({
  x,
  y,
  part: { first: 0, last: x.length - 1, colour, width, dash: "", legend: "" },
});

/**
 * @param {string} name
 * @param {[string, string]} labels
 * @param {Layers} layers
 * @param {Layers} extent what the limits must hold
 */
function smallChart(name, [xLabel, yLabel], layers, extent = layers) {
  const element = svg("svg", { class: name, role: "img", "aria-label": name });
  const x = { name: "", label: xLabel, log: false, ...limitsOf(extent, "x", false) };
  const y = { name: "", label: yLabel, log: false, ...limitsOf(extent, "y", false) };
  drawChart(element, { width: 320, height: 220 }, { x, y }, layers);
  return element;
}

/**
 * The spectrum, and the line across which stability is lost: the imaginary axis or the unit circle.
 * @param {Facts} facts
 */
function spectrumChart({ spectrum, multipliers }) {
  const outline = "m-2.4 0a2.4 2.4 0 1 0 4.8 0a2.4 2.4 0 1 0-4.8 0z";
  const markers = spectrum.map(([x, y]) => {
    const unstable = multipliers ? Math.hypot(x ?? 0, y ?? 0) > 1 : (x ?? 0) > 0;
    const look = { label: "", outline, fill: unstable ? "#fff" : "#000", edge: "#000", region: false };
    return { x, y, look, labelled: false };
  });
  /** @type {(name: string, border: Curve, across: number, up: number) => SVGSVGElement} */
  const chart = (name, border, across, up) => {
    const extent = { curves: [lineThrough([-across, across], [-up, up], "", 0)], markers: [] };
    return smallChart(name, ["Re", "Im"], { curves: [border], markers }, extent);
  };
  if (multipliers) {
    const angles = Array.from({ length: 73 }, (_, i) => (i * Math.PI) / 36);
    const circle = lineThrough(angles.map(Math.cos), angles.map(Math.sin), "#999", 0.7);
    // These proportions are the frame's, which keeps the circle round.
    const reach = Math.min(3, Math.max(1, ...spectrum.map(([x, y]) => Math.hypot(x ?? 0, y ?? 0))));
    return chart("multipliers", circle, 1.41 * reach, reach);
  }
  const [width, height] = [0, 1].map((part) => Math.max(...spectrum.map((z) => Math.abs(z[part] ?? 0))));
  const reach = Math.max(width, 0.05 * height) || 1;
  const up = height || reach;
  return chart("eigenvalues", lineThrough([0, 0], [-2 * up, 2 * up], "#999", 0.7), reach, up);
}

/** @param {Spectrum[number]} z */
function complexText([real, imaginary]) {
  if (!imaginary) return rounded(real, 7);
  return `${rounded(real, 7)} ${imaginary < 0 ? "-" : "+"} ${rounded(Math.abs(imaginary), 7)}i`;
}

/**
 * @param {Facts} facts
 * @param {(name: string) => string} labelOf
 * @param {number} digits
 */
export function valueLines({ values }, labelOf, digits) {
  return values.map(({ name, value }) => `${labelOf(name)} = ${rounded(value, digits)}`);
}

/**
 * @param {HTMLElement} panel
 * @param {Facts} facts
 * @param {(name: string) => string} labelOf
 * @param {string} shownState the state whose orbit matters most
 */
export function showDetails(panel, facts, labelOf, shownState) {
  panel.replaceChildren(
    html("h2", {}, facts.title),
    html("p", {}, ...valueLines(facts, labelOf, 10).map((line) => html("span", {}, line))),
  );
  if (facts.spectrum.length > 0) {
    panel.append(
      html("h3", {}, facts.multipliers ? "Floquet multipliers" : "Eigenvalues"),
      html("p", { class: "spectrum" }, facts.spectrum.map(complexText).join(", ")),
      spectrumChart(facts),
    );
  }
  const [time, ...states] = facts.orbit;
  const shown = states.find(({ name }) => name === shownState) ?? states[0];
  if (!shown) return;
  const other = states.find((state) => state !== shown);
  const plane = states.filter((state) => state === shown || state === other);
  panel.append(html("h3", {}, "Orbit"));
  for (const [across, up] of other ? [plane, [time, shown]] : [[time, shown]]) {
    const layers = { curves: [lineThrough(across.values, up.values, "#0072b2", 1)], markers: [] };
    panel.append(smallChart("orbit", [labelOf(across.name), labelOf(up.name)], layers));
  }
}
