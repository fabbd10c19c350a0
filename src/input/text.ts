import iconv from "iconv-lite";

/** Little- or big-endian UTF-16, told by its byte-order mark or by the zero bytes of mostly ASCII text. */
function utf16Label(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 200);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (zeros[1] > 0.7 * pairs && zeros[0] === 0) return "utf-16le";
  if (zeros[0] > 0.7 * pairs && zeros[1] === 0) return "utf-16be";
  return undefined;
}

/** Text as editors and spreadsheets save it: UTF-8, UTF-16 or Windows-1252. Every line ends in `\n`. */
export function decodeText(bytes: Uint8Array): string {
  const label = utf16Label(bytes);
  let text: string;
  try {
    text = new TextDecoder(label ?? "utf-8", { fatal: label === undefined }).decode(bytes);
  } catch {
    // Node's own decoder takes Windows-1252 for Latin-1 in some releases.
    text = iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), "windows-1252");
  }
  return text.replace(/\r\n?/g, "\n");
}
