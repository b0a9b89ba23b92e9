import { fail } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/span.js";

/** Refuses something that the grammar reads and no solver takes. */
export function unsupported(span: Span, what: string): never {
  return fail("bad-argument", span, `${what} are not supported`);
}
