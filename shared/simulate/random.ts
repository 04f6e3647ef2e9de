import { sha256 } from "@noble/hashes/sha2.js";
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";

export interface Random {
  /** A whole number from 0 to `count` − 1. */
  below(count: number): number;
  /** In (0, 1). */
  uniform(): number;
  /** With mean 0 and standard deviation 1. */
  normal(): number;
}

/** A stream that depends on its name alone, so any worker can draw any replication. */
export function randomStream(...name: (string | number)[]): Random {
  const digest = new DataView(sha256(new TextEncoder().encode(name.join("/"))).buffer);
  const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => digest.getInt32(offset, true)));
  const uniform = (): number => uniformFloat64(generator) || uniform();
  return {
    below: (count: number): number => uniformInt(generator, 0, count - 1),
    uniform,
    // The library's own logarithm gives the same bits on every machine, which `Math.log` does not promise.
    normal: (): number => normalQuantile(uniform(), 0, 1),
  };
}
