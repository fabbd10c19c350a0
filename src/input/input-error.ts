/** Where in the user's input a fault lies. */
export interface Place {
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** A key path, column, record or flag, such as `contacts[1].kt` or `record 3`. */
  within?: string;
}

/** `model.yaml:12: contacts[1].kt`, or as much of it as is known. */
export function describePlace({ file, line, within }: Place): string {
  const position = line === undefined ? file : file === undefined ? `line ${line}` : `${file}:${line}`;
  return [position, within].filter(Boolean).join(": ");
}

/** A mistake in a file or argument that the user can mend. The command line exits with 2 and no stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly reason: string,
    readonly place: Place = {},
  ) {
    super([describePlace(place), reason].filter(Boolean).join(": "));
  }
}

/** Runs `work`, and fills in the parts of an InputError's place that only the caller knows. */
export function atPlace<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw new InputError(error.reason, { ...place, ...error.place });
    throw error;
  }
}
