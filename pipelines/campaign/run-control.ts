import type { RunEvent, RunState } from "../run-file/events.js";

/** A run as seen from outside. A command returns false, and does nothing, where the state does not allow it. */
export interface RunControl {
  readonly state: RunState;
  /**
   * Gives every event from now on; earlier ones are in the run file. The listener must return at once.
   * One that throws is reported in a warning, and the run goes on. Returns a function that unsubscribes.
   */
  subscribe(listener: (event: RunEvent) => void): () => void;
  /** Drops the point in hand and brings the drive to zero. */
  pause(): boolean;
  /** Ends a pause. The next point is approached from the same side. */
  resume(): boolean;
  /** Switches the drive off and ends the run, which can later be resumed from its file. */
  abort(reason?: string): boolean;
  /** The operator has done what the prompt with this id asked. */
  answer(promptId: number): boolean;
}

/** For work that nobody attends: a question to the operator ends it, where it would otherwise wait for ever. */
export function abortOnPrompt(control: RunControl): void {
  control.subscribe((event) => {
    if (event.type === "prompt") control.abort(`nobody can answer: ${event.message}`);
  });
}
