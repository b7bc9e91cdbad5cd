import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { encodeJob, versionedQueue } from "../../src/node/cluster/protocol.js";
import { sweep, worker } from "../../src/node/index.js";
import { ecosweep, fragile, launch, logistic, patches, scratch, slow, until } from "../sweep/support.js";

const PASSWORD = "s3cret-word";
const installed = spawnSync("redis-server", ["--version"]).status === 0;
if (!installed && !process.env.CI) console.warn("redis-server is not installed, so the cluster tests are skipped.");

async function listen() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

const urlOf = (port, password = PASSWORD) => `redis://:${password}@127.0.0.1:${port}`;

async function startRedis(at, port) {
  const args = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", PASSWORD];
  const server = launch("redis-server", args, { cwd: at() });
  await until(() => server.printed.stdout.includes("Ready to accept"));
  return server;
}

async function cluster() {
  const at = scratch();
  const port = await freePort();
  const server = await startRedis(at, port);
  return { at, port, server, redis: urlOf(port) };
}

function inspect(redis) {
  const client = new Redis(redis).on("error", () => {});
  onTestFinished(() => client.disconnect());
  return { client, queue: new Queue(versionedQueue("ecosweep"), { connection: client }).on("error", () => {}) };
}

function serve(redis) {
  const controller = new AbortController();
  const done = worker({ redis, threads: 1, signal: controller.signal, onNotice: () => {} });
  const stop = () => {
    controller.abort();
    return done;
  };
  onTestFinished(stop);
  return stop;
}

test.runIf(process.env.CI)("redis-server is installed", () => expect(installed).toBe(true));

