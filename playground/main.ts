import { button, byId, html } from "./dom.js";
import { Editor } from "./editor.js";
import { Output } from "./output.js";
import { notify, showFiles, showMenu, wireFiles, wireTabs } from "./views/chrome.js";
import { Sliders } from "./views/sliders.js";
import { editToRead } from "./workspace/attach.js";
import {
  deleteDraft,
  listDrafts,
  loadDraft,
  loadOpen,
  onDraftChangedElsewhere,
  save,
  type Document,
} from "./workspace/drafts.js";
import { EXAMPLES, FIRST_EXAMPLE } from "./workspace/examples.js";
import { fromFragment, toFragment } from "./workspace/link.js";
import type { Setting, Workspace } from "./workspace/workspace.js";

/** Milliseconds after the last key, before the text is saved and checked. */
const TYPING_PAUSE = 200;
const LARGEST_FILE = 256 * 2 ** 20;
const SAVE_WARNINGS = {
  text: "The data files are too large for this browser to keep. The text is saved; add the files again after a reload.",
  nothing: "This browser has no room to save the text. Copy it, or a link, before you leave or open another model.",
};

let current: Document = loadOpen() ?? example(FIRST_EXAMPLE);
let saved: ReturnType<typeof save> = "all";
let typing: number | undefined;

const editor = new Editor(
  byId("editor"),
  (source) => edit({ source }),
  () => refresh(),
);
const sliders = new Sliders(byId("sliders"), move);
const output = new Output(editor, (workspace, checked) => {
  if (workspace !== current.workspace || !checked.sliders) return;
  current = { ...current, workspace: { ...workspace, settings: checked.settings } };
  sliders.show(checked.sliders);
});

function example(name: string): Document {
  return { origin: "example", name, workspace: EXAMPLES.get(name)! };
}

function newDraft(workspace: Workspace): Document {
  return { origin: "draft", name: String(Date.now()), workspace };
}

function persist(): void {
  const before = saved;
  saved = save(current);
  if (saved !== "all" && saved !== before) notify(SAVE_WARNINGS[saved]);
}

function refresh(): void {
  clearTimeout(typing);
  persist();
  showMenu(current, listDrafts());
  showFiles(current.workspace.files.keys(), removeFile);
  output.update(current.workspace);
}

function edit(change: Partial<Workspace>): void {
  const workspace = { ...current.workspace, ...change };
  current = current.origin === "draft" ? { ...current, workspace } : newDraft(workspace);
  clearTimeout(typing);
  typing = window.setTimeout(refresh, TYPING_PAUSE);
}

function move(setting: Setting): void {
  const others = current.workspace.settings.filter(({ name }) => name !== setting.name);
  current = {
    ...current,
    workspace: { ...current.workspace, settings: setting.value === setting.base ? others : [...others, setting] },
  };
  output.update(current.workspace);
}

function display(next: Document): void {
  editor.load(next.workspace.source);
  current = { ...next, workspace: { ...next.workspace, source: editor.text } };
  output.clear();
  sliders.show([]);
  refresh();
}

function open(next: Document): void {
  const left = current;
  const isEmpty = left.workspace.source.trim() === "" && left.workspace.files.size === 0;
  persist();
  notify();
  if (left.origin === "draft" && isEmpty) deleteDraft(left.name);
  else if (left.origin === "draft") {
    notify(
      saved === "nothing" ? "Your draft could not be saved." : "Your draft is kept in the menu.",
      button("Back to it", () => open(left)),
    );
  }
  display(next);
}

function choose(choice: string): void {
  const [origin, name] = choice.split(":");
  if (origin === "new") open(newDraft({ source: "", files: new Map(), settings: [] }));
  else open(origin === "example" ? example(name) : (loadDraft(name) ?? current));
}

function discard(): void {
  const deleted = current;
  deleteDraft(deleted.name);
  display(example(FIRST_EXAMPLE));
  notify(
    "The draft is deleted.",
    button("Undo", () => open(deleted)),
  );
}

/** The fragment is then taken off the address, so that a reload keeps what the user has made of the model since. */
function followLink(): void {
  const linked = fromFragment(location.hash);
  if (linked === undefined) return;
  history.replaceState(null, "", location.pathname + location.search);
  if (typeof linked === "string") notify(linked);
  else open({ origin: "link", name: "", workspace: linked });
}

async function share(): Promise<void> {
  const whole = toFragment(current.workspace);
  const fragment = whole ?? toFragment({ ...current.workspace, files: new Map() });
  if (!fragment) return notify("This model is too long for a link.");
  const link = new URL(fragment, location.href).href;
  const isCopied = await navigator.clipboard?.writeText(link).then(
    () => true,
    () => false,
  );
  const field = html("input", { readonly: "", value: link, "aria-label": "Link" });
  notify(
    isCopied ? "Copied." : "Copy this link.",
    !whole && " The data files are too large for it; send them beside it.",
    field,
  );
  field.select();
}

function removeFile(name: string): void {
  const content = current.workspace.files.get(name)!;
  edit({ files: new Map([...current.workspace.files].filter(([other]) => other !== name)) });
  notify(
    `${name} is removed.`,
    button("Undo", () => (edit({ files: new Map(current.workspace.files).set(name, content) }), notify())),
  );
}

/** A model among the files is opened first, and the others are its data. */
async function addFiles(files: File[]): Promise<void> {
  const isModel = ({ name }: File): boolean => /\.qcqp$/i.test(name);
  for (const file of [...files.filter(isModel), ...files.filter((file) => !isModel(file))]) {
    const content =
      file.size <= LARGEST_FILE &&
      (await file.arrayBuffer().then(
        (buffer) => new Uint8Array(buffer),
        () => undefined,
      ));
    if (!content) notify(`${file.name} ${content === false ? "is larger than 256 MB" : "could not be read"}.`);
    else if (isModel(file)) open(newDraft({ source: decode(content), files: new Map(), settings: [] }));
    else {
      edit({ files: new Map(current.workspace.files).set(file.name, content) });
      const change = editToRead(editor.text, file.name, content);
      if (change) editor.apply(change);
    }
  }
}

function decode(content: Uint8Array): string {
  const encoding = content[0] === 0xff ? "utf-16le" : content[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(content);
  } catch {
    return new TextDecoder("windows-1252").decode(content);
  }
}

wireTabs((panel) => {
  output.panel = panel;
  output.update(current.workspace, false);
});
wireFiles((files) => void addFiles(files));
byId("reduction").onchange = () => output.update(current.workspace, false);
byId("menu").onchange = () => choose(byId<HTMLSelectElement>("menu").value);
byId("discard").onclick = discard;
byId("share").onclick = share;
byId("solve").onclick = refresh;
byId("stop").onclick = () => output.stop();
addEventListener("hashchange", followLink);
addEventListener("pagehide", persist);
// Two tabs with one draft would overwrite each other, so the one that falls behind goes on with a copy.
onDraftChangedElsewhere((name) => {
  if (current.origin === "draft" && current.name === name) current = newDraft(current.workspace);
});
display(current);
followLink();
