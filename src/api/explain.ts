import { toScsProblem } from "../backend/emit.js";
import type { Stages } from "../pipeline/stages.js";
import { explainInText } from "../report/explain/text.js";
import type { Trace } from "../report/explain/trace.js";
import { conesInLatex } from "../report/latex/cones.js";
import { modelInLatex } from "../report/latex/model.js";
import type { Explanation } from "../types.js";
import type { Built } from "./front.js";
import type { ConvexForm } from "./spellings.js";

export function explain(
  built: Built,
  form: ConvexForm,
  stages: Stages,
  reduction: "auto" | "textbook",
  search?: Trace["search"],
): Explanation {
  const { program, parameters, model: text } = built;
  const { model, lowered, notes, relaxations } = form;
  const {
    change,
    steps,
    scaled: { scaling },
    all,
  } = stages;
  const isTextbook = reduction === "textbook";
  const trace: Trace = {
    program,
    parameters,
    model,
    text,
    notes,
    relaxations,
    lowered,
    change,
    steps,
    scaling,
    scs: toScsProblem(all.program),
    isTextbook,
    search,
  };
  return {
    text: explainInText(trace),
    latex: { model: modelInLatex({ ...trace, model: text }), cones: conesInLatex(trace) },
  };
}
