import type { Mapping } from "../../src/formats/mapping.js";
import type { NaturalFrequency } from "../../src/formats/measurements.js";
import { InputError } from "../../src/input/input-error.js";
import { loadMeasurements } from "./load.js";

/** Reads tables of natural frequencies. Each file or folder must hold some. */
export async function loadNaturalFrequencies(
  paths: readonly string[],
  onNote: (note: string) => void,
  mapping?: Mapping,
): Promise<NaturalFrequency[]> {
  const rows: NaturalFrequency[] = [];
  for (const file of paths) {
    const { naturalFrequencies, notes } = await loadMeasurements([file], mapping);
    if (naturalFrequencies.length === 0) {
      const columns = '"nodal diameter", "contacts" and "frequency [Hz]"';
      throw new InputError(`holds no natural frequencies: their table has the columns ${columns}`, { file });
    }
    notes.forEach(onNote);
    rows.push(...naturalFrequencies);
  }
  return rows;
}
