import { type ChildProcessByStdio, spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { projectPath } from "../harness/files.js";
import type { Batch } from "../harness/race.js";
import type { Skipped } from "../harness/suite.js";

const INTERPRETER = process.env.ECOSWEEP_BENCH_PYTHON || "python3";

export function pythonVersionOf(name: string): string | undefined {
  const code = `from importlib.metadata import version; print(version("${name}"))`;
  const { status, stdout } = spawnSync(INTERPRETER, ["-c", code], { encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/** Empty if the package is there. */
export function pythonLacks(name: string): Skipped[] {
  const remedy = `"${INTERPRETER}" lacks it. Run "pip install ${name}", and name that Python in ECOSWEEP_BENCH_PYTHON.`;
  return pythonVersionOf(name) ? [] : [{ name, remedy }];
}

/** A script in this folder that times itself. It starts at the first request, and ends with this process. */
export class Python {
  private session?: { child: ChildProcessByStdio<Writable, Readable, null>; replies: AsyncIterator<string> };

  constructor(private readonly script: string) {}

  async ask(request: object): Promise<Batch> {
    this.session ??= this.start();
    this.session.child.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await this.session.replies.next();
    if (done) this.session = undefined;
    const reply = done ? { failure: "Python ended" } : JSON.parse(value);
    if (reply.failure) throw Object.assign(new Error(reply.failure), { seconds: reply.seconds });
    return reply;
  }

  private start(): NonNullable<Python["session"]> {
    const child = spawn(INTERPRETER, [projectPath(`bench/peers/${this.script}`)], {
      stdio: ["pipe", "pipe", "inherit"],
      env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    });
    // If Python ends early, the missing reply says so.
    child.stdin.on("error", () => {});
    return { child, replies: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }
}
