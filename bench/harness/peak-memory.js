import { existsSync, readFileSync } from "node:fs";

/** Peak resident bytes. On Linux `maxRSS` starts from the size of the parent, so the process's own mark is read. */
export function peakMemory() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}
