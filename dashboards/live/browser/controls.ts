import { byId, fill, reveal } from "./elements.js";
import type { RunView } from "./run-view.js";
import { remembered } from "./storage.js";

const PATIENCE_MS = 5000;

/** Takes the token out of the address bar, where the whole room could read it. */
function takeToken(): string | null {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given) history.replaceState(null, "", location.pathname);
  return remembered("sessionStorage", "token", given);
}

/** Pause, resume, abort, and the operator's prompts. */
export class Controls {
  private token = takeToken();
  private promptId?: number;

  constructor() {
    addEventListener("hashchange", () => (this.token = takeToken() ?? this.token));
    for (const action of ["pause", "resume", "abort"]) byId(action).onclick = () => this.send(action);
    byId("answer").onclick = () => this.send(`answer/${this.promptId}`);
    byId("refusal").onclick = () => reveal("refusal", false);
  }

  /** `view` is the run as it is now, never a replay. */
  show(view: RunView, controllable: boolean): void {
    const allowed = controllable && this.token !== null && !view.ended;
    this.promptId = view.prompt?.id;
    reveal("view-only", !allowed && !view.ended);
    reveal("pause", allowed && view.state === "running");
    reveal("resume", allowed && view.state === "paused");
    reveal("abort", allowed);
    reveal("prompt", view.prompt !== undefined);
    reveal("answer", allowed);
    fill("prompt-text", view.prompt?.message);
  }

  private async send(path: string): Promise<void> {
    reveal("refusal", false);
    const refusal = await fetch(`control/${path}`, {
      method: "POST",
      headers: { Authorization: `Bearer ${encodeURIComponent(this.token ?? "")}` },
      signal: AbortSignal.timeout(PATIENCE_MS),
    }).then(
      (response) => (response.ok ? undefined : response.text()),
      () =>
        "The run did not answer, and may not have got the command. Use its terminal, or the rig's own switch.",
    );
    fill("refusal", refusal);
    reveal("refusal", refusal !== undefined);
  }
}
