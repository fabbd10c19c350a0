/** Does a piece of drawing when it is due, and seldom enough that a slow tablet still answers a touch. */
export class Pacer {
  private due = false;
  private notBefore = 0;

  /** `share` is the most of the time that the work may take. */
  constructor(
    private readonly leastMs: number,
    private readonly share: number,
    private readonly work: () => void,
  ) {}

  /** At its usual pace, or with `now` in the next frame. */
  ask(now: boolean = false): void {
    this.due = true;
    if (now) this.notBefore = 0;
  }

  frame(): void {
    const start = performance.now();
    if (!this.due || start < this.notBefore) return;
    this.due = false;
    this.work();
    this.notBefore = start + Math.max(this.leastMs, (performance.now() - start) / this.share);
  }
}
