import { deserialize, isSmall, serialize, type Workspace } from "./workspace.js";

/** A workspace and where it came from. The first edit makes it a draft of its own, so opening another overwrites nothing. */
export interface Document {
  readonly origin: "example" | "link" | "draft";
  /** An example's name, or the time at which a draft was begun. */
  readonly name: string;
  readonly workspace: Workspace;
}

const DRAFT = "qcqp.v1.draft.";
const OPEN = "qcqp.v1.open";

/** A browser may refuse storage altogether, or have none left. */
function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function loadDraft(name: string): Document | undefined {
  return attempt(() => ({ origin: "draft", name, workspace: deserialize(localStorage.getItem(DRAFT + name)!) }));
}

/** The latest first. */
export function listDrafts(): Document[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys
    .filter((key) => key.startsWith(DRAFT))
    .sort()
    .reverse()
    .flatMap((key) => loadDraft(key.slice(DRAFT.length)) ?? []);
}

export function deleteDraft(name: string): void {
  attempt(() => localStorage.removeItem(DRAFT + name));
}

export function onDraftChangedElsewhere(listener: (name: string) => void): void {
  addEventListener("storage", ({ key }) => key?.startsWith(DRAFT) && listener(key.slice(DRAFT.length)));
}

/** What this tab had open, or else what any tab had open last. */
export function loadOpen(): Document | undefined {
  return attempt(() => {
    const { origin, name, workspace } = JSON.parse(sessionStorage.getItem(OPEN) ?? localStorage.getItem(OPEN)!);
    return origin === "draft" ? loadDraft(name) : { origin, name, workspace: deserialize(workspace) };
  });
}

function write({ origin, name, workspace }: Document): true {
  if (origin === "draft") localStorage.setItem(DRAFT + name, serialize(workspace));
  const open = JSON.stringify({ origin, name, workspace: origin === "draft" ? undefined : serialize(workspace) });
  for (const storage of [sessionStorage, localStorage]) storage.setItem(OPEN, open);
  return true;
}

/** Returns how much of the document the browser took. */
export function save(document: Document): "all" | "text" | "nothing" {
  if (isSmall(document.workspace) && attempt(() => write(document))) return "all";
  return attempt(() => write({ ...document, workspace: { ...document.workspace, files: new Map() } }))
    ? "text"
    : "nothing";
}
