import { InputError, SweepError } from "../../errors.js";
import { type Reply, type Request, spawnThread, type WorkerHandle } from "./spawn.js";

/** Some hosts block a worker without raising an error. */
const START_TIMEOUT_MS = 15_000;
/** A thread takes about a tenth of a second to start and warm up, which a series of short calls need not pay again. */
const SPARE_MS = 2000;

/** A thread ended while it had work, as when it ran out of memory. */
export class ThreadDeath extends SweepError {
  constructor(readonly reason: string) {
    super("job-failed", `The computing thread died (${reason}).`);
  }
}

interface Question {
  resolve(answer: never): void;
  reject(error: unknown): void;
  onProgress?(progress: unknown): void;
}

const spares = new Map<Thread, ReturnType<typeof setTimeout>>();

/** A worker that answers requests in order. While it has none, it does not keep the process alive. */
export class Thread {
  /** The sweep whose jobs it is ready for. */
  spec?: string;
  private worker?: WorkerHandle;
  private readonly questions: Question[] = [];
  private death?: ThreadDeath;

  private constructor() {}

  /** A spare thread or a new one. Rejects with the code `no-threads` if the host allows none. */
  static async obtain(): Promise<Thread> {
    for (const [spare, timer] of spares) {
      clearTimeout(timer);
      spares.delete(spare);
      if (spare.isAlive) return spare;
    }
    const thread = new Thread();
    const timer = setTimeout(() => thread.die("it did not answer"), START_TIMEOUT_MS);
    try {
      const ready = new Promise((resolve, reject) => thread.questions.push({ resolve, reject }));
      const spawning = spawnThread(
        (reply) => thread.receive(reply),
        (cause) => thread.die(cause),
      );
      await Promise.all([ready, spawning.then((worker) => (thread.worker = worker))]);
      return thread;
    } catch (error) {
      throw new SweepError("no-threads", `No thread could be started (${thread.death?.reason ?? error}).`);
    } finally {
      clearTimeout(timer);
    }
  }

  get isAlive(): boolean {
    return !this.death;
  }

  /** How many requests it has yet to answer. */
  get load(): number {
    return this.questions.length;
  }

  ask<Answer>(request: Request, onProgress?: (progress: unknown) => void): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.death) throw this.death;
      this.post(request);
      this.questions.push({ resolve, reject, onProgress });
      this.worker?.hold(true);
    });
  }

  /** Ends the caller's use of it. Work in hand is stopped, and its promises never settle. */
  release(): void {
    if (this.questions.splice(0).length > 0 || this.death) {
      this.die("it was stopped");
      return;
    }
    const timer = setTimeout(() => spares.delete(this) && this.die("it was idle"), SPARE_MS);
    // A browser's timer is a number.
    timer.unref?.();
    spares.set(this, timer);
  }

  private post(request: Request): void {
    try {
      this.worker?.post(request);
    } catch (error) {
      const message = `only plain data can go to another thread (${(error as Error).message})`;
      throw new InputError({ code: "bad-option", message });
    }
  }

  private receive(reply: Reply): void {
    const [question] = this.questions;
    if (!question) return;
    if (reply !== "ready" && "progress" in reply) {
      this.report(question, reply.progress);
      return;
    }
    this.questions.shift();
    this.worker?.hold(this.load > 0);
    if (reply === "ready" || "answer" in reply)
      question.resolve((reply === "ready" ? undefined : reply.answer) as never);
    else if ("problems" in reply) question.reject(new InputError(reply.problems));
    else question.reject(new SweepError("job-failed", reply.error));
  }

  /** As on one thread, an error from `onProgress` ends the computation. */
  private report({ onProgress, reject }: Question, progress: unknown): void {
    try {
      onProgress?.(progress);
    } catch (error) {
      reject(error);
    }
  }

  private die(reason: string): void {
    this.death ??= new ThreadDeath(reason);
    this.worker?.stop();
    for (const { reject } of this.questions.splice(0)) reject(this.death);
  }
}
