import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, expect, test, vi } from "vitest";
import { sweep, sweepChunks } from "../../src/sweep/sweep.js";
import { launch, logistic } from "./support.js";

// Real threads, with a hand on each.
const hooks = vi.hoisted(() => ({}));
vi.mock("../../src/sweep/threads/spawn.js", async (original) => {
  const real = await original();
  const spawnThread = async (onReply, onDeath) => {
    const number = hooks.spawned++;
    hooks.beforeSpawn?.(number);
    const thread = await real.spawnThread(onReply, onDeath);
    const post = (request) => {
      hooks.jobs.push(request.job);
      if (hooks.kills?.(request.job)) thread.stop();
      else thread.post(request);
    };
    return { ...thread, post };
  };
  return { spawnThread, coreCount: async () => 4 };
});

beforeEach(() => void Object.assign(hooks, { spawned: 0, jobs: [], beforeSpawn: undefined, kills: undefined }));

const vary = { r: { from: 0.1, to: 1, count: 1000 } };
const expected = () => sweep(logistic, { vary, threads: 1 });

test("the chunk of a thread that dies is done again", async () => {
  hooks.kills = () => [2, 5].includes(hooks.jobs.length);
  expect(await sweep(logistic, { vary, threads: 2 })).toEqual(await expected());
  expect(hooks.jobs.length - new Set(hooks.jobs).size).toBe(2);
});

test("a chunk that kills every thread ends the sweep, with its rows named", async () => {
  hooks.kills = ({ start }) => start === 32;
  await expect(sweep(logistic, { vary, threads: 2 })).rejects.toThrow("3 threads in turn died on rows 32 to 63");
});

test.each([0, 1])("a host that allows %i threads still gets every row", async (allowed) => {
  hooks.beforeSpawn = (number) => {
    if (number >= allowed) throw new Error("not allowed");
  };
  let threads = 0;
  const result = await sweep(logistic, { vary, threads: 3, onProgress: (progress) => ({ threads } = progress) });
  expect(result).toEqual(await expected());
  expect(threads).toBe(1);
  expect(hooks.jobs.length > 0).toBe(allowed > 0);
});

test("a small sweep starts no thread, and a large one does", async () => {
  await sweep(logistic, { vary: { r: { from: 0.1, to: 1, count: 30 } } });
  expect(hooks.spawned).toBe(0);
  for await (const _ of sweepChunks(logistic, { vary: { r: { from: 0.1, to: 1, count: 1e9 } } })) {
    if (hooks.jobs.length > 0) break;
  }
  expect(hooks.spawned).toBeGreaterThan(1);
});

test("the threads wait for a slow consumer", async () => {
  const chunks = sweepChunks(logistic, { vary: { r: { from: 0.1, to: 1, count: 1e9 } }, threads: 2 });
  await chunks.next();
  await sleep(300);
  expect(hooks.jobs.length).toBeLessThanOrEqual(8);
  await chunks.return();
});

test("an iterator that is dropped does not keep the process alive", async () => {
  const script = `
    import { sweepChunks } from "ecosweep";
    const vary = { r: { from: 0.1, to: 1, count: 1e9 } };
    let threads;
    const onProgress = (progress) => ({ threads } = progress);
    const { value } = await sweepChunks(${JSON.stringify(logistic)}, { vary, threads: 2, onProgress }).next();
    console.log(value.columns.status[0], threads);`;
  const { done } = launch(process.execPath, ["--input-type=module", "-e", script]);
  expect(await done).toEqual({ status: 0, stdout: "ok 2\n", stderr: "" });
});
