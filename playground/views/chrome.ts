import type { Diagnostic, Place } from "qcqp";
import { button, byId, fill, html, type Child } from "../dom.js";
import type { Document } from "../workspace/drafts.js";
import { EXAMPLES } from "../workspace/examples.js";

/** One message under the header, until the next or until it is closed. Without a message, it is closed. */
export function notify(...message: Child[]): void {
  fill(
    byId("notice"),
    ...message,
    button("×", () => notify(), { class: "link aside", "aria-label": "Close" }),
  ).hidden = message.length === 0;
}

export function showProblems(diagnostics: readonly Diagnostic[], reveal: (place: Place) => void): void {
  fill(
    byId("problems"),
    ...diagnostics.map((diagnostic) => {
      const { severity, file, line, column, message, hint } = diagnostic;
      const place =
        file === undefined
          ? button(`${line}:${column}`, () => reveal(diagnostic), { class: "link" })
          : html("code", {}, `${file}:${line}:${column}`);
      return html(
        "li",
        { class: severity },
        place,
        html("span", {}, message, hint && html("span", { class: "quiet hint" }, hint)),
      );
    }),
  );
}

export function showFiles(names: Iterable<string>, onRemove: (name: string) => void): void {
  const chips = [...names].map((name) =>
    html(
      "li",
      {},
      name,
      button("×", () => onRemove(name), { class: "link", "aria-label": `Remove ${name}` }),
    ),
  );
  fill(byId("files"), ...chips);
}

function draftTitle({ name, workspace }: Document): string {
  const begun = new Date(Number(name)).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
  });
  const firstWords = /[^\s#][^\n]{0,31}/.exec(workspace.source)?.[0] ?? "Empty";
  return `${firstWords} · ${begun}`;
}

function exampleTitle(name: string): string {
  return (
    name[0].toUpperCase() +
    name
      .slice(1)
      .replaceAll("-", " ")
      .replace(/\blp\b/, "LP")
  );
}

/** Each choice has the value `origin:name`. */
export function showMenu(open: Document, drafts: readonly Document[]): void {
  const option = (value: string, title: string): HTMLElement => html("option", { value }, title);
  const own = open.origin === "draft" && !drafts.some(({ name }) => name === open.name) ? [open, ...drafts] : drafts;
  const menu = fill(
    byId<HTMLSelectElement>("menu"),
    option("new:", "New model"),
    open.origin === "link" && option("link:", "From a link"),
    own.length > 0 &&
      html(
        "optgroup",
        { label: "Your drafts" },
        ...own.map((draft) => option(`draft:${draft.name}`, draftTitle(draft))),
      ),
    html(
      "optgroup",
      { label: "Examples" },
      ...[...EXAMPLES.keys()].sort().map((name) => option(`example:${name}`, exampleTitle(name))),
    ),
  );
  menu.value = `${open.origin}:${open.name}`;
  byId("discard").hidden = open.origin !== "draft";
}

/** Calls back with the id of the panel that is chosen. */
export function wireTabs(onChoose: (panel: string) => void): void {
  const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  const panelOf = (tab: HTMLElement): string => tab.getAttribute("aria-controls")!;
  for (const chosen of tabs) {
    chosen.onclick = () => {
      for (const tab of tabs) [tab.ariaSelected, byId(panelOf(tab)).hidden] = [String(tab === chosen), tab !== chosen];
      byId("reduction-choice").hidden = panelOf(chosen) === "result";
      onChoose(panelOf(chosen));
    };
  }
}

/** Files come by a drop anywhere on the page, or from the file picker. */
export function wireFiles(onFiles: (files: File[]) => void): void {
  const picker = byId<HTMLInputElement>("picker");
  byId("add").onclick = () => picker.click();
  picker.onchange = () => {
    onFiles([...picker.files!]);
    picker.value = "";
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") onFiles([...event.dataTransfer.files]);
    });
  }
}
