// A link's fragment is `#v1=` or `#v2=` and then the state as JSON, in UTF-8, compressed with zlib, in base64url.
// Browsers send no fragment to a server, and zlib's checksum exposes a link that was cut short.
import { InputError } from "../errors.js";
import { checkState, type State } from "./state.js";

/** The second adds tables. It is written only for those, so that other links open in an older playground too. */
const VERSIONS = ["1", "2"];

export const LINK_LIMITS = { characters: 32_000, bytes: 200_000 } as const;

export async function writeLink({ files = {}, ...state }: State): Promise<string> {
  // A file that was dropped by mistake must not be shared.
  const named = Object.entries(files).filter(([name]) => state.model.includes(name));
  const version = VERSIONS[named.length > 0 ? 1 : 0];
  const json = new Blob([JSON.stringify(named.length > 0 ? { ...state, files: Object.fromEntries(named) } : state)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  const fragment = `#v${version}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  if (json.size > LINK_LIMITS.bytes || fragment.length > LINK_LIMITS.characters) {
    throw badLink("this model is too large for a link", "Pass its files on instead.");
  }
  return fragment;
}

/** Throws an `InputError` for anything that `writeLink` could not have written. */
export async function readLink(fragment: string): Promise<State> {
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge();
  const [, version, payload] = /^#v(\d{1,4})=(.*)$/.exec(fragment) ?? [];
  if (version === undefined) throw badLink("this is not a playground link");
  if (!VERSIONS.includes(version)) {
    throw badLink(
      `this link is of version ${version}, and this playground reads up to ${VERSIONS.at(-1)}`,
      "Use a newer ecosweep.",
    );
  }
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    return checkState(JSON.parse(await inflate(Uint8Array.from(binary, (letter) => letter.charCodeAt(0)))));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw badLink("this link is damaged", "It may have been cut short when it was copied.");
  }
}

/** Stops at the limit, since a short link can unpack to a thousand times its size. */
async function inflate(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let text = "";
  for (let size = 0; size <= LINK_LIMITS.bytes; ) {
    const { done, value } = await reader.read();
    if (done) return text + decoder.decode();
    size += value.length;
    text += decoder.decode(value, { stream: true });
  }
  await reader.cancel();
  throw tooLarge();
}

function tooLarge(): InputError {
  return badLink("this link holds more than a link may");
}

function badLink(message: string, hint?: string): InputError {
  return new InputError({ code: "bad-link", message, hint });
}
