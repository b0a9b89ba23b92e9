import { writeFileSync } from "node:fs";
import { ebnf } from "../grammar/ebnf.js";
import { productions } from "../grammar/productions.js";
import { railroad } from "../grammar/railroad.js";

const rules = productions();
writeFileSync(new URL("../grammar/qcqp.ebnf", import.meta.url), ebnf(rules));
writeFileSync(new URL("../grammar/railroad.html", import.meta.url), railroad(rules));
