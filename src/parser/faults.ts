import { badToken, members, range, unclosed, unopened } from "./bracket-faults.js";
import { isKind } from "./lookahead.js";
import { Fault, type Report } from "./report.js";
import { CLAUSE_FORM, quote, type Stop } from "./stop.js";
import * as T from "./tokens.js";

type Explanation = (stop: Stop) => Fault | undefined;

function keywordAsName(stop: Stop): Fault | undefined {
  const { token, previous, tokens, place } = stop;
  const next = tokens[place + 1];
  const isNameDue = stop.wanted(T.Word) || stop.wanted(T.StartsValue);
  const standsAsName = !T.is(next, T.StartsValue) || T.is(next, T.Opener);
  const isReserved = T.is(token, T.Heading) || T.is(token, T.Misplaced);
  let keyword: T.Token | undefined;
  if (place === 1 && T.is(previous, T.Heading) && T.is(token, T.Infix) && !T.is(token, T.Keyword)) keyword = previous;
  else if (stop.wanted(T.Word) && T.is(token, T.Keyword) && !T.is(token, T.In)) keyword = token;
  else if (standsAsName && (isReserved || (T.is(token, T.Keyword) && isNameDue))) keyword = token;
  else if (isReserved && isNameDue && !T.is(previous, T.Infix) && !T.is(previous, T.Sign)) keyword = token;
  if (!keyword || !/^\w+$/.test(keyword.image)) return undefined;
  const hint = keyword.image === "st" ? "choose another name; write s * t for a product" : "choose another name";
  return new Fault("reserved-word", keyword, `"${keyword.image}" is a keyword, and cannot be a name`, hint);
}

function fileName(stop: Stop): Fault | undefined {
  if (!stop.wanted(T.Quoted) || T.is(stop.token, T.UnclosedText)) return undefined;
  const hint = stop.startsWith(T.Data) ? 'write data "problem.json"' : 'write param c from "c.csv"';
  return new Fault("bad-declaration", stop.where, "a file name in double quotes must come here", hint);
}

function clause(stop: Stop): Fault | undefined {
  const { token, previous, where, opener, place } = stop;
  if (stop.wanted(T.In) || (stop.wanted(T.Word) && T.is(previous, T.For))) {
    return new Fault("bad-clause", where, 'each loop of a for clause is one name, "in" and a range', CLAUSE_FORM);
  }
  if (stop.wanted(T.Relation))
    return new Fault("missing-relation", where, "this condition compares nothing", "write if i != j");
  if (!token || (stop.wanted(T.StartsValue) && place > 0)) return undefined;
  if (T.is(token, T.If))
    return new Fault(
      "bad-clause",
      token,
      '"if" can only follow the loops of a for clause',
      `${CLAUSE_FORM}; for a choice between constraints, use "or"`,
    );
  if (T.is(token, T.In))
    return new Fault(
      "bad-clause",
      token,
      `${quote(stop, token)} stands in a for clause, or before an interval or a set`,
      "write a shape as x[n], an interval as x in [0, 1], and a set of values as x in {0, 1}",
    );
  if (!T.is(token, T.For)) return undefined;
  let hint = "write it after a constraint, as in x[i] >= 0 for i in 1..n, with every loop before any if";
  if (opener || stop.startsWith(T.Sense)) hint = "write sum(x[i] for i in 1..n)";
  else if (stop.startsWith(T.Heading)) hint = "write a vector as [2i for i in 1..n], and a shape as x[n]";
  return new Fault("bad-clause", token, "a for clause cannot stand here", hint);
}

function missingValue(stop: Stop): Fault | undefined {
  const { token, previous, where } = stop;
  if (!stop.wanted(T.StartsValue) && !(stop.place === 0 && T.is(token, T.Infix))) return undefined;
  if (T.is(token, T.Prime) && stop.tokens.slice(stop.place + 1).some((other) => T.is(other, T.Prime))) {
    return new Fault(
      "syntax",
      where,
      "a single quote transposes, and has nothing before it",
      "put text in double quotes",
    );
  }
  if (!previous) return new Fault("missing-operand", where, `a value is missing before ${quote(stop, where)}`);
  if (stop.place === 1 && T.is(previous, T.Var)) return nameDue(stop);
  const hint = T.is(previous, T.Colon) ? "follow the name with its constraint, as in cap: x <= 1" : undefined;
  const after = `a value is missing after ${quote(stop, previous)}`;
  return new Fault("missing-operand", previous, token?.image ? `${after}, before ${quote(stop, token)}` : after, hint);
}

function nameDue(stop: Stop): Fault {
  const { previous, where } = stop;
  const example = stop.startsWith(T.Let)
    ? "let r = Ax - b"
    : stop.startsWith(T.Var)
      ? "var x[n], t"
      : "param c[n], b = 10";
  return new Fault(
    "bad-declaration",
    where,
    `a name must follow ${quote(stop, previous ?? where)}`,
    `write ${example}`,
  );
}

