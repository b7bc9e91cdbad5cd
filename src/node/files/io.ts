import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { InputError } from "../../errors.js";

const READ_BYTES = 2 ** 20;
const FLUSH_BYTES = 2 ** 23;

export function badFile(file: string, code: string, message: string, hint?: string): InputError {
  return new InputError({ code, file, message, hint });
}

/** Zero for a file that is not there. */
export async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

export async function* streamBytes(path: string, start = 0, end = Infinity): AsyncGenerator<Buffer> {
  if (start < end) yield* createReadStream(path, { start, end: end - 1, highWaterMark: READ_BYTES });
}

/** Batches of whole lines, one character a byte. A last line without its end is left out. */
export async function* readLines(path: string, start: number): AsyncGenerator<string[]> {
  let rest = "";
  for await (const bytes of streamBytes(path, start)) {
    const lines = (rest + bytes.toString("latin1")).split("\n");
    rest = lines.pop() as string;
    yield lines;
  }
}

/** Batches of `count` records of `size` bytes. The last may be shorter, and a broken record is left out. */
export async function* readRecords(path: string, size: number, count: number): AsyncGenerator<Uint8Array> {
  for await (const bytes of createReadStream(path, { highWaterMark: size * count })) {
    yield bytes.subarray(0, bytes.length - (bytes.length % size));
  }
}

export async function checksumOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const bytes of streamBytes(path)) hash.update(bytes);
  return hash.digest("hex");
}

/**
 * Adds to a file, and keeps its checksum. It writes at explicit positions, so that two runs of one sweep that
 * overlap, as when a scheduler restarts a job, put the same bytes in the same places.
 */
export class Appender {
  private readonly hash = createHash("sha256");
  private position = 0;
  private unflushed = 0;
  private flushing: Promise<void> = Promise.resolve();

  private constructor(private readonly handle: FileHandle) {}

  /** Keeps the first `kept` bytes of the file, and drops the rest. */
  static async open(path: string, kept = 0): Promise<Appender> {
    const appender = new Appender(await open(path, kept > 0 ? "r+" : "w"));
    try {
      if (kept > 0) await appender.handle.truncate(kept);
      for await (const bytes of streamBytes(path, 0, kept)) appender.hash.update(bytes);
    } catch (error) {
      await appender.close();
      throw error;
    }
    appender.position = kept;
    return appender;
  }

  async write(bytes: Uint8Array): Promise<void> {
    // A disk that is filling up takes part of a write before it refuses the rest.
    for (let done = 0; done < bytes.length; ) {
      done += (await this.handle.write(bytes, done, bytes.length - done, this.position + done)).bytesWritten;
    }
    this.position += bytes.length;
    this.hash.update(bytes);
    this.unflushed += bytes.length;
    if (this.unflushed >= FLUSH_BYTES) await this.startFlush();
  }

  /** Flushing alongside the computing leaves little for the end, when every thread would stand idle. */
  private async startFlush(): Promise<void> {
    await this.flushing;
    this.unflushed = 0;
    this.flushing = this.handle.datasync();
    // Its failure is raised where it is next awaited.
    this.flushing.catch(() => {});
  }

  /** Waits until the bytes are on the disk, and gives their checksum. */
  async commit(): Promise<string> {
    await this.flushing;
    await this.handle.sync();
    return this.hash.digest("hex");
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

/** Writes a whole file, and gives its checksum. */
export async function writeWhole(
  path: string,
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<string> {
  const file = await Appender.open(path);
  try {
    for await (const bytes of pieces) {
      signal?.throwIfAborted();
      await file.write(bytes);
    }
    return await file.commit();
  } finally {
    await file.close();
  }
}
