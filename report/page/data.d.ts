// What to_html.cpp embeds in the page: the Scene of scene/scene.hpp, and the model's text.

/** Null is an undefined value. */
export type Series = (number | null)[];
export type Column = { name: string; values: Series };
export type Spectrum = [number | null, number | null][];
export type Range = { name: string; lower: number; upper: number };

/** Lengths are in points. */
export type Pen = { colour: string; width: number; dash: string; legend: string };

/** The rows from `first` to `last` of a trace, and their pen. */
export type Part = Pen & { first: number; last: number };

/** Closed loops, parted by undefined rows. A loop within another is a hole. */
export type Area = Pen & { outline: Column[] };

/** A branch, an orbit or a trajectory. */
export type Trace = {
  name: string;
  columns: Column[];
  parts: Part[];
  /** Rows outside these two may be running off to infinity, and do not set the axes. */
  firstSettled: number;
  lastSettled: number;
  multipliers: boolean;
  /** One for each row, or one for all, or none. */
  spectra: Spectrum[];
  orbits: Column[][];
};

/** A special point, an equilibrium or a sample. Its columns have one row. */
export type Spot = {
  label: string;
  description: string;
  columns: Column[];
  outline: string;
  fill: string;
  edge: string;
  region: boolean;
  onlyInCloseUp: boolean;
  multipliers: boolean;
  spectrum: Spectrum;
  orbit: Column[];
};

export type CloseUp = { spot: number; x: Range; y: Range };

export type Data = {
  name: string;
  source: string;
  command: string;
  parameters: string;
  equations: string[];
  states: string[];
  warnings: string[];
  quantities: string[];
  /** One for each quantity. */
  labels: string[];
  x: string;
  y: string;
  ranges: Range[];
  /** The limits of the two states of a portrait. */
  window: Range[];
  areas: Area[];
  /** Two states and then their rates. */
  flow: Column[];
  closeUps: CloseUp[];
  spots: Spot[];
  traces: Trace[];
};
