/** Work that never runs twice at once. Requests that come while it waits or runs are served by one more run. */
export class Job {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private isDue = false;

  /** `work` must not reject. */
  constructor(private readonly work: () => Promise<void>) {}

  /** A later request puts it off again. */
  request(delayMs = 0): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.start(), delayMs);
  }

  /** What was put off starts at once. */
  async finished(): Promise<void> {
    if (this.timer) this.start();
    await this.running;
  }

  private start(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isDue = true;
    this.running ??= this.run();
  }

  private async run(): Promise<void> {
    while (this.isDue) {
      this.isDue = false;
      await this.work();
    }
    this.running = undefined;
  }
}