describe.skipIf(!installed)("on a real Redis", () => {
  test("two workers, of which one is killed mid-job, give the file of one thread", async () => {
    const { at, port, redis } = await cluster();
    const { client, queue } = inspect(redis);
    const workers = [
      ecosweep(at(), `worker --redis ${redis} --threads 1`),
      ecosweep(at(), `worker --redis redis://127.0.0.1:${port} --threads 1`, { ECOSWEEP_REDIS_PASSWORD: PASSWORD }),
    ];
    await until(() => workers.every(({ printed }) => printed.stderr.includes("Ready")));
    const line = "sweep model.json --vary r=0.1:1:2000 --steps 50000";
    const submitter = ecosweep(at(), `${line} --redis ${redis} -o cluster.csv`);
    // Both are frozen while we look, so that the victim cannot finish its job before it dies.
    const [victim, survivor] = workers.map(({ child }) => child);
    await until(async () => {
      for (const child of [victim, survivor]) child.kill("SIGSTOP");
      const busy = (await queue.getActiveCount()) === 2 && (await queue.getActiveCount()) === 2;
      victim.kill(busy ? "SIGKILL" : "SIGCONT");
      survivor.kill("SIGCONT");
      return busy;
    });
    await ecosweep(at(), `${line} --threads 1 -o local.csv`).done;
    expect(await submitter.done).toMatchObject({ status: 0 });
    for (const suffix of ["csv", "csv.meta.json"]) {
      expect(readFileSync(at(`cluster.${suffix}`)).equals(readFileSync(at(`local.${suffix}`)))).toBe(true);
    }
    expect(JSON.stringify(await client.xrange(queue.toKey("events"), "-", "+"))).toContain("stalled");
    expect(await client.keys("ecosweep:*")).toEqual([]);

    survivor.kill("SIGTERM");
    expect(await workers[1].done).toMatchObject({ status: 0, stdout: expect.stringContaining("Computed") });
    const files = readdirSync(at()).map((name) => readFileSync(at(name), "utf8"));
    expect(JSON.stringify([files, submitter.printed, workers.map(({ printed }) => printed)])).not.toContain(PASSWORD);
  });

  test("a sweep says that it waits for workers, and goes on when one comes", async () => {
    const { redis } = await cluster();
    const options = {
      table: { label: ["a", "b", "c"], b: [0, 1, 2] },
      vary: { a: { from: 0, to: 3, count: 50 } },
      steps: 40,
    };
    const notices = [];
    const result = sweep(fragile, { ...options, redis, onNotice: (text) => notices.push(text) });
    await until(() => notices.length > 0);
    expect(notices[0]).toContain("No workers");
    const stop = serve(redis);
    expect(await result).toEqual(await sweep(fragile, options));
    expect(await stop()).toMatchObject({ rows: 150 });
  });

  test("without workers it gives up, and takes its jobs back", async () => {
    const { at, redis } = await cluster();
    const { status, stderr } = await ecosweep(
      at(),
      `sweep model.json --vary r=1,2 --redis ${redis} --wait 0.5 -o a.csv`,
    ).done;
    expect([status, existsSync(at("a.csv"))]).toEqual([1, false]);
    expect(stderr).toContain("none came in 0.5 s");
    expect(await inspect(redis).queue.getWaitingCount()).toBe(0);
  });

  test("a server that restarts empty is given the jobs again", async () => {
    const { at, port, server, redis } = await cluster();
    const notices = [];
    const vary = { r: { from: 0.1, to: 1, count: 300 } };
    const result = sweep(logistic, { vary, redis, onNotice: (text) => notices.push(text) });
    await until(() => notices.length > 0);
    server.child.kill("SIGKILL");
    await until(() => notices.some((text) => text.includes("Lost the connection")));
    await startRedis(at, port);
    serve(redis);
    expect(await result).toEqual(await sweep(logistic, { vary }));
  });

  test("a server that stays away ends the sweep", async () => {
    const { at, server, redis } = await cluster();
    const { printed, done } = ecosweep(at(), `sweep model.json --vary r=1,2 --redis ${redis} --wait 2`);
    await until(() => printed.stderr.includes("No workers"));
    server.child.kill("SIGKILL");
    expect(await done).toMatchObject({ status: 1, stderr: expect.stringContaining("has not answered for 2 s") });
  });

  test("a worker can be stopped while the server is away", async () => {
    const { at, server, redis } = await cluster();
    const { child, printed, done } = ecosweep(at(), `worker --redis ${redis}`);
    await until(() => printed.stderr.includes("Ready"));
    server.child.kill("SIGKILL");
    await until(() => printed.stderr.includes("Lost the connection"));
    child.kill("SIGINT");
    expect(await done).toMatchObject({ status: 0, stderr: expect.stringMatching(/trying again\.\n$/) });
  });

  test("a worker refuses what is not a sound job, and carries on", async () => {
    const { redis } = await cluster();
    const { queue } = inspect(redis);
    const spec = { model: logistic, design: { vary: { r: [1, 2] } }, settings: { task: "simulate" } };
    const sound = encodeJob("run", spec, { start: 0, rows: 2, encoding: "csv" });
    const cases = [
      ["text", "not a job"],
      [{ ...sound, ecosweep: "0.0.0" }, "comes from ecosweep 0.0.0"],
      [{ ...sound, rows: 3 }, "rows: expected"],
      [{ ...sound, spec: { ...spec, model: { ...logistic, equations: { x: "process.exit(1)" } } } }, "equations.x"],
      [{ ...sound, spec: { ...spec, settings: { task: "simulate", steps: -1 } } }, "steps"],
      [
        { ...sound, spec: { ...spec, design: { ...spec.design, table: { names: ["K"], rows: 1 } } } },
        "table does not fit",
      ],
    ];
    serve(redis);
    for (const [data, reason] of cases) {
      const { id } = await queue.add("rows", data);
      await until(async () => (await queue.getJobState(id)) === "failed");
      expect((await queue.getJob(id)).failedReason).toContain(reason);
    }
    expect(await sweep(logistic, { vary: { r: [1, 2] }, redis })).toMatchObject({ counts: { ok: 2 } });
  });

  test("a model's tables and events, and the sweep's options, reach the workers", async () => {
    const { at, redis } = await cluster();
    const model = patches(at);
    const options = { task: "simulate", integrator: "stiff", vary: { r: [0.1, 0.2], N: [1, 2] } };
    serve(redis);
    expect(await sweep(model, { ...options, redis, onNotice: () => {} })).toEqual(await sweep(model, options));
  });

  test("a worker of another version is passed over", async () => {
    const { redis } = await cluster();
    // As release 0.1.0 does, it takes what is on the queue, and fails what is not of its own version.
    const connection = new Redis(redis, { maxRetriesPerRequest: null }).on("error", () => {});
    const old = new Worker("ecosweep", () => Promise.reject(new Error("another version")), { connection });
    onTestFinished(async () => {
      await old.on("error", () => {}).close(true);
      connection.disconnect();
    });
    await old.waitUntilReady();
    const notices = [];
    const result = sweep(logistic, { vary: { r: [1, 2] }, redis, onNotice: (text) => notices.push(text) });
    await until(() => notices.length > 0);
    expect(notices[0]).toMatch(/No workers .* with ecosweep \d/);
    serve(redis);
    expect(await result).toMatchObject({ counts: { ok: 2 } });
  });

  test("a user needs no admin or dangerous commands", async () => {
    const { port, redis: admin } = await cluster();
    const { client } = inspect(admin);
    await client.acl("SETUSER", "guest", "on", ">word", "~*", "&*", "+@all", "-@admin", "-@dangerous");
    const redis = `redis://guest:word@127.0.0.1:${port}`;
    serve(redis);
    expect(await sweep(logistic, { vary: { r: [1, 2] }, redis, onNotice: () => {} })).toMatchObject({
      counts: { ok: 2 },
    });
  });

  test("a worker that is stopped mid-job hands the job back", async () => {
    const { at, redis } = await cluster();
    const { queue } = inspect(redis);
    writeFileSync(at("slow.json"), JSON.stringify(slow));
    const { child, done } = ecosweep(at(), `worker --redis ${redis} --threads 1`);
    ecosweep(at(), `sweep slow.json --vary r=1 --steps 2000000 --redis ${redis}`);
    await until(async () => (await queue.getActiveCount()) === 1);
    child.kill("SIGINT");
    expect(await done).toMatchObject({ status: 0, stdout: "Computed 0 rows in 0 jobs.\n" });
    expect(await queue.getWaitingCount()).toBe(1);
  });

  test("a wrong password is reported and not shown", async () => {
    const { port } = await cluster();
    const error = await worker({ redis: urlOf(port, "not-the-word") }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "redis-unreachable", message: expect.stringContaining("WRONGPASS") });
    expect(JSON.stringify(error, Object.getOwnPropertyNames(error))).not.toContain("not-the-word");
  });
});

