// Installs the package as a stranger would, from a tarball and from a git URL, and runs the main job from each.
// It works on a copy of the tree, so dist/ is left alone.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const scratch = mkdtempSync(join(tmpdir(), "ecosweep-package-"));
const reference = JSON.parse(readFileSync("test/fixtures/papers/reference.json", "utf8"));
const OPTIMUM: number = reference.models.sundarbans.optimal[0].objective.value;

const LIBRARY_USE = `
import { models, solve, sweep } from "ecosweep";
const { model } = models("sundarbans");
const { columns } = await sweep(model, { vary: { m: [0.021, 0.1, 0.2, 0.3] }, threads: 2 });
console.log(JSON.stringify([solve(model).objective, columns.objective[0]]));
`;

const TYPED_USE = `
import { defineModel, solve } from "ecosweep";
const model = defineModel({ states: { x: 1 }, controls: { u: {} }, equations: { x: "u" }, time: { end: 1 } });
export const control: Float64Array = solve(model).controls.u;
// @ts-expect-error: the types are real, not any
solve(model).controls.v;
`;

function run(command: string, cwd: string): string {
  return execSync(command, { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: Infinity });
}

function tool(name: string): string {
  return `"${resolve("node_modules/.bin", name)}"`;
}

/** A repository of the files as they are now, committed or not. */
function snapshot(): string {
  const copy = join(scratch, "source");
  const files = run("git ls-files -z --cached --others --exclude-standard", ".").split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(copy, file));
  const commit = "git -c user.name=check -c user.email=check@example.invalid -c commit.gpgsign=false commit -qnm copy";
  run(`git init -q && git add . && ${commit}`, copy);
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  return copy;
}

/** Packs the build that installing from git has just made, since building is most of the work. */
function pack(source: string, installed: string): string {
  cpSync(join(installed, "node_modules/ecosweep/dist"), join(source, "dist"), { recursive: true });
  run("npm pkg delete scripts.prepare", source);
  const name = run("npm pack --silent --pack-destination ..", source).trim().split("\n").at(-1) as string;
  const needed =
    /^package\/(package\.json|README\.md|LICENSE|CITATION\.cff|model\.schema\.json|dist\/.*\.(js|d\.ts|html|css)|docs\/.*\.(md|svg|csv))$/;
  const files = run(`tar -tzf ${name}`, scratch).trim().split(/\r?\n/);
  assert.deepEqual(
    files.filter((file) => !needed.test(file)),
    [],
    "the tarball holds files that no user needs",
  );
  return join(scratch, name);
}

function install(name: string, specifier: string): string {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(`npm install --prefer-offline --no-audit --no-fund "${specifier}"`, folder);
  return folder;
}

/** An import of every entry point that is code. */
function importEverything(): string {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.keys(exports).filter((entry) => !entry.endsWith(".json"));
  return entries.map((entry, i) => `export * as entry${i} from "ecosweep${entry.slice(1)}";\n`).join("");
}

function checkMainJob(folder: string): void {
  writeFileSync(join(folder, "use.js"), importEverything() + LIBRARY_USE);
  const command = (args: string): string => run(`npx --no-install ecosweep ${args} --json`, folder);
  const objectives: number[] = [
    ...JSON.parse(run("node use.js", folder)),
    JSON.parse(command("solve sundarbans")).objective,
    JSON.parse(command("sweep sundarbans --vary m=0.021,0.1,0.2,0.3 --threads 2")).columns.objective[0],
  ];
  for (const objective of objectives) {
    assert(Math.abs(objective / OPTIMUM - 1) < 1e-5, `the objective is ${objective}, not ${OPTIMUM}`);
  }
}

function checkTypes(folder: string): void {
  writeFileSync(join(folder, "typed.ts"), importEverything() + TYPED_USE);
  for (const resolution of ["--module nodenext", "--module preserve --moduleResolution bundler"]) {
    run(`${tool("tsc")} typed.ts --noEmit --strict --skipLibCheck false --target es2022 ${resolution}`, folder);
  }
}

function step<T>(name: string, action: () => T): T {
  const result = action();
  console.log(`ok: ${name}`);
  return result;
}

try {
  const source = snapshot();
  const git = step("git: builds and installs", () => install("git", `git+${pathToFileURL(source)}`));
  const packed = step("npm pack holds only what is needed", () => pack(source, git));
  step("publint", () => run(`${tool("publint")} --strict "${packed}"`, scratch));
  const tarball = step("tarball: installs", () => install("tarball", packed));
  for (const [name, folder] of Object.entries({ git, tarball })) {
    step(`${name}: the library and the command solve and sweep`, () => checkMainJob(folder));
    step(`${name}: the types resolve under nodenext and bundler`, () => checkTypes(folder));
  }
} catch (error) {
  const { message, stdout = "" } = error as Error & { stdout?: string };
  console.error(`failed: ${message}\n${stdout}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
