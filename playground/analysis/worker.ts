import { loadWorkbookReader } from "qcqp";
import { isWorkbookName, type Workspace } from "../workspace/workspace.js";
import { QUESTIONS, type Answer, type Questions } from "./questions.js";

self.onmessage = async ({
  data: { question, values },
}: MessageEvent<{ question: keyof Questions; values: unknown[] }>): Promise<void> => {
  let answer: Answer<unknown>;
  try {
    if ([...(values[0] as Workspace).files.keys()].some(isWorkbookName)) await loadWorkbookReader();
    answer = { value: Reflect.apply(QUESTIONS[question], undefined, values) };
  } catch (fault) {
    answer = { refusal: fault instanceof Error ? fault.message : String(fault) };
  }
  self.postMessage(answer);
};
