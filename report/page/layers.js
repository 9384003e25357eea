// What a pair of axes shows. It follows figure/panel.cpp and figure/limits.cpp.
import { coordinate } from "./scale.js";

/** @import { Column, Data, Part, Pen, Series, Spot, Trace } from "./data.d.ts" */

/**
 * @typedef {{x: Series, y: Series, part: Part, trace?: Trace}} Curve
 * @typedef {Pick<Spot, "label" | "outline" | "fill" | "edge" | "region">} Look
 * @typedef {{x: number | null, y: number | null, look: Look, labelled: boolean, spot?: Spot}} Marker
 * @typedef {{x: Series, y: Series, pen: Pen}} Shade
 * @typedef {{x: Series, y: Series, xRate: Series, yRate: Series}} Flow
 * @typedef {{curves: Curve[], markers: Marker[], shades?: Shade[], flow?: Flow, layered?: boolean}} Layers
 */

/**
 * @param {Column[]} columns
 * @param {string} name
 */
export function seriesOf(columns, name) {
  return columns.find((column) => column.name === name)?.values;
}

/**
 * The pairs of series to draw. On cycles a state stands for its maximum and its minimum; but the extremes of
 * two states are reached at different times, and make no pair.
 * @param {Column[]} columns
 * @param {string} xName
 * @param {string} yName
 */
export function pairsOf(columns, xName, yName) {
  const [xs, ys] = [xName, yName].map((name) => {
    // An extreme follows the model's own names, and has gained underscores if one of those was the same.
    const extremes = [`${name}_max`, `${name}_min`].map(
      (stem) => columns.filter((column) => column.name.replace(/_+$/, "") === stem).at(-1)?.values,
    );
    return (extremes.every(Boolean) ? extremes : [seriesOf(columns, name)]).filter((series) => !!series);
  });
  return xs.length > 1 && ys.length > 1 ? [] : xs.flatMap((x) => ys.map((y) => ({ x, y })));
}

/**
 * @param {Trace[]} traces
 * @param {Spot[]} spots
 * @param {string} xName
 * @param {string} yName
 * @returns {Layers}
 */
export function layersOf(traces, spots, xName, yName) {
  const curves = traces.flatMap((trace) =>
    pairsOf(trace.columns, xName, yName).flatMap((pair) =>
      trace.parts.map((part) => ({ ...pair, part, trace })),
    ),
  );
  const markers = spots.flatMap((spot) =>
    pairsOf(spot.columns, xName, yName).map(({ x, y }, i) => ({
      x: x[0],
      y: y[0],
      look: spot,
      labelled: i === 0,
      spot,
    })),
  );
  return { curves, markers };
}

/**
 * What lies behind the curves.
 * @param {Data} data
 * @param {string} xName
 * @param {string} yName
 * @returns {Pick<Layers, "shades" | "flow" | "layered">}
 */
export function backdropOf(data, xName, yName) {
  const shades = data.areas.flatMap((pen) =>
    pairsOf(pen.outline, xName, yName).map((pair) => ({ ...pair, pen })),
  );
  const [x, y, xRate, yRate] = [xName, yName, `${xName}'`, `${yName}'`].map((name) =>
    seriesOf(data.flow, name),
  );
  const flow = x && y && xRate && yRate ? { x, y, xRate, yRate } : undefined;
  return { shades, flow, layered: data.window.length > 0 };
}

/**
 * Limits that hold the layers, with a margin. A branch that runs off to infinity is cut.
 * @param {Layers} layers
 * @param {"x" | "y"} axis
 * @param {boolean} log
 */
export function limitsOf({ curves, markers }, axis, log) {
  const scale = { log };
  const all = { lower: Infinity, upper: -Infinity };
  const settled = { ...all };
  /** @type {(extent: typeof all, value: number | null) => void} */
  const include = (extent, value) => {
    const place = coordinate(scale, value);
    if (!Number.isFinite(place)) return;
    extent.lower = Math.min(extent.lower, place);
    extent.upper = Math.max(extent.upper, place);
  };
  for (const { [axis]: series, part, trace } of curves) {
    for (let row = part.first; row <= part.last; row++) {
      include(all, series[row]);
      if (!trace || (row >= trace.firstSettled && row <= trace.lastSettled)) include(settled, series[row]);
    }
  }
  for (const marker of markers) {
    include(all, marker[axis]);
    include(settled, marker[axis]);
  }
  let { lower, upper } = all.lower <= all.upper ? all : { lower: 0, upper: 1 };
  const core = settled.upper - settled.lower;
  if (core > 1e-12 * Math.abs(settled.upper) && upper - lower > 3 * core) {
    lower = Math.max(lower, settled.lower - 0.2 * core);
    upper = Math.min(upper, settled.upper + 0.2 * core);
  }
  const size = Math.max(Math.abs(lower), Math.abs(upper));
  const margin = upper - lower > 1e-9 * size ? 0.06 * (upper - lower) : 0.5 * size || 1;
  return { lower: lower - margin, upper: upper + margin };
}
