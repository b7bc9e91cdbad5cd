// What the code that runs everywhere needs to know of Node, asked in ways that no bundler can see.

export function inNode(): boolean {
  return typeof process === "object" && typeof process.versions?.node === "string" && typeof Worker !== "function";
}

/** The import serves Node before 20.16. */
export async function nodeModule<Module>(name: string): Promise<Module> {
  return (process.getBuiltinModule?.(name) as Module) ?? import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

/** The text of a file under /proc or /sys. Empty where there is none, as everywhere but on Linux. */
export function readSystemFile(path: string, fs?: typeof import("node:fs")): string {
  try {
    return (fs ?? process.getBuiltinModule("fs")).readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

let addressBytes: number | undefined;

/** The bytes of address space that `ulimit -v` allows the process. */
export function addressLimit(): number {
  addressBytes ??= Number(/^Max address space +(\d+)/m.exec(readSystemFile("/proc/self/limits"))?.[1] ?? Infinity);
  return addressBytes;
}
