import { QUESTIONS, type Answer, type Questions } from "./questions.js";

self.onmessage = ({
  data: { question, values },
}: MessageEvent<{ question: keyof Questions; values: unknown[] }>): void => {
  let answer: Answer<unknown>;
  try {
    answer = { value: Reflect.apply(QUESTIONS[question], undefined, values) };
  } catch (fault) {
    answer = { refusal: fault instanceof Error ? fault.message : String(fault) };
  }
  self.postMessage(answer);
};
