import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SweepError } from "../../errors.js";
import { targetOf } from "../output-file.js";
import { type Holder, isAlive, thisProcess } from "./holder.js";
import { badFile } from "./io.js";

// The lock on FILE is the folder .FILE.lock, with one folder of a random name inside it: the holder's claim.
// A folder can be renamed onto another only if that is empty, so of two processes only one gets the lock, on NFS too.
// A dead holder's claim is removed by its name, so a live one's is never removed by mistake.
// flock() is often off on cluster file systems, and lock libraries compare the clocks of different machines.

/** The holder rewrites this file of its claim to show that it is alive. */
const PULSE = "holder.json";
const PULSE_MS = 1000;
/** A holder that cannot be looked up is taken for dead after this long without a pulse. */
const SILENCE_MS = 15_000;
const POLL_MS = 250;
const REMOVE_ALL = { recursive: true, force: true };

interface LockOptions {
  readonly signal?: AbortSignal;
  notify(message: string): void;
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

/** The sole right to write an output, its journal and its record. */
export class OutputLock {
  private readonly holder = thisProcess();
  private readonly name = randomUUID();
  private readonly folder: string;
  private pulses = 0;
  private confirmed = -Infinity;
  private timer?: NodeJS.Timeout;

  private constructor(private readonly output: string) {
    const target = targetOf(output);
    this.folder = join(dirname(target), `.${basename(target)}.lock`);
  }

  /** Runs `work` under the lock. Throws an `InputError` if a live process has it. */
  static async during<T>(output: string, options: LockOptions, work: (lock: OutputLock) => Promise<T>): Promise<T> {
    const lock = new OutputLock(output);
    try {
      await lock.acquire(options);
      return await work(lock);
    } finally {
      await lock.release();
    }
  }

  /** Where to assemble the output. It goes with the claim, so a process that has lost the lock cannot put it in place. */
  get draft(): string {
    return join(this.folder, this.name, "draft");
  }

  /** To be called before each change: a process that was suspended may have been taken for dead meanwhile. */
  async confirm(): Promise<void> {
    // Unlike a timer's clock, this one runs while the machine sleeps.
    if (Math.abs(Date.now() - this.confirmed) > 2 * PULSE_MS) await this.pulse();
  }

  private async pulse(): Promise<void> {
    const began = Date.now();
    try {
      await writeFile(join(this.folder, this.name, PULSE), this.pulseText(), { flag: "r+" });
      this.confirmed = began;
    } catch (error) {
      this.confirmed = -Infinity;
      if (!["ENOENT", "ESTALE"].includes(codeOf(error))) throw error;
      throw new SweepError("write-failed", `Another process has taken over ${this.output}, so this one has stopped.`);
    }
  }

  private pulseText(): string {
    return JSON.stringify({ ...this.holder, pulse: this.pulses++ });
  }

  private async acquire(options: LockOptions): Promise<void> {
    try {
      while (!(await this.claim())) {
        for (const name of await readdir(this.folder).catch(unlessGone([]))) await this.evict(name, options);
        // Windows renames onto no folder at all.
        await rmdir(this.folder).catch(() => {});
      }
    } catch (error) {
      if (!(error instanceof Error && "syscall" in error)) throw error;
      throw new SweepError("write-failed", `Could not write ${this.output} (${error.message}).`);
    }
    // A failure is raised by the next `confirm`.
    this.timer = setInterval(() => this.pulse().catch(() => {}), PULSE_MS).unref();
  }

  private async claim(): Promise<boolean> {
    const prepared = join(dirname(this.folder), `.ecosweep-${this.name}.tmp`);
    try {
      await mkdir(join(prepared, this.name), { recursive: true });
      await writeFile(join(prepared, this.name, PULSE), this.pulseText());
      await rename(prepared, this.folder);
      return true;
    } catch (error) {
      // Windows and its shares deny permission where others say that the name is taken.
      const denied =
        ["EPERM", "EACCES"].includes(codeOf(error)) && (error as NodeJS.ErrnoException).syscall === "rename";
      if (["ENOTEMPTY", "EEXIST"].includes(codeOf(error)) || (denied && existsSync(this.folder))) return false;
      throw error;
    } finally {
      await rm(prepared, REMOVE_ALL);
    }
  }

  /** Removes a claim whose holder is dead, and throws if it is alive. */
  private async evict(name: string, { signal, notify }: LockOptions): Promise<void> {
    const claim = join(this.folder, name);
    const readPulse = (): Promise<string | undefined> =>
      readFile(join(claim, PULSE), "utf8").catch(unlessGone(undefined));
    const first = await readPulse();
    const holder = holderIn(first);
    const who = holder ? `process ${holder.pid} on ${holder.host}` : "another process";
    let alive = first === undefined ? false : holder && isAlive(holder);
    if (alive === undefined)
      notify(`Waiting up to ${SILENCE_MS / 1000} s to see if ${who} still writes ${this.output}.`);
    for (let waited = 0; alive === undefined && waited < SILENCE_MS; waited += POLL_MS) {
      await sleep(POLL_MS);
      signal?.throwIfAborted();
      const latest = await readPulse();
      if (latest !== first) alive = latest !== undefined;
    }
    const hint = "Wait for it to end, stop it, or choose another name.";
    if (alive) throw badFile(this.output, "in-use", `this is being written by ${who}`, hint);
    await rm(claim, REMOVE_ALL);
  }

  /** What cannot be removed now gives way to the next process. */
  private async release(): Promise<void> {
    clearInterval(this.timer);
    await rm(join(this.folder, this.name), REMOVE_ALL).catch(() => {});
    await rmdir(this.folder).catch(() => {});
  }
}

function unlessGone<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (["ENOENT", "ENOTDIR", "ESTALE"].includes(codeOf(error))) return fallback;
    throw error;
  };
}

/** A power cut can leave the file empty. */
function holderIn(text = ""): Holder | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
