import { constants } from "node:os";

/** A signal has stopped the command, which is no error. */
export class Interruption extends Error {
  /** The exit status that a shell expects. */
  readonly status: number;

  constructor(signal: NodeJS.Signals, farewell: string) {
    super(farewell);
    this.status = 128 + constants.signals[signal];
  }
}
