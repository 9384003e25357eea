// The plot that the reader moves: its view, and the points under the pointer and selected.
import { drawChart, legendOf, stroke } from "./chart.js";
import { factsOf, showDetails, valueLines } from "./details.js";
import { byId, html, svg } from "./dom.js";
import { backdropOf, layersOf, limitsOf, pairsOf } from "./layers.js";
import { coordinate, panned, zoomed } from "./scale.js";
import { hitAt, placeOf } from "./trace_path.js";

/** @import { Data, Spot } from "./data.d.ts" */
/** @import { Place } from "./gestures.js" */
/** @import { Layers } from "./layers.js" */
/** @import { Scale, View } from "./scale.js" */
/** @import { Frame, Hit } from "./trace_path.js" */

/** @typedef {{name: string, log: boolean}} Choice */

export class Explorer {
  plot = byId("plot", SVGSVGElement);
  /** @type {Layers} */
  layers = { curves: [], markers: [] };
  /** @type {Hit | undefined} */
  #selected;
  #drawPending = false;

  /**
   * @param {Data} data
   * @param {(view: View) => void} onAxes is told when other axes are chosen
   */
  constructor(data, onAxes) {
    this.data = data;
    this.onAxes = onAxes;
    /** @type {View} */
    this.view = this.reset();
    /** @type {Frame} */
    this.frame = this.draw();
  }

  /** @param {string} name */
  labelOf = (name) => this.data.labels[this.data.quantities.indexOf(name)] ?? name;

  reset() {
    return this.choose({ name: this.data.x, log: false }, { name: this.data.y, log: false });
  }

  /**
   * Shows all that there is on these axes.
   * @param {Choice} x
   * @param {Choice} y
   */
  choose(x, y) {
    const { traces, spots, closeUps } = this.data;
    const ranges = [...this.data.ranges, ...this.data.window];
    const closeUp = closeUps.find((view) => view.x.name === x.name && view.y.name === y.name);
    const shown = spots.filter((spot) => closeUp || !spot.onlyInCloseUp);
    this.layers = { ...layersOf(traces, shown, x.name, y.name), ...backdropOf(this.data, x.name, y.name) };
    /** @type {(axis: "x" | "y", choice: Choice) => Scale} */
    const scaleFor = (axis, { name, log }) => {
      const range = closeUp?.[axis] ?? ranges.find((varied) => varied.name === name);
      const lower = coordinate({ log }, range?.lower ?? null);
      const upper = coordinate({ log }, range?.upper ?? null);
      const limits =
        Number.isFinite(lower) && lower < upper ? { lower, upper } : limitsOf(this.layers, axis, log);
      return { name, log, label: this.labelOf(name), ...limits };
    };
    this.#selected = undefined;
    this.#move({ x: scaleFor("x", x), y: scaleFor("y", y) });

    /** @param {import("./data.d.ts").Pen} part */
    const entry = (part) =>
      html("span", {}, svg("svg", { width: 32, height: 10 }, stroke("M0 5h32", part)), part.legend);
    byId("legend", HTMLElement).replaceChildren(...legendOf(this.layers).map(entry));
    byId("close-up-note", HTMLElement).hidden = !closeUp;
    this.onAxes(this.view);
    return this.view;
  }

  /** @type {(dx: number, dy: number) => void} */
  pan(dx, dy) {
    const { left, top, right, bottom } = this.frame;
    this.#move({ x: panned(this.view.x, -dx / (right - left)), y: panned(this.view.y, dy / (bottom - top)) });
  }

