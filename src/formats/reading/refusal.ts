import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";

/** `found` says what the file has, and `kind` names the class of thing, in the plural. */
export function refuse(span: Span, found: string, kind: string): never {
  return fail("file-unsupported", span, `${found}, and qcqp does not solve models with ${kind}`);
}
