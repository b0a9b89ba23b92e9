import { error, fail, isError, ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";

/** Exit codes, by the status of a result or the kind of fault. */
export const EXIT = { optimal: 0, error: 1, usage: 2, infeasible: 3, unbounded: 4, inaccurate: 5, stopped: 5 } as const;

export function failUsage(message: string, hint?: string): never {
  return fail("bad-option", NOWHERE, message, hint);
}

export function diagnosticsOf(fault: unknown): Diagnostic[] {
  if (fault instanceof ModelError) return fault.diagnostics;
  const cause = fault instanceof Error ? fault.message : String(fault);
  return [
    error(
      "internal",
      NOWHERE,
      `qcqp failed unexpectedly: ${cause}`,
      "this is a bug in qcqp; please report it with the model",
    ),
  ];
}

/** A fault may quote an argument, and that may be the URL of a queue in the wrong place. */
export function withoutPasswords(diagnostic: Diagnostic): Diagnostic {
  const hide = (text: string): string => text.replace(/(rediss?:\/\/).*@/gis, "$1***@");
  const { message, hint } = diagnostic;
  return { ...diagnostic, message: hide(message), ...(hint !== undefined && { hint: hide(hint) }) };
}

export function exitCodeOf(diagnostics: readonly Diagnostic[]): number {
  const errors = diagnostics.filter(isError);
  if (errors.length === 0) return 0;
  return errors.every(({ code }) => code === "bad-option" || code === "bad-command") ? EXIT.usage : EXIT.error;
}

const REASONS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "a part of its path is not a folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "the disk is read-only"],
  ["ENOSPC", "the disk is full"],
  ["ENAMETOOLONG", "its name is too long"],
  ["ELOOP", "its links form a loop"],
]);

/** Why a call to the file system failed, in plain words. */
export function reasonOf(fault: unknown): string {
  const { code = "", message } = fault as NodeJS.ErrnoException;
  return REASONS.get(code) ?? message;
}
