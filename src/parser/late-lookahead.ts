import { LLkLookaheadStrategy, type BaseParser, type ILookaheadStrategy, type IOrAlt } from "chevrotain";

type Options<Method extends `build${string}` & keyof ILookaheadStrategy> = Parameters<ILookaheadStrategy[Method]>[0];

/** Works out each decision of the grammar when it is first met. A short model meets few of them. */
export class LateLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(
    options: Options<"buildLookaheadForAlternation">,
  ): (alternatives?: IOrAlt<unknown>[]) => number | undefined {
    return late(() => super.buildLookaheadForAlternation(options));
  }

  override buildLookaheadForOptional(options: Options<"buildLookaheadForOptional">): () => boolean {
    return late(() => super.buildLookaheadForOptional(options));
  }
}

function late<Given, Choice>(build: () => (given?: Given) => Choice): (given?: Given) => Choice {
  let decide: ReturnType<typeof build> | undefined;
  return function (this: BaseParser, given) {
    return (decide ??= build()).call(this, given);
  };
}
