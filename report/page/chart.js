// Draws layers into an svg element. All styles are attributes, so the element can be saved as it is.
import { drawBackdrop } from "./backdrop.js";
import { svg } from "./dom.js";
import { ticks } from "./scale.js";
import { Frame, pathOf } from "./trace_path.js";

/** @import { Pen } from "./data.d.ts" */
/** @import { Layers, Marker } from "./layers.js" */
/** @import { View } from "./scale.js" */

/** Pixels for each point of a pen or a symbol. */
const magnification = 1.6;
const characterWidth = 7.2;

/**
 * @param {string} d
 * @param {Pick<Pen, "colour" | "width" | "dash">} pen
 */
export function stroke(d, { colour, width, dash }) {
  const dashes = dash
    ? dash
        .split(" ")
        .map((length) => magnification * Number(length))
        .join(" ")
    : "none";
  return svg("path", {
    d,
    fill: "none",
    stroke: colour,
    "stroke-width": magnification * width,
    "stroke-dasharray": dashes,
  });
}

/** @param {{label: string}[]} found */
function widest(found) {
  return characterWidth * Math.max(1, ...found.map((tick) => tick.label.length));
}

/**
 * @param {Frame} frame
 * @param {{value: number, label: string}[]} yTicks
 */
function axes(frame, yTicks) {
  const { view, left, top, right, bottom } = frame;
  const choices = [12, 8, 5, 4, 3, 2].map((most) => ticks(view.x, most)).filter((found) => found.length > 1);
  const fits = choices.find(
    (found) => frame.x(found[1].value) - frame.x(found[0].value) > widest(found) + 22,
  );
  const xTicks = fits ?? choices.at(-1) ?? [];
  const grid =
    xTicks.map(({ value }) => `M${frame.x(value)} ${top}V${bottom}`).join("") +
    yTicks.map(({ value }) => `M${left} ${frame.y(value)}H${right}`).join("");
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  return [
    svg("path", { d: grid, stroke: "#ececec" }),
    svg("rect", {
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
      fill: "none",
      stroke: "#1a1a1a",
    }),
    svg(
      "g",
      { class: "x-ticks" },
      ...xTicks.map(({ value, label }) => svg("text", { x: frame.x(value), y: bottom + 16 }, label)),
    ),
    svg(
      "g",
      { class: "y-ticks", "text-anchor": "end" },
      ...yTicks.map(({ value, label }) => svg("text", { x: left - 6, y: frame.y(value) + 4 }, label)),
    ),
    svg("text", { class: "x-name", x, y: bottom + 35, "font-size": 14 }, view.x.label),
    svg(
      "text",
      { class: "y-name", transform: `translate(13 ${y}) rotate(-90)`, "font-size": 14 },
      view.y.label,
    ),
  ];
}

/**
 * Symbols, and labels in the first corner that is free. Zooming in makes room for the rest.
 * @param {Marker[]} markers
 * @param {Frame} frame
 */
function symbols(markers, frame) {
  const shown = markers
    .map((marker) => ({ ...marker, x: frame.x(marker.x), y: frame.y(marker.y) }))
    .filter(({ x, y }) => frame.holds(x, y));
  const taken = shown.map(({ x, y }) => ({ x, y, width: 8, height: 8 }));
  /** @param {(typeof taken)[number]} box */
  const isFree = ({ x, y, width, height }) =>
    frame.holds(x - width / 2, y - height / 2) &&
    frame.holds(x + width / 2, y + height / 2) &&
    taken.every(
      (other) =>
        2 * Math.abs(other.x - x) >= other.width + width ||
        2 * Math.abs(other.y - y) >= other.height + height,
    );

  return shown.map(({ x, y, look, labelled }) => {
    const transform = `translate(${x} ${y}) scale(${magnification})`;
    const group = svg(
      "g",
      { class: "marker" },
      svg("path", {
        d: `M0 0${look.outline}`,
        transform,
        fill: look.fill,
        stroke: look.edge,
        "stroke-width": 0.7,
      }),
    );
    const text = look.region ? `(${look.label})` : look.label;
    const width = 8.5 * text.length;
    const corners = [
      [1, -1],
      [-1, -1],
      [1, 1],
      [-1, 1],
    ];
    const boxes = corners.map(([across, up]) => ({
      x: x + across * (width / 2 + 5),
      y: y + 12 * up,
      width,
      height: 13,
    }));
    const box = labelled && text ? boxes.find(isFree) : undefined;
    if (box) {
      taken.push(box);
      const halo = { stroke: "#fff", "stroke-width": 4, "paint-order": "stroke" };
      group.append(svg("text", { x: box.x, y: box.y + 4, ...halo }, text));
    }
    return group;
  });
}

/**
 * Replaces what the element holds, and returns where the view now lies.
 * @param {SVGSVGElement} element
 * @param {{width: number, height: number}} size
 * @param {View} view
 * @param {Layers} layers
 */
export function drawChart(element, { width, height }, view, layers) {
  const yTicks = ticks(view.y, Math.max(5, Math.floor(height / 55)));
  const left = Math.min(Math.max(widest(yTicks), 36) + 26, width / 2);
  const frame = new Frame(view, { left, top: 8, right: width - 18, bottom: height - 42 });
  // Dashed curves go first, on white, which keeps two unstable branches that coincide from looking solid.
  /** @param {Pen} pen */
  const blanks = (pen) => !layers.layered && pen.dash !== "";
  // Broad ones go before those, since others may run along them. The width is `broad_width` in scene/style.hpp.
  /** @param {Pen} pen */
  const depth = (pen) => 2 * Number(pen.width >= 3.5) + Number(blanks(pen));
  const ordered = [...layers.curves].sort((a, b) => depth(b.part) - depth(a.part));
  const curves = ordered.flatMap((curve) => {
    const d = pathOf(curve, frame);
    const pens = blanks(curve.part)
      ? [{ ...curve.part, colour: "#fff", dash: "" }, curve.part]
      : [curve.part];
    return d ? pens.map((pen) => stroke(d, pen)) : [];
  });
  element.setAttribute("viewBox", `0 0 ${width} ${height}`);
  element.replaceChildren(
    svg(
      "g",
      {
        "font-family": "Helvetica, Arial, sans-serif",
        "font-size": 12,
        "text-anchor": "middle",
        "stroke-linejoin": "bevel",
      },
      drawBackdrop(layers, frame),
      ...axes(frame, yTicks),
      svg("g", { class: "curves" }, ...curves),
      ...symbols(layers.markers, frame),
    ),
  );
  return frame;
}

/**
 * One pen for each entry of the legend.
 * @param {Layers} layers
 * @returns {Pen[]}
 */
export function legendOf({ curves, shades = [] }) {
  const parts = new Map(curves.map(({ part }) => [part.legend, part]));
  parts.delete("");
  const lines = [...parts.values()].sort((a, b) => a.legend.localeCompare(b.legend));
  return [...lines, ...shades.map((shade) => shade.pen)];
}
