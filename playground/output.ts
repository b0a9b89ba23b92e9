import type { Diagnostic, Place, Result } from "qcqp";
import { ModelError, solve } from "qcqp/worker";
import { Analyst } from "./analysis/analyst.js";
import type { Answer, Checked } from "./analysis/questions.js";
import { byId, fill, html, type Child } from "./dom.js";
import type { Editor } from "./editor.js";
import { Latest } from "./latest.js";
import { showProblems } from "./views/chrome.js";
import { countOf } from "./views/numbers.js";
import { explanationView, formulaView, matricesView } from "./views/reduction.js";
import { regionView } from "./views/region.js";
import { withReport } from "./views/closing.js";
import { answerView, badge, progressView, statusView } from "./views/result.js";
import { dataOf, optionsOf, type Workspace } from "./workspace/workspace.js";

/** Milliseconds. Work that ends sooner is not announced, so the page does not flicker under a slider. */
const QUIET = 150;
/** Milliseconds that work on an older text may hold up the newer. Aborting it costs a new worker. */
const PATIENCE = 700;
/** What stays on the page, dimmed, while the text has a fault. */
const PANELS = ["typeset", "region", "answer", "explanation", "matrices"];

function showAnswer<Value>(id: string, { value, refusal }: Answer<Value>, view: (value: Value) => Child[]): void {
  show(id, ...(refusal === undefined ? view(value) : [html("p", { class: "refusal" }, refusal)]));
}

function show(id: string, ...children: Child[]): void {
  fill(byId(id), ...children).classList.remove("stale");
}

/** Keeps all that the page says about a workspace up to date. Checking and solving each have workers of their own. */
export class Output {
  /** The id of the open tab's panel. */
  panel: string = "result";
  private readonly checks: Latest = new Latest(PATIENCE);
  private readonly solves: Latest = new Latest(PATIENCE);
  private readonly checker: Analyst = new Analyst();
  private readonly painter: Analyst = new Analyst();
  private readonly busy: Set<AbortSignal> = new Set();
  /** Counts the times that the answers on the page became void, so that a solve from before one shows nothing. */
  private era: number = 0;
  /** The latest workspace that was to be solved, until its solve is under way. */
  private unsolved?: Workspace;

  constructor(
    private readonly editor: Editor,
    private readonly onChecked: (workspace: Workspace, checked: Checked) => void,
  ) {}

  clear(): void {
    this.era += 1;
    for (const id of [...PANELS, "status", "problems"]) show(id);
  }

  /** Without `solves`, only the open tab is filled. */
  update(workspace: Workspace, solves: boolean = true): void {
    if (solves) this.unsolved = workspace;
    this.checks.run(this.stoppable((signal) => this.check(workspace, signal)));
  }

  stop(): void {
    this.unsolved = undefined;
    this.checks.stop();
    this.solves.stop();
    show("status", ...badge("stopped"));
  }

  private readonly reveal = (place: Place): void => this.editor.reveal(place);

  /** The Stop button is on while any such job has been running for a moment. */
  private stoppable(job: (signal: AbortSignal) => Promise<void>): typeof job {
    const showBusy = (): void => void (byId<HTMLButtonElement>("stop").disabled = this.busy.size === 0);
    return async (signal) => {
      const timer = setTimeout(() => (this.busy.add(signal), showBusy()), QUIET);
      await job(signal).finally(() => {
        clearTimeout(timer);
        this.busy.delete(signal);
        showBusy();
      });
    };
  }

  private async check(given: Workspace, signal: AbortSignal): Promise<void> {
    const { unsolved } = this;
    const { value: checked, refusal } = await this.checker.ask(signal, "check", given);
    if (given.source !== this.editor.text) return;
    if (this.unsolved === unsolved) this.unsolved = undefined;
    if (!checked) return this.refuse(refusal);
    this.onChecked(given, checked);
    const errors = checked.diagnostics.filter(({ severity }) => severity === "error").length;
    if (unsolved) this.report(given, checked.diagnostics);
    if (errors > 0) return this.refuse(`${countOf(errors, "fault")} in the model, listed under its text`);

    const workspace = { ...given, settings: checked.settings };
    if (unsolved) this.solves.run(this.stoppable((solving) => this.solve(workspace, checked.isPlanar, solving)));
    const reduction =
      this.panel === "result" ? "auto" : (byId<HTMLSelectElement>("reduction").value as "auto" | "textbook");
    if (this.panel === "matrices")
      showAnswer("matrices", await this.checker.ask(signal, "matrices", workspace, reduction), matricesView);
    const explained = await this.checker.ask(signal, "explain", workspace, reduction);
    if (given.source !== this.editor.text) return;
    if (this.panel === "explanation") showAnswer("explanation", explained, explanationView);
    if (explained.value) show("typeset", formulaView(explained.value.latex.model));
  }

  private async solve(workspace: Workspace, isPlanar: boolean, signal: AbortSignal): Promise<void> {
    const { era } = this;
    const result = await this.awaitResult(workspace, signal, () => era === this.era);
    if (!result || era !== this.era || (signal.aborted && this.solves.isSuperseded)) return;
    // The picture comes first, so that the tables below it do not jump.
    const region =
      isPlanar && !signal.aborted ? (await this.painter.ask(signal, "region", workspace, result)).value : undefined;
    if (era !== this.era) return;
    show("status", ...statusView(result));
    show("region", region && regionView(region, result.status === "optimal" ? "optimum" : "best point"));
    show("answer", ...answerView(result, this.reveal));
    this.report(
      workspace,
      result.diagnostics.filter(({ code }) => code !== "stopped"),
    );
  }

  private async awaitResult(
    workspace: Workspace,
    signal: AbortSignal,
    isWanted: () => boolean,
  ): Promise<Result | undefined> {
    let isAnnounced = false;
    let reports: Parameters<typeof progressView>[0] = [];
    const announce = (progress?: (typeof reports)[number]): void => {
      if (progress) reports = withReport(reports, progress);
      if (!isAnnounced || signal.aborted || !isWanted()) return;
      show("status", ...progressView(reports));
      for (const id of ["region", "answer"]) byId(id).classList.add("stale");
    };
    const timer = setTimeout(() => ((isAnnounced = true), announce()), QUIET);
    try {
      return await solve(workspace.source, dataOf(workspace), {
        ...optionsOf(workspace),
        signal,
        onProgress: announce,
      });
    } catch (fault) {
      if (!isWanted()) return undefined;
      if (fault instanceof ModelError) this.report(workspace, fault.diagnostics);
      this.refuse(fault instanceof Error ? fault.message : String(fault));
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Places in an older text would point at the wrong words. */
  private report({ source }: Workspace, diagnostics: readonly Diagnostic[]): void {
    if (source !== this.editor.text) return;
    const shown = source.trim() === "" ? [] : diagnostics;
    this.editor.mark(shown);
    showProblems(shown, this.reveal);
  }

  private refuse(reason: string): void {
    this.era += 1;
    this.solves.stop();
    for (const id of PANELS) byId(id).classList.add("stale");
    if (this.editor.text.trim() === "")
      show("status", html("span", { class: "quiet" }, "Write a model, or choose an example from the menu."));
    else show("status", ...badge("error", html("span", {}, reason)));
  }
}
