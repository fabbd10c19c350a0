import { InputError } from "../../input/input-error.js";
import { quoted } from "../names.js";
import { CR, type Cursor, LF, SPACE } from "./cursor.js";

const [TAB, PLUS, COMMA, MINUS, POINT, ZERO] = [9, 43, 44, 45, 46, 48];
const LONGEST_NUMBER = 64;
/** Powers of ten that a double holds exactly: one product or quotient with them is correctly rounded. */
const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
const isExponentLetter = (byte: number): boolean => (byte | 33) === 101;

/** Moves to the next field. False at the end of the file. */
function skipBlanks(cursor: Cursor): boolean {
  const { window } = cursor;
  for (;;) {
    if (cursor.end - cursor.at < LONGEST_NUMBER) cursor.ensure(LONGEST_NUMBER);
    if (cursor.at >= cursor.end) return false;
    const byte = window[cursor.at];
    if (byte === LF || (byte === CR && window[cursor.at + 1] !== LF)) cursor.line++;
    else if (byte !== SPACE && byte !== CR && byte !== TAB && byte !== COMMA) return true;
    cursor.at++;
  }
}

function readWord(cursor: Cursor): number {
  const text = cursor.window.toString("latin1", cursor.at, Math.min(cursor.end, cursor.at + 30));
  const special = /^[-+]?(nan(\(ind\))?|inf(inity)?|1\.#\w+(e\+0+)?)/i.exec(text);
  if (!special) throw new InputError(`expected a number, found ${quoted(text.split(/\s/)[0])}`);
  cursor.at += special[0].length;
  return NaN;
}

/** Fortran drops the E from an exponent of three digits: 1.5-101. */
function isBareExponent(window: Buffer, at: number): boolean {
  return (
    (window[at] === MINUS || window[at] === PLUS) &&
    isDigit(window[at + 1]) &&
    isDigit(window[at + 2]) &&
    isDigit(window[at + 3]) &&
    window[at + 4] !== POINT
  );
}

/** Reads one number whatever its width, even where it touches the next. */
function readNumber(cursor: Cursor): number {
  const { window, at: start } = cursor;
  let at = window[start] === MINUS || window[start] === PLUS ? start + 1 : start;
  let [mantissa, digits, exponent] = [0, 0, 0];
  for (; isDigit(window[at]); at++, digits++) mantissa = mantissa * 10 + (window[at] - ZERO);
  const whole = digits;
  if (window[at] === POINT || (window[at] === COMMA && isDigit(window[at + 1]) && digits === 1)) {
    for (at++; isDigit(window[at]); at++, digits++) mantissa = mantissa * 10 + (window[at] - ZERO);
  }
  const mantissaEnd = at;
  if (isExponentLetter(window[at]) || isBareExponent(window, at)) {
    if (isExponentLetter(window[at])) at++;
    const sign = window[at] === MINUS ? -1 : 1;
    if (window[at] === MINUS || window[at] === PLUS) at++;
    const first = at;
    // A digit before a point belongs to the next number.
    for (; isDigit(window[at]) && window[at + 1] !== POINT; at++)
      exponent = exponent * 10 + (window[at] - ZERO);
    if (at === first) return readWord(cursor);
    exponent *= sign;
  } else if (window[at] === POINT) return readWord(cursor);
  if (digits === 0 || window[at] > ZERO + 9 || window[at] === 35 || at - start >= LONGEST_NUMBER)
    return readWord(cursor);
  cursor.at = at;
  const shift = exponent - (digits - whole);
  if (digits > 15 || Math.abs(shift) > 22) {
    return Number(`${window.toString("latin1", start, mantissaEnd).replace(",", ".")}e${exponent}`);
  }
  const size = shift < 0 ? mantissa / POWERS[-shift] : mantissa * POWERS[shift];
  return window[start] === MINUS ? -size : size;
}

/** Whether the next field is the -1 that closes a record: alone on its line, and within the first columns. */
function atDelimiter({ window, at, end }: Cursor): boolean {
  if (window[at] !== MINUS || window[at + 2] > SPACE || window[at + 1] !== ZERO + 1) return false;
  let [start, next] = [at, at + 2];
  while (window[start - 1] === SPACE) start--;
  while (window[next] === SPACE) next++;
  return at - start <= 5 && window[start - 1] < SPACE && (next >= end || window[next] < SPACE);
}

/** The next number, or undefined where the record or the file ends. The delimiter is left unread. */
export function nextNumber(cursor: Cursor): number | undefined {
  return skipBlanks(cursor) && !atDelimiter(cursor) ? readNumber(cursor) : undefined;
}

/** Reads `count` numbers of a header. */
export function numbersOf(cursor: Cursor, count: number, what: string): number[] {
  return Array.from({ length: count }, () => {
    const value = nextNumber(cursor);
    if (value === undefined) throw new InputError(`truncated: it ends inside ${what}`);
    if (!Number.isFinite(value)) throw new InputError(`${what} holds a number that is not finite`);
    return value;
  });
}
