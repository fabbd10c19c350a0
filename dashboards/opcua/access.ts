import { createHash, timingSafeEqual } from "node:crypto";
import type { ISessionContext, OPCUAServerOptions, StatusCode } from "node-opcua";
import type { Library } from "../../drivers/opcua/library.js";

export interface Operator {
  user: string;
  password: string;
}

function same(given: string, wanted: string): boolean {
  const [a, b] = [given, wanted].map((text) => createHash("sha256").update(text).digest());
  return timingSafeEqual(a, b);
}

/** Without an operator, nobody can log in. */
export function userManager(ua: Library, operator?: Operator): OPCUAServerOptions["userManager"] {
  const { AuthenticatedUser, Operator } = ua.WellKnownRoles;
  return {
    isValidUser: (user: string, password: string) =>
      operator !== undefined && user === operator.user && same(password, operator.password),
    getUserRoles: (user) => ua.makeRoles(user === operator?.user ? [AuthenticatedUser, Operator] : []),
  };
}

/** Why a caller may not steer the run. It takes the operator's login, on a channel that is encrypted. */
export function refusal(ua: Library, { session }: ISessionContext): StatusCode | undefined {
  if (!(session?.userIdentityToken instanceof ua.UserNameIdentityToken))
    return ua.StatusCodes.BadUserAccessDenied;
  const encrypted = session.channel?.securityMode === ua.MessageSecurityMode.SignAndEncrypt;
  return encrypted ? undefined : ua.StatusCodes.BadSecurityModeInsufficient;
}
