import { timed } from "../../src/bench/interleave.js";

/** The choice is kept in the environment, where the peers' processes find it too. */
export function useProcessorTime(): void {
  process.env.ECOSWEEP_BENCH_CPU_TIME = "1";
}

export function useWallTime(): void {
  delete process.env.ECOSWEEP_BENCH_CPU_TIME;
}

/** Times a batch on one thread, by the wall or by the processor time of the whole process. */
export async function clocked<T>(work: () => T | Promise<T>): Promise<{ seconds: number; value: T }> {
  if (!process.env.ECOSWEEP_BENCH_CPU_TIME) return timed(work);
  const before = process.cpuUsage();
  const value = await work();
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, value };
}
