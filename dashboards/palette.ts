/** Okabe and Ito's colours, which readers with any common colour blindness tell apart, for a light ground. */
export const PALETTE: readonly string[] = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#6b4c9a",
  "#8c7b00",
];

/** The same hues in the same order, for a dark ground. */
export const DARK_PALETTE: readonly string[] = [
  "#4aa8ff",
  "#ff8a3d",
  "#2fd0a0",
  "#f09ccb",
  "#ffc93c",
  "#a6e1ff",
  "#b69cff",
  "#f0e442",
];

/** The colour of the series counted from 0. The colours repeat after eight. */
export function seriesColor(index: number, palette: readonly string[] = PALETTE): string {
  return palette[index % palette.length];
}
