// Fills the page from its data, and connects the controls.
import { legendOf } from "./chart.js";
import { byId, html, rounded } from "./dom.js";
import { csvFile, save, svgFile } from "./download.js";
import { Explorer } from "./explorer.js";
import { listenForGestures } from "./gestures.js";
import { seriesOf } from "./layers.js";

/** @import { Data, Spot } from "./data.d.ts" */

/** @param {Data} data */
function showModel({ source, equations, parameters, command, warnings }) {
  byId("source", HTMLElement).textContent = source;
  byId("equations", HTMLElement).textContent = equations.join("\n");
  byId("parameters", HTMLElement).textContent = parameters;
  byId("command", HTMLElement).textContent = command;
  byId("warnings", HTMLElement).append(...warnings.map((warning) => html("li", {}, warning)));
}

/** @param {Data} data */
function makeExplorer(data) {
  const controls = ["x", "y"].map((axis) => ({
    list: byId(`${axis}-name`, HTMLSelectElement),
    log: byId(`${axis}-log`, HTMLInputElement),
  }));
  for (const { list } of controls)
    list.append(...data.quantities.map((name, i) => new Option(data.labels[i], name)));
  const explorer = new Explorer(data, ({ x, y }) => {
    for (const [i, scale] of [x, y].entries()) {
      controls[i].list.value = scale.name;
      controls[i].log.checked = scale.log;
    }
  });
  for (const control of controls.flatMap(({ list, log }) => [list, log])) {
    control.addEventListener("change", () => {
      const [x, y] = controls.map(({ list, log }) => ({ name: list.value, log: log.checked }));
      explorer.choose(x, y);
    });
  }
  return explorer;
}

/**
 * Lists the spots, and returns a function that marks the row of one.
 * @param {Explorer} explorer
 */
function makeTable(explorer) {
  const { spots, ranges, states } = explorer.data;
  const names = [...ranges.map((range) => range.name), ...states.slice(0, 4)];
  /** @param {Spot | undefined} spot */
  const mark = (spot) =>
    rows.forEach((row, i) => row.setAttribute("aria-current", String(spots[i] === spot)));
  const rows = spots.map((spot, i) => {
    const values = names.map((name) => {
      const series = seriesOf(spot.columns, name);
      return html("td", { "data-name": explorer.labelOf(name) }, series ? rounded(series[0], 8) : "");
    });
    const button = html("button", {}, spot.region ? `(${spot.label})` : spot.label || String(i + 1));
    const row = html("tr", {}, html("td", {}, button), ...values, html("td", {}, spot.description));
    row.addEventListener("click", () => {
      explorer.visit(spot);
      mark(spot);
      explorer.plot.scrollIntoView({ block: "nearest" });
    });
    return row;
  });
  const headings = ["Point", ...names.map(explorer.labelOf), "What it is"].map((text) =>
    html("th", {}, text),
  );
  byId("spots", HTMLElement).append(
    html("thead", {}, html("tr", {}, ...headings)),
    html("tbody", {}, ...rows),
  );
  byId("spots-section", HTMLElement).hidden = spots.length === 0;
  return mark;
}

function start() {
  /** @type {Data} */
  const data = JSON.parse(byId("data", HTMLScriptElement).text);
  showModel(data);
  const explorer = makeExplorer(data);
  const markRow = makeTable(explorer);
  listenForGestures(explorer.plot, {
    pan: (dx, dy) => explorer.pan(dx, dy),
    zoom: (factor, pivot) => explorer.zoom(factor, pivot),
    hover: (place) => explorer.hover(place),
    pick: (place, byFinger) => {
      const hit = explorer.pick(place, byFinger);
      if (hit) markRow("marker" in hit ? hit.marker.spot : undefined);
    },
  });
  new ResizeObserver(() => explorer.draw()).observe(byId("stage", HTMLElement));

  const stem = data.name.replace(/[^\p{L}\p{N}_-]+/gu, "_") || "arcfold";
  const buttons = {
    "zoom-in": () => explorer.zoom(0.5),
    "zoom-out": () => explorer.zoom(2),
    reset: () => explorer.reset(),
    "save-svg": () => save(`${stem}.svg`, "image/svg+xml", svgFile(explorer.plot, legendOf(explorer.layers))),
    "save-csv": () => save(`${stem}.csv`, "text/csv", csvFile(data.traces, data.spots)),
  };
  for (const [id, action] of Object.entries(buttons))
    byId(id, HTMLButtonElement).addEventListener("click", action);
}

start();
