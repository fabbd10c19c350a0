import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";

function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));
}

/** A foreign site can point a name of its own at this machine, so only its real names and numbers pass. */
function namesThisMachine(header: string, boundTo: string): boolean {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header.toLowerCase()) ?? [];
  const name = bracketed ?? plain ?? "";
  if (isLoopback(name)) return true;
  if (isLoopback(boundTo)) return false;
  const own = hostname().toLowerCase();
  return isIP(name) !== 0 || [boundTo.toLowerCase(), own, `${own}.local`].includes(name);
}

/** Why a request is refused whatever it asks for, if it is. Programs other than browsers send no Origin. */
export function whyForeign({ host = "", origin }: IncomingHttpHeaders, boundTo: string): string | undefined {
  if (!namesThisMachine(host, boundTo)) return "The Host header does not name this machine.";
  if (origin !== undefined && origin !== `http://${host}`) return "The request comes from another site.";
  return undefined;
}

export function carriesToken({ authorization = "" }: IncomingHttpHeaders, token: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(authorization), digest(`Bearer ${token}`));
}
