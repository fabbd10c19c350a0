type Numbers = ArrayLike<number>;

export interface Axis {
  label: string;
  unit?: string;
  /** Values that are not above zero are left out. */
  log?: boolean;
  /** By default, the range of the marks. What lies outside is clipped. */
  domain?: [number, number];
  /** Extend the range to zero. */
  zero?: boolean;
  /** Tick whole numbers only. */
  integer?: boolean;
  /** Names of the places 0, 1, 2…, shown instead of numbers. */
  categories?: readonly string[];
}

interface Style {
  /** Shown in the legend, once however many marks carry it. */
  label?: string;
  /** A place in the palette. By default each new label takes the next. */
  color?: number | "ink" | "grey";
  /** Thin and pale, for the many curves behind the one that matters. */
  faint?: boolean;
}

/** Joins its points in the order given, and breaks at NaN. */
export interface LineMark extends Style {
  kind: "line";
  x: Numbers;
  y: Numbers;
  dashed?: boolean;
}

export interface DotMark extends Style {
  kind: "dot";
  x: Numbers;
  y: Numbers;
  hollow?: boolean;
  /** Ends of vertical error bars. */
  low?: Numbers;
  high?: Numbers;
  /** Written above each dot. */
  text?: readonly string[];
}

/** The area between `low` and `high`; without them, the full height between the first and last `x`. */
export interface BandMark extends Style {
  kind: "band";
  x: Numbers;
  low?: Numbers;
  high?: Numbers;
}

/** Bars from zero. Several bar marks in a figure stand side by side. */
export interface BarMark extends Style {
  kind: "bar";
  x: Numbers;
  y: Numbers;
}

/** A dashed line right across the figure, at `x` or at `y`. */
export interface RuleMark extends Style {
  kind: "rule";
  x?: number;
  y?: number;
  /** Written beside the line. */
  text?: string;
}

export type Mark = LineMark | DotMark | BandMark | BarMark | RuleMark;
