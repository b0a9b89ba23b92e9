declare module "scs-solver" {
  export interface ScsSettings {
    normalize: boolean;
    scale: number;
    adaptiveScale: boolean;
    maxIters: number;
    epsAbs: number;
    epsRel: number;
    epsInfeas: number;
    timeLimitSecs: number;
    verbose: number;
    warmStart: boolean;
    delete(): void;
  }

  export interface ScsVectors {
    x: number[];
    y: number[];
    s: number[];
  }

  /** The vectors are absent when the problem is infeasible or unbounded. */
  export interface ScsSolution extends Partial<ScsVectors> {
    statusVal: number;
    info: { iter: number; scale: number; setupTime: number };
  }

  export interface ScsModule {
    ScsSettings: new () => ScsSettings;
    setDefaultSettings(settings: ScsSettings): void;
    solve(data: object, cone: object, settings: ScsSettings, start: ScsVectors): ScsSolution;
  }

  export default function createScs(options: {
    wasmBinary: Uint8Array;
    locateFile: (name: string) => string;
    print: () => void;
    printErr: () => void;
  }): Promise<ScsModule>;
}
