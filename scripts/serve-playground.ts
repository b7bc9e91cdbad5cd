import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** Runs `playground` from the built command at `bin`, for a test or a benchmark to drive. */
export async function servePlayground(bin: string, ...args: string[]): Promise<{ url: string; stop(): void }> {
  const server = spawn(process.execPath, [bin, "playground", "--port", "0", "--json", ...args]);
  let errors = "";
  server.stderr.on("data", (text) => {
    errors += text;
  });
  for await (const line of createInterface(server.stdout))
    return { url: JSON.parse(line).url, stop: () => server.kill() };
  throw new Error(`The playground did not start. ${errors}`);
}
