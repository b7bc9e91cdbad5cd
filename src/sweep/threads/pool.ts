import { SweepError } from "../../errors.js";
import type { Block, Job } from "../job.js";
import { type Reply, spawnThread, type Thread } from "./spawn.js";

const MOST_ATTEMPTS = 3;
/** Some hosts block a worker without raising an error. */
const START_TIMEOUT_MS = 15_000;

interface Order {
  readonly spec: string;
  readonly job: Job;
  readonly resolve: (block: Block) => void;
  readonly reject: (error: Error) => void;
  attempts: number;
}

interface Member {
  thread?: Thread;
  /** Set until the thread has said that it is ready. */
  starting?: ReturnType<typeof setTimeout>;
  order?: Order;
  spec?: string;
}

/** Runs jobs on up to `size` threads, started as needed. An idle thread does not keep the process alive. */
export class ThreadPool {
  private readonly members = new Set<Member>();
  private readonly waiting: Order[] = [];
  /** Lowered when the host refuses a further thread. */
  private allowed = Infinity;
  private refusal = "the pool is closed";

  constructor(public wanted: number) {}

  get size(): number {
    return Math.min(this.wanted, this.allowed);
  }

  /** Rejects with the code `no-threads` if not one thread can be started. */
  run(spec: string, job: Job): Promise<Block> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ spec, job, resolve, reject, attempts: 0 });
      this.dispatch();
    });
  }

  close(): void {
    this.allowed = 0;
    this.waiting.length = 0;
    for (const member of this.members) this.dismiss(member);
  }

  private dispatch(): void {
    let starting = 0;
    for (const member of this.members) {
      if (member.starting !== undefined) starting++;
      else if (!member.order) this.assign(member, this.waiting.shift());
    }
    for (; starting < this.waiting.length && this.members.size < this.size; starting++) void this.recruit();
    if (this.size > 0) return;
    const error = new SweepError("no-threads", `No thread could be started (${this.refusal}).`);
    for (const order of this.waiting.splice(0)) order.reject(error);
  }

  private assign(member: Member, order: Order | undefined): void {
    member.order = order;
    member.thread?.hold(order !== undefined);
    if (!order) return;
    member.thread?.post({ spec: order.spec === member.spec ? undefined : order.spec, job: order.job });
    member.spec = order.spec;
  }

  private async recruit(): Promise<void> {
    const onDeath = (cause: string): void => this.bury(member, cause);
    const member: Member = { starting: setTimeout(onDeath, START_TIMEOUT_MS, "it did not answer") };
    this.members.add(member);
    try {
      member.thread = await spawnThread((reply) => this.receive(member, reply), onDeath);
      if (!this.members.has(member)) member.thread.stop();
    } catch (error) {
      onDeath(String(error));
    }
  }

  private receive(member: Member, reply: Reply): void {
    if (reply === "ready") {
      clearTimeout(member.starting);
      member.starting = undefined;
    } else if ("block" in reply) member.order?.resolve(reply.block);
    else {
      member.order?.reject(new SweepError("job-failed", reply.error));
      member.spec = undefined;
    }
    member.order = undefined;
    this.dispatch();
  }

  private bury(member: Member, cause: string): void {
    if (!this.members.has(member)) return;
    this.dismiss(member);
    const { order } = member;
    if (member.starting !== undefined) {
      this.allowed = this.members.size;
      this.refusal = cause;
    } else if (order && ++order.attempts < MOST_ATTEMPTS) this.waiting.unshift(order);
    else if (order) {
      const { start, rows } = order.job;
      const message = `${MOST_ATTEMPTS} threads in turn died on rows ${start} to ${start + rows - 1} (${cause}).`;
      order.reject(new SweepError("job-failed", message));
    }
    this.dispatch();
  }

  private dismiss(member: Member): void {
    this.members.delete(member);
    clearTimeout(member.starting);
    member.thread?.stop();
  }
}
