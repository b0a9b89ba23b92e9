import type { Answer, Questions } from "./questions.js";

/** Puts one question at a time to a worker. An abort ends the worker, and the next question starts another. */
export class Analyst {
  private worker?: Worker;

  ask<Name extends keyof Questions>(
    signal: AbortSignal,
    question: Name,
    ...values: Parameters<Questions[Name]>
  ): Promise<Answer<ReturnType<Questions[Name]>>> {
    signal.throwIfAborted();
    const worker = (this.worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }));
    return new Promise((resolve, reject) => {
      const dismiss = (): void => {
        worker.terminate();
        this.worker = undefined;
      };
      signal.onabort = () => {
        dismiss();
        reject(signal.reason);
      };
      worker.onerror = (event) => {
        dismiss();
        resolve({ refusal: event.message || "the page's worker could not start" });
      };
      worker.onmessage = ({ data }) => {
        signal.onabort = null;
        resolve(data);
      };
      worker.postMessage({ question, values });
    });
  }
}
