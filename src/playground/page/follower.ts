import type { Run, RunJob } from "../jobs.js";
import { Computer } from "./computer.js";

/** A model that takes longer than this gets a draft on a coarse grid first. */
const SLOW_MS = 80;
const DRAFT_STEPS = 100;
/** How long a slider must rest before a slow model is solved in full. */
const REST_MS = 150;
/** How long a job that is no longer wanted may go on. A new worker starts cold, so stopping sooner gains nothing. */
const PATIENCE_MS = 400;

/** `draft` is a result on a coarse grid, and `behind` one that the sliders have already left. */
export type Standing = "draft" | "behind" | "final";

export interface Listener {
  onRun(run: Run, job: RunJob, standing: Standing): void;
  onError(error: Error): void;
}

/** Keeps up with a moving slider by always computing the newest job, and skipping those in between. */
export class Follower {
  private readonly computer = new Computer();
  private newest?: RunJob;
  private working = false;
  private deadline?: ReturnType<typeof setTimeout>;
  /** Of the last model that was solved in full. */
  private pace?: { readonly model: string; readonly slow: boolean };

  constructor(private readonly listener: Listener) {}

  follow(job: RunJob): void {
    this.newest = job;
    if (this.working) this.deadline ??= setTimeout(() => this.interrupt(), PATIENCE_MS);
    else void this.work();
  }

  stop(): void {
    this.newest = undefined;
    this.computer.stop();
  }

  private interrupt(): void {
    this.pace &&= { ...this.pace, slow: true };
    this.computer.stop();
  }

  private async work(): Promise<void> {
    this.working = true;
    for (let job: RunJob | undefined; this.newest && this.newest !== job; ) {
      job = this.newest;
      try {
        await this.compute(job);
      } catch (error) {
        if (job === this.newest) this.listener.onError(error as Error);
      }
      clearTimeout(this.deadline);
      this.deadline = undefined;
    }
    this.working = false;
  }

  private async compute(job: RunJob): Promise<void> {
    const known = this.pace?.model === job.model;
    const stillOpen = (): boolean => this.newest?.model === job.model;
    if (job.controls && (!known || this.pace?.slow)) {
      const draft = await this.computer.ask({ ...job, steps: DRAFT_STEPS });
      // A coarse grid may overflow where a fine one does not, so its failure says nothing.
      if (draft && draft.result.status !== "diverged" && stillOpen()) this.listener.onRun(draft, job, "draft");
      if (known && job === this.newest) await new Promise((resolve) => setTimeout(resolve, REST_MS));
      if (job !== this.newest) return;
    }
    const run = await this.computer.ask(job);
    if (!run) return;
    this.pace = { model: job.model, slow: run.milliseconds > SLOW_MS };
    if (stillOpen()) this.listener.onRun(run, job, job === this.newest ? "final" : "behind");
  }
}
