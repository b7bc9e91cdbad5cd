import { addressLimit } from "../runtime/host.js";

// V8 reserves 10 GB of addresses for each WebAssembly memory, so that it need not check bounds. Under `ulimit -v` that
// fails. The flag that turns it off is read only when Node starts, so the command starts Node again.

const FLAG = "--disable-wasm-trap-handler";
const LAUNCHER_VARIABLE = "ECOSWEEP_LAUNCHER";
const LAUNCHER_CHECK_MS = 200;
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function needsRelaunch(): boolean {
  const given = `${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(FLAG);
  return addressLimit() < Infinity && !given && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** Runs this command in a second process, and ends as that one does. */
export async function relaunch(): Promise<void> {
  const { spawn } = await import("node:child_process");
  // By default the C library reserves 64 MB more for each thread that allocates.
  const env = { MALLOC_ARENA_MAX: "4", ...process.env, [LAUNCHER_VARIABLE]: String(process.pid) };
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    env,
    stdio: "inherit",
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  child.on("exit", (status, signal) => {
    process.exitCode = status ?? 1;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

/** `kill -9` cannot be forwarded, and must not leave a sweep running. */
export function endWithLauncher(): void {
  const launcher = process.env[LAUNCHER_VARIABLE];
  if (launcher === undefined) return;
  setInterval(
    () => String(process.ppid) === launcher || process.kill(process.pid, "SIGKILL"),
    LAUNCHER_CHECK_MS,
  ).unref();
}
