/** Knows the texts of a run that must not come into a test: secrets of the environment, and paths into the copy of the project. */
const SECRET_NAME = /TOKEN|SECRET|PASS|CREDENTIAL|AUTH|(?:^|_)KEY|APIKEY/i;
/** A shorter value may be there by chance. */
const SHORTEST = { secret: 6, other: 20 };
/** Reading the environment costs more than recording a call, but a test may load more into it. */
const CALLS_BETWEEN_READINGS = 50;

export class PrivateTexts {
  private texts: readonly string[] = [];
  private calls = 0;

  constructor(private readonly copy: string) {}

  noteCall(): void {
    if (this.calls++ % CALLS_BETWEEN_READINGS !== 0) return;
    const values = Object.entries(process.env).flatMap(([name, value = '']) =>
      value.length >= (SECRET_NAME.test(name) ? SHORTEST.secret : SHORTEST.other) ? [value] : [],
    );
    this.texts = [this.copy, ...values];
  }

  areIn(text: string): boolean {
    return this.texts.some((part) => text.includes(part));
  }
}
