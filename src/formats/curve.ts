/** One curve or signal as its file holds it, in the file's units. */
export interface Curve {
  name: string;
  kind: string;
  unit: string;
}
