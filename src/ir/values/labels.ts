import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { commonKeys } from "../data/matching.js";
import { provenanceOf } from "../data/provenance.js";
import type { Labels } from "../model.js";
import { didYouMean } from "../names/suggestion.js";

const placesByLabels = new WeakMap<Labels, Map<string, number>>();

/** The place of each label; −1 for one that stands twice. */
export function placesOfLabels(labels: Labels): ReadonlyMap<string, number> {
  let places = placesByLabels.get(labels);
  if (!places) {
    places = new Map();
    for (const [place, label] of labels.entries()) places.set(label, places.has(label) ? -1 : place);
    placesByLabels.set(labels, places);
  }
  return places;
}

/** What an index picks along one axis. `labels` replace those of the places. */
export interface Picked {
  readonly places: readonly number[];
  readonly labels?: Labels;
}

/** The place of a label, in any case or any spelling of its date, or the places under a name of a header's other row. */
export function pickLabel(label: string, labels: Labels | undefined, target: Span, span: Span): Picked {
  if (!labels)
    fail(
      "bad-index",
      span,
      `${excerpt(target)} has no labels here`,
      "labels come from the header or first column of a table",
    );
  let place = placesOfLabels(labels).get(label);
  const group = place === undefined ? provenanceOf(labels)?.group?.(label, span) : undefined;
  if (group) return group;
  if (place === undefined) {
    const [[key], keys] = commonKeys([label], labels);
    place = placesOfLabels(keys).get(key);
  }
  if (place === undefined)
    fail("bad-index", span, `${excerpt(target)} has no label "${label}"`, didYouMean(label, labels));
  if (place < 0) fail("bad-index", span, `${excerpt(target)} has the label "${label}" more than once`);
  return { places: [place] };
}