test.each(["worker", "sweep model.json --vary r=1,2 -o a.csv"])("%s reports an unreachable Redis", async (line) => {
  const at = scratch();
  const port = await freePort();
  const { status, stderr } = await ecosweep(at(), `${line} --redis ${urlOf(port)}`).done;
  expect(status).toBe(1);
  expect(stderr).toMatch(new RegExp(`^error: Cannot connect to Redis at redis://127.0.0.1:${port} \\(.*\\)\\.\n$`));
  expect(readdirSync(at())).toEqual(["model.json"]);
});

test("rediss:// tells the server the name that it was called by", async () => {
  const names = [];
  const SNICallback = (name, answer) => {
    names.push(name);
    answer(new Error("there is no certificate"));
  };
  const server = createTlsServer({ SNICallback }).listen(0, "localhost");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  await expect(worker({ redis: `rediss://localhost:${server.address().port}` })).rejects.toThrow("Cannot connect");
  expect(names[0]).toBe("localhost");
});

test("a malformed URL is refused without being repeated", async () => {
  const host = `127.0.0.1:${await freePort()}`;
  for (const redis of [
    `http://:${PASSWORD}@${host}`,
    `redis://:${PASSWORD}/x@${host}`,
    `redis://${host}#${PASSWORD}@${host}`,
  ]) {
    const { name, message } = await worker({ redis }).catch((thrown) => thrown);
    expect(name).toBe("InputError");
    expect(message).not.toContain(PASSWORD);
  }
});