  /**
   * A pivot beside the frame zooms only the axis on that side.
   * @param {number} factor
   * @param {Place} [pivot]
   */
  zoom(factor, pivot) {
    const { left, top, right, bottom } = this.frame;
    const across = pivot ? (pivot.x - left) / (right - left) : 0.5;
    const up = pivot ? (bottom - pivot.y) / (bottom - top) : 0.5;
    this.#move({
      x: across < 0 ? this.view.x : zoomed(this.view.x, across, factor),
      y: up < 0 ? this.view.y : zoomed(this.view.y, up, factor),
    });
  }

  /** @param {Place} [pointer] */
  hover(pointer) {
    const hit = pointer && hitAt(this.layers, this.frame, pointer, 14);
    const [tip, cursor] = [byId("tip", HTMLElement), byId("cursor", HTMLElement)];
    tip.hidden = cursor.hidden = !hit;
    if (!hit) return;
    const facts = factsOf(hit);
    const axes = [this.view.x.name, this.view.y.name];
    /** @param {{name: string}} value */
    const rank = ({ name }) =>
      Number(!axes.some((axis) => [axis, `${axis}_min`, `${axis}_max`].includes(name)));
    const values = [...facts.values].sort((a, b) => rank(a) - rank(b)).slice(0, 9);
    tip.textContent = [facts.title, ...valueLines({ ...facts, values }, this.labelOf, 7)].join("\n");

    const { x, y } = placeOf(hit, this.frame);
    cursor.hidden = !this.frame.holds(x, y);
    Object.assign(cursor.style, { left: `${x}px`, top: `${y}px` });
    const { width, height } = this.plot.viewBox.baseVal;
    const left = pointer.x < width / 2 ? pointer.x + 16 : pointer.x - 16 - tip.offsetWidth;
    const top = pointer.y < height / 2 ? pointer.y + 16 : pointer.y - 16 - tip.offsetHeight;
    Object.assign(tip.style, { left: `${Math.max(0, left)}px`, top: `${Math.max(0, top)}px` });
  }

  /**
   * Selects what is at the pointer, and returns it.
   * @param {Place} pointer
   * @param {boolean} byFinger
   */
  pick(pointer, byFinger) {
    const hit = hitAt(this.layers, this.frame, pointer, byFinger ? 28 : 14);
    if (hit) this.#select(hit);
    return hit;
  }

  /**
   * Selects a spot and brings it into view: in its close-up if it has one, or else enlarged.
   * @param {Spot} spot
   */
  visit(spot) {
    const { spots, closeUps } = this.data;
    /** @type {(view: {x: {name: string}, y: {name: string}}) => boolean} */
    const shows = (view) => pairsOf(spot.columns, view.x.name, view.y.name).length > 0;
    const closeUp = closeUps.find((view) => (spot.onlyInCloseUp ? shows(view) : spots[view.spot] === spot));
    if (closeUp) this.choose({ name: closeUp.x.name, log: false }, { name: closeUp.y.name, log: false });
    else if (shows(this.view) && byId("close-up-note", HTMLElement).hidden)
      this.choose(this.view.x, this.view.y);
    else this.reset();

    const marker = this.layers.markers.find((shown) => shown.spot === spot);
    this.#select({ marker: marker ?? { x: null, y: null, look: spot, labelled: false, spot } });
    /** @type {(scale: Scale, value: number | null) => Scale} */
    const around = (scale, value) => {
      const share = (coordinate(scale, value) - scale.lower) / (scale.upper - scale.lower);
      return Number.isFinite(share) ? zoomed(panned(scale, share - 0.5), 0.5, 0.25) : scale;
    };
    if (marker && !closeUp)
      this.#move({ x: around(this.view.x, marker.x), y: around(this.view.y, marker.y) });
  }

  draw() {
    this.#drawPending = false;
    this.frame = drawChart(this.plot, this.plot.getBoundingClientRect(), this.view, this.layers);
    const place = this.#selected && placeOf(this.#selected, this.frame);
    if (place && this.frame.holds(place.x, place.y)) {
      const ring = { cx: place.x, cy: place.y, r: 8, fill: "none", stroke: "#d55e00", "stroke-width": 2 };
      this.plot.append(svg("circle", { class: "selection", ...ring }));
    }
    return this.frame;
  }

  /** @param {Hit} hit */
  #select(hit) {
    this.#selected = hit;
    showDetails(byId("details", HTMLElement), factsOf(hit), this.labelOf, this.view.y.name);
    this.#move(this.view);
  }

  /**
   * However many events come, the plot is drawn once in a frame.
   * @param {View} view
   */
  #move(view) {
    this.view = view;
    this.hover();
    if (!this.#drawPending) requestAnimationFrame(() => this.draw());
    this.#drawPending = true;
  }
}
