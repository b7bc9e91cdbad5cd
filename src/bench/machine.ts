import { arch, availableParallelism, cpus, platform } from "node:os";

export interface Machine {
  cpu: string;
  cores: number;
  platform: string;
  node: string;
}

export function describeMachine(): Machine {
  const cpu = cpus()[0]?.model.trim() ?? "unknown processor";
  return { cpu, cores: availableParallelism(), platform: `${platform()} ${arch()}`, node: process.versions.node };
}
