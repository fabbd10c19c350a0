import { InputError } from "../../input/input-error.js";
import { suggestName } from "../../input/nearest-name.js";
import type { StoredMatrix } from "./stored-matrix.js";

export type MatrixRole = "mass" | "stiffness" | "damping";

/** Nastran's K4 is structural damping. */
const USUAL_NAMES: Record<MatrixRole, RegExp> = {
  mass: /^m/i,
  stiffness: /^(k(?!4)|stif)/i,
  damping: /^(b|c|damp|visc)/i,
};

const nameOf = ({ name }: StoredMatrix): string => name ?? "";
const plain = (name: string): string => name.replace(/\s/g, "");

function named(matrices: readonly StoredMatrix[], name: string): StoredMatrix {
  const exact = matrices.filter((matrix) => nameOf(matrix) === plain(name));
  const found = exact.length
    ? exact
    : matrices.filter((matrix) => nameOf(matrix).toLowerCase() === plain(name).toLowerCase());
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new InputError(`holds ${found.length} matrices called "${name}"`);
  if (!matrices[0].name) throw new InputError("holds one matrix, which has no name: leave `name` out");
  throw new InputError(`has no matrix "${name}". ${suggestName(name, matrices.map(nameOf))}`);
}

/** The matrix called `name`; without one, the only matrix, or the only square one that is named like its role. */
export function chooseMatrix(
  matrices: readonly StoredMatrix[],
  role: MatrixRole,
  name?: string,
): StoredMatrix {
  if (name !== undefined) return named(matrices, name);
  if (matrices.length === 1) return matrices[0];
  const square = matrices.filter(({ rows, columns }) => rows === columns && rows > 1);
  const likely = square.filter((matrix) => USUAL_NAMES[role].test(nameOf(matrix).replace(/^.*\./, "")));
  if (likely.length === 1) return likely[0];
  if (square.length === 1) return square[0];
  const offered = likely.length ? likely : square.length ? square : matrices;
  const list = offered.slice(0, 24).map((matrix) => `${matrix.name} (${matrix.rows} × ${matrix.columns})`);
  throw new InputError(
    `does not tell which matrix is the ${role}: add \`name\` beside \`file\`. It holds ${list.join(", ")}${offered.length > 24 ? ", …" : ""}`,
  );
}
