/** Quick work shows nothing. On a terminal one line is redrawn; a log gets a new line, and so gets fewer. */
const QUIET_MS = 1000;
const REDRAW_MS = 250;
const LOG_MS = 5000;
const ERASE_REST = "\x1b[K";

/** Shows on standard error how far a command has come. */
export class ProgressLine {
  private readonly began = performance.now();
  private due = this.began + QUIET_MS;
  private drawn = false;

  /** `text` is asked for only when it is time to show it. */
  show(text: () => string): void {
    if (performance.now() >= this.due) this.write(text());
  }

  /** For the start of a step that may say nothing more until it ends. */
  announce(text: string): void {
    if (process.stderr.isTTY || performance.now() >= this.began + QUIET_MS) this.write(text);
  }

  clear(): void {
    if (this.drawn) process.stderr.write(`\r${ERASE_REST}`);
    this.drawn = false;
  }

  private write(text: string): void {
    const { stderr } = process;
    this.due = performance.now() + (stderr.isTTY ? REDRAW_MS : LOG_MS);
    this.drawn = stderr.isTTY;
    stderr.write(this.drawn ? `\r${text.slice(0, (stderr.columns || 80) - 1)}${ERASE_REST}` : `${text}\n`);
  }
}
