import { isIP } from "node:net";
import type { Redis } from "ioredis";
import { InputError, SweepError } from "../../errors.js";
import { badOption } from "../../model/options.js";
import { notifierOf } from "../notice.js";
import type { ClusterOptions } from "../types.js";

const CONNECT_TIMEOUT_MS = 5000;
const RETRY_MS = 500;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Connection {
  readonly bullmq: Pick<typeof import("bullmq"), "Queue" | "Worker" | "WaitingError">;
  readonly client: Redis;
  /** As the user named it. */
  readonly queue: string;
  /** The server's URL without its user name, password and query: the only form that may be shown. */
  readonly address: string;
  /** The message of an error from Redis or its client, with any password blanked. */
  describe(error: unknown): string;
  notify(message: string): void;
  disconnect(): void;
}

function parseUrl(text: string): { url: URL; password: string | undefined } {
  try {
    const url = new URL(text);
    // An @ after the host is the end of a password whose start has been taken for the host.
    if (
      /^rediss?:$/.test(url.protocol) &&
      url.hostname &&
      /^(\/\d*)?$/.test(url.pathname) &&
      !`${url.search}${url.hash}`.includes("@")
    ) {
      return { url, password: decodeURIComponent(url.password) || url.searchParams.get("password") || undefined };
    }
  } catch {
    // The parser's own error would repeat the text, password and all.
  }
  const message = "expected a URL such as redis://host:6379, rediss://user:password@host:6380 or redis://host/2";
  const hint = "Percent-encode the signs in a password, or put it in ECOSWEEP_REDIS_PASSWORD.";
  throw new InputError({ code: "bad-option", path: "redis", message, hint });
}

async function loadPeers(): Promise<[Connection["bullmq"], { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    if (!/MODULE_NOT_FOUND/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    const message = "this needs the packages bullmq and ioredis";
    throw new InputError({ code: "missing-package", path: "redis", message, hint: "Run: npm install bullmq ioredis" });
  }
}

/** Fails at once if the server cannot be reached. Once connected, it reconnects by itself and says so. */
export async function connect(redis: string, options: ClusterOptions): Promise<Connection> {
  const { queue = "ecosweep" } = options;
  if (typeof queue !== "string" || !/^[\w.-]+$/.test(queue))
    throw badOption("queue", "a name of letters, digits, . - and _", queue);
  const notify = notifierOf(options);
  const { url, password = process.env.ECOSWEEP_REDIS_PASSWORD || undefined } = parseUrl(redis);
  const address = `${url.protocol}//${url.host}${url.pathname}`;
  const describe = (error: unknown): string => {
    const { message, code } = error as NodeJS.ErrnoException;
    const text = message || code || String(error);
    return password ? text.replaceAll(password, "***") : text;
  };
  const [bullmq, ioredis] = await loadPeers();
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const client = new ioredis.Redis({
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    username: decodeURIComponent(url.username) || undefined,
    password,
    // Hosted servers share an address, and are told apart by name. TLS allows no address in the place of one.
    tls: url.protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
    // That check needs INFO, which a user without admin commands may not run.
    enableReadyCheck: false,
    lazyConnect: true,
    // BullMQ needs commands to wait for a lost connection. The callers keep their own time.
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MS,
  });
  try {
    await firstConnection(client);
  } catch (error) {
    client.disconnect();
    throw new SweepError("redis-unreachable", `Cannot connect to Redis at ${address} (${describe(error)}).`);
  }
  announceOutages(client, address, notify);
  return { bullmq, client, queue, address, describe, notify, disconnect: closerOf(client) };
}

/** BullMQ duplicates the client, and leaves a duplicate reconnecting for ever if it is closed during an outage. */
function closerOf(client: Redis): () => void {
  const clients = [client];
  const duplicate = client.duplicate.bind(client) as (options?: object) => Redis;
  client.duplicate = ((options) => {
    const copy = duplicate(options).on("error", () => {});
    clients.push(copy);
    return copy;
  }) as Redis["duplicate"];
  return () => {
    for (const each of clients) {
      each.options.retryStrategy = () => null;
      each.disconnect();
    }
  };
}

function announceOutages(client: Redis, address: string, notify: Connection["notify"]): void {
  let lost = false;
  client.on("reconnecting", () => {
    if (!lost) notify(`Lost the connection to Redis at ${address}; trying again.`);
    lost = true;
  });
  client.on("ready", () => {
    if (lost) notify(`Connected to Redis at ${address} again.`);
    lost = false;
  });
}

function firstConnection(client: Redis): Promise<void> {
  let timer: NodeJS.Timeout;
  return new Promise<void>((resolve, reject) => {
    timer = setTimeout(reject, CONNECT_TIMEOUT_MS, new Error(`no answer in ${CONNECT_TIMEOUT_MS / 1000} s`));
    // This listener stays, to absorb the error of each later attempt to reconnect.
    client.on("error", reject);
    client.connect().then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}

/** Whether `promise` settles before the time is up or `signal` aborts. A command to a lost server never does. */
export function settlesWithin(promise: Promise<unknown>, milliseconds: number, signal?: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (settled: boolean): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
      resolve(settled);
    };
    const giveUp = (): void => end(false);
    const timer = setTimeout(giveUp, Math.min(milliseconds, LONGEST_TIMER_MS));
    signal?.addEventListener("abort", giveUp);
    promise.catch(() => {}).then(() => end(true));
  });
}
