import * as T from "./tokens.js";

/** An inner product is short, and the search for its end must not make a long text slow. */
const REACH = 200;

/** The place of the `>` that ends `<a, b>`: one comma and no relation stand between the two. */
function closingPlace(tokens: readonly T.Token[], from: number): number | undefined {
  let [depth, commas] = [0, 0];
  for (let place = from + 1; place < Math.min(tokens.length, from + REACH) && depth >= 0; place++) {
    const token = tokens[place];
    if (token.spacing === "line" || T.is(token, T.Heading)) return undefined;
    if (T.is(token, T.Opener)) depth += 1;
    else if (T.is(token, T.Closer)) depth -= 1;
    else if (depth > 0) continue;
    else if (T.is(token, T.Comma)) commas += 1;
    else if (T.is(token, T.Relation)) return commas === 1 && /^>( ?=)?$/.test(token.image) ? place : undefined;
  }
  return undefined;
}

/** After a value, `x<y, z>=0` is two comparisons, so there the brackets must hug their contents and nothing else. */
function isInnerProduct(tokens: readonly T.Token[], open: number, close: number): boolean {
  const [previous, closer, next] = [tokens[open - 1], tokens[close], tokens[close + 1]];
  const hugs = tokens[open + 1].spacing === "none" && closer.spacing === "none";
  if (!T.is(previous, T.EndsValue) || (hugs && tokens[open].spacing === "line")) return true;
  return hugs && closer.image !== ">=" && !(T.is(next, T.StartsValue) && next.spacing === "none");
}

/** Makes brackets of the `<` and `>` of each inner product. In `<c, x> = 1` the lexer has read `> =` as one relation. */
export function markAngles(tokens: T.Token[]): T.Token[] {
  const parted = new Map<T.Token, T.Token>();
  tokens.forEach((token, open) => {
    const close = token.tokenType === T.Less ? closingPlace(tokens, open) : undefined;
    if (close === undefined || !isInnerProduct(tokens, open, close)) return;
    const [closer, next] = [tokens[close], tokens[close + 1]];
    if (closer.image !== ">") {
      const sign = T.makeToken(T.Equals, "=", T.endOf(closer) - 1, "space");
      const isDouble = next?.image === "=" && next.spacing === "none";
      if (isDouble) tokens[close + 1] = { ...sign, image: "==" };
      else parted.set(closer, sign);
      closer.image = ">";
    }
    T.retag(token, T.OpenAngle);
    T.retag(closer, T.CloseAngle);
  });
  return parted.size === 0 ? tokens : tokens.flatMap((token) => [token, parted.get(token) ?? []].flat());
}
