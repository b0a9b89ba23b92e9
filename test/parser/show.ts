import { match } from "ts-pattern";
import { parse } from "../../src/parser/parse.js";
import type * as S from "../../src/parser/syntax.js";

const list = (nodes: readonly S.Subscript[]) => nodes.map(show).join(", ");

function condition(node: S.Condition): string {
  if (node.kind === "not") return `not ${condition(node.operand)}`;
  if (node.kind !== "compare") return `{${node.operands.map(condition).join(` ${node.kind} `)}}`;
  return node.operands.map((operand, at) => (at ? ` ${node.comparators[at - 1]} ` : "") + show(operand)).join("");
}

function clause(node?: S.Clause): string {
  if (!node) return "";
  const loops = node.loops.map(({ index, over }) => `${index.name} in ${show(over)}`).join(", ");
  return ` for ${loops}${node.condition ? ` if ${condition(node.condition)}` : ""}`;
}

/** A tree as text, with braces around each operation and "·" between factors that stand side by side. */
export function show(node: S.Subscript): string {
  return match(node)
    .with({ kind: "number" }, ({ value }) => String(value))
    .with({ kind: "text" }, ({ value }) => `"${value}"`)
    .with({ kind: "name" }, ({ name }) => name)
    .with({ kind: "group" }, ({ inner }) => `(${show(inner)})`)
    .with({ kind: "negation" }, ({ operand }) => `{-${show(operand)}}`)
    .with({ kind: "sum" }, ({ terms }) => {
      return `{${terms.map(({ sign, value }, at) => (at ? (sign > 0 ? " + " : " - ") : "") + show(value)).join("")}}`;
    })
    .with({ kind: "product" }, ({ factors }) => {
      return `{${factors.map(({ operator, value }, at) => (at ? operator.replace("beside", "·") : "") + show(value)).join("")}}`;
    })
    .with({ kind: "power" }, ({ base, operator, exponent }) => `{${show(base)}${operator}${show(exponent)}}`)
    .with({ kind: "transpose" }, ({ operand }) => `${show(operand)}'`)
    .with({ kind: "indexing" }, ({ target, subscripts }) => `${show(target)}[${list(subscripts)}]`)
    .with(
      { kind: "call" },
      (call) =>
        `${call.callee.name}(${list(call.args)}${call.axis ? ` along ${show(call.axis)}` : ""}${clause(call.clause)})`,
    )
    .with({ kind: "norm" }, ({ operand, order }) => `norm${order}<${show(operand)}>`)
    .with({ kind: "list" }, ({ items }) => `list<${list(items)}>`)
    .with({ kind: "grid" }, ({ rows }) => `grid<${rows.map(list).join("; ")}>`)
    .with({ kind: "comprehension" }, (each) => `each<${show(each.element)}${clause(each.clause)}>`)
    .with({ kind: "imaginary" }, { kind: "ones" }, { kind: "end" }, ({ kind }) => kind)
    .with({ kind: "range" }, ({ from, to }) => `${show(from)}..${show(to)}`)
    .with({ kind: "everything" }, () => ":")
    .exhaustive();
}

function declaration({ name, shape, value, file, isComplex }: S.ParamDeclaration): string {
  return (
    name.name +
    (shape ? `[${list(shape)}]` : "") +
    (isComplex ? " complex" : "") +
    (value ? ` = ${show(value)}` : "") +
    (file ? ` from ${show(file)}` : "")
  );
}

function variable(node: S.VarDeclaration): string {
  const { lower, upper, oneOf, kinds } = node;
  const bounds = (lower ? ` lower ${show(lower)}` : "") + (upper ? ` upper ${show(upper)}` : "");
  return [declaration(node) + bounds + (oneOf ? ` in {${list(oneOf.values)}}` : ""), ...kinds].join(" ");
}

function claim(node: S.Claim): string {
  if (node.form === "or") return node.alternatives.map(claim).join(" or ");
  if (node.form === "one-of") return `${list(node.subjects)} in {${list(node.values)}}`;
  return node.sides.map((side, at) => (at ? ` ${node.relations[at - 1]} ` : "") + list(side)).join("");
}

function statement(node: S.Statement): string {
  return match(node)
    .with({ kind: "param" }, ({ declarations }) => `param ${declarations.map(declaration).join(", ")}`)
    .with({ kind: "data" }, ({ file }) => `data ${show(file)}`)
    .with({ kind: "var" }, ({ declarations }) => `var ${declarations.map(variable).join(", ")}`)
    .with({ kind: "nonconvex" }, () => "nonconvex")
    .with({ kind: "let" }, ({ name, value }) => `let ${name.name} = ${show(value)}`)
    .with({ kind: "objective" }, ({ sense, value }) => `${sense} ${show(value)}`)
    .with({ kind: "subject-to" }, () => "st")
    .with(
      { kind: "constraint" },
      (each) => (each.name ? `${each.name.name}: ` : "") + claim(each) + clause(each.clause),
    )
    .with({ kind: "expression" }, ({ value }) => `show ${show(value)}`)
    .with({ kind: "broken" }, ({ attempt, defines }) => `broken ${attempt}(${list(defines)})`)
    .exhaustive();
}

/** The statements of a text, parted by " | ", and its diagnostics. */
export function read(text: string, interactive = false) {
  const { program, diagnostics } = parse({ text }, { interactive });
  return { tree: program.statements.map(statement).join(" | "), diagnostics };
}
