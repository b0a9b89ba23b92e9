import type { Scaling } from "../scaling.js";
import { pull, type Band, type Cones, type Pair } from "./cone.js";

export class NonnegativeCones implements Cones {
  private readonly end: number;

  constructor(
    private readonly first: number,
    readonly degree: number,
  ) {
    this.end = first + degree;
  }

  writeUnit(vector: Float64Array): void {
    vector.fill(1, this.first, this.end);
  }

  margin(vector: Float64Array): number {
    let least = Infinity;
    for (let i = this.first; i < this.end; i++) least = Math.min(least, vector[i]);
    return least;
  }

  scale({ s, z }: Pair, { D }: Scaling): boolean {
    for (let i = this.first, end = this.end; i < end; i++) D[i] = s[i] / z[i];
    return true;
  }

  aim({ s, z }: Pair, mu: number, { s: ds, z: dz }: Pair, weight: number, target: Float64Array): void {
    for (let i = this.first, end = this.end; i < end; i++) target[i] = s[i] + (weight * ds[i] * dz[i] - mu) / z[i];
  }

  recentre({ s, z }: Pair, { s: ds, z: dz }: Pair, length: number, band: Band, target: Float64Array): void {
    for (let i = this.first, end = this.end; i < end; i++) {
      target[i] -= pull((s[i] + length * ds[i]) * (z[i] + length * dz[i]), band) / z[i];
    }
  }

  reach({ s, z }: Pair, { s: ds, z: dz }: Pair, limit: number): number {
    let length = limit;
    for (let i = this.first, end = this.end; i < end; i++) {
      if (s[i] + length * ds[i] < 0) length = -s[i] / ds[i];
      if (z[i] + length * dz[i] < 0) length = -z[i] / dz[i];
    }
    return length;
  }
}