function declaration(stop: Stop): Fault | undefined {
  const { token, where, opener } = stop;
  if (stop.wanted(T.Word)) return nameDue(stop);
  if (stop.wanted(T.Equals)) {
    const hint = T.is(token, T.Opener) ? "write let r = [2x[i] for i in 1..n], and then r[i]" : "write let r = Ax - b";
    return new Fault("bad-declaration", where, '"let" takes one name, "=" and an expression', hint);
  }
  if (opener || !token || T.is(token, T.Heading)) return undefined;
  const unexpected = `${quote(stop, token)} cannot stand here in a declaration`;
  if (stop.startsWith(T.Data))
    return new Fault("bad-declaration", token, unexpected, 'give each file its own line: data "a.json"');
  if (!stop.startsWith(T.Param)) return undefined;
  if (isKind(token.image) || T.is(token, T.Relation)) {
    const hint = 'leave it out: a parameter has no bounds, and its only kind is "complex", which follows the shape';
    return new Fault("bad-declaration", token, unexpected, hint);
  }
  const hint = T.is(token, T.From)
    ? "give a default or a file, not both"
    : 'write param c[n], b = 10 or param c[n] from "c.csv", with commas between the names';
  return new Fault("bad-declaration", token, unexpected, hint);
}

function relation(stop: Stop): Fault | undefined {
  const { token, opener } = stop;
  if (!token) return undefined;
  if (T.is(token, T.And) && stop.tokens.some((other) => T.is(other, T.Or)))
    return new Fault(
      "syntax",
      token,
      "an alternative is one constraint",
      "stack what must hold together, as in [x; y] == 0 or [x; y] >= [1; 2]",
    );
  if (T.is(token, T.And))
    return new Fault("syntax", token, '"and" joins only conditions', "part constraints with a comma");
  if (T.is(token, T.Or))
    return new Fault("syntax", token, '"or" joins only conditions and constraints', "write x == 0 or x >= 1");
  if (!T.is(token, T.Relation)) return undefined;
  if (opener && T.is(stop.previous, T.Word) && token.image === "=" && T.is(stop.tokens[stop.place - 2], T.Comma)) {
    const hint = "give the arguments in their order; only the axis has a name, and it comes last: sum(A, axis = 1)";
    return new Fault("bad-relation", token, "this argument cannot be named", hint);
  }
  if (opener) {
    const hint = "close the bracket before it";
    return new Fault("bad-relation", token, `${quote(stop, token)} cannot stand inside brackets`, hint);
  }
  if (stop.startsWith(T.Sense)) {
    const named = stop.tokens
      .slice(1, stop.place)
      .map(({ image }) => image)
      .join("");
    if (
      token.image === "=" &&
      /^[\p{L}\d_]+(\([\p{L}\d,]*\))?$/u.test(named) &&
      T.is(stop.tokens[1], T.Word) &&
      (stop.place === 2 || T.is(stop.tokens[2], T.OpenRound))
    )
      return new Fault("bad-relation", token, "an objective takes no name", `leave out "${named} ="`);
    return new Fault(
      "bad-relation",
      token,
      "an objective cannot hold a relation",
      'write "st" between the objective and the constraints',
    );
  }
  return new Fault(
    "bad-relation",
    token,
    `${quote(stop, token)} cannot stand here`,
    "give each constraint a line of its own",
  );
}

function punctuation(stop: Stop): Fault | undefined {
  const { token, opener, tokens } = stop;
  if (!token) return undefined;
  if (T.is(token, T.Heading) || T.is(token, T.Misplaced)) {
    return new Fault(
      "syntax",
      token,
      `${quote(stop, token)} cannot stand inside another statement`,
      'put a line end or ";" before it',
    );
  }
  if (T.is(token, T.Colon) && !opener) {
    if (stop.startsWith(T.Sense)) return new Fault("syntax", token, "an objective takes no name", "write minimize c'x");
    const hint = "write one plain name at the start of a constraint, as in risk_cap: x <= 1";
    return new Fault("syntax", token, '":" can only follow the name of a constraint', hint);
  }
  if (!T.is(token, T.Comma) && !T.is(token, T.Semicolon)) return undefined;
  const message = `${quote(stop, token)} cannot stand here`;
  if (opener === tokens[1] && stop.startsWith(T.Sense) && tokens[0].image.length === 3) {
    return new Fault(
      "syntax",
      token,
      `${message}: ${quote(stop, tokens[0])} starts the objective`,
      "write minimize max(x, y)",
    );
  }
  if (opener) return new Fault("syntax", token, message, "write a vector in square brackets, as in [1, 2]");
  const hint = stop.startsWith(T.Sense) ? 'write "st" between the objective and the constraints' : undefined;
  return new Fault("syntax", token, message, hint);
}

/** From the most telling to the most general. */
const EXPLANATIONS: readonly Explanation[] = [
  fileName,
  badToken,
  unclosed,
  unopened,
  keywordAsName,
  members,
  range,
  clause,
  missingValue,
  declaration,
  relation,
  punctuation,
];

function openerAt(tokens: readonly T.Token[], place: number): T.Token | undefined {
  const open: T.Token[] = [];
  for (const token of tokens.slice(0, place)) {
    if (T.is(token, T.Opener)) open.push(token);
    else if (T.is(token, T.Closer)) open.pop();
  }
  return open.at(-1);
}

/** Says why the grammar could not go on at `place` in the tokens of a statement. `due` names the token it wanted. */
export function explain(tokens: readonly T.Token[], place: number, due: string, report: Report): Fault {
  const [token, previous] = [tokens.at(place), tokens[place - 1]];
  const stop: Stop = {
    tokens,
    place,
    token,
    previous,
    report,
    where: token ?? previous,
    opener: openerAt(tokens, place),
    wanted: (type) => type.name === due,
    startsWith: (type) => T.is(tokens[0], type),
  };
  for (const explanation of EXPLANATIONS) {
    const fault = explanation(stop);
    if (fault) return fault;
  }
  return new Fault("syntax", stop.where, `${quote(stop, stop.where)} cannot stand here`);
}
