import { execFile } from "node:child_process";
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";

export interface FoundPort {
  path: string;
  /** A name that stays the same when the adapters are plugged in another order. */
  stablePath?: string;
  description?: string;
}

export interface FoundCard {
  /** As a campaign names it. */
  device: string;
  direction: "playback" | "capture";
  description: string;
}

const BY_ID = "/dev/serial/by-id";
const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);

/** Opens none of them: a stray request could move or energise whatever is on the other end. */
export async function findPorts(): Promise<FoundPort[]> {
  const { SerialPort } = await import("serialport");
  const ports: FoundPort[] = await SerialPort.list().then(
    (found) =>
      found.map(({ path, manufacturer, serialNumber }) => ({
        path,
        description: [manufacturer, serialNumber].filter(Boolean).join(" ") || undefined,
      })),
    // The library needs udevadm, which a small system may lack.
    () =>
      namesIn("/dev").flatMap((name) =>
        /^tty(USB|ACM|AMA|S)\d+$/.test(name) ? { path: `/dev/${name}` } : [],
      ),
  );
  const links = namesIn(BY_ID)
    .map((name) => join(BY_ID, name))
    .filter(existsSync);
  return ports.map((port) => ({
    ...port,
    stablePath: links.find((link) => realpathSync(link) === port.path),
  }));
}

/** From the output of `aplay -l` or `arecord -l`. */
export function parseCards(listing: string, direction: FoundCard["direction"]): FoundCard[] {
  return Array.from(
    listing.matchAll(/^card \d+: (\S+) \[(.*?)\], device (\d+):/gm),
    ([, id, description, n]) => ({
      device: `hw:CARD=${id},DEV=${n}`,
      direction,
      description,
    }),
  );
}

/** What a program prints, or undefined where it is not installed. */
function outputOf(program: string, flag: string): Promise<string | undefined> {
  return new Promise((resolve) =>
    execFile(program, [flag], { env: { ...process.env, LC_ALL: "C" }, timeout: 10_000 }, (error, stdout) =>
      resolve(error?.code === "ENOENT" ? undefined : stdout),
    ),
  );
}

export async function findPrograms(): Promise<{
  soundCards: FoundCard[];
  programs: Record<string, boolean>;
}> {
  const [aplay, arecord, socat] = await Promise.all([
    outputOf("aplay", "-l"),
    outputOf("arecord", "-l"),
    outputOf("socat", "-V"),
  ]);
  return {
    soundCards: [...parseCards(aplay ?? "", "playback"), ...parseCards(arecord ?? "", "capture")],
    programs: { aplay: aplay !== undefined, arecord: arecord !== undefined, socat: socat !== undefined },
  };
}
