import { addressLimit, inNode, nodeModule, readSystemFile } from "../../runtime/host.js";

/** Gives a file's text, or an empty one. */
type Read = (path: string) => string;

/** Under `ulimit -v`: what Node itself and one large computation need, and what each thread adds. */
const SHARED_ADDRESS_BYTES = 3 * 2 ** 30;
const THREAD_ADDRESS_BYTES = 450 * 2 ** 20;

/** How many threads can compute at once: the cores, less what a container or a batch scheduler withholds. */
export async function coreCount(): Promise<number> {
  if (!inNode()) return globalThis.navigator?.hardwareConcurrency || 1;
  const os = await nodeModule<typeof import("node:os")>("os");
  const fs = await nodeModule<typeof import("node:fs")>("fs");
  return Math.min(
    os.availableParallelism(),
    cgroupCores((path) => readSystemFile(path, fs)),
    slurmCores(process.env),
  );
}

/** At most `threads`. Node ends the whole process if a new thread finds no address space. */
export function threadsWithRoom(threads: number): number {
  return Math.max(1, Math.min(threads, Math.floor((addressLimit() - SHARED_ADDRESS_BYTES) / THREAD_ADDRESS_BYTES)));
}

/** The least CPU quota of the process's control group and of those above it, which Node 20 ignores: see cgroups(7). */
export function cgroupCores(read: Read): number {
  let cores = Infinity;
  for (const [, controllers, group] of read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    const isUnified = controllers === "";
    if (!isUnified && !controllers.split(",").includes("cpu")) continue;
    // A container may see its own group at the root, which the walk upwards reaches.
    for (const parts = group.split("/"); parts.length > 0; parts.pop()) {
      const folder = `/sys/fs/cgroup${isUnified ? "" : `/${controllers}`}${parts.join("/")}`;
      const [quota, period] = isUnified
        ? read(`${folder}/cpu.max`).split(" ")
        : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      // No quota is written as "max" or as -1.
      const share = Number(quota) / Number(period);
      if (share > 0) cores = Math.min(cores, Math.ceil(share));
    }
  }
  return cores;
}

/** Slurm does not always bind a job to the cores that it was given. */
export function slurmCores({ SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE }: NodeJS.ProcessEnv): number {
  return (
    [SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE].map(Number).find((cores) => Number.isInteger(cores) && cores > 0) ??
    Infinity
  );
}
