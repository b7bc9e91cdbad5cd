import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "../errors.js";
import { POLICY } from "./policy.js";
import type { Site } from "./site.js";

const LOOPBACK = "127.0.0.1";
/** The same on every run, so that a bookmarked link opens again. */
export const DEFAULT_PORT = 8326;

const TYPES: Readonly<Record<string, string>> = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

const HEADERS = {
  // A worker takes its policy from its own response, not from the page.
  "Content-Security-Policy": `${POLICY}; frame-ancestors 'none'`,
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

/** Serves a site on loopback, and gives its address. Without a port, it takes the default or else any that is free. */
export async function serve(site: Site, port?: number): Promise<string> {
  const server = createServer((request, response) => answer(site, request, response));
  try {
    await listen(server, port ?? DEFAULT_PORT);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EACCES") throw error;
    if (port !== undefined) {
      const message = `port ${port} ${code === "EACCES" ? "needs privileges" : "is in use"}`;
      throw new InputError({ code: "bad-option", path: "--port", message, hint: "Leave it out to get a free one." });
    }
    await listen(server, 0);
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), "listening");
}

/** Answers from memory. No part of a request reaches the file system. */
function answer(site: Site, { method, url = "/" }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, type: string, body: Buffer | string): void => {
    response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8`, Allow: "GET, HEAD" }).end(body);
  };
  const name = url.split("?")[0].slice(1) || "index.html";
  const content = site.get(name);
  if (method !== "GET" && method !== "HEAD") send(405, "text/plain", "Method not allowed\n");
  else if (content) send(200, TYPES[extname(name)] ?? "text/plain", content);
  else send(404, "text/plain", "Not found\n");
}
