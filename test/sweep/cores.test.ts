import { expect, test, vi } from "vitest";
import { cgroupCores, coreCount, slurmCores } from "../../src/sweep/threads/cores.js";

const V1 = "/sys/fs/cgroup/cpu,cpuacct";

test.each([
  [Infinity, {}],
  [Infinity, { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "max 100000\n" }],
  [2, { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "150000 100000\n" }],
  [1, { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "10000 100000\n" }],
  [
    3,
    {
      "/proc/self/cgroup": "0::/user.slice/job\n",
      "/sys/fs/cgroup/user.slice/job/cpu.max": "800000 100000\n",
      "/sys/fs/cgroup/user.slice/cpu.max": "300000 100000\n",
    },
  ],
  [
    4,
    {
      "/proc/self/cgroup": "5:cpuset:/docker/a1\n4:cpu,cpuacct:/docker/a1\n",
      [`${V1}/cpu.cfs_quota_us`]: "200000\n",
      [`${V1}/cpu.cfs_period_us`]: "50000\n",
    },
  ],
  [
    Infinity,
    {
      "/proc/self/cgroup": "4:cpu,cpuacct:/\n",
      [`${V1}/cpu.cfs_quota_us`]: "-1\n",
      [`${V1}/cpu.cfs_period_us`]: "100000\n",
    },
  ],
])("a control group allows %d cores (%#)", (cores, files) => {
  expect(cgroupCores((path) => files[path] ?? "")).toBe(cores);
});

test("Slurm's allocation is that of the task, or else of the node", async () => {
  expect(slurmCores({ SLURM_CPUS_PER_TASK: "4", SLURM_CPUS_ON_NODE: "16" })).toBe(4);
  expect(slurmCores({ SLURM_CPUS_PER_TASK: "", SLURM_CPUS_ON_NODE: "16" })).toBe(16);
  expect(slurmCores({})).toBe(Infinity);
  vi.stubEnv("SLURM_CPUS_PER_TASK", "1");
  expect(await coreCount()).toBe(1);
  vi.unstubAllEnvs();
});
