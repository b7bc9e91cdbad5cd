/**
 * The page carries this itself, so it holds on any host. Nothing may be fetched or sent. `blob:` is for a sweep's
 * threads, and `data:` for the icon and the editor's marks.
 */
export const POLICY: string = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "style-src 'self'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
