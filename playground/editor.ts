import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  keymap,
  lineNumbers,
  placeholder,
  ViewPlugin,
  type DecorationSet,
  type ViewUpdate,
} from "@codemirror/view";
import { highlight, type Diagnostic, type Place } from "qcqp";
import type { Edit } from "./workspace/attach.js";

/** Only what is in view is read, so a long text costs no more than a short one. */
function decorate({ visibleRanges, state }: EditorView): DecorationSet {
  return Decoration.set(
    visibleRanges.flatMap(({ from, to }) =>
      highlight(state.sliceDoc(from, to))
        .filter(({ start, end }) => end > start)
        .map(({ kind, start, end }) => Decoration.mark({ class: `token-${kind}` }).range(from + start, from + end)),
    ),
    true,
  );
}

const highlighting = ViewPlugin.define(
  (view) => ({
    decorations: decorate(view),
    update(update: ViewUpdate): void {
      if (update.docChanged || update.viewportChanged) this.decorations = decorate(update.view);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, onEdit: (source: string) => void, onSolve: () => void) {
    this.extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      closeBrackets(),
      highlighting,
      placeholder("maximize 3x + 4y st x^2 + y^2 <= 25"),
      // An apostrophe is a transpose, and is not closed.
      EditorState.languageData.of(() => [
        { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", '"'] } },
      ]),
      keymap.of([
        { key: "Mod-Enter", run: () => (onSolve(), true) },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The model's text" }),
      // Dropped files are data for the page, and are not pasted in.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onEdit(state.doc.toString())),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, without calling `onEdit`. */
  load(source: string): void {
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
  }

  apply(changes: Edit): void {
    this.view.dispatch({ changes });
  }

  /** A diagnostic with a file is about that data file, and has no place here. */
  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics
      .filter(({ file }) => file === undefined)
      .map(({ severity, message, hint, ...place }) => ({
        ...this.rangeOf(place),
        severity,
        message: hint ? `${message}\nhint: ${hint}` : message,
      }));
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  reveal(place: Place): void {
    const { from, to } = this.rangeOf(place);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  private rangeOf({ line, column, endLine, endColumn }: Place): { from: number; to: number } {
    const { doc } = this.view.state;
    const offset = (row: number, place: number): number => {
      const { from, to } = doc.line(Math.min(row, doc.lines));
      return Math.min(from + place - 1, to);
    };
    const from = offset(line, column);
    return { from, to: Math.max(from, offset(endLine, endColumn)) };
  }
}
