import type { Progress } from "../../sweep/types.js";
import type { Answers, Job, Reply } from "../jobs.js";

/** A worker that does one job at a time, and is replaced when it is stopped in the middle of one. */
export class Computer {
  private worker?: Worker;
  private abandon?: () => void;

  /** Stops any job under way. Gives nothing if this one is stopped in its turn. */
  ask<J extends Job>(job: J, onProgress?: (progress: Progress) => void): Promise<Answers[J["kind"]] | undefined> {
    this.stop();
    this.worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    const { worker } = this;
    return new Promise((resolve, reject) => {
      this.abandon = () => resolve(undefined);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("progress" in data) return onProgress?.(data.progress);
        this.abandon = undefined;
        if ("error" in data) reject(new Error(data.error));
        else resolve(data.answer as Answers[J["kind"]]);
      };
      worker.onerror = ({ message }) => {
        reject(new Error(message ?? "The computing thread could not be loaded. Is the server still running?"));
        this.stop();
      };
      worker.postMessage(job);
    });
  }

  stop(): void {
    if (!this.abandon || !this.worker) return;
    this.worker.onmessage = null;
    this.worker.terminate();
    this.worker = undefined;
    this.abandon();
    this.abandon = undefined;
  }
}
