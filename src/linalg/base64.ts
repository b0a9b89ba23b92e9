/** The bytes of a WebAssembly binary that the build has embedded as text. */
export function decodeBase64(encoded: string): Uint8Array<ArrayBuffer> {
  // Node.js decodes natively, whereas this loop runs before it has been optimized.
  if ("Buffer" in globalThis) return globalThis.Buffer.from(encoded, "base64");
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
