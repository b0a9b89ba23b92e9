import type { ConeFamily } from "./cone.js";
import { EXPONENTIAL } from "./exponential.js";
import { POWER } from "./power.js";
import { ROTATED } from "./rotated.js";
import { SECOND_ORDER } from "./second-order.js";
import { SEMIDEFINITE } from "./semidefinite.js";

/** Every family, in the order in which SCS wants their rows. Rotated cones follow the plain ones that they become. */
export const FAMILIES: readonly ConeFamily[] = [SECOND_ORDER, ROTATED, SEMIDEFINITE, EXPONENTIAL, POWER];
