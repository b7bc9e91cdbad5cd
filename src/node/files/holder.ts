import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";

/** The process that holds a lock. */
export interface Holder {
  readonly host: string;
  readonly pid: number;
  /** Equal only for processes that can see each other's ids. Containers share host names and ids, but not this. */
  readonly processTable: string;
  /** Tells the process from a later one with the same id. Known on Linux only. */
  readonly started?: string;
}

function onLinux(read: () => string): string | undefined {
  try {
    return read().trim();
  } catch {
    return undefined;
  }
}

/** The fields of /proc/PID/stat that follow the program's name: see proc(5). */
const [STATE, START_TIME] = [0, 19];

function statusOf(pid: number): string[] | undefined {
  const line = onLinux(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  return line?.slice(line.lastIndexOf(")") + 2).split(" ");
}

export function thisProcess(): Holder {
  const host = hostname();
  const boot = onLinux(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = onLinux(() => readlinkSync("/proc/self/ns/pid"));
  const { pid } = process;
  return { host, pid, processTable: [host, boot, namespace].join(), started: statusOf(pid)?.[START_TIME] };
}

/** Nothing where this process cannot tell, as for one on another machine. */
export function isAlive({ pid, processTable, started }: Holder): boolean | undefined {
  if (processTable !== thisProcess().processTable) return undefined;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  const status = statusOf(pid);
  return status && status[STATE] !== "Z" && status[START_TIME] === started;
}
