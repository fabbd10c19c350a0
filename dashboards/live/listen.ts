import { once } from "node:events";
import type { Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { InputError } from "../../src/input/input-error.js";

export interface Address {
  /** Loopback unless given. */
  host?: string;
  /** 0 takes any free port. Unless given, the usual one, or any if that is taken. */
  port?: number;
}

export const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 8424;

export const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: "the port is in use",
  EACCES: "the port needs more rights; choose one above 1023",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name is not known",
};

/** Starts listening, and gives the address to open. */
export async function listen(server: Server, { host = LOOPBACK, port }: Address): Promise<string> {
  // Node takes an empty host for every interface.
  if (host.trim() === "") throw new InputError("the host of the live page is empty");
  try {
    await once(server.listen(port ?? USUAL_PORT, host), "listening");
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (code === "EADDRINUSE" && port === undefined) return listen(server, { host, port: 0 });
    if (!LISTEN_FAULTS[code]) throw error;
    throw new InputError(
      `cannot serve the live page on ${host}, port ${port ?? USUAL_PORT}: ${LISTEN_FAULTS[code]}`,
    );
  }
  const name = host === "0.0.0.0" || host === "::" ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return `http://${name}:${(server.address() as AddressInfo).port}/`;
}
